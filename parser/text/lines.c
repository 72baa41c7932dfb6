/* Steps from line to line, and reads version lines. The splitting into fields is inline, in the header. */
#include "parser/text/lines.h"

#include <inttypes.h>

static const char *text_end(const flt_lines *lines) { return lines->text->bytes + lines->text->length; }

static const char *next_line(const flt_lines *lines) {
    const char *at = lines->cursor;
    if (*at != '\n') at = memchr(at, '\n', (size_t)(text_end(lines) - at));
    return at + 1;
}

flt_lines flt_lines_of(const flt_text *text) {
    return (flt_lines){.text = text, .start = text->bytes, .cursor = text->bytes};
}

bool flt_lines_next(flt_lines *lines) {
    do {
        const char *start = lines->number ? next_line(lines) : lines->cursor;
        if (start == text_end(lines)) return false;
        lines->start = lines->cursor = start;
        lines->number += lines->number < UINT32_MAX;
    } while (!flt_lines_more(lines));
    return true;
}

flt_loc flt_lines_loc(const flt_lines *lines, const char *at) {
    return (flt_loc){lines->text->name, lines->number, (uint32_t)(at - lines->start + 1)};
}

bool flt_lines_open_ended(const flt_lines *lines) {
    return lines->text->open_ended && next_line(lines) == text_end(lines);
}

flt_status flt_lines_version(flt_lines *lines, const char *keyword, uint32_t newest, flt_error *err) {
    flt_span field;
    uint32_t version = 0;
    flt_lines_field(lines, &field);
    flt_loc loc = flt_lines_loc(lines, field.at);
    bool is_number = flt_span_number(field, &version);
    if (is_number && version > newest)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "this file has version %.*s of the format '%s', but this faultline reads up to version %" PRIu32
                        "; upgrade to a newer release",
                        FLT_SHOW(field), keyword, newest);
    if (is_number && version && !flt_lines_more(lines)) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, loc, "expected the format's version and nothing more, as in '%s %" PRIu32 "'",
                    keyword, newest);
}

bool flt_text_has_version(const flt_text *text, const char *keyword) {
    flt_lines lines = flt_lines_of(text);
    flt_span field;
    return flt_lines_next(&lines) && flt_lines_field(&lines, &field) && flt_span_spells(field, keyword) &&
           flt_lines_field(&lines, &field) && flt_span_number(field, &(uint32_t){0});
}

flt_status flt_lines_optional_version(flt_lines *lines, const char *keyword, uint32_t newest, flt_error *err) {
    if (!flt_text_has_version(lines->text, keyword)) return FLT_OK;
    flt_lines_next(lines);
    flt_lines_field(lines, &(flt_span){0});
    return flt_lines_version(lines, keyword, newest, err);
}
