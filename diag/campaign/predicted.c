/* Predictions from a file as a method of a campaign. It uses only the calls that any other method does. */
#include "diag/campaign/campaign.h"
#include "model/predictions.h"

/* The rows of one case. */
typedef struct {
    const flt_predictions *predictions;
    size_t first, end;
} row_range;

static size_t first_row_from(const flt_predictions *predictions, uint64_t index) {
    size_t low = 0;
    for (size_t high = predictions->rows.n; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (predictions->rows.at[middle].case_index < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static row_range rows_of(const flt_predictions *predictions, uint64_t index) {
    size_t first = first_row_from(predictions, index), end = first;
    while (end < predictions->rows.n && predictions->rows.at[end].case_index == index) end++;
    return (row_range){predictions, first, end};
}

bool flt_predictions_cover(const flt_predictions *predictions, uint64_t index) {
    row_range rows = rows_of(predictions, index);
    return rows.first < rows.end;
}

typedef FLT_VEC(char *) name_vec;

/* These give false when memory runs out. */
static bool add_name(const flt_netlist *nl, const flt_defect *defect, name_vec *names) {
    return FLT_PUSH(*names, NULL) && (names->at[names->n - 1] = flt_defect_name_new(nl, defect, NULL));
}

/* A member that reads back as a defect of a scan cell cannot be listed in the logic. */
static bool add_equivalents(const flt_scan *scan, const flt_defect *defect, name_vec *names) {
    flt_fault_vec members = {0};
    flt_fault leader = flt_fault_leader(scan->netlist, defect->fault);
    bool ok = FLT_PUSH(members, leader) && flt_fault_followers(scan->netlist, leader, &members);
    for (size_t i = 0; ok && i < members.n; i++) {
        flt_defect member = *defect;
        member.fault = members.at[i];
        if (member.fault == defect->fault) continue;
        ok = add_name(scan->netlist, &member, names);
        flt_status status = ok ? flt_defect_parse(scan, names->at[names->n - 1], &member, NULL) : FLT_ERR_MEMORY;
        ok = status != FLT_ERR_MEMORY;
        if (ok && (status != FLT_OK || member.kind != defect->kind)) free(names->at[--names->n]);
    }
    free(members.at);
    return ok;
}

static flt_status add_row(const flt_predictions *predictions, const flt_prediction *row, flt_suspect_kind kind,
                          uint32_t rank, flt_answer *answer, flt_error *err) {
    name_vec names = {0};
    bool ok = add_name(predictions->scan->netlist, &row->defect, &names) &&
              (!flt_kind_is_fault(row->defect.kind) || add_equivalents(predictions->scan, &row->defect, &names));
    flt_status status = ok ? FLT_OK : flt_fail_memory(err);
    if (ok) {
        flt_suspect suspect = {.defect = names.at[0],
                               .rank = rank,
                               .equivalents = (const char *const *)names.at + 1,
                               .n_equivalents = names.n - 1,
                               .group = 1,
                               .probability = row->probability,
                               .callout = predictions->states_callout ? row->callout : rank == 1};
        status = flt_answer_add_suspect(answer, kind, &suspect, err);
    }
    for (size_t i = 0; i < names.n; i++) free(names.at[i]);
    free(names.at);
    return status;
}

/* Chain suspects and logic suspects are ranked apart, as in a diagnosis. */
static flt_status answer_from(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                              flt_error *err) {
    (void)tester, (void)log;
    const row_range *rows = context;
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++) {
        const flt_prediction *last = NULL;
        uint32_t rank = 0;
        for (size_t i = rows->first; i < rows->end; i++) {
            const flt_prediction *row = &rows->predictions->rows.at[i];
            if (!flt_defect_is_of_kind(&row->defect, kind)) continue;
            rank = row->rank ? row->rank : rank + (!last || last->score != row->score);
            FLT_TRY(add_row(rows->predictions, row, kind, rank, answer, err));
            last = row;
        }
    }
    return FLT_OK;
}

flt_status flt_predictions_try(const flt_predictions *predictions, uint64_t index, const flt_case *die,
                               flt_record *record, flt_error *err) {
    if (!flt_scan_equal(predictions->scan, die->tester->scan))
        return flt_refuse(err, "the predictions were read for another netlist, or for other chains");
    row_range rows = rows_of(predictions, index);
    FLT_TRY(flt_case_try(die, answer_from, &rows, record, err));
    if (record) record->wall_ns = record->cpu_ns = 0; /* The work was done elsewhere. */
    return FLT_OK;
}
