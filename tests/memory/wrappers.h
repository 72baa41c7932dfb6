/* Makes one allocation of the library fail. */
#ifndef FLT_TESTS_MEMORY_WRAPPERS_H
#define FLT_TESTS_MEMORY_WRAPPERS_H

#include <stdbool.h>

/* Starts a list of the allocations to come, from 0. Each has a place: the code that asks, at its depth in the stack. */
void survey_allocations(void);
/* Forgets the places of all earlier lists. */
void forget_places(void);
/* Ends the list, and tells its length. */
long count_allocations(void);
/* How many earlier ones have the same place, up to 255. */
unsigned allocation_repeats(long number);

/* So many more succeed, and the next fails. */
void fail_allocation_after(long n_granted);
/* Calls that off, and tells whether it happened. */
bool allocation_failed(void);

#endif
