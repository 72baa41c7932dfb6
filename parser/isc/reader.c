/* What the lines of an .isc file, the original format of ISCAS'85, mean.
 *
 * Each line of the circuit has an address and a name. A gate gives its inputs by address, and a branch gives its stem
 * by name; here a branch is just another name of the stem. A gate with no fan-out is a primary output. An address may
 * be used above its definition, so the gates are built at the end. */
#include "parser/isc/reader.h"

#include "parser/netlist/format.h"
#include <inttypes.h>

static const struct {
    const char *name;
    flt_gate_kind kind;
} gate_types[] = {
    {"NAND", FLT_GATE_NAND}, {"NOT", FLT_GATE_NOT},   {"AND", FLT_GATE_AND}, {"NOR", FLT_GATE_NOR},
    {"OR", FLT_GATE_OR},     {"BUFF", FLT_GATE_BUF},  {"BUF", FLT_GATE_BUF}, {"INPT", FLT_GATE_INPUT},
    {"XOR", FLT_GATE_XOR},   {"XNOR", FLT_GATE_XNOR},
};

static flt_span without_leading_zeros(flt_span number) {
    while (number.length > 1 && number.at[0] == '0') number = (flt_span){number.at + 1, number.length - 1};
    return number;
}

/* Saturates at the largest count, which is then refused as no file has that many. */
static uint32_t read_count(flt_span number) {
    uint32_t count = 0;
    flt_span_number(number, &count);
    return count;
}

static flt_status check_latest_gate(const flt_isc_reader *reader) {
    if (!reader->n_missing) return FLT_OK;
    const flt_isc_line *line = &reader->lines.at[reader->lines.n - 1];
    return flt_fail(
        reader->err, FLT_ERR_INPUT, line->loc, "gate '%s' has a fan-in of %" PRIu32 ", but lists %" PRIu32 " below it",
        flt_builder_wire_name(reader->builder, line->wire), line->n_inputs, line->n_inputs - reader->n_missing);
}

static flt_status add_line(flt_isc_reader *reader, flt_span address, flt_span name, flt_isc_line *line) {
    FLT_TRY(check_latest_gate(reader));
    FLT_TRY(flt_builder_wire(reader->builder, name.at, name.length, line->loc, &line->wire));
    address = without_leading_zeros(address);
    uint32_t index = flt_names_add(&reader->addresses, address.at, address.length);
    if (index < reader->lines.n)
        return flt_fail(reader->err, FLT_ERR_INPUT, line->loc,
                        "address %.*s is defined twice: on line %" PRIu32 ", and again on line %" PRIu32,
                        FLT_SHOW(address), reader->lines.at[index].loc.line, line->loc.line);
    if (index == FLT_NONE || !FLT_PUSH(reader->lines, *line)) return flt_fail_memory(reader->err);
    reader->n_missing = line->n_inputs;
    return FLT_OK;
}

static flt_status find_kind(const flt_isc_reader *reader, flt_isc_fields fields, flt_isc_line *line) {
    for (size_t i = 0; i < FLT_COUNT(gate_types); i++) {
        if (!flt_span_spells(fields.type, gate_types[i].name)) continue;
        line->kind = gate_types[i].kind;
        return FLT_OK;
    }
    return flt_fail(reader->err, FLT_ERR_INPUT, line->loc,
                    "unknown gate '%.*s' drives '%.*s'; use inpt, from, and, nand, or, nor, xor, xnor, not or buff",
                    FLT_SHOW(fields.type), FLT_SHOW(fields.name));
}

flt_status flt_isc_gate(flt_isc_reader *reader, flt_isc_fields fields, flt_loc loc) {
    uint32_t fanout = read_count(fields.fanout);
    flt_isc_line line = {.awaits_reader = fanout == 1, .n_inputs = read_count(fields.fanin), .loc = loc};
    FLT_TRY(find_kind(reader, fields, &line));
    if (line.kind == FLT_GATE_INPUT && line.n_inputs)
        return flt_fail(reader->err, FLT_ERR_INPUT, loc, "input '%.*s' must have a fan-in of 0", FLT_SHOW(fields.name));
    FLT_TRY(add_line(reader, fields.address, fields.name, &line));
    return fanout ? FLT_OK : flt_builder_output(reader->builder, line.wire, loc);
}

