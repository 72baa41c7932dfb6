"""Flattens a structural netlist to cells on one-bit nets, as Icarus Verilog is slow on buses driven bit by bit."""

import re


def indices(left, right):
    return range(int(left), int(right) + 1) if int(left) <= int(right) else range(int(left), int(right) - 1, -1)


class Flat:
    """The last module of the text. Nets are numbers; `ports` has those of each input and output, as declared."""

    def __init__(self, text):
        text = re.sub(r"//.*|(?s:/\*.*?\*/)", "", text)
        self.modules = dict(re.findall(r"\bmodule (\w+)[^;]*;(.*?)\bendmodule", text, re.DOTALL))
        self.ports = {"input": {}, "output": {}}
        self.cells, self.assigns, self.n_nets = [], [], 2  # Nets 0 and 1 are the constants.
        self.expand(list(self.modules)[-1], None)

    def new_net(self):
        self.n_nets += 1
        return self.n_nets - 1

    def bits(self, scope, expression):
        nets = []
        for constant, name, left, right in re.findall(r"\d+'b([01]+)|(\\\S+|\w+)\s*(?:\[(\d+)(?::(\d+))?\])?",
                                                      expression):
            if constant:
                nets += map(int, constant)
            else:
                nets += [scope[name][i] for i in indices(left, right or left)] if left else scope[name].values()
        return nets

    def expand(self, module, outer):
        scope = {}
        for statement in self.modules[module].split(";")[:-1]:
            word, rest = statement.split(None, 1)
            if word in ("input", "output", "wire", "tri"):
                left, right, names = re.match(r"(?:\[(\d+):(\d+)\])?(.*)", rest, re.DOTALL).groups("0")
                span = indices(left, right)
                for name in re.findall(r"[^\s,]+", names):
                    nets = (outer or {}).get(name) or [self.new_net() for _ in span]
                    scope.setdefault(name, dict(zip(span, nets, strict=True)))
                    if outer is None and word in self.ports:
                        self.ports[word][name] = nets
            elif word == "assign":
                self.assigns += zip(*(self.bits(scope, side) for side in rest.split("=")), strict=True)
            else:
                pins = {pin: self.bits(scope, nets) for pin, nets in re.findall(r"\.(\w+)\(([^)]*)\)", rest)}
                if word in self.modules:
                    self.expand(word, pins)
                else:
                    self.cells.append((word, {pin: nets[0] for pin, nets in pins.items() if nets}))
