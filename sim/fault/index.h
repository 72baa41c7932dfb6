/* The fault classes on each line: the way back from the compiled circuit to the user's fault sites. */
#ifndef FLT_SIM_FAULT_INDEX_H
#define FLT_SIM_FAULT_INDEX_H

#include "model/faults.h"
#include "sim/logic/circuit.h"

typedef struct {
    uint32_t *at; /* line l has leaders[at[l] .. at[l + 1]) */
    flt_fault *leaders;
} flt_fault_index;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_fault_index_init(flt_fault_index *index, const flt_circuit *circuit);
void flt_fault_index_release(flt_fault_index *index);

/* Two classes that the netlist keeps apart, but that land on the same line with the same value. */
typedef struct {
    uint32_t simulated, duplicate;
} flt_duplicate;

typedef FLT_VEC(flt_duplicate) flt_duplicate_vec;

/* Merges the classes of a fault list that are the same fault in the compiled circuit. `skips_caught` leaves out those
 * that the flush test detects. Returns the first class at each flt_fault_target, or FLT_NONE, and appends each later
 * one, paired with that first, to the list of duplicates. Free the result with free(). NULL when memory runs out. */
uint32_t *flt_merge_classes(const flt_circuit *circuit, const flt_faults *faults, bool skips_caught,
                            flt_duplicate_vec *duplicates);

#endif
