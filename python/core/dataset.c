/* The data set of a campaign. */
#include "python/core/functions.h"

static PyObject *new_dataset(flt_py_call *call) {
    const flt_campaign *campaign = flt_py_object(call, FLT_PY_CAMPAIGN);
    flt_diagnose_params diagnose = flt_py_diagnose_params(call);
    flt_dataset_params params = {
        .n_dies = flt_py_count(call, "cases", UINT32_MAX),
        .shares = {flt_py_real(call, "train"), flt_py_real(call, "validation"), flt_py_real(call, "test")},
        .split_by = (flt_split_by)flt_py_choice(call, "split_by", flt_split_by_name),
        .diagnose = flt_py_argument(call, "method") ? &diagnose : NULL,
        .n_threads = flt_py_threads(call),
        .on_progress = flt_py_poll,
        .context = flt_py_watch(call)};
    flt_dataset **dataset = flt_py_make(call, FLT_PY_DATASET);
    FLT_PY_RUN(call, flt_dataset_new(campaign, &params, dataset, &call->err));
    return flt_py_made(call, FLT_PY_DATASET);
}

static PyObject *dataset_arrays(flt_py_call *call) {
    const flt_dataset *dataset = flt_py_object(call, FLT_PY_DATASET);
    PyObject *arrays = flt_py_list(call);
    flt_dataset_array a;
    for (size_t i = 0; flt_dataset_get_array(dataset, i, &a); i++)
        flt_py_append(call, arrays,
                      flt_py_build(call, "ssI(nn)y#", a.name, a.type, a.n_dimensions, (Py_ssize_t)a.shape[0],
                                   (Py_ssize_t)a.shape[1], (const char *)a.values, (Py_ssize_t)a.n_bytes));
    return arrays;
}

static PyObject *write_dataset(flt_py_call *call) {
    const flt_dataset *dataset = flt_py_object(call, FLT_PY_DATASET);
    FILE *out = flt_py_open(call);
    flt_py_unlock(call);
    return flt_py_close(call, flt_dataset_write(dataset, out, &call->err));
}

const flt_py_function flt_py_dataset_functions[] = {
    {"new_dataset", new_dataset},
    {"dataset_arrays", dataset_arrays},
    {"write_dataset", write_dataset},
    {0},
};
