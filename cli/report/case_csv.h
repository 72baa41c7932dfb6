/* The cases of a campaign as CSV. A row is the truth about a case, then a record for each method, then a line end. */
#ifndef FLT_CLI_REPORT_CASE_CSV_H
#define FLT_CLI_REPORT_CASE_CSV_H

#include <faultline/campaign.h>

void flt_csv_truth_header(FILE *out);
void flt_csv_truth(uint64_t index, const flt_case *die, FILE *out);

void flt_csv_record_header(const char *method, FILE *out);
void flt_csv_record(const flt_record *record, FILE *out);

#endif
