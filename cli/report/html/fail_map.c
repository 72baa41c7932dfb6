#include "cli/report/html/fail_map.h"

#include "cli/os/alloc.h"

#include <stdlib.h>

typedef struct {
    const flt_scan_test *test;
    const flt_reported_die *die;
    uint32_t group;
    flt_fail_map map;
    uint32_t *first_points; /* of each scan-out pin */
    bool *fails;            /* for each point */
    uint32_t *rows;         /* for each point on the map */
} mapper;

typedef void bit_visitor(mapper *m, uint32_t point, uint32_t column, uint32_t layer);

static uint32_t pin_of(const flt_scan *scan, uint32_t chain) {
    return flt_scan_channel_count(scan) ? flt_scan_chain_channel(scan, chain) : chain;
}

static void visit(mapper *m, bit_visitor *visitor, uint32_t point, uint32_t column, uint32_t group) {
    if (m->group && group != m->group) return;
    uint32_t layer = group + FLT_LAYER_UNLIKELY;
    if (layer >= m->map.n_layers) layer = FLT_LAYER_UNLIKELY;
    visitor(m, point, column, group ? layer : FLT_LAYER_UNEXPLAINED);
}

static void visit_bits(mapper *m, bit_visitor *visitor) {
    const flt_reported_die *die = m->die;
    for (uint32_t point = 0, n = flt_program_point_count(m->test->program); point < n; point++)
        for (uint32_t p = 0; (p = flt_faillog_next_failure(die->log, point, p)) != FLT_NONE; p++)
            visit(m, visitor, point, (uint32_t)((uint64_t)p * m->map.n_columns / m->test->n_patterns),
                  flt_diagnosis_group_of_bit(die->diagnosis, point, p));
    const flt_scan *scan = m->test->scan;
    for (uint32_t row = 0, pin; (pin = flt_scan_flush_row_channel(scan, row)) != FLT_NONE; row++)
        for (uint32_t cell = 0; cell < flt_scan_channel_length(scan, pin); cell++)
            if (flt_faillog_flush_fails(die->log, row, cell))
                visit(m, visitor, m->first_points[pin] + cell, m->map.n_columns,
                      flt_diagnosis_group_of_flush_bit(die->diagnosis, row, cell));
}

static void count_bit(mapper *m, uint32_t point, uint32_t column, uint32_t layer) {
    m->fails[point] = true;
    m->map.n_bits[layer]++;
    m->map.flush_fails |= column == m->map.n_columns;
}

static void mark_bit(mapper *m, uint32_t point, uint32_t column, uint32_t layer) {
    uint32_t *mark = &m->map.marks[(size_t)m->rows[point] * (m->map.n_columns + 1) + column];
    if (*mark == FLT_LAYER_NONE || m->map.n_bits[layer] < m->map.n_bits[*mark]) *mark = layer;
}

static void choose_points(mapper *m) {
    flt_point_info info = {0};
    uint32_t shown_pin = FLT_NONE;
    for (uint32_t point = 0; flt_program_get_point(m->test->program, point, &info); point++) {
        bool shown = !info.output && info.channel == shown_pin;
        if (!shown && !m->fails[point]) continue;
        for (uint32_t from = shown || info.output ? point : point - info.cell; from <= point; from++)
            m->map.points[m->map.n_points++] = from;
        shown_pin = info.channel;
    }
}

flt_fail_map flt_fail_map_make(const flt_scan_test *test, const flt_reported_die *die, uint32_t group,
                               uint32_t max_rows, uint32_t max_columns) {
    uint32_t n_points = flt_program_point_count(test->program);
    mapper m = {.test = test,
                .die = die,
                .group = group,
                .first_points = flt_must_alloc(flt_scan_chain_count(test->scan), sizeof *m.first_points),
                .fails = flt_must_alloc(n_points, sizeof *m.fails),
                .rows = flt_must_alloc(n_points, sizeof *m.rows)};
    flt_point_info info = {0};
    for (uint32_t point = 0; flt_program_get_point(test->program, point, &info); point++)
        if (info.cell == 0) m.first_points[info.channel] = point;

    flt_fail_map *map = &m.map;
    map->n_columns = test->n_patterns < max_columns ? test->n_patterns : max_columns;
    map->n_layers = FLT_LAYER_UNLIKELY + flt_likely_group_count(die->diagnosis) + 1;
    map->n_bits = flt_must_alloc(map->n_layers, sizeof *map->n_bits);
    map->points = flt_must_alloc(n_points, sizeof *map->points);
    visit_bits(&m, count_bit);
    choose_points(&m);

    map->n_rows = map->n_points < max_rows ? map->n_points : max_rows;
    map->marks = flt_must_alloc(map->n_rows * (map->n_columns + 1), sizeof *map->marks);
    for (size_t i = 0; i < map->n_points; i++) m.rows[map->points[i]] = (uint32_t)(i * map->n_rows / map->n_points);
    visit_bits(&m, mark_bit);
    free(m.first_points);
    free(m.fails);
    free(m.rows);
    return m.map;
}

void flt_fail_map_release(flt_fail_map *map) {
    free(map->points);
    free(map->marks);
    free(map->n_bits);
}

bool flt_fail_map_find_cell(const flt_fail_map *map, const flt_scan_test *test, uint32_t chain, uint32_t cell,
                            size_t *index) {
    if (cell == flt_scan_chain_length(test->scan, chain)) cell--;
    flt_point_info info = {0};
    for (*index = 0; *index < map->n_points; ++*index) {
        flt_program_get_point(test->program, map->points[*index], &info);
        if (info.channel == pin_of(test->scan, chain) && info.cell == cell) return true;
    }
    return false;
}
