/* The types of defects, and their names. The end of a name tells its kind, whatever the nets in it are called: /0 or /1
 * for a stuck-at fault, :and, :or or :dom for a bridge, and a chain type for a chain defect. */
#include "model/defect.h"

#include "model/fault_name.h"
#include "model/name_syntax.h"
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define CHAIN_PREFIX "chain"

enum { PREFIX_LENGTH = sizeof CHAIN_PREFIX - 1, MAX_DECIMALS = 6 };

const flt_chain_model flt_chain_models[FLT_N_CHAIN_TYPES] = {
    [FLT_CHAIN_SA0] = {"sa0", FLT_BECOMES_0, 0, FLT_CHAIN_SA1},
    [FLT_CHAIN_SA1] = {"sa1", FLT_BECOMES_1, 0, FLT_CHAIN_SA0},
    [FLT_CHAIN_SLOW_RISE] = {"slow-rise", FLT_BECOMES_AND, -1, FLT_CHAIN_SLOW_FALL},
    [FLT_CHAIN_SLOW_FALL] = {"slow-fall", FLT_BECOMES_OR, -1, FLT_CHAIN_SLOW_RISE},
    [FLT_CHAIN_SLOW] = {"slow", FLT_BECOMES_NEIGHBOUR, -1, FLT_CHAIN_SLOW},
    [FLT_CHAIN_FAST_RISE] = {"fast-rise", FLT_BECOMES_OR, 1, FLT_CHAIN_FAST_FALL},
    [FLT_CHAIN_FAST_FALL] = {"fast-fall", FLT_BECOMES_AND, 1, FLT_CHAIN_FAST_RISE},
    [FLT_CHAIN_HOLD] = {"hold", FLT_BECOMES_NEIGHBOUR, 1, FLT_CHAIN_HOLD},
};

static const char *const bridge_types[FLT_N_BRIDGE_TYPES] = {"and", "or", "dom"};

const char *flt_chain_type_list(char text[FLT_CHAIN_LIST_SIZE]) {
    size_t n = 0;
    for (flt_chain_type type = 0; type < FLT_N_CHAIN_TYPES && n < FLT_CHAIN_LIST_SIZE; type++)
        n += (size_t)snprintf(text + n, FLT_CHAIN_LIST_SIZE - n, "%s%s", type ? ", " : "", flt_chain_type_name(type));
    return text;
}

const char *flt_defect_type_name(const flt_defect *defect) {
    if (defect->kind == FLT_DEFECT_CHAIN) return flt_chain_type_name(defect->type);
    if (defect->kind == FLT_DEFECT_STUCK)
        return flt_chain_type_name(flt_fault_value(defect->fault) ? FLT_CHAIN_SA1 : FLT_CHAIN_SA0);
    return bridge_types[defect->type == FLT_BRIDGE_NET_DOM ? FLT_BRIDGE_DOM : defect->type];
}

static uint32_t find_chain_type(flt_span text) {
    for (flt_chain_type type = 0; type < FLT_N_CHAIN_TYPES; type++)
        if (flt_span_spells(text, flt_chain_type_name(type))) return type;
    return FLT_NONE;
}

/* Takes the text before the first `separator`, and that too. False if there is none, and then takes it all. */
static bool cut(flt_span *text, char separator, flt_span *head) {
    const char *end = flt_span_end(*text), *at = memchr(text->at, separator, text->length);
    *head = flt_span_between(text->at, at ? at : end);
    *text = flt_span_between(at ? at + 1 : end, end);
    return at != NULL;
}

/* Chain defects. */

static bool names_chain(flt_span name) {
    return name.length >= PREFIX_LENGTH && flt_span_spells((flt_span){name.at, PREFIX_LENGTH}, CHAIN_PREFIX);
}

/* Digit by digit, since strtod follows the locale and rounds. */
static bool read_probability(flt_span text, uint32_t *millionths) {
    flt_span whole;
    uint32_t units = 0, fraction = 0;
    cut(&text, '.', &whole);
    if (whole.length && (!flt_span_number(whole, &units) || units > 1)) return false;
    if (text.length > MAX_DECIMALS || (text.length && !flt_span_number(text, &fraction))) return false;
    for (size_t i = text.length; i < MAX_DECIMALS; i++) fraction *= 10;
    *millionths = units * FLT_ALWAYS + fraction;
    return *millionths > 0 && *millionths <= FLT_ALWAYS;
}

