/* Reports on a self-test register. */
#ifndef FLT_CLI_REPORT_BIST_LFSR_H
#define FLT_CLI_REPORT_BIST_LFSR_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/lfsr.h>

/* What the register is, and its state. A test length of 0 leaves out the chance of aliasing. */
void flt_register_add_facts(const flt_lfsr *lfsr, uint64_t test_length, flt_table *facts);
void flt_register_put(const flt_lfsr *lfsr, uint64_t test_length, json_t *report);

/* Adds the present state to a table of three columns: the clock, the number, and the stages from 0 up. */
void flt_register_add_state(const flt_lfsr *lfsr, uint64_t clock, flt_table *states);
/* Appends it to an array. */
void flt_register_append_state(const flt_lfsr *lfsr, json_t *states);

#endif
