/* A chain from scan-in on the left to scan-out on the right, and under it a close-up of the cells around the first
 * suspect. The scan-in wire is drawn as one more cell. */
#include "cli/report/html/figures.h"

#include "cli/report/html/gate.h"
#include "cli/report/html/svg.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEFT = 80, WIDTH = 750, TOP = 30, THICKNESS = 24, HEIGHT = 160, MAX_CHAINS = 16, MAX_DRAWN_CELLS = 150 };
enum { N_CLOSE_CELLS = 5, CLOSE_PITCH = 170, CLOSE_Y = 120, NAME_LENGTH = 22 };

typedef enum { CLEAR, RUNNER_UP, PRIME } cell_mark;

typedef struct {
    uint32_t number, length;
    uint8_t *marks;                        /* [length + 1] */
    const flt_suspect *first, *low, *high; /* of the prime suspects */
} chain_drawing;

static void mark_cells(chain_drawing *chain, const flt_suspect_list *suspects) {
    for (size_t i = 0; i < suspects->n; i++) {
        const flt_suspect *suspect = &suspects->at[i];
        if (suspect->chain != chain->number) continue;
        bool is_prime = i < suspects->n_prime;
        if (!chain->marks[suspect->cell]) chain->marks[suspect->cell] = is_prime ? PRIME : RUNNER_UP;
        if (is_prime && suspect->cell < chain->low->cell) chain->low = suspect;
        if (is_prime && suspect->cell > chain->high->cell) chain->high = suspect;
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
    draw_marks(chain, PRIME, "suspect", out);
    for (uint32_t cell = 0; chain->length <= MAX_DRAWN_CELLS && cell + 1 < chain->length; cell++)
        flt_svg_line("gap", left_of(chain, cell), TOP, left_of(chain, cell), TOP + THICKNESS, out);
    for (uint64_t cell = 0; cell < chain->length; cell += flt_svg_step(chain->length, 12))
        flt_svg_text("middle faint", left_of(chain, (uint32_t)cell) + width / 2, TOP + THICKNESS + FLT_SVG_LINE, out,
                     "%" PRIu64, cell);
}

/* A defect of a cell lies in its flip-flop, or on the path that leaves it. */
static void draw_close_up(const flt_scan_test *test, const chain_drawing *chain, FILE *out) {
    uint32_t n = chain->length < N_CLOSE_CELLS ? chain->length + 1 : N_CLOSE_CELLS;
    uint32_t lowest = chain->first->cell > n / 2 ? chain->first->cell - n / 2 : 0;
    if (lowest + n > chain->length + 1) lowest = chain->length + 1 - n;
    double x = (FLT_SVG_WIDTH - (double)CLOSE_PITCH * n) / 2 + 50;
    if (lowest + n <= chain->length) flt_svg_line("wire more", x - 40, CLOSE_Y, x, CLOSE_Y, out);
    for (uint32_t cell = lowest + n; cell-- > lowest;) {
        bool is_first = cell == chain->first->cell, is_wire = cell == chain->length;
        const char *wire = chain->marks[cell] == PRIME ? "wire rival" : "wire";
        const char *label = is_first ? "middle strong hot" : "middle";
        flt_svg_line(is_first ? "wire hot" : wire, x + 40, CLOSE_Y, x + (cell > lowest ? CLOSE_PITCH : 100), CLOSE_Y,
                     out);
        flt_draw_gate(is_wire ? "input" : "flip-flop", is_first ? "gate hot" : "gate", x, CLOSE_Y, out);
        flt_svg_text(label, x + 20, CLOSE_Y - 28, out, "cell %" PRIu32, cell);
        const char *name =
            flt_netlist_flip_flop_name(test->netlist, flt_scan_flip_flop(test->scan, chain->number, cell));
        flt_svg_name(label, x + 20, CLOSE_Y + 28, is_wire ? "scan-in" : name, NAME_LENGTH, out);
        x += CLOSE_PITCH;
    }
}

static const char *flip_flop_of(const flt_suspect *suspect) {
    return suspect->flip_flop ? suspect->flip_flop : "the scan-in wire";
}

static void draw_chain(const flt_scan_test *test, const flt_suspect_list *suspects, const flt_suspect *first,
                       FILE *out) {
    chain_drawing chain = {first->chain, flt_scan_chain_length(test->scan, first->chain), NULL, first, first, first};
    chain.marks = flt_must_alloc((size_t)chain.length + 1, sizeof *chain.marks);
    mark_cells(&chain, suspects);
    bool single = chain.low->cell == chain.high->cell;
    char *range = single ? flt_format("cell %" PRIu32, chain.low->cell)
                         : flt_format("cells %" PRIu32 " to %" PRIu32, chain.low->cell, chain.high->cell);
    flt_svg_begin("chain", HEIGHT, out);
    draw_cells(&chain, out);
    double centre = (left_of(&chain, chain.low->cell) + left_of(&chain, chain.high->cell) + cell_width(&chain)) / 2;
    flt_svg_text("middle strong hot", centre, TOP - 12, out, "%s", range);
    draw_close_up(test, &chain, out);
    flt_svg_end(out,
                "chain%" PRIu32 ", of %" PRIu32 " cells: %s is %s (%s%s%s). Runners-up are paler. Below are the cells "
                "around the suspect %s.",
                chain.number, chain.length, suspects->prime_name, range, flip_flop_of(chain.low), single ? "" : " to ",
                single ? "" : flip_flop_of(chain.high), first->defect);
    free(range);
    free(chain.marks);
}

void flt_draw_chains(const flt_scan_test *test, const flt_suspect_list *suspects, FILE *out) {
    bool *drawn = flt_must_alloc(flt_scan_chain_count(test->scan), sizeof *drawn);
    for (size_t i = 0, n = 0; n < MAX_CHAINS && i < suspects->n_prime; i++) {
        const flt_suspect *suspect = &suspects->at[i];
        if (suspect->chain == FLT_NONE || drawn[suspect->chain]) continue;
        draw_chain(test, suspects, suspect, out);
        drawn[suspect->chain] = true;
        n++;
    }
    free(drawn);
}
