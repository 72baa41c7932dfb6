#include "cli/report/defect_kind.h"

#include <math.h>
#include <string.h>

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

void flt_write_defect_kind(const flt_group_info *group, const flt_suspect_list *suspects, FILE *out) {
    const char *words = flt_model_description(group->model, sole_type(suspects, group->model));
    fputs(words ? words : group->model, out);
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
