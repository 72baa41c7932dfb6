/* No column holds a time, so the same campaign always gives the same file. A figure that does not apply is empty. */
#include "cli/report/case_csv.h"

#include "cli/os/alloc.h"
#include "cli/report/csv_text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void write_number(bool applies, uint64_t number, FILE *out) {
    fputc(',', out);
    if (applies) fprintf(out, "%" PRIu64, number);
}

static void write_defects(const flt_case_info *info, FILE *out) {
    flt_memstream field;
    FILE *names = flt_memstream_open(&field);
    for (size_t i = 0; i < info->n_defects; i++) fprintf(names, "%s%s", i ? " " : "", info->defects[i]);
    char *text = flt_memstream_close(&field);
    fputc(',', out);
    flt_csv_text(text, out);
    free(text);
}

void flt_csv_truth_header(FILE *out) { fputs("case,defects,defect_seed,logic_visible,flush_bits,scan_bits", out); }

void flt_csv_truth(uint64_t index, const flt_case *die, FILE *out) {
    flt_case_info info = {0};
    flt_faillog_info failures = {0};
    flt_case_get_info(die, &info);
    flt_faillog_get_info(flt_case_log(die), &failures);
    fprintf(out, "%" PRIu64, index);
    write_defects(&info, out);
    write_number(true, info.defect_seed, out);
    write_number(info.has_logic, info.logic_visible, out);
    write_number(failures.has_flush, failures.n_flush_bits, out);
    write_number(true, failures.n_scan_bits, out);
}

void flt_csv_record_header(const char *method, FILE *out) {
    static const char *const columns[] = {
        "chain_hit",       "chain_rank",      "chain_suspects", "logic_hit",
        "logic_rank",      "logic_suspects",  "cell_distance",  "reproduced",
        "scenario",        "per_pattern",     "group1_bits",    "group2_bits",
        "chain_located",   "chain_single",    "callout_cells",  "chain_reciprocal_rank",
        "logic_located",   "logic_single",    "callout_nets",   "logic_reciprocal_rank",
        "visible_defects", "visible_located", "chain_blamed"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++) fprintf(out, ",%s.%s", method, columns[i]);
}

static void write_callout(const flt_record *record, FILE *out) {
    for (int kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        const flt_location_counts *counts = &record->location[kind];
        write_number(counts->n_cases, counts->n_located_cases, out);
        write_number(counts->n_cases, counts->n_single_cases, out);
        write_number(record->has_callout, counts->n_places, out);
        fputc(',', out);
        if (counts->n_defects)
            fprintf(out, "%.6f", (double)counts->reciprocal_ranks / FLT_MILLION / (double)counts->n_defects);
    }
    const flt_location_counts *logic = &record->location[FLT_SUSPECT_LOGIC];
    write_number(logic->n_cases, logic->n_defects, out);
    write_number(logic->n_cases, logic->n_located_defects, out);
    write_number(record->has_good_chains, record->blames_chain, out);
}

void flt_csv_record(const flt_record *record, FILE *out) {
    for (int kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        write_number(record->has_defect[kind], record->rank[kind] == 1, out);
        write_number(record->rank[kind] != 0, record->rank[kind], out);
        write_number(true, record->n_suspects[kind], out);
    }
    write_number(record->distance != FLT_NONE, record->distance, out);
    write_number(true, record->reproduces, out);
    bool split = record->n_group1_bits || record->n_group2_bits;
    write_number(record->scenario != 0, record->scenario, out);
    write_number(record->scenario != 0, record->per_pattern, out);
    write_number(split, record->n_group1_bits, out);
    write_number(split, record->n_group2_bits, out);
    write_callout(record, out);
}
