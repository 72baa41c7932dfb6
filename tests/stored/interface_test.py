"""Programs and scripts that were written against the listed interface keep working."""

import shutil
import subprocess

from command import FAULTLINE, ROOT, TIMEOUT, CommandTest


class Interface(CommandTest):
    def complaints(self, *words, status):
        done = subprocess.run([ROOT / "scripts/interface", "--program", FAULTLINE, *words], cwd=self.folder,
                              timeout=TIMEOUT, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout

    def test_it_is_as_listed(self):
        self.assertEqual(self.complaints(status=0), "")

    def test_growth_is_told_from_a_break(self):
        shutil.copytree(ROOT / "include", self.folder / "include")
        for name, old, new in [("sim.h", "} flt_fsim_stats;", "uint64_t grown; } flt_fsim_stats;"),
                               ("tester.h", "bool no_flush;", "bool skip_flush;"),
                               ("atpg.h", "FLT_FILL_ZERO, FLT_FILL_ONE", "FLT_FILL_ONE, FLT_FILL_ZERO"),
                               ("scan.h", "flt_scan_free", "flt_scan_release")]:
            self.write(f"include/faultline/{name}", self.read(f"include/faultline/{name}").replace(old, new))
        listed = (ROOT / "tests/stored/interface.txt").read_text() + "option sim --lost\nkey sim lost is text\n"
        text = self.complaints("--include", "include", "--list", self.write("list", listed), "--update", status=1)
        for name in ("no_flush", "FLT_FILL_ONE", "flt_scan_free", "--lost", "sim lost"):
            self.assertIn(name, text)
        self.assertNotIn("flt_fsim_stats", text)
        self.assertEqual(self.read("list"), listed)
