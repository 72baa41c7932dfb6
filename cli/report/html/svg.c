#include "cli/report/html/svg.h"

#include "cli/report/markup.h"

#include <stdlib.h>
#include <string.h>
#include <unistr.h>

static void write_escaped(FILE *out, const char *format, va_list args) FLT_PRINTF(2, 0);

static void write_escaped(FILE *out, const char *format, va_list args) {
    char *text = flt_vformat(format, args);
    flt_markup_text(text, out);
    free(text);
}

void flt_svg_begin(const char *name, double height, FILE *out) {
    fprintf(out, "<figure class=\"%s\"><svg role=\"img\" viewBox=\"0 0 %d %.0f\">\n", name, FLT_SVG_WIDTH, height);
}

void flt_svg_end(FILE *out, const char *caption, ...) {
    fputs("</svg><figcaption>", out);
    va_list args;
    va_start(args, caption);
    write_escaped(out, caption, args);
    va_end(args);
    fputs("</figcaption></figure>\n", out);
}

void flt_svg_line(const char *style, double x1, double y1, double x2, double y2, FILE *out) {
    fprintf(out, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", style, x1, y1, x2, y2);
}

void flt_svg_box(const char *style, double x, double y, double width, double height, FILE *out) {
    fprintf(out, "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>\n", style, x, y, width,
            height);
}

static void open_text(const char *style, double x, double y, FILE *out) {
    fprintf(out, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">", style, x, y);
}

void flt_svg_text(const char *style, double x, double y, FILE *out, const char *format, ...) {
    open_text(style, x, y, out);
    va_list args;
    va_start(args, format);
    write_escaped(out, format, args);
    va_end(args);
    fputs("</text>\n", out);
}

void flt_svg_name(const char *style, double x, double y, const char *name, size_t most, FILE *out) {
    open_text(style, x, y, out);
    size_t length = strlen(name);
    if (length > most) {
        fputs("<title>", out);
        flt_markup_text(name, out);
        fputs("</title>&#8230;", out);
        ucs4_t dropped;
        for (const char *end = name + length; name < end && (size_t)(end - name) >= most;)
            name += u8_mbtouc(&dropped, (const uint8_t *)name, (size_t)(end - name));
    }
    flt_markup_text(name, out);
    fputs("</text>\n", out);
}

uint64_t flt_svg_step(uint64_t span, unsigned n_steps) {
    for (uint64_t power = 1;; power *= 10) {
        if (power * n_steps >= span) return power;
        if (2 * power * n_steps >= span) return 2 * power;
        if (5 * power * n_steps >= span) return 5 * power;
    }
}
