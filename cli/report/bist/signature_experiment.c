/* The decoders side by side: their totals, and single dies in the form of the paper's Table 1. */
#include "cli/report/bist/signature.h"
#include "cli/report/percent.h"

#include <inttypes.h>

enum { N_SAMPLES = 4 };

typedef struct {
    flt_outcome sum;
    uint64_t most_false_patterns, n_exact, n_right;
} totals;

static bool finds_bits(flt_decoder decoder) { return flt_file_decoder_name(decoder); }

size_t flt_experiment_case_count(const flt_experiment *experiment) {
    size_t n = 0;
    for (flt_outcome outcome; flt_experiment_get(experiment, n, FLT_DECODER_BALAKRISHNAN, &outcome);) n++;
    return n;
}

static uint64_t false_patterns(const flt_outcome *o) { return o->n_suspect_patterns - o->n_found_patterns; }

/* False if the decoder did not run. */
static bool add_up(const flt_experiment *experiment, flt_decoder decoder, totals *t) {
    *t = (totals){0};
    size_t n = 0;
    for (flt_outcome o; flt_experiment_get(experiment, n, decoder, &o); n++) {
        t->sum.n_failing_patterns += o.n_failing_patterns;
        t->sum.n_suspect_patterns += o.n_suspect_patterns;
        t->sum.n_found_patterns += o.n_found_patterns;
        t->sum.n_failing_bits += o.n_failing_bits;
        t->sum.n_suspect_bits += o.n_suspect_bits;
        t->sum.n_found_bits += o.n_found_bits;
        if (false_patterns(&o) > t->most_false_patterns) t->most_false_patterns = false_patterns(&o);
        t->n_exact += o.exact;
        t->n_right += o.right;
    }
    return n;
}

static void print_totals(const flt_experiment *experiment, FILE *out) {
    flt_table table = {.layout = "<>>>>>>>>"};
    flt_table_add_row(&table, "Decoder|Suspect|Missed|False|Most false|Missed bits|False bits|Exact|Wrongly");
    for (flt_decoder decoder = FLT_DECODER_NETLIST; flt_decoder_name(decoder); decoder++) {
        totals t;
        if (!add_up(experiment, decoder, &t)) continue;
        flt_table_add(&table, "%s", flt_decoder_name(decoder));
        flt_table_add_count(&table, t.sum.n_suspect_patterns);
        flt_table_add_count(&table, t.sum.n_failing_patterns - t.sum.n_found_patterns);
        flt_table_add_count(&table, false_patterns(&t.sum));
        flt_table_add_count(&table, t.most_false_patterns);
        if (!finds_bits(decoder)) {
            flt_table_add_row(&table, "-|-|-|-");
            continue;
        }
        flt_table_add_count(&table, t.sum.n_failing_bits - t.sum.n_found_bits);
        flt_table_add_count(&table, t.sum.n_suspect_bits - t.sum.n_found_bits);
        flt_table_add_count(&table, t.n_exact);
        flt_table_add_count(&table, t.n_exact - t.n_right);
    }
    flt_table_flush(&table, out);
}

typedef struct {
    uint64_t n_failing_patterns;
    size_t index;
} sample;

