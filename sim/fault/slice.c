#include "sim/fault/slice.h"

#include "base/sort_keys.h"
#include "sim/logic/good.h"

/* Patterns. */

static uint32_t whole_column(const flt_slice *s, uint32_t column) {
    return s->whole_node[flt_source(column)] - FLT_FIRST_SOURCE;
}

static bool drives(const void *context, uint32_t column) {
    (void)context, (void)column;
    return true;
}

static uint64_t stimulus_word(const void *context, uint32_t column, size_t word) {
    const flt_slice *s = context;
    return flt_patterns_stimulus(s->whole_patterns, whole_column(s, column), word).ones;
}

static void fill_stimuli(const void *context, size_t first_word, size_t n_words, uint64_t *planes, size_t stride) {
    const flt_slice *s = context;
    for (uint32_t column = 0; column < s->netlist.n_stimuli; column++)
        flt_good_load_column(s->slicing->circuit, s->whole_patterns, whole_column(s, column), first_word,
                             planes + column * stride, (flt_shape){n_words, false});
}

/* Nodes. */

static flt_node *entry_of(const flt_slice *s, flt_node whole) {
    return &s->entries.at[s->entries_at[whole / FLT_PAGE_NODES] + whole % FLT_PAGE_NODES];
}

static flt_lit own_lit(const flt_slice *s, flt_lit whole) {
    if (flt_lit_node(whole) < FLT_FIRST_SOURCE) return whole;
    return 2 * *entry_of(s, flt_lit_node(whole)) + flt_lit_inverted(whole);
}

static bool add_entries(flt_slice *s) {
    if (!FLT_RESERVE(s->entries, s->entries.n + FLT_PAGE_NODES)) return false;
    memset(s->entries.at + s->entries.n, 0, FLT_PAGE_NODES * sizeof *s->entries.at);
    s->entries.n += FLT_PAGE_NODES;
    return true;
}

/* Until the nodes are numbered, `whole_node` is the stack of those whose inputs are still to be marked. */
static inline bool mark(flt_slice *s, flt_node whole, uint32_t *depth) {
    if (*entry_of(s, whole)) return true;
    uint32_t page = whole / FLT_PAGE_NODES;
    if (!s->entries_at[page]) {
        if (!FLT_PUSH(s->pages, page) || !add_entries(s)) return false;
        s->entries_at[page] = (uint32_t)(s->entries.n - FLT_PAGE_NODES);
    }
    *entry_of(s, whole) = FLT_NONE;
    s->whole_node[(*depth)++] = whole;
    return true;
}

static bool mark_nodes(flt_slice *s, uint32_t index) {
    const flt_slicing *slicing = s->slicing;
    while (s->pages.n) s->entries_at[s->pages.at[--s->pages.n]] = 0;
    s->entries.n = FLT_PAGE_NODES;
    for (uint32_t i = index ? slicing->ends.at[index - 1] : 0, depth = 0; i < slicing->ends.at[index]; i++) {
        if (!mark(s, slicing->sinks[i], &depth)) return false;
        while (depth) {
            flt_node behind[3];
            for (unsigned k = flt_nodes_behind(slicing->circuit, s->whole_node[--depth], behind); k-- > 0;)
                if (!mark(s, behind[k], &depth)) return false;
        }
    }
    return true;
}

/* The nodes keep their order. */
static void number_nodes(flt_slice *s) {
    const flt_circuit *whole = s->slicing->circuit;
    flt_circuit *c = &s->circuit;
    c->n_nodes = c->first_gate = c->first_sink = FLT_FIRST_SOURCE;
    flt_sort_keys(s->pages.at, s->pages.n);
    for (size_t i = 0; i < s->pages.n; i++) {
        flt_node first = (flt_node)s->pages.at[i] * FLT_PAGE_NODES, *entries = entry_of(s, first);
        for (flt_node node = first; node < first + FLT_PAGE_NODES; node++) {
            if (!entries[node - first]) continue;
            entries[node - first] = c->n_nodes;
            s->whole_node[c->n_nodes++] = node;
            c->first_gate += node < whole->first_gate;
            c->first_sink += node < whole->first_sink;
        }
    }
    c->first_chip_gate = c->first_gate;
    s->netlist.n_stimuli = s->netlist.n_flip_flops = c->first_gate - FLT_FIRST_SOURCE;
    s->netlist.n_responses = c->n_nodes - c->first_sink;
}

