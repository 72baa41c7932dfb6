/* Coverage against patterns. Most faults go in the first few, so the patterns' axis is logarithmic. */
#include "cli/report/html/figures.h"

#include "cli/report/html/svg.h"
#include "cli/report/percent.h"

#include <inttypes.h>

enum { LEFT = 60, RIGHT = FLT_SVG_WIDTH - 40, TOP = 16, BOTTOM = 330, HEIGHT = 376, N_SAMPLES = 400 };

static double x_of(double n, uint32_t n_patterns) {
    return LEFT + (RIGHT - LEFT) * (n_patterns > 1 ? log(n) / log(n_patterns) : 1);
}

static double y_of(double percent) { return BOTTOM - (BOTTOM - TOP) * percent / 100; }

static void draw_axes(uint32_t n_patterns, FILE *out) {
    for (int percent = 0; percent <= 100; percent += 20) {
        flt_svg_line("grid", LEFT, y_of(percent), RIGHT, y_of(percent), out);
        flt_svg_text("end", LEFT - 8, y_of(percent), out, "%d%%", percent);
    }
    for (uint64_t n = 1; n < n_patterns; n *= 10) {
        double x = x_of((double)n, n_patterns);
        flt_svg_line("grid", x, TOP, x, BOTTOM, out);
        if (x < RIGHT - 76) flt_svg_text("middle", x, BOTTOM + FLT_SVG_LINE, out, "%" PRIu64, n);
    }
    flt_svg_line("grid", RIGHT, TOP, RIGHT, BOTTOM, out);
    flt_svg_text("middle", RIGHT, BOTTOM + FLT_SVG_LINE, out, "%" PRIu32, n_patterns);
    flt_svg_text("middle", (LEFT + RIGHT) / 2.0, HEIGHT - 10, out, "patterns");
}

void flt_draw_coverage(const flt_faults *faults, uint32_t n_patterns, FILE *out) {
    if (!n_patterns) return;
    uint32_t at[N_SAMPLES];
    uint64_t n_detected[N_SAMPLES];
    size_t n = 0;
    for (int i = 0; i < N_SAMPLES; i++) {
        uint32_t next = (uint32_t)round(pow(n_patterns, i / (N_SAMPLES - 1.0)));
        if (!n || next > at[n - 1]) at[n++] = next;
    }
    flt_faults_curve(faults, at, n_detected, n);
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);

    flt_svg_begin("coverage", HEIGHT, out);
    draw_axes(n_patterns, out);
    fputs("<polyline class=\"curve\" points=\"", out);
    for (size_t i = 0; i < n; i++)
        fprintf(out, "%.1f,%.1f ", x_of(at[i], n_patterns), y_of(flt_percent(n_detected[i], info.n_faults)));
    double last = flt_percent_shown(flt_percent(info.n_detected, info.n_faults));
    fprintf(out, "\"/>\n<circle class=\"bar\" cx=\"%d\" cy=\"%.1f\" r=\"4\"/>\n", RIGHT, y_of(last));
    flt_svg_end(out, "Fault coverage: %" PRIu64 " of %" PRIu64 " faults, or %.2f%%, after the last pattern.",
                info.n_detected, info.n_faults, last);
}
