/* Streams the good circuit's responses, and checks them against those that the patterns expect. */
#include "base/random.h"
#include "model/array.h"
#include "model/streams.h"
#include "sim/code/responder.h"
#include "sim/logic/good.h"
#include "sim/logic/stepper.h"

typedef struct {
    const flt_circuit *c;
    const flt_patterns *patterns;
    flt_lsim_params params;
    flt_lsim_stats stats;
    flt_shape shape;
    uint64_t *values;
    flt_rails *columns; /* one word of every stimulus column, then of every response column */
    uint32_t n_checked; /* the response columns, which any unload bits that are expected follow, in `columns` too */
    uint64_t *wrong;    /* [n_checked] the lanes of that word that contradict the patterns */
    char *stimulus, *response;
    flt_responder responder;
    flt_stepper stepper; /* without scan */
} lsim;

/* The lanes on which the tester is sure that it may drive a pad. */
static uint64_t driven_lanes(const lsim *s, uint32_t pad, size_t word) {
    flt_lit drives = s->c->tester_drives[pad];
    flt_rails node = flt_row_get(s->values + flt_lit_node(drives) * flt_stride(s->shape), word, s->shape);
    return flt_lit_inverted(drives) ? node.zeros : node.ones;
}

static void release_pads(lsim *s, size_t word) {
    const flt_netlist *nl = s->c->netlist;
    for (uint32_t pad = 0; pad < nl->n_pads; pad++) {
        if (nl->pads[pad].input >= nl->n_stimuli) continue;
        s->columns[nl->pads[pad].input].ones &= driven_lanes(s, pad, word);
        s->columns[nl->pads[pad].input].zeros &= driven_lanes(s, pad, word);
    }
}

static flt_rails expected_at(const lsim *s, uint32_t column, size_t word) {
    uint32_t n_responses = s->c->netlist->n_responses;
    return column < n_responses ? flt_patterns_response(s->patterns, column, word)
                                : flt_patterns_unload(s->patterns, column - n_responses, word);
}

static void count_masked(lsim *s, const flt_rails *responses, size_t first_word, size_t word) {
    const flt_netlist *nl = s->c->netlist;
    size_t at = first_word + word;
    uint64_t captures = flt_prefix_word(s->patterns->n_patterns, at) & ~flt_patterns_idle(s->patterns, at);
    for (uint32_t i = 0, pad = 0; i < s->n_checked; i++) {
        if (s->patterns->unloads.n && i >= nl->n_outputs && i < nl->n_responses) continue;
        flt_rails expected = expected_at(s, i, at);
        uint64_t lanes = captures & (responses[i].ones | responses[i].zeros) & ~(expected.ones | expected.zeros);
        if (pad < nl->n_pads && nl->pads[pad].output == i) lanes &= ~driven_lanes(s, pad++, word);
        s->stats.n_masked += flt_popcount(lanes);
    }
}

/* Gathers a word of the block into `columns`. Returns the lanes with a mismatch. */
static uint64_t gather(lsim *s, size_t first_word, size_t word) {
    const flt_netlist *nl = s->c->netlist;
    size_t stride = flt_stride(s->shape);
    for (uint32_t i = 0; s->params.on_response && i < nl->n_stimuli; i++)
        s->columns[i] = flt_row_get(s->values + flt_source(i) * stride, word, s->shape);
    if (s->params.on_response && !nl->sequential) release_pads(s, word);
    flt_rails *responses = s->columns + nl->n_stimuli;
    for (uint32_t i = 0; i < nl->n_responses; i++)
        responses[i] = i < nl->n_outputs && nl->masked[i]
                           ? flt_rails_of(FLT_X)
                           : flt_row_get(s->values + flt_sink(s->c, i) * stride, word, s->shape);
    for (uint32_t i = nl->n_responses; i < s->n_checked; i++)
        responses[i] = flt_patterns_compact(s->patterns, i - nl->n_responses, first_word + word, responses);
    uint64_t any_wrong = 0;
    for (uint32_t i = 0; flt_patterns_have_responses(s->patterns) && i < s->n_checked; i++) {
        if (i < nl->n_outputs && nl->masked[i]) continue;
        flt_rails found = responses[i], expected = expected_at(s, i, first_word + word);
        any_wrong |= s->wrong[i] = (found.ones & expected.zeros) | (found.zeros & expected.ones);
        s->stats.n_mismatches += flt_popcount(s->wrong[i]);
        s->stats.n_unconfirmed += flt_popcount((expected.ones | expected.zeros) & ~(found.ones | found.zeros));
    }
    return any_wrong;
}

/* Each step maps the digest one to one, so a change in one word always shows. */
static void add_to_digest(lsim *s, const flt_rails *responses, size_t n_left) {
    uint64_t lanes = flt_prefix_word(n_left, 0);
    for (uint32_t i = 0; i < s->c->netlist->n_responses; i++) {
        s->stats.digest = flt_splitmix(s->stats.digest, responses[i].ones & lanes);
        s->stats.digest = flt_splitmix(s->stats.digest, responses[i].zeros & lanes);
    }
}

static void spell(char *text, const flt_rails *columns, uint32_t n_columns, unsigned lane) {
    for (uint32_t i = 0; i < n_columns; i++) text[i] = flt_rails_letter(columns[i], lane);
}

