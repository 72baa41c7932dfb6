/* What the statements of a .bench file mean: those of ISCAS'89, and what ABC and cirbo add. Keywords may be in any
 * letter case; the names of nets are exact. */
#include "parser/bench/reader.h"

#include "base/bits.h"
#include "parser/netlist/format.h"
#include <string.h>

typedef enum {
    PRIMITIVE, /* `meaning` is a flt_gate_kind */
    BINARY,    /* `meaning` is a truth table of two inputs */
    CONSTANT,  /* `meaning` is the value, whatever the inputs */
    FLIP_FLOP  /* `meaning` is the number of inputs; all but the first are controls */
} gate_family;

typedef struct {
    const char *name;
    gate_family family;
    uint8_t meaning;
} gate_type;

/* The commonest come first. */
static const gate_type gate_types[] = {
    {"NOT", PRIMITIVE, FLT_GATE_NOT},
    {"NAND", PRIMITIVE, FLT_GATE_NAND},
    {"AND", PRIMITIVE, FLT_GATE_AND},
    {"NOR", PRIMITIVE, FLT_GATE_NOR},
    {"OR", PRIMITIVE, FLT_GATE_OR},
    {"DFF", FLIP_FLOP, 1},
    {"XOR", PRIMITIVE, FLT_GATE_XOR},
    {"XNOR", PRIMITIVE, FLT_GATE_XNOR},
    {"BUFF", PRIMITIVE, FLT_GATE_BUF},
    {"BUF", PRIMITIVE, FLT_GATE_BUF},
    {"INV", PRIMITIVE, FLT_GATE_NOT},
    /* Gate types of ABC. The digit of a DFF is its value at power-up, which is not used. */
    {"GND", PRIMITIVE, FLT_GATE_ZERO},
    {"VDD", PRIMITIVE, FLT_GATE_ONE},
    {"DFF0", FLIP_FLOP, 1},
    {"DFF1", FLIP_FLOP, 1},
    {"DFFRSE", FLIP_FLOP, 5},
    /* Gate types of cirbo, with a and b for the two inputs. */
    {"NXOR", PRIMITIVE, FLT_GATE_XNOR},
    {"IFF", PRIMITIVE, FLT_GATE_BUF},
    {"ALWAYS_FALSE", CONSTANT, 0},
    {"ALWAYS_TRUE", CONSTANT, 1},
    {"GT", BINARY, 0x2},   /* a > b */
    {"LT", BINARY, 0x4},   /* a < b */
    {"GEQ", BINARY, 0xb},  /* a >= b */
    {"LEQ", BINARY, 0xd},  /* a <= b */
    {"LIFF", BINARY, 0xa}, /* a */
    {"RIFF", BINARY, 0xc}, /* b */
    {"LNOT", BINARY, 0x5}, /* not a */
    {"RNOT", BINARY, 0x3}, /* not b */
};

enum { TABLE_WORDS = (1 << FLT_MAX_TABLE_INPUTS) / 64 };

flt_status flt_bench_net(flt_bench_reader *reader, flt_span name, flt_loc loc, flt_wire *wire) {
    FLT_TRY(flt_builder_wire(reader->builder, name.at, name.length, loc, wire));
    if (name.length != 3) return FLT_OK;
    /* ABC uses GND and VDD as nets without defining them. */
    if (flt_span_spells(name, "GND")) flt_builder_pull(reader->builder, *wire, false);
    if (flt_span_spells(name, "VDD")) flt_builder_pull(reader->builder, *wire, true);
    return FLT_OK;
}

flt_status flt_bench_port(flt_bench_reader *reader, flt_span keyword, flt_wire wire, flt_loc loc, flt_loc wire_loc) {
    if (flt_span_spells(keyword, "INPUT")) return flt_builder_input(reader->builder, wire, wire_loc);
    if (flt_span_spells(keyword, "OUTPUT")) return flt_builder_output(reader->builder, wire, wire_loc);
    return flt_fail(reader->err, FLT_ERR_INPUT, loc, "expected INPUT or OUTPUT, got '%.*s'", FLT_SHOW(keyword));
}

