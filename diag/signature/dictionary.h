/* The netlist decoder. Compaction is linear, so the syndrome of a fault is the matrix A (matrix.h) times the errors
 * that it simulates to. */
#ifndef FLT_DIAG_SIGNATURE_DICTIONARY_H
#define FLT_DIAG_SIGNATURE_DICTIONARY_H

#include "diag/signature/decoders.h"
#include "sim/tester/inject.h"

typedef struct {
    flt_fault leader;
    uint32_t n_failing_patterns;
    uint64_t digest; /* of the syndrome, unless the dictionary was made for one */
    flt_tally tally; /* of stored bits, against the syndrome that the dictionary was made for */
} flt_dictionary_entry;

/* An entry for each class of stuck-at faults. One stays blank, like that of an undetected class, if the tester cannot
 * simulate how it upsets shifting. So does a fault on a scan path, unless it may give the dictionary's own syndrome. */
struct flt_dictionary {
    const flt_tester *tester;
    const flt_matrix *matrix;
    flt_dictionary_entry *entries;
    uint32_t n_entries;
    bool has_syndrome; /* it was made for one, and no other can be looked up */
};

/* Simulates every class. `syndrome` may be NULL, to look up any. The caller frees `entries`, even after a failure. */
bool flt_dictionary_init(flt_dictionary *dictionary, const flt_tester *tester, const flt_matrix *matrix,
                         const uint32_t *syndrome, uint32_t n_threads);

/* Gives a blank reading a log, unless no class has the syndrome. False when memory runs out. */
bool flt_dictionary_look_up(const flt_dictionary *dictionary, const uint32_t *syndrome, uint32_t *scratch,
                            flt_reading *reading);

#endif
