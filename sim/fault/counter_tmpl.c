/* Adds up the detections that a part of a counter (counter.h) has left in its slots, for one instruction set. */
#include "sim/fault/counter.h"
#include "sim/fault/trace_tmpl.h"

void FLT_VARIANT(flt_count)(flt_grader *grader, const flt_counter_part *part, const uint64_t *slots,
                            uint32_t first_pattern) {
    uint32_t *first = grader->first, *n_detections = grader->n_detections;
    const uint32_t *results = part->routine.mapping.results, *classes = part->classes;
    for (size_t i = 0, n = part->routine.mapping.n_results; i < n; i++) {
        flt_result seen = flt_result_at(slots, results[i]);
        uint32_t count = 0, class_index = classes[i];
        FLT_UNROLL for (size_t w = 0; w < FLT_LINE_WORDS; w++) count += flt_popcount(seen.lanes[w]);
        count = seen.inverts ? FLT_LINE_PATTERNS - count : count;
        n_detections[class_index] += count;
        /* Skip it if there is no detection, or an earlier one is known. The products make that one branch which is
         * nearly always taken, where a test of the count alone would often be mispredicted. */
        if (__atomic_load_n(&first[class_index], __ATOMIC_RELAXED) * (uint64_t)count <= first_pattern * (uint64_t)count)
            continue;
        size_t w = 0;
        while (seen.lanes[w] == seen.inverts) w++;
        lower_first(&first[class_index],
                    first_pattern + (uint32_t)(64 * w + flt_lowest_bit(seen.lanes[w] ^ seen.inverts)));
    }
}
