/* Reads a netlist with its patterns, and reads it again if they need other scan-outs or more capture cycles. */
#include "parser/patterns_read.h"

#include <string.h>
#include <sys/stat.h>

/* A netlist that is being fitted to its patterns. */
typedef struct {
    const char *path;
    flt_netlist_params params;
    flt_names scan_out_names;
    const char **scan_outs;
    flt_netlist *netlist;
    flt_patterns *patterns;
} fitting;

/* A pipe cannot be read again. */
static bool are_regular(const char *const *paths, size_t n_paths) {
    struct stat info;
    for (size_t i = 0; i < n_paths; i++)
        if (strcmp(paths[i], "-") == 0 || stat(paths[i], &info) != 0 || !S_ISREG(info.st_mode)) return false;
    return true;
}

static bool needs_scan_outs(const fitting *f) {
    return f->patterns->needs.has_other_scan_out && f->patterns->needs.scan_outs.n && !f->params.n_scan_outs &&
           !f->params.protocol;
}

static bool can_fit_better(const fitting *f) {
    const flt_netlist_params *p = &f->params;
    return (needs_scan_outs(f) || (f->patterns->needs.n_captures && !p->n_captures)) && are_regular(&f->path, 1) &&
           are_regular(p->sources, p->n_sources) && are_regular(p->libraries, p->n_libraries) &&
           are_regular(&p->protocol, p->protocol != NULL);
}

static bool take_scan_outs(fitting *f) {
    const flt_pattern_needs *needs = &f->patterns->needs;
    for (size_t i = 0; i < needs->scan_outs.n; i++) {
        const char *name = flt_netlist_output_name(f->netlist, needs->scan_outs.at[i]);
        if (flt_names_add(&f->scan_out_names, name, strlen(name)) == FLT_NONE) return false;
    }
    f->params.scan_outs = f->scan_outs = FLT_NEW(const char *, f->scan_out_names.n);
    for (uint32_t i = 0; f->scan_outs && i < f->scan_out_names.n; i++)
        f->scan_outs[f->params.n_scan_outs++] = flt_names_get(&f->scan_out_names, i);
    return f->scan_outs;
}

/* If the netlist cannot be read in the way that the patterns need, the complaint about them stands. */
static flt_status fit(fitting *f, const flt_text *text, flt_error *err) {
    f->params.on_warning = NULL; /* they have been given */
    flt_status status;
    while ((status = flt_patterns_try_text(text, f->netlist, &f->patterns, err)) == FLT_ERR_INPUT &&
           can_fit_better(f)) {
        if (needs_scan_outs(f) && !take_scan_outs(f)) return flt_fail_memory(err);
        if (!f->params.n_captures) f->params.n_captures = f->patterns->needs.n_captures;
        if (f->params.n_captures > 2) f->params.change_inputs = false;
        flt_patterns_free(f->patterns);
        flt_netlist_free(f->netlist);
        f->patterns = NULL;
        status = flt_netlist_read(f->path, &f->params, &f->netlist, NULL);
        if (status != FLT_OK) return status == FLT_ERR_MEMORY ? flt_fail_memory(err) : FLT_ERR_INPUT;
    }
    return status;
}

flt_status flt_patterns_read_with_netlist(const char *path, const char *netlist_path, const flt_netlist_params *params,
                                          flt_netlist **netlist, flt_patterns **patterns, flt_error *err) {
    fitting f = {.path = netlist_path, .params = params ? *params : (flt_netlist_params){0}};
    flt_text text = {0};
    flt_status status = flt_netlist_read(netlist_path, params, &f.netlist, err);
    if (status == FLT_OK) status = flt_text_read(path, &text, NULL, err);
    if (status == FLT_OK) status = fit(&f, &text, err);
    flt_text_release(&text);
    flt_names_release(&f.scan_out_names);
    free((void *)f.scan_outs);
    *netlist = status == FLT_OK ? f.netlist : NULL;
    *patterns = status == FLT_OK ? f.patterns : NULL;
    if (status == FLT_OK) return FLT_OK;
    flt_patterns_free(f.patterns);
    flt_netlist_free(f.netlist);
    return status;
}