flt_status flt_bench_add_input(flt_bench_reader *reader, flt_span name, flt_loc loc) {
    flt_wire wire;
    FLT_TRY(flt_bench_net(reader, name, loc, &wire));
    return FLT_PUSH(reader->inputs, wire) ? FLT_OK : flt_fail_memory(reader->err);
}

static size_t take_inputs(flt_bench_reader *reader) {
    size_t n_inputs = reader->inputs.n;
    reader->inputs.n = 0;
    return n_inputs;
}

static flt_status fail_unknown_gate(const flt_bench_reader *reader, flt_wire out, flt_span type, flt_loc loc) {
    const char *name = flt_builder_wire_name(reader->builder, out);
    if (flt_span_spells(type, "LUT"))
        return flt_fail(reader->err, FLT_ERR_INPUT, loc,
                        "the LUT that drives '%s' needs a truth table, as in LUT 0x8 (a, b)", name);
    /* Files in the wild have (s, a, b), (s, b, a) and (a, b, s), and nothing in them says which. */
    if (flt_span_spells(type, "MUX"))
        return flt_fail(reader->err, FLT_ERR_INPUT, loc,
                        "tools disagree on the order of the inputs of a MUX, which drives '%s'; "
                        "write LUT 0xe4 (select, when_0, when_1)",
                        name);
    return flt_fail(reader->err, FLT_ERR_INPUT, loc,
                    "unknown gate '%.*s' drives '%s'; use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, DFF, LUT, "
                    "gnd or vdd",
                    FLT_SHOW(type), name);
}

static flt_status require_inputs(const flt_bench_reader *reader, const gate_type *type, flt_wire out, size_t n_inputs,
                                 size_t n_wanted, flt_loc loc) {
    if (n_inputs == n_wanted) return FLT_OK;
    return flt_fail(reader->err, FLT_ERR_INPUT, loc, "%s takes %zu input%s, but the one that drives '%s' has %zu",
                    type->name, n_wanted, n_wanted == 1 ? "" : "s", flt_builder_wire_name(reader->builder, out),
                    n_inputs);
}

static flt_status add_flip_flop(flt_bench_reader *reader, flt_wire q, size_t n_inputs, flt_loc loc) {
    for (size_t i = 1; i < n_inputs; i++)
        if (!FLT_PUSH(reader->controls, (flt_bench_control){reader->inputs.at[i], q, loc}))
            return flt_fail_memory(reader->err);
    return flt_builder_flip_flop(reader->builder, q, reader->inputs.at[0], loc);
}

static flt_status add_constant(flt_bench_reader *reader, bool value, flt_wire out, size_t n_inputs, flt_loc loc) {
    uint64_t table[TABLE_WORDS];
    for (size_t i = 0; i < TABLE_WORDS; i++) table[i] = flt_spread(value);
    return flt_builder_table(reader->builder, table, out, reader->inputs.at, n_inputs, loc);
}

static flt_status add_gate(flt_bench_reader *reader, const gate_type *type, flt_wire out, flt_loc loc) {
    size_t n_inputs = take_inputs(reader);
    switch (type->family) {
    case BINARY:
        FLT_TRY(require_inputs(reader, type, out, n_inputs, 2, loc));
        return flt_builder_table(reader->builder, &(uint64_t){type->meaning}, out, reader->inputs.at, n_inputs, loc);
    case FLIP_FLOP:
        FLT_TRY(require_inputs(reader, type, out, n_inputs, type->meaning, loc));
        if (!reader->starts_at_1.line && strcmp(type->name, "DFF1") == 0) reader->starts_at_1 = loc;
        return add_flip_flop(reader, out, n_inputs, loc);
    case CONSTANT: return add_constant(reader, type->meaning, out, n_inputs, loc);
    default: return flt_builder_gate(reader->builder, type->meaning, out, reader->inputs.at, n_inputs, loc);
    }
}

flt_status flt_bench_gate(flt_bench_reader *reader, flt_wire out, flt_span type, flt_loc loc, flt_loc type_loc) {
    for (size_t i = 0; i < FLT_COUNT(gate_types); i++)
        if (flt_span_spells(type, gate_types[i].name)) return add_gate(reader, &gate_types[i], out, loc);
    return fail_unknown_gate(reader, out, type, type_loc);
}

