/* What a report says of the bits that were observed as X or Z, and of the pins that float. */
#ifndef FLT_CLI_REPORT_FLOATING_H
#define FLT_CLI_REPORT_FLOATING_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/faillog.h>

uint64_t flt_unknown_bits(const flt_faillog *log);
/* Adds rows to a table of facts, if there is anything to say. */
void flt_floating_add_facts(const flt_faillog *log, flt_table *facts);
/* Adds the list "floating_pins", which is empty if `log` is NULL. */
void flt_floating_put(const flt_faillog *log, json_t *report);

#endif
