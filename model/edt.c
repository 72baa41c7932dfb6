#include "model/edt.h"

#include "base/random.h"

#include <inttypes.h>
#include <string.h>

enum {
    FEWEST_STAGES = 16,
    USUAL_STAGES = 64,
    STAGES_A_CHANNEL = 8, /* for a ring beyond the usual size */
    TAP_TRIES = 64,
    MAX_GATES = 1 << 30 /* of the unrolled logic, whose terms have 32 bits */
};

enum { DRAW_POLYNOMIAL, DRAW_TAPS };

static uint32_t divide_up(uint32_t a, uint32_t b) { return (a + b - 1) / b; }

/* The stages add to the bits that a cube can fix, so a ring needs no more of them than there are cells. */
static uint32_t count_stages(uint32_t n_inputs, uint32_t n_cells) {
    uint32_t wanted = FLT_MIN(FLT_MAX(USUAL_STAGES, STAGES_A_CHANNEL * n_inputs), n_cells);
    wanted = FLT_MAX(wanted, FLT_MAX(FEWEST_STAGES, FLT_EDT_INJECTORS * n_inputs));
    return FLT_MIN(8 * divide_up(wanted, 8), FLT_GF2_BITS);
}

static bool is_primitive(const flt_gf2_poly *polynomial) {
    return flt_gf2_is_irreducible(polynomial) &&
           flt_gf2_equal(flt_gf2_period(polynomial), flt_gf2_register_of(polynomial, 1).mask);
}

/* Finds a primitive polynomial with a term near each quarter of its degree, so that a bit soon spreads over the ring.
 * The term x^k is a loop of n - k stages. The loops nest around the middle, and so make no further terms. */
static void close_ring(flt_edt *edt, uint32_t n) {
    uint64_t n_draws = 0;
    do {
        edt->polynomial = (flt_gf2_poly){n, {{1}}};
        for (uint32_t i = 0; i < FLT_EDT_FEEDBACKS; i++) {
            uint32_t k = n / 8 + i * n / 4 + flt_random_below(flt_random(n, DRAW_POLYNOMIAL, n_draws++), n / 4);
            flt_bit_set(edt->polynomial.low.word, k);
            edt->feedbacks[i] = (flt_edt_feedback){.from = n - 1 - (k + 1) / 2, .to = k / 2};
        }
    } while (!is_primitive(&edt->polynomial));
}

/* Each channel enters at an even place and, nearly opposite, at an odd one. */
static void place_injectors(flt_edt *edt, uint32_t n) {
    uint32_t n_places = FLT_EDT_INJECTORS * edt->n_inputs;
    for (uint32_t channel = 0; channel < edt->n_inputs; channel++) {
        edt->injectors[channel][0] = 2 * channel * n / n_places;
        edt->injectors[channel][1] = (2 * channel + (edt->n_inputs | 1)) % n_places * n / n_places;
    }
}

/* Two chains whose taps are spaced alike would get nearly the same bits, a few shifts apart. So each takes a spacing
 * of its own while there are enough. */
static void place_taps(flt_edt *edt, uint32_t n) {
    uint64_t spacings[FLT_GF2_BITS * FLT_GF2_BITS / 64] = {0}, n_draws = 0;
    for (uint32_t chain = 0; chain < edt->n_chains; chain++) {
        uint32_t a = 0, b = 0;
        for (unsigned n_tries = 0; n_tries < TAP_TRIES && (!a || flt_bit(spacings, (size_t)a * n + b)); n_tries++) {
            a = 1 + flt_random_below(flt_random(n, DRAW_TAPS, n_draws++), n - 2);
            b = 1 + flt_random_below(flt_random(n, DRAW_TAPS, n_draws++), n - 1 - a);
        }
        uint32_t gaps[] = {a, b, n - a - b}, stage = flt_random_below(flt_random(n, DRAW_TAPS, n_draws++), n);
        for (uint32_t i = 0; i < FLT_EDT_TAPS; stage = (stage + gaps[i++]) % n) {
            flt_bit_set(spacings, (size_t)gaps[i] * n + gaps[(i + 1) % FLT_EDT_TAPS]);
            edt->taps[chain][i] = stage;
        }
    }
}

static void clock_ring(const flt_edt *edt, uint32_t cycle, flt_xag_term *ring) {
    flt_xag *logic = &edt->codec->logic;
    uint32_t n = edt->polynomial.degree;
    flt_xag_term next[FLT_GF2_BITS];
    for (uint32_t stage = 0; stage < n; stage++) next[(stage + 1) % n] = ring[stage];
    for (const flt_edt_feedback *f = edt->feedbacks; f < edt->feedbacks + FLT_EDT_FEEDBACKS; f++)
        next[f->to] = flt_xag_xor(logic, next[f->to], ring[f->from]);
    for (uint32_t channel = 0; channel < edt->n_inputs; channel++)
        for (uint32_t i = 0; i < FLT_EDT_INJECTORS; i++) {
            flt_xag_term *stage = &next[edt->injectors[channel][i]];
            *stage = flt_xag_xor(logic, *stage, flt_stream_term(cycle * edt->n_inputs + channel));
        }
    memcpy(ring, next, n * sizeof *ring);
}

