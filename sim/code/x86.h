/* Writes vector instructions of x86-64 into a buffer, by Xbyak. They form one function of the System V convention:
 *
 *     void function(uint64_t *slots, uint64_t *temporaries);
 *
 * A slot before first_temporary is a cache line of the first array, of which the function takes the first vector. The
 * later slots are a vector each. */
#ifndef FLT_SIM_CODE_X86_H
#define FLT_SIM_CODE_X86_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

enum { FLT_X86_MAX_INSTRUCTION_BYTES = 11, FLT_X86_FIXED_BYTES = 128 };

typedef struct flt_x86 flt_x86;

typedef struct {
    bool is_slot; /* or else a register */
    uint32_t number;
} flt_x86_source;

/* The vectors are of AVX-512 or of AVX2. NULL when memory runs out. */
flt_x86 *flt_x86_begin(uint8_t *buffer, size_t size, bool is_avx512, uint32_t first_temporary);
/* Frees the writer, and gives the number of bytes written. That is 0 if they did not fit. */
size_t flt_x86_end(flt_x86 *x86);

void flt_x86_move(flt_x86 *x86, unsigned reg, flt_x86_source source);
void flt_x86_store(flt_x86 *x86, uint32_t slot, unsigned reg);
/* reg = table(a, b). Under AVX2 the table must be one of FLT_PLAIN_OF_TWO. */
void flt_x86_two(flt_x86 *x86, uint8_t table, unsigned reg, unsigned a, flt_x86_source b);
/* a = table(a, b, c), under AVX-512. */
void flt_x86_three(flt_x86 *x86, uint8_t table, unsigned a, unsigned b, flt_x86_source c);

FLT_END_DECLS

#endif
