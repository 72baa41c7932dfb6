/* The map of a fail log. Its rows are the outputs that fail, and every cell of each scan-out pin that does. Where they
 * or the patterns outnumber the pixels, a pixel is marked if any of its bits fails. */
#include "cli/report/html/figures.h"

#include "cli/report/html/svg.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEFT = 170, WIDTH = 720, TOP = 10, MAX_ROWS = 420, MAX_ROW_HEIGHT = 14, FOOT = 46 };

typedef struct {
    const flt_faillog *log;
    const flt_program *program;
    uint32_t n_patterns, n_columns;
    uint32_t *points; /* those on the map, ascending */
    size_t n_points, n_rows;
    double height;
} fail_map;

static flt_point_info point_of(const fail_map *map, size_t index) {
    flt_point_info info = {0};
    flt_program_get_point(map->program, map->points[index], &info);
    return info;
}

static void choose_points(fail_map *map) {
    flt_point_info info = {0};
    uint32_t n_all = 0;
    while (flt_program_get_point(map->program, n_all, &info)) n_all++;
    map->points = flt_must_alloc(n_all, sizeof *map->points);
    uint32_t shown_channel = FLT_NONE;
    for (uint32_t point = 0; flt_program_get_point(map->program, point, &info); point++) {
        bool shown = !info.output && info.channel == shown_channel;
        if (!shown && flt_faillog_next_failure(map->log, point, 0) == FLT_NONE) continue;
        for (uint32_t from = shown || info.output ? point : point - info.cell; from <= point; from++)
            map->points[map->n_points++] = from;
        shown_channel = info.channel;
    }
}

static void mark_columns(const fail_map *map, uint32_t point, bool *marked) {
    for (uint32_t pattern = 0; (pattern = flt_faillog_next_failure(map->log, point, pattern)) != FLT_NONE;) {
        uint64_t column = (uint64_t)pattern * map->n_columns / map->n_patterns;
        marked[column] = true;
        pattern = (uint32_t)(((column + 1) * map->n_patterns + map->n_columns - 1) / map->n_columns);
    }
}

static void draw_bits(const fail_map *map, FILE *out) {
    fprintf(out, "<path class=\"bits\" transform=\"translate(%d %d) scale(%g %g)\" d=\"", LEFT, TOP,
            (double)WIDTH / map->n_columns, map->height / (double)map->n_rows);
    for (size_t row = 0, index = 0; row < map->n_rows; row++) {
        bool marked[WIDTH + 1] = {false};
        for (; index * map->n_rows / map->n_points == row; index++) mark_columns(map, map->points[index], marked);
        for (uint32_t column = 0; column < map->n_columns; column++) {
            uint32_t start = column;
            while (marked[column]) column++;
            if (column > start) fprintf(out, "M%" PRIu32 " %zu.5h%" PRIu32, start, row, column - start);
        }
    }
    fputs("\"/>\n", out);
}

static double y_of(const fail_map *map, double index) { return TOP + map->height * index / (double)map->n_points; }

/* Whether a row's label would leave no room for that of a pin's cell 0 below it, which matters more. */
static bool crowds_a_pin(const fail_map *map, size_t row) {
    double bottom = y_of(map, (double)row + 0.5) + FLT_SVG_LINE - 2;
    for (size_t next = row + 1; next < map->n_points && y_of(map, (double)next + 0.5) < bottom; next++)
        if (point_of(map, next).cell == 0) return true;
    return false;
}

static void draw_row_labels(const fail_map *map, const char *pin_kind, FILE *out) {
    uint64_t cell_step = flt_svg_step(map->n_points, (unsigned)(map->height / (2 * FLT_SVG_LINE)) + 1);
    double free_from = 0;
    for (size_t i = 0; i < map->n_points; i++) {
        flt_point_info point = point_of(map, i);
        double y = y_of(map, (double)i + 0.5);
        if (point.cell == 0) flt_svg_line("wire", LEFT, y_of(map, (double)i), LEFT + WIDTH, y_of(map, (double)i), out);
        if (y < free_from || (point.cell && crowds_a_pin(map, i)) || (!point.output && point.cell % cell_step))
            continue;
        if (point.output)
            flt_svg_name("end", LEFT - 8, y, point.output, 22, out);
        else if (point.cell)
            flt_svg_text("end faint", LEFT - 8, y, out, "%" PRIu32, point.cell);
        else
            flt_svg_text("end strong", LEFT - 8, y, out, "%s%" PRIu32 ", cell 0", pin_kind, point.channel);
        free_from = y + FLT_SVG_LINE - 2;
    }
}

static double x_of(const fail_map *map, double pattern) { return LEFT + WIDTH * pattern / map->n_patterns; }

static void draw_pattern_axis(const fail_map *map, FILE *out) {
    double bottom = TOP + map->height;
    for (uint64_t pattern = 0; pattern < map->n_patterns; pattern += flt_svg_step(map->n_patterns, 10)) {
        double x = x_of(map, (double)pattern + 0.5);
        flt_svg_line("wire", x, bottom, x, bottom + 4, out);
        flt_svg_text("middle", x, bottom + FLT_SVG_LINE, out, "%" PRIu64, pattern);
    }
    flt_svg_text("middle", LEFT + WIDTH / 2.0, bottom + FOOT - 12, out, "pattern");
}

void flt_draw_failures(const flt_faillog *log, const flt_program *program, const flt_scan *scan, uint32_t n_patterns,
                       FILE *out) {
    fail_map map = {log, program, n_patterns, .n_columns = n_patterns < WIDTH ? n_patterns : WIDTH};
    choose_points(&map);
    if (map.n_points && map.n_columns) {
        flt_faillog_info info = {0};
        flt_faillog_get_info(log, &info);
        map.n_rows = map.n_points < MAX_ROWS ? map.n_points : MAX_ROWS;
        map.height = (double)(map.n_rows * MAX_ROW_HEIGHT < MAX_ROWS ? map.n_rows * MAX_ROW_HEIGHT : MAX_ROWS);
        bool cut = info.truncated != FLT_NONE, coarse = map.n_rows < map.n_points || map.n_columns < n_patterns;
        flt_svg_begin("failures", TOP + map.height + FOOT, out);
        if (cut)
            flt_svg_box("track", x_of(&map, info.truncated), TOP, LEFT + WIDTH - x_of(&map, info.truncated), map.height,
                        out);
        draw_bits(&map, out);
        flt_svg_box("wire", LEFT, TOP, WIDTH, map.height, out);
        draw_row_labels(&map, flt_scan_channel_count(scan) ? "channel" : "chain", out);
        draw_pattern_axis(&map, out);
        flt_svg_end(out, "Failing bits by pattern and cell. Pins that never fail are left out.%s%s",
                    coarse ? " A mark stands for several bits, of which at least one fails." : "",
                    cut ? " The tester logged no more in the grey part." : "");
    }
    free(map.points);
}
