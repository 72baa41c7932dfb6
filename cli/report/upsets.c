#include "cli/report/upsets.h"

#include "cli/report/csv_text.h"
#include "cli/report/percent.h"
#include "cli/report/table.h"

#include <faultline/campaign.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PRINTED = 10 };

static const flt_upset_outcome report_order[] = {FLT_UPSET_FAILED, FLT_UPSET_LATENT, FLT_UPSET_MASKED,
                                                 FLT_UPSET_UNKNOWN};

const char *flt_outcome_name(flt_upset_outcome outcome) {
    static const char *const names[] = {[FLT_UPSET_MASKED] = "masked",
                                        [FLT_UPSET_LATENT] = "latent",
                                        [FLT_UPSET_FAILED] = "failed",
                                        [FLT_UPSET_UNKNOWN] = "unknown"};
    return names[outcome];
}

/* Summing. */

flt_upset_tally flt_upset_tally_of(const flt_netlist *netlist, uint32_t n_cycles) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(netlist, &info);
    flt_upset_tally tally = {.netlist = netlist,
                             .n_flip_flops = info.n_flip_flops,
                             .n_cycles = n_cycles,
                             .n_periods = n_cycles < FLT_MAX_PERIODS ? n_cycles : FLT_MAX_PERIODS};
    tally.of = flt_must_alloc(info.n_flip_flops, sizeof *tally.of);
    tally.by_period = flt_must_alloc((size_t)info.n_flip_flops * tally.n_periods, sizeof *tally.by_period);
    for (uint32_t i = 0; i < info.n_flip_flops; i++) tally.of[i].flip_flop = i;
    return tally;
}

void flt_upset_tally_release(flt_upset_tally *tally) {
    free(tally->of);
    free(tally->by_period);
}

static void count(flt_upset_counts *counts, const flt_upset *upset) {
    counts->total++;
    counts->n[upset->outcome]++;
    if (upset->outcome != FLT_UPSET_FAILED) return;
    uint32_t latency = upset->failed_at - upset->cycle;
    counts->sum_latency += latency;
    if (latency > counts->max_latency) counts->max_latency = latency;
    if (counts->n[FLT_UPSET_FAILED] == 1 || upset->cycle < counts->first_failing) counts->first_failing = upset->cycle;
}

void flt_upset_tally_add(flt_upset_tally *tally, const flt_upset *upset) {
    count(&tally->all, upset);
    count(&tally->of[upset->flip_flop], upset);
    flt_period_counts *period = &tally->by_period[(size_t)upset->flip_flop * tally->n_periods +
                                                  (uint64_t)upset->cycle * tally->n_periods / tally->n_cycles];
    period->total++;
    if (upset->outcome != FLT_UPSET_FAILED) return;
    period->n_failed++;
    unsigned bin = 0;
    for (uint32_t latency = upset->failed_at - upset->cycle; latency; latency /= 2) bin++;
    tally->by_latency[bin]++;
}

static double vulnerability(const flt_upset_counts *c) { return flt_percent(c->n[FLT_UPSET_FAILED], c->total); }

static double mean_latency(const flt_upset_counts *c) {
    return (double)c->sum_latency / (double)c->n[FLT_UPSET_FAILED];
}

static int compare_vulnerability(const void *a, const void *b) {
    const flt_upset_counts *left = a, *right = b;
    if (vulnerability(left) != vulnerability(right)) return vulnerability(left) > vulnerability(right) ? -1 : 1;
    if (left->total != right->total) return left->total > right->total ? -1 : 1;
    return left->flip_flop < right->flip_flop ? -1 : 1;
}

flt_upset_counts *flt_upset_tally_rank(const flt_upset_tally *tally) {
    flt_upset_counts *ranked = flt_must_alloc(tally->n_flip_flops, sizeof *ranked);
    memcpy(ranked, tally->of, tally->n_flip_flops * sizeof *ranked);
    qsort(ranked, tally->n_flip_flops, sizeof *ranked, compare_vulnerability);
    return ranked;
}

static bool is_sample(const flt_upset_tally *t) { return t->all.total < (uint64_t)t->n_flip_flops * t->n_cycles; }

typedef struct {
    double low, high;
} interval;

/* Without a sample, nothing is uncertain. */
static interval interval_of(const flt_upset_tally *tally, const flt_upset_counts *c, flt_upset_outcome outcome) {
    interval range = {flt_percent(c->n[outcome], c->total), flt_percent(c->n[outcome], c->total)};
    if (is_sample(tally)) flt_rate_interval(c->n[outcome], c->total, &range.low, &range.high);
    return range;
}

static uint64_t bin_start(unsigned bin) { return (UINT64_C(1) << bin) / 2; }

static bool has_bin(const flt_upset_tally *t, unsigned bin) {
    return t->all.n[FLT_UPSET_FAILED] && bin_start(bin) <= t->all.max_latency;
}

/* Text. */

static void add_share(flt_table *table, const flt_upset_tally *tally, const flt_upset_counts *c,
                      flt_upset_outcome outcome) {
    interval range = interval_of(tally, c, outcome);
    flt_table_add_count(table, c->n[outcome]);
    flt_table_add_percent(table, flt_percent(c->n[outcome], c->total), "%");
    if (is_sample(tally))
        flt_table_add(table, "%.2f to %.2f", flt_percent_shown(range.low), flt_percent_shown(range.high));
}

static void print_outcomes(const flt_upset_tally *tally, FILE *out) {
    flt_table table = {.layout = is_sample(tally) ? "<>>>" : "<>>"};
    flt_table_add_row(&table, is_sample(tally) ? "Outcome|Upsets|Share|95% interval" : "Outcome|Upsets|Share");
    for (size_t i = 0; i < FLT_N_OUTCOMES; i++) {
        flt_table_add(&table, "%s", flt_outcome_name(report_order[i]));
        add_share(&table, tally, &tally->all, report_order[i]);
    }
    flt_table_flush(&table, out);
}

