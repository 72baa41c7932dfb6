#include "cli/os/progress.h"

#include "cli/os/interrupt.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static const double quiet_seconds = 0.5;
static const double redraw_seconds = 0.1;
static const char full_bar[] = "##############################";
enum { BAR_WIDTH = sizeof full_bar - 1, LINE_WIDTH = 72 };

double flt_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

flt_progress flt_progress_begin(const char *label) {
    double now = flt_clock();
    return (flt_progress){
        .label = label, .on_terminal = isatty(STDERR_FILENO), .started = now, .next_draw = now + quiet_seconds};
}

/* A line that reached the terminal's edge would wrap, and could not be drawn over. */
static int line_width(void) {
    struct winsize window;
    bool narrow = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col && window.ws_col <= LINE_WIDTH;
    return narrow ? window.ws_col - 1 : LINE_WIDTH;
}

bool flt_progress_update(void *context, uint64_t done, uint64_t total) {
    flt_progress *progress = context;
    if (!progress->on_terminal || !done || done > total) return true;
    double now = flt_clock();
    if (now < progress->next_draw) return true;

    double share = (double)done / (double)total;
    double seconds_left = (now - progress->started) * (1 - share) / share;
    char line[2 * LINE_WIDTH];
    snprintf(line, sizeof line, "%s [%-*.*s] %3d%%  %.0f s left", progress->label, BAR_WIDTH, (int)(share * BAR_WIDTH),
             full_bar, (int)(share * 100), seconds_left);
    progress->drawn_width = line_width();
    progress->next_draw = now + redraw_seconds;
    fprintf(stderr, "\r%-*.*s", progress->drawn_width, progress->drawn_width, line);
    return true;
}

bool flt_progress_until_interrupted(void *context, uint64_t done, uint64_t total) {
    return flt_progress_update(context, done, total) && !flt_interrupted();
}

void flt_progress_end(flt_progress *progress) {
    if (progress->drawn_width) fprintf(stderr, "\r%*s\r", progress->drawn_width, "");
    progress->drawn_width = 0;
}