static void fill_row(uint8_t *row, const flt_rails *columns, uint32_t n_columns, unsigned lane) {
    for (uint32_t i = 0; i < n_columns; i++)
        row[i] = (columns[i].ones | columns[i].zeros) >> lane & 1 ? columns[i].ones >> lane & 1 : FLT_BIT_X;
}

static bool report_word(lsim *s, size_t first_word, size_t word) {
    const flt_netlist *nl = s->c->netlist;
    const flt_rails *responses = s->columns + nl->n_stimuli;
    uint64_t wrong = gather(s, first_word, word);
    size_t first = 64 * (first_word + word);
    if (s->patterns->has_masks && !nl->sequential) count_masked(s, responses, first_word, word);
    if (s->params.digest) add_to_digest(s, responses, s->patterns->n_patterns - first);
    for (unsigned lane = 0; lane < 64 && first + lane < s->patterns->n_patterns; lane++) {
        uint32_t pattern = (uint32_t)(first + lane);
        if (s->params.on_mismatch && wrong >> lane & 1)
            for (uint32_t i = 0; i < s->n_checked; i++)
                if (s->wrong[i] >> lane & 1)
                    s->params.on_mismatch(s->params.context, pattern, i, responses[i].zeros >> lane & 1);
        if (s->params.responses && nl->n_responses)
            fill_row(flt_array_row(s->params.responses, pattern), responses, nl->n_responses, lane);
        if (!s->params.on_response) continue;
        spell(s->stimulus, s->columns, nl->n_stimuli, lane);
        spell(s->response, responses, nl->n_responses, lane);
        if (!s->params.on_response(s->params.context, pattern, s->stimulus, s->response)) return false;
    }
    return true;
}

static void put_lane(lsim *s, flt_node node, size_t lane, flt_value value) {
    uint64_t *row = s->values + node * flt_stride(s->shape);
    if (!lane) flt_row_fill(row, FLT_X, s->shape);
    if (value != FLT_X) flt_bit_set(row + (value == FLT_ONE ? 0 : s->shape.n_words), lane);
}

/* Fills the rows of the columns, one cycle after another. */
static void step_through_block(lsim *s) {
    const flt_netlist *nl = s->c->netlist;
    for (size_t lane = 0; lane < 64 * s->shape.n_words && s->stepper.cycle < s->patterns->n_patterns; lane++) {
        flt_stepper_run_cycle(&s->stepper);
        for (uint32_t i = 0; i < nl->n_stimuli; i++)
            put_lane(s, flt_source(i), lane, flt_stepper_stimulus(&s->stepper, i));
        for (uint32_t i = 0; i < nl->n_responses; i++)
            put_lane(s, flt_sink(s->c, i), lane, flt_stepper_response(&s->stepper, i));
    }
}

static flt_status run(lsim *s, flt_error *err) {
    uint32_t n_patterns = s->patterns->n_patterns;
    size_t n_words = flt_words_for(n_patterns);
    for (size_t first = 0; first < n_words; first += s->shape.n_words) {
        if (s->params.on_progress && !s->params.on_progress(s->params.context, 64 * first, n_patterns))
            return flt_fail_cancelled(err);
        if (s->c->netlist->sequential) {
            step_through_block(s);
        } else {
            flt_good_load(s->c, s->patterns, first, NULL, s->values, s->shape);
            flt_responder_run(&s->responder, s->values);
        }
        for (size_t word = 0; word < s->shape.n_words && first + word < n_words; word++)
            if (!report_word(s, first, word)) return flt_fail_cancelled(err);
    }
    return FLT_OK;
}

flt_status flt_lsim_run(const flt_circuit *circuit, const flt_patterns *patterns, const flt_lsim_params *params,
                        flt_lsim_stats *stats, flt_error *err) {
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    const flt_netlist *nl = circuit->netlist;
    lsim s = {.c = circuit, .patterns = patterns, .shape = {FLT_LINE_WORDS, flt_needs_x(circuit, patterns)}};
    if (params) s.params = *params;
    if (s.params.responses)
        FLT_TRY(flt_array_check_shape(s.params.responses, "responses", patterns->n_patterns, nl->n_responses, err));
    s.values = flt_rows_new(circuit->n_nodes, s.shape);
    s.n_checked = nl->n_responses + (patterns->unloads.n ? flt_unload_length(patterns->scan) : 0);
    s.columns = FLT_NEW(flt_rails, (size_t)nl->n_stimuli + s.n_checked);
    s.wrong = FLT_NEW(uint64_t, s.n_checked);
    s.stimulus = FLT_NEW(char, nl->n_stimuli + 1);
    s.response = FLT_NEW(char, nl->n_responses + 1);
    bool allocated = s.values && s.columns && s.wrong && s.stimulus && s.response &&
                     (!nl->sequential || flt_stepper_init(&s.stepper, circuit, patterns));
    if (allocated) flt_responder_init(&s.responder, circuit, patterns, 1);
    flt_status status = allocated ? run(&s, err) : flt_fail_memory(err);
    if (stats) *stats = s.stats;
    flt_responder_release(&s.responder);
    flt_stepper_release(&s.stepper);
    free(s.values);
    free(s.columns);
    free(s.wrong);
    free(s.stimulus);
    free(s.response);
    return status;
}
