/* From options to the data set of a campaign, and to its split. */
#ifndef FLT_CLI_JOB_DATASET_H
#define FLT_CLI_JOB_DATASET_H

#include "cli/job/cases.h"
#include "cli/report/table.h"

typedef struct {
    flt_dataset_params params;
    flt_diagnose_params diagnose;
    bool is_split;
    uint64_t n_in_part[FLT_PART_NONE + 1];
} flt_data_plan;

/* It needs nothing loaded. The plan must then stay where it is. */
flt_status flt_data_plan_read(const flt_job *job, flt_data_plan *plan, flt_error *err);
/* Under --part, narrows the run to the cases of that part. */
flt_status flt_data_plan_select(const flt_job *job, flt_data_plan *plan, flt_case_run *run, flt_error *err);
/* Under --write-dataset, tests all the dies again, since a journal holds no logs. */
flt_status flt_data_plan_write(const flt_job *job, flt_data_plan *plan, const flt_campaign *campaign, flt_error *err);

/* These report the split, if one was made. */
void flt_data_plan_add_facts(const flt_job *job, const flt_data_plan *plan, flt_table *facts);
void flt_data_plan_put(const flt_job *job, const flt_data_plan *plan);

/* Writes a data set that `status` tells the making of, and frees it. */
flt_status flt_dataset_save(flt_dataset *dataset, flt_status status, const flt_output *file, flt_error *err);

#endif
