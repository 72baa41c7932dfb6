/* One die on a web page. */
#ifndef FLT_CLI_REPORT_HTML_DIE_H
#define FLT_CLI_REPORT_HTML_DIE_H

#include "cli/report/html/figures.h"

/* Its text report, with a section for each likely defect. Without a `test` it gets no figures. After a failure the
 * report is whole but for a figure. */
flt_status flt_html_die(const flt_reported_die *die, const flt_scan_test *test, FILE *out, flt_error *err);

#endif
