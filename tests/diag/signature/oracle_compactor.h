/* The slow reference for compaction, written from docs/bist-diagnose.md: a byte for each bit, and the rows of each
 * column of the matrix in a list. Responses come from the oracle. Only `bench` and `params` belong to the library. */
#ifndef FLT_TESTS_DIAG_SIGNATURE_ORACLE_COMPACTOR_H
#define FLT_TESTS_DIAG_SIGNATURE_ORACLE_COMPACTOR_H

#include "tests/support/diag_fixture.h"
#include "tests/support/oracle_tester.h"
#include "tests/support/trial.h"

#include <faultline/signature.h>

typedef struct {
    int n_rows, row[FLT_MAX_XORS];
} oracle_column;

/* Bit i of the response to pattern p is column p * width + i. */
typedef struct {
    trial trial;
    diag_fixture bench;
    flt_compaction_params params;
    oracle_tester tester;
    oracle_faults *faults;
    int width, n_columns, n_rows;
    struct {
        char pin[16], cell[16]; /* as in a fail log */
    } point[RANDOM_MAX_COLUMNS];
    char *good; /* [n_columns] '0', '1' or 'X' */
    oracle_column *column;
} oracle_compactor;

/* The seed decides the chains, the channels and the compaction. */
oracle_compactor *oracle_compactor_new(trial_plan plan);
void oracle_compactor_free(oracle_compactor *o);

/* These give a byte for each column, or for each row, which is 0 or 1. Release them with free(). */
char *oracle_errors_of_defects(const oracle_compactor *o, const oracle_defect *defects, int n_defects);
char *oracle_errors_of_log(const oracle_compactor *o, const flt_faillog *log);
char *oracle_compact(const oracle_compactor *o, const char *columns);

/* What the library makes of a chip with these defects. */
flt_compacted *library_compact(const oracle_compactor *o, const oracle_defect *defects, int n_defects);
flt_decoding *library_decode(const flt_tester *tester, const flt_compacted *compacted, flt_decoder decoder);
flt_decoding_info decoding_info(const flt_decoding *decoding);
/* Release the text with free(). */
char *compacted_text(const flt_compacted *compacted);

#endif
