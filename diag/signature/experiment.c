/* Runs an experiment: compacts the errors of each die, and compares what the decoders find with the true errors. */
#include "diag/signature/experiment.h"

#include "base/random.h"
#include "base/threads.h"
#include "diag/signature/cyclic.h"

static bool takes_part(const flt_experiment *e, flt_decoder decoder) {
    return decoder != FLT_DECODER_NETLIST || e->params.source != FLT_ERRORS_RANDOM;
}

static bool make_errors(const flt_experiment *e, size_t index, flt_faillog **log) {
    const flt_experiment_die *s = &e->dies.at[index];
    if (flt_inject(e->tester, s->defects, s->n_defects, &(flt_inject_params){.no_flush = true}, log, NULL) != FLT_OK)
        return false;
    return s->n_defects ||
           flt_faillog_scatter(*log, e->params.probability, flt_splitmix(e->params.seed, index), NULL) == FLT_OK;
}

static void count_patterns(const flt_faillog *truth, const uint64_t *suspects, flt_outcome *outcome) {
    for (size_t w = 0; w < truth->program->n_words; w++) {
        outcome->n_suspect_patterns += flt_popcount(suspects[w]);
        outcome->n_found_patterns += flt_popcount(suspects[w] & flt_log_patterns_word(truth, w));
    }
}

static void judge_reading(const flt_faillog *truth, const flt_reading *reading, uint64_t *suspects,
                          flt_outcome *outcome) {
    const flt_program *program = truth->program;
    for (size_t w = 0; w < program->n_words; w++) suspects[w] = flt_log_patterns_word(reading->log, w);
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; truth->fails[point] && w < program->n_words; w++)
            outcome->n_found_bits += flt_popcount(truth->fails[point][w] & flt_log_lanes(reading->log, point, w));
    outcome->n_suspect_bits = reading->info.n_failing_bits;
    outcome->exact = reading->info.exact;
    outcome->right = outcome->exact && !reading->ambiguous && flt_faillog_equal(truth, reading->log);
}

static bool run_case(flt_experiment *e, size_t index, const flt_matrix *matrix, const flt_dictionary *dictionary) {
    size_t n_words = e->tester->program->n_words;
    flt_faillog *truth = NULL;
    flt_faillog_info errors = {0};
    flt_cyclic cyclic = {0};
    uint32_t *syndrome = FLT_NEW(uint32_t, e->storage.n_words);
    uint64_t *suspects = FLT_NEW(uint64_t, n_words);
    bool ok = syndrome && suspects && make_errors(e, index, &truth) &&
              flt_cyclic_init(&cyclic, truth, (uint64_t)e->storage.n_words * FLT_WORD_BITS);
    if (ok) {
        flt_matrix_add_log(matrix, truth, syndrome);
        flt_faillog_get_info(truth, &errors);
    }
    flt_experiment_die *die = &e->dies.at[index];
    for (flt_decoder decoder = FLT_DECODER_NETLIST; ok && decoder <= FLT_DECODER_GHOSH_DASTIDAR; decoder++) {
        if (!takes_part(e, decoder)) continue;
        flt_outcome *outcome = &die->outcomes[decoder];
        *outcome = (flt_outcome){.defects = (const char *const *)die->names,
                                 .n_defects = die->n_defects,
                                 .n_failing_patterns = errors.n_failing_patterns,
                                 .n_failing_bits = errors.n_scan_bits};
        memset(suspects, 0, n_words * sizeof *suspects);
        if (decoder == FLT_DECODER_SAVIR) {
            flt_decode_savir(&cyclic, suspects);
        } else if (decoder == FLT_DECODER_GHOSH_DASTIDAR) {
            ok = flt_decode_ghosh_dastidar(&cyclic, suspects);
        } else {
            flt_reading reading;
            ok = flt_read_syndrome(decoder, matrix, dictionary, syndrome, &reading);
            if (ok) judge_reading(truth, &reading, suspects, outcome);
            flt_faillog_free(reading.log);
        }
        count_patterns(truth, suspects, outcome);
    }
    free(cyclic.wrong);
    free(suspects);
    free(syndrome);
    flt_faillog_free(truth);
    return ok;
}

static flt_status run(flt_experiment *e, flt_error *err) {
    flt_matrix matrix;
    flt_dictionary dictionary = {0};
    bool ok = flt_matrix_init(&matrix, &e->storage);
    if (ok && takes_part(e, FLT_DECODER_NETLIST))
        ok = flt_dictionary_init(&dictionary, e->tester, &matrix, NULL, e->params.n_threads);
    flt_status status = ok ? flt_experiment_draw(e, &dictionary, err) : flt_fail_memory(err);
    if (status == FLT_OK) {
#pragma omp parallel for num_threads(flt_thread_count(e->params.n_threads)) schedule(dynamic) reduction(&& : ok)
        for (size_t i = 0; i < e->dies.n; i++) ok = ok && run_case(e, i, &matrix, &dictionary);
        if (!ok) status = flt_fail_memory(err);
    }
    free(dictionary.entries);
    flt_matrix_release(&matrix);
    return status;
}

flt_status flt_experiment_run(const flt_tester *tester, const flt_experiment_params *params,
                              flt_experiment **experiment, flt_error *err) {
    *experiment = NULL;
    flt_experiment_params p = params ? *params : (flt_experiment_params){0};
    if (!p.n_cases) p.n_cases = FLT_DEFAULT_EXPERIMENT_CASES;
    if (!p.max_failing) p.max_failing = FLT_DEFAULT_MAX_FAILING;
    if (!flt_experiment_source_name(p.source)) return flt_refuse(err, "there is no source of errors %d", (int)p.source);
    FLT_TRY(flt_check_error_rate(p.probability, err));
    flt_word_store storage;
    FLT_TRY(flt_word_store_plan(tester->program, p.compaction, FLT_NOWHERE, &storage, err));

    flt_experiment *e = FLT_NEW(flt_experiment, 1);
    if (!e) return flt_fail_memory(err);
    *e = (flt_experiment){.tester = tester, .params = p, .storage = storage};
    flt_status status = run(e, err);
    if (status == FLT_OK)
        *experiment = e;
    else
        flt_experiment_free(e);
    return status;
}

void flt_experiment_free(flt_experiment *experiment) {
    if (!experiment) return;
    for (size_t i = 0; i < experiment->dies.n; i++)
        for (size_t k = 0; k < experiment->dies.at[i].n_defects; k++) free(experiment->dies.at[i].names[k]);
    free(experiment->dies.at);
    free(experiment);
}

void flt_experiment_get_compaction(const flt_experiment *experiment, flt_compacted_info *info) {
    flt_word_store_describe(&experiment->storage, info);
}

bool flt_experiment_get(const flt_experiment *experiment, size_t index, flt_decoder decoder, flt_outcome *outcome) {
    if (index >= experiment->dies.n || !flt_decoder_name(decoder) || !takes_part(experiment, decoder)) return false;
    if (outcome) *outcome = experiment->dies.at[index].outcomes[decoder];
    return true;
}
