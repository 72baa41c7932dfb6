#include "cli/commands/bist/stumps.h"

#include "cli/report/bist/stumps.h"

#include <inttypes.h>

flt_status flt_load_stumps(flt_job *job, uint32_t n_patterns, flt_error *err) {
    const flt_option_value *option = job->option;
    flt_stumps_params params = {.n_patterns = n_patterns,
                                .seed = job->seed,
                                .prpg_state = option[OPT_PRPG_STATE].number,
                                .prpg_width = (uint32_t)option[OPT_PRPG_WIDTH].number,
                                .misr_width = (uint32_t)option[OPT_MISR_WIDTH].number,
                                .prpg_polynomial = option[OPT_PRPG_POLYNOMIAL].text,
                                .misr_polynomial = option[OPT_MISR_POLYNOMIAL].text,
                                .prpg_xnor = option[OPT_PRPG_FEEDBACK].number};
    if (option[OPT_PRPG_STATE].given && !params.prpg_state && !params.prpg_xnor)
        return FLT_REFUSE(err, "--prpg-state 0 needs --prpg-feedback xnor, as XORs never leave that state");
    flt_status status = job->netlist ? FLT_OK : flt_load_netlist(job, err);
    if (status == FLT_OK) status = flt_load_scan(job, err);
    if (status == FLT_OK) status = flt_stumps_new(job->scan, &params, &job->stumps, err);
    if (status != FLT_OK) return status;

    flt_stumps_info info = {0};
    flt_stumps_get_info(job->stumps, &info);
    if (info.chains_overlap)
        flt_warn("a PRPG of %" PRIu32 " stages loads some cells with the same bits; raise --prpg-width",
                 info.prpg_width);
    if (job->json) flt_stumps_put_hardware(&info, job->json);
    return FLT_OK;
}

flt_status flt_load_stumps_tester(flt_job *job, flt_error *err) {
    flt_status status =
        job->stumps ? FLT_OK : flt_load_stumps(job, (uint32_t)job->option[OPT_PATTERN_COUNT].number, err);
    if (status == FLT_OK && !job->circuit) status = flt_load_self_test_circuit(job, err);
    if (status != FLT_OK) return status;
    return flt_tester_new(job->circuit, flt_stumps_patterns(job->stumps), job->scan, &job->tester, err);
}
