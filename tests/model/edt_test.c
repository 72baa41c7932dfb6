/* Our decompressor: its ring, its masks, and its masking chain patterns, against registers that are clocked bit by bit.
 */
#include "model/streams.h"
#include "tests/support/trial.h"

#include <string.h>

typedef struct {
    flt_netlist *netlist;
    flt_scan *scan;
} design;

static design design_of(uint32_t n_cells, uint32_t n_chains, uint32_t n_inputs, uint32_t n_outputs) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out, "no memory");
    fputs("INPUT(a)\nOUTPUT(a)\n", out);
    for (uint32_t i = 0; i < n_cells; i++) fprintf(out, "q%u = DFF(a)\n", i);
    fclose(out);
    design d;
    REQUIRE_OK(flt_netlist_read(trial_file("n.bench", text), NULL, &d.netlist, &test_err));
    REQUIRE_OK(flt_scan_new(
        d.netlist, &(flt_scan_params){.n_chains = n_chains, .n_channels = n_outputs, .n_input_channels = n_inputs},
        &d.scan, &test_err));
    return d;
}

static void design_free(design d) {
    flt_scan_free(d.scan);
    flt_netlist_free(d.netlist);
}

/* `channels` may be NULL for all 0. */
static flt_gf2 clock_ring(const flt_edt *edt, flt_gf2 ring, const char *channels) {
    uint32_t n = edt->polynomial.degree;
    bool next[FLT_GF2_BITS] = {0};
    for (uint32_t i = 0; i < n; i++) next[i] = flt_bit(ring.word, (i + n - 1) % n);
    for (int i = 0; i < FLT_EDT_FEEDBACKS; i++)
        next[edt->feedbacks[i].to] ^= flt_bit(ring.word, edt->feedbacks[i].from);
    for (uint32_t k = 0; channels && k < edt->n_inputs; k++)
        for (int i = 0; i < FLT_EDT_INJECTORS; i++) next[edt->injectors[k][i]] ^= channels[k] == '1';
    flt_gf2 result = {{0}};
    for (uint32_t i = 0; i < n; i++)
        if (next[i]) flt_bit_set(result.word, i);
    return result;
}

/* An irreducible polynomial that takes some state to 0 is the ring's own. */
static void the_ring_of_each_size_has_its_primitive_polynomial(void) {
    for (uint32_t n_inputs = 1, last = 0; n_inputs <= FLT_MAX_INPUT_CHANNELS; n_inputs += 4) {
        design d = design_of(2 * n_inputs, 2 * n_inputs, n_inputs, 1);
        const flt_gf2_poly *poly = &d.scan->edt->polynomial;
        if (poly->degree != last) {
            flt_gf2 state = {{1}}, sum = {{0}};
            for (uint32_t i = 0; i < poly->degree; i++, state = clock_ring(d.scan->edt, state, NULL))
                if (flt_bit(poly->low.word, i)) sum = flt_gf2_add(sum, state);
            REQUIRE(flt_gf2_equal(sum, state), "%u stages", poly->degree);
            REQUIRE(flt_gf2_is_irreducible(poly) &&
                        flt_gf2_equal(flt_gf2_period(poly), flt_gf2_register_of(poly, 2).mask),
                    "%u stages", poly->degree);
        }
        last = poly->degree;
        design_free(d);
    }
}

/* Shifts a stream through the ring, the chains and the mask register. `cells` is by flip-flop. */
static void shift_in(const flt_scan *scan, const char *stream, bool *cells, bool *is_hidden) {
    const flt_edt *edt = scan->edt;
    bool masks[RANDOM_MAX_COLUMNS] = {0};
    flt_gf2 ring = {{0}};
    for (uint32_t cycle = 0; cycle < scan->codec->n_cycles; cycle++, stream += edt->n_inputs) {
        for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
            uint32_t last = flt_scan_chain_length(scan, chain) - 1;
            for (uint32_t c = 0; c < last; c++)
                cells[flt_scan_flip_flop(scan, chain, c)] = cells[flt_scan_flip_flop(scan, chain, c + 1)];
            bool sum = false;
            for (int i = 0; i < FLT_EDT_TAPS; i++) sum ^= flt_bit(ring.word, edt->taps[chain][i]);
            cells[flt_scan_flip_flop(scan, chain, last)] = sum;
        }
        ring = clock_ring(edt, ring, stream);
        memmove(masks + edt->n_inputs, masks, scan->n_chains + 1);
        for (uint32_t k = 0; k < edt->n_inputs; k++) masks[k] = stream[k] == '1';
    }
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) is_hidden[chain] = masks[0] && masks[1 + chain];
}

