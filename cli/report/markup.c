#include "cli/report/markup.h"

#include "cli/report/json.h"

#include <stdbool.h>
#include <string.h>
#include <unistr.h>

void flt_markup_text(const char *text, FILE *out) {
    json_t *valid = flt_json_text(text);
    const uint8_t *at = (const uint8_t *)json_string_value(valid);
    ucs4_t c;
    for (const uint8_t *next; (next = u8_next(&c, at)); at = next) {
        bool forbidden = (c < ' ' && c != '\n' && c != '\t') || c == 0xFFFE || c == 0xFFFF;
        if (c <= '>' && strchr("<>&\"'", (int)c))
            fprintf(out, "&#%d;", (int)c);
        else if (forbidden)
            while (at < next) fprintf(out, "\\x%02X", *at++);
        else
            fwrite(at, 1, (size_t)(next - at), out);
    }
    json_decref(valid);
}
