/* Fault simulation of a share of the classes. Neighbouring classes have their stems and cones in common, so each share
 * takes runs of consecutive classes. */
#include "model/faults.h"

#include "sim/logic/good.h"
#include <inttypes.h>

enum { RUN_CLASSES = 256 };

static bool in_part(uint32_t class_index, uint32_t part, uint32_t n_parts) {
    return class_index / RUN_CLASSES % n_parts == part;
}

static flt_status copy_results(const flt_faults *share, flt_faults *faults, uint32_t part, uint32_t n_parts,
                               flt_error *err) {
    if (share->n_detections) {
        faults->n_detections = FLT_NEW(uint32_t, faults->n_classes);
        if (!faults->n_detections) return flt_fail_memory(err);
    }
    if (share->possibly) {
        faults->possibly = FLT_NEW(bool, faults->n_classes);
        if (!faults->possibly) return flt_fail_memory(err);
    }
    for (uint32_t k = 0, at = 0; k < faults->n_classes; k++) {
        if (!in_part(k, part, n_parts)) continue;
        if (share->n_detections) faults->n_detections[k] = share->n_detections[at];
        if (share->possibly) faults->possibly[k] = share->possibly[at];
        faults->first[k] = share->first[at++];
    }
    return FLT_OK;
}

flt_status flt_fsim_run_part(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                             uint32_t part, uint32_t n_parts, const flt_fsim_params *params, flt_fsim_stats *stats,
                             flt_error *err) {
    if (part >= n_parts) return flt_refuse(err, "there is no part %" PRIu32 " of %" PRIu32, part, n_parts);
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    FLT_TRY(flt_check_faults(circuit, faults, err));
    flt_faults_forget(faults);
    size_t room = faults->n_classes / n_parts + RUN_CLASSES;
    /* The simulator reads only the classes of a list. */
    flt_faults share = {
        .netlist = faults->netlist, .leader = FLT_NEW(flt_fault, room), .first = FLT_NEW(uint32_t, room)};
    flt_status status = share.leader && share.first ? FLT_OK : flt_fail_memory(err);
    for (uint32_t k = 0; status == FLT_OK && k < faults->n_classes; k++)
        if (in_part(k, part, n_parts)) share.leader[share.n_classes++] = faults->leader[k];
    if (status == FLT_OK) status = flt_fsim_run(circuit, patterns, &share, params, stats, err);
    if (status == FLT_OK) status = copy_results(&share, faults, part, n_parts, err);
    free(share.leader);
    free(share.first);
    free(share.possibly);
    free(share.n_detections);
    return status;
}
