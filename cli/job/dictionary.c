#include "cli/job/dictionary.h"

#include "cli/job/dataset.h"
#include "cli/os/progress.h"
#include "cli/report/fault_words.h"

#include <inttypes.h>

static void write_equivalents(const flt_faults *faults, FILE *out) {
    fputs("# fault class\n", out);
    flt_fault_info info;
    for (uint64_t i = 0; flt_faults_get(faults, i, &info); i++) {
        char *name = flt_fault_name_of(faults, i);
        fprintf(out, "%s %" PRIu32 "\n", name, info.class_index);
        free(name);
    }
}

flt_status flt_dictionary_write(const flt_job *job, flt_error *err) {
    if (job->option[OPT_WRITE_EQUIVALENTS].given)
        write_equivalents(job->faults, job->output[OPT_WRITE_EQUIVALENTS].stream);
    if (!job->option[OPT_WRITE_DICTIONARY].given) return FLT_OK;
    flt_progress progress = flt_progress_begin("Making the dictionary");
    flt_dataset *dictionary = NULL;
    flt_status status = flt_dataset_of_dictionary(job->circuit, job->patterns, job->faults, flt_progress_update,
                                                  &progress, &dictionary, err);
    flt_progress_end(&progress);
    return flt_dataset_save(dictionary, status, &job->output[OPT_WRITE_DICTIONARY], err);
}
