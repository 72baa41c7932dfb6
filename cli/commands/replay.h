/* One case of a campaign, as the `inject` command that writes its fail log. */
#ifndef FLT_CLI_COMMANDS_REPLAY_H
#define FLT_CLI_COMMANDS_REPLAY_H

#include "cli/job/job.h"

flt_status flt_replay(flt_job *job, const flt_campaign *campaign, uint64_t index, flt_error *err);

#endif
