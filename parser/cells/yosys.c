/* The gate-level cells of Yosys. The name of a flip-flop or a latch ends in a letter for each of its controls: P or N
 * for a level or an edge, and 0 or 1 for the value that a reset gives. */
#include "base/bits.h"
#include "parser/cells/makers.h"
#include "parser/liberty/formula.h"

#include <string.h>

typedef struct {
    const char *name;
    const char *inputs; /* a letter each */
    const char *output, *floats;
} gate;

static const gate gates[] = {
    {"BUF_", "A", "A", NULL},
    {"NOT_", "A", "!A", NULL},
    {"AND_", "AB", "A B", NULL},
    {"NAND_", "AB", "!(A B)", NULL},
    {"OR_", "AB", "A + B", NULL},
    {"NOR_", "AB", "!(A + B)", NULL},
    {"XOR_", "AB", "A ^ B", NULL},
    {"XNOR_", "AB", "!(A ^ B)", NULL},
    {"ANDNOT_", "AB", "A !B", NULL},
    {"ORNOT_", "AB", "A + !B", NULL},
    {"MUX_", "ABS", "!S A + S B", NULL},
    {"NMUX_", "ABS", "!(!S A + S B)", NULL},
    {"MUX4_", "ABCDST", "!T (!S A + S B) + T (!S C + S D)", NULL},
    {"MUX8_", "ABCDEFGHSTU", "!U (!T (!S A + S B) + T (!S C + S D)) + U (!T (!S E + S F) + T (!S G + S H))", NULL},
    {"AOI3_", "ABC", "!(A B + C)", NULL},
    {"OAI3_", "ABC", "!((A + B) C)", NULL},
    {"AOI4_", "ABCD", "!(A B + C D)", NULL},
    {"OAI4_", "ABCD", "!((A + B) (C + D))", NULL},
    {"TBUF_", "AE", "A", "!E"},
};

/* In the formulas, a small letter is true while that control is active, v is the value of the reset and q the state. */
typedef struct {
    const char *name, *letters, *inputs;
    bool is_latch;
    const char *clock, *next, *clear, *preset;
} family;

static const family families[] = {
    {"DFF_", "c", "DC", false, "c", "D", "0", "0"},
    {"DFFE_", "ce", "DCE", false, "c", "e D + !e q", "0", "0"},
    {"DFF_", "crv", "DCR", false, "c", "D", "r !v", "r v"},
    {"DFFE_", "crve", "DCRE", false, "c", "e D + !e q", "r !v", "r v"},
    {"DFFSR_", "csr", "CSRD", false, "c", "D", "r", "s !r"},
    {"DFFSRE_", "csre", "CSRED", false, "c", "e D + !e q", "r", "s !r"},
    {"SDFF_", "crv", "DCR", false, "c", "r v + !r D", "0", "0"},
    {"SDFFE_", "crve", "DCRE", false, "c", "r v + !r (e D + !e q)", "0", "0"},
    {"SDFFCE_", "crve", "DCRE", false, "c", "e (r v + !r D) + !e q", "0", "0"},
    {"DLATCH_", "e", "ED", true, "e", "D", "0", "0"},
    {"DLATCH_", "erv", "ERD", true, "e", "D", "r !v", "r v"},
    {"DLATCHSR_", "esr", "ESRD", true, "e", "D", "r", "s !r"},
    {"SR_", "sr", "SR", true, "0", "0", "r", "s !r"},
};

/* Parses a formula. The function is absent if `text` is NULL or memory runs out. */
static flt_function formula(const flt_formula_scope *scope, const char *text) {
    flt_function f = FLT_ABSENT;
    if (text) flt_formula_parse(scope, (flt_span){text, strlen(text)}, FLT_NOWHERE, &f, NULL);
    return f;
}

/* Gives the output, which comes last, or NULL. */
static flt_type_pin *add_pins(flt_formula_scope *scope, const char *inputs, const char *output, flt_cell_type *type) {
    uint32_t n = (uint32_t)strlen(inputs);
    type->pins = flt_pool_array(scope->pool, n + 1, sizeof *type->pins);
    if (!type->pins) return NULL;
    type->n_pins = n + 1;
    for (uint32_t i = 0; i < n; i++) {
        type->pins[i].name = flt_pool_string(scope->pool, inputs + i, 1);
        flt_formula_define(scope, (flt_span){inputs + i, 1}, FLT_SCALAR, flt_function_signal(scope->pool, i));
    }
    type->pins[n] = (flt_type_pin){.name = flt_pool_string(scope->pool, output, 1), .direction = FLT_PIN_OUTPUT};
    return &type->pins[n];
}

