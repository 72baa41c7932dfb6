/* The failing bits of a die as a grid of marks, with a row for each point and a column for each pattern. The points
 * are the outputs that fail, and every cell of each scan-out pin that does. Where points or patterns outnumber the
 * rows or columns, a mark stands for several bits. */
#ifndef FLT_CLI_REPORT_HTML_FAIL_MAP_H
#define FLT_CLI_REPORT_HTML_FAIL_MAP_H

#include "cli/report/html/figures.h"

/* Bits of one cause. Likely defect g has layer g + FLT_LAYER_UNLIKELY. A baseline leaves all bits in the first. */
enum { FLT_LAYER_NONE, FLT_LAYER_UNEXPLAINED, FLT_LAYER_UNLIKELY };

typedef struct {
    uint32_t *points; /* ascending */
    size_t n_points, n_rows;
    uint32_t n_columns; /* and one more, for the flush test */
    uint32_t *marks;    /* [n_rows][n_columns + 1]; of several bits, the layer that has the fewest */
    uint64_t *n_bits;   /* [n_layers] */
    uint32_t n_layers;
    bool flush_fails;
} flt_fail_map;

/* With a `group` other than 0, of its bits alone. */
flt_fail_map flt_fail_map_make(const flt_scan_test *test, const flt_reported_die *die, uint32_t group,
                               uint32_t max_rows, uint32_t max_columns);
void flt_fail_map_release(flt_fail_map *map);

/* The place among the map's points of a chain's cell, or of its last cell for the scan-in wire. False if it has none.
 */
bool flt_fail_map_find_cell(const flt_fail_map *map, const flt_scan_test *test, uint32_t chain, uint32_t cell,
                            size_t *index);

#endif