static flt_status check_cell(const flt_scan *scan, flt_span name, const flt_defect *defect, flt_error *err) {
    if (scan->n_chains == 0) return flt_refuse(err, "defect '%.*s': the design has no scan chains", FLT_SHOW(name));
    if (defect->chain >= scan->n_chains)
        return flt_refuse(err, "defect '%.*s': no such chain; chains count from 0, and the last is chain%" PRIu32,
                          FLT_SHOW(name), scan->n_chains - 1);
    uint32_t length = flt_chain_length(scan, defect->chain);
    if (defect->cell > length)
        return flt_refuse(err,
                          "defect '%.*s': no such cell; chain%" PRIu32 " has cells 0 to %" PRIu32 ", and %" PRIu32
                          " is its scan-in wire",
                          FLT_SHOW(name), defect->chain, length - 1, length);
    return FLT_OK;
}

static flt_status parse_chain(const flt_scan *scan, flt_span name, flt_defect *defect, flt_error *err) {
    *defect = (flt_defect){.kind = FLT_DEFECT_CHAIN, .probability = FLT_ALWAYS};
    flt_span rest = flt_span_between(name.at + PREFIX_LENGTH, flt_span_end(name)), chain, cell, type;
    if (!cut(&rest, ':', &chain) || !cut(&rest, ':', &cell) || !flt_span_number(chain, &defect->chain) ||
        !flt_span_number(cell, &defect->cell))
        return flt_refuse(err, "defect '%.*s': expected a chain, a cell and a type, as in chain3:17:sa0",
                          FLT_SHOW(name));
    bool intermittent = cut(&rest, '@', &type);
    defect->type = find_chain_type(type);
    char known[FLT_CHAIN_LIST_SIZE];
    if (defect->type == FLT_NONE)
        return flt_refuse(err, "defect '%.*s': unknown type '%.*s'; a chain defect is one of %s", FLT_SHOW(name),
                          FLT_SHOW(type), flt_chain_type_list(known));
    if (intermittent && !read_probability(rest, &defect->probability))
        return flt_refuse(err,
                          "defect '%.*s': expected a probability above 0 and at most 1, with up to six decimals, "
                          "as in @0.3",
                          FLT_SHOW(name));
    return check_cell(scan, name, defect, err);
}

static size_t format_chain(const flt_defect *defect, char *buffer, size_t capacity) {
    char odds[16] = "";
    if (defect->probability > 0 && defect->probability < FLT_ALWAYS) {
        uint32_t digits = defect->probability;
        int n_decimals = MAX_DECIMALS;
        for (; digits % 10 == 0; digits /= 10) n_decimals--;
        snprintf(odds, sizeof odds, "@0.%0*" PRIu32, n_decimals, digits);
    }
    return (size_t)snprintf(buffer, capacity, CHAIN_PREFIX "%" PRIu32 ":%" PRIu32 ":%s%s", defect->chain, defect->cell,
                            flt_chain_type_name(defect->type), odds);
}

/* Bridges to a scan path. Such a name comes first: a net that is called chain3:17 needs quotes. */

static bool read_path(flt_span text, flt_defect *defect) {
    flt_span chain;
    if (!names_chain(text)) return false;
    text = flt_span_between(text.at + PREFIX_LENGTH, flt_span_end(text));
    return cut(&text, ':', &chain) && flt_span_number(chain, &defect->chain) && flt_span_number(text, &defect->cell);
}

/* Splits PATH~NET or NET~PATH. False if the pair is neither. */
static bool find_path(flt_span pair, flt_defect *defect, flt_span *net, bool *net_first) {
    flt_span head;
    *net = pair;
    if (!cut(net, '~', &head)) return false;
    *net_first = !read_path(head, defect);
    if (!*net_first) return true;
    const char *tilde = memrchr(pair.at, '~', pair.length);
    *net = flt_span_between(pair.at, tilde);
    return read_path(flt_span_between(tilde + 1, flt_span_end(pair)), defect);
}

static size_t format_scan_bridge(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity) {
    const char *net = flt_net_name(nl, defect->nets[0]), *type = flt_defect_type_name(defect);
    flt_span whole = {net, strlen(net)}, rest = whole, head;
    cut(&rest, '~', &head);
    bool misread = read_path(head, &(flt_defect){0}) || flt_span_net(nl, whole) != defect->nets[0];
    const char *quote = misread ? "\"" : "";
    char path[32];
    snprintf(path, sizeof path, CHAIN_PREFIX "%" PRIu32 ":%" PRIu32, defect->chain, defect->cell);
    if (defect->type == FLT_BRIDGE_NET_DOM)
        return (size_t)snprintf(buffer, capacity, "%s%s%s~%s:%s", quote, net, quote, path, type);
    return (size_t)snprintf(buffer, capacity, "%s~%s%s%s:%s", path, quote, net, quote, type);
}

