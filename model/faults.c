/* Fault lists and their classes, in time linear in the circuit.
 *
 * The full list runs net by net: the stem stuck at 0 and at 1, then each branch likewise. Its classes are numbered in
 * the order of their leaders. A supplied list numbers its classes in the order of their first mention. */
#include "model/faults.h"

#include "base/bits.h"
#include "base/lower_bound.h"
#include <inttypes.h>
#include <string.h>

/* An empty list with this much room. NULL when memory runs out. */
static flt_faults *allocate(const flt_netlist *nl, size_t n_faults, size_t n_classes) {
    flt_faults *faults = FLT_NEW(flt_faults, 1);
    if (!faults) return NULL;
    faults->netlist = nl;
    faults->fault = FLT_NEW(flt_fault, n_faults);
    faults->class_of = FLT_NEW(uint32_t, n_faults);
    faults->leader = FLT_NEW(flt_fault, n_classes);
    faults->first = FLT_NEW(uint32_t, n_classes);
    faults->if_missed = FLT_NEW(uint8_t, n_classes);
    if (!faults->fault || !faults->class_of || !faults->leader || !faults->first || !faults->if_missed) {
        flt_faults_free(faults);
        return NULL;
    }
    memset(faults->first, 0xff, n_classes * sizeof *faults->first); /* FLT_NONE */
    return faults;
}

void flt_list_origin_release(flt_list_origin *origin) {
    free(origin->rows);
    flt_names_release(&origin->codes);
    free(origin->first_skipped);
}

void flt_faults_free(flt_faults *faults) {
    if (!faults) return;
    flt_list_origin_release(&faults->origin);
    free(faults->fault);
    free(faults->class_of);
    free(faults->leader);
    free(faults->first);
    free(faults->n_detections);
    free(faults->if_missed);
    free(faults->possibly);
    free(faults);
}

/* Classes are trees, so each equivalence across a gate leaves one class fewer. */
static void count_all(const flt_netlist *nl, uint32_t *n_faults, uint32_t *n_classes) {
    uint32_t n_sites = 0, n_merges = 0;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        if (nl->flags[net] & FLT_NET_HIDDEN) continue;
        uint32_t n_readers = flt_reader_count(nl, net);
        unsigned values = flt_merged_values(nl, net);
        n_sites += 1 + (flt_has_branches(nl, net) ? n_readers : 0);
        n_merges += nl->all_pins && n_readers == 1 ? 2 : 0;
        n_merges += flt_fanin_count(nl, net) * ((values & 1) + (values >> 1));
    }
    *n_faults = 2 * n_sites;
    *n_classes = 2 * n_sites - n_merges;
}

void flt_netlist_count_faults(const flt_netlist *netlist, flt_faults_info *info) {
    uint32_t n_faults, n_classes;
    count_all(netlist, &n_faults, &n_classes);
    if (info) *info = (flt_faults_info){.n_faults = n_faults, .n_collapsed = n_classes};
}

/* The full list is filled from its end, so that a fault's successor (netlist/fault.h), which is on a later net, already
 * has its class. */
typedef struct {
    flt_faults *faults;
    uint32_t *stem_at;            /* [n_nets] where the list has the net stuck at 0 */
    uint32_t fault_at, leader_at; /* the first entries that are filled */
} filler;

static inline void prepend(filler *fill, flt_fault fault, flt_fault successor) {
    flt_faults *faults = fill->faults;
    uint32_t at = --fill->fault_at;
    faults->fault[at] = fault;
    if (successor == FLT_NONE) {
        faults->leader[--fill->leader_at] = fault;
        faults->class_of[at] = fill->leader_at;
    } else {
        faults->class_of[at] = faults->class_of[fill->stem_at[flt_fault_site(successor)] + flt_fault_value(successor)];
    }
}

/* `pin` is the only one that the site feeds, or FLT_NONE. */
static inline void prepend_site(filler *fill, const flt_netlist *nl, flt_site site, flt_pin pin) {
    flt_fault after_0 = pin == FLT_NONE ? FLT_NONE : flt_fault_past_pin(nl, pin, false);
    flt_fault after_1 = pin == FLT_NONE ? FLT_NONE : flt_fault_past_pin(nl, pin, true);
    prepend(fill, flt_fault_at(site, true), after_1);
    prepend(fill, flt_fault_at(site, false), after_0);
}

/* The stem of a net whose only branch has just been listed. */
static void prepend_sole_stem(filler *fill, flt_net net) {
    flt_faults *faults = fill->faults;
    for (unsigned value = 2; value-- > 0;) {
        uint32_t at = --fill->fault_at;
        faults->fault[at] = flt_fault_at(net, value);
        faults->class_of[at] = faults->class_of[at + 2];
    }
}