static int by_failures(const void *left, const void *right) {
    const sample *a = left;
    const sample *b = right;
    if (a->n_failing_patterns != b->n_failing_patterns) return a->n_failing_patterns < b->n_failing_patterns ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static void add_sample(const flt_experiment *experiment, sample die, flt_table *table) {
    flt_table_add_count(table, die.n_failing_patterns);
    for (flt_decoder decoder = FLT_DECODER_NETLIST; flt_decoder_name(decoder); decoder++) {
        flt_outcome o;
        if (flt_experiment_get(experiment, die.index, decoder, &o))
            flt_table_add(table, "%" PRIu64 "/%" PRIu64 "/%" PRIu64, o.n_suspect_patterns, o.n_found_patterns,
                          false_patterns(&o));
        else
            flt_table_add(table, "-");
    }
}

/* The die at the top of each quarter, by failing patterns. */
static void print_samples(const flt_experiment *experiment, FILE *out) {
    size_t n = flt_experiment_case_count(experiment);
    sample *dies = flt_must_alloc(n, sizeof *dies);
    flt_outcome outcome;
    for (size_t i = 0; flt_experiment_get(experiment, i, FLT_DECODER_BALAKRISHNAN, &outcome); i++)
        dies[i] = (sample){outcome.n_failing_patterns, i};
    qsort(dies, n, sizeof *dies, by_failures);

    flt_table table = {.layout = ">>>>>>"};
    flt_table_add(&table, "Failing");
    for (size_t decoder = 0; flt_decoder_name(decoder); decoder++)
        flt_table_add(&table, "%s", flt_decoder_name(decoder));
    size_t n_rows = n < N_SAMPLES ? n : N_SAMPLES;
    for (size_t row = 1; row <= n_rows; row++) add_sample(experiment, dies[n * row / n_rows - 1], &table);
    flt_table_flush(&table, out);
    free(dies);
}

void flt_experiment_print(const flt_experiment *experiment, flt_table *facts, FILE *out) {
    totals t;
    add_up(experiment, FLT_DECODER_BALAKRISHNAN, &t);
    flt_table_add_fact(facts, "Dies", "%zu", flt_experiment_case_count(experiment));
    flt_table_add_fact(facts, "Failing patterns", "%" PRIu64, t.sum.n_failing_patterns);
    flt_table_add_fact(facts, "Failing bits", "%" PRIu64, t.sum.n_failing_bits);
    flt_table_flush(facts, out);
    fputs("\nPatterns and bits over all dies, and dies that were matched exactly:\n", out);
    print_totals(experiment, out);
    fputs("\nSingle dies, as suspect/failing/false patterns:\n", out);
    print_samples(experiment, out);
}

static void put_counts(json_t *entry, const char *key, uint64_t n_failing, uint64_t n_suspect, uint64_t n_found) {
    json_t *counts = flt_json_put(entry, key, json_object());
    flt_json_put_count(counts, "failing", n_failing);
    flt_json_put_count(counts, "suspect", n_suspect);
    flt_json_put_count(counts, "found", n_found);
    flt_json_put_count(counts, "missed", n_failing - n_found);
    flt_json_put_count(counts, "false", n_suspect - n_found);
}

static json_t *put_outcome(json_t *decoders, flt_decoder decoder, const flt_outcome *o) {
    json_t *entry = flt_json_put(decoders, flt_decoder_name(decoder), json_object());
    put_counts(entry, "patterns", o->n_failing_patterns, o->n_suspect_patterns, o->n_found_patterns);
    if (finds_bits(decoder)) put_counts(entry, "bits", o->n_failing_bits, o->n_suspect_bits, o->n_found_bits);
    return entry;
}

static json_t *die_json(const flt_experiment *experiment, size_t index) {
    json_t *die = json_object();
    for (flt_decoder decoder = FLT_DECODER_NETLIST; flt_decoder_name(decoder); decoder++) {
        flt_outcome outcome;
        if (!flt_experiment_get(experiment, index, decoder, &outcome)) continue;
        flt_json_put(die, "defects", flt_json_texts(outcome.defects, outcome.n_defects));
        json_t *entry = put_outcome(die, decoder, &outcome);
        if (!finds_bits(decoder)) continue;
        flt_json_put(entry, "exact", json_boolean(outcome.exact));
        flt_json_put(entry, "right", json_boolean(outcome.right));
    }
    return die;
}

void flt_experiment_put(const flt_experiment *experiment, json_t *report) {
    size_t n_cases = flt_experiment_case_count(experiment);
    flt_json_put_count(report, "cases", n_cases);
    json_t *decoders = flt_json_put(report, "decoders", json_object());
    for (flt_decoder decoder = FLT_DECODER_NETLIST; flt_decoder_name(decoder); decoder++) {
        totals t;
        if (!add_up(experiment, decoder, &t)) continue;
        json_t *entry = put_outcome(decoders, decoder, &t.sum);
        flt_json_put_count(entry, "patterns.most_false", t.most_false_patterns);
        if (!finds_bits(decoder)) continue;
        flt_json_put_percent(entry, "bits.accuracy", flt_percent(t.sum.n_found_bits, t.sum.n_suspect_bits));
        flt_json_put_count(entry, "exact", t.n_exact);
        flt_json_put_count(entry, "right", t.n_right);
    }
    json_t *dies = flt_json_put(report, "dies", json_array());
    for (size_t i = 0; i < n_cases; i++) json_array_append_new(dies, die_json(experiment, i));
}
