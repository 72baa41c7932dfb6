#include "tests/support/codec_trial.h"

#include "tests/support/oracle_tester.h"
#include "tests/support/text_buffer.h"

#include "model/streams.h"

#include <string.h>

enum { OWN_INPUTS = 2, OWN_OUTPUTS = 5, OWN_OUTLETS = 3, OWN_QUIET = 4 };
enum { MAX_CHAINS = 32, MAX_DEFECTS = 8, MAX_LENGTH = 64, MAX_BITS = 1024, MAX_STAGES = 64 };

int codec_chain_length(const codec_trial *c, int chain) {
    int n = c->t.circuit->n_flip_flops;
    return n / c->plan.n_chains + (chain < n % c->plan.n_chains);
}

static int flip_flop_at(const codec_trial *c, int chain, int cell) {
    int end = 0;
    for (int i = 0; i <= chain; i++) end += codec_chain_length(c, i);
    return end - 1 - cell;
}

static int own_outlet(int chain, int i) { return (chain + (i < 2 ? i : chain < OWN_OUTPUTS ? 3 : 2)) % OWN_OUTPUTS; }

/* Setting up. */

/* The gates of own_scan_in, below. */
static flt_xag_term own_term(flt_xag *logic, int chain, uint32_t cycle) {
    flt_xag_term in[2][2] = {{0}}; /* now, and a cycle ago */
    for (uint32_t ago = 0; ago < 2 && cycle >= OWN_QUIET + ago; ago++)
        for (uint32_t i = 0; i < 2; i++)
            in[ago][i] = flt_stream_term(2 * (cycle - OWN_QUIET - ago) + (i + (uint32_t)chain / 4) % 2);
    switch (chain % 4) {
    case 0: return in[0][0] ^ (chain == 8);
    case 1: return flt_xag_xor(logic, in[0][0], in[0][1]) ^ 1;
    case 2: return flt_xag_xor(logic, in[0][1], in[1][0]);
    default:
        return flt_xag_or(logic, flt_xag_and(logic, in[1][1], in[0][0]), flt_xag_and(logic, in[1][1] ^ 1, in[0][1]));
    }
}

static flt_codec *own_codec(const codec_trial *c) {
    uint32_t n_chains = (uint32_t)c->plan.n_chains, n_cycles = (uint32_t)codec_chain_length(c, 0);
    flt_codec sizes = {.n_chains = n_chains,
                       .n_inputs = OWN_INPUTS,
                       .n_outputs = OWN_OUTPUTS,
                       .n_quiet = OWN_QUIET,
                       .n_cycles = n_cycles};
    flt_codec *codec = flt_codec_new(&sizes, 3 * n_chains * n_cycles, OWN_OUTLETS * n_chains);
    REQUIRE(codec, "out of memory");
    codec->inverts[1] = true;
    for (uint32_t chain = 0; chain < n_chains; chain++) {
        for (uint32_t cycle = 0; cycle < OWN_QUIET + n_cycles; cycle++)
            flt_codec_scan_in(codec, chain)[cycle] = own_term(&codec->logic, (int)chain, cycle);
        for (uint32_t i = 0; i < OWN_OUTLETS; i++)
            codec->outlets[OWN_OUTLETS * chain + i] = (uint32_t)own_outlet((int)chain, (int)i);
        codec->outlet_at[chain + 1] = OWN_OUTLETS * (chain + 1);
    }
    return codec;
}

static char *pins_of(const codec_trial *c, int pattern) {
    return c->pins + (size_t)pattern * (size_t)(c->t.circuit->n_inputs + c->n_bits);
}

static void add_patterns(codec_trial *c) {
    int n_inputs = c->t.circuit->n_inputs, width = n_inputs + c->n_bits;
    bool is_exhaustive = !c->plan.n_patterns;
    REQUIRE(c->n_bits <= MAX_BITS && (!is_exhaustive || width <= 12), "the streams are too long");
    if (is_exhaustive) c->plan.n_patterns = 1 << width;
    c->pins = malloc((size_t)c->plan.n_patterns * (size_t)width);
    REQUIRE(c->pins, "out of memory");
    REQUIRE_OK(flt_patterns_new_for(c->bench.scan, &c->patterns, &test_err));
    for (int p = 0; p < c->plan.n_patterns; p++) {
        char *pins = pins_of(c, p);
        for (int i = 0; i < width; i++) pins[i] = "01"[is_exhaustive ? p >> i & 1 : random_chance(&c->t.state, 50)];
        REQUIRE_OK(flt_patterns_append_stream(
            c->patterns, (flt_pin_pattern){.stimulus = pins, .stream = pins + n_inputs}, &test_err));
    }
}

