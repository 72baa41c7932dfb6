/* The names of defects. Any may end in a probability, @0.3. What comes before that tells the kind, whatever the nets
 * are called: /0, /1, /str or /stf for a fault, or a type after the last colon. Only an open that follows a net ends in
 * that net, which is quoted if it looks like any of those. */
#include "model/defect_name.h"

#include "model/frozen.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_DECIMALS = 6 };

uint32_t flt_usual_probability(const flt_defect *defect) {
    uint32_t own = flt_type_of(defect)->usual_probability;
    return own ? own : FLT_ALWAYS;
}

/* Reading. */

/* Digit by digit, since strtod follows the locale and rounds. */
bool flt_probability_read(flt_span text, uint32_t *millionths) {
    flt_span whole;
    uint32_t units = 0, fraction = 0;
    flt_span_cut(&text, '.', &whole);
    if (whole.length && (!flt_span_number(whole, &units) || units > 1)) return false;
    if (text.length > MAX_DECIMALS || (text.length && !flt_span_number(text, &fraction))) return false;
    for (size_t i = text.length; i < MAX_DECIMALS; i++) fraction *= 10;
    *millionths = units * FLT_ALWAYS + fraction;
    return *millionths > 0 && *millionths <= FLT_ALWAYS;
}

/* An @ can also stand for the arrow of a branch, or be part of a net's name. Then a type or a quote follows it, or the
 * dash that a shell leaves of an arrow. */
static flt_defect_name split(const char *text) {
    flt_defect_name name = {.whole = {text, strlen(text)}};
    const char *end = flt_span_end(name.whole), *at = strrchr(text, '@');
    name.body = at && !strpbrk(at, ":/\"") && end[-1] != '-' ? flt_span_between(text, at) : name.whole;
    end = flt_span_end(name.body);
    const char *colon = end > text && end[-1] == '"' ? NULL : memrchr(text, ':', name.body.length);
    name.place = flt_span_between(text, colon ? colon : end);
    name.type = flt_span_between(colon ? colon + 1 : end, end);
    return name;
}

static flt_status parse_site(const flt_netlist *nl, const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    flt_site site;
    FLT_TRY(flt_site_parse(nl, name->whole, name->place, &site, err));
    defect->fault = flt_fault_at(site, false);
    return FLT_OK;
}

/* Makes a permanent stuck-at fault the scan-cell defect that it is, if any, and counts the cells that it freezes. */
static flt_status take_for_cells(const flt_scan *scan, flt_defect *defect, size_t *n_frozen, flt_error *err) {
    if (flt_fault_in_scan_enable(scan, defect->fault, defect) || !flt_defect_is_intractable(scan->netlist, defect))
        return FLT_OK;
    flt_defect_vec cells = {0};
    bool ok = flt_fault_frozen_cells(scan->netlist, defect->fault, &cells, defect);
    *n_frozen = cells.n;
    free(cells.at);
    return ok ? FLT_OK : flt_fail_memory(err);
}

static flt_status parse_held_values(const flt_scan *scan, const flt_defect_name *name, flt_span values,
                                    flt_defect *defect, flt_error *err) {
    flt_fault fault;
    size_t n_frozen = 0;
    FLT_TRY(flt_fault_parse(scan->netlist, name->place.at, name->place.length, FLT_NOWHERE, &fault, err));
    *defect = flt_stuck_defect(fault);
    FLT_TRY(take_for_cells(scan, defect, &n_frozen, err));
    if (!flt_is_cell_defect(defect, FLT_CELL_NO_CLOCK))
        return flt_refuse(err, "defect '%.*s': only a fault that stops the clock of scan cells can say what they hold",
                          FLT_SHOW(name->whole));
    size_t n = FLT_MIN(n_frozen, FLT_MAX_HELD_VALUES);
    for (; defect->window < FLT_MIN(n, values.length) && (values.at[defect->window] | 1) == '1'; defect->window++)
        defect->set |= (uint64_t)(values.at[defect->window] == '1') << defect->window;
    if (defect->window == n && values.length == n) return FLT_OK;
    return flt_refuse(err, "defect '%.*s': expected a 0 or a 1 for each frozen cell, %zu in all", FLT_SHOW(name->whole),
                      n);
}

