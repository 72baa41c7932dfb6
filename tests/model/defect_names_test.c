/* The names of faults and defects: what they mean, how they are printed, and what a wrong one is told. */
#include "model/defect.h"
#include "netlist/build/builder.h"
#include "tests/support/harness.h"
#include "tests/support/random_circuit.h"
#include "tests/support/text_buffer.h"

#include <string.h>

/* The table is a multiplexer, so m is a cell. Chain 0 has two cells, and chain 1 has one. */
static const char circuit[] = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(a)\nOUTPUT(a)\n"
                              "q = DFF(a)\nr = DFF(m)\ns = DFF(r)\n"
                              "y = AND(a, b, a)\nm = LUT 0xd8 (q, y, q)\n";

typedef struct {
    flt_netlist *nl;
    flt_scan *scan;
} design;

static design with_chains(flt_netlist *nl, uint32_t n_chains) {
    design d = {.nl = nl};
    flt_scan_params params = {.n_chains = n_chains};
    REQUIRE_OK(flt_scan_new(nl, &params, &d.scan, &test_err));
    return d;
}

static design load(const char *text, uint32_t n_chains) {
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(test_file("names.bench", text), NULL, &nl, &test_err));
    return with_chains(nl, n_chains);
}

static void unload(design d) {
    flt_scan_free(d.scan);
    flt_netlist_free(d.nl);
}

static flt_defect parse(design d, const char *name) {
    flt_defect defect;
    REQUIRE_OK(flt_defect_parse(d.scan, name, &defect, &test_err));
    return defect;
}

static void require_printed(design d, const char *name, const char *expected) {
    flt_defect defect = parse(d, name);
    char printed[64];
    size_t length = flt_defect_format(d.nl, &defect, printed, sizeof printed);
    REQUIRE(strcmp(printed, expected) == 0 && length == strlen(expected), "%s is printed as %s", name, printed);
    CU_ASSERT_EQUAL(flt_defect_format(d.nl, &defect, NULL, 0), length);
}

static void require_read_back(design d, flt_defect defect, unsigned seed) {
    char name[512];
    flt_defect_format(d.nl, &defect, name, sizeof name);
    flt_defect parsed = parse(d, name);
    bool same_place = parsed.chain == defect.chain && parsed.cell == defect.cell && parsed.fault == defect.fault &&
                      parsed.nets[0] == defect.nets[0] && parsed.nets[1] == defect.nets[1] &&
                      parsed.window == defect.window && parsed.set == defect.set;
    REQUIRE(same_place && parsed.kind == defect.kind && parsed.type == defect.type &&
                parsed.probability == defect.probability,
            "seed %u: %s reads as another defect", seed, name);
}

static void require_all_faults_read_back(design d, unsigned seed) {
    for (flt_fault fault = 0; fault < 2 * flt_site_limit(d.nl); fault++)
        if (flt_site_exists(d.nl, flt_fault_site(fault))) require_read_back(d, flt_stuck_defect(fault), seed);
}

static void usual_spellings_are_printed_as_they_were_read(void) {
    static const char *const names[] = {"a/0",
                                        "a->y:1/0",
                                        "a->y:3/1",
                                        "a->q/1",
                                        "a->OUTPUT/0",
                                        "a->OUTPUT:2/1",
                                        "y->m/0",
                                        "q->m:1/0",
                                        "q->m:3/1",
                                        "a~b:and",
                                        "y~q:or",
                                        "b~a:dom",
                                        "chain0:2~y:and",
                                        "chain1:0~q:dom",
                                        "q~chain1:0:dom",
                                        "chain0:2:sa1",
                                        "chain1:0:hold@0.3",
                                        "chain0:0:slow@0.000001",
                                        "a/0@0.3",
                                        "a->q/1@0.5",
                                        "a~b:and@0.3",
                                        "m:rows=001+100",
                                        "y:rows=111@0.25",
                                        "a->y:1+OUTPUT:2+q:open0",
                                        "y->m:open1@0.1",
                                        "b->y:open",
                                        "b->y:open@1",
                                        "b->y:open@0.3",
                                        "q->m:3:open~b",
                                        "q->m:1:open~b@0.5",
                                        "a:flip",
                                        "a->y:3:flip@0.3",
                                        "chain0:2:flip@0.5",
                                        "chain0:1:cell-sa0",
                                        "chain0:0:cell-sa1",
                                        "chain1:0:se0",
                                        "chain0:1:se1"};
    design d = load(circuit, 2);
    for (size_t i = 0; i < FLT_COUNT(names); i++) require_printed(d, names[i], names[i]);
    unload(d);
}

