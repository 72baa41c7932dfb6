"""What `meson install` gives."""

import re

from command import ROOT
from installed import InstalledTest


class Install(InstalledTest):
    def test_both_libraries_export_exactly_the_public_api(self):
        headers = "".join(path.read_text() for path in (self.prefix / "include/faultline").iterdir())
        declared = set(re.findall(r"^FLT_API [^(;]*?(flt_\w+) ?[(;]", headers, re.MULTILINE))
        self.assertIn("flt_diagnose", declared)
        for words in (("--dynamic", self.lib / "libfaultline.so.1"), ("--extern-only", self.lib / "libfaultline.a")):
            symbols = self.tool("nm", "--defined-only", *words)
            self.assertEqual(set(re.findall(r"^\w+ \w (\S+)", symbols, re.MULTILINE)), declared)

    def test_the_shared_library_replaces_none_of_another_soname(self):
        self.assertRegex((self.lib / "libfaultline.so").resolve().name, r"^libfaultline\.so\.1\.")

    def test_the_example_builds_as_c_and_cpp_shared_and_static(self):
        for compiler, linking in (("cc -std=c11", ""), ("c++ -x c++ -std=c++11", ""), ("cc -static", "--static")):
            text = self.shell(f"""{compiler} -Wall -Wextra -Werror -pedantic \
                    '{self.prefix}/share/doc/faultline/example.c' \
                    $(pkg-config {linking} --cflags --libs faultline) -o example
                ./example '{self.prefix}/share/faultline/circuits/cpu16.bench' chain2:17:sa0 sum_7_co/1""")
            self.assertEqual(text, "chain2:17:sa0, score 100.0\nsum_7_co/1, score 100.0\n")
            self.assertEqual("libfaultline.so.1" in self.tool("readelf", "--dynamic", "example"), not linking)

    def test_each_header_compiles_alone(self):
        self.shell(f"""for header in '{self.prefix}'/include/faultline/*.h; do
            for language in c c++; do
                cc -x $language -Wall -Werror -fsyntax-only $(pkg-config --cflags faultline) "$header"
            done
        done""")

    def test_the_man_page_has_every_command_and_option(self):
        page = self.shell(f"groff -man -Tascii -ww -P-cbou '{self.prefix}/share/man/man1/faultline.1' 2>&1")
        self.assertNotIn("warning:", page)
        table = "".join(path.read_text() for path in (ROOT / "cli").rglob("*.def"))
        for option in re.findall(r'^OPTION\(\w+, "([\w-]+)"', table, re.MULTILINE):
            self.assertRegex(page, rf"--{option}\s")
        for command in ("sim", "bist rollback", "regress"):
            self.assertIn(f"\n   {command}\n", page)

    def test_bash_completes_commands_options_and_choices(self):
        for line, expected in {"re": "refine regress", "bist r": "run rollback", "sim cir": "", "sim --random 1": "",
                               "atpg x --wri": "--write-faults --write-classes",
                               "bist diagnose --dec": "--decoder", "diagnose --dec": "", "atpg --fill r": "random",
                               "campaign --method pa": "partition", "sim --kernel p": "portable"}.items():
            text = self.shell(f""". '{self.prefix}/share/bash-completion/completions/faultline'
                COMP_WORDS=(faultline {line}) COMP_CWORD={len(line.split())} COMPREPLY=()
                _faultline faultline "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}" || true
                echo "${{COMPREPLY[@]}}" """)
            self.assertEqual(text.strip(), expected, line)
