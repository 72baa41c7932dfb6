/* The compacted response that bist run writes and bist diagnose reads: the options of FLT_GROUP_COMPACTION. */
#ifndef FLT_CLI_COMMANDS_BIST_COMPACTION_H
#define FLT_CLI_COMMANDS_BIST_COMPACTION_H

#include "cli/job/job.h"

flt_compaction_params flt_compaction_of(const flt_option_value *option);
/* Does nothing without --write-compacted. The die has the defects of --defect. */
flt_status flt_compaction_write(flt_job *job, flt_error *err);

#endif