/* Bridges. */

/* Splits NET~NET at the first tilde with a net on each side. If there is none, `unknown` is the side to blame. */
static bool find_pair(const flt_netlist *nl, flt_span pair, flt_net nets[2], flt_span *unknown) {
    bool had_first = false;
    flt_span second = pair, skipped;
    *unknown = pair;
    for (uint32_t n_tried = 0; n_tried < FLT_MAX_READINGS && cut(&second, '~', &skipped); n_tried++) {
        flt_span first = flt_span_between(pair.at, flt_span_end(skipped));
        nets[0] = flt_span_net(nl, first);
        nets[1] = flt_span_net(nl, second);
        if (nets[0] != FLT_NONE && nets[1] != FLT_NONE) return true;
        if (!had_first) *unknown = nets[0] == FLT_NONE ? first : second;
        had_first |= nets[0] != FLT_NONE;
    }
    return false;
}

/* FLT_NONE unless the name ends in the type of a bridge. `pair` is what comes before that. */
static uint32_t bridge_type(flt_span name, flt_span *pair) {
    const char *colon = memrchr(name.at, ':', name.length);
    *pair = colon ? flt_span_between(name.at, colon) : name;
    for (uint32_t type = 0; colon && type < FLT_N_BRIDGE_TYPES; type++)
        if (flt_span_spells(flt_span_between(colon + 1, flt_span_end(name)), bridge_types[type])) return type;
    return FLT_NONE;
}

static flt_status no_such_net(flt_span name, flt_span net, flt_error *err) {
    return flt_refuse(err, "defect '%.*s': the netlist has no net '%.*s'", FLT_SHOW(name), FLT_SHOW(net));
}

static flt_status parse_bridge(const flt_scan *scan, flt_span name, flt_defect *defect, flt_error *err) {
    const flt_netlist *nl = scan->netlist;
    flt_span pair, net, unknown;
    bool net_first;
    *defect = (flt_defect){.kind = FLT_DEFECT_BRIDGE, .type = bridge_type(name, &pair), .probability = FLT_ALWAYS};
    if (defect->type == FLT_NONE)
        return flt_refuse(err, "defect '%.*s': a bridge ends in :and, :or or :dom", FLT_SHOW(name));
    flt_defect to_path = {.kind = FLT_DEFECT_SCAN_BRIDGE, .type = defect->type, .probability = FLT_ALWAYS};
    if (find_path(pair, &to_path, &net, &net_first)) {
        *defect = to_path;
        if (net_first && defect->type == FLT_BRIDGE_DOM) defect->type = FLT_BRIDGE_NET_DOM;
        defect->nets[0] = flt_span_net(nl, net);
        return defect->nets[0] == FLT_NONE ? no_such_net(name, net, err) : check_cell(scan, name, defect, err);
    }
    if (!find_pair(nl, pair, defect->nets, &unknown)) return no_such_net(name, unknown, err);
    if (defect->nets[0] == defect->nets[1])
        return flt_refuse(err, "defect '%.*s': a bridge joins two different nets, but both of these are '%s'",
                          FLT_SHOW(name), flt_net_name(nl, defect->nets[0]));
    return FLT_OK;
}

static bool pair_reads_back(const flt_netlist *nl, const flt_net nets[2]) {
    char trial[FLT_TRIAL_BYTES];
    size_t length =
        (size_t)snprintf(trial, sizeof trial, "%s~%s", flt_net_name(nl, nets[0]), flt_net_name(nl, nets[1]));
    flt_net found[2];
    flt_span pair = {trial, length}, side;
    bool net_first;
    return length < sizeof trial && !find_path(pair, &(flt_defect){0}, &side, &net_first) &&
           find_pair(nl, pair, found, &side) && found[0] == nets[0] && found[1] == nets[1];
}

static size_t format_bridge(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity) {
    const char *a = flt_net_name(nl, defect->nets[0]), *b = flt_net_name(nl, defect->nets[1]);
    bool odd = flt_name_is_odd(a) || flt_name_is_odd(b);
    const char *quote = odd && !pair_reads_back(nl, defect->nets) ? "\"" : "";
    return (size_t)snprintf(buffer, capacity, "%s%s%s~%s%s%s:%s", quote, a, quote, quote, b, quote,
                            bridge_types[defect->type]);
}

/* Any kind. */

