/* The page of --html: figures, then the text report, then the command that reproduces it. */
#ifndef FLT_CLI_JOB_PAGE_H
#define FLT_CLI_JOB_PAGE_H

#include "cli/job/job.h"

/* Returns the stream for the figures. */
FILE *flt_page_begin(const flt_job *job, const char *subject);
/* Closes the memstream of the text report, which may be NULL. */
void flt_page_end(const flt_job *job, flt_memstream *report);

#endif
