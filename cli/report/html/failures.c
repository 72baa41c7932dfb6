/* The map of a fail log, as a figure. The flush test is a column of its own, to the right of the patterns. */
#include "cli/report/html/figures.h"

#include "cli/os/message.h"
#include "cli/report/html/fail_map.h"
#include "cli/report/html/page.h"
#include "cli/report/html/svg.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { LEFT = 150, WIDTH = 720, TOP = 10, FOOT = 46, FLUSH_X = 896, FLUSH_WIDTH = 12 };
enum { MAX_ROWS = 420, MAX_ROWS_OF_GROUP = 140, MAX_ROW_HEIGHT = 14 };
enum { FEW_BITS = 200, SMALL_MARK = 4 }; /* so few bits, in marks narrower than this, are drawn larger */
enum { LEGEND_COLUMNS = 3, LEGEND_WIDTH = 250, LEGEND_ROW = 20 };

typedef struct {
    const flt_scan_test *test;
    const flt_reported_die *die;
    uint32_t group; /* the only one shown, or 0 */
    flt_fail_map map;
    double height;
} figure;

static flt_point_info point_of(const figure *f, size_t index) {
    flt_point_info info = {0};
    flt_program_get_point(f->test->program, f->map.points[index], &info);
    return info;
}

/* The axes. */

static double y_of(const figure *f, double index) { return TOP + f->height * index / (double)f->map.n_points; }

/* Whether a row's label would leave no room for that of a pin's cell 0 below it, which matters more. */
static bool crowds_a_pin(const figure *f, size_t row) {
    double bottom = y_of(f, (double)row + 0.5) + FLT_SVG_LINE - 2;
    for (size_t next = row + 1; next < f->map.n_points && y_of(f, (double)next + 0.5) < bottom; next++)
        if (point_of(f, next).cell == 0) return true;
    return false;
}

static void draw_row_labels(const figure *f, FILE *out) {
    const char *pin_kind = flt_scan_channel_count(f->test->scan) ? "channel" : "chain";
    uint64_t cell_step = flt_svg_step(f->map.n_points, (unsigned)(f->height / (2 * FLT_SVG_LINE)) + 1);
    double free_from = 0;
    for (size_t i = 0; i < f->map.n_points; i++) {
        flt_point_info point = point_of(f, i);
        double y = y_of(f, (double)i + 0.5);
        if (point.cell == 0) flt_svg_line("wire", LEFT, y_of(f, (double)i), LEFT + WIDTH, y_of(f, (double)i), out);
        if (y < free_from || (point.cell && crowds_a_pin(f, i)) || (!point.output && point.cell % cell_step)) continue;
        if (point.output)
            flt_svg_name("end", LEFT - 8, y, point.output, 19, out);
        else if (point.cell)
            flt_svg_text("end faint", LEFT - 8, y, out, "%" PRIu32, point.cell);
        else
            flt_svg_text("end strong", LEFT - 8, y, out, "%s%" PRIu32 ", cell 0", pin_kind, point.channel);
        free_from = y + FLT_SVG_LINE - 2;
    }
}

static double x_of(const figure *f, double pattern) { return LEFT + WIDTH * pattern / f->test->n_patterns; }

static void draw_pattern_axis(const figure *f, FILE *out) {
    double bottom = TOP + f->height;
    for (uint64_t pattern = 0; pattern < f->test->n_patterns; pattern += flt_svg_step(f->test->n_patterns, 10)) {
        double x = x_of(f, (double)pattern + 0.5);
        flt_svg_line("wire", x, bottom, x, bottom + 4, out);
        flt_svg_text("middle", x, bottom + FLT_SVG_LINE, out, "%" PRIu64, pattern);
    }
    flt_svg_text("middle", LEFT + WIDTH / 2.0, bottom + FOOT - 12, out, "pattern");
}

/* The bits. */

/* Opens an element that has the colour of a layer. */
static void begin_layer(const figure *f, uint32_t layer, FILE *out) {
    if (!flt_die_has_groups(f->die))
        fputs("<g>\n", out);
    else if (layer > FLT_LAYER_UNLIKELY)
        fprintf(out, "<g class=\"defect%u\">\n", flt_defect_colour(layer - FLT_LAYER_UNLIKELY));
    else
        fprintf(out, "<g class=\"%s\">\n", layer == FLT_LAYER_UNLIKELY ? "unlikely" : "unexplained");
}