static bool fits(const family *f, const char *name) {
    if (strncmp(name, f->name, strlen(f->name)) != 0) return false;
    name += strlen(f->name);
    for (const char *letter = f->letters; *letter; letter++, name++)
        if (!*name || !strchr(*letter == 'v' ? "01" : "PN", *name)) return false;
    return strcmp(name, "_") == 0;
}

static flt_function control(const flt_formula_scope *scope, const char *text) {
    return flt_function_unless_never(formula(scope, text));
}

static void make_storage(flt_formula_scope *scope, const family *f, const char *levels, flt_cell_type *type) {
    flt_type_pin *q = add_pins(scope, f->inputs, "Q", type);
    type->storage = flt_pool_array(scope->pool, 1, sizeof *type->storage);
    if (!q || !type->storage) return;
    q->value = flt_function_signal(scope->pool, type->n_pins);
    flt_formula_define(scope, (flt_span){"q", 1}, FLT_SCALAR, q->value);
    for (size_t i = 0; f->letters[i]; i++) {
        char text[] = {levels[i] == 'N' ? '!' : ' ',
                       (char)(f->letters[i] == 'v' ? levels[i] : f->letters[i] - 'a' + 'A'), '\0'};
        flt_formula_define(scope, (flt_span){f->letters + i, 1}, FLT_SCALAR, formula(scope, text));
    }
    type->n_storage = 1;
    *type->storage = (flt_type_storage){f->is_latch, formula(scope, f->clock), formula(scope, f->next),
                                        control(scope, f->clear), control(scope, f->preset)};
}

/* The pins are the bus A, whose rightmost bit is the lowest of a row's number, and Y. */
static void make_lut(flt_pool *pool, const char *rows, flt_cell_type *type) {
    size_t n_rows = strlen(rows);
    if (n_rows < 2 || n_rows & (n_rows - 1) || n_rows > 1 << FLT_MAX_TABLE_INPUTS || rows[strspn(rows, "01")]) return;
    uint32_t n = (uint32_t)flt_lowest_bit(n_rows);
    uint64_t *table = flt_pool_array(pool, flt_words_for(n_rows), sizeof *table);
    type->pins = flt_pool_array(pool, n + 1, sizeof *type->pins);
    if (!table || !type->pins) return;
    for (size_t row = 0; row < n_rows; row++)
        if (rows[n_rows - 1 - row] == '1') flt_bit_set(table, row);
    flt_function inputs[FLT_MAX_TABLE_INPUTS];
    for (uint32_t bit = 0; bit < n; bit++) {
        char name[sizeof "A[4294967295]"];
        type->pins[n - 1 - bit].name = flt_pool_string(pool, name, (size_t)snprintf(name, sizeof name, "A[%u]", bit));
        inputs[bit] = flt_function_signal(pool, n - 1 - bit);
    }
    type->pins[n] = (flt_type_pin){.name = flt_pool_string(pool, "Y", 1),
                                   .direction = FLT_PIN_OUTPUT,
                                   .value = flt_function_apply(pool, table, inputs, n)};
    type->n_pins = n + 1;
}

bool flt_yosys_cell(const char *name, flt_pool *pool, flt_cell_type *type) {
    bool is_lut = strncmp(name, FLT_LUT_CELL ":", sizeof FLT_LUT_CELL) == 0;
    if (!is_lut && strncmp(name, "$_", 2) != 0) return false;
    *type = (flt_cell_type){.name = flt_pool_string(pool, name, strlen(name)), .has_pin_order = true};
    if (is_lut) make_lut(pool, name + sizeof FLT_LUT_CELL, type);
    flt_formula_scope scope = {.pool = pool};
    for (const gate *g = gates; g < gates + FLT_COUNT(gates); g++) {
        flt_type_pin *y = strcmp(name + 2, g->name) == 0 ? add_pins(&scope, g->inputs, "Y", type) : NULL;
        if (y) y->value = formula(&scope, g->output);
        if (y) y->floats = formula(&scope, g->floats);
    }
    for (const family *f = families; f < families + FLT_COUNT(families); f++)
        if (fits(f, name + 2)) make_storage(&scope, f, name + 2 + strlen(f->name), type);
    free(scope.variables.at);
    return type->n_pins && !pool->out_of_memory;
}
