/* The record of one method on one case, as a journal keeps it. */
#ifndef FLT_CLI_REPORT_CASE_JSON_H
#define FLT_CLI_REPORT_CASE_JSON_H

#include "cli/report/json.h"

#include <faultline/campaign.h>

json_t *flt_record_json(const flt_record *record);
/* False if the object is no such record. */
bool flt_record_read(const json_t *object, flt_record *record);

#endif