codec_trial codec_trial_begin(codec_plan plan) {
    codec_trial c = {.t = trial_begin(plan.circuit), .plan = plan};
    REQUIRE(plan.n_chains <= MAX_CHAINS && codec_chain_length(&c, 0) <= MAX_LENGTH,
            "the chains are too many or too long");
    if (!plan.n_inputs) c.t.netlist->test_access.codec = own_codec(&c);
    c.bench = (diag_fixture){.netlist = c.t.netlist, .circuit = trial_compile(&c.t, NULL)};
    flt_scan_params params = {.n_chains = (uint32_t)plan.n_chains,
                              .n_channels = (uint32_t)plan.n_outputs,
                              .n_input_channels = (uint32_t)plan.n_inputs};
    REQUIRE_OK(flt_scan_new(c.t.netlist, &params, &c.bench.scan, &test_err));
    c.n_bits = (int)flt_stream_length(c.bench.scan->codec);
    add_patterns(&c);
    REQUIRE_OK(flt_tester_new(c.bench.circuit, c.patterns, c.bench.scan, &c.bench.tester, &test_err));
    REQUIRE_OK(flt_faults_new(c.t.netlist, &c.bench.faults, &test_err));
    flt_faults_info info = {0};
    flt_faults_get_info(c.bench.faults, &info);
    c.bench.n_faults = info.n_faults;
    return c;
}

void codec_trial_end(codec_trial *c) {
    bench_close(&c->bench);
    flt_patterns_free(c->patterns);
    free(c->pins);
    trial_end(&c->t);
}

/* The reference. */

typedef struct {
    const codec_trial *c;
    const flt_edt *edt; /* NULL for the other codec */
    int n_inputs, n_outputs, n_quiet, n_shifts;
    oracle_defect defects[MAX_DEFECTS];
    int n_defects;
    bool as_testbench, reads_logic; /* while it shifts */

    char held[RANDOM_MAX_NETS];
    char before[MAX_DEFECTS];         /* what reached each defect a cycle ago, or 0 if that has settled */
    bool mask[MAX_CHAINS + 1];        /* the register */
    char wire[MAX_CHAINS];            /* each scan-in, in the last cycle */
    char out[MAX_CHAINS][MAX_LENGTH]; /* what each channel gave in the last shift */
} chip;

static chip power_up(const codec_trial *c, const oracle_defect *defects, int n_defects) {
    const flt_codec *codec = c->bench.scan->codec;
    chip d = {.c = c,
              .edt = c->bench.scan->edt,
              .n_inputs = (int)codec->n_inputs,
              .n_outputs = (int)codec->n_outputs,
              .n_quiet = (int)codec->n_quiet,
              .n_shifts = (int)flt_codec_shift_count(codec),
              .n_defects = n_defects};
    for (int i = 0; i < n_defects; i++) {
        oracle_defect *at = &d.defects[i];
        *at = defects[i];
        d.as_testbench |= at->kind == ORACLE_CELL_SE0;
        d.reads_logic |= at->kind == ORACLE_CELL_SE0 || oracle_is_path_bridge(at);
        if (!oracle_is_cell(at)) continue;
        at->net = c->t.circuit->n_inputs + flip_flop_at(c, at->chain, at->cell);
        at->other = at->cell + 1 < codec_chain_length(c, at->chain) ? at->net - 1 : at->net;
    }
    memset(d.held, d.as_testbench ? 'X' : '0', sizeof d.held);
    return d;
}

/* A NULL stream is all 0. */
static bool channel_in(const chip *d, const char *stream, int cycle, int channel) {
    return stream && cycle >= d->n_quiet && stream[(cycle - d->n_quiet) * d->n_inputs + channel] == '1';
}

static bool own_scan_in(const chip *d, const char *stream, int chain, int cycle) {
    int first = chain / 4 % 2;
    bool a = channel_in(d, stream, cycle, first), b = channel_in(d, stream, cycle, !first);
    switch (chain % 4) {
    case 0: return a != (chain == 8);
    case 1: return a == b;
    case 2: return b != channel_in(d, stream, cycle - 1, first);
    default: return channel_in(d, stream, cycle - 1, !first) ? a : b;
    }
}

typedef char scan_ins[MAX_BITS][MAX_CHAINS]; /* by cycle and chain */

