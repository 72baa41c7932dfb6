#include "sim/resolution/classes.h"

#include "base/sort_keys.h"
#include "base/threads.h"
#include "sim/logic/good.h"

/* The dies. */

static void add_die(flt_classes *c, flt_defect defect, uint32_t same_as) {
    c->defects[c->n_dies] = defect;
    c->members[c->n_dies] = (flt_class_member){.same_as = same_as, .alike_to = c->n_dies};
    c->n_dies++;
}

static flt_defect defect_of_fault(const flt_classes *c, uint32_t class_index) {
    flt_defect defect = flt_stuck_defect(c->faults->leader[class_index]);
    if (c->circuit.launch) defect.kind = FLT_DEFECT_SLOW;
    return defect;
}

static bool breaks_chain(const flt_classes *c, uint32_t class_index) {
    flt_defect defect = defect_of_fault(c, class_index), on_path;
    return flt_class_harm(c->faults, class_index) == FLT_HARM_CAUGHT ||
           flt_defect_in_chain(c->walk.scan, &defect, &on_path);
}

/* The dies follow the lines, so that neighbours mostly reach the same outputs. Faults on one line share a die. */
static bool add_faults(flt_classes *c) {
    const flt_faults *faults = c->faults;
    uint64_t *keys = FLT_NEW(uint64_t, faults->n_classes);
    if (!keys) return false;
    uint32_t n = 0;
    for (uint32_t k = 0; k < faults->n_classes; k++) {
        c->die_of[k] = FLT_NONE;
        if (!breaks_chain(c, k)) keys[n++] = (uint64_t)flt_fault_target(&c->circuit, faults->leader[k]) << 32 | k;
    }
    flt_sort_keys(keys, n);
    for (uint32_t i = 0; i < n; i++) {
        if (!i || keys[i] >> 32 != keys[i - 1] >> 32) add_die(c, defect_of_fault(c, (uint32_t)keys[i]), FLT_GOOD_DIE);
        c->die_of[(uint32_t)keys[i]] = c->n_dies - 1;
    }
    free(keys);
    return true;
}

/* Those of a chain that give the same flush start as one class. */
static void add_cells(flt_classes *c, const flt_scan *scan) {
    for (uint32_t chain = 0; chain < scan->n_chains; chain++)
        for (unsigned shifted_out = 0; shifted_out < 2; shifted_out++) {
            uint32_t first = c->n_dies;
            uint32_t at_scan_in = shifted_out != flt_chain_inverts(scan, chain) ? FLT_CHAIN_SA1 : FLT_CHAIN_SA0;
            flt_defect defect = {.kind = FLT_DEFECT_CHAIN, .chain = chain, .probability = FLT_ALWAYS};
            for (; defect.cell <= flt_chain_length(scan, chain); defect.cell++) {
                defect.type = flt_type_at_scan_in(scan, chain, defect.cell, at_scan_in);
                add_die(c, defect, first);
            }
        }
}

flt_status flt_classes_init(flt_classes *classes, const flt_circuit *circuit, const flt_faults *faults,
                            const flt_scan *scan, const flt_patterns *patterns, uint32_t n_threads, flt_error *err) {
    const flt_netlist *nl = circuit->netlist;
    flt_classes *c = classes;
    *c = (flt_classes){.circuit = *circuit, .faults = faults};
    FLT_TRY(flt_require_scan(nl, "telling faults apart", err));
    FLT_TRY(flt_check_faults(circuit, faults, err));
    if (scan && scan->netlist != nl) return flt_refuse(err, "the scan chains belong to another netlist");
    /* Without a compactor, any chains show the same bits. */
    flt_scan_params any = {.n_chains = nl->n_flip_flops && !nl->test_access.n_chains};
    if (!scan) FLT_TRY(flt_scan_new(nl, patterns->scan ? &patterns->scan->params : &any, &c->own_scan, err));
    FLT_TRY(flt_patterns_check_scan(patterns, scan ? scan : c->own_scan, err));
    /* No defect here acts in the logic of a launch cycle, so the circuit that grades transitions serves a tester. */
    c->circuit.for_tester = circuit->launch;
    c->walk = (flt_walk_params){&c->circuit, scan ? scan : c->own_scan, flt_thread_count(n_threads)};

    size_t most = 1 + (size_t)faults->n_classes + (scan ? 2 * ((size_t)scan->n_cells + scan->n_chains) : 0);
    c->die_of = FLT_NEW(uint32_t, faults->n_classes);
    c->defects = FLT_NEW(flt_defect, most);
    c->members = FLT_NEW(flt_class_member, most);
    c->open = FLT_NEW(uint64_t, most);
    if (!c->die_of || !c->defects || !c->members || !c->open) return flt_fail_memory(err);
    add_die(c, (flt_defect){0}, FLT_GOOD_DIE);
    if (!add_faults(c)) return flt_fail_memory(err);
    c->first_cell = c->n_dies;
    if (scan) add_cells(c, scan);
    flt_classes_list_open(c);
    return FLT_OK;
}