static void other_spellings_are_printed_in_the_usual_way(void) {
    static const char *const pairs[][2] = {
        {"a@y:3/1", "a->y:3/1"},
        {"b->y/0", "b/0"},
        {"a@q/0@1", "a->q/0"},
        {"m:ROWS=100+001", "m:rows=001+100"},
        {"a@q+y:1:OPEN@0.5", "a->y:1+q:open"},
        {"a@q:Open~\"b\"", "a->q:open~b"},
        {"b@y:flip", "b:flip"},
        {"y->m:2/1", "y->m/1"},
        {"a->OUTPUT:1/0", "a->OUTPUT/0"},
        {"a@output/0", "a->OUTPUT/0"},
        {"\"a\"->\"q\"/0", "a->q/0"},
        {"y~CHAIN0:1:or", "chain0:1~y:or"},
        {"a~b:AND", "a~b:and"},
        {"Chain1:01:SA0", "chain1:1:sa0"},
        {"chain0:1:hold@1.0", "chain0:1:hold"},
        {"chain0:1:sa1@.250", "chain0:1:sa1@0.25"},
    };
    design d = load(circuit, 2);
    for (size_t i = 0; i < FLT_COUNT(pairs); i++) require_printed(d, pairs[i][0], pairs[i][1]);
    unload(d);
}

static void chain_defects_and_bridges_fill_their_fields(void) {
    static const struct {
        const char *name;
        flt_chain_type type;
    } types[] = {{"sa0", FLT_CHAIN_SA0},
                 {"sa1", FLT_CHAIN_SA1},
                 {"slow-rise", FLT_CHAIN_SLOW_RISE},
                 {"slow-fall", FLT_CHAIN_SLOW_FALL},
                 {"slow", FLT_CHAIN_SLOW},
                 {"fast-rise", FLT_CHAIN_FAST_RISE},
                 {"fast-fall", FLT_CHAIN_FAST_FALL},
                 {"hold", FLT_CHAIN_HOLD}};
    design d = load(circuit, 2);
    for (size_t i = 0; i < FLT_COUNT(types); i++) {
        flt_defect got = parse(d, test_format("chain0:2:%s", types[i].name));
        CU_ASSERT(got.kind == FLT_DEFECT_CHAIN && got.type == types[i].type && got.probability == FLT_ALWAYS);
        CU_ASSERT(got.chain == 0 && got.cell == 2);
    }
    CU_ASSERT_EQUAL(parse(d, "chain1:0:hold@0.03").probability, 30000);
    flt_defect bridge = parse(d, "b~a:dom");
    CU_ASSERT(bridge.kind == FLT_DEFECT_BRIDGE && bridge.type == FLT_BRIDGE_DOM);
    CU_ASSERT(bridge.nets[0] == 1 && bridge.nets[1] == 0);
    unload(d);
}