static design random_design(uint64_t *state) {
    int n_cells = random_between(state, 1, 300), n_chains = random_between(state, 1, FLT_MIN(n_cells, 40));
    int n_inputs = random_between(state, 1, FLT_MIN(n_chains, 9));
    return design_of((uint32_t)n_cells, (uint32_t)n_chains, (uint32_t)n_inputs,
                     (uint32_t)random_between(state, 1, FLT_MIN(n_chains, 4)));
}

static void streams_load_and_mask_what_the_registers_would(void) {
    for (uint64_t seed = 1; seed <= trial_count(30); seed++) {
        uint64_t state = seed;
        design d = random_design(&state);
        flt_patterns *patterns;
        REQUIRE_OK(flt_patterns_new(d.netlist, &patterns, &test_err));
        REQUIRE_OK(flt_patterns_bind(patterns, d.scan, &test_err));
        for (uint32_t p = 0; p < 67; p++) {
            char stream[4 * RANDOM_MAX_COLUMNS] = {0}, stimulus[RANDOM_MAX_COLUMNS];
            bool cells[RANDOM_MAX_COLUMNS] = {0}, is_hidden[RANDOM_MAX_COLUMNS] = {0};
            for (uint32_t i = 0; i < flt_stream_length(d.scan->codec); i++)
                stream[i] = random_chance(&state, 50) ? '1' : '0';
            REQUIRE_OK(
                flt_patterns_append_stream(patterns, (flt_pin_pattern){.stimulus = "1", .stream = stream}, &test_err));
            shift_in(d.scan, stream, cells, is_hidden);
            flt_patterns_get(patterns, p, stimulus, NULL);
            for (uint32_t i = 0; i < d.scan->n_cells; i++)
                REQUIRE((stimulus[1 + i] == '1') == cells[i], "seed %llu, cell %u", (unsigned long long)seed, i);
            for (uint32_t i = 0; i < d.scan->n_chains; i++)
                REQUIRE((flt_patterns_shown(patterns, i, p / 64) >> p % 64 & 1) != is_hidden[i], "seed %llu, chain %u",
                        (unsigned long long)seed, i);
        }
        flt_patterns_free(patterns);
        design_free(d);
    }
}

static void check_flush(const flt_scan *scan, uint32_t number) {
    char stream[4 * RANDOM_MAX_COLUMNS] = {0};
    bool cells[RANDOM_MAX_COLUMNS] = {0}, is_hidden[RANDOM_MAX_COLUMNS] = {0};
    for (uint32_t i = 0; i < flt_stream_length(scan->codec); i++)
        stream[i] = flt_flush_stream_bit(&scan->flush, scan->codec, number, i) ? '1' : '0';
    shift_in(scan, stream, cells, is_hidden);
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        REQUIRE(is_hidden[chain] == (chain / scan->n_channels != number), "chain %u in flush %u", chain, number);
        if (is_hidden[chain]) continue;
        char bits[RANDOM_MAX_COLUMNS] = {0};
        for (uint32_t c = 0; c < flt_chain_length(scan, chain); c++) {
            bits[c] = cells[flt_scan_flip_flop(scan, chain, c)] ? '1' : '0';
            REQUIRE(flt_patterns_flush_bit(NULL, scan, chain, c) == (bits[c] == '1'), "chain %u, cell %u", chain, c);
        }
        REQUIRE(strlen(bits) < 3 || (strstr(bits, "01") && strstr(bits, "10")), "chain %u of %u gets %s", chain,
                scan->n_chains, bits);
        REQUIRE(strlen(bits) != 2 || bits[0] != bits[1], "chain %u of %u gets %s", chain, scan->n_chains, bits);
    }
}

static void each_flush_shows_one_chain_a_channel_with_both_edges(void) {
    for (uint64_t seed = 1; seed <= trial_count(60); seed++) {
        uint64_t state = seed;
        design d = random_design(&state);
        REQUIRE(d.scan->n_flushes == (d.scan->n_chains - 1) / d.scan->n_channels + 1, "%u flushes", d.scan->n_flushes);
        for (uint32_t number = 0; number < d.scan->n_flushes; number++) check_flush(d.scan, number);
        design_free(d);
    }
}

TEST_MAIN(TEST(the_ring_of_each_size_has_its_primitive_polynomial),
          TEST(streams_load_and_mask_what_the_registers_would),
          TEST(each_flush_shows_one_chain_a_channel_with_both_edges))