flt_status flt_isc_branch(flt_isc_reader *reader, flt_span address, flt_span name, flt_span stem, flt_loc loc) {
    flt_isc_line line = {.is_branch = true, .awaits_reader = true, .loc = loc};
    flt_wire source;
    FLT_TRY(add_line(reader, address, name, &line));
    FLT_TRY(flt_builder_wire(reader->builder, stem.at, stem.length, loc, &source));
    return flt_builder_alias(reader->builder, line.wire, source, loc);
}

flt_status flt_isc_add_input(flt_isc_reader *reader, flt_span address, flt_loc loc) {
    if (!reader->n_missing)
        return flt_fail(reader->err, FLT_ERR_INPUT, loc, "address %.*s is one more than the fan-in of the line above",
                        FLT_SHOW(address));
    reader->n_missing--;
    flt_isc_pin pin = {without_leading_zeros(address), loc};
    return FLT_PUSH(reader->pins, pin) ? FLT_OK : flt_fail_memory(reader->err);
}

static flt_status look_up_pins(flt_isc_reader *reader, flt_wire *wires) {
    for (size_t i = 0; i < reader->pins.n; i++) {
        const flt_isc_pin *pin = &reader->pins.at[i];
        uint32_t index = flt_names_find(&reader->addresses, pin->address.at, pin->address.length);
        if (index == FLT_NONE)
            return flt_fail(reader->err, FLT_ERR_INPUT, pin->loc, "no line has the address %.*s",
                            FLT_SHOW(pin->address));
        reader->lines.at[index].awaits_reader = false;
        wires[i] = reader->lines.at[index].wire;
    }
    return FLT_OK;
}

static flt_status add_drivers(const flt_isc_reader *reader, const flt_wire *inputs) {
    for (size_t i = 0; i < reader->lines.n; i++) {
        const flt_isc_line *line = &reader->lines.at[i];
        if (line->is_branch) continue;
        if (line->kind == FLT_GATE_INPUT)
            FLT_TRY(flt_builder_input(reader->builder, line->wire, line->loc));
        else
            FLT_TRY(flt_builder_gate(reader->builder, line->kind, line->wire, inputs, line->n_inputs, line->loc));
        inputs += line->n_inputs;
    }
    return FLT_OK;
}

/* Outputs come last in these files, so one that was cut short would otherwise pass as a smaller circuit. */
static flt_status warn_of_missing_reader(const flt_isc_reader *reader) {
    for (size_t i = 0; i < reader->lines.n; i++) {
        const flt_isc_line *line = &reader->lines.at[i];
        if (line->awaits_reader)
            return flt_builder_warn(reader->builder, line->loc,
                                    "line '%s' should feed a gate, but none reads it; the file may be incomplete",
                                    flt_builder_wire_name(reader->builder, line->wire));
    }
    return FLT_OK;
}

static flt_status build(flt_isc_reader *reader) {
    FLT_TRY(check_latest_gate(reader));
    flt_wire *inputs = FLT_NEW(flt_wire, reader->pins.n);
    flt_status status = inputs ? look_up_pins(reader, inputs) : flt_fail_memory(reader->err);
    if (status == FLT_OK) status = add_drivers(reader, inputs);
    if (status == FLT_OK) status = warn_of_missing_reader(reader);
    free(inputs);
    return status;
}

static flt_status read_isc(const flt_netlist_job *job) {
    flt_isc_reader reader = {.builder = job->builder, .err = job->err};
    flt_status status = flt_isc_scan(job->text, &reader);
    if (status == FLT_OK) status = build(&reader);
    flt_names_release(&reader.addresses);
    free(reader.lines.at);
    free(reader.pins.at);
    return status;
}

static bool take_number(const char **at) { return flt_span_number(flt_take_word(at), &(uint32_t){0}); }

static bool is_gate_line(const char *at) {
    return take_number(&at) && flt_take_word(&at).length && !take_number(&at) && take_number(&at) && take_number(&at);
}

const flt_netlist_format flt_isc_format = {
    .name = ".isc", .suffix = ".isc", .is_telltale = is_gate_line, .read = read_isc};
