/* A macro is kept as its text, and its arguments are put in by name at each use. */
#include "parser/verilog/macros.h"

#include "base/limits.h"

#include <stdio.h>
#include <string.h>

/* The cost of using a macro, on top of its text, so that nested empty macros also reach the limit. */
enum { BYTES_PER_USE = 64 };

typedef struct {
    flt_span at[FLT_MAX_MACRO_ARGUMENTS];
    uint32_t n;
} token_list;

void flt_vl_macros_release(flt_vl_macros *macros) {
    for (size_t i = 0; i < macros->texts.n; i++) free(macros->texts.at[i]);
    free((void *)macros->texts.at);
    flt_names_release(&macros->names);
}

const char *flt_vl_macro_text(const flt_vl_macros *macros, flt_span name) {
    uint32_t index = flt_names_find(&macros->names, name.at, name.length);
    return index < macros->texts.n ? macros->texts.at[index] : NULL;
}

void flt_vl_macro_undefine(flt_vl_macros *macros, flt_span name) {
    uint32_t index = flt_names_find(&macros->names, name.at, name.length);
    if (index >= macros->texts.n) return;
    free(macros->texts.at[index]);
    macros->texts.at[index] = NULL;
}

static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

flt_span flt_vl_word(const char *at) {
    const char *end = at;
    while (is_letter(*end) || (end > at && ((*end >= '0' && *end <= '9') || *end == '$'))) end++;
    return (flt_span){at, (size_t)(end - at)};
}

static const char *skip_spaces(const char *at) { return at + strspn(at, " \t\f\v\n"); }

static bool is_comment(const char *at) { return at[0] == '/' && (at[1] == '/' || at[1] == '*'); }

const char *flt_vl_skip(const char *at) {
    if (*at == '\\') return at + strcspn(at, " \t\f\v\n");
    if (is_comment(at)) {
        if (at[1] == '/') return at + strcspn(at, "\n");
        const char *close = strstr(at + 2, "*/");
        return close ? close + 2 : NULL;
    }
    if (*at != '"') return at + 1;
    const char *end = at + 1;
    while (*end && *end != '"' && *end != '\n') end += 1 + (end[0] == '\\' && end[1] && end[1] != '\n');
    return end + (*end == '"');
}

/* An unclosed comment runs to the end of the text. */
static const char *skip_any(const char *at) {
    const char *next = flt_vl_skip(at);
    return next ? next : at + strlen(at);
}

const char *flt_vl_end_of_definition(const char *at) {
    for (char last = 0; *at && (*at != '\n' || last == '\\');) {
        const char *next = skip_any(at);
        if (*at != ' ' && *at != '\t') last = next[-1];
        at = next;
    }
    return at;
}

bool flt_vl_append(flt_vl_chars *out, const char *from, const char *to) {
    size_t length = (size_t)(to - from);
    if (!length) return true;
    if (!FLT_RESERVE(*out, out->n + length)) return false;
    memcpy(out->at + out->n, from, length);
    out->n += length;
    return true;
}

/* Without comments, line breaks and outer blanks, but for the blank that ends an escaped name. */
static bool append_as_line(flt_vl_chars *out, const char *at, const char *end) {
    size_t start = out->n, kept = start;
    for (const char *next; at < end; at = next) {
        next = skip_any(at);
        bool is_escape = *at == '\\';
        if (is_comment(at) || strchr(" \t\f\v\n", *at) || (is_escape && next == at + 1)) {
            if (out->n > start && !FLT_PUSH(*out, ' ')) return false;
            continue;
        }
        bool continues = is_escape && next[-1] == '\\' && *next == '\n';
        if (!flt_vl_append(out, at, next - continues) || (is_escape && !FLT_PUSH(*out, ' '))) return false;
        kept = out->n;
    }
    out->n = kept;
    return true;
}

/* Splits what the parenthesis at `at` encloses by its outermost commas. Gives what follows, or NULL. */
static const char *split(const char *at, token_list *list) {
    list->n = 0;
    size_t depth = 0;
    for (const char *start = ++at; *at; at = skip_any(at)) {
        if (!depth && (*at == ',' || *at == ')')) {
            if (list->n == FLT_MAX_MACRO_ARGUMENTS) return NULL;
            list->at[list->n++] = (flt_span){start, (size_t)(at - start)};
            if (*at == ')') return at + 1;
            start = at + 1;
        } else if (strchr("([{", *at)) {
            depth++;
        } else if (depth && strchr(")]}", *at)) {
            depth--;
        }
    }
    return NULL;
}

