"""Comparing the package with the command."""

from command import CommandTest

# What only a run of the command has, and what differs from run to run.
HEADING = "faultline", "command", "seed", "defect_seed", "netlist", "fault_model", "launch", "start"
# Two chains that share their scan-in, and whose parity is the scan-out.
OWN_CODEC = """module m (input clk, se, a, scan_in, output scan_out); wire q0, q1, q2, q3;
    SDFFXL r0 (.D(q3), .SI(scan_in), .SE(se), .CK(clk), .Q(q0));
    SDFFXL r1 (.D(a), .SI(q0), .SE(se), .CK(clk), .Q(q1));
    SDFFXL r2 (.D(q0), .SI(scan_in), .SE(se), .CK(clk), .Q(q2));
    SDFFXL r3 (.D(q1 & a), .SI(q2), .SE(se), .CK(clk), .Q(q3));
    assign scan_out = q1 ^ q3;
endmodule
"""


def timeless(value):
    if not isinstance(value, dict):
        return value
    return {key: timeless(member) for key, member in value.items() if key != "seconds"}


def options(keywords):
    """The command's spelling of keywords."""
    words = []
    for key, value in keywords.items():
        name = {"libs": "lib", "constraints": "constrain", "masks": "mask", "x_masks": "x-mask", "defects": "defect",
                "mask_cells": "mask-cell", "defines": "define", "sources": "source", "black_boxes": "black-box",
                "clocks": "clock"}.get(key, key.replace("_", "-"))
        for item in value if isinstance(value, list) else [value]:
            words += [f"--{name}"] if item is True else [f"--no-{name}"] if item is False else [f"--{name}", item]
    return words


class ParityTest(CommandTest):
    maxDiff = 3000

    def assert_reports(self, result, *words, **more):
        report = self.report(*words, "--threads", 1, **more)
        self.assertEqual(timeless(result.to_dict()), timeless({k: v for k, v in report.items() if k not in HEADING}))
