/* Skipping comments and reading first words, which is enough to recognize a netlist's format. */
#include "parser/netlist/format.h"

const char *flt_next_line(const char *at) {
    at += strcspn(at, "\n");
    return *at ? at + 1 : at;
}

/* An unclosed block is left for the Verilog reader to locate. */
const char *flt_skip_comments(const char *at) {
    for (;;) {
        at = flt_skip_blanks(at);
        const char *close = flt_starts_with(at, "/*") ? strstr(at + 2, "*/") : NULL;
        if (close)
            at = close + 2;
        else if (*at == '\n' || *at == '#' || *at == '*' || flt_starts_with(at, "//"))
            at = flt_next_line(at);
        else
            return at;
    }
}

flt_span flt_take_word(const char **at) {
    flt_span word = {*at, strcspn(*at, " \t\f\v\n()=,#;")};
    *at = flt_skip_blanks(*at + word.length);
    return word;
}
