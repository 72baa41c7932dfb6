/* The loops of a routine that are written in C, for one instruction set. */
#include "sim/code/routine.h"
#include "sim/logic/vector_tmpl.h"

FLT_INLINE vec choose(vec select, vec if_zero, vec if_one) { return if_zero ^ (select & (if_zero ^ if_one)); }

/* An operation selects among the rows of its table, with no branch. */
void FLT_VARIANT(flt_interpret)(const flt_mapping *mapping, uint64_t *slots) {
    const vec levels[2] = {spread(false), spread(true)};
    const flt_shape line = {FLT_LINE_WORDS, false};
    for (uint32_t i = 0; i < mapping->n_operations; i++) {
        flt_operation op = mapping->operations[i];
        vec rows[8];
        FLT_UNROLL for (unsigned row = 0; row < 8; row++) rows[row] = levels[op.table >> row & 1];
        FOR_EACH_VECTOR(w, line) {
            vec a = load(slots + op.in[0] * line.n_words + w);
            vec b = load(slots + op.in[1] * line.n_words + w);
            vec c = load(slots + op.in[2] * line.n_words + w);
            vec low = choose(b, choose(c, rows[0], rows[1]), choose(c, rows[2], rows[3]));
            vec high = choose(b, choose(c, rows[4], rows[5]), choose(c, rows[6], rows[7]));
            store(slots + op.out * line.n_words + w, choose(a, low, high));
        }
    }
}

void FLT_VARIANT(flt_copy_results)(const flt_mapping *mapping, const uint64_t *slots, uint64_t *lines) {
    const flt_shape line = {FLT_LINE_WORDS, false};
    const uint32_t *results = mapping->results;
    for (size_t i = 0, n = mapping->n_results; i < n; i++) {
        flt_result result = flt_result_at(slots, results[i]);
        FOR_EACH_VECTOR(w, line) store(lines + i * line.n_words + w, load(result.lanes + w) ^ result.inverts);
    }
}
