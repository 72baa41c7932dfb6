/* Sizes and positions are counted in places and candidates that are worked out here from the names. So a method gains
 * nothing by how it packs its names into suspects, or by a tie.
 *
 * A candidate is what an analyst would call one answer: a cell, a net, or the two nets of a lone bridge. Equivalent
 * stuck-at faults, which no test tells apart, count as the net of their leader. */
#include "diag/campaign/location.h"

#include "base/bits.h"

#include <math.h>
#include <string.h>

static uint32_t cell_place(const flt_scan *scan, const flt_defect *defect) {
    return scan->chain_at[defect->chain] + defect->chain + defect->cell;
}

static size_t places_of(const flt_scan *scan, flt_suspect_kind kind, const flt_defect *defect, uint32_t places[2]) {
    if (kind == FLT_SUSPECT_LOGIC) return flt_defect_nets(scan->netlist, defect, places);
    places[0] = cell_place(scan, defect);
    return flt_defect_is_of_kind(defect, FLT_SUSPECT_CHAIN);
}

static flt_defect_set defects_at(const flt_case *die, flt_suspect_kind kind, uint32_t place) {
    flt_defect_set found = 0;
    for (flt_defect_set rest = die->of_kind[kind]; rest; rest &= rest - 1) {
        uint32_t i = flt_lowest_bit(rest), places[2];
        for (size_t n = places_of(die->tester->scan, kind, &die->defects[i], places); n--;)
            found |= (flt_defect_set)(places[n] == place) << i;
    }
    return found;
}

static uint64_t candidate_of(const flt_netlist *nl, const flt_defect *name, const uint32_t *places, size_t n_places) {
    if (n_places == 2) return (uint64_t)FLT_MAX(places[0], places[1]) << 32 | FLT_MIN(places[0], places[1]);
    if (!flt_kind_is_fault(name->kind)) return places[0];
    return flt_site_net(nl, flt_fault_site(flt_fault_leader(nl, name->fault)));
}

/* The net that all the bridges among the names share, if there is just one; otherwise FLT_NONE. */
static flt_net shared_net(const flt_defect *names, size_t n_names) {
    const flt_defect *first = NULL;
    bool shared[2] = {true, true};
    for (const flt_defect *name = names; name < names + n_names; name++) {
        if (!flt_kind_joins_nets(name->kind)) continue;
        if (!first) first = name;
        for (unsigned side = 0; side < 2; side++)
            shared[side] &= first->nets[side] == name->nets[0] || first->nets[side] == name->nets[1];
    }
    return shared[0] != shared[1] ? first->nets[shared[1]] : FLT_NONE;
}

static void calibrate(flt_locations *locations, const flt_suspect *suspect, bool right) {
    if (isnan(suspect->probability) || (!suspect->group && suspect->probability == 0)) return;
    uint64_t millionths = (uint64_t)llround(suspect->probability * (FLT_MILLION / 100.0));
    uint64_t index = FLT_MIN(millionths * FLT_N_CALIBRATION_BINS / FLT_MILLION, FLT_N_CALIBRATION_BINS - 1);
    flt_calibration_bin *bin = &locations->calibration[index];
    bin->n_suspects++;
    bin->n_right += right;
    bin->probabilities += millionths;
}

bool flt_locations_add(flt_locations *locations, flt_suspect_kind kind, const flt_suspect *suspect,
                       const flt_defect *names, size_t n_names) {
    const flt_scan *scan = locations->die->tester->scan;
    flt_net shared = shared_net(names, n_names);
    flt_defect_set located = 0;
    for (const flt_defect *name = names; name < names + n_names; name++) {
        uint32_t places[2] = {shared};
        bool in_class = flt_kind_joins_nets(name->kind) && shared != FLT_NONE;
        size_t n_places = in_class ? 1 : places_of(scan, kind, name, places);
        for (size_t i = 0; i < n_places; i++) {
            flt_mention mention = {places[i], candidate_of(scan->netlist, name, places, n_places), suspect->rank,
                                   suspect->callout, defects_at(locations->die, kind, places[i])};
            if (!FLT_PUSH(locations->mentions[kind], mention)) return false;
            located |= mention.located;
        }
    }
    /* A stuck net on a scan path is listed in the logic too, and is as right there about a defect of its cell. */
    flt_defect on_path;
    if (kind == FLT_SUSPECT_LOGIC && flt_defect_in_chain(scan, names, &on_path))
        located |= defects_at(locations->die, FLT_SUSPECT_CHAIN, cell_place(scan, &on_path));
    locations->states_callout |= suspect->group || suspect->callout;
    calibrate(locations, suspect, located != 0);
    return true;
}