static const uint32_t *marks_of(const figure *f, size_t row) { return f->map.marks + row * (f->map.n_columns + 1); }

/* The marks of a layer in columns first to end - 1, from x to x + width. */
static void draw_marks(const figure *f, uint32_t layer, uint32_t first, uint32_t end, int x, int width, FILE *out) {
    fprintf(out, "<path class=\"bits\" transform=\"translate(%d %d) scale(%g %g)\" d=\"", x, TOP,
            (double)width / (end - first), f->height / (double)f->map.n_rows);
    for (size_t row = 0; row < f->map.n_rows; row++)
        for (uint32_t column = first; column < end; column++) {
            uint32_t start = column;
            while (column < end && marks_of(f, row)[column] == layer) column++;
            if (column > start) fprintf(out, "M%" PRIu32 " %zu.5h%" PRIu32, start - first, row, column - start);
        }
    fputs("\"/>\n", out);
}

#define CROSS "m-3.5 -3.5l7 7m0 -7l-7 7"

static bool has_crosses(const figure *f, uint32_t layer) {
    return flt_die_has_groups(f->die) && layer == FLT_LAYER_UNEXPLAINED && f->map.n_bits[layer] <= FEW_BITS;
}

static void enlarge_marks(const figure *f, uint32_t layer, FILE *out) {
    double width = (double)WIDTH / f->map.n_columns, height = f->height / (double)f->map.n_rows;
    bool crosses = has_crosses(f, layer);
    if (!crosses && (f->map.n_bits[layer] > FEW_BITS || fmin(width, height) >= SMALL_MARK)) return;
    fprintf(out, "<path class=\"%s\" d=\"", crosses ? "crosses" : "dots");
    for (size_t row = 0; row < f->map.n_rows; row++)
        for (uint32_t column = 0; column < f->map.n_columns; column++)
            if (marks_of(f, row)[column] == layer)
                fprintf(out, "M%.1f %.1f%s", LEFT + width * (column + 0.5), TOP + height * ((double)row + 0.5),
                        crosses ? CROSS : "h0");
    fputs("\"/>\n", out);
}

/* The enlarged marks come last, so that no others cover them. */
static void draw_bits(const figure *f, FILE *out) {
    const flt_fail_map *map = &f->map;
    for (int enlarged = 0; enlarged < 2; enlarged++)
        for (uint32_t layer = 0; layer < map->n_layers; layer++) {
            if (!map->n_bits[layer]) continue;
            begin_layer(f, layer, out);
            if (enlarged) {
                enlarge_marks(f, layer, out);
            } else {
                draw_marks(f, layer, 0, map->n_columns, LEFT, WIDTH, out);
                if (map->flush_fails)
                    draw_marks(f, layer, map->n_columns, map->n_columns + 1, FLUSH_X, FLUSH_WIDTH, out);
            }
            fputs("</g>\n", out);
        }
}

/* What explains them. */

/* Points at the first prime suspect of each chain, and takes over the suspects. False if there is none. */
static bool point_at_cells(const figure *f, flt_suspect_list suspects, FILE *out) {
    bool *done = flt_must_alloc(flt_scan_chain_count(f->test->scan), sizeof *done);
    bool any = false;
    for (const flt_suspect *s = suspects.at; s < suspects.at + suspects.n_prime; s++) {
        size_t index = 0;
        if (s->chain == FLT_NONE || done[s->chain]) continue;
        done[s->chain] = true;
        if (!flt_fail_map_find_cell(&f->map, f->test, s->chain, s->cell, &index)) continue;
        double y = y_of(f, (double)index + 0.5);
        begin_layer(f, s->group + FLT_LAYER_UNLIKELY, out);
        flt_svg_line("wire more", LEFT, y, LEFT + WIDTH, y, out);
        fprintf(out,
                "<path class=\"pointer\" d=\"M%d %.1fl14 -7v14z\"><title>chain%" PRIu32 ", cell %" PRIu32
                "</title></path></g>\n",
                LEFT + WIDTH + 2, y, s->chain, s->cell);
        any = true;
    }
    free(done);
    free(suspects.at);
    return any;
}

