"""What the tests of limits share: the values in the headers, and a command that has little memory and time."""

import re
import resource

from command import ROOT, CommandTest

MIB = 1 << 20
GIB = 1 << 30


def constants(header):
    """The numbers called FLT_* that a header defines."""
    text = (ROOT / header).read_text().replace("UINT32_C(1)", "1")
    found = re.findall(r"\b(FLT_\w+) (?:= |\(?)(\d+)(?: << (\d+))?", text)
    return {name.removeprefix("FLT_"): int(base) << int(shift or 0) for name, base, shift in found}


LIMITS = constants("base/limits.h") | {
    name: constants(header)[name]
    for header, name in [("netlist/netlist.h", "MAX_NETS"), ("netlist/netlist.h", "MAX_PINS"),
                         ("netlist/cells/cell_type.h", "MAX_TABLE_INPUTS"),
                         ("include/faultline/patterns.h", "MAX_PATTERNS"),
                         ("cli/job/log_list.h", "MAX_LOG_FILES"),
                         ("cli/run/regress/words.h", "MAX_SUITE_SEARCH"),
                         ("cli/run/regress/words.h", "MAX_SUITE_DEPTH")]}


class CappedTest(CommandTest):
    """A command that expands what it should refuse runs out of memory, and a quadratic one out of time."""

    memory = 256 * MIB
    cpu_seconds = 20

    def faultline(self, *args, **options):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (self.memory, self.memory))
            resource.setrlimit(resource.RLIMIT_CPU, (self.cpu_seconds, self.cpu_seconds))

        return super().faultline(*args, "--threads", 1, preexec_fn=cap, **options)

    def assert_past(self, limit, place, cause, *args, **options):
        """The command is refused at a place such as "m.v:3", with the cause and the value of the limit."""
        message = self.refusal(*args, **options)
        self.assertRegex(message, rf"^{place}(:\d+)*: error: .*{cause}")
        self.assertRegex(message, rf"limit.* {LIMITS[limit]}\b|\b{LIMITS[limit]} .*limit")