void flt_classes_release(flt_classes *classes) {
    flt_scan_free(classes->own_scan);
    free(classes->die_of);
    free(classes->defects);
    free(classes->members);
    free(classes->open);
}

/* Splitting. */

void flt_classes_list_open(flt_classes *classes) {
    flt_class_member *members = classes->members;
    uint32_t n = 0;
    for (uint32_t die = 0; die < classes->n_dies; die++) {
        flt_class_member *member = &members[die];
        member->alike_to = members[member->alike_to].alike_to;
        member->same_as = members[member->alike_to].same_as;
        if (member->alike_to == die && member->same_as != die)
            classes->open[n++] = (uint64_t)member->same_as << 32 | die;
    }
    flt_sort_keys(classes->open, n);
    classes->n_open = n;
    for (uint32_t i = 0; i < n; i++) {
        uint64_t first = classes->open[i] >> 32;
        if (!i || first != classes->open[i - 1] >> 32) classes->open[classes->n_open++] = first << 32 | first;
    }
    flt_sort_keys(classes->open, classes->n_open);
}

typedef struct {
    uint64_t hash;
    uint32_t same_as, die;
} response;

typedef struct {
    flt_classes *classes;
    response *responses; /* [n_open] */
} splitting;

static bool find_response(void *context, flt_walker *walker, uint32_t i) {
    const splitting *s = context;
    uint32_t die = flt_open_die(s->classes, i);
    if (!flt_walker_step(walker, flt_defect_on(s->classes, die))) return false;
    s->responses[i] = (response){walker->hash, s->classes->members[die].same_as, die};
    s->classes->members[die].has_x |= walker->n_points_with_x != 0;
    return true;
}

static int by_log(const void *left, const void *right) {
    const response *a = left, *b = right;
    if (a->same_as != b->same_as) return a->same_as < b->same_as ? -1 : 1;
    if (a->hash != b->hash) return a->hash < b->hash ? -1 : 1;
    return (a->die > b->die) - (a->die < b->die);
}

static void regroup(flt_classes *c, response *responses) {
    qsort(responses, c->n_open, sizeof *responses, by_log);
    bool has_split = false;
    for (const response *r = responses, *first = r; r < responses + c->n_open; r++) {
        if (r->same_as != first->same_as || r->hash != first->hash) first = r;
        has_split |= r->same_as != first->die;
        c->members[r->die].same_as = first->die;
    }
    if (has_split) flt_classes_list_open(c);
}

flt_status flt_classes_split(flt_classes *classes, const flt_patterns *patterns, flt_progress_fn *on_progress,
                             void *context, flt_error *err) {
    splitting s = {classes, FLT_NEW(response, classes->n_open)};
    flt_status status = s.responses ? FLT_OK : flt_fail_memory(err);
    for (uint64_t first = 0; status == FLT_OK && classes->n_open && first < patterns->n_patterns;
         first += FLT_WALKER_PATTERNS) {
        if (on_progress && !on_progress(context, first, patterns->n_patterns))
            status = flt_fail_cancelled(err);
        else if (!flt_walk(&classes->walk, patterns, (uint32_t)first, classes->n_open, find_response, &s))
            status = flt_fail_memory(err);
        else
            regroup(classes, s.responses);
    }
    free(s.responses);
    return status;
}
