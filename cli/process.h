/* From a command line to an exit status, for faultline and faultline-mpi alike. */
#ifndef FLT_CLI_PROCESS_H
#define FLT_CLI_PROCESS_H

#include "cli/run/mpi_ranks.h"

/* Every rank calls it with the same words. Only rank 0 prints, and only its status can be other than 0. */
int flt_process_run(int argc, char **argv, const flt_mpi_ranks *ranks);

#endif
