/* What the tests of the builder and of the netlist readers share. */
#ifndef FLT_TESTS_SUPPORT_NETLIST_CHECKS_H
#define FLT_TESTS_SUPPORT_NETLIST_CHECKS_H

#include "netlist/netlist.h"
#include "tests/support/harness.h"

#include <string.h>

static inline flt_netlist *read_path(const char *path) {
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(path, NULL, &nl, &test_err));
    return nl;
}

static inline flt_netlist *read_text(const char *text) { return read_path(test_file("netlist", text)); }

static inline void require_error(flt_status status, uint32_t line, const char *words) {
    REQUIRE(status == FLT_ERR_INPUT, "no error for \"%s\"", words);
    REQUIRE(test_err.line == line && strstr(test_err.message, words), "wanted %u: %s; got %u: %s", line, words,
            test_err.line, test_err.message);
}

static inline void require_refused(const char *text, uint32_t line, const char *words) {
    flt_netlist *nl;
    const char *path = test_file("refused", text);
    require_error(flt_netlist_read(path, NULL, &nl, &test_err), line, words);
    REQUIRE(!nl && strcmp(test_err.file, path) == 0, "the error names '%s'", test_err.file);
}

static inline flt_net net_called(const flt_netlist *nl, const char *name) {
    flt_net net = flt_net_find(nl, name, strlen(name));
    REQUIRE(net != FLT_NONE, "no net '%s'", name);
    return net;
}

static inline char value_of_gate(const flt_netlist *nl, flt_net gate, const char *values) {
    uint32_t n_pins = flt_fanin_count(nl, gate), n_ones = 0, n_zeros = 0;
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) {
        n_ones += values[nl->fanin[pin]] == '1';
        n_zeros += values[nl->fanin[pin]] == '0';
    }
    bool has_x = n_ones + n_zeros < n_pins;
    int all = n_zeros ? 0 : 1 + has_x, any = n_ones ? 1 : 2 * has_x, odd = has_x ? 2 : (int)(n_ones % 2);
    switch (nl->kind[gate]) {
    case FLT_GATE_ZERO: return '0';
    case FLT_GATE_ONE: return '1';
    case FLT_GATE_BUF:
    case FLT_GATE_AND: return "01X"[all];
    case FLT_GATE_NOT:
    case FLT_GATE_NAND: return "10X"[all];
    case FLT_GATE_OR: return "01X"[any];
    case FLT_GATE_NOR: return "10X"[any];
    case FLT_GATE_XOR: return "01X"[odd];
    case FLT_GATE_XNOR: return "10X"[odd];
    default: return 'X';
    }
}

/* Both strings have a '0', '1' or 'X' for each column; `response` also gets a NUL. */
static inline void respond(const flt_netlist *nl, const char *stimulus, char *response) {
    char *values = FLT_NEW(char, nl->n_nets);
    REQUIRE(values, "out of memory");
    memcpy(values, stimulus, nl->n_stimuli);
    for (flt_net net = nl->n_stimuli; net < nl->n_nets; net++) values[net] = value_of_gate(nl, net, values);
    for (uint32_t i = 0; i < nl->n_responses; i++) response[i] = values[nl->fanin[flt_response_pin(nl, i)]];
    response[nl->n_responses] = '\0';
    free(values);
}

/* The promises of netlist/netlist.h about order, pins and readers. */
static inline void require_well_formed(const flt_netlist *nl) {
    bool sound = nl->fanin_at[nl->n_nets] == flt_response_pin(nl, 0) && nl->reader_at[nl->n_nets] == nl->n_pins;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        const char *name = flt_net_name(nl, net);
        sound &= name ? flt_net_find(nl, name, strlen(name)) == net : (nl->flags[net] & FLT_NET_HIDDEN) != 0;
        sound &= (nl->kind[net] == FLT_GATE_INPUT) == (net < nl->n_inputs);
        sound &= (nl->kind[net] <= FLT_GATE_FLIP_FLOP) == (net < nl->n_stimuli);
        for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
            sound &= nl->fanin[pin] < net && nl->pin_gate[pin] == net;
        for (uint32_t i = nl->reader_at[net]; i < nl->reader_at[net + 1]; i++)
            sound &=
                nl->fanin[nl->readers[i]] == net && (i == nl->reader_at[net] || nl->readers[i - 1] < nl->readers[i]);
    }
    for (uint32_t i = 0; i < nl->n_responses; i++) sound &= nl->pin_gate[flt_response_pin(nl, i)] == FLT_NONE;
    REQUIRE(sound, "netlist '%s' is inconsistent", nl->name);
}

#endif
