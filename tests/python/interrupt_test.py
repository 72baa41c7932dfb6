"""Long calls let other threads run, tell their progress, and stop. Each would otherwise outlast the test."""

import contextlib
import io
import itertools
from unittest import mock

import faultline
from command import CPU16
from interpreter import InterpreterTest


class Interrupts(InterpreterTest):
    def test_ctrl_c_stops_each_long_call(self):
        """The signal comes from another Python thread, which can run only if the call has released the lock."""
        self.assertEqual(self.python("""
            import signal, threading
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.mkfifo("never.bench")
            endless = netlist.random(4_000_000_000)
            for call in (lambda: netlist.grade(endless, drop=False, threads=2),
                         lambda: netlist.stumps(4_000_000_000, chains=4, threads=2),
                         lambda: netlist.atpg(n_detect=250, effort=9, threads=2),
                         lambda: endless.write("endless.pat"),
                         lambda: faultline.Campaign(tester, 4_000_000_000).run(threads=2),
                         lambda: faultline.Campaign(tester, 4_000_000_000).run(lambda *_: [], threads=2),
                         lambda: faultline.Campaign(tester, 1_000_000).dataset(suspects="joint", threads=2),
                         lambda: faultline.Netlist("never.bench")):
                try:
                    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
                    call()
                except KeyboardInterrupt:
                    print("stopped")
            print(sorted(os.listdir()), tester.diagnose(tester.inject([])).verdict)
            """), ["stopped"] * 8 + ["['never.bench', 'script.py'] pass"])

    def test_the_interpreter_can_end_while_a_daemon_thread_works(self):
        self.assertEqual(self.python("""
            import threading, time
            started = threading.Event()
            campaign = faultline.Campaign(tester, 4_000_000_000)
            threading.Thread(target=lambda: campaign.run(threads=2, progress=lambda *_: started.set()),
                             daemon=True).start()
            started.wait()

            class Slow:
                def __del__(self, sleep=time.sleep):
                    sleep(0.3)

            last = Slow()
            """), [])

    def test_a_progress_function_can_stop_the_work(self):
        netlist = faultline.Netlist(CPU16)
        seen = []
        with self.assertRaisesRegex(faultline.Error, "cancel"):
            netlist.simulate(netlist.random(1000), progress=lambda *counts: seen.append(counts) or False)
        self.assertEqual(seen, [(0, 1000)])
        self.assertTrue(netlist.atpg(progress=lambda *_: False).interrupted)

    def test_the_bar_shows_and_is_wiped(self):
        clock = mock.patch("time.monotonic", itertools.count().__next__)
        with clock, contextlib.redirect_stderr(io.StringIO()) as shown:
            with faultline._calls.reporting(True, "Working") as report:
                report(1, 4)
        self.assertRegex(shown.getvalue(), r"^\rWorking \[#{7} {23}\]  25%  3 s left\r +\r$")
