#include "cli/run/regress/bounds.h"

#include "cli/os/message.h"
#include "cli/run/regress/figures.h"

#include <math.h>
#include <stdlib.h>

#define SIGNS "<>="
#define BLANKS " \t"

struct flt_relation {
    const char *sign;
    bool below, equal, above; /* where a figure may lie */
};

static const flt_relation relations[] = {
    {"==", .equal = true},
    {"!=", .below = true, .above = true},
    {">=", .equal = true, .above = true},
    {"<=", .below = true, .equal = true},
    {">", .above = true},
    {"<", .below = true},
};

static bool needs_order(const flt_relation *relation) { return relation->below != relation->above; }

/* A '%' may follow, as rates are percentages. */
static bool read_number(const char *text, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && (!*end || strcmp(end, "%") == 0) && isfinite(*number);
}

/* The single word of a text, without blanks or quotes around it. NULL if there is none, or more. */
static char *only_word(const char *text, const char *end) {
    while (text < end && strchr(BLANKS, *text)) text++;
    while (text < end && strchr(BLANKS, end[-1])) end--;
    size_t length = (size_t)(end - text);
    if (length > 2 && strchr("\"'", *text) && end[-1] == *text) return flt_must(strndup(text + 1, length - 2));
    return length && strcspn(text, BLANKS SIGNS) >= length ? flt_must(strndup(text, length)) : NULL;
}

static void add(flt_bounds *bounds, flt_bound bound) {
    bounds->at = flt_must(reallocarray(bounds->at, bounds->n + 1, sizeof *bounds->at));
    bounds->at[bounds->n++] = bound;
}

bool flt_is_bound(const char *text) { return strpbrk(text, SIGNS) != NULL; }

flt_status flt_bounds_parse(flt_bounds *bounds, const char *text, flt_error *err) {
    const char *sign = text + strcspn(text, SIGNS);
    if (sign > text && sign[-1] == '!') sign--;
    flt_bound bound = {.pattern = only_word(text, sign)};
    for (size_t i = 0; i < sizeof relations / sizeof *relations && !bound.relation; i++)
        if (strncmp(sign, relations[i].sign, strlen(relations[i].sign)) == 0) bound.relation = &relations[i];
    if (bound.relation) bound.limit = only_word(sign + strlen(bound.relation->sign), sign + strlen(sign));

    flt_status status = FLT_OK;
    double number = 0;
    if (!bound.pattern || !bound.limit)
        status = FLT_REFUSE(err, "expected one bound, as in 'check fault_coverage >= 95', with >=, <=, >, <, == or !=");
    else if (needs_order(bound.relation) && !read_number(bound.limit, &number))
        status = FLT_REFUSE(err, "expected a number after %s, got '%s'", bound.relation->sign, bound.limit);
    if (status == FLT_OK) {
        add(bounds, bound);
    } else {
        free(bound.pattern);
        free(bound.limit);
    }
    return status;
}

flt_bounds flt_bounds_copy(const flt_bounds *bounds) {
    flt_bounds copy = {0};
    for (size_t i = 0; i < bounds->n; i++) {
        const flt_bound *bound = &bounds->at[i];
        add(&copy, (flt_bound){flt_must(strdup(bound->pattern)), bound->relation, flt_must(strdup(bound->limit))});
    }
    return copy;
}

void flt_bounds_release(flt_bounds *bounds) {
    for (size_t i = 0; i < bounds->n; i++) {
        free(bounds->at[i].pattern);
        free(bounds->at[i].limit);
    }
    free(bounds->at);
    *bounds = (flt_bounds){0};
}

/* For a value that is no number. */
static const char *word_of(const json_t *value) {
    if (json_is_boolean(value)) return json_is_true(value) ? "true" : "false";
    return json_is_string(value) ? json_string_value(value) : "null";
}

static flt_status check_figure(const flt_bound *bound, const char *figure, json_t *value, json_t *broken,
                               flt_error *err) {
    const flt_relation *relation = bound->relation;
    double number = json_number_value(value), limit = 0;
    bool holds = false;
    if (json_is_number(value)) {
        if (!read_number(bound->limit, &limit))
            return FLT_REFUSE(err, "%s is a number, and cannot be compared with '%s'", figure, bound->limit);
        holds = number < limit ? relation->below : number > limit ? relation->above : relation->equal;
    } else {
        bool is_equal = strcmp(word_of(value), bound->limit) == 0;
        if (needs_order(relation) || (json_is_null(value) && !is_equal))
            return FLT_REFUSE(err, "%s is '%s', and cannot be compared with %s", figure, word_of(value), bound->limit);
        holds = is_equal == relation->equal;
    }
    if (holds) return FLT_OK;
    char *text = flt_format("%s %s", relation->sign, bound->limit);
    json_array_append_new(broken,
                          json_pack("{s:s, s:O, s:o}", "figure", figure, "value", value, "bound", flt_json_text(text)));
    free(text);
    return FLT_OK;
}

static flt_status check_bound(const flt_bound *bound, json_t *figures, json_t *broken, flt_error *err) {
    json_t *matching = flt_figures_matching(figures, bound->pattern), *value = NULL;
    flt_status status = json_object_size(matching) ? FLT_OK : flt_figures_refuse(figures, bound->pattern, err);
    const char *figure = NULL;
    json_object_foreach(matching, figure, value) {
        if (status == FLT_OK) status = check_figure(bound, figure, value, broken, err);
    }
    json_decref(matching);
    return status;
}

flt_status flt_bounds_check(const flt_bounds *bounds, bool must_succeed, json_t *figures, json_t *broken,
                            flt_error *err) {
    flt_status status = FLT_OK;
    for (size_t i = 0; i < bounds->n && status == FLT_OK; i++) {
        if (strcmp(bounds->at[i].pattern, FLT_EXIT_STATUS_FIGURE) == 0) must_succeed = false;
        status = check_bound(&bounds->at[i], figures, broken, err);
    }
    flt_bound success = {(char[]){FLT_EXIT_STATUS_FIGURE}, &relations[0], (char[]){"0"}};
    return status == FLT_OK && must_succeed ? check_bound(&success, figures, broken, err) : status;
}
