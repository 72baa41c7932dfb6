/* The public libraries: every cell has a model or a reason, and Liberty and Verilog give the same one. */
#include "parser/cells/catalog.h"
#include "parser/liberty/liberty.h"
#include "tests/support/harness.h"

static flt_cell_catalog *cells_of(const char *name) {
    flt_cell_catalog *cells;
    REQUIRE_OK(flt_cell_catalog_new(false, &cells, &test_err));
    REQUIRE_OK(flt_cell_catalog_read(cells, test_public_circuit(test_format("liberty/%s", name)), &test_err));
    return cells;
}

/* A function of one type, over the signals of another with the same pin names. */
static flt_function renumbered(flt_pool *pool, flt_function f, const flt_cell_type *from, const flt_cell_type *to) {
    flt_function inputs[FLT_MAX_TABLE_INPUTS];
    for (uint32_t i = 0; i < f.n_signals; i++) {
        uint32_t signal = f.signal[i], pin = 0;
        while (signal < from->n_pins && pin < to->n_pins && strcmp(to->pins[pin].name, from->pins[signal].name) != 0)
            pin++;
        inputs[i] = flt_function_signal(pool, signal < from->n_pins ? pin : signal - from->n_pins + to->n_pins);
    }
    return f.table ? flt_function_apply(pool, f.table, inputs, f.n_signals) : f;
}

static void require_same(const flt_cell_type *ours, const flt_cell_type *theirs) {
    flt_pool pool = {0};
#define SAME(a, b, what)                                                                                               \
    REQUIRE(flt_function_equal(a, renumbered(&pool, b, theirs, ours)), "%s: %s differs", ours->name, what)
    uint32_t n_compared = 0, n_outputs = 0;
    for (const flt_type_pin *a = ours->pins; a < ours->pins + ours->n_pins; a++) {
        n_outputs += a->direction == FLT_PIN_OUTPUT;
        for (const flt_type_pin *b = theirs->pins; b < theirs->pins + theirs->n_pins; b++) {
            if (strcmp(a->name, b->name) != 0) continue;
            REQUIRE(a->direction == b->direction && a->role == b->role, "%s: pin %s differs in kind", ours->name,
                    a->name);
            SAME(a->value, b->value, a->name);
            SAME(a->floats, b->floats, "the floating of an output");
            n_compared += a->direction == FLT_PIN_OUTPUT;
        }
    }
    REQUIRE(n_compared == n_outputs && ours->n_storage == theirs->n_storage, "%s: outputs or states differ",
            ours->name);
    for (uint32_t i = 0; i < ours->n_storage; i++) {
        const flt_type_storage *a = &ours->storage[i], *b = &theirs->storage[i];
        CU_ASSERT_EQUAL(a->is_latch, b->is_latch);
        SAME(a->clock, b->clock, "the clock");
        SAME(a->next, b->next, "the next state");
        SAME(a->clear, b->clear, "the clear");
        SAME(a->preset, b->preset, "the preset");
    }
    flt_pool_release(&pool);
}

typedef struct {
    unsigned n_modelled, n_refused, n_compared;
} type_counts;

static void check_cell(flt_cell_catalog *liberty, flt_cell_catalog *verilog, const char *name, type_counts *c) {
    const flt_cell_type *type, *model = NULL;
    if (flt_cell_catalog_find(liberty, name, &type, &test_err) != FLT_OK) {
        REQUIRE(strstr(test_err.message, name) && test_err.line, "%s is refused without its name: %s", name,
                test_err.message);
        printf("# %s\n", test_err.message);
        c->n_refused++;
        return;
    }
    REQUIRE(type, "%s is missing", name);
    c->n_modelled++;
    if (verilog) REQUIRE_OK(flt_cell_catalog_find(verilog, name, &model, &test_err));
    if (model) require_same(type, model);
    c->n_compared += model != NULL;
}

static type_counts count_cell_types(const char *liberty_name, const char *verilog_name, const char *primitives_name) {
    const char *path = test_public_circuit(test_format("liberty/%s", liberty_name)); /* skips before anything is held */
    flt_cell_catalog *liberty = cells_of(liberty_name), *verilog = verilog_name ? cells_of(verilog_name) : NULL;
    if (primitives_name)
        REQUIRE_OK(
            flt_cell_catalog_read(verilog, test_public_circuit(test_format("liberty/%s", primitives_name)), &test_err));
    flt_text text;
    flt_statement_tree tree;
    REQUIRE_OK(flt_text_read(path, &text, NULL, &test_err));
    REQUIRE_OK(flt_liberty_parse_tree(&text, &tree, &test_err));
    type_counts c = {0};
    FLT_FOR_BLOCK(s, tree.statements.at + 1)
    if (flt_statement_is(&tree, s, "CELL"))
        check_cell(liberty, verilog, test_format("%.*s", FLT_SHOW(flt_statement_word(&tree, s, 1))), &c);
    printf("# %s: %u modelled, %u refused, %u compared\n", liberty_name, c.n_modelled, c.n_refused, c.n_compared);
    flt_statement_tree_release(&tree);
    flt_text_release(&text);
    flt_cell_catalog_free(liberty);
    flt_cell_catalog_free(verilog);
    return c;
}

static void nangate_has_the_same_cells_in_both_languages(void) {
    type_counts c = count_cell_types("nangate45_typ.lib.gz", "NangateOpenCellLibrary.v", NULL);
    CU_ASSERT(c.n_modelled == 134 && c.n_refused == 0 && c.n_compared == 134);
}

static void osu035_has_the_same_cells_in_both_languages(void) {
    type_counts c = count_cell_types("osu035_stdcells.lib", "osu035_stdcells.v", NULL);
    CU_ASSERT(c.n_modelled == 39 && c.n_refused == 0 && c.n_compared == 38);
}

static void ihp_has_the_same_cells_in_both_languages(void) {
    type_counts c = count_cell_types("sg13g2_stdcell.lib.gz", "sg13g2_stdcell.v", "sg13g2_udp.v");
    CU_ASSERT(c.n_modelled == 84 && c.n_refused == 0 && c.n_compared == 84);
}

static void every_sky130_cell_is_modelled(void) {
    type_counts c = count_cell_types("sky130hd_tt.lib.gz", NULL, NULL);
    CU_ASSERT(c.n_modelled == 428 && c.n_refused == 0);
}

TEST_MAIN(TEST(nangate_has_the_same_cells_in_both_languages), TEST(osu035_has_the_same_cells_in_both_languages),
          TEST(ihp_has_the_same_cells_in_both_languages), TEST(every_sky130_cell_is_modelled))
