/* A chain from scan-in on the left to scan-out on the right. Its scan-in wire is drawn as one more cell. */
#include "cli/report/html/figures.h"

#include "cli/report/html/svg.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEFT = 80, WIDTH = 750, TOP = 30, THICKNESS = 24, HEIGHT = 84, MAX_CHAINS = 16, MAX_DRAWN_CELLS = 150 };

typedef enum { CLEAR, RUNNER_UP, FIRST } cell_mark;

typedef struct {
    uint32_t number, length;
    uint8_t *marks;        /* [length + 1] */
    flt_suspect low, high; /* at rank 1 */
} chain_drawing;

static void mark_cells(chain_drawing *chain, const flt_diagnosis *diagnosis) {
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &suspect); i++) {
        if (suspect.chain != chain->number) continue;
        if (!chain->marks[suspect.cell]) chain->marks[suspect.cell] = suspect.rank == 1 ? FIRST : RUNNER_UP;
        if (suspect.rank == 1 && suspect.cell < chain->low.cell) chain->low = suspect;
        if (suspect.rank == 1 && suspect.cell > chain->high.cell) chain->high = suspect;
    }
}

static double cell_width(const chain_drawing *chain) { return (double)WIDTH / (chain->length + 1); }

static double left_of(const chain_drawing *chain, uint32_t cell) {
    return LEFT + WIDTH - cell_width(chain) * (cell + 1);
}

static void draw_marks(const chain_drawing *chain, cell_mark mark, const char *style, FILE *out) {
    for (uint32_t cell = 0; cell <= chain->length; cell++) {
        uint32_t first = cell;
        while (cell <= chain->length && chain->marks[cell] == mark) cell++;
        double width = cell_width(chain) * (cell - first);
        if (cell > first) flt_svg_box(style, left_of(chain, cell - 1), TOP, width < 2 ? 2 : width, THICKNESS, out);
    }
}

static void draw_cells(const chain_drawing *chain, FILE *out) {
    double middle = TOP + THICKNESS / 2.0, width = cell_width(chain);
    flt_svg_line("wire", LEFT - 14, middle, LEFT + WIDTH + 14, middle, out);
    flt_svg_text("end", LEFT - 18, middle, out, "scan-in");
    flt_svg_text("", LEFT + WIDTH + 18, middle, out, "scan-out");
    flt_svg_box("track", LEFT + width, TOP, WIDTH - width, THICKNESS, out);
    draw_marks(chain, RUNNER_UP, "runner-up", out);
    draw_marks(chain, FIRST, "suspect", out);
    for (uint32_t cell = 0; chain->length <= MAX_DRAWN_CELLS && cell + 1 < chain->length; cell++)
        flt_svg_line("gap", left_of(chain, cell), TOP, left_of(chain, cell), TOP + THICKNESS, out);
    for (uint64_t cell = 0; cell < chain->length; cell += flt_svg_step(chain->length, 12))
        flt_svg_text("middle faint", left_of(chain, (uint32_t)cell) + width / 2, TOP + THICKNESS + FLT_SVG_LINE, out,
                     "%" PRIu64, cell);
}

static const char *flip_flop_of(const flt_suspect *suspect) {
    return suspect->flip_flop ? suspect->flip_flop : "the scan-in wire";
}

static void draw_chain(const flt_diagnosis *diagnosis, const flt_scan *scan, const flt_suspect *first, FILE *out) {
    chain_drawing chain = {first->chain, flt_scan_chain_length(scan, first->chain), .low = *first, .high = *first};
    chain.marks = flt_must_alloc((size_t)chain.length + 1, sizeof *chain.marks);
    mark_cells(&chain, diagnosis);
    bool single = chain.low.cell == chain.high.cell;
    char *range = single ? flt_format("cell %" PRIu32, chain.low.cell)
                         : flt_format("cells %" PRIu32 " to %" PRIu32, chain.low.cell, chain.high.cell);
    flt_svg_begin("chain", HEIGHT, out);
    draw_cells(&chain, out);
    double centre = (left_of(&chain, chain.low.cell) + left_of(&chain, chain.high.cell) + cell_width(&chain)) / 2;
    flt_svg_text("middle strong hot", centre, TOP - 12, out, "%s", range);
    flt_svg_end(out, "chain%" PRIu32 ", of %" PRIu32 " cells: rank 1 is %s (%s%s%s). Runners-up are paler.",
                chain.number, chain.length, range, flip_flop_of(&chain.low), single ? "" : " to ",
                single ? "" : flip_flop_of(&chain.high));
    free(range);
    free(chain.marks);
}

void flt_draw_chains(const flt_diagnosis *diagnosis, const flt_scan *scan, FILE *out) {
    bool *drawn = flt_must_alloc(flt_scan_chain_count(scan), sizeof *drawn);
    flt_suspect suspect = {0};
    for (size_t i = 0, n = 0; n < MAX_CHAINS && flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &suspect);
         i++) {
        if (suspect.rank != 1 || drawn[suspect.chain]) continue;
        draw_chain(diagnosis, scan, &suspect, out);
        drawn[suspect.chain] = true;
        n++;
    }
    free(drawn);
}