/* Gives the macro's body, or NULL if what precedes it is no list of names. */
static const char *read_formals(const char *text, token_list *formals) {
    formals->n = 0;
    const char *body = *text == '(' ? split(text, formals) : text;
    for (uint32_t i = 0; body && i < formals->n; i++) {
        const char *end = formals->at[i].at + formals->at[i].length;
        flt_span name = formals->at[i] = flt_vl_word(skip_spaces(formals->at[i].at));
        if ((!name.length && formals->n > 1) || skip_spaces(name.at + name.length) != end) return NULL;
    }
    return body ? skip_spaces(body) : NULL;
}

flt_status flt_vl_macro_define(flt_vl_macros *macros, flt_span name, const char **at, flt_loc loc, flt_error *err) {
    const char *start = *at;
    *at = flt_vl_end_of_definition(start);
    flt_vl_chars text = {0};
    uint32_t index = flt_names_add(&macros->names, name.at, name.length);
    if (index == FLT_NONE || (index == macros->texts.n && !FLT_PUSH(macros->texts, NULL)) ||
        (*start != '(' && !FLT_PUSH(text, ' ')) || !append_as_line(&text, start, *at) || !FLT_PUSH(text, '\0')) {
        free(text.at);
        return flt_fail_memory(err);
    }
    free(macros->texts.at[index]);
    macros->texts.at[index] = text.at;
    token_list formals;
    if (read_formals(text.at, &formals)) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "macro `%.*s needs a list of plain names as its arguments, up to the limit of %d", FLT_SHOW(name),
                    FLT_MAX_MACRO_ARGUMENTS);
}

flt_status flt_vl_macros_predefine(flt_vl_macros *macros, const char *const *defines, size_t n_defines,
                                   flt_error *err) {
    for (size_t i = 0; i < n_defines; i++) {
        flt_span name = flt_vl_word(defines[i]);
        const char *rest = flt_span_end(name);
        if (!name.length || (*rest && *rest != '=') || strpbrk(rest, "\r\n"))
            return flt_refuse(err, "a macro is given as NAME or NAME=TEXT, on one line; got '%s'", defines[i]);
        char *body; /* with a blank first, or a parenthesis would start a list of arguments */
        if (asprintf(&body, " %s", *rest ? rest + 1 : "1") < 0) return flt_fail_memory(err);
        flt_status status = flt_vl_macro_define(macros, name, &(const char *){body}, FLT_NOWHERE, err);
        free(body);
        FLT_TRY(status);
    }
    return FLT_OK;
}

static uint32_t find_token(const token_list *list, flt_span word) {
    for (uint32_t i = 0; word.length && i < list->n; i++)
        if (flt_span_equals(list->at[i], word)) return i;
    return FLT_NONE;
}

/* Expands a macro's body. Two backticks join the text on their two sides. It stops once the arguments have brought
 * *cost above `most`. */
static bool substitute(const char *at, const token_list *formals, const token_list *actuals, flt_vl_chars *out,
                       uint64_t *cost, uint64_t most) {
    for (const char *next; *at && *cost <= most; at = next) {
        if (at[0] == '`' && at[1] == '`') {
            next = at + 2;
            continue;
        }
        bool is_marked = *at == '`' || *at == '\'' || *at == '$';
        flt_span word = flt_vl_word(at + is_marked);
        next = word.length ? word.at + word.length : skip_any(at);
        uint32_t i = is_marked ? FLT_NONE : find_token(formals, word);
        if (i != FLT_NONE) *cost += actuals->at[i].length;
        if (i == FLT_NONE ? !flt_vl_append(out, at, next)
                          : !append_as_line(out, actuals->at[i].at, actuals->at[i].at + actuals->at[i].length))
            return false;
    }
    return FLT_PUSH(*out, '\0');
}

flt_status flt_vl_macro_expand(const char *text, flt_span name, const char **at, flt_vl_chars *out,
                               uint64_t *n_bytes_left, flt_loc loc, flt_error *err) {
    token_list formals, actuals = {.n = 0};
    const char *body = read_formals(text, &formals);
    if (formals.n) {
        const char *open = skip_spaces(*at), *end = *open == '(' ? split(open, &actuals) : NULL;
        if (!end || actuals.n != formals.n)
            return flt_fail(err, FLT_ERR_INPUT, loc, "macro `%.*s takes %u argument%s in parentheses", FLT_SHOW(name),
                            formals.n, formals.n == 1 ? "" : "s");
        *at = end;
    }
    uint64_t cost = BYTES_PER_USE + strlen(text);
    if (!substitute(body, &formals, &actuals, out, &cost, *n_bytes_left)) return flt_fail_memory(err);
    if (cost > *n_bytes_left)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "macros expand to more than the limit of %d MiB and %d times the source", FLT_MAX_MACROS_MIB,
                        FLT_MACRO_BYTES_PER_BYTE);
    *n_bytes_left -= cost;
    return FLT_OK;
}
