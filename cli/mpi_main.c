/* The faultline-mpi command: faultline, on the ranks that mpirun or srun starts.
 *
 * No result of an MPI call is checked, as a failed one ends all ranks. Only the main thread sends and receives. */
#include "cli/os/alloc.h"
#include "cli/process.h"

#include <mpi.h>
#include <omp.h>
#include <string.h>
#include <time.h>

enum {
    PIECE_BYTES = 1 << 16, /* MPI counts in int, so a text goes in pieces */
    TAG = 0,
    NAP_NS = 200000
};

static int piece_at(uint64_t at, uint64_t length) {
    return length - at < PIECE_BYTES ? (int)(length - at) : PIECE_BYTES;
}

static void send_text(uint32_t to, const char *text) {
    uint64_t length = strlen(text);
    MPI_Send(&length, 1, MPI_UINT64_T, (int)to, TAG, MPI_COMM_WORLD);
    for (uint64_t at = 0; at < length; at += PIECE_BYTES)
        MPI_Send(text + at, piece_at(at, length), MPI_BYTE, (int)to, TAG, MPI_COMM_WORLD);
}

/* MPI_Recv spins, which would take a processor from a rank that is still at work. */
static void await(uint32_t from) {
    for (int arrived = 0;; nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL)) {
        MPI_Iprobe((int)from, TAG, MPI_COMM_WORLD, &arrived, MPI_STATUS_IGNORE);
        if (arrived) return;
    }
}

static char *receive_text(uint32_t from) {
    uint64_t length = 0;
    await(from);
    MPI_Recv(&length, 1, MPI_UINT64_T, (int)from, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    char *text = flt_must_alloc(length + 1, 1);
    for (uint64_t at = 0; at < length; at += PIECE_BYTES)
        MPI_Recv(text + at, piece_at(at, length), MPI_BYTE, (int)from, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return text;
}

static void abandon(int exit_status) { MPI_Abort(MPI_COMM_WORLD, exit_status); }

int main(int argc, char **argv) {
    int threading = 0, rank = 0, size = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    /* Since MPI 4, the launcher may choose another default. */
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
    /* An MPI may grant less than it is asked for, and then allows no other thread in the process. */
    if (threading < MPI_THREAD_FUNNELED) omp_set_max_active_levels(0);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    flt_mpi_ranks ranks = {(uint32_t)rank, (uint32_t)size, send_text, receive_text, abandon};
    int status = flt_process_run(argc, argv, &ranks);
    MPI_Finalize();
    return status;
}
