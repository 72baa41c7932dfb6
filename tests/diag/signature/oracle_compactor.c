#include "tests/diag/signature/oracle_compactor.h"

#include "tests/support/text_buffer.h"

#include <string.h>

enum { WORD = 32, N_SEED_WORDS = 55 };

static void *zeros(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) abort();
    return memory;
}

static char unloaded(const oracle_compactor *o, const char *captured, int channel, int cell) {
    int n_channels = o->tester.n_channels ? o->tester.n_channels : o->tester.n_chains;
    char sum = '0';
    for (int chain = 0, end = 0; chain < o->tester.n_chains; chain++) {
        int length = oracle_chain_length(&o->tester, chain);
        end += length;
        if (chain % n_channels == channel && cell < length) sum = oracle_xor(sum, captured[end - 1 - cell]);
    }
    return sum;
}

/* Names the points on the way, and gives their number. */
static int observe(oracle_compactor *o, int pattern, char *bits) {
    const random_circuit *c = o->trial.circuit;
    char response[RANDOM_MAX_COLUMNS + 1];
    oracle_simulate(c, random_pattern(&o->trial.rows, pattern), NULL, 0, response);
    bool seen[RANDOM_MAX_NETS] = {0};
    int n = 0;
    for (int column = 0; column < c->n_outputs; column++) {
        if (seen[c->output[column]]) continue;
        seen[c->output[column]] = true;
        snprintf(o->point[n].pin, sizeof o->point[n].pin, "n%d", c->output[column]);
        snprintf(o->point[n].cell, sizeof o->point[n].cell, "-");
        bits[n++] = response[column];
    }
    bool compactor = o->tester.n_channels;
    for (int cell = 0; cell < c->n_flip_flops; cell++)
        for (int channel = 0; channel < (compactor ? o->tester.n_channels : o->tester.n_chains); channel++) {
            if (cell >= oracle_chain_length(&o->tester, channel)) continue;
            snprintf(o->point[n].pin, sizeof o->point[n].pin, compactor ? "channel%hd" : "chain%hd", (short)channel);
            snprintf(o->point[n].cell, sizeof o->point[n].cell, "%d", cell);
            bits[n++] = unloaded(o, response + c->n_outputs, channel, cell);
        }
    return n;
}

static void choose_compaction(oracle_compactor *o) {
    uint64_t *state = &o->trial.state;
    flt_compaction_params *p = &o->params;
    *p = (flt_compaction_params){0};
    p->ratio = random_between(state, 1, 12);
    p->n_xors = random_between(state, 1, random_chance(state, 80) ? 6 : FLT_MAX_XORS);
    p->seed = random_between(state, 0, 1000);
    int n_words = o->n_columns / (int)p->ratio / WORD;
    o->n_rows = WORD * (n_words ? n_words : 1);
    p->n_prefix = random_between(state, 0, n_words / 3 / ((o->width + WORD - 1) / WORD));
    p->no_prefix = !p->n_prefix;
}

static void toggle(oracle_column *column, int row) {
    for (int i = 0; i < column->n_rows; i++)
        if (column->row[i] == row) {
            column->row[i] = column->row[--column->n_rows];
            return;
        }
    column->row[column->n_rows++] = row;
}

static int draw(uint32_t *x, size_t *n, int bound) {
    x[*n] = x[*n - 24] + x[*n - 55];
    return (int)((uint64_t)x[(*n)++] * (uint64_t)bound >> 32);
}

static void build_matrix(oracle_compactor *o) {
    int n_prefix_words = (int)o->params.n_prefix * ((o->width + WORD - 1) / WORD);
    uint32_t *x = zeros(N_SEED_WORDS + (size_t)o->n_columns * o->params.n_xors * 2, sizeof *x);
    size_t n = 0;
    for (uint64_t state = o->params.seed; n < N_SEED_WORDS; n++) x[n] = (uint32_t)random_next(&state) | (n == 0);
    for (int first = 0, word = 0; first < o->n_columns; word++) {
        int left = o->width - first % o->width, n_bits = left < WORD ? left : WORD;
        bool whole = word < n_prefix_words;
        for (uint32_t i = 0; i < (whole ? 1 : o->params.n_xors); i++) {
            int location = whole ? word : n_prefix_words + draw(x, &n, o->n_rows / WORD - n_prefix_words);
            int rotation = whole ? 0 : draw(x, &n, WORD);
            for (int bit = 0; bit < n_bits; bit++)
                toggle(&o->column[first + bit], location * WORD + (bit + rotation) % WORD);
        }
        first += n_bits;
    }
    free(x);
}