/* Judging. */

static int by_place(const void *left, const void *right) {
    const flt_mention *a = left, *b = right;
    return (a->place > b->place) - (a->place < b->place);
}

static int by_candidate(const void *left, const void *right) {
    const flt_mention *a = left, *b = right;
    return (a->candidate > b->candidate) - (a->candidate < b->candidate);
}

/* Sorts the mentions, and counts the different ones in the callout. */
static uint64_t count_in_callout(flt_mention *mentions, size_t n, int (*order)(const void *, const void *)) {
    qsort(mentions, n, sizeof *mentions, order);
    const flt_mention *last = NULL;
    uint64_t count = 0;
    for (const flt_mention *m = mentions; m < mentions + n; m++) {
        if (!m->callout) continue;
        count += !last || order(last, m);
        last = m;
    }
    return count;
}

/* Where the first candidate that locates a defect is expected, from 1, if those of one rank come in random order. Those
 * that locate another defect of the die are not in its way. 0 if there is none. The mentions go by candidate. */
static double position_of(flt_defect_set defect, const flt_mention *mentions, size_t n) {
    uint32_t rank = UINT32_MAX;
    for (size_t i = 0; i < n; i++)
        if (mentions[i].located & defect) rank = FLT_MIN(rank, mentions[i].rank);
    uint64_t n_right = 0, n_before = 0, n_tied = 0;
    for (size_t i = 0; i < n;) {
        flt_defect_set located = 0;
        bool before = false, tied = false;
        for (uint64_t candidate = mentions[i].candidate; i < n && mentions[i].candidate == candidate; i++) {
            if (mentions[i].rank <= rank) located |= mentions[i].located;
            before |= mentions[i].rank < rank;
            tied |= mentions[i].rank == rank;
        }
        n_right += (located & defect) != 0;
        n_before += !located && before;
        n_tied += !located && !before && tied;
    }
    return n_right ? (double)n_before + 1 + (double)n_tied / (double)(n_right + 1) : 0;
}

static void judge_kind(flt_locations *locations, flt_suspect_kind kind, flt_location_counts *counts) {
    const flt_case *die = locations->die;
    flt_defect_set all = die->of_kind[kind], sought = kind == FLT_SUSPECT_LOGIC ? die->visible : all, located = 0;
    *counts = (flt_location_counts){.n_cases = all != 0, .n_defects = flt_popcount(sought)};
    flt_mention *mentions = locations->mentions[kind].at;
    size_t n = locations->mentions[kind].n;
    if (!n) return;

    for (flt_mention *m = mentions; m < mentions + n; m++) {
        if (!locations->states_callout) m->callout = m->rank == 1;
        if (m->callout) located |= m->located;
    }
    counts->n_places = count_in_callout(mentions, n, by_place);
    uint64_t n_candidates = count_in_callout(mentions, n, by_candidate);
    counts->n_located_cases = all && located == all;
    counts->n_single_cases = counts->n_located_cases && n_candidates <= flt_popcount(all);
    counts->n_located_defects = flt_popcount(located & sought);

    static const double tops[FLT_N_TOPS] = {1, 3, 5, 10};
    for (flt_defect_set rest = sought; rest; rest &= rest - 1) {
        double position = position_of(rest & -rest, mentions, n);
        if (position == 0) continue;
        for (size_t i = 0; i < FLT_N_TOPS; i++) counts->n_in_top[i] += position <= tops[i];
        counts->reciprocal_ranks += (uint64_t)llround(FLT_MILLION / position);
    }
}

void flt_locations_judge(flt_locations *locations, flt_record *record) {
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        judge_kind(locations, kind, &record->location[kind]);
    memcpy(record->calibration, locations->calibration, sizeof record->calibration);
}

void flt_locations_release(flt_locations *locations) {
    free(locations->mentions[FLT_SUSPECT_CHAIN].at);
    free(locations->mentions[FLT_SUSPECT_LOGIC].at);
}