static void a_wrong_name_is_told_what_would_work(void) {
    static const char *const cases[][2] = {
        {"", "is not a defect"},
        {"a/2", "n4/0"},
        {"/0", "is not a fault"},
        {"a-", "redirection"},
        {"z/0", "no net 'z'"},
        {"z->y/0", "no net 'z'"},
        {"a->z/0", "no net 'z'; 'a' feeds y, OUTPUT, q"},
        {"b->m/0", "'b' feeds y"},
        {"b->OUTPUT/0", "no such branch"},
        {"a->y/0", "one of :1, :3"},
        {"a->y:2/0", "one of :1, :3"},
        {"a->y:0/0", "one of :1, :3"},
        {"a->y:4294967297/0", "one of :1, :3"},
        {"q->m/0", "one of :1, :3"},
        {"a->OUTPUT:3/0", "one of :1, :2"},
        {"a~b", ":and, :or or :dom"},
        {"a~z:or", "no net 'z'"},
        {"z~a:or", "no net 'z'"},
        {"a~a:or", "two different nets"},
        {"chain0:1~z:or", "no net 'z'"},
        {"chain0:1~chain1:0:or", "no net 'chain1:0'"},
        {"a~chain0:3:dom", "cells 0 to 1"},
        {"chain2:0~a:and", "the last is chain1"},
        {"chain0:1~a", ":and, :or or :dom"},
        {"chain0:1", "chain3:17:sa0"},
        {"chain0:-1:sa0", "chain3:17:sa0"},
        {"chain2:0:sa0", "the last is chain1"},
        {"chain4294967296:0:sa0", "the last is chain1"},
        {"chain0:3:sa0", "cells 0 to 1, and 2 is its scan-in wire"},
        {"chain0:0:fast", "fast-rise"},
        {"chain0:0:stuck", "cell-sa0"},
        {"chain0:2:se0", "cells 0 to 1"},
        {"chain0:1:se0@0.5", "takes no probability"},
        {"chain0:1~a:and@0.5", "takes no probability"},
        {"a/0@2", "probability"},
        {"a@y", "is not a defect"},
        {"z:flip", "no net 'z'"},
        {"a->y:flip", "one of :1, :3"},
        {"z:rows=0", "no net 'z'"},
        {"a:rows=0", "not the output of a gate"},
        {"q:rows=0", "not the output of a gate"},
        {"y:rows", "as in :rows=000+111"},
        {"y:rows=01", "which has 3"},
        {"y:rows=01x", "which has 3"},
        {"y:rows=010+", "which has 3"},
        {"y:rows=010+010", "given twice"},
        {"a:open0", "n4@g1+g2:open0"},
        {"z->y:open0", "no net 'z'"},
        {"a->q+m:open0", "no such branch leads into 'm'; 'a' feeds y, OUTPUT, q"},
        {"a->q+:open0", "no such branch"},
        {"a->y:open0", "one of :1, :3"},
        {"a->q+q:open0", "given twice"},
        {"a->q:open~z", "no net 'z'"},
        {"a->q:open~a", "its own net"},
        {"chain0:0:hold@", "probability"},
        {"chain0:0:hold@0", "probability"},
        {"chain0:0:hold@1.1", "probability"},
        {"chain0:0:hold@4295", "probability"},
        {"chain0:0:hold@0,3", "probability"},
        {"chain0:0:hold@0.1234567", "six decimals"},
    };
    design d = load(circuit, 2);
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_defect defect;
        REQUIRE(flt_defect_parse(d.scan, cases[i][0], &defect, &test_err) == FLT_ERR_INPUT, "took %s", cases[i][0]);
        REQUIRE(strstr(test_err.message, cases[i][1]), "%s: %s", cases[i][0], test_err.message);
    }
    unload(d);
}

/* The first name is an input. Each other is a gate that reads the input twice, and each gate before it once or twice.
 * Every net is two outputs. */
static design build_named(const char *const *names, size_t n_names, uint64_t *state) {
    enum { MAX_NAMES = 40 };
    flt_builder *builder;
    flt_wire wires[MAX_NAMES], inputs[2 * MAX_NAMES];
    REQUIRE_OK(flt_builder_new(&builder, &test_err));
    for (size_t i = 0; i < n_names; i++) {
        size_t n_inputs = 0;
        for (size_t j = 0; j < i; j++)
            for (int k = j ? random_between(state, 1, 2) : 2; k > 0; k--) inputs[n_inputs++] = wires[j];
        REQUIRE_OK(flt_builder_wire(builder, names[i], strlen(names[i]), FLT_NOWHERE, &wires[i]));
        if (i == 0)
            REQUIRE_OK(flt_builder_input(builder, wires[i], FLT_NOWHERE));
        else
            REQUIRE_OK(flt_builder_gate(builder, FLT_GATE_AND, wires[i], inputs, n_inputs, FLT_NOWHERE));
        for (int k = 0; k < 2; k++) REQUIRE_OK(flt_builder_output(builder, wires[i], FLT_NOWHERE));
    }
    flt_netlist *nl;
    REQUIRE_OK(flt_builder_finish(builder, &nl));
    flt_builder_free(builder);
    return with_chains(nl, 0);
}

