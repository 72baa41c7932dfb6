/* A row for each die of a lot, the refused ones too. What does not apply is empty. */
#include "cli/report/lot.h"

#include "cli/report/csv_text.h"

#include <inttypes.h>
#include <string.h>

static void write_text(const char *text, FILE *out) {
    fputc(',', out);
    if (text) flt_csv_text(text, out);
}

static void write_stored(const json_t *value, FILE *out) {
    char *text = json_is_string(value) ? flt_json_bytes(value) : NULL;
    write_text(text, out);
    free(text);
    if (json_is_integer(value)) fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    if (json_is_boolean(value)) fputc(json_is_true(value) ? '1' : '0', out);
}

static void write_index(uint32_t index, FILE *out) {
    fputc(',', out);
    if (index != FLT_NONE) fprintf(out, "%" PRIu32, index);
}

/* The place that the die is picked for, or else its likeliest. */
static void write_place(const flt_volume_die *die, const flt_volume_suspect *picked, FILE *out) {
    static const flt_volume_suspect none = {.chain = FLT_NONE, .cell = FLT_NONE};
    const flt_volume_suspect *best = picked ? picked : &none;
    for (size_t i = 0; !picked && i < die->n_suspects; i++)
        if (die->suspects[i].probability > best->probability) best = &die->suspects[i];
    fprintf(out, ",%" PRIu32 ",%zu", die->n_suspects ? die->suspects[die->n_suspects - 1].group : 0, die->n_suspects);
    write_text(best->defect, out);
    fputc(',', out);
    if (best->defect) fprintf(out, "%.6f", best->probability);
    write_text(best->net, out);
    write_text(best->cell_type, out);
    write_index(best->chain, out);
    write_index(best->cell, out);
}

static void write_rivals(const flt_cause *cause, FILE *out) {
    flt_memstream memstream;
    FILE *names = flt_memstream_open(&memstream);
    for (size_t i = 0; i < cause->n_rivals; i++)
        fprintf(names, "%s%s:%s", i ? " " : "", flt_cause_kind_name(cause->rivals[i].kind), cause->rivals[i].name);
    char *text = flt_memstream_close(&memstream);
    write_text(cause->n_rivals ? text : NULL, out);
    free(text);
}

static void write_cause(const flt_lot_report *lot, const flt_volume_die *die, FILE *out) {
    flt_cause cause = {0};
    bool has_cause = flt_volume_get_cause(lot->volume, die->cause, &cause);
    write_text(has_cause ? flt_cause_kind_name(cause.name.kind) : NULL, out);
    write_text(cause.name.name, out);
    write_rivals(&cause, out);
    fputc(',', out);
    if (has_cause) fprintf(out, "%.6f", die->cause_probability);
}

void flt_lot_write_csv(const flt_lot_report *lot, FILE *out) {
    fputs("index,log,die,verdict,flush_bits,scan_bits,exact,defects,callout_places,defect,probability,net,cell_type,"
          "chain,cell,cause_kind,cause,cause_rivals,cause_probability,pick,error\n",
          out);
    uint32_t *pick_of = flt_must_alloc(json_array_size(lot->dies), sizeof *pick_of); /* from 1 */
    flt_pick pick = {0};
    for (uint32_t i = 0; flt_volume_get_pick(lot->volume, i, &pick); i++) pick_of[pick.die] = i + 1;
    flt_volume_die die = {0};
    for (size_t i = 0; flt_volume_get_die(lot->volume, i, &die); i++) {
        const json_t *summary = json_array_get(lot->dies, i), *failures = json_object_get(summary, "failures");
        fprintf(out, "%zu", i);
        write_stored(json_object_get(summary, "log"), out);
        write_stored(json_object_get(summary, "die"), out);
        write_stored(json_object_get(summary, "verdict"), out);
        write_stored(json_object_get(failures, "flush_bits"), out);
        write_stored(json_object_get(failures, "scan_bits"), out);
        write_stored(json_object_get(summary, "exact"), out);
        write_place(&die, pick_of[i] && flt_volume_get_pick(lot->volume, pick_of[i] - 1, &pick) ? pick.suspect : NULL,
                    out);
        write_cause(lot, &die, out);
        write_index(pick_of[i] ? pick_of[i] : FLT_NONE, out);
        write_stored(json_object_get(summary, "error"), out);
        fputc('\n', out);
    }
    free(pick_of);
}
