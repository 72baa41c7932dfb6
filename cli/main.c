/* The faultline command. */
#include "cli/process.h"

int main(int argc, char **argv) { return flt_process_run(argc, argv, &(flt_mpi_ranks){.size = 1}); }
