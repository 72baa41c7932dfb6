#include "cli/report/markup.h"

#include "cli/report/json.h"

#include <stdbool.h>
#include <string.h>

void flt_markup_text(const char *text, FILE *out) {
    json_t *valid = flt_json_text(text);
    for (const char *c = json_string_value(valid); *c; c++) {
        bool control = (unsigned char)*c < ' ' && *c != '\n' && *c != '\t';
        if (strchr("<>&\"'", *c)) {
            fprintf(out, "&#%d;", *c);
        } else if (control) {
            fprintf(out, "\\x%02X", *c);
        } else if (strncmp(c, "\xEF\xBF", 2) == 0 && (c[2] == '\xBE' || c[2] == '\xBF')) { /* U+FFFE, U+FFFF */
            fprintf(out, "\\xEF\\xBF\\x%02X", (unsigned char)c[2]);
            c += 2;
        } else {
            fputc(*c, out);
        }
    }
    json_decref(valid);
}