oracle_compactor *oracle_compactor_new(trial_plan plan) {
    oracle_compactor *o = zeros(1, sizeof *o);
    trial *t = &o->trial;
    *t = trial_begin(plan);
    int n_flip_flops = t->circuit->n_flip_flops;
    int n_chains = n_flip_flops ? random_between(&t->state, 1, n_flip_flops < 5 ? n_flip_flops : 5) : 0;
    int n_channels = n_chains > 1 && random_chance(&t->state, 30) ? random_between(&t->state, 1, n_chains - 1) : 0;
    o->tester = (oracle_tester){t->circuit, &t->rows, n_chains, n_channels, .no_flush = true};
    o->bench = bench_borrow(t->netlist, t->patterns, n_chains, n_channels);
    o->bench.inject.no_flush = true;
    o->faults = oracle_faults_new(t->circuit);
    o->good = zeros(t->rows.n_patterns, random_response_width(t->circuit));
    for (int p = 0; p < t->rows.n_patterns; p++) {
        o->width = observe(o, p, o->good + o->n_columns);
        o->n_columns += o->width;
    }
    o->column = zeros(o->n_columns, sizeof *o->column);
    choose_compaction(o);
    build_matrix(o);
    return o;
}

void oracle_compactor_free(oracle_compactor *o) {
    bench_close(&o->bench);
    trial_end(&o->trial);
    free(o->faults);
    free(o->good);
    free(o->column);
    free(o);
}

/* Releases the text. */
static char *errors_of_text(const oracle_compactor *o, char *text) {
    char *errors = zeros(o->n_columns, 1), *rest = NULL;
    for (const char *word = strtok_r(text, " \n", &rest); word; word = strtok_r(NULL, " \n", &rest)) {
        if (strcmp(word, "scan") != 0) continue;
        long pattern = strtol(strtok_r(NULL, " ", &rest), NULL, 10);
        const char *pin = strtok_r(NULL, " ", &rest), *cell = strtok_r(NULL, " ", &rest);
        int i = 0;
        while (i < o->width && (strcmp(o->point[i].pin, pin) != 0 || strcmp(o->point[i].cell, cell) != 0)) i++;
        if (i == o->width) test_abort(__FILE__, __LINE__, "there is no point %s %s", pin, cell);
        errors[pattern * o->width + i] = 1;
    }
    free(text);
    return errors;
}

char *oracle_errors_of_defects(const oracle_compactor *o, const oracle_defect *defects, int n_defects) {
    return errors_of_text(o, oracle_tester_log(&o->tester, defects, n_defects));
}

char *oracle_errors_of_log(const oracle_compactor *o, const flt_faillog *log) {
    text_buffer text;
    REQUIRE_OK(flt_faillog_write(log, text_begin(&text), &test_err));
    return errors_of_text(o, text_end(&text));
}

char *oracle_compact(const oracle_compactor *o, const char *columns) {
    char *rows = zeros(o->n_rows, 1);
    for (int j = 0; j < o->n_columns; j++)
        for (int i = 0; columns[j] && i < o->column[j].n_rows; i++) rows[o->column[j].row[i]] ^= 1;
    return rows;
}

flt_compacted *library_compact(const oracle_compactor *o, const oracle_defect *defects, int n_defects) {
    const char *names[2];
    REQUIRE(n_defects <= 2, "too many defects");
    for (int i = 0; i < n_defects; i++) {
        oracle_name name = oracle_defect_name(o->trial.circuit, &defects[i]);
        names[i] = test_format("%s", name.text);
    }
    flt_faillog *log = bench_inject(&o->bench, names, n_defects);
    flt_compacted *compacted = NULL;
    TRIAL_REQUIRE_OK(&o->trial, flt_compacted_new(log, &o->params, &compacted, &test_err));
    flt_faillog_free(log);
    return compacted;
}

flt_decoding *library_decode(const flt_tester *tester, const flt_compacted *compacted, flt_decoder decoder) {
    flt_decode_params params = {.decoder = decoder, .n_threads = 1};
    flt_decoding *decoding = NULL;
    REQUIRE_OK(flt_decode(tester, compacted, &params, &decoding, &test_err));
    return decoding;
}

flt_decoding_info decoding_info(const flt_decoding *decoding) {
    flt_decoding_info info = {0};
    flt_decoding_get_info(decoding, &info);
    return info;
}

char *compacted_text(const flt_compacted *compacted) {
    text_buffer text;
    REQUIRE_OK(flt_compacted_write(compacted, text_begin(&text), &test_err));
    return text_end(&text);
}
