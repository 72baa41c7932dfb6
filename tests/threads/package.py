"""For scripts/test-threads: the threads of the Python package, in a campaign that ends and in one that is cancelled."""

import faultline

netlist = faultline.Netlist("circuits/cpu16.bench")
tester = faultline.Tester(netlist, netlist.random(64), chains=8)
assert len(faultline.Campaign(tester, 8).run("joint", threads=4).rows) == 8
try:
    faultline.Campaign(tester, 1000).run("chain-only", threads=4, progress=lambda *_: False)
except faultline.Error as error:
    assert "cancel" in str(error)
else:
    raise SystemExit("the campaign was not cancelled")
