"""The limits on Liberty files and on Verilog models of cells."""

from capped import LIMITS, CappedTest


class CellTest(CappedTest):
    def use(self, library):
        self.write("m.v", "module m (input a, output y); c u (.A0(a), .Y(y)); endmodule")
        return "info", "m.v", "--lib", self.write("lib", library)


class Liberty(CellTest):
    def cell(self, function="A0", n_inputs=1, more=""):
        pins = ", ".join(f"A{i}" for i in range(n_inputs))
        return self.use(f'library (l) {{\ncell (c) {{ pin ({pins}) {{ direction : input; }}\n'
                        f'pin (Y) {{ direction : output; function : "{function}"; }} }}\n{more} }}')

    def test_the_depth_of_groups(self):
        n = LIMITS["MAX_BLOCK_DEPTH"] - 1
        self.faultline(*self.cell(more="g (x) { a : b; " * n + "h (x, y);" + "}" * n))
        self.assert_past("MAX_BLOCK_DEPTH", "lib:4", "nested deeper", *self.cell(more="g () {" * (n + 1)))

    def test_the_depth_of_a_formula(self):
        n = LIMITS["MAX_FORMULA_DEPTH"]
        self.faultline(*self.cell("(" * n + "A0" + ")" * n))
        self.faultline(*self.cell("!" * 1000000 + "A0"))
        self.assert_past("MAX_FORMULA_DEPTH", "lib:3", "nested deeper", *self.cell("(" * 1000000))

    def test_the_pins_of_a_cell(self):
        self.faultline(*self.cell(n_inputs=LIMITS["MAX_CELL_PINS"] - 1))
        self.assert_past("MAX_CELL_PINS", "lib:2", "pins", *self.cell(n_inputs=LIMITS["MAX_CELL_PINS"]))

    def test_the_inputs_of_a_function(self):
        n = LIMITS["MAX_TABLE_INPUTS"]
        product = " ".join(f"A{i}" for i in range(n))
        self.faultline(*self.cell(product, n))
        self.assert_past("MAX_TABLE_INPUTS", "lib:3", "inputs", *self.cell(f"{product} A{n}", n + 1))

    def test_a_wide_function_that_goes_on_and_on(self):
        parity = "^".join(f"A{i}" for i in range(15))
        self.assert_past("MAX_CELL_ROWS", "lib:3", "rows", *self.cell(parity + "^0" * 100000, 15))


class Models(CellTest):
    def model(self, body, ports=""):
        return self.use(f"module c (input A0, output Y{ports}); {body} endmodule")

    def test_the_pins_of_a_model(self):
        n = LIMITS["MAX_CELL_PINS"] - 2
        self.faultline(*self.model("not (Y, A0);", f", input [{n}:1] B"))
        self.assert_past("MAX_CELL_PINS", "lib:1", "pins", *self.model("not (Y, A0);", f", input [{n}:0] B"))

    def test_the_nets_of_a_model(self):
        def row(n):
            return self.model("wire [%d:1] w; not n [%d:0] ({w, Y}, {A0, w});" % (n, n))

        self.faultline(*row(LIMITS["MAX_MODEL_NETS"] - 2))
        for n in LIMITS["MAX_MODEL_NETS"] - 1, 4000000:
            self.assert_past("MAX_MODEL_NETS", "lib:1", "too large for a cell", *row(n))

    def test_the_inputs_of_a_primitive(self):
        def primitive(n):
            inputs = ", ".join(f"A{i}" for i in range(n))
            rows = f"0{'?' * (n - 1)} : 1; 1{'?' * (n - 1)} : 0;"
            return self.use(f"primitive c (output Y, input {inputs}); table {rows} endtable endprimitive")

        self.faultline(*primitive(LIMITS["MAX_PRIMITIVE_INPUTS"]))
        self.assert_past("MAX_PRIMITIVE_INPUTS", "lib:1", "inputs", *primitive(LIMITS["MAX_PRIMITIVE_INPUTS"] + 1))
