#include "cli/report/html/gate.h"

#include "cli/report/html/svg.h"

#include <stdbool.h>
#include <string.h>

#define AND_SHAPE "M0 -16h24a16 16 0 0 1 0 32h-24z"
#define OR_SHAPE "M0 -16q28 0 40 16q-12 16 -40 16q12 -16 0 -32z"
#define XOR_SHAPE "M6 -16q22 0 34 16q-12 16 -34 16q12 -16 0 -32zM0 -16q12 16 0 32q12 -16 0 -32"
#define BUF_SHAPE "M8 -14l32 14l-32 14z"
#define BOX_SHAPE "M0 -16h40v32h-40z"

typedef struct {
    const char *gate, *shape, *label;
    bool inverts;
} symbol;

static const symbol symbols[] = {
    {"and", AND_SHAPE, NULL, false},
    {"nand", AND_SHAPE, NULL, true},
    {"or", OR_SHAPE, NULL, false},
    {"nor", OR_SHAPE, NULL, true},
    {"xor", XOR_SHAPE, NULL, false},
    {"xnor", XOR_SHAPE, NULL, true},
    {"buf", BUF_SHAPE, NULL, false},
    {"not", BUF_SHAPE, NULL, true},
    {"input", "M4 -9h26l10 9l-10 9h-26z", "in", false},
    {"output", "M0 -9h32l10 9l-10 9h-32z", "out", false},
    {"flip-flop", BOX_SHAPE "M0 6l6 4l-6 4", "FF", false},
};

void flt_draw_gate(const char *gate, const char *style, double x, double y, FILE *out) {
    symbol found = {gate, BOX_SHAPE, gate, false};
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++)
        if (strcmp(gate, symbols[i].gate) == 0) found = symbols[i];
    fprintf(out, "<g class=\"%s\" transform=\"translate(%.1f %.1f)\"><title>%s</title><path d=\"%s\"/>", style, x, y,
            gate, found.shape);
    if (found.inverts) fputs("<circle cx=\"44\" cy=\"0\" r=\"4\"/>", out);
    fputs("</g>\n", out);
    if (found.label) flt_svg_text("middle", x + 19, y, out, "%s", found.label);
}
