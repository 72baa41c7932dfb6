/* A fail log in a few figures. */
#ifndef FLT_CLI_REPORT_FAILURES_H
#define FLT_CLI_REPORT_FAILURES_H

#include "cli/report/json.h"
#include "cli/report/table.h"

#include <faultline/faillog.h>

/* Adds rows to a table of facts. */
void flt_failures_add_facts(const flt_faillog *log, flt_table *facts);
/* Adds the object "failures". */
void flt_failures_put(const flt_faillog *log, json_t *report);

#endif
