/* CaDiCaL behind one C function, which catches all C++ exceptions. */
#ifndef FLT_ATPG_SAT_SOLVER_H
#define FLT_ATPG_SAT_SOLVER_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

typedef enum { FLT_SOLVER_SAT, FLT_SOLVER_UNSAT, FLT_SOLVER_GAVE_UP, FLT_SOLVER_NO_MEMORY } flt_solver_result;

/* The solver asks this often, on its own thread, and gives up when it returns true. */
typedef struct {
    bool (*is_due)(void *context);
    void *context;
} flt_stop;

typedef struct {
    const int *literals; /* of the clauses, each of which ends in 0 */
    size_t n_literals;
    int n_variables; /* numbered from 1 */
    uint64_t max_conflicts;
    const flt_stop *stop; /* may be NULL */
} flt_solver_problem;

/* The variable of the environment that has CaDiCaL trace its calls, or NULL if none is set. It would then print, and
 * abort the process when two solvers exist at once, and no option turns that off. */
const char *flt_solver_trace_variable(void);

/* A solution sets model[v] for each variable v, even one that is in no clause. When memory runs out inside the solver,
 * what it holds is lost. */
flt_solver_result flt_solver_run(const flt_solver_problem *problem, bool *model);

FLT_END_DECLS

#endif
