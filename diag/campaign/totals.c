/* Sums of records, and how far a rate over them can be trusted. */
#include "core/error.h"
#include "sim/wilson.h"
#include <faultline/campaign.h>

void flt_totals_add(flt_totals *totals, const flt_record *record) {
    flt_totals t;
    flt_record r;
    flt_sized_take(&t, sizeof t, totals);
    flt_sized_take(&r, sizeof r, record);
    t.n_cases++;
    for (int kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        t.n_with_defect[kind] += r.has_defect[kind];
        t.n_hits[kind] += r.rank[kind] == 1;
        t.n_hits_any[kind] += r.rank[kind] != 0;
        t.n_suspects[kind] += r.n_suspects[kind];
        t.n_names[kind] += r.n_names[kind];
    }
    t.n_visible += r.logic_visible;
    t.n_visible_hits += r.logic_visible && r.rank[FLT_SUSPECT_LOGIC] == 1;
    t.n_near += r.distance <= FLT_NEAR_CELLS;
    t.n_reproduced += r.reproduces;
    if (r.scenario < FLT_N_SCENARIOS) t.n_in_scenario[r.scenario]++;
    t.n_group1_bits += r.n_group1_bits;
    t.n_group2_bits += r.n_group2_bits;
    t.n_with_group1 += r.n_group1_bits != 0;
    if (r.scenario && r.rank[FLT_SUSPECT_CHAIN] && r.has_defect[FLT_SUSPECT_LOGIC] && !r.rank[FLT_SUSPECT_LOGIC]) {
        t.n_g1 += !r.per_pattern;
        t.n_g2 += r.per_pattern;
    }
    t.wall_ns += r.wall_ns;
    t.cpu_ns += r.cpu_ns;
    flt_sized_give(totals, &t, sizeof t);
}

void flt_rate_interval(uint64_t n_successes, uint64_t n_trials, double *low, double *high) {
    const double z = 1.959963984540054; /* 97.5% of a normal distribution lies below it */
    flt_wilson_interval(n_successes, n_trials, z, low, high);
}
