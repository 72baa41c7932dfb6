"""Other processes, and a process that runs out of memory."""

from interpreter import InterpreterTest


class Processes(InterpreterTest):
    def test_a_child_can_use_threads_after_its_parent_has(self):
        self.assertEqual(self.python("""
            def detected():
                return netlist.grade(netlist.random(5000), drop=False, threads=3).faults.detections

            before = detected()
            child = os.fork()
            if not child:
                os._exit(detected() != before)
            print(os.waitpid(child, 0)[1], detected() == before)
            """), ["0 True"])

    def test_objects_pass_to_workers_and_back(self):
        self.assertEqual(self.python("""
            import multiprocessing
            if __name__ == "__main__":
                compressed = faultline.Tester(netlist, netlist.atpg(chains=8, input_channels=2, effort=1, threads=2,
                                                                    plain_run=False).stimuli)
                for way in "fork", "spawn":
                    with multiprocessing.get_context(way).Pool(1) as pool:
                        for t in tester, compressed:
                            log = pool.apply(t.inject, ["chain1:7:sa0"])
                            die = pool.apply(t.diagnose, [log])
                            campaign = faultline.Campaign(t, 2)
                            print(log == t.inject("chain1:7:sa0"), die == t.diagnose(log),
                                  str(die) == str(t.diagnose(log)),
                                  pool.apply(campaign.run, [[]]).rows == campaign.run([]).rows)
                        try:
                            pool.apply(faultline.Netlist, ["missing.v"])
                        except faultline.Error as error:
                            print(error.file)
            """), (["True True True True"] * 2 + ["missing.v"]) * 2)

    def test_a_pickle_is_refused_once_its_file_has_changed(self):
        self.assertEqual(self.python("""
            import pathlib, pickle
            file = pathlib.Path("a.bench")
            file.write_text("INPUT(a)\\nOUTPUT(a)\\n")
            stored = pickle.dumps(faultline.Netlist(file).random(3))
            print(pickle.loads(stored).shape)
            file.write_text("INPUT(b)\\nOUTPUT(b)\\n")
            try:
                pickle.loads(stored)
            except faultline.Error as error:
                print(error.message)
            """), ["(3, 1)", "the file has changed since the netlist was pickled"])

    def test_running_out_of_memory(self):
        """A child for each size of the memory that is left. It has too little for the stacks of its threads too."""
        self.assertEqual(self.python("""
            import ctypes, resource, signal
            libc = ctypes.CDLL(None)
            libc.malloc.restype = ctypes.c_void_p
            log = tester.inject(["chain1:7:sa0", "sum_7_co/1"])
            die = tester.diagnose(log)
            calls = [lambda: die._repr_html_(), lambda: die.verdict, lambda: tester.diagnose(log),
                     lambda: netlist.info(chains=4), lambda: netlist.graph, lambda: netlist.dictionary(tester.patterns),
                     lambda: netlist.grade(tester.patterns, threads=64), lambda: netlist.stumps(9, chains=4, threads=8),
                     lambda: netlist.atpg(effort=1, threads=8), lambda: faultline.Campaign(tester, 1).run(threads=8),
                     lambda: faultline.Netlist(netlist._full_path)]
            sys.unraisablehook = id
            spare = [libc.malloc(4096) for _ in range(1024)]

            def starve(n_pages, call):
                signal.alarm(20)
                with open("/proc/self/statm") as statm:
                    size = int(statm.read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (size, size))
                for block in 1 << 16, 1 << 10, 16:
                    while libc.malloc(block):
                        pass
                for page in range(n_pages):
                    libc.free(ctypes.c_void_p(spare[page]))
                try:
                    call()
                except MemoryError:
                    return 10
                return 0

            statuses = set()
            for n_pages in 2, 8, 32, 128, 1024:
                for index, call in enumerate(calls):
                    child = os.fork()
                    if not child:
                        libc.exit(starve(n_pages, call))
                    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
                    statuses.add(status if status in (0, 10) else (status, n_pages, index))
            print(statuses)
            """), ["{0, 10}"])

    def test_a_result_too_large_for_any_machine(self):
        self.assertEqual(self.python("""
            import resource
            resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
            endless = netlist.random(4_000_000_000)
            for call in netlist.simulate, netlist.dictionary, lambda p: p.stimuli:
                try:
                    call(endless)
                except MemoryError:
                    print("refused")
            """), ["refused"] * 3)