/* An open that follows a net ends in that net, and not in the word of its type. */
static bool find_open_type(const flt_defect_name *name, flt_defect *defect) {
    flt_defect found = {0};
    if (!flt_defect_find_type(FLT_LIES_ON_BRANCHES, name->type, &found) || flt_type_of(&found)->follows_net) {
        if (flt_defect_find_type(FLT_LIES_ON_TWO_NETS, name->type, &found) || !flt_open_find_follower(name->body))
            return false;
        found = (flt_defect){.kind = FLT_DEFECT_OPEN, .type = FLT_OPEN_FOLLOWS};
    }
    *defect = found;
    return true;
}

static flt_status parse_body(const flt_scan *scan, const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    const flt_netlist *nl = scan->netlist;
    flt_span body = name->body, values = name->type, word;
    /* A final dash is what a shell leaves of an unquoted branch; the fault's reader says so. */
    if (flt_ends_in_value(body.at, body.length) || (body.length > 1 && body.at[body.length - 1] == '-')) {
        defect->kind = FLT_DEFECT_STUCK;
        return flt_fault_parse(nl, body.at, body.length, FLT_NOWHERE, &defect->fault, err);
    }
    if (flt_ends_in_transition(body)) {
        defect->kind = FLT_DEFECT_SLOW;
        return flt_transition_parse(nl, body, FLT_NOWHERE, &defect->fault, err);
    }
    if (!flt_chain_place_read(name->place, &(flt_defect){0}) &&
        flt_defect_find_type(FLT_LIES_AT_SITE, name->type, defect))
        return parse_site(nl, name, defect, err);
    flt_span_cut(&values, '=', &word);
    if (flt_span_spells(word, "holds")) return parse_held_values(scan, name, values, defect, err);
    if (flt_defect_find_type(FLT_LIES_IN_GATE, word, defect)) return flt_rows_parse(nl, name, defect, err);

    if (find_open_type(name, defect)) return flt_open_parse(nl, name, defect, err);
    if (memchr(body.at, '~', body.length)) return flt_bridge_parse(scan, name, defect, err);
    if (flt_starts_as_chain(body)) return flt_chain_defect_parse(scan, name, defect, err);
    return flt_refuse(err,
                      "'%.*s' is not a defect: expected a stuck-at fault (n4/0, n4@n9/1), a bridge (n4~n7:and, "
                      "chain3:17~n7:and), a chain defect (chain3:17:sa0), an open (n4@n9:open0), rows of a gate "
                      "(n9:rows=01) or a flip (n4:flip)",
                      FLT_SHOW(name->whole));
}

static flt_status parse_probability(const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    defect->probability = flt_usual_probability(defect);
    if (name->body.length == name->whole.length) return FLT_OK;
    if (!flt_probability_read(flt_span_between(flt_span_end(name->body) + 1, flt_span_end(name->whole)),
                              &defect->probability))
        return flt_refuse(err,
                          "defect '%.*s': expected a probability above 0 and at most 1, with up to six decimals, "
                          "as in @0.3",
                          FLT_SHOW(name->whole));
    const char *noun = flt_defect_kinds[defect->kind].always_permanent;
    if (noun && !flt_is_permanent(defect))
        return flt_refuse(err, "defect '%.*s': a %s is permanent, and takes no probability", FLT_SHOW(name->whole),
                          noun);
    return FLT_OK;
}

flt_status flt_defect_parse(const flt_scan *scan, const char *name, flt_defect *defect, flt_error *err) {
    flt_defect_name parts = split(name);
    flt_defect parsed = {0};
    FLT_TRY(parse_body(scan, &parts, &parsed, err));
    FLT_TRY(parse_probability(&parts, &parsed, err));
    if (parsed.kind == FLT_DEFECT_STUCK && parsed.probability == FLT_ALWAYS)
        FLT_TRY(take_for_cells(scan, &parsed, &(size_t){0}, err));
    *defect = parsed;
    return FLT_OK;
}