static bool copy_gates(flt_slice *s) {
    const flt_circuit *whole = s->slicing->circuit;
    flt_circuit *c = &s->circuit;
    memset(c->gates, 0, c->first_gate * sizeof *c->gates);
    for (flt_node node = c->first_gate; node < c->n_nodes; node++) {
        const flt_gate *gate = &whole->gates[s->whole_node[node]];
        c->gates[node] = (flt_gate){.in = {own_lit(s, gate->in[0]), own_lit(s, gate->in[1])}, .is_xor = gate->is_xor};
        if (node >= c->first_sink) c->gates[flt_lit_node(c->gates[node].in[0])].observed = true;
    }
    for (flt_node node = FLT_FIRST_SOURCE; c->launch && node < c->n_nodes; node++)
        c->launch[node] = own_lit(s, whole->launch[s->whole_node[node]]);
    free(c->fanout);
    return flt_circuit_link_fanout(c);
}

/* Faults. */

static void free_classes(flt_slice *s) {
    free(s->whole_class);
    free(s->circuit.place);
    free(s->faults.leader);
    free(s->faults.first);
}

static bool make_room_for_classes(flt_slice *s) {
    const uint32_t *at = s->slicing->class_at;
    size_t n = 1;
    for (size_t i = 0; i < s->pages.n; i++) n += at[s->pages.at[i] + 1] - at[s->pages.at[i]];
    if (n <= s->room) return true;
    free_classes(s);
    s->room = n + n / 2;
    s->whole_class = FLT_NEW(uint32_t, s->room);
    s->circuit.place = FLT_NEW(uint32_t, s->room);
    s->faults.leader = FLT_NEW(flt_fault, s->room);
    s->faults.first = FLT_NEW(uint32_t, s->room);
    return s->whole_class && s->circuit.place && s->faults.leader && s->faults.first;
}

/* A branch whose siblings are all outside the slice becomes its driver's output line. */
static void copy_classes(flt_slice *s) {
    const flt_slicing *slicing = s->slicing;
    uint32_t n = 0;
    for (const uint64_t *page = s->pages.at; page < s->pages.at + s->pages.n; page++)
        for (uint32_t i = slicing->class_at[*page], end = slicing->class_at[*page + 1]; i < end; i++) {
            uint32_t target = flt_fault_target(slicing->circuit, slicing->faults->leader[slicing->classes[i]]);
            flt_line line = target >> 1;
            flt_node node = *entry_of(s, flt_line_node(line));
            if (!node) continue;
            line = line % 3 ? flt_input_line(&s->circuit, node, line % 3 - 1) : flt_output_line(node);
            s->circuit.place[n] = 2 * line + (target & 1);
            s->faults.leader[n] = flt_fault_at(n, false);
            s->whole_class[n++] = slicing->classes[i];
        }
    s->faults.n_classes = s->circuit.n_places = s->netlist.n_nets = n;
}

bool flt_slice_init(flt_slice *slice, const flt_slicing *slicing, const flt_patterns *patterns) {
    const flt_circuit *whole = slicing->circuit;
    size_t n_nodes = FLT_FIRST_SOURCE + (size_t)slicing->largest;
    *slice = (flt_slice){.netlist.test_access.procedure.launch = flt_launch_of(whole->netlist),
                         .circuit = {.netlist = &slice->netlist,
                                     .kernel = whole->kernel,
                                     .compiles = whole->compiles,
                                     .has_x = whole->has_x,
                                     .gates = FLT_NEW(flt_gate, n_nodes),
                                     .launch = whole->launch ? FLT_NEW(flt_lit, n_nodes) : NULL},
                         .patterns = {.netlist = &slice->netlist,
                                      .n_patterns = patterns->n_patterns,
                                      .source = {slice, drives, stimulus_word, fill_stimuli}},
                         .faults.netlist = &slice->netlist,
                         .slicing = slicing,
                         .whole_patterns = patterns,
                         .whole_node = FLT_NEW(flt_node, n_nodes),
                         .entries_at = FLT_NEW(uint32_t, flt_page_count(whole))};
    return slice->circuit.gates && (slice->circuit.launch || !whole->launch) && slice->whole_node &&
           slice->entries_at && add_entries(slice);
}

void flt_slice_release(flt_slice *slice) {
    free_classes(slice);
    free(slice->circuit.gates);
    free(slice->circuit.fanout);
    free(slice->circuit.launch);
    free(slice->whole_node);
    free(slice->pages.at);
    free(slice->entries_at);
    free(slice->entries.at);
}

bool flt_slice_load(flt_slice *slice, uint32_t index) {
    if (!mark_nodes(slice, index)) return false;
    number_nodes(slice);
    if (!copy_gates(slice) || !make_room_for_classes(slice)) return false;
    copy_classes(slice);
    return true;
}
