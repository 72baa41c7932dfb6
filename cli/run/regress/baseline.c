#include "cli/run/regress/baseline.h"

#include "cli/os/message.h"
#include "cli/run/regress/figures.h"
#include "cli/run/regress/missed_faults.h"

#include <faultline/text.h>
#include <fnmatch.h>
#include <math.h>
#include <string.h>

enum { VERSION = 1 };

#define DIGESTS "digests.*"

/* Starting a process takes this long on a busy machine, whatever it then does. */
static const double slack_seconds = 0.05;

/* False for values that depend on the machine, or on where files lie. */
static bool is_repeatable(const char *path) {
    static const char *const others[] = {"faultline",    "kernel",         "seconds*",         "*.seconds*",
                                         "netlist.file", "netlist.sha256", "*.journal",        "dies.*.log",
                                         "log",          "output",         "gate_evaluations", "violations.*.file"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (fnmatch(others[i], path, 0) == 0) return false;
    return true;
}

/* Tells whether any figure matches. */
static bool keep_figures(json_t *all, const char *pattern, json_t *kept) {
    const char *path = NULL;
    json_t *value = NULL;
    bool matched = false;
    json_object_foreach(all, path, value) {
        if (fnmatch(pattern, path, 0) != 0 || !is_repeatable(path)) continue;
        json_object_set(kept, path, value);
        matched = true;
    }
    return matched;
}

/* Digests are kept whichever figures the checks select: a wrong gate can leave every count as it was. */
static flt_status choose_figures(json_t *all, const flt_words *checks, json_t *kept, flt_error *err) {
    keep_figures(all, checks->n ? FLT_EXIT_STATUS_FIGURE : "*", kept);
    for (size_t i = 0; i < checks->n; i++)
        if (!keep_figures(all, checks->at[i], kept)) return flt_figures_refuse(all, checks->at[i], err);
    keep_figures(all, DIGESTS, kept);
    return FLT_OK;
}

static json_t *files_of(json_t *report) { return json_object_get(json_object_get(report, "digests"), "files"); }

/* A list for each role. Paths are left out, as they differ between machines. */
static json_t *digests_by_role(json_t *files) {
    json_t *roles = json_object(), *file = NULL;
    size_t i = 0;
    json_array_foreach(files, i, file) {
        const char *role = json_string_value(json_object_get(file, "role"));
        if (!json_object_get(roles, role)) json_object_set_new(roles, role, json_array());
        json_array_append(json_object_get(roles, role), json_object_get(file, "sha256"));
    }
    return roles;
}

flt_status flt_baseline_record(json_t *report, json_t *figures, const flt_words *checks, json_t **record,
                               flt_error *err) {
    json_t *kept = json_object();
    flt_status status = choose_figures(figures, checks, kept, err);
    double seconds = json_number_value(json_object_get(figures, "seconds.total"));
    if (status == FLT_OK) {
        *record = json_pack("{s:O?, s:o, s:f, s:O}", "sha256", json_object_get(figures, "netlist.sha256"), "files",
                            digests_by_role(files_of(report)), "seconds", round(seconds * 1e3) / 1e3, "figures", kept);
        json_t *faults = flt_missed_faults_pack(report);
        if (faults) json_object_set_new(*record, "faults", faults);
    }
    json_decref(kept);
    return status;
}

static json_t *faults_of(json_t *record) { return json_object_get(record, "faults"); }

static flt_status check_layout(json_t *file, const char *path, flt_error *err) {
    json_int_t version = json_integer_value(json_object_get(file, "baseline"));
    flt_status status = flt_check_version(path, 0, "baseline", version, VERSION, err);
    if (status != FLT_OK) return status;
    if (version < 1 || !json_is_object(json_object_get(file, "jobs")))
        return FLT_REFUSE_AT(err, path, 0, "this is not a baseline of faultline");
    const char *name = NULL;
    json_t *record = NULL;
    json_object_foreach(json_object_get(file, "jobs"), name, record) {
        if (!json_object_size(json_object_get(record, "figures")) ||
            !json_is_number(json_object_get(record, "seconds")))
            return FLT_REFUSE_AT(err, path, 0, "the job '%s' lacks its figures or its seconds", name);
        if (faults_of(record) && !flt_missed_faults_valid(faults_of(record)))
            return FLT_REFUSE_AT(err, path, 0, "the faults of the job '%s' are damaged", name);
    }
    return FLT_OK;
}

flt_status flt_baseline_read(const char *path, json_t **records, flt_error *err) {
    char *text = NULL;
    flt_status status = flt_text_load(path, &text, NULL, err);
    if (status != FLT_OK) return status;
    json_error_t syntax;
    json_t *file = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
    status = file ? check_layout(file, path, err)
                  : FLT_REFUSE_AT(err, path, (uint32_t)syntax.line, "this is not JSON: %s", syntax.text);
    if (status == FLT_OK) *records = json_incref(json_object_get(file, "jobs"));
    json_decref(file);
    free(text);
    return status;
}

/* A line for each job, so that a diff of two baselines names the jobs that changed. */
void flt_baseline_write(json_t *records, FILE *out) {
    fprintf(out, "{\"baseline\": %d, \"faultline\": \"%s\", \"jobs\": {", VERSION, flt_version());
    const char *name = NULL, *separator = "\n";
    json_t *record = NULL;
    json_object_foreach(records, name, record) {
        json_t *member = json_pack("{s:O}", name, record);
        fputs(separator, out);
        json_dumpf(member, out, JSON_EMBED | FLT_JSON_DIGITS);
        json_decref(member);
        separator = ",\n";
    }
    fputs("\n}}\n", out);
}

static void add_change(json_t *changes, const char *figure, json_t *was, json_t *now) {
    json_array_append_new(changes, json_pack("{s:s, s:O?, s:O?}", "figure", figure, "was", was, "now", now));
}

static bool same_value(json_t *a, json_t *b) {
    return json_is_number(a) && json_is_number(b) ? json_number_value(a) == json_number_value(b) : json_equal(a, b);
}

static bool has_match(json_t *figures, const char *pattern) {
    const char *figure = NULL;
    json_t *value = NULL;
    json_object_foreach(figures, figure, value) {
        if (fnmatch(pattern, figure, 0) == 0) return true;
    }
    return false;
}

static void add_new_checks(json_t *changes, json_t *was, json_t *now, const flt_words *checks) {
    for (size_t i = 0; i < checks->n; i++) {
        if (has_match(was, checks->at[i])) continue;
        const char *figure = NULL;
        json_t *value = NULL;
        json_object_foreach(now, figure, value) {
            if (fnmatch(checks->at[i], figure, 0) == 0) add_change(changes, figure, NULL, value);
        }
    }
}

json_t *flt_baseline_changes(json_t *was, json_t *now, const flt_words *checks, double tolerance) {
    json_t *changes = json_array();
    if (!was || !now) {
        add_change(changes, "exists", json_boolean(was), json_boolean(now));
        return changes;
    }
    const char *figure = NULL;
    json_t *old = NULL;
    json_object_foreach(json_object_get(was, "figures"), figure, old) {
        json_t *value = json_object_get(json_object_get(now, "figures"), figure);
        if (!same_value(old, value)) add_change(changes, figure, old, value);
    }
    add_new_checks(changes, json_object_get(was, "figures"), json_object_get(now, "figures"), checks);
    json_t *before = json_object_get(was, "seconds"), *after = json_object_get(now, "seconds");
    if (tolerance >= 0 && json_number_value(after) > json_number_value(before) * (1 + tolerance / 100) + slack_seconds)
        add_change(changes, "seconds", before, after);
    return changes;
}

json_t *flt_baseline_fault_changes(json_t *was, json_t *now, const json_t *changes) {
    if (!json_array_size(changes) && !flt_missed_faults_same_names(faults_of(was), faults_of(now))) return json_array();
    return flt_missed_faults_changes(faults_of(was), faults_of(now));
}

bool flt_baseline_has_faults(json_t *record) { return faults_of(record) != NULL; }

bool flt_baseline_has_digests(json_t *record) { return has_match(json_object_get(record, "figures"), DIGESTS); }

static bool is_among(const json_t *value, json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_equal(value, json_array_get(list, i))) return true;
    return false;
}

json_t *flt_baseline_changed_files(json_t *was, json_t *report) {
    json_t *changed = json_array(), *roles = json_object_get(was, "files"), *file = NULL;
    if (!roles) return changed;
    size_t i = 0;
    json_array_foreach(files_of(report), i, file) {
        json_t *known = json_object_get(roles, json_string_value(json_object_get(file, "role")));
        if (!is_among(json_object_get(file, "sha256"), known))
            json_array_append(changed, json_object_get(file, "file"));
    }
    return changed;
}
