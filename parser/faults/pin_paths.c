#include "parser/faults/pin_paths.h"

#include "base/span.h"

#include <inttypes.h>

static uint32_t *new_table(size_t count) {
    uint32_t *table = FLT_NEW(uint32_t, count);
    if (table) memset(table, 0xff, count * sizeof *table); /* FLT_NONE */
    return table;
}

bool flt_pin_paths_init(flt_pin_paths *paths, const flt_netlist *netlist) {
    const flt_plain_instances *plain = &netlist->plain_instances;
    *paths = (flt_pin_paths){.netlist = netlist,
                             .gate_of = new_table(plain->outputs.n),
                             .instance_of = new_table(netlist->n_nets),
                             .output_column = new_table(netlist->names.n)};
    if (!paths->gate_of || !paths->instance_of || !paths->output_column) return false;
    for (uint32_t column = netlist->n_outputs; column-- > 0;)
        paths->output_column[netlist->output_name[column]] = column;
    const char *name = plain->names.at;
    for (size_t i = 0; i < plain->outputs.n; i++, name += strlen(name) + 1) {
        uint32_t n_before = paths->instances.n, index = flt_names_add(&paths->instances, name, strlen(name));
        if (index == FLT_NONE) return false;
        flt_net gate = plain->outputs.at[i] == FLT_NONE ? FLT_NONE : netlist->named_net[plain->outputs.at[i]];
        if (index < n_before || gate == FLT_NONE || netlist->flags[gate] & FLT_NET_COMPLEX_GATE) continue;
        paths->gate_of[index] = gate;
        paths->instance_of[gate] = index;
    }
    return true;
}

void flt_pin_paths_release(flt_pin_paths *paths) {
    flt_names_release(&paths->instances);
    free(paths->gate_of);
    free(paths->instance_of);
    free(paths->output_column);
}

/* Splits a path at its last slash. False if it has none. */
static bool split(flt_span path, flt_span *owner, flt_span *pin) {
    const char *slash = memrchr(path.at, '/', path.length);
    if (!slash) return false;
    *owner = flt_span_between(path.at, slash);
    *pin = flt_span_between(slash + 1, flt_span_end(path));
    return true;
}

static uint32_t find_name(const flt_names *names, flt_span name) { return flt_names_find(names, name.at, name.length); }

static flt_site gate_pin(const flt_netlist *nl, flt_net gate, flt_span pin) {
    if (flt_span_spells(pin, "OUT")) return gate;
    uint32_t input = 0;
    bool is_input = flt_span_spells(pin, "IN") ? flt_fanin_count(nl, gate) == 1 : flt_span_numbered(pin, "IN", &input);
    return is_input && input < flt_fanin_count(nl, gate) ? flt_pin_site(nl, nl->fanin_at[gate] + input) : FLT_NONE;
}

flt_site flt_pin_path_find(const flt_pin_paths *paths, flt_span path) {
    const flt_netlist *nl = paths->netlist;
    const flt_instance_pin *cell_pin = flt_instance_pin_find(&nl->instance_pins, path.at, path.length);
    if (cell_pin) return cell_pin->site;
    flt_span owner = FLT_EMPTY_SPAN, pin = FLT_EMPTY_SPAN;
    uint32_t instance = split(path, &owner, &pin) ? find_name(&paths->instances, owner) : FLT_NONE;
    if (instance != FLT_NONE && paths->gate_of[instance] != FLT_NONE)
        return gate_pin(nl, paths->gate_of[instance], pin);
    uint32_t name = find_name(&nl->names, path);
    if (name != FLT_NONE && paths->output_column[name] != FLT_NONE)
        return flt_pin_site(nl, flt_response_pin(nl, paths->output_column[name]));
    flt_site site;
    if (flt_site_parse(nl, path, path, &site, NULL) == FLT_OK) return site;
    return flt_span_spells(pin, "OUT") ? flt_span_net(nl, owner) : FLT_NONE;
}

bool flt_pin_path_is_faultless(const flt_pin_paths *paths, flt_span path) {
    const flt_instance_pins *cells = &paths->netlist->instance_pins;
    flt_span owner, pin;
    if (find_name(&paths->netlist->names, path) != FLT_NONE) return true;
    if (!split(path, &owner, &pin)) return false;
    uint32_t instance = find_name(&paths->instances, owner);
    if (instance != FLT_NONE) return paths->gate_of[instance] == FLT_NONE;
    if (find_name(&cells->instances, owner) != FLT_NONE) return find_name(&cells->pin_names, pin) != FLT_NONE;
    for (unsigned n = 0; n < FLT_MAX_READINGS && split(owner, &owner, &pin); n++)
        if (find_name(&cells->instances, owner) != FLT_NONE) return true;
    return false;
}

/* `is_stem` asks for the /OUT that tells a net from the output of its name. */
static void put_site(const flt_pin_paths *paths, flt_site site, bool is_stem, flt_name_buffer *out) {
    const flt_netlist *nl = paths->netlist;
    bool is_branch = site >= nl->n_nets, is_of_cell = flt_instance_pin_at(&nl->instance_pins, site);
    flt_pin pin = site - nl->n_nets;
    flt_net gate = is_branch ? nl->pin_gate[pin] : site;
    uint32_t instance = is_of_cell || gate == FLT_NONE ? FLT_NONE : paths->instance_of[gate];
    uint32_t column = is_branch && gate == FLT_NONE ? pin - flt_response_pin(nl, 0) : FLT_NONE;
    if (instance != FLT_NONE) {
        flt_name_put(out, "%s/%s", flt_names_get(&paths->instances, instance), is_branch ? "IN" : "OUT");
        if (is_branch && flt_fanin_count(nl, gate) > 1) flt_name_put(out, "%" PRIu32, pin - nl->fanin_at[gate]);
    } else if (column < nl->n_outputs && paths->output_column[nl->output_name[column]] == column) {
        flt_name_put(out, "%s", flt_names_get(&nl->names, nl->output_name[column]));
    } else {
        flt_site_put(out, nl, site);
        flt_name_put(out, "%s", is_stem ? "/OUT" : "");
    }
}

static bool spell(const flt_pin_paths *paths, flt_site site, bool is_stem, flt_path *path) {
    for (size_t room = 1; FLT_RESERVE(*path, room);) {
        flt_name_buffer out = {path->at, path->capacity, 0};
        put_site(paths, site, is_stem, &out);
        path->n = out.length;
        room = out.length + sizeof "/0"; /* which flt_site_put writes and takes back */
        if (room <= path->capacity) return true;
    }
    return false;
}

bool flt_pin_path_spell(const flt_pin_paths *paths, flt_site site, flt_path *path) {
    if (!spell(paths, site, false, path)) return false;
    bool is_misread = site < paths->netlist->n_nets && flt_pin_path_find(paths, (flt_span){path->at, path->n}) != site;
    return !is_misread || spell(paths, site, true, path);
}
