/* What each cycle of a test compares. */
#ifndef FLT_PARSER_FAILLOG_CYCLES_H
#define FLT_PARSER_FAILLOG_CYCLES_H

#include "model/program.h"

/* The cycles that parser/patterns/cycles.h writes for a program. Its own flushes are the chain tests. */
uint64_t flt_vector_count(const flt_program *program);
flt_cycle_place flt_vector_place(const flt_program *program, uint64_t cycle);

/* The cycles of the pattern file if it spells them out, as STIL does, and otherwise those above. */
bool flt_has_own_cycles(const flt_program *program);
uint64_t flt_cycle_count(const flt_program *program);
flt_cycle_place flt_cycle_place_of(const flt_program *program, uint64_t cycle);

#endif
