#include "sim/logic/extend.h"

#include "model/streams.h"

typedef struct {
    flt_patterns *program;
    const flt_patterns *added;
    uint32_t first;
    flt_error err;
} appender;

/* A tester's program compares only the bits that it expects. */
static bool append(void *context, uint32_t pattern, const char *driven, const char *response) {
    appender *a = context;
    (void)driven;
    if (!flt_patterns_have_responses(a->program)) response = NULL;
    return pattern < a->first || flt_patterns_append_from(a->program, a->added, pattern, response, &a->err) == FLT_OK;
}

flt_status flt_extend_program(const flt_circuit *circuit, flt_patterns *program, const flt_patterns *added,
                              uint32_t first, flt_error *err) {
    if (added && added->n_patterns > first) {
        appender a = {program, added, first, {0}};
        flt_lsim_params params = {.on_response = append, .context = &a};
        flt_status status = flt_lsim_run(circuit, added, &params, NULL, err);
        if (status == FLT_ERR_CANCELLED && err) *err = a.err;
        FLT_TRY(status == FLT_ERR_CANCELLED ? a.err.status : status);
    }
    return flt_patterns_seal(program, err);
}
