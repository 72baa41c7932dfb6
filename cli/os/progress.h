/* Wall time, and a progress bar on standard error. The bar shows only on a terminal, and only once work proves long. */
#ifndef FLT_CLI_OS_PROGRESS_H
#define FLT_CLI_OS_PROGRESS_H

#include <faultline/base.h>

/* Seconds since some fixed moment. */
double flt_clock(void);

typedef struct {
    const char *label;
    bool on_terminal;
    double started, next_draw;
    int drawn_width;
} flt_progress;

flt_progress flt_progress_begin(const char *label);
/* A flt_progress_fn whose context is the flt_progress. It never cancels. */
bool flt_progress_update(void *context, uint64_t done, uint64_t total);
/* The same, but it cancels once a signal has been caught (interrupt.h). */
bool flt_progress_until_interrupted(void *context, uint64_t done, uint64_t total);
/* Wipes the bar away. */
void flt_progress_end(flt_progress *progress);

#endif
