#include "diag/baselines/locate.h"

void flt_chain_mask(flt_baseline *search, uint32_t chain, uint32_t load_end, uint32_t unload_first) {
    const flt_path_defect masks[] = {{.cell = load_end, .type = FLT_PATH_DEFECT_MASK},
                                     {.cell = unload_first, .type = FLT_PATH_DEFECT_MASK}};
    flt_baseline_set_path_defects(search, chain, masks, FLT_COUNT(masks));
}

flt_cell_range flt_chain_bounds(flt_baseline *search, uint32_t chain, flt_path_defect defect) {
    uint32_t length = flt_chain_length(flt_baseline_scan(search), chain);
    flt_cell_range bounds = {0};
    uint64_t fewest = UINT64_MAX;
    for (defect.cell = 0; defect.cell <= length; defect.cell++) {
        /* The mask comes last on the way in, so that it hides what the defect does to the load. No unload passes it. */
        const flt_path_defect path_defects[] = {defect, {.cell = length, .type = FLT_PATH_DEFECT_MASK}};
        flt_baseline_set_path_defects(search, chain, path_defects, FLT_COUNT(path_defects));
        uint64_t mismatches = flt_mismatches(search->match.fit);
        if (mismatches < fewest) bounds.first = defect.cell;
        if (mismatches <= fewest) bounds.end = defect.cell + 1;
        fewest = FLT_MIN(fewest, mismatches);
    }
    flt_chain_mask(search, chain, length, 0);
    return bounds;
}

flt_path_defect flt_chain_path_defect(flt_baseline *search, uint32_t chain, uint32_t type, flt_activity activity) {
    flt_path_defect defect = {.type = type};
    if (activity == FLT_ACTS_ALWAYS) return defect;
    flt_fit flush = flt_match_flush(&search->match, chain, &defect, 1);
    uint64_t percent = 100 * flush.tfsf / FLT_MAX(flush.tfsf + flush.tpsf, 1);
    defect.activity = activity;
    defect.probability = (uint32_t)FLT_MIN(FLT_MAX(percent, 1), 99) * (FLT_ALWAYS / 100);
    return defect;
}

void flt_chain_locate(flt_baseline *search, uint32_t chain, flt_type_set types, flt_activity activity) {
    for (uint32_t type = 0; type < FLT_N_RULED_CHAIN_TYPES; type++) {
        if (!(types >> type & 1)) continue;
        flt_path_defect defect = flt_chain_path_defect(search, chain, type, activity);
        flt_cell_range bounds = flt_chain_bounds(search, chain, defect);
        for (defect.cell = bounds.first; defect.cell < bounds.end; defect.cell++) {
            flt_baseline_set_path_defects(search, chain, &defect, 1);
            flt_baseline_note(search, search->match.fit, NULL);
        }
    }
    flt_chain_mask(search, chain, flt_chain_length(flt_baseline_scan(search), chain), 0);
}
