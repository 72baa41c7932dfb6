#include "cli/run/regress/suite.h"

#include "cli/os/message.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VERSION = 1 };

typedef struct {
    flt_suite *suite;
    uint32_t line;
    bool has_version;
    /* The group being read. */
    flt_words netlists;
    uint32_t netlists_line;
    flt_suite_job *jobs;
    size_t n_jobs;
} reader;

#define REFUSE(r, err, ...) FLT_REFUSE_AT(err, (r)->suite->path, (r)->line, __VA_ARGS__)

static void release_jobs(flt_suite_job *jobs, size_t n_jobs) {
    for (size_t i = 0; i < n_jobs; i++) {
        free(jobs[i].circuit);
        free(jobs[i].name);
        free(jobs[i].netlist);
        flt_words_release(&jobs[i].command);
        flt_words_release(&jobs[i].checks);
        flt_bounds_release(&jobs[i].bounds);
    }
    free(jobs);
}

static char *circuit_name(const char *netlist) {
    const char *slash = strrchr(netlist, '/'), *name = slash ? slash + 1 : netlist;
    size_t length = strlen(name);
    return flt_must(strndup(name, length > 3 && strcmp(name + length - 3, ".gz") == 0 ? length - 3 : length));
}

static flt_status add_to_suite(flt_suite *suite, const flt_suite_job *model, const char *netlist, flt_error *err) {
    flt_suite_job job = {.circuit = circuit_name(netlist ? netlist : "-"),
                         .name = flt_must(strdup(model->name)),
                         .netlist = netlist ? flt_must(strdup(netlist)) : NULL,
                         .bounds = flt_bounds_copy(&model->bounds),
                         .line = model->line};
    flt_words_add(&job.command, model->command.at, model->command.n);
    flt_words_add(&job.checks, model->checks.at, model->checks.n);
    suite->jobs = flt_must(reallocarray(suite->jobs, suite->n_jobs + 1, sizeof *suite->jobs));
    suite->jobs[suite->n_jobs++] = job;
    for (const flt_suite_job *other = suite->jobs; other < suite->jobs + suite->n_jobs - 1; other++)
        if (strcmp(other->name, job.name) == 0 && strcmp(other->circuit, job.circuit) == 0)
            return FLT_REFUSE_AT(err, suite->path, job.line, "'%s' has two jobs named '%s'", job.circuit, job.name);
    return FLT_OK;
}

static flt_status close_group(reader *r, flt_error *err) {
    flt_status status = FLT_OK;
    for (size_t c = 0; c < (r->netlists.n ? r->netlists.n : 1); c++)
        for (size_t j = 0; j < r->n_jobs && status == FLT_OK; j++)
            status = add_to_suite(r->suite, &r->jobs[j], r->netlists.n ? r->netlists.at[c] : NULL, err);
    release_jobs(r->jobs, r->n_jobs);
    flt_words_release(&r->netlists);
    r->jobs = NULL;
    r->n_jobs = 0;
    return status;
}

static flt_status read_circuits(reader *r, char *const *paths, size_t n_paths, flt_error *err) {
    if (!n_paths) return REFUSE(r, err, "expected: circuits FILE...");
    for (size_t i = 0; i < n_paths; i++)
        if (access(paths[i], R_OK) != 0) return REFUSE(r, err, "no file that can be read matches '%s'", paths[i]);
    flt_status status = r->n_jobs ? close_group(r, err) : FLT_OK;
    flt_words_add(&r->netlists, paths, n_paths);
    r->netlists_line = r->line;
    return status;
}

static flt_status read_job(reader *r, char *const *words, size_t n_words, flt_error *err) {
    if (n_words < 2 || !*words[0] || strchr(words[0], '/'))
        return REFUSE(r, err, "expected: job NAME COMMAND [ARGUMENT]..., with no '/' in the name");
    flt_suite_job job = {.name = flt_must(strdup(words[0])), .line = r->line};
    flt_words_add(&job.command, words + 1, n_words - 1);
    r->jobs = flt_must(reallocarray(r->jobs, r->n_jobs + 1, sizeof *r->jobs));
    r->jobs[r->n_jobs++] = job;
    return FLT_OK;
}

