/* An operator new that fails on request. */
#ifndef FLT_TESTS_ATPG_SAT_SCARCE_H
#define FLT_TESTS_ATPG_SAT_SCARCE_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

/* Lets the calling thread allocate so many times, and throws from then on. */
void scarce_begin(size_t n_allowed);
/* Tells whether it threw, and frees what was allocated since the beginning and not deleted. */
bool scarce_end(size_t *n_lost);

FLT_END_DECLS

#endif