static bool draw_pointers(const figure *f, FILE *out) {
    const flt_diagnosis *diagnosis = f->die->diagnosis;
    if (!flt_die_has_groups(f->die)) return point_at_cells(f, flt_suspects_by_rank(diagnosis), out);
    bool any = false;
    for (uint32_t group = 1; group + FLT_LAYER_UNLIKELY < f->map.n_layers; group++)
        if (!f->group || group == f->group) any |= point_at_cells(f, flt_suspects_of_group(diagnosis, group), out);
    return any;
}

static unsigned legend_size(const figure *f) {
    unsigned n = 0;
    for (uint32_t layer = 0; layer < f->map.n_layers; layer++) n += f->map.n_bits[layer] > 0;
    return flt_die_has_groups(f->die) && !f->group ? n : 0;
}

/* The likely defects come first. */
static void draw_legend(const figure *f, FILE *out) {
    unsigned n = 0;
    for (uint32_t i = 1; i <= f->map.n_layers; i++) {
        uint32_t layer = i + FLT_LAYER_UNLIKELY < f->map.n_layers ? i + FLT_LAYER_UNLIKELY : f->map.n_layers - i;
        uint64_t n_bits = f->map.n_bits[layer];
        if (!n_bits) continue;
        unsigned column = n % LEGEND_COLUMNS, row = n++ / LEGEND_COLUMNS;
        double x = LEFT + LEGEND_WIDTH * column, y = TOP + f->height + FOOT + 8 + LEGEND_ROW * row;
        begin_layer(f, layer, out);
        if (has_crosses(f, layer))
            fprintf(out, "<path class=\"crosses\" d=\"M%.1f %.1f" CROSS "\"/>\n", x + 6, y);
        else
            flt_svg_box("swatch", x, y - 6, 12, 12, out);
        if (layer > FLT_LAYER_UNLIKELY)
            flt_svg_text("", x + 18, y, out, "defect %" PRIu32 ": %" PRIu64 " bit%s", layer - FLT_LAYER_UNLIKELY,
                         n_bits, flt_plural(n_bits));
        else
            flt_svg_text("", x + 18, y, out, "%s: %" PRIu64 " bit%s",
                         layer == FLT_LAYER_UNLIKELY ? "less likely" : "unexplained", n_bits, flt_plural(n_bits));
        fputs("</g>\n", out);
    }
}

static void draw(const figure *f, FILE *out) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(f->die->log, &info);
    bool cut = info.truncated != FLT_NONE;
    bool coarse = f->map.n_rows < f->map.n_points || f->map.n_columns < f->test->n_patterns;
    unsigned n_legend_rows = (legend_size(f) + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS;
    flt_svg_begin(f->group ? "own-failures" : "failures", TOP + f->height + FOOT + LEGEND_ROW * n_legend_rows, out);
    if (cut) flt_svg_box("track", x_of(f, info.truncated), TOP, LEFT + WIDTH - x_of(f, info.truncated), f->height, out);
    draw_bits(f, out);
    flt_svg_box("wire", LEFT, TOP, WIDTH, f->height, out);
    if (f->map.flush_fails) {
        flt_svg_box("wire", FLUSH_X, TOP, FLUSH_WIDTH, f->height, out);
        flt_svg_text("end", FLT_SVG_WIDTH, TOP + f->height + FOOT - 12, out, "flush");
    }
    draw_row_labels(f, out);
    draw_pattern_axis(f, out);
    bool pointed = draw_pointers(f, out);
    if (n_legend_rows) draw_legend(f, out);
    flt_svg_end(out, "%s, by pattern and cell. Pins without any are left out.%s%s%s",
                f->group ? "The failing bits that this defect explains" : "The failing bits",
                pointed ? " A triangle points at the first suspect cell." : "",
                coarse ? " A mark stands for several bits, of which at least one fails." : "",
                cut ? " The tester logged no more in the grey part." : "");
}

void flt_draw_failures(const flt_scan_test *test, const flt_reported_die *die, uint32_t group, FILE *out) {
    uint32_t max_rows = group ? MAX_ROWS_OF_GROUP : MAX_ROWS;
    figure f = {.test = test, .die = die, .group = group, .map = flt_fail_map_make(test, die, group, max_rows, WIDTH)};
    f.height = fmin((double)f.map.n_rows * MAX_ROW_HEIGHT, max_rows);
    if (f.map.n_points && f.map.n_columns) draw(&f, out);
    flt_fail_map_release(&f.map);
}