static void nets_are_quoted_only_in_a_name_that_would_be_misread(void) {
    static const char *const nets[] = {"u1/d[3:0]", "x->y", "p@q~r", "chain3", "OUTPUT"};
    static const char *const names[] = {"u1/d[3:0]/1",    "x->y/0",   "u1/d[3:0]->x->y:2/0", "x->y->OUTPUT/1",
                                        "p@q~r~x->y:dom", "chain3/0", "chain3~OUTPUT:and",   "OUTPUT->OUTPUT/0"};
    uint64_t state = 1;
    design d = build_named(nets, FLT_COUNT(nets), &state);
    for (size_t i = 0; i < FLT_COUNT(names); i++) require_printed(d, names[i], names[i]);
    require_printed(d, "u1/d[3:0]@\"OUTPUT\":2/0", "\"u1/d[3:0]\"->\"OUTPUT\":2/0");
    unload(d);
}

static void require_other_kinds_read_back(design d, flt_net net, flt_net other, uint64_t *state, unsigned seed) {
    const flt_netlist *nl = d.nl;
    uint32_t n_readers = flt_reader_count(nl, net), probability = random_chance(state, 50) ? FLT_ALWAYS : 300000;
    flt_defect open = {.kind = FLT_DEFECT_OPEN, .probability = probability, .nets = {net}};
    open.window = (uint32_t)random_between(state, 0, (int)(n_readers - 1) / 64);
    int last = (int)FLT_MIN(n_readers - 64 * open.window, 64) - 1;
    for (int i = random_between(state, 1, 3); i > 0; i--) open.set |= UINT64_C(1) << random_between(state, 0, last);
    open.type = (uint32_t)random_between(state, 0, FLT_OPEN_FLOATS);
    require_read_back(d, open, seed);
    open.type = FLT_OPEN_FOLLOWS;
    open.nets[1] = other;
    if (net != other) require_read_back(d, open, seed);

    flt_site site = other % 2 ? net : flt_pin_site(nl, flt_open_pin(nl, &open, open.set)), inputs[FLT_MAX_ROW_INPUTS];
    flt_defect flip = {.kind = FLT_DEFECT_FLIP, .probability = probability, .fault = flt_fault_at(site, false)};
    require_read_back(d, flip, seed);
    if (flt_gate_input_sites(nl, net, inputs))
        require_read_back(d, (flt_defect){.kind = FLT_DEFECT_ROWS, .probability = probability, .nets = {net}, .set = 3},
                          seed);
}

static void every_defect_reads_back_whatever_its_nets_are_called(void) {
    const char *names[] = {"a",          "b",          "a->b",  "a@b",   "b:2",    "b:1",    "OUTPUT",       "output",
                           "OUTPUT:2",   "a/0",        "a~b",   "b~a",   "a:and",  "chain3", "a->OUTPUT",    "a->b:2",
                           "a-",         ">b",         "\"a\"", "*",     "#a",     "a[0]",   "chain0:0:sa0", "chain0:0",
                           "chain0:1~a", "a~chain0:0", "a+b",   "a@0.3", "a:flip", "a:open", "a:open~b",     "b:open0",
                           "a:rows=1"};
    for (unsigned seed = 1; seed <= 20; seed++) {
        uint64_t state = seed;
        for (int i = FLT_COUNT(names) - 1; i > 0; i--) {
            int j = random_between(&state, 0, i);
            const char *name = names[i];
            names[i] = names[j];
            names[j] = name;
        }
        design d = build_named(names, FLT_COUNT(names), &state);
        require_all_faults_read_back(d, seed);
        for (flt_net a = 0; a < d.nl->n_nets; a++)
            for (flt_net b = 0; b < d.nl->n_nets; b++) {
                require_other_kinds_read_back(d, a, b, &state, seed);
                if (a != b)
                    require_read_back(
                        d, (flt_defect){.kind = FLT_DEFECT_BRIDGE, .probability = FLT_ALWAYS, .nets = {a, b}}, seed);
            }
        unload(d);
    }
}

static void a_scan_path_is_told_from_a_net_of_its_name(void) {
    design d = load("INPUT(chain0:0)\nINPUT(chain0:1~a)\nINPUT(a~chain0:0)\nOUTPUT(q)\nq = DFF(chain0:0)\n", 1);
    for (flt_net net = 0; net < d.nl->n_nets; net++)
        for (uint32_t type = 0; type < FLT_N_SCAN_BRIDGE_TYPES; type++)
            require_read_back(
                d, (flt_defect){.kind = FLT_DEFECT_SCAN_BRIDGE, .probability = FLT_ALWAYS, .type = type, .nets = {net}},
                0);
    flt_defect bridge = parse(d, "q~chain0:1:dom");
    CU_ASSERT(bridge.kind == FLT_DEFECT_SCAN_BRIDGE && bridge.type == FLT_BRIDGE_NET_DOM && bridge.cell == 1);
    CU_ASSERT_STRING_EQUAL(flt_defect_type_name(&bridge), "dom");
    CU_ASSERT_EQUAL(parse(d, "q~\"chain0:0\":dom").kind, FLT_DEFECT_BRIDGE);
    unload(d);
}

