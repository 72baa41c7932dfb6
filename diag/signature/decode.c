/* The public calls for decoding: they run a decoder, and list the failing bits and the faults that it found. */
#include "diag/result/ranking.h"
#include "diag/signature/dictionary.h"

#include <math.h>

enum { SIGMAS = 5 };

struct flt_decoding {
    flt_reading reading;
    flt_diagnosis *diagnosis;
    FLT_VEC(uint32_t) patterns;
    FLT_VEC(flt_failing_cell) cells;
};

const char *flt_decoder_name(size_t decoder) {
    static const char *const names[] = {"netlist", "iterative", "balakrishnan", "savir", "ghosh-dastidar"};
    return decoder < FLT_COUNT(names) ? names[decoder] : NULL;
}

/* A fault that is not exact is a suspect only if it explains more of the syndrome than chance would: where half of the
 * stored bits are wrong, half of all faults would. */
static bool is_suspect(flt_fit fit, double density) {
    if (!fit.tfsp && !fit.tpsf) return true;
    double by_chance = (double)(fit.tfsf + fit.tpsf) * density;
    return fit.tfsf > fit.tpsf && (double)fit.tfsf > by_chance + SIGMAS * sqrt(by_chance * (1 - density));
}

static bool rank_faults(flt_decoding *d, const flt_dictionary *dictionary, uint32_t max_runners_up) {
    d->diagnosis =
        flt_diagnosis_new(dictionary->tester->scan, &(flt_diagnose_params){.max_runners_up = max_runners_up});
    if (!d->diagnosis) return false;
    if (!d->reading.info.n_syndrome_bits) return true;
    double density = (double)d->reading.info.n_syndrome_bits / dictionary->matrix->storage.n_words / FLT_WORD_BITS;
    flt_findings findings = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < dictionary->n_entries; i++) {
        const flt_dictionary_entry *entry = &dictionary->entries[i];
        flt_fit fit = {.tfsf = entry->tally.tfsf, .tfsp = entry->tally.tfsp, .tpsf = entry->tally.tpsf};
        flt_defect defect = flt_stuck_defect(entry->leader);
        if (is_suspect(fit, density)) ok = flt_findings_add(&findings, fit, &defect, 1);
    }
    ok = ok && flt_conclude_findings(d->diagnosis, &findings);
    flt_findings_release(&findings);
    return ok;
}

static flt_failing_cell cell_at(const flt_program *program, uint32_t point) {
    flt_failing_cell cell = {.channel = program->point_channel[point], .cell = FLT_NONE};
    if (cell.channel == FLT_NONE) {
        cell.name = flt_netlist_output_name(program->netlist, program->first_output[point]);
        return cell;
    }
    const flt_scan *scan = program->scan;
    cell.cell = point - program->channel_at[cell.channel];
    if (scan->n_channels == scan->n_chains)
        cell.name = flt_netlist_flip_flop_name(program->netlist, flt_scan_flip_flop(scan, cell.channel, cell.cell));
    return cell;
}

static bool list_failures(flt_decoding *d) {
    const flt_faillog *log = d->reading.log;
    const flt_program *program = log->program;
    for (size_t w = 0; w < program->n_words; w++)
        for (uint64_t lanes = flt_log_patterns_word(log, w); lanes; lanes &= lanes - 1)
            if (!FLT_PUSH(d->patterns, (uint32_t)(w * 64 + flt_lowest_bit(lanes)))) return false;
    for (uint32_t point = 0; point < program->n_points; point++) {
        if (!log->fails[point]) continue;
        flt_failing_cell cell = cell_at(program, point);
        for (size_t w = 0; w < program->n_words; w++) cell.n_failing_patterns += flt_popcount(log->fails[point][w]);
        if (cell.n_failing_patterns && !FLT_PUSH(d->cells, cell)) return false;
    }
    return true;
}

static bool decode(const flt_tester *tester, const flt_compacted *compacted, const flt_decode_params *p,
                   flt_decoding *d) {
    flt_matrix matrix;
    flt_dictionary dictionary = {0};
    uint32_t *syndrome = FLT_NEW(uint32_t, compacted->storage.n_words);
    bool ok = flt_matrix_init(&matrix, &compacted->storage) && syndrome;
    if (ok) {
        memcpy(syndrome, compacted->words, compacted->storage.n_words * sizeof *syndrome);
        flt_matrix_add_expected(&matrix, syndrome);
    }
    bool by_netlist = p->decoder == FLT_DECODER_NETLIST;
    if (ok && by_netlist) ok = flt_dictionary_init(&dictionary, tester, &matrix, syndrome, p->n_threads);
    ok = ok && flt_read_syndrome(p->decoder, &matrix, &dictionary, syndrome, &d->reading) && list_failures(d);
    if (ok && by_netlist) ok = rank_faults(d, &dictionary, p->max_runners_up);
    free(dictionary.entries);
    free(syndrome);
    flt_matrix_release(&matrix);
    return ok;
}

flt_status flt_decode(const flt_tester *tester, const flt_compacted *compacted, const flt_decode_params *params,
                      flt_decoding **decoding, flt_error *err) {
    *decoding = NULL;
    flt_decode_params p = params ? *params : (flt_decode_params){0};
    if (compacted->storage.program != tester->program)
        return flt_refuse(err, "the compacted response belongs to another tester's program");
    if ((size_t)p.decoder > FLT_DECODER_BALAKRISHNAN)
        return flt_refuse(err, "decoder %d cannot read a compacted response", (int)p.decoder);
    flt_decoding *d = FLT_NEW(flt_decoding, 1);
    if (!d || !decode(tester, compacted, &p, d)) {
        flt_decoding_free(d);
        return flt_fail_memory(err);
    }
    *decoding = d;
    return FLT_OK;
}

void flt_decoding_free(flt_decoding *decoding) {
    if (!decoding) return;
    flt_faillog_free(decoding->reading.log);
    flt_diagnosis_free(decoding->diagnosis);
    free(decoding->patterns.at);
    free(decoding->cells.at);
    free(decoding);
}

void flt_decoding_get_info(const flt_decoding *decoding, flt_decoding_info *info) {
    if (info) *info = decoding->reading.info;
}

const flt_faillog *flt_decoding_log(const flt_decoding *decoding) { return decoding->reading.log; }

const flt_diagnosis *flt_decoding_diagnosis(const flt_decoding *decoding) { return decoding->diagnosis; }

uint32_t flt_decoding_pattern(const flt_decoding *decoding, size_t index) {
    return index < decoding->patterns.n ? decoding->patterns.at[index] : FLT_NONE;
}

bool flt_decoding_get_cell(const flt_decoding *decoding, size_t index, flt_failing_cell *cell) {
    if (index >= decoding->cells.n) return false;
    if (cell) *cell = decoding->cells.at[index];
    return true;
}
