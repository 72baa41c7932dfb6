/* Takes lines of patterns through a sieve (sieve.h), for one instruction set. */
#include "sim/fault/sieve.h"
#include "sim/logic/vector_tmpl.h"

static const flt_shape line = {FLT_LINE_WORDS, false};

FLT_INLINE flt_result result_of(const flt_sifter *k, size_t term) {
    return flt_result_at(k->slots, k->sieve->routine.mapping.results[term]);
}

FLT_INLINE bool has_lanes(flt_result term) {
    vec found = {0};
    FOR_EACH_VECTOR(w, line) found |= load(term.lanes + w) ^ term.inverts;
    return any(found);
}

/* Lists the live regions that have lanes for the engine, and adds those lanes to `flagged`. */
static uint32_t find_open(const flt_sifter *k, uint64_t *flagged) {
    const flt_sieve *sieve = k->sieve;
    uint32_t n_open = 0;
    for (uint32_t first = 0; first < sieve->n_regions; first += FLT_SIEVE_GROUP) {
        if (!has_lanes(result_of(k, flt_sieve_term(first) + FLT_SIEVE_GROUP))) continue;
        for (uint32_t r = first; r < FLT_MIN(first + FLT_SIEVE_GROUP, sieve->n_regions); r++) {
            k->open[n_open] = r;
            n_open += has_lanes(result_of(k, flt_sieve_term(r))) & (sieve->in_plan[r] != FLT_NONE);
        }
    }
    for (uint32_t i = 0; i < n_open; i++) {
        flt_result term = result_of(k, flt_sieve_term(k->open[i]));
        FOR_EACH_VECTOR(w, line) store(flagged + w, load(flagged + w) | (load(term.lanes + w) ^ term.inverts));
    }
    return n_open;
}

/* Packing. Each word of a line is rotated until its flagged lanes fall on free ones of the packed block. So one
 * rotation of a vector moves them all, and the block ends up about two thirds full. */

#define ROTATE(bits, turns) ((bits) << (turns) | (bits) >> (-(turns)&63))

static bool find_turns(const flt_sifter *k, const uint64_t *flagged, uint64_t *turns) {
    for (size_t w = 0; w < FLT_LINE_WORDS; w++)
        for (turns[w] = 0; ROTATE(flagged[w], turns[w]) & k->taken[w];)
            if (++turns[w] == 64) return false;
    return true;
}

static void pack(flt_sifter *k, uint32_t first_pattern, const uint64_t *flagged, const uint64_t *turns) {
    for (size_t w = 0; w < FLT_LINE_WORDS; w++)
        for (uint64_t rest = flagged[w]; rest; rest &= rest - 1)
            k->numbers[64 * w + (flt_lowest_bit(rest) + turns[w]) % 64] =
                first_pattern + (uint32_t)(64 * w + flt_lowest_bit(rest));
    vec by[FLT_LINE_WORDS / FLT_VECTOR_WORDS], places[FLT_COUNT(by)];
    FOR_EACH_VECTOR(w, line) {
        by[w / FLT_VECTOR_WORDS] = load(turns + w);
        places[w / FLT_VECTOR_WORDS] = ROTATE(load(flagged + w), load(turns + w));
        store(k->taken + w, load(k->taken + w) | places[w / FLT_VECTOR_WORDS]);
    }
    const flt_cone cone = k->workers->plan.cone;
    const uint64_t *slots = k->slots;
    uint64_t *values = k->worker->values;
    for (size_t rail = 0, ternary = k->shape.ternary; rail <= ternary; rail++)
        for (size_t i = 0; i < cone.n_sources; i++) {
            size_t at = (((size_t)cone.nodes[i] << ternary) + rail) * FLT_LINE_WORDS;
            FOR_EACH_VECTOR(w, line) {
                vec moved = ROTATE(load(slots + at + w), by[w / FLT_VECTOR_WORDS]), kept = load(values + at + w);
                store(values + at + w, kept ^ ((kept ^ moved) & places[w / FLT_VECTOR_WORDS]));
            }
        }
}

void FLT_VARIANT(flt_grade_packed)(flt_sifter *sifter) {
    if (sifter->first_packed == FLT_NONE) return;
    flt_grader *grader = &sifter->worker->grader;
    flt_good_load_constants(sifter->worker->values, sifter->shape);
    flt_fsim_worker_simulate(sifter->workers, sifter->worker, sifter->shape, false);
    flt_grader_begin(grader, sifter->worker->values, sifter->shape, sifter->first_packed, sifter->first_packed);
    grader->numbers = sifter->numbers;
    grader->cares = NULL;
    for (size_t i = 0; i < flt_words_for(sifter->sieve->n_regions); i++)
        for (; sifter->has_lanes[i]; sifter->has_lanes[i] &= sifter->has_lanes[i] - 1) {
            size_t r = 64 * i + flt_lowest_bit(sifter->has_lanes[i]);
            FOR_EACH_VECTOR(w, line) {
                store(grader->valid + w, load(sifter->lanes + r * FLT_LINE_WORDS + w));
                store(sifter->lanes + r * FLT_LINE_WORDS + w, spread(false));
            }
            FLT_VARIANT(flt_grade)(grader, sifter->sieve->in_plan[r], sifter->sieve->in_plan[r] + 1);
        }
    memset(sifter->taken, 0, sizeof sifter->taken);
    sifter->first_packed = FLT_NONE;
}

static void leave_to_engine(flt_sifter *k, uint32_t first_pattern) {
    _Alignas(vec) uint64_t flagged[FLT_LINE_WORDS] = {0}, turns[FLT_LINE_WORDS];
    uint32_t n_open = find_open(k, flagged);
    if (!n_open) return;
    if (k->sieve->unread.n_sources)
        flt_good_load(k->workers->circuit, k->workers->patterns, first_pattern / 64, &k->sieve->unread, k->slots,
                      k->shape);
    while (!find_turns(k, flagged, turns)) FLT_VARIANT(flt_grade_packed)(k);
    k->first_packed = FLT_MIN(k->first_packed, first_pattern);
    pack(k, first_pattern, flagged, turns);
    for (const uint32_t *r = k->open; r < k->open + n_open; r++) {
        flt_result term = result_of(k, flt_sieve_term(*r));
        uint64_t *lanes = k->lanes + (size_t)*r * FLT_LINE_WORDS;
        flt_bit_set(k->has_lanes, *r);
        FOR_EACH_VECTOR(w, line)
        store(lanes + w, load(lanes + w) | ROTATE(load(term.lanes + w) ^ term.inverts, load(turns + w)));
    }
}

void FLT_VARIANT(flt_sift)(flt_sifter *sifter, size_t first_word) {
    flt_good_load(sifter->workers->circuit, sifter->workers->patterns, first_word, &sifter->sieve->read, sifter->slots,
                  sifter->shape);
    flt_routine_run(&sifter->sieve->routine, sifter->slots);
    leave_to_engine(sifter, (uint32_t)(64 * first_word));
}