/* The ring stays clear during the quiet shifts. */
static void unroll_ring(const flt_edt *edt) {
    flt_codec *codec = edt->codec;
    flt_xag_term ring[FLT_GF2_BITS] = {FLT_XAG_ZERO};
    for (uint32_t cycle = 0; cycle < codec->n_cycles; clock_ring(edt, cycle++, ring))
        for (uint32_t chain = 0; chain < edt->n_chains; chain++) {
            flt_xag_term *sum = &flt_codec_scan_in(codec, chain)[codec->n_quiet + cycle];
            for (uint32_t i = 0; i < FLT_EDT_TAPS; i++)
                *sum = flt_xag_xor(&codec->logic, *sum, ring[edt->taps[chain][i]]);
        }
}

/* The bit of the stream that a bit of the mask register is left with. */
static uint32_t mask_source(const flt_codec *codec, uint32_t bit) {
    return (codec->n_cycles - 1 - bit / codec->n_inputs) * codec->n_inputs + bit % codec->n_inputs;
}

static void unroll_masks(flt_codec *codec) {
    codec->mask_enable = mask_source(codec, 0);
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        codec->mask_bits[chain] = mask_source(codec, 1 + chain);
        flt_xag_term hides = flt_stream_term(codec->mask_bits[chain]);
        codec->shows[chain] = flt_xag_and(&codec->logic, flt_stream_term(codec->mask_enable), hides) ^ 1;
    }
}

/* A stream first fills the ring, and is long enough for the mask register. The ring is clear at its first shift, so one
 * bit of overrun needs no quiet shift. */
static flt_codec measure(const flt_scan_params *p, const uint32_t *chain_at, uint32_t n_stages) {
    uint32_t longest = 0, shortest = UINT32_MAX;
    for (uint32_t chain = 0; chain < p->n_chains; chain++) {
        longest = FLT_MAX(longest, chain_at[chain + 1] - chain_at[chain]);
        shortest = FLT_MIN(shortest, chain_at[chain + 1] - chain_at[chain]);
    }
    return (flt_codec){.n_chains = p->n_chains,
                       .n_inputs = p->n_input_channels,
                       .n_outputs = p->n_channels,
                       .n_quiet = FLT_MAX(longest - shortest, 1) - 1,
                       .n_cycles = FLT_MAX(longest + divide_up(n_stages, p->n_input_channels),
                                           divide_up(1 + p->n_chains, p->n_input_channels))};
}

flt_status flt_edt_new(const flt_scan_params *params, const uint32_t *chain_at, flt_edt **edt, flt_error *err) {
    *edt = NULL;
    uint32_t n_chains = params->n_chains, n_stages = count_stages(params->n_input_channels, chain_at[n_chains]);
    flt_codec sizes = measure(params, chain_at, n_stages);
    uint64_t gates_a_cycle = FLT_EDT_FEEDBACKS + FLT_EDT_INJECTORS * sizes.n_inputs + (FLT_EDT_TAPS - 1ULL) * n_chains;
    uint64_t n_gates = gates_a_cycle * sizes.n_cycles + n_chains;
    if (n_gates > MAX_GATES)
        return flt_refuse(err, "%" PRIu32 " chains with a load of %" PRIu32 " shifts are too much for one decompressor",
                          n_chains, sizes.n_cycles);
    flt_edt *made = FLT_NEW(flt_edt, 1);
    if (!made) return flt_fail_memory(err);
    *made = (flt_edt){.n_inputs = sizes.n_inputs,
                      .n_chains = n_chains,
                      .taps = flt_array_new(n_chains, sizeof *made->taps),
                      .codec = flt_codec_new(&sizes, (uint32_t)n_gates, n_chains)};
    if (made->codec) made->codec->mask_bits = FLT_NEW(uint32_t, n_chains);
    if (!made->taps || !made->codec || !made->codec->mask_bits) {
        flt_edt_free(made);
        return flt_fail_memory(err);
    }
    close_ring(made, n_stages);
    place_injectors(made, n_stages);
    place_taps(made, n_stages);
    unroll_ring(made);
    unroll_masks(made->codec);
    *edt = made;
    return FLT_OK;
}

void flt_edt_free(flt_edt *edt) {
    if (!edt) return;
    flt_codec_free(edt->codec);
    free(edt->taps);
    free(edt);
}
