/* A bar for each of the costliest violations, and then a table for each rule. */
#include "cli/report/html/figures.h"

#include "cli/report/html/page.h"
#include "cli/report/html/svg.h"

#include <inttypes.h>

enum { LEFT = 260, RIGHT = FLT_SVG_WIDTH - 230, ROW = 22, MAX_BARS = 12, MAX_NAME = 34, N_CELLS_IN_VIEW = 6 };

/* Fills `top` in falling order, and returns how many there are. */
static uint32_t find_costliest(const flt_check_result *result, uint32_t top[MAX_BARS + 1]) {
    uint32_t n = 0;
    for (uint32_t i = 0; i < result->n; i++) {
        if (!result->n_lost[i]) continue;
        uint32_t place = n;
        for (; place && result->n_lost[top[place - 1]] < result->n_lost[i]; place--) top[place] = top[place - 1];
        top[place] = i;
        n += n < MAX_BARS;
    }
    return n;
}

static void draw_costs(const flt_check_result *result, FILE *out) {
    uint32_t top[MAX_BARS + 1], n = find_costliest(result, top);
    if (!n) return;
    flt_svg_begin("costs", n * ROW, out);
    for (uint32_t i = 0; i < n; i++) {
        const flt_violation_info *v = &result->list[top[i]];
        double y = (i + 0.5) * ROW, share = (double)result->n_lost[top[i]] / (double)result->n_lost[top[0]];
        flt_svg_name("end", LEFT - 8, y, v->blame, MAX_NAME, out);
        flt_svg_box(v->severity == FLT_SEVERITY_ERROR ? "suspect" : "bar", LEFT, y - 7, (RIGHT - LEFT) * share, 14,
                    out);
        flt_svg_text("", LEFT + (RIGHT - LEFT) * share + 8, y, out, "%" PRIu64 " %s", result->n_lost[top[i]], v->rule);
    }
    flt_svg_end(out, "The violations that cost the most faults, each with all others mended. Errors are red.");
}

static void write_cells(const flt_check_result *result, uint32_t index, FILE *out) {
    uint32_t n_cells = result->list[index].n_cells;
    char *names = flt_check_cell_list(result, index, n_cells);
    if (n_cells > N_CELLS_IN_VIEW) fprintf(out, "<details><summary>%" PRIu32 " cells</summary>", n_cells);
    flt_html_element("code", names, out);
    if (n_cells > N_CELLS_IN_VIEW) fputs("</details>", out);
    free(names);
}

static void write_row(const flt_check_result *result, uint32_t index, FILE *out) {
    const flt_violation_info *v = &result->list[index];
    fputs("<tr><td>", out);
    flt_html_element("code", v->blame, out);
    char *place = flt_format("%s:%" PRIu32, v->file, v->line);
    if (v->line) flt_html_element("small", place, out);
    free(place);
    fputs("</td><td>", out);
    flt_html_element("div", v->message, out);
    write_cells(result, index, out);
    fprintf(out, "</td><td>%" PRIu64 "</td>", result->n_lost[index]);
    flt_html_element("td", v->remedy, out);
    fputs("</tr>\n", out);
}

void flt_draw_violations(const flt_check_result *result, FILE *out) {
    draw_costs(result, out);
    for (uint32_t first = 0, end; first < result->n; first = end) {
        const flt_violation_info *v = &result->list[first];
        end = flt_check_rule_end(result, first);
        fprintf(out, "<h2 id=\"%s\">%s <small>%s, %s</small></h2>\n", v->rule, v->title, v->rule,
                flt_severity_name(v->severity));
        fputs("<table>\n<tr><th>Blame</th><th>Why</th><th>Faults</th><th>Remedy</th></tr>\n", out);
        for (uint32_t i = first; i < end; i++) write_row(result, i, out);
        fputs("</table>\n", out);
    }
}
