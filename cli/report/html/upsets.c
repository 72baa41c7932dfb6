/* Heat maps of vulnerability, with flip-flops down and time across. */
#include "cli/report/html/figures.h"

#include "cli/report/html/svg.h"
#include "cli/report/percent.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEFT = 230, WIDTH = FLT_SVG_WIDTH - 70 - LEFT, MAX_ROWS = 40, NAME_LETTERS = 30, N_TICKS = 8 };

static void draw_cell(double percent, double x, double y, double width, FILE *out) {
    flt_svg_box("track", x, y, width, FLT_SVG_LINE - 1, out);
    if (percent > 0)
        fprintf(out, "<rect class=\"suspect\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" opacity=\"%.2f\"/>\n",
                x, y, width, FLT_SVG_LINE - 1, percent / 100);
}

/* One row for the sum of some flip-flops. */
static void draw_row(const flt_upset_tally *tally, const flt_upset_counts *members, size_t n_members, double y,
                     FILE *out) {
    double width = (double)WIDTH / tally->n_periods;
    uint64_t row_total = 0, row_failed = 0;
    for (uint32_t period = 0; period < tally->n_periods; period++) {
        uint64_t total = 0, n_failed = 0;
        for (size_t i = 0; i < n_members; i++) {
            flt_period_counts cell = tally->by_period[(size_t)members[i].flip_flop * tally->n_periods + period];
            total += cell.total;
            n_failed += cell.n_failed;
        }
        if (total) draw_cell(flt_percent(n_failed, total), LEFT + period * width, y, width - 1, out);
        row_total += total;
        row_failed += n_failed;
    }
    if (row_total)
        flt_svg_text("end", FLT_SVG_WIDTH - 4, y + FLT_SVG_LINE / 2.0, out, "%.2f%%",
                     flt_percent_shown(flt_percent(row_failed, row_total)));
}

/* The first `n` of the ranked flip-flops, in bands if they are many. The caller ends the figure. */
static void draw_map(const flt_upset_tally *tally, const flt_upset_counts *ranked, size_t n, FILE *out) {
    size_t n_rows = n < MAX_ROWS ? n : MAX_ROWS;
    double bottom = (double)n_rows * FLT_SVG_LINE;
    flt_svg_begin("heat-map", bottom + 3 * FLT_SVG_LINE, out);
    for (size_t row = 0; row < n_rows; row++) {
        size_t first = row * n / n_rows, end = (row + 1) * n / n_rows;
        double y = (double)row * FLT_SVG_LINE, middle = y + FLT_SVG_LINE / 2.0;
        const char *name = flt_netlist_flip_flop_name(tally->netlist, ranked[first].flip_flop);
        if (end == first + 1)
            flt_svg_name("end", LEFT - 8, middle, name, NAME_LETTERS, out);
        else
            flt_svg_text("end", LEFT - 8, middle, out, "ranks %zu to %zu", first + 1, end);
        draw_row(tally, ranked + first, end - first, y, out);
    }
    for (uint64_t cycle = 0; cycle < tally->n_cycles; cycle += flt_svg_step(tally->n_cycles, N_TICKS))
        flt_svg_text("middle", LEFT + WIDTH * (double)cycle / tally->n_cycles, bottom + 10, out, "%" PRIu64, cycle);
    flt_svg_text("middle", LEFT + WIDTH / 2.0, bottom + 2 * FLT_SVG_LINE, out, "cycle of the upset");
}

void flt_draw_upsets(const flt_upset_tally *tally, FILE *out) {
    flt_upset_counts *ranked = flt_upset_tally_rank(tally);
    draw_map(tally, ranked, tally->n_flip_flops, out);
    flt_svg_end(out, "The share of upsets that fail, from none in grey to all in full red, with the most vulnerable "
                     "flip-flops first. A gap has no upset of the sample.");
    if (tally->n_flip_flops > MAX_ROWS) {
        draw_map(tally, ranked, MAX_ROWS, out);
        flt_svg_end(out, "The %d most vulnerable flip-flops.", MAX_ROWS);
    }
    free(ranked);
}
