/* The share of suspects that are right against the probability that was stated. Honest ones lie on the diagonal. */
#include "cli/report/html/figures.h"

#include "cli/report/calibration.h"
#include "cli/report/html/svg.h"

#include <inttypes.h>

enum { LEFT = 150, RIGHT = FLT_SVG_WIDTH - 190, TOP = 56, BOTTOM = 376, HEIGHT = 422 };

static double x_of(double percent) { return LEFT + (RIGHT - LEFT) * percent / 100; }
static double y_of(double percent) { return BOTTOM - (BOTTOM - TOP) * percent / 100; }

static void draw_axes(FILE *out) {
    for (int percent = 0; percent <= 100; percent += 20) {
        flt_svg_line("grid", LEFT, y_of(percent), RIGHT, y_of(percent), out);
        flt_svg_line("grid", x_of(percent), TOP, x_of(percent), BOTTOM, out);
        flt_svg_text("end", LEFT - 12, y_of(percent), out, "%d%%", percent);
        flt_svg_text("middle", x_of(percent), BOTTOM + FLT_SVG_LINE, out, "%d%%", percent);
    }
    flt_svg_line("wire more", LEFT, BOTTOM, RIGHT, TOP, out);
    flt_svg_text("end", LEFT - 60, y_of(50), out, "right");
    flt_svg_text("middle", x_of(50), HEIGHT - 10, out, "stated probability");
}

static void draw_bin(const flt_calibration_bin *bin, FILE *out) {
    double stated = flt_bin_stated(bin), right = flt_bin_right(bin), low = 0, high = 0;
    flt_rate_interval(bin->n_right, bin->n_suspects, &low, &high);
    flt_svg_line("wire", x_of(stated), y_of(low), x_of(stated), y_of(high), out);
    fprintf(out,
            "<circle class=\"bar\" cx=\"%.1f\" cy=\"%.1f\" r=\"5\"><title>%" PRIu64 " of %" PRIu64
            " right, at %.2f%%</title></circle>\n",
            x_of(stated), y_of(right), bin->n_right, bin->n_suspects, flt_percent_shown(stated));
}

void flt_draw_calibration(const flt_campaign_method *methods, size_t n_methods, FILE *out) {
    for (const flt_campaign_method *method = methods; n_methods--; method++) {
        const flt_calibration_bin *bins = method->totals.calibration;
        if (flt_calibration_is_empty(bins)) continue;
        flt_svg_begin("calibration", HEIGHT, out);
        flt_svg_name("strong", LEFT, 2 * FLT_SVG_LINE, method->name, 60, out);
        draw_axes(out);
        for (int i = 0; i < FLT_N_CALIBRATION_BINS; i++)
            if (bins[i].n_suspects) draw_bin(&bins[i], out);
        flt_svg_end(out, "Suspects by their stated probability, in ten bins, and the share that locates a defect, "
                         "with Wilson's 95%% intervals. Honest probabilities lie on the diagonal.");
    }
}
