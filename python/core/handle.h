/* An object of the library, as Python holds it.
 *
 * Python cannot make, copy or change a handle, and its object never changes once the call that made it has ended. So
 * threads share handles freely. A handle keeps alive all the others of that call, since its object may point into
 * theirs. */
#ifndef FLT_PYTHON_CORE_HANDLE_H
#define FLT_PYTHON_CORE_HANDLE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <faultline/faultline.h>

/* X(kind, keyword, type and prefix in the library, the kinds that it belongs to) */
/* clang-format off */
#define FLT_PY_KINDS(X) \
    X(NETLIST, "netlist", flt_netlist, 0) \
    X(GRAPH, "graph", flt_graph, OF(NETLIST)) \
    X(SCAN, "scan", flt_scan, OF(NETLIST)) \
    X(PATTERNS, "patterns", flt_patterns, OF(NETLIST)) \
    X(CIRCUIT, "circuit", flt_circuit, OF(NETLIST)) \
    X(FAULTS, "faults", flt_faults, OF(NETLIST)) \
    X(RESOLUTION, "resolution", flt_resolution, OF(NETLIST)) \
    X(STUMPS, "stumps", flt_stumps, OF(NETLIST) | OF(SCAN)) \
    X(TESTER, "tester", flt_tester, OF_TEST) \
    X(LOT, "lot", flt_lot, OF_TEST | OF(TESTER)) \
    X(LOG, "log", flt_faillog, OF_TEST | OF(TESTER)) \
    X(DIAGNOSIS, "diagnosis", flt_diagnosis, OF_TEST | OF(TESTER) | OF(LOG)) \
    X(CAMPAIGN, "campaign", flt_campaign, OF_TEST | OF(TESTER) | OF(FAULTS)) \
    X(DATASET, "dataset", flt_dataset, 0) \
    X(CASE, "case", flt_case, OF_TEST | OF(TESTER))
/* clang-format on */

#define FLT_PY_ENUMERATOR(kind, keyword, type, owners) FLT_PY_##kind,
typedef enum { FLT_PY_KINDS(FLT_PY_ENUMERATOR) FLT_PY_N_KINDS } flt_py_kind;

typedef struct {
    const char *keyword;
    void (*release)(void *object);
    unsigned owners; /* a bit for each kind */
} flt_py_kind_trait;

extern const flt_py_kind_trait flt_py_kind_traits[FLT_PY_N_KINDS];

typedef struct flt_py_handle {
    PyObject base;
    flt_py_kind kind;
    void *object;
    void (*release)(void *object);                /* NULL if the object is a part of another */
    PyObject *needs;                              /* a tuple of handles, or NULL */
    struct flt_py_handle *owners[FLT_PY_N_KINDS]; /* borrowed, as `needs` keeps them alive */
} flt_py_handle;

extern PyTypeObject flt_py_handle_type;

/* With no object yet. NULL with an exception. */
PyObject *flt_py_handle_new(flt_py_kind kind, void (*release)(void *));

#endif