static void decompress(const chip *d, const char *stream, scan_ins in) {
    const flt_edt *edt = d->edt;
    bool ring[MAX_STAGES] = {0}, next[MAX_STAGES] = {0};
    for (int cycle = 0; cycle < d->n_shifts; cycle++) {
        for (int chain = 0; chain < d->c->plan.n_chains; chain++) {
            const uint32_t *taps = edt ? edt->taps[chain] : NULL;
            in[cycle][chain] =
                "01"[taps ? ring[taps[0]] ^ ring[taps[1]] ^ ring[taps[2]] : own_scan_in(d, stream, chain, cycle)];
        }
        if (!edt) continue;
        for (unsigned i = 0, n = edt->polynomial.degree; i < n; i++) next[i] = ring[(i + n - 1) % n];
        for (int i = 0; i < FLT_EDT_FEEDBACKS; i++) next[edt->feedbacks[i].to] ^= ring[edt->feedbacks[i].from];
        for (int i = 0; i < d->n_inputs * FLT_EDT_INJECTORS; i++)
            next[edt->injectors[i % d->n_inputs][i / d->n_inputs]] ^= channel_in(d, stream, cycle, i % d->n_inputs);
        memcpy(ring, next, sizeof ring);
    }
}

/* NULL inputs are all 0. Gives the bridged value. */
static char settle(chip *d, const char *inputs, char *response) {
    const random_circuit *circuit = d->c->t.circuit;
    char stimulus[RANDOM_MAX_NETS];
    for (int i = 0; i < circuit->n_inputs; i++) stimulus[i] = (char)(inputs ? inputs[i] : '0');
    memcpy(stimulus + circuit->n_inputs, d->held, (size_t)circuit->n_flip_flops);
    for (oracle_defect *at = d->defects; at < d->defects + d->n_defects; at++) {
        if (!oracle_is_path_bridge(at)) continue;
        bool on_wire = at->cell == codec_chain_length(d->c, at->chain);
        at->value = (char)(on_wire ? d->wire[at->chain] : d->held[flip_flop_at(d->c, at->chain, at->cell)]);
    }
    return oracle_simulate_bridged(circuit, stimulus, d->defects, d->n_defects, response);
}

static char leave_cell(chip *d, int chain, int cell, char bit, char after, char bridged) {
    for (int i = 0; i < d->n_defects; i++) {
        const oracle_defect *at = &d->defects[i];
        if (!(oracle_is_chain(at) || oracle_is_cell(at)) || at->chain != chain || at->cell != cell) continue;
        char before = (char)(d->before[i] ? d->before[i] : bit);
        d->before[i] = bit;
        if (oracle_is_path_bridge(at))
            bit = bridged;
        else if (oracle_is_on_path(at))
            bit = oracle_corrupt(at, before, bit, after);
    }
    return bit;
}

/* Gives what leaves the chain. `next` is what its scan-in will carry. */
static char clock_chain(chip *d, int chain, char next, const char *response, char bridged) {
    int length = codec_chain_length(d->c, chain);
    char arriving = leave_cell(d, chain, length, d->wire[chain], next, bridged);
    for (int cell = length - 1; cell >= 0; cell--) {
        int flip_flop = flip_flop_at(d->c, chain, cell);
        for (const oracle_defect *at = d->defects; at < d->defects + d->n_defects; at++)
            if (at->kind == ORACLE_CELL_SE0 && at->chain == chain && at->cell == cell)
                arriving = response[d->c->t.circuit->n_outputs + flip_flop];
        char leaving = d->held[flip_flop];
        d->held[flip_flop] = arriving;
        arriving = leave_cell(d, chain, cell, leaving, arriving, bridged);
    }
    return arriving;
}

static bool enters(const chip *d, int chain, int channel) {
    if (d->edt) return chain % d->n_outputs == channel;
    return own_outlet(chain, 0) == channel || own_outlet(chain, 1) == channel || own_outlet(chain, 2) == channel;
}

/* A flush that the logic does not disturb is one run of bits with the load that follows, whose first bits are `next`.
 */
static void shift(chip *d, const char *inputs, const char *stream, const char *next) {
    static scan_ins in;
    int n_chains = d->c->plan.n_chains;
    bool hold[MAX_CHAINS + 1];
    memcpy(hold, d->mask, sizeof hold);
    decompress(d, stream, in);
    memcpy(in[d->n_shifts], next ? next : in[d->n_shifts - 1], MAX_CHAINS);
    for (int cycle = 0; cycle < d->n_shifts; cycle++) {
        char response[RANDOM_MAX_COLUMNS] = {0}, sums[MAX_CHAINS] = {0}, bridged = 'X';
        memcpy(d->wire, in[cycle], MAX_CHAINS);
        if (d->reads_logic) bridged = settle(d, inputs, response);
        for (int m = 0; m < d->n_outputs; m++) sums[m] = "01"[!d->edt && m == 1];
        for (int chain = 0; chain < n_chains; chain++) {
            char bit = clock_chain(d, chain, in[cycle + 1][chain], response, bridged);
            for (int m = 0; m < d->n_outputs && !(hold[0] && hold[1 + chain]); m++)
                if (enters(d, chain, m)) sums[m] = oracle_xor(sums[m], bit);
        }
        for (int m = 0; cycle < MAX_LENGTH && m < d->n_outputs; m++) d->out[m][cycle] = sums[m];
        for (int b = n_chains; d->edt && b >= 0; b--)
            d->mask[b] = b < d->n_inputs ? channel_in(d, stream, cycle, b) : d->mask[b - d->n_inputs];
    }
    if (!next) memset(d->before, 0, sizeof d->before);
}