static void fill_all(filler fill, const flt_netlist *nl) {
    for (flt_net net = nl->n_nets; net-- > 0;) {
        if (nl->flags[net] & FLT_NET_HIDDEN) continue;
        const flt_pin *readers = nl->readers + nl->reader_at[net];
        uint32_t n_readers = flt_reader_count(nl, net);
        if (flt_has_branches(nl, net))
            for (uint32_t i = n_readers; i-- > 0;) prepend_site(&fill, nl, nl->n_nets + readers[i], readers[i]);
        if (n_readers == 1 && nl->all_pins)
            prepend_sole_stem(&fill, net);
        else
            prepend_site(&fill, nl, net, n_readers == 1 ? readers[0] : FLT_NONE);
        fill.stem_at[net] = fill.fault_at;
    }
}

flt_status flt_faults_new(const flt_netlist *netlist, flt_faults **faults, flt_error *err) {
    *faults = NULL;
    uint32_t n_faults, n_classes;
    count_all(netlist, &n_faults, &n_classes);
    uint32_t *stem_at = FLT_NEW(uint32_t, netlist->n_nets);
    flt_faults *all = stem_at ? allocate(netlist, n_faults, n_classes) : NULL;
    if (all) {
        all->n_faults = n_faults;
        all->n_classes = n_classes;
        fill_all((filler){all, stem_at, n_faults, n_classes}, netlist);
    }
    free(stem_at);
    *faults = all;
    return all ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_faults_copy(const flt_faults *faults, flt_faults **copy, flt_error *err) {
    flt_faults *to = *copy = allocate(faults->netlist, faults->n_faults, faults->n_classes);
    if (!to) return flt_fail_memory(err);
    to->n_faults = faults->n_faults;
    to->n_classes = faults->n_classes;
    memcpy(to->fault, faults->fault, to->n_faults * sizeof *to->fault);
    memcpy(to->class_of, faults->class_of, to->n_faults * sizeof *to->class_of);
    memcpy(to->leader, faults->leader, to->n_classes * sizeof *to->leader);
    return FLT_OK;
}

/* The class of a fault, which is created if it is new. `known` caches class + 1 for each fault that an earlier call
 * passed, so no part of a long path is walked twice. */
static uint32_t find_class(flt_faults *faults, uint32_t *known, flt_fault fault) {
    const flt_netlist *nl = faults->netlist;
    flt_fault end = fault;
    while (!known[end]) {
        flt_fault next = flt_fault_successor(nl, end);
        if (next != FLT_NONE) {
            end = next;
        } else {
            faults->leader[faults->n_classes++] = end;
            known[end] = faults->n_classes;
        }
    }
    for (; fault != end; fault = flt_fault_successor(nl, fault)) known[fault] = known[end];
    return known[end] - 1;
}

flt_status flt_faults_from(const flt_netlist *nl, const flt_fault *list, size_t n, flt_faults **faults,
                           flt_error *err) {
    size_t limit = 2 * (size_t)flt_site_limit(nl), room = FLT_MIN(n, limit);
    uint32_t *known = FLT_NEW(uint32_t, limit);
    uint64_t *listed = FLT_NEW(uint64_t, flt_words_for(limit));
    flt_faults *some = known && listed ? allocate(nl, room, room) : NULL;
    for (size_t i = 0; some && i < n; i++) {
        if (flt_bit(listed, list[i])) continue;
        flt_bit_set(listed, list[i]);
        some->fault[some->n_faults] = list[i];
        some->class_of[some->n_faults++] = find_class(some, known, list[i]);
    }
    free(known);
    free(listed);
    *faults = some;
    return some ? FLT_OK : flt_fail_memory(err);
}

void flt_faults_get_info(const flt_faults *faults, flt_faults_info *info) {
    uint64_t all[FLT_FAULT_NOT_ENCODABLE + 1] = {0}, collapsed[FLT_FAULT_NOT_ENCODABLE + 1] = {0};
    for (uint32_t i = 0; i < faults->n_faults; i++) all[flt_class_status(faults, faults->class_of[i])]++;
    for (uint32_t c = 0; c < faults->n_classes; c++) collapsed[flt_class_status(faults, c)]++;
    flt_faults_info ours = {
        .n_faults = faults->n_faults,
        .n_collapsed = faults->n_classes,
        .n_detected = all[FLT_FAULT_DETECTED],
        .n_detected_collapsed = collapsed[FLT_FAULT_DETECTED],
        .n_untestable = all[FLT_FAULT_UNTESTABLE] + all[FLT_FAULT_CONSTRAINED],
        .n_untestable_collapsed = collapsed[FLT_FAULT_UNTESTABLE] + collapsed[FLT_FAULT_CONSTRAINED],
        .n_constrained = all[FLT_FAULT_CONSTRAINED],
        .n_constrained_collapsed = collapsed[FLT_FAULT_CONSTRAINED],
        .n_aborted = all[FLT_FAULT_ABORTED],
        .n_aborted_collapsed = collapsed[FLT_FAULT_ABORTED],
        .n_not_encodable = all[FLT_FAULT_NOT_ENCODABLE],
        .n_not_encodable_collapsed = collapsed[FLT_FAULT_NOT_ENCODABLE],
    };
    for (uint32_t i = 0; faults->netlist->test_access.harm && i < faults->n_faults; i++)
        ours.n_detected_by_flush += flt_class_harm(faults, faults->class_of[i]) == FLT_HARM_CAUGHT;
    for (uint32_t i = 0; faults->possibly && i < faults->n_faults; i++)
        ours.n_possibly_detected += flt_class_is_possible(faults, faults->class_of[i]);
    for (uint32_t c = 0; faults->possibly && c < faults->n_classes; c++)
        ours.n_possibly_detected_collapsed += flt_class_is_possible(faults, c);
    if (faults->n_detections)
        for (uint32_t i = 0; i < faults->n_faults; i++) ours.n_detections += faults->n_detections[faults->class_of[i]];
    if (info) *info = ours;
}

void flt_faults_get_list_info(const flt_faults *faults, flt_list_info *info) {
    const flt_list_origin *o = &faults->origin;
    if (info) *info = (flt_list_info){o->format, o->n_skipped, o->first_skipped, o->first_skipped_line};
}

bool flt_faults_get(const flt_faults *faults, uint64_t index, flt_fault_info *info) {
    if (index >= faults->n_faults) return false;
    uint32_t class_index = faults->class_of[index];
    flt_fault_info ours = {
        .class_index = class_index,
        .first_pattern = faults->first[class_index],
        .n_detections = faults->n_detections ? faults->n_detections[class_index] : 0,
        .status = flt_class_status(faults, class_index),
        .is_possibly_detected = flt_class_is_possible(faults, class_index),
    };
    if (info) *info = ours;
    return true;
}

flt_status flt_faults_get_all(const flt_faults *faults, flt_fault_info *infos, size_t n_infos, flt_error *err) {
    if (n_infos != faults->n_faults || (n_infos && !infos))
        return flt_refuse(err, "the array has room for %zu faults, but the list has %" PRIu32, infos ? n_infos : 0,
                          faults->n_faults);
    for (size_t i = 0; i < n_infos; i++) flt_faults_get(faults, i, &infos[i]);
    return FLT_OK;
}

flt_status flt_faults_credit(flt_faults *faults, uint64_t index, const flt_fault_info *info, flt_error *err) {
    if (!info) return flt_refuse(err, "a fault needs results to be credited with");
    if (index >= faults->n_faults) return flt_refuse(err, "the list has no fault %" PRIu64, index);
    if (info->n_detections && !faults->n_detections) {
        faults->n_detections = FLT_NEW(uint32_t, faults->n_classes);
        if (!faults->n_detections) return flt_fail_memory(err);
    }
    if (info->is_possibly_detected && !faults->possibly) {
        faults->possibly = FLT_NEW(bool, faults->n_classes);
        if (!faults->possibly) return flt_fail_memory(err);
    }
    if (faults->possibly) faults->possibly[faults->class_of[index]] = info->is_possibly_detected;
    faults->first[faults->class_of[index]] = info->first_pattern;
    if (faults->n_detections) faults->n_detections[faults->class_of[index]] = info->n_detections;
    return FLT_OK;
}

void flt_faults_forget(flt_faults *faults) {
    memset(faults->first, 0xff, faults->n_classes * sizeof *faults->first); /* FLT_NONE */
    free(faults->n_detections);
    free(faults->possibly);
    faults->n_detections = NULL;
    faults->possibly = NULL;
}

/* The first point of the curve whose patterns include this one, or n_points. */
static size_t first_point_with(const uint32_t *n_patterns, size_t n_points, uint32_t pattern) {
    return flt_lower_bound(n_patterns, n_points, sizeof *n_patterns, 0, (uint64_t)pattern + 1);
}

/* Early patterns detect most faults, so those are counted by pattern, and only the others seek their point. */
void flt_faults_curve(const flt_faults *faults, const uint32_t *n_patterns, uint64_t *n_detected, size_t n_points) {
    enum { N_EARLY = 1024 };
    uint32_t n_first_at[N_EARLY] = {0};
    for (size_t point = 0; point < n_points; point++) n_detected[point] = 0;
    for (uint32_t i = 0; i < faults->n_faults && n_points; i++) {
        uint32_t class_index = faults->class_of[i], first = faults->first[class_index];
        if (flt_class_harm(faults, class_index) == FLT_HARM_CAUGHT)
            n_detected[0]++;
        else if (first < N_EARLY)
            n_first_at[first]++;
        else if (first < n_patterns[n_points - 1])
            n_detected[first_point_with(n_patterns, n_points, first)]++;
    }
    for (uint32_t pattern = 0; n_points && pattern < FLT_MIN(N_EARLY, n_patterns[n_points - 1]); pattern++)
        n_detected[first_point_with(n_patterns, n_points, pattern)] += n_first_at[pattern];
    for (size_t point = 1; point < n_points; point++) n_detected[point] += n_detected[point - 1];
}
