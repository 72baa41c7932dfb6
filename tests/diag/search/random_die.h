/* Dies with random defects of any kind, and whether a diagnosis has located them. */
#ifndef FLT_TESTS_DIAG_SEARCH_RANDOM_DIE_H
#define FLT_TESTS_DIAG_SEARCH_RANDOM_DIE_H

#include "model/defect.h"
#include "tests/support/diag_fixture.h"

enum { N_KINDS_WITHOUT_LAUNCH = FLT_DEFECT_SLOW };

enum { DIE_MAX_DEFECTS = 12 };

/* It starts as all zeros. */
typedef struct {
    size_t n;
    flt_defect at[DIE_MAX_DEFECTS];
} random_die;

/* Adds a defect that the tester takes beside the others, and at a place of its own. False if it finds none. */
bool die_add(random_die *die, const diag_fixture *bench, flt_defect_kind kind, bool intermittent, uint64_t *state);
flt_faillog *die_test(const random_die *die, const diag_fixture *bench);
/* Whether the log would be another without one of the defects. */
bool die_shows(const random_die *die, size_t index, const diag_fixture *bench, const flt_faillog *log);

/* The strings last until the test ends. */
const char *defect_name(const diag_fixture *bench, const flt_defect *defect);
const char *die_name(const random_die *die, const diag_fixture *bench);

/* Whether a suspect has the defect's cell, or one of its nets. */
bool suspect_lies_at(const diag_fixture *bench, const flt_suspect *suspect, const flt_defect *defect);
bool callout_has(const diag_fixture *bench, const flt_diagnosis *diagnosis, const flt_defect *defect);
/* The cells or the nets that it names. */
size_t callout_size(const flt_diagnosis *diagnosis, flt_suspect_kind kind);

#endif
