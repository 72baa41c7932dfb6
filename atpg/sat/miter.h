/* Complete test generation for one fault: its cone as CNF, solved by CaDiCaL. */
#ifndef FLT_ATPG_SAT_MITER_H
#define FLT_ATPG_SAT_MITER_H

#include "atpg/sat/solver.h"
#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

/* One thread's scratch space. A result never depends on earlier queries. */
typedef struct flt_sat flt_sat;

typedef enum { FLT_SAT_TEST, FLT_SAT_NO_TEST, FLT_SAT_GAVE_UP, FLT_SAT_NO_MEMORY } flt_sat_result;

typedef struct {
    uint32_t target;        /* see flt_fault_target */
    bool unconstrained;     /* free held inputs, X and assumed nets; see masked and exposed ones; require nothing */
    uint64_t max_conflicts; /* after which it gives up */
    const flt_stop *stop;   /* may be NULL */
} flt_sat_query;

/* NULL when memory runs out. */
flt_sat *flt_sat_new(const flt_circuit *circuit);
void flt_sat_free(flt_sat *sat);

/* A test is a flt_value for each stimulus column, FLT_X where the cone does not read it. However those are filled,
 * three-valued simulation shows 0 against 1 at an observed node, and all that the circuit requires. `stimulus` may be
 * NULL. */
flt_sat_result flt_sat_test(flt_sat *sat, const flt_sat_query *query, uint8_t *stimulus);

typedef struct {
    const flt_lit *lits;
    uint32_t n_lits;
    bool frees_x; /* each source of X may have either value */
    uint64_t max_conflicts;
} flt_sat_goal;

/* The same for a stimulus that makes some literals of the good circuit true. */
flt_sat_result flt_sat_satisfy(flt_sat *sat, flt_sat_goal goal, uint8_t *stimulus);

#endif