static flt_status read_bound(reader *r, const char *text, flt_error *err) {
    flt_error cause;
    flt_status status = flt_bounds_parse(&r->jobs[r->n_jobs - 1].bounds, text, &cause);
    return status == FLT_OK ? FLT_OK : REFUSE(r, err, "%s", cause.message);
}

/* The patterns are of figures, not of files, so they are not expanded. */
static flt_status read_checks(reader *r, char *rest, flt_error *err) {
    if (!r->n_jobs) return REFUSE(r, err, "a check must follow a job");
    if (flt_is_bound(rest)) return read_bound(r, rest, err);
    flt_words *checks = &r->jobs[r->n_jobs - 1].checks;
    size_t n_before = checks->n;
    for (char *word; (word = strsep(&rest, " \t"));) {
        size_t length = strlen(word);
        if (length > 2 && strchr("\"'", *word) && word[length - 1] == *word) {
            word[length - 1] = '\0';
            word++;
        }
        if (*word) flt_words_add(checks, &word, 1);
    }
    return checks->n > n_before ? FLT_OK : REFUSE(r, err, "expected: check FIGURE...");
}

static flt_status read_version(reader *r, const char *keyword, const char *rest, flt_error *err) {
    char *end = NULL;
    long version = strtol(rest, &end, 10);
    r->has_version = true;
    if (strcasecmp(keyword, "suite") != 0 || version < 1 || end[strspn(end, " \t")])
        return REFUSE(r, err, "a suite starts with the line 'suite 1'");
    return flt_check_version(r->suite->path, r->line, "suite", version, VERSION, err);
}

/* A '#' opens a comment where it starts a word outside quotes. */
static void cut_comment(char *line) {
    char quote = '\0';
    for (char *c = line; *c; c++) {
        if (*c == '\\' && quote != '\'' && c[1]) {
            c++;
        } else if (quote || *c == '"' || *c == '\'') {
            if (!quote || *c == quote) quote = (char)(quote ^ *c);
        } else if (*c == '#' && (c == line || c[-1] == ' ' || c[-1] == '\t')) {
            *c = '\0';
            return;
        }
    }
}

static flt_status read_line(reader *r, char *line, flt_error *err) {
    cut_comment(line);
    char *keyword = line + strspn(line, " \t"), *rest = keyword + strcspn(keyword, " \t");
    if (!*keyword) return FLT_OK;
    if (*rest) *rest++ = '\0';
    if (!r->has_version) return read_version(r, keyword, rest, err);
    if (strcasecmp(keyword, "check") == 0) return read_checks(r, rest, err);
    bool is_job = strcasecmp(keyword, "job") == 0;
    if (!is_job && strcasecmp(keyword, "circuits") != 0)
        return REFUSE(r, err, "expected circuits, job or check, got '%s'", keyword);
    flt_words words = {0};
    flt_status status = flt_words_expand(&words, rest, r->suite->path, r->line, err);
    if (status == FLT_OK) status = (is_job ? read_job : read_circuits)(r, words.at, words.n, err);
    flt_words_release(&words);
    return status;
}

flt_status flt_suite_parse(flt_suite *suite, const char *path, char *text, flt_error *err) {
    *suite = (flt_suite){.path = path};
    reader r = {.suite = suite};
    flt_status status = FLT_OK;
    for (r.line = 1; status == FLT_OK && text; r.line++) status = read_line(&r, strsep(&text, "\n"), err);
    if (status == FLT_OK && !r.n_jobs)
        status = FLT_REFUSE_AT(err, path, r.netlists_line, "%s",
                               r.netlists.n ? "these circuits have no job" : "the suite has no job");
    flt_error later;
    flt_status closing = close_group(&r, status == FLT_OK ? err : &later);
    return status == FLT_OK ? closing : status;
}

void flt_suite_release(flt_suite *suite) { release_jobs(suite->jobs, suite->n_jobs); }
