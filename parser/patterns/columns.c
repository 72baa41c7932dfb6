#include "parser/patterns/columns.h"

#include "model/pulses.h"

#include <inttypes.h>
#include <string.h>

static uint32_t count_of(const flt_netlist *nl, flt_named kind) {
    const uint32_t counts[] = {nl->n_inputs, nl->test_access.n_ports, nl->n_outputs, nl->n_flip_flops};
    return counts[kind];
}

static flt_span name_of(const flt_netlist *nl, flt_named kind, uint32_t index) {
    const char *name = kind == FLT_NAMED_INPUT    ? flt_netlist_input_name(nl, index)
                       : kind == FLT_NAMED_PORT   ? flt_names_get(&nl->names, nl->test_access.ports[index].name)
                       : kind == FLT_NAMED_OUTPUT ? flt_netlist_output_name(nl, index)
                                                  : flt_netlist_flip_flop_name(nl, index);
    return flt_span_of(name);
}

/* The spelling that all tools' forms of a name share. It is empty if it would be longer than any of ours. */
static flt_span plain_form(const flt_columns *columns, flt_span name) {
    size_t n = 0;
    for (const char *at = name.at; at < flt_span_end(name); at++) {
        if (*at == '\\' || *at == ' ') continue;
        if (n == columns->longest) return (flt_span){columns->scratch, 0};
        columns->scratch[n++] = (char)(*at == '.' ? '/' : *at);
    }
    return (flt_span){columns->scratch, n};
}

static bool add(flt_columns *columns, flt_named kind, flt_span name, uint32_t index) {
    uint32_t at = flt_names_add(&columns->of[kind].names, name.at, name.length);
    return at != FLT_NONE && (at < columns->of[kind].index.n || FLT_PUSH(columns->of[kind].index, index));
}

/* Exact names are added first, so that the plain form of another name cannot take their place. */
static bool add_all(flt_columns *columns, const flt_netlist *nl, flt_named kind) {
    for (uint32_t i = 0; i < count_of(nl, kind); i++)
        if (!add(columns, kind, name_of(nl, kind, i), i)) return false;
    for (uint32_t i = 0; i < count_of(nl, kind); i++) {
        flt_span plain = plain_form(columns, name_of(nl, kind, i));
        if (plain.length && !add(columns, kind, plain, i)) return false;
    }
    return true;
}

flt_status flt_columns_init(flt_columns *columns, const flt_netlist *nl, flt_error *err) {
    *columns = (flt_columns){.first_output = FLT_NEW(uint32_t, nl->n_outputs)};
    for (flt_named kind = 0; kind < FLT_N_NAMED; kind++)
        for (uint32_t i = 0; i < count_of(nl, kind); i++)
            columns->longest = FLT_MAX(columns->longest, name_of(nl, kind, i).length);
    columns->scratch = FLT_NEW(char, columns->longest);
    if (!columns->first_output || !columns->scratch) return flt_fail_memory(err);
    for (flt_named kind = 0; kind < FLT_N_NAMED; kind++)
        if (!add_all(columns, nl, kind)) return flt_fail_memory(err);
    for (uint32_t i = 0; i < nl->n_outputs; i++)
        columns->first_output[i] = flt_columns_find(columns, FLT_NAMED_OUTPUT, name_of(nl, FLT_NAMED_OUTPUT, i));
    return FLT_OK;
}

void flt_columns_release(flt_columns *columns) {
    for (flt_named kind = 0; kind < FLT_N_NAMED; kind++) {
        flt_names_release(&columns->of[kind].names);
        free(columns->of[kind].index.at);
    }
    free(columns->first_output);
    free(columns->scratch);
}

uint32_t flt_columns_find(const flt_columns *columns, flt_named kind, flt_span name) {
    uint32_t at = flt_names_find(&columns->of[kind].names, name.at, name.length);
    if (at == FLT_NONE) {
        name = plain_form(columns, name);
        at = flt_names_find(&columns->of[kind].names, name.at, name.length);
    }
    return at == FLT_NONE ? FLT_NONE : columns->of[kind].index.at[at];
}

void flt_columns_repeat_outputs(const flt_columns *columns, const flt_netlist *nl, char *response) {
    for (uint32_t i = 0; i < nl->n_outputs; i++) response[i] = response[columns->first_output[i]];
}

/* Patterns leave scan-in ports and clocks out, and an input that nothing reads needs no value. Nor does a
 * flip-flop outside the netlist's chains, whose column nothing reads. */
static bool needs_value(const flt_netlist *nl, uint32_t column) {
    if (column >= flt_data_input_count(nl))
        return column >= nl->n_inputs && (!nl->test_access.n_chains || flt_reader_count(nl, column));
    for (uint32_t i = 0; nl->test_access.n_chains && i < nl->test_access.n_ports; i++)
        if (nl->test_access.ports[i].role == FLT_PORT_SCAN_IN && nl->test_access.ports[i].column == column)
            return false;
    return nl->held[column] == FLT_NOT_HELD && flt_reader_count(nl, column);
}

flt_status flt_columns_warn_unset(flt_patterns *patterns, const char *given, uint32_t end, const char *file,
                                  flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t n_unset = 0, first = 0;
    for (uint32_t column = 0; column < end; column++)
        if (given[column] == 'X' && needs_value(nl, column) && !n_unset++) first = column;
    if (!n_unset) return FLT_OK;
    return flt_patterns_warn(
        patterns, (flt_loc){.file = file}, err,
        "the file leaves out %" PRIu32 " of the netlist's inputs and flip-flops, such as '%s'; they are X", n_unset,
        first < nl->n_inputs ? flt_netlist_input_name(nl, first)
                             : flt_netlist_flip_flop_name(nl, first - nl->n_inputs));
}
