/* The processes that run one job together. Rank 0 leads: it asks, the others answer, and it alone writes. */
#ifndef FLT_CLI_RUN_MPI_RANKS_H
#define FLT_CLI_RUN_MPI_RANKS_H

#include <stdint.h>

typedef struct {
    uint32_t rank, size;
    /* A single rank needs none of these. The first two wait for the other side. */
    void (*send)(uint32_t to, const char *text);
    char *(*receive)(uint32_t from);  /* a new string */
    void (*abandon)(int exit_status); /* ends every rank at once */
} flt_mpi_ranks;

#endif
