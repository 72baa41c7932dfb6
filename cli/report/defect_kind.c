#include "cli/report/defect_kind.h"

#include <math.h>
#include <string.h>

/* The first row that fits is taken. One without a type fits all of its model. */
static const struct {
    const char *model, *type, *words;
} kinds[] = {
    {"chain", "sa0", "a scan path that is stuck at 0"},
    {"chain", "sa1", "a scan path that is stuck at 1"},
    {"chain", "slow-rise", "a scan path that is slow to rise"},
    {"chain", "slow-fall", "a scan path that is slow to fall"},
    {"chain", "slow", "a slow scan path"},
    {"chain", "fast-rise", "a scan path that rises a cycle early"},
    {"chain", "fast-fall", "a scan path that falls a cycle early"},
    {"chain", "hold", "a hold-time violation on a scan path"},
    {"chain", "flip", "a scan path that inverts bits"},
    {"chain", NULL, "a defect on a scan path"},
    {"stuck-at", NULL, "a stuck net or pin"},
    {"transition", "str", "a net or pin that is slow to rise"},
    {"transition", "stf", "a net or pin that is slow to fall"},
    {"transition", NULL, "a slow net or pin"},
    {"cell", NULL, "a defect inside a gate"},
    {"flip", NULL, "a net or pin that flips under no known rule"},
    {"bridge", NULL, "a bridge between two nets"},
    {"open", NULL, "an open, which cuts branches off a net"},
    {"scan-cell", "cell-sa0", "a scan cell that is stuck at 0"},
    {"scan-cell", "cell-sa1", "a scan cell that is stuck at 1"},
    {"scan-cell", "se0", "a scan cell whose scan-enable pin is stuck"},
    {"scan-cell", "se1", "a scan cell whose scan-enable pin is stuck"},
    {"scan-cell", "clock", "a stuck clock, which freezes several scan cells"},
    {"scan-cell", "reset", "a set or reset that is stuck on in several scan cells"},
    {"scan-cell", NULL, "a defect inside a scan cell"},
    {"scan-bridge", NULL, "a bridge between a scan path and a net"},
};

/* The type of the likeliest suspect of a model, unless the callout holds another of its types. Otherwise "". */
static const char *sole_type(const flt_suspect_list *suspects, const char *model) {
    const char *type = "";
    for (size_t i = 0; i < suspects->n && (i < suspects->n_prime || !*type); i++) {
        if (strcmp(suspects->at[i].model, model) != 0) continue;
        if (*type && strcmp(type, suspects->at[i].type) != 0) return "";
        type = suspects->at[i].type;
    }
    return type;
}

static const char *words_for(const char *model, const char *type) {
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(kinds[i].model, model) == 0 && (!kinds[i].type || strcmp(kinds[i].type, type) == 0))
            return kinds[i].words;
    return model;
}

void flt_write_defect_kind(const flt_group_info *group, const flt_suspect_list *suspects, FILE *out) {
    fputs(words_for(group->model, sole_type(suspects, group->model)), out);
    if (!group->intermittent) {
        fputs(", permanent", out);
        return;
    }
    for (const flt_suspect *s = suspects->at; s < suspects->at + suspects->n; s++) {
        if (s->activity >= 100 || strcmp(s->model, group->model) != 0) continue;
        fprintf(out, ", acting in about %.2g%% of %s", fmin(s->activity, 99),
                strcmp(s->model, "chain") == 0 ? "shifts" : "patterns");
        return;
    }
    fputs(", intermittent", out);
}
