/* One list of figures serves both the text and the JSON. A figure over no cases is null, and has no row in the text. */
#include "cli/report/hit_rates.h"

#include "cli/report/calibration.h"
#include "cli/report/percent.h"
#include "cli/report/table.h"

typedef enum { RATE /* of cases or defects, so it has an interval */, SHARE, MEAN, COUNT, TIME } figure_type;

typedef struct {
    const char *key, *label; /* no label for one that only the JSON has */
    figure_type type;
    uint64_t part, whole;
} figure;

enum { MAX_FIGURES = 48 };

typedef struct {
    figure at[MAX_FIGURES]; /* ends with a NULL key */
} figure_list;

static figure_list figures_of(const flt_totals *t) {
    enum { CHAIN = FLT_SUSPECT_CHAIN, LOGIC = FLT_SUSPECT_LOGIC };
    uint64_t n = t->n_cases, n_chain = t->n_with_defect[CHAIN], n_logic = t->n_with_defect[LOGIC];
    uint64_t n_bits = t->n_group1_bits + t->n_group2_bits;
    uint64_t n_split = n_bits ? n : 0;
    const flt_location_counts *chain = &t->location[CHAIN], *logic = &t->location[LOGIC];
    return (figure_list){{
        {"chain_callout_rate", "Chain cell in callout", RATE, chain->n_located_cases, chain->n_cases},
        {"chain_single_rate", "  as a single answer", RATE, chain->n_single_cases, chain->n_cases},
        {"chain_top_rates.1", "  first", RATE, chain->n_in_top[0], chain->n_defects},
        {"chain_top_rates.3", "  in the first 3", RATE, chain->n_in_top[1], chain->n_defects},
        {"chain_top_rates.5", "  in the first 5", RATE, chain->n_in_top[2], chain->n_defects},
        {"chain_top_rates.10", "  in the first 10", RATE, chain->n_in_top[3], chain->n_defects},
        {"chain_mean_reciprocal_rank", "  mean reciprocal rank", MEAN, chain->reciprocal_ranks,
         FLT_MILLION * chain->n_defects},
        {"logic_callout_rate", "Logic net in callout", RATE, logic->n_located_cases, logic->n_cases},
        {"logic_single_rate", "  as a single answer", RATE, logic->n_single_cases, logic->n_cases},
        {"logic_callout_rate_visible", "Visible defect in callout", RATE, logic->n_located_defects, logic->n_defects},
        {"logic_top_rates.1", "  first", RATE, logic->n_in_top[0], logic->n_defects},
        {"logic_top_rates.3", "  in the first 3", RATE, logic->n_in_top[1], logic->n_defects},
        {"logic_top_rates.5", "  in the first 5", RATE, logic->n_in_top[2], logic->n_defects},
        {"logic_top_rates.10", "  in the first 10", RATE, logic->n_in_top[3], logic->n_defects},
        {"logic_mean_reciprocal_rank", "  mean reciprocal rank", MEAN, logic->reciprocal_ranks,
         FLT_MILLION * logic->n_defects},
        {"mean_callout_cells", "Cells in callout", MEAN, chain->n_places, t->n_with_callout},
        {"mean_callout_nets", "Nets in callout", MEAN, logic->n_places, t->n_with_callout},
        {"good_chain_blame_rate", "Good chains blamed", RATE, t->n_wrongly_blamed, t->n_with_good_chains},
        {"chain_hit_rate", "Chain hits", RATE, t->n_hits[CHAIN], n_chain},
        {"chain_hit_rate_any", "  at any rank", RATE, t->n_hits_any[CHAIN], n_chain},
        {"chain_near_rate", "  first cell within 2", RATE, t->n_near, n_chain},
        {"logic_hit_rate", "Logic hits", RATE, t->n_hits[LOGIC], n_logic},
        {"logic_hit_rate_any", "  at any rank", RATE, t->n_hits_any[LOGIC], n_logic},
        {"logic_hit_rate_visible", "  where visible", RATE, t->n_visible_hits, t->n_visible},
        {"reproduced_rate", "Logs reproduced", RATE, t->n_reproduced, n},
        {"mean_chain_suspects", "Chain suspects", MEAN, t->n_suspects[CHAIN], n},
        {"mean_logic_suspects", "Logic suspects", MEAN, t->n_suspects[LOGIC], n},
        {"mean_logic_names", "  with equivalents", MEAN, t->n_names[LOGIC], n},
        {"mean_group1_bits", "Group1 bits", MEAN, t->n_group1_bits, n_split},
        {"group1_share", "  of all failing bits", SHARE, t->n_group1_bits, n_bits},
        {"group1_case_rate", "  cases with any", RATE, t->n_with_group1, n_split},
        {"mean_group2_bits", "Group2 bits", MEAN, t->n_group2_bits, n_split},
        {"scenarios.1", "Cases in scenario 1", COUNT, t->n_in_scenario[1], n_split},
        {"scenarios.2", "Cases in scenario 2", COUNT, t->n_in_scenario[2], n_split},
        {"scenarios.3", "Cases in scenario 3", COUNT, t->n_in_scenario[3], n_split},
        {"chain_without_logic.cases", "Chain found, logic not", COUNT, t->n_g1 + t->n_g2, n_split},
        {"chain_without_logic.g1", "  G1: directly", SHARE, t->n_g1, t->n_g1 + t->n_g2},
        {"chain_without_logic.g2", "  G2: pattern by pattern", SHARE, t->n_g2, t->n_g1 + t->n_g2},
        {"seconds.per_case", "Time per case", TIME, t->wall_ns, t->wall_ns ? n : 0},
        {"seconds.cpu_per_case", "  on the processor", TIME, t->cpu_ns, t->cpu_ns ? n : 0},
        {"seconds.slowest", "Time of the slowest", TIME, t->most_wall_ns, t->wall_ns != 0},
        {"seconds.cpu_slowest", "  on the processor", TIME, t->most_cpu_ns, t->cpu_ns != 0},
        {"seconds.slowest_case", NULL, COUNT, t->slowest, t->wall_ns ? n : 0},
    }};
}

