/* What reports call a fault and its status. */
#ifndef FLT_CLI_REPORT_FAULT_WORDS_H
#define FLT_CLI_REPORT_FAULT_WORDS_H

#include <faultline/faults.h>

/* A new string. */
char *flt_fault_name_of(const flt_faults *faults, uint64_t index);
/* "detected", "possibly-detected", "undetected", "untestable", "constrained", "aborted" or "not-encodable". */
const char *flt_fault_status_word(const flt_fault_info *info);

#endif
