/* What the figures of a page share. They are inline SVG, and page.c has the classes that colour them. */
#ifndef FLT_CLI_REPORT_HTML_SVG_H
#define FLT_CLI_REPORT_HTML_SVG_H

#include "cli/os/alloc.h"

#include <stdint.h>

enum { FLT_SVG_WIDTH = 920, FLT_SVG_LINE = 14 /* the height of a label */ };

/* `name` is the figure's class. */
void flt_svg_begin(const char *name, double height, FILE *out);
void flt_svg_end(FILE *out, const char *caption, ...) FLT_PRINTF(2, 3);

void flt_svg_line(const char *style, double x1, double y1, double x2, double y2, FILE *out);
void flt_svg_box(const char *style, double x, double y, double width, double height, FILE *out);
/* `y` is the middle of the text. The styles "middle" and "end" anchor it. */
void flt_svg_text(const char *style, double x, double y, FILE *out, const char *format, ...) FLT_PRINTF(5, 6);
/* A name of the user's. A long one loses its start, and shows whole under the pointer. */
void flt_svg_name(const char *style, double x, double y, const char *name, size_t most, FILE *out);

/* 1, 2 or 5 times a power of ten, which cuts the span into at most `n_steps`. */
uint64_t flt_svg_step(uint64_t span, unsigned n_steps);

#endif
