"""What the tests of small designs share."""

import itertools

from command import ROOT, CommandTest, data_lines

GENERIC = ROOT / "tests/netlist/cells/generic.v"


def saved_variants(text):
    """The same text as editors and shells save it."""
    yield text.replace("\n", "\r\n").encode()
    yield b"\xef\xbb\xbf" + text.encode()
    yield text.replace("\n", "\r\n").encode("utf-16")
    yield text.replace(" ", "\t").encode()
    yield ("\n" + text.replace("\n", "\n\n")).encode()
    yield text.rstrip("\n").encode()


class DesignTest(CommandTest):
    def design(self, ports, body, *options):
        """The words that name a module of generic cells. Its body begins on line 2."""
        return [self.write("m.v", f"module m ({ports});\n{body}\nendmodule\n"), "--lib", GENERIC, *options]

    def responses(self, design, stimuli):
        self.faultline("sim", *design, "--patterns", self.write("in.pat", "\n".join(stimuli)), "--write-responses",
                       "out")
        return self.read("out").split()

    def truth(self, design, width):
        """The responses to all stimuli, counting up."""
        return " ".join(self.responses(design, map("".join, itertools.product("01", repeat=width))))

    def faults(self, design):
        self.faultline("sim", *design, "--random", 64, "--write-faults", "faults")
        return {name: results for name, *results in data_lines(self.read("faults"))}