/* -1 for a character that is no hexadecimal digit. */
static int hex_digit(char c) {
    if (c >= '0' && c <= '9') return c - '0';
    if (c >= 'a' && c <= 'f') return c - 'a' + 10;
    return c >= 'A' && c <= 'F' ? c - 'A' + 10 : -1;
}

static bool is_hex_number(flt_span hex) {
    if (hex.length < 3 || !flt_span_starts_with(hex, "0X")) return false;
    for (size_t i = 2; i < hex.length; i++)
        if (hex_digit(hex.at[i]) < 0) return false;
    return true;
}

/* False if the number has a one beyond the last row. */
static bool read_table(flt_span hex, size_t n_rows, uint64_t *table) {
    memset(table, 0, flt_words_for(n_rows) * sizeof *table);
    for (size_t row = 0; row < 4 * (hex.length - 2); row++) {
        if (!((unsigned)hex_digit(hex.at[hex.length - 1 - row / 4]) >> row % 4 & 1)) continue;
        if (row >= n_rows) return false;
        flt_bit_set(table, row);
    }
    return true;
}

flt_status flt_bench_lut(flt_bench_reader *reader, flt_wire out, flt_span type, flt_span hex, flt_loc loc,
                         flt_loc hex_loc) {
    if (!flt_span_spells(type, "LUT"))
        return flt_fail(reader->err, FLT_ERR_INPUT, hex_loc, "expected '(' after '%.*s', got '%.*s'", FLT_SHOW(type),
                        FLT_SHOW(hex));
    if (!is_hex_number(hex))
        return flt_fail(reader->err, FLT_ERR_INPUT, hex_loc,
                        "expected a truth table in hexadecimal, such as 0x8, got '%.*s'", FLT_SHOW(hex));
    uint64_t table[TABLE_WORDS];
    size_t n_inputs = take_inputs(reader);
    /* The builder refuses a table with more inputs. */
    if (n_inputs <= FLT_MAX_TABLE_INPUTS && !read_table(hex, (size_t)1 << n_inputs, table))
        return flt_fail(reader->err, FLT_ERR_INPUT, hex_loc,
                        "truth table %.*s is too wide: the LUT that drives '%s' has %zu rows", FLT_SHOW(hex),
                        flt_builder_wire_name(reader->builder, out), (size_t)1 << n_inputs);
    return flt_builder_table(reader->builder, table, out, reader->inputs.at, n_inputs, loc);
}

static flt_status check_controls(const flt_bench_reader *reader) {
    for (size_t i = 0; i < reader->controls.n; i++) {
        const flt_bench_control *control = &reader->controls.at[i];
        if (flt_builder_is_constant(reader->builder, control->wire, false)) continue;
        return flt_fail(reader->err, FLT_ERR_INPUT, control->loc,
                        "flip-flop '%s' has '%s' on a set, reset or enable pin; a DFFRSE is read only with gnd on "
                        "all four control pins, so write that function as gates in front of a DFF",
                        flt_builder_wire_name(reader->builder, control->q),
                        flt_builder_wire_name(reader->builder, control->wire));
    }
    return FLT_OK;
}

static flt_status read_bench(const flt_netlist_job *job) {
    flt_bench_reader reader = {.builder = job->builder, .err = job->err};
    flt_status status = flt_bench_scan(job->text, job->params->n_threads, &reader);
    if (status == FLT_OK) status = check_controls(&reader);
    if (status == FLT_OK && reader.starts_at_1.line) status = flt_warn_of_initial_value(job, reader.starts_at_1);
    free(reader.inputs.at);
    free(reader.controls.at);
    return status;
}

static bool is_gate_line(const char *at) {
    if (!flt_take_word(&at).length || *at != '=') return false;
    at = flt_skip_blanks(at + 1);
    return flt_take_word(&at).length && *at == '(';
}

static bool is_port_line(const char *at) {
    flt_span word = flt_take_word(&at);
    return *at == '(' && (flt_span_spells(word, "INPUT") || flt_span_spells(word, "OUTPUT"));
}

const flt_netlist_format flt_bench_format = {
    .name = ".bench", .suffix = ".bench", .opens = is_gate_line, .is_telltale = is_port_line, .read = read_bench};