/* Writing. */

static void put_probability(flt_name_buffer *out, const flt_defect *defect) {
    uint32_t digits = defect->probability;
    if (!digits || digits == flt_usual_probability(defect)) return;
    int n_decimals = MAX_DECIMALS;
    for (; digits % 10 == 0; digits /= 10) n_decimals--;
    flt_name_put(out, "@%s%0*" PRIu32, n_decimals ? "0." : "", n_decimals, digits);
}

static void put_site(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    flt_site site = flt_fault_site(defect->fault);
    const char *net = site < nl->n_nets ? flt_net_name(nl, site) : "";
    if (flt_chain_place_read((flt_span){net, strlen(net)}, &(flt_defect){0}))
        flt_name_put(out, "\"%s\"", net);
    else
        flt_site_put(out, nl, site);
    flt_name_put(out, ":%s", flt_defect_type_name(defect));
}

static bool open_reads_back(const flt_netlist *nl, const flt_defect *open) {
    char trial[FLT_TRIAL_BYTES];
    flt_name_buffer out = {trial, sizeof trial, 0};
    flt_open_put(&out, nl, open, false);
    if (out.length >= sizeof trial) return false;
    flt_defect_name name = split(trial);
    flt_defect got = {0};
    return name.body.length == out.length && parse_body(&(flt_scan){.netlist = nl}, &name, &got, NULL) == FLT_OK &&
           got.kind == open->kind && got.type == open->type && got.nets[0] == open->nets[0] &&
           got.nets[1] == open->nets[1] && got.window == open->window && got.set == open->set;
}

static void put_fault(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    if (defect->kind == FLT_DEFECT_SLOW) {
        flt_transition_put(out, nl, defect->fault);
        return;
    }
    flt_site_put(out, nl, flt_fault_site(defect->fault));
    flt_name_put(out, "/%d", flt_fault_value(defect->fault));
    for (uint32_t i = 0; i < defect->window; i++)
        flt_name_put(out, "%s%d", i ? "" : ":holds=", (int)(defect->set >> i & 1));
}

static void put_body(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    switch (flt_defect_freezes(defect) ? FLT_LIES_AT_FAULT : flt_locus_of(defect->kind)) {
    case FLT_LIES_ON_PATH:
    case FLT_LIES_IN_CELL:
        flt_chain_place_put(out, defect);
        flt_name_put(out, ":%s", flt_defect_type_name(defect));
        break;
    case FLT_LIES_ON_PATH_AND_NET:
    case FLT_LIES_ON_TWO_NETS: flt_bridge_put(out, nl, defect); break;
    case FLT_LIES_AT_FAULT: put_fault(out, nl, defect); break;
    case FLT_LIES_AT_SITE: put_site(out, nl, defect); break;
    case FLT_LIES_IN_GATE: flt_rows_put(out, nl, defect); break;
    case FLT_LIES_ON_BRANCHES: flt_open_put(out, nl, defect, !open_reads_back(nl, defect)); break;
    }
}

size_t flt_defect_format(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity) {
    flt_fault on_pin = flt_scan_enable_fault(nl, defect);
    if (on_pin != FLT_NONE) return flt_fault_format(nl, on_pin, buffer, capacity);
    flt_name_buffer out = {buffer, capacity, 0};
    put_body(&out, nl, defect);
    put_probability(&out, defect);
    return out.length;
}

char *flt_defect_name_new(const flt_netlist *nl, const flt_defect *defect, flt_arena *arena) {
    size_t size = flt_defect_format(nl, defect, NULL, 0) + 1;
    char *name = arena ? flt_arena_alloc(arena, size, 1) : FLT_NEW(char, size);
    if (name) flt_defect_format(nl, defect, name, size);
    return name;
}