static double mean_of(const figure *f) { return (double)f->part / (double)f->whole; }

static void add_value(flt_table *table, const figure *f) {
    if (!f->whole) {
        flt_table_add(table, "-");
        return;
    }
    switch (f->type) {
    case RATE:
    case SHARE: flt_table_add_percent(table, flt_percent(f->part, f->whole), "%"); break;
    case MEAN: flt_table_add(table, "%.2f", mean_of(f)); break;
    case COUNT: flt_table_add_count(table, f->part); break;
    case TIME: flt_table_add(table, "%.2f ms", mean_of(f) * 1e-6); break;
    }
}

static void add_interval(flt_table *table, const figure *f) {
    double low = 0, high = 0;
    flt_rate_interval(f->part, f->whole, &low, &high);
    if (f->type == RATE && f->whole)
        flt_table_add(table, "(%.2f-%.2f)", flt_percent_shown(low), flt_percent_shown(high));
    else
        flt_table_add(table, "%s", "");
}

void flt_hit_rates_print(const flt_campaign_method *methods, size_t n_methods, FILE *out) {
    if (!n_methods) return;
    figure_list *lists = flt_must_alloc(n_methods, sizeof *lists);
    char *layout = flt_must_alloc(n_methods + 1, 2);
    flt_table table = {.layout = layout};
    layout[0] = '<';
    flt_table_add(&table, "Method");
    for (size_t m = 0; m < n_methods; m++) {
        lists[m] = figures_of(&methods[m].totals);
        layout[2 * m + 1] = layout[2 * m + 2] = '>';
    }
    for (size_t m = 0; m < n_methods; m++) {
        flt_table_add(&table, "%s", methods[m].name);
        flt_table_add(&table, "95%% interval");
    }
    for (size_t row = 0; lists->at[row].key; row++) {
        bool known = false;
        for (size_t m = 0; m < n_methods; m++) known |= lists[m].at[row].whole != 0;
        if (!known || !lists->at[row].label) continue;
        flt_table_add(&table, "%s", lists->at[row].label);
        for (size_t m = 0; m < n_methods; m++) {
            add_value(&table, &lists[m].at[row]);
            add_interval(&table, &lists[m].at[row]);
        }
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
    free(layout);
    free(lists);
    for (size_t m = 0; m < n_methods; m++) flt_calibration_print(methods[m].name, methods[m].totals.calibration, out);
}

static void put_value(json_t *entry, const figure *f) {
    if (!f->whole) {
        flt_json_put(entry, f->key, json_null());
        return;
    }
    switch (f->type) {
    case RATE:
    case SHARE: flt_json_put_percent(entry, f->key, flt_percent(f->part, f->whole)); break;
    case MEAN: flt_json_put(entry, f->key, json_real(round(mean_of(f) * 1e6) / 1e6)); break;
    case COUNT: flt_json_put_count(entry, f->key, f->part); break;
    case TIME: flt_json_put_seconds(entry, f->key, mean_of(f) * 1e-9); break;
    }
}

static json_t *interval_json(const figure *f) {
    if (!f->whole) return json_null();
    double low = 0, high = 0;
    flt_rate_interval(f->part, f->whole, &low, &high);
    return json_pack("[ff]", flt_percent_round(low, FLT_DATA_DECIMALS), flt_percent_round(high, FLT_DATA_DECIMALS));
}

void flt_hit_rates_put(const flt_campaign_method *methods, size_t n_methods, json_t *report) {
    json_t *all = flt_json_put(report, "methods", json_object());
    for (size_t m = 0; m < n_methods; m++) {
        figure_list list = figures_of(&methods[m].totals);
        json_t *entry = json_object(), *intervals = json_object();
        for (const figure *f = list.at; f->key; f++) {
            put_value(entry, f);
            if (f->type == RATE) flt_json_put(intervals, f->key, interval_json(f));
        }
        flt_json_put(entry, "intervals", intervals);
        flt_json_put(entry, "calibration", flt_calibration_json(methods[m].totals.calibration));
        json_object_set_new(all, methods[m].name, entry);
    }
}
