/* The vectors of one instruction set, and gates on rows of them. The build defines FLT_ISA and the -m flags.
 *
 * Functions that take a shape are always inlined, so a caller that passes a constant one gets straight-line code. */
#ifndef FLT_SIM_LOGIC_VECTOR_TMPL_H
#define FLT_SIM_LOGIC_VECTOR_TMPL_H

#include "sim/logic/kernel.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define FLT_VECTOR_WORDS 8
#elif defined(__AVX2__)
#include <immintrin.h>
#define FLT_VECTOR_WORDS 4
#else
#define FLT_VECTOR_WORDS 2
#endif

#define FLT_PASTE(name, isa) name##_##isa
#define FLT_EXPAND(name, isa) FLT_PASTE(name, isa)
#define FLT_VARIANT(name) FLT_EXPAND(name, FLT_ISA)
#define FLT_QUOTE(text) #text
#define FLT_STRING(text) FLT_QUOTE(text)

#define FLT_INLINE static inline __attribute__((always_inline))

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define FLT_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define FLT_SANITIZED
#endif
#endif

#ifdef FLT_SANITIZED
/* With checks in every copy, specializing and unrolling would take minutes to compile. */
#define FLT_SPECIALIZE(shape, function, ...) function(__VA_ARGS__, shape)
#define FLT_UNROLL
#else
/* Calls function(arguments..., shape), with the shape a constant in the common cases. */
#define FLT_SPECIALIZE(shape, function, ...)                                                                           \
    ((shape).ternary                     ? function(__VA_ARGS__, (flt_shape){(shape).n_words, true})                   \
     : (shape).n_words == FLT_LINE_WORDS ? function(__VA_ARGS__, (flt_shape){FLT_LINE_WORDS, false})                   \
     : (shape).n_words == FLT_WIDE_WORDS ? function(__VA_ARGS__, (flt_shape){FLT_WIDE_WORDS, false})                   \
                                         : function(__VA_ARGS__, (flt_shape){(shape).n_words, false}))
#define FLT_UNROLL _Pragma("GCC unroll 8")
#endif

/* Steps `w` through the words of a plane, a vector at a time. */
#define FOR_EACH_VECTOR(w, shape) /* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares w */                      \
    FLT_UNROLL for (size_t w = 0; w < (shape).n_words; w += FLT_VECTOR_WORDS)

typedef uint64_t vec __attribute__((vector_size(8 * FLT_VECTOR_WORDS)));

FLT_INLINE vec load(const uint64_t *at) { return *(const vec *)at; }
FLT_INLINE void store(uint64_t *at, vec value) { *(vec *)at = value; }
FLT_INLINE vec spread(bool bit) { return (vec){0} + flt_spread(bit); }

FLT_INLINE bool any(vec v) {
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)v, (__m512i)v) != 0;
#elif defined(__AVX2__)
    return !_mm256_testz_si256((__m256i)v, (__m256i)v);
#else
    return (v[0] | v[1]) != 0;
#endif
}

/* The lanes on which a row is `value` for certain. */
FLT_INLINE vec lanes_at(const uint64_t *row, size_t w, bool value, flt_shape shape) {
    return shape.ternary ? load(row + (value ? 0 : shape.n_words) + w) : load(row + w) ^ spread(!value);
}

/* The lanes on which two rows are 0 against 1. */
FLT_INLINE vec lanes_opposite(const uint64_t *a, const uint64_t *b, size_t w, flt_shape shape) {
    if (!shape.ternary) return load(a + w) ^ load(b + w);
    return (load(a + w) & load(b + shape.n_words + w)) | (load(a + shape.n_words + w) & load(b + w));
}

/* One vector of a gate's output into `out`. Returns the lanes on which it differs from `old`, if that is given. */
FLT_INLINE vec evaluate_vector(uint64_t *out, const uint64_t *old, const uint64_t *a, const uint64_t *b, flt_gate gate,
                               size_t w, flt_shape shape) {
    vec a1 = lanes_at(a, w, !flt_lit_inverted(gate.in[0]), shape);
    vec b1 = lanes_at(b, w, !flt_lit_inverted(gate.in[1]), shape);
    if (!shape.ternary) {
        vec value = gate.is_xor ? a1 ^ b1 : a1 & b1;
        store(out + w, value);
        return old ? value ^ load(old + w) : value;
    }
    vec a0 = lanes_at(a, w, flt_lit_inverted(gate.in[0]), shape);
    vec b0 = lanes_at(b, w, flt_lit_inverted(gate.in[1]), shape);
    vec ones = gate.is_xor ? (a1 & b0) | (a0 & b1) : a1 & b1;
    vec zeros = gate.is_xor ? (a1 & b1) | (a0 & b0) : a0 | b0;
    store(out + w, ones);
    store(out + shape.n_words + w, zeros);
    return old ? (ones ^ load(old + w)) | (zeros ^ load(old + shape.n_words + w)) : ones;
}

/* A gate's output into `out`. Tells whether it differs from `old`, if given, on the lanes of `mask`, or on any. */
FLT_INLINE bool evaluate(uint64_t *out, const uint64_t *old, const uint64_t *mask, const uint64_t *a, const uint64_t *b,
                         flt_gate gate, flt_shape shape) {
    vec changed = {0};
    /* The two loops are alike, but each knows its operator. */
    if (gate.is_xor) { /* NOLINT(bugprone-branch-clone) */
        FOR_EACH_VECTOR(w, shape)
        changed |= evaluate_vector(out, old, a, b, gate, w, shape) & (mask ? load(mask + w) : spread(true));
    } else {
        FOR_EACH_VECTOR(w, shape)
        changed |= evaluate_vector(out, old, a, b, gate, w, shape) & (mask ? load(mask + w) : spread(true));
    }
    return any(changed);
}

void FLT_VARIANT(flt_interpret)(const flt_mapping *mapping, uint64_t *slots);
void FLT_VARIANT(flt_copy_results)(const flt_mapping *mapping, const uint64_t *slots, uint64_t *lines);
void FLT_VARIANT(flt_sift)(flt_sifter *sifter, size_t first_word);
void FLT_VARIANT(flt_grade_packed)(flt_sifter *sifter);
void FLT_VARIANT(flt_count)(flt_grader *grader, const flt_counter_part *part, const uint64_t *slots,
                            uint32_t first_pattern);
void FLT_VARIANT(flt_run_window)(flt_lanes *lanes);
void FLT_VARIANT(flt_grade)(flt_grader *grader, uint32_t first_region, uint32_t end_region);
void FLT_VARIANT(flt_find_cares)(const flt_care_map *map, const flt_cone *cone, const uint64_t *good, uint64_t *planes,
                                 flt_shape shape);

#endif