static int channel_length(const chip *d, int channel) {
    int chain = 0;
    while (!enters(d, chain, channel)) chain++;
    return codec_chain_length(d->c, chain);
}

static bool fails(const chip *faulty, char expected, char observed) {
    return oracle_differ(expected, observed) || (faulty->as_testbench && expected != 'X' && observed == 'X');
}

static void log_unload(FILE *out, const char *word, int number, const chip *good, const chip *faulty) {
    for (int m = 0; m < good->n_outputs; m++)
        for (int cell = 0; cell < channel_length(good, m); cell++)
            if (fails(faulty, good->out[m][cell], faulty->out[m][cell]))
                fprintf(out, "%s %d channel%d %d %c %c\n", word, number, m, cell, good->out[m][cell],
                        faulty->out[m][cell]);
}

/* The flushes, and then the first pattern. */
static const char *flush_stream(const codec_trial *c, int number, char *stream) {
    const flt_scan *scan = c->bench.scan;
    if (number == (int)scan->n_flushes) return pins_of(c, 0) + c->t.circuit->n_inputs;
    for (int i = 0; i < c->n_bits; i++)
        stream[i] = "01"[flt_flush_stream_bit(&scan->flush, scan->codec, (uint32_t)number, (uint32_t)i)];
    return stream;
}

static void load_flush(chip *d, int number) {
    static scan_ins next;
    char stream[MAX_BITS];
    bool is_flush = number < (int)d->c->bench.scan->n_flushes;
    if (is_flush) decompress(d, flush_stream(d->c, number + 1, stream), next);
    shift(d, d->as_testbench && is_flush ? NULL : pins_of(d->c, 0), flush_stream(d->c, number, stream),
          is_flush && !d->reads_logic ? next[0] : NULL);
}

/* Leaves the first pattern loaded. With only a scan-path bridge, each flush starts from zeros, as the patterns do. */
static void start(FILE *out, chip *good, chip *faulty, bool with_flush) {
    int n_flushes = (int)good->c->bench.scan->n_flushes;
    bool stands_alone = faulty->reads_logic && !faulty->as_testbench;
    for (int number = with_flush ? 0 : n_flushes; number <= n_flushes; number++) {
        load_flush(good, number);
        if (stands_alone && number) {
            memset(faulty->held, '0', sizeof faulty->held);
            load_flush(faulty, number - 1);
        }
        load_flush(faulty, number);
        if (with_flush && number) log_unload(out, "flush", number - 1, good, faulty);
    }
    if (!stands_alone) return;
    memset(faulty->held, '0', sizeof faulty->held);
    load_flush(faulty, n_flushes);
}

static void capture_and_unload(chip *d, int pattern, char *response) {
    const random_circuit *circuit = d->c->t.circuit;
    settle(d, pins_of(d->c, pattern), response);
    memcpy(d->held, response + circuit->n_outputs, (size_t)circuit->n_flip_flops);
    const char *next = pattern + 1 < d->c->plan.n_patterns ? pins_of(d->c, pattern + 1) : NULL;
    shift(d, next || d->as_testbench ? next : pins_of(d->c, 0), next ? next + circuit->n_inputs : NULL, NULL);
}

char *codec_oracle_log(const codec_trial *c, const oracle_defect *defects, int n_defects, bool with_flush) {
    const random_circuit *circuit = c->t.circuit;
    chip good = power_up(c, NULL, 0), faulty = power_up(c, defects, n_defects);
    text_buffer text;
    FILE *out = text_begin(&text);
    fputs(with_flush ? "faillog 1\n" : "faillog 1\nflush none\n", out);
    start(out, &good, &faulty, with_flush);
    for (int p = 0; p < c->plan.n_patterns; p++) {
        char expected[RANDOM_MAX_COLUMNS], observed[RANDOM_MAX_COLUMNS], is_logged[RANDOM_MAX_NETS] = {0};
        capture_and_unload(&good, p, expected);
        capture_and_unload(&faulty, p, observed);
        for (int i = 0; i < circuit->n_outputs; i++)
            if (!is_logged[circuit->output[i]]++ && fails(&faulty, expected[i], observed[i]))
                fprintf(out, "scan %d n%d - %c %c\n", p, circuit->output[i], expected[i], observed[i]);
        log_unload(out, "scan", p, &good, &faulty);
    }
    return text_end(&text);
}
