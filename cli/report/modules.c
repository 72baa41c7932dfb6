#include "cli/report/modules.h"

#include "cli/os/alloc.h"
#include "cli/report/fault_words.h"

#include <ctype.h>
#include <faultline/nets.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* More modules than this, such as a thousand full adders, hide where the faults are missed. */
enum { MAX_MODULES = 200 };

static void cut_at_last(char *text, char separator) {
    char *last = strrchr(text, separator);
    if (last) *last = '\0';
}

static bool is_net(const flt_netlist *netlist, const char *name) { return flt_net_by_name(netlist, name) != FLT_NONE; }

/* Cuts the name of a fault down to that of its net or its instance. A branch belongs to the gate that reads it. */
static char *owner_of(const flt_netlist *netlist, char *fault) {
    cut_at_last(fault, '/');
    if (is_net(netlist, fault)) return fault;
    char *arrow = strstr(fault, "->");
    if (!arrow) {
        cut_at_last(fault, '/');
        return fault;
    }
    char *reader = arrow + strlen("->");
    *arrow = '\0';
    if (!is_net(netlist, reader)) cut_at_last(reader, ':');
    return is_net(netlist, reader) ? reader : fault;
}

/* A '.' before a digit only numbers the parts of a cell. */
static bool ends_a_level(const char *c) { return *c == '/' || (*c == '.' && !isdigit((unsigned char)c[1])); }

/* The length of a name's path, with at most `depth` levels unless that is 0. */
static size_t path_length(const char *name, unsigned depth) {
    size_t length = 0;
    unsigned level = 0;
    for (const char *c = name; *c && (!depth || level < depth); c++)
        if (ends_a_level(c)) length = (size_t)(c - name), level++;
    return length;
}

static size_t first_word_length(const char *name) {
    size_t length = 0;
    while (isalpha((unsigned char)name[length])) length++;
    return length;
}

/* Objects of Jansson serve as sets and maps of names here. */
static json_t *find_paths(const flt_netlist *netlist, const flt_faults *faults) {
    json_t *paths = json_object();
    for (uint64_t i = 0; flt_faults_get(faults, i, &(flt_fault_info){0}); i++) {
        char *fault = flt_fault_name_of(faults, i), *owner = owner_of(netlist, fault);
        size_t length = path_length(owner, 0);
        if (length) {
            owner[length + 1] = '\0';
            json_object_set_new_nocheck(paths, owner, json_null());
        }
        free(fault);
    }
    return paths;
}

static size_t count_modules(json_t *paths, unsigned depth) {
    json_t *modules = json_object();
    for (void *at = json_object_iter(paths); at; at = json_object_iter_next(paths, at)) {
        const char *path = json_object_iter_key(at);
        char *module = flt_must(strndup(path, path_length(path, depth)));
        json_object_set_new_nocheck(modules, module, json_null());
        free(module);
    }
    size_t n = json_object_size(modules);
    json_decref(modules);
    return n;
}

static unsigned choose_depth(json_t *paths) {
    size_t n_all = count_modules(paths, 0);
    if (n_all <= MAX_MODULES) return 0;
    unsigned depth = 1;
    while (count_modules(paths, depth + 1) <= MAX_MODULES) depth++;
    return count_modules(paths, depth) < n_all ? depth : 0;
}

static flt_module_faults *module_named(flt_module_tally *tally, json_t *indices, const char *name) {
    json_t *index = json_object_get(indices, name);
    if (index) return &tally->at[json_integer_value(index)];
    json_object_set_new_nocheck(indices, name, json_integer((json_int_t)tally->n));
    if ((tally->n & (tally->n + 1)) == 0)
        tally->at = flt_must(reallocarray(tally->at, 2 * tally->n + 1, sizeof *tally->at));
    tally->at[tally->n] = (flt_module_faults){.name = flt_must(strdup(name))};
    return &tally->at[tally->n++];
}

static void add_missed(flt_module_faults *module, uint64_t index) {
    if (module->n_missed < FLT_MODULE_EXAMPLES) {
        module->missed = flt_must(reallocarray(module->missed, module->n_missed + 1, sizeof *module->missed));
        module->missed[module->n_missed] = index;
    }
    module->n_missed++;
}

static int most_missed_first(const void *left, const void *right) {
    const flt_module_faults *a = left, *b = right;
    return a->n_missed != b->n_missed ? (a->n_missed < b->n_missed ? 1 : -1) : strcmp(a->name, b->name);
}

flt_module_tally flt_module_tally_of(const flt_netlist *netlist, const flt_faults *faults) {
    json_t *paths = find_paths(netlist, faults), *indices = json_object();
    flt_module_tally tally = {.is_flat = !json_object_size(paths), .depth = choose_depth(paths)};
    flt_fault_info info = {0};
    for (uint64_t i = 0; flt_faults_get(faults, i, &info); i++) {
        char *fault = flt_fault_name_of(faults, i), *owner = owner_of(netlist, fault);
        owner[tally.is_flat ? first_word_length(owner) : path_length(owner, tally.depth)] = '\0';
        flt_module_faults *module = module_named(&tally, indices, owner);
        module->n_faults++;
        if (info.status != FLT_FAULT_DETECTED) add_missed(module, i);
        free(fault);
    }
    if (tally.n) qsort(tally.at, tally.n, sizeof *tally.at, most_missed_first);
    json_decref(indices);
    json_decref(paths);
    return tally;
}

void flt_module_tally_release(flt_module_tally *tally) {
    for (size_t i = 0; i < tally->n; i++) {
        free(tally->at[i].name);
        free(tally->at[i].missed);
    }
    free(tally->at);
}
