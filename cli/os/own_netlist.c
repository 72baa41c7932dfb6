/* The writers use few forms of line. None has a comment at its end, a named gate or an expression. */
#include "cli/os/own_netlist.h"

#include "cli/os/message.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>

/* Of Verilog: a plain or escaped name, a bit of a bus, or a constant. */
#define NAME "(\\\\[^ ]+ |[[:alnum:]_$']+)(\\[-?[0-9]+])?"

static const struct {
    const char *first_line, *other_lines;
} layouts[] = {
    {"^# [^ ]+$", "^((INPUT|OUTPUT)\\([^ ]+\\)|[^ #]+ = (gnd|vdd|[A-Z]+\\([^ ]+(, [^ ]+)*\\))"
                  "|# [^ ]+ is X: nothing drives it)?$"},
    {"^module " NAME " \\($",
     "^(  (input|output) (\\[[-0-9:]+] )?" NAME ",?|\\);|  wire " NAME ";|  assign " NAME " = " NAME ";"
     "|  ([a-z]+|[^ ]*dff[^ ]* " NAME ") \\(" NAME "(, " NAME ")+\\);)?$"},
    {"^// (Type [12], |A codec, and a top module)", "^"}, /* a register, or a codec without its design */
};

static bool all_lines_match(const char *pattern, const char *from, const char *to) {
    regex_t regex;
    if (regcomp(&regex, pattern, REG_EXTENDED | REG_NOSUB) != 0) flt_out_of_memory();
    bool match = true;
    for (const char *end = NULL; match && from < to && (end = strchr(from, '\n')); from = end + 1) {
        char *line = flt_must(strndup(from, (size_t)(end - from)));
        match = regexec(&regex, line, 0, NULL, 0) == 0;
        free(line);
    }
    regfree(&regex);
    return match;
}

/* Of Verilog, only the first module counts. Those of flip-flops and of a codec follow it. */
bool flt_is_own_netlist(const char *head) {
    const char *first_end = strchr(head, '\n'), *end = strstr(head, "\nendmodule\n");
    for (size_t i = 0; first_end && i < sizeof layouts / sizeof *layouts; i++)
        if (all_lines_match(layouts[i].first_line, head, first_end + 1))
            return all_lines_match(layouts[i].other_lines, first_end + 1, end ? end : head + strlen(head));
    return false;
}
