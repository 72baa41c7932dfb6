/* Maps a graph to operations: the fewest, roughly, that one instruction each can compute. */
#ifndef FLT_SIM_CODE_MAPPING_H
#define FLT_SIM_CODE_MAPPING_H

#include "base/xag.h"

/* The truth tables of an operation's three inputs. They are those of x86's VPTERNLOG. */
enum { FLT_TABLE_A = 0xf0, FLT_TABLE_B = 0xcc, FLT_TABLE_C = 0xaa };
enum { FLT_MAX_SLOTS = 1 << 24 };

/* A function of up to three slots. They differ, and an input that is not used is slot 0 and comes last. */
typedef struct {
    uint32_t out : 24;
    uint32_t table : 8;
    uint32_t in[3];
} flt_operation;

/* Straight-line code on an array of slots. Slot 0 holds zeros, and slot i the graph's input i. The results come next,
 * and from first_temporary on a slot is used again once its value has been read for the last time. */
typedef struct flt_mapping {
    flt_operation *operations;
    uint32_t n_operations;
    uint32_t first_temporary, n_slots;
    uint64_t *inputs_read; /* a bit for each input that some wanted term depends on */
    uint32_t n_results;
    uint32_t *results; /* for each wanted term, twice its slot, plus one if that holds its inverse */
} flt_mapping;

typedef enum {
    FLT_ANY_OF_THREE, /* any table */
    FLT_PLAIN_OF_TWO  /* A AND B, A OR B, A XOR B, and (NOT A) AND B */
} flt_operation_set;

/* Computes the wanted terms, and nothing else. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_mapping_init(flt_mapping *mapping, const flt_xag *xag, const flt_xag_term *wanted, uint32_t n_wanted,
                      flt_operation_set set);
void flt_mapping_release(flt_mapping *mapping);

/* The table of a function whose inputs have the tables a, b and c. */
static inline uint8_t flt_table_compose(unsigned table, unsigned a, unsigned b, unsigned c) {
    unsigned result = 0;
#pragma GCC unroll 8
    for (unsigned row = 0; row < 8; row++)
        result |= -(table >> row & 1) & (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
    return (uint8_t)result;
}

#endif