static void pins_are_counted_past_sixteen_bits(void) {
    enum { WIDTH = 70000 };
    text_buffer text;
    fputs("INPUT(a)\nOUTPUT(y)\ny = AND(a", text_begin(&text));
    for (int i = 1; i < WIDTH; i++) fputs(", a", text.out);
    fputs(")\n", text.out);
    design d = load(text_end(&text), 0);
    free(text.bytes);
    require_printed(d, "a@y:70000/1", "a->y:70000/1");
    require_all_faults_read_back(d, 0);
    require_printed(d, "a@y:70000+y:69999:open1", "a->y:69999+y:70000:open1");
    CU_ASSERT(flt_defect_parse(d.scan, "a@y:64+y:65:open1", &(flt_defect){0}, &test_err) == FLT_ERR_INPUT);
    CU_ASSERT_PTR_NOT_NULL(strstr(test_err.message, "an open of its own"));
    unload(d);
}

static void the_pins_of_library_cells_name_defects(void) {
    const char *path = test_file("cells.v", "module m (input clk, se, si, a, b, output so, y);\n"
                                            "AOI21XL u (.A(a), .B(q), .C(b), .Y(n));\nAND2XL v (.A(n), .B(a), .Y(y));\n"
                                            "SDFFXL r (.D(n), .SI(si), .SE(se), .CK(clk), .Q(q));\n"
                                            "SDFFXL s (.D(a), .SI(q), .SE(se), .CK(clk), .Q(so));\nendmodule\n");
    flt_netlist_params params = {.libraries = (const char *[]){"tests/netlist/cells/generic.v"}, .n_libraries = 1};
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(path, &params, &nl, &test_err));
    design d = with_chains(nl, 0);
    require_printed(d, "n:rows=011", "u/Y:rows=011");
    require_printed(d, "v/Y:rows=10", "v/Y:rows=10");
    require_printed(d, "b@u/C:open0", "b->u/C:open0");
    require_printed(d, "r/D:flip", "r/D:flip");
    require_printed(d, "chain0:1:se0", "r/SE/0");
    require_printed(d, "chain0:0:se1", "s/SE/1");
    flt_defect off = parse(d, "r/SE/0"), resting = parse(d, "r/SE/0@0.5"), in_chain;
    CU_ASSERT(flt_is_cell_defect(&off, FLT_CELL_SE0) && off.cell == 1 && flt_defect_needs_cycles(&off));
    CU_ASSERT(resting.kind == FLT_DEFECT_STUCK && !flt_defect_is_intractable(nl, &resting));
    resting = parse(d, "q/1@0.5");
    CU_ASSERT(!flt_defect_in_chain(d.scan, &resting, &in_chain));
    uint64_t state = 1;
    for (const char *const *net = (const char *[]){"a", "b", "n", "q", "y", "se", NULL}; *net; net++)
        for (int i = 0; i < 8; i++)
            require_other_kinds_read_back(d, flt_net_find(nl, *net, strlen(*net)), i % 2, &state, 0);
    for (const char *const *name = (const char *[]){"u/C:rows=011", "q:rows=1", "n->u/Y:open0", "a->u/C:open0", NULL};
         *name; name++)
        CU_ASSERT(flt_defect_parse(d.scan, *name, &in_chain, NULL) == FLT_ERR_INPUT);
    unload(d);
}

TEST_MAIN(TEST(the_pins_of_library_cells_name_defects), TEST(usual_spellings_are_printed_as_they_were_read),
          TEST(other_spellings_are_printed_in_the_usual_way), TEST(chain_defects_and_bridges_fill_their_fields),
          TEST(a_wrong_name_is_told_what_would_work), TEST(nets_are_quoted_only_in_a_name_that_would_be_misread),
          TEST(every_defect_reads_back_whatever_its_nets_are_called), TEST(a_scan_path_is_told_from_a_net_of_its_name),
          TEST(pins_are_counted_past_sixteen_bits))
