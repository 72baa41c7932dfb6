/* Sums of records, and how far a rate over them can be trusted. */
#include "base/memory.h"
#include "base/wilson.h"
#include <faultline/campaign.h>

static void add_location(flt_location_counts *sum, const flt_location_counts *more) {
    sum->n_cases += more->n_cases;
    sum->n_located_cases += more->n_located_cases;
    sum->n_single_cases += more->n_single_cases;
    sum->n_places += more->n_places;
    sum->n_defects += more->n_defects;
    sum->n_located_defects += more->n_located_defects;
    for (size_t i = 0; i < FLT_N_TOPS; i++) sum->n_in_top[i] += more->n_in_top[i];
    sum->reciprocal_ranks += more->reciprocal_ranks;
}

static void add_callout(flt_totals *totals, const flt_record *record) {
    totals->n_with_callout += record->has_callout;
    for (int kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        add_location(&totals->location[kind], &record->location[kind]);
    totals->n_with_good_chains += record->has_good_chains;
    totals->n_wrongly_blamed += record->has_good_chains && record->blames_chain;
    for (size_t i = 0; i < FLT_N_CALIBRATION_BINS; i++) {
        totals->calibration[i].n_suspects += record->calibration[i].n_suspects;
        totals->calibration[i].n_right += record->calibration[i].n_right;
        totals->calibration[i].probabilities += record->calibration[i].probabilities;
    }
}

static void add_times(flt_totals *totals, const flt_record *record) {
    totals->wall_ns += record->wall_ns;
    totals->cpu_ns += record->cpu_ns;
    if (totals->cpu_ns ? record->cpu_ns > totals->most_cpu_ns : record->wall_ns > totals->most_wall_ns)
        totals->slowest = totals->n_cases;
    totals->most_wall_ns = FLT_MAX(totals->most_wall_ns, record->wall_ns);
    totals->most_cpu_ns = FLT_MAX(totals->most_cpu_ns, record->cpu_ns);
}

void flt_totals_add(flt_totals *totals, const flt_record *record) {
    add_callout(totals, record);
    add_times(totals, record);
    totals->n_cases++;
    for (int kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        totals->n_with_defect[kind] += record->has_defect[kind];
        totals->n_hits[kind] += record->rank[kind] == 1;
        totals->n_hits_any[kind] += record->rank[kind] != 0;
        totals->n_suspects[kind] += record->n_suspects[kind];
        totals->n_names[kind] += record->n_names[kind];
    }
    totals->n_visible += record->logic_visible;
    totals->n_visible_hits += record->logic_visible && record->rank[FLT_SUSPECT_LOGIC] == 1;
    totals->n_near += record->distance <= FLT_NEAR_CELLS;
    totals->n_reproduced += record->reproduces;
    if (record->scenario < FLT_N_SCENARIOS) totals->n_in_scenario[record->scenario]++;
    totals->n_group1_bits += record->n_group1_bits;
    totals->n_group2_bits += record->n_group2_bits;
    totals->n_with_group1 += record->n_group1_bits != 0;
    if (record->scenario && record->rank[FLT_SUSPECT_CHAIN] && record->has_defect[FLT_SUSPECT_LOGIC] &&
        !record->rank[FLT_SUSPECT_LOGIC]) {
        totals->n_g1 += !record->per_pattern;
        totals->n_g2 += record->per_pattern;
    }
}

void flt_rate_interval(uint64_t n_successes, uint64_t n_trials, double *low, double *high) {
    const double z = 1.959963984540054; /* 97.5% of a normal distribution lies below it */
    flt_wilson_interval(n_successes, n_trials, z, low, high);
}