static flt_status parse_any(const flt_scan *scan, flt_span name, flt_defect *defect, flt_error *err) {
    /* A final dash is what a shell leaves of an unquoted branch; the fault's reader says so. */
    if (flt_ends_in_value(name.at, name.length) || (name.length > 1 && name.at[name.length - 1] == '-')) {
        *defect = flt_stuck_defect(0);
        return flt_fault_parse(scan->netlist, name.at, name.length, FLT_NOWHERE, &defect->fault, err);
    }
    if (memchr(name.at, '~', name.length)) return parse_bridge(scan, name, defect, err);
    if (names_chain(name)) return parse_chain(scan, name, defect, err);
    return flt_refuse(err,
                      "'%.*s' is not a defect: expected a stuck-at fault (n4/0, n4@n9/1), a bridge (n4~n7:and, "
                      "chain3:17~n7:and) or a chain defect (chain3:17:sa0)",
                      FLT_SHOW(name));
}

flt_status flt_defect_parse(const flt_scan *scan, const char *name, flt_defect *defect, flt_error *err) {
    flt_defect parsed;
    FLT_TRY(parse_any(scan, (flt_span){name, strlen(name)}, &parsed, err));
    *defect = parsed;
    return FLT_OK;
}

size_t flt_defect_format(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity) {
    if (defect->kind == FLT_DEFECT_CHAIN) return format_chain(defect, buffer, capacity);
    if (defect->kind == FLT_DEFECT_BRIDGE) return format_bridge(nl, defect, buffer, capacity);
    if (defect->kind == FLT_DEFECT_SCAN_BRIDGE) return format_scan_bridge(nl, defect, buffer, capacity);
    return flt_fault_format(nl, defect->fault, buffer, capacity);
}

/* The inputs of a gate. */

/* A flip-flop cell is no gate, and none of its outputs counts as one. */
static uint32_t instance_inputs(const flt_netlist *nl, const flt_instance_pin *output, flt_site *sites) {
    const flt_instance_pins *all = &nl->instance_pins;
    const flt_instance_pin *t = output;
    while (t > all->list && t[-1].instance == output->instance) t--;
    uint32_t n = 0;
    bool is_gate = false;
    for (; t < all->list + all->n && t->instance == output->instance; t++) {
        if (t->site < nl->n_nets && flt_instance_pin_at(all, t->site) == t)
            is_gate |= !(nl->flags[t->site] & FLT_NET_NO_GATE);
        else if (n < FLT_MAX_ROW_INPUTS)
            sites[n++] = t->site;
        else
            return 0;
    }
    return is_gate ? n : 0;
}

uint32_t flt_gate_input_sites(const flt_netlist *nl, flt_net net, flt_site sites[FLT_MAX_ROW_INPUTS]) {
    if (nl->flags[net] & FLT_NET_HIDDEN) return 0;
    uint32_t n = flt_fanin_count(nl, net);
    const flt_complex_pin *pins = NULL;
    if (nl->flags[net] & (FLT_NET_COMPLEX_GATE | FLT_NET_NO_GATE)) {
        const flt_instance_pin *output = flt_instance_pin_at(&nl->instance_pins, net);
        if (output) return instance_inputs(nl, output, sites);
        if (!nl->n_complex_pins) return 0;
        pins = flt_complex_pins_of(nl, net, &n);
    }
    if (n > FLT_MAX_ROW_INPUTS) return 0;
    for (uint32_t i = 0; i < n; i++)
        sites[i] = flt_pin_site(nl, pins ? nl->fanin_at[pins[i].buffer] : nl->fanin_at[net] + i);
    return n;
}

/* Stuck-at faults that disturb shifting. */

bool flt_defect_in_chain(const flt_netlist *nl, const flt_defect *defect, flt_defect *in_chain) {
    if (defect->kind != FLT_DEFECT_STUCK || !nl->test_access.n_shift_sites) return false;
    flt_fault leader = flt_fault_leader(nl, defect->fault);
    const flt_shift_site *path = bsearch(&(flt_shift_site){.site = flt_fault_site(leader)}, nl->test_access.shift_sites,
                                         nl->test_access.n_shift_sites, sizeof *path, flt_shift_site_compare);
    if (!path) return false;
    *in_chain = (flt_defect){.kind = FLT_DEFECT_CHAIN,
                             .type = flt_fault_value(leader) != path->inverted ? FLT_CHAIN_SA1 : FLT_CHAIN_SA0,
                             .chain = path->chain,
                             .cell = path->cell,
                             .probability = defect->probability};
    return true;
}

bool flt_defect_is_intractable(const flt_netlist *nl, const flt_defect *defect) {
    return defect->kind == FLT_DEFECT_STUCK && nl->test_access.harm &&
           flt_fault_harm(nl, flt_fault_leader(nl, defect->fault)) &&
           !flt_defect_in_chain(nl, defect, &(flt_defect){0});
}
