"""Whatever is done to the package ends in a result or an exception."""

import copy
import gc
import inspect
import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import faultline
from command import CPU16, TINY, CommandTest
from faultline import _core

ODD = [None, True, 0, -1, 2**32, 2**64, -2**200, 1.5, float("nan"), "", "a\0b", "\ud800", "%s%n", b"\xff", [], [None],
       ["a\0"], {}, (b"", -1, -1), object(), len, np.zeros((0, 0)), np.zeros(3), np.ones((2, 2, 2)),
       np.ones((3, 8), np.uint8)[:, ::2]]
CLASSES = [value for value in vars(faultline).values() if isinstance(value, type) and not issubclass(value, Exception)]


def everything(path=TINY):
    netlist = faultline.Netlist(path)
    tester = faultline.Tester(netlist, netlist.random(9), chains=1)
    log, campaign, result = tester.inject("chain0:0:sa0"), faultline.Campaign(tester, 2), netlist.atpg(threads=1)
    return [netlist, tester, tester.patterns, log, tester.diagnose(log), campaign, campaign.run(threads=1), result,
            result.fault_list, netlist.graph, netlist.stumps(9, chains=1, threads=1), netlist.info(), campaign[0]]


def attempt(function, *args, **keywords):
    """SystemError would tell of a C function that has failed without saying so."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return function(*args, **keywords)
    except SystemError:
        raise
    except Exception as failure:
        return failure


def touch(thing):
    for name in attempt(dir, thing) if "_data" in vars(thing) else dir(type(thing)):
        value = attempt(getattr, thing, name)
        if inspect.ismethod(value) and name not in ("__init__", "__init_subclass__"):
            attempt(value)


class Misuse(CommandTest):
    def setUp(self):
        super().setUp()
        self.netlist = faultline.Netlist(TINY)
        self.width = len(self.netlist.stimulus_names)
        self.tester = faultline.Tester(self.netlist, self.netlist.random(9), chains=1)

    def test_an_odd_value_for_any_argument(self):
        netlist, tester, patterns = self.netlist, self.tester, self.tester.patterns
        log = tester.inject("chain0:0:sa0")
        calls = [(faultline.Netlist, TINY), (faultline.Tester, netlist, patterns), (faultline.Campaign, tester, 2),
                 (faultline.Patterns, netlist, patterns.stimuli), (netlist.random, 3), (netlist.read_patterns, TINY),
                 (netlist.simulate, patterns), (netlist.dictionary, patterns), (netlist.grade, patterns),
                 (netlist.atpg,), (netlist.stumps, 3), (netlist.info,), (netlist.faults,), (netlist.graph.node, "a"),
                 (tester.inject, []), (tester.diagnose, log), (tester.compare, tester.expected), (tester.nodes, "a"),
                 (tester.parse_log, str(log)), (tester.read_log, TINY), (faultline.Campaign(tester, 1).run,),
                 (faultline.Campaign(tester, 1).dataset,)]
        for function, *good in calls:
            names = list(inspect.signature(function).parameters)
            usual = dict(zip(names, good)) | {name: 1 for name in ("chains", "threads") if name in names}
            for name in set(names) - {"progress"}:
                for value in ODD:
                    outcome = attempt(function, **usual | {name: value})
                    is_ambiguous = isinstance(value, np.ndarray) and isinstance(outcome, ValueError)
                    if isinstance(outcome, Exception) and not is_ambiguous and value is not len:
                        self.assertIsInstance(outcome, faultline.Error, f"{function.__name__}({name}={value!r})")

    def test_arrays_of_any_type_and_layout(self):
        stimuli = self.netlist.random(6).stimuli
        wanted = self.netlist.simulate(stimuli).tolist()
        wide = np.repeat(stimuli, 2, axis=1)
        for array in (stimuli.astype(bool), stimuli.astype(">i8"), stimuli.astype(np.float16), stimuli.tolist(),
                      np.asfortranarray(stimuli), wide[:, ::2], stimuli[::-1].copy()[::-1]):
            self.assertEqual(self.netlist.simulate(array).tolist(), wanted)
        self.assertEqual(self.netlist.simulate(np.broadcast_to(stimuli[0], stimuli.shape)).tolist(), wanted[:1] * 6)
        bad = [np.full((2, self.width), value) for value in (3, -1, 256, 257, 0.5, np.nan, np.inf, "1", None, 1j)]
        for array in *bad, wide, stimuli[0], stimuli[:0], stimuli[None], [[0], [0, 1]], np.ma.masked_equal(stimuli, 1):
            with self.subTest(array), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.assertRaises(faultline.Error, self.netlist.simulate, array)

    def test_objects_of_other_netlists_and_testers(self):
        for netlist in faultline.Netlist(TINY), faultline.Netlist(CPU16):
            other = faultline.Tester(netlist, netlist.random(9), chains=1)
            self.assertRaisesRegex(faultline.Error, "another netlist", self.netlist.simulate, other.patterns)
            self.assertRaisesRegex(faultline.Error, "another tester", self.tester.diagnose, other.inject([]))

    def test_the_module_itself_checks_what_it_is_given(self):
        things = everything() + everything(CPU16)
        handles = [value for thing in things for value in vars(thing).values() if isinstance(value, _core.Handle)]
        handles += [handle for netlist in (things[0], things[13])
                    for handle in (*netlist._scans.values(), *netlist._circuits.values())]
        kinds = "netlist graph scan patterns circuit faults resolution stumps tester log diagnosis campaign".split()
        fits = {kind: [handle for handle in handles
                       if "handle of that kind" not in str(attempt(PROBES[kind], **{kind: handle}))]
                for kind in kinds if kind in PROBES}
        draw = random.Random(1)
        for function in filter(inspect.isbuiltin, vars(_core).values()):
            self.assertIsInstance(attempt(function, 1), TypeError)
            for _ in range(40):
                keywords = {kind: draw.choice(fits.get(kind) or ODD) for kind in kinds if draw.random() < 0.4}
                attempt(function, **keywords, write=len, count=3, cases=2, threads=1, effort=1, methods=(),
                        max_patterns=1, stimuli=draw.choice(ODD))
        for forge in _core.Handle, lambda: object.__new__(_core.Handle), lambda: copy.copy(handles[0]):
            self.assertRaises(TypeError, forge)

    def test_an_object_outlives_what_it_was_made_from(self):
        for index in range(len(everything())):
            thing = everything()[index]
            gc.collect()
            everything()
            touch(thing)
        logs = []
        faultline.Campaign(self.tester, 3).run(lambda _, log: logs.append(log))
        gc.collect()
        self.assertEqual(logs, [case.log for case in faultline.Campaign(self.tester, 3)])

    def test_new_without_init(self):
        for kind in CLASSES:
            hollow = kind.__new__(kind)
            touch(hollow)
            for function in self.netlist.simulate, self.tester.diagnose, faultline.Graph, self.tester.inject:
                self.assertIsInstance(attempt(function, hollow), Exception)

    def test_init_again(self):
        things = netlist, tester, patterns, log, *_ = everything()
        netlist.__init__(CPU16)
        self.assertRaisesRegex(faultline.Error, "another netlist|columns", netlist.simulate, patterns)
        tester.__init__(netlist, netlist.random(99), chains=2)
        self.assertRaisesRegex(faultline.Error, "another", tester.diagnose, log)
        self.assertEqual(tester.diagnose(tester.inject([])).verdict, "pass")
        for thing in things:
            touch(thing)

    def test_copies(self):
        for thing in everything():
            for again in copy.copy(thing), copy.deepcopy(thing), pickle.loads(pickle.dumps(thing)):
                self.assertEqual((type(again), repr(again)), (type(thing), repr(thing)))
                touch(again)

    def test_callbacks_that_raise_or_call_back(self):
        netlist, tester, patterns = self.netlist, self.tester, self.tester.patterns
        campaign = faultline.Campaign(tester, 3)
        runs = [lambda f: netlist.simulate(patterns, progress=f), lambda f: netlist.grade(patterns, progress=f),
                lambda f: netlist.dictionary(patterns, progress=f), lambda f: netlist.atpg(progress=f),
                lambda f: netlist.stumps(9, chains=1, progress=f), lambda f: campaign.run(progress=f, threads=1),
                campaign.run]
        for run in runs:
            self.assertRaises(ZeroDivisionError, run, lambda *_: 1 / 0)
            inner = []
            run(lambda *_: inner.append(run(lambda *_: None)))
            self.assertTrue(inner)

            def again(*_):
                run(again)
            self.assertRaises(RecursionError, run, again)

    def test_a_callback_that_takes_everything_away(self):
        def wreck(*_):
            for thing in campaign, self.tester, self.netlist:
                vars(thing).clear()
            gc.collect()

        campaign = faultline.Campaign(self.tester, 3)
        self.assertEqual(campaign.run(["joint", wreck], progress=wreck).cases, 3)

    def test_threads_share_objects(self):
        netlist = faultline.Netlist(CPU16)
        tester = faultline.Tester(netlist, netlist.random(70), chains=4)
        campaign = faultline.Campaign(tester, 8)

        def work(index):
            return (tester.diagnose(campaign[index].log).to_dict(), netlist.simulate(tester.patterns).tolist(),
                    netlist.grade(tester.patterns, threads=2).faults)

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(work, range(8))), list(map(work, range(8))))

    def test_an_array_that_another_thread_changes(self):
        stimuli = np.zeros((50_000, self.width), np.uint8)
        with ThreadPoolExecutor(1) as pool:
            runs = [pool.submit(attempt, self.netlist.simulate, stimuli) for _ in range(20)]
            while not runs[-1].done():
                stimuli[0] ^= 255
                stimuli[-1] ^= 255
        for outcome in (run.result() for run in runs):
            if not isinstance(outcome, faultline.Error):
                self.assertEqual(outcome[1].tolist(), self.netlist.simulate(stimuli[1:2])[0].tolist())

    def test_a_file_appears_whole_or_not_at_all(self):
        log = self.tester.inject([])
        self.write("p", "before")
        self.assertRaises(faultline.Error, self.tester.patterns.write, self.folder / "p", format="stil")
        self.assertRaisesRegex(faultline.Error, "cannot write", log.write, self.folder / "no/such")
        self.assertRaisesRegex(faultline.Error, "cannot write", log.write, self.folder)
        self.assertEqual((self.files(), self.read("p")), (["p"], "before"))


# For each kind of handle, a function that asks for it first.
PROBES = {"netlist": _core.netlist_facts, "graph": _core.node_by_name, "scan": _core.is_compacted,
          "patterns": _core.pattern_facts, "circuit": _core.dangers, "faults": _core.skipped_faults,
          "stumps": _core.write_hardware, "tester": _core.points, "log": _core.log_report,
          "diagnosis": _core.die_report, "campaign": _core.new_case}