static void print_latencies(const flt_upset_tally *tally, FILE *out) {
    flt_table table = {.layout = "<>>"};
    flt_table_add_row(&table, "Cycles to fail|Upsets|Share");
    for (unsigned bin = 0; has_bin(tally, bin); bin++) {
        if (bin < 2)
            flt_table_add_count(&table, bin);
        else
            flt_table_add(&table, "%" PRIu64 " to %" PRIu64, bin_start(bin), bin_start(bin + 1) - 1);
        flt_table_add_count(&table, tally->by_latency[bin]);
        flt_table_add_percent(&table, flt_percent(tally->by_latency[bin], tally->all.n[FLT_UPSET_FAILED]), "%");
    }
    flt_table_flush(&table, out);
}

static void print_flip_flops(const flt_upset_tally *tally, FILE *out) {
    flt_upset_counts *ranked = flt_upset_tally_rank(tally);
    flt_table table = {.layout = is_sample(tally) ? "<>>>>>>" : "<>>>>>"};
    flt_table_add_row(&table, "Flip-flop|Upsets|Failed|Vulnerability");
    if (is_sample(tally)) flt_table_add_row(&table, "95% interval");
    flt_table_add_row(&table, "Mean cycles|First at");
    for (uint32_t i = 0; i < tally->n_flip_flops && i < MAX_PRINTED && ranked[i].n[FLT_UPSET_FAILED]; i++) {
        flt_table_add(&table, "%s", flt_netlist_flip_flop_name(tally->netlist, ranked[i].flip_flop));
        flt_table_add_count(&table, ranked[i].total);
        add_share(&table, tally, &ranked[i], FLT_UPSET_FAILED);
        flt_table_add(&table, "%.1f", mean_latency(&ranked[i]));
        flt_table_add_count(&table, ranked[i].first_failing);
    }
    flt_table_flush(&table, out);
    free(ranked);
}

void flt_upsets_print(const flt_upset_tally *tally, FILE *out) {
    print_outcomes(tally, out);
    if (!tally->all.n[FLT_UPSET_FAILED]) return;
    fputc('\n', out);
    print_latencies(tally, out);
    fputc('\n', out);
    print_flip_flops(tally, out);
}

/* JSON. */

static void put_counts(const flt_upset_tally *tally, const flt_upset_counts *c, json_t *object) {
    flt_json_put_count(object, "total", c->total);
    for (size_t i = 0; i < FLT_N_OUTCOMES; i++)
        flt_json_put_count(object, flt_outcome_name(report_order[i]), c->n[report_order[i]]);
    interval range = interval_of(tally, c, FLT_UPSET_FAILED);
    if (c->total) flt_json_put_percent(object, "vulnerability", vulnerability(c));
    flt_json_put_percent(object, "vulnerability_low", range.low);
    flt_json_put_percent(object, "vulnerability_high", range.high);
    if (!c->n[FLT_UPSET_FAILED]) return;
    flt_json_put(object, "mean_latency", json_real(mean_latency(c)));
    flt_json_put_count(object, "max_latency", c->max_latency);
    flt_json_put_count(object, "first_failing_upset", c->first_failing);
}

void flt_upsets_put(const flt_upset_tally *tally, json_t *report) {
    put_counts(tally, &tally->all, flt_json_put(report, "upsets", json_object()));
    flt_json_put(report, "sampled", json_boolean(is_sample(tally)));
    json_t *bins = flt_json_put(report, "latencies", json_array());
    for (unsigned bin = 0; has_bin(tally, bin); bin++)
        json_array_append_new(bins, json_pack("{s:I, s:I, s:I}", "from", (json_int_t)bin_start(bin), "to",
                                              (json_int_t)bin_start(bin + 1) - 1, "failed",
                                              (json_int_t)tally->by_latency[bin]));
    json_t *list = flt_json_put(report, "flip_flops", json_array());
    for (uint32_t i = 0; i < tally->n_flip_flops; i++) {
        json_t *entry = json_object();
        flt_json_put_text(entry, "name", flt_netlist_flip_flop_name(tally->netlist, i));
        put_counts(tally, &tally->of[i], entry);
        json_array_append_new(list, entry);
    }
}

/* CSV. A figure that does not apply is empty. */

static void write_percent(bool applies, double percent, FILE *out) {
    fputc(',', out);
    if (applies) fprintf(out, "%.15g", flt_percent_round(percent, FLT_DATA_DECIMALS));
}

void flt_upsets_write_csv(const flt_upset_tally *tally, FILE *out) {
    fputs("name,total,failed,latent,masked,unknown,vulnerability,vulnerability_low,vulnerability_high,mean_latency,"
          "max_latency,first_failing_upset\n",
          out);
    for (const flt_upset_counts *c = tally->of; c < tally->of + tally->n_flip_flops; c++) {
        flt_csv_text(flt_netlist_flip_flop_name(tally->netlist, c->flip_flop), out);
        fprintf(out, ",%" PRIu64, c->total);
        for (size_t i = 0; i < FLT_N_OUTCOMES; i++) fprintf(out, ",%" PRIu64, c->n[report_order[i]]);
        interval range = interval_of(tally, c, FLT_UPSET_FAILED);
        write_percent(c->total, vulnerability(c), out);
        write_percent(true, range.low, out);
        write_percent(true, range.high, out);
        if (c->n[FLT_UPSET_FAILED])
            fprintf(out, ",%.15g,%" PRIu32 ",%" PRIu32 "\n", mean_latency(c), c->max_latency, c->first_failing);
        else
            fputs(",,,\n", out);
    }
}
