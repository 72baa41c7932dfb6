#include "parser/liberty/formula.h"

#include "base/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const flt_formula_scope *scope;
    const char *at, *end;
    unsigned nesting;
    bool is_malformed, is_too_deep;
    flt_span unknown; /* the first name that has no function */
} parser;

void flt_formula_define(flt_formula_scope *scope, flt_span name, flt_member member, flt_function function) {
    if (!FLT_PUSH(scope->variables, (flt_variable){name, member, function})) scope->pool->out_of_memory = true;
}

flt_span flt_formula_indexed(const flt_formula_scope *scope, flt_span name, uint32_t index) {
    char *text = flt_pool_array(scope->pool, name.length + sizeof "[4294967295]", 1);
    if (!text) return FLT_EMPTY_SPAN;
    return (flt_span){text, (size_t)sprintf(text, "%.*s[%" PRIu32 "]", (int)name.length, name.at, index)};
}

static bool is_in_view(const flt_formula_scope *scope, flt_member m) {
    return m.width < 2 || (m.width == scope->member.width && m.position == scope->member.position);
}

/* The next character that is not skipped as a blank, or NUL. */
static char peek(parser *p) {
    while (p->at < p->end && strchr(" \t\n\\\"", *p->at)) p->at++;
    return (char)(p->at < p->end && !p->is_malformed ? *p->at : '\0');
}

static bool take(parser *p, const char *any_of) {
    bool found = peek(p) && strchr(any_of, *p->at);
    p->at += found;
    return found;
}

static flt_function look_up(parser *p) {
    flt_span name = {p->at, 0};
    while (p->at < p->end && !strchr(" \t\n\\\"()!'^&*|+", *p->at)) p->at++, name.length++;
    p->is_malformed |= !name.length;
    if (flt_span_spells(name, "0") || flt_span_spells(name, "1"))
        return flt_function_constant(p->scope->pool, *name.at == '1');
    for (size_t i = p->scope->variables.n; i-- > 0;) {
        const flt_variable *v = &p->scope->variables.at[i];
        if (is_in_view(p->scope, v->member) && flt_span_equals(v->name, name)) return v->function;
    }
    if (!p->unknown.length) p->unknown = name;
    return FLT_ABSENT;
}

// NOLINTBEGIN(misc-no-recursion): FLT_MAX_FORMULA_DEPTH bounds it
static flt_function parse_sum(parser *p);

static flt_function parse_factor(parser *p) {
    bool inverted = false;
    while (take(p, "!")) inverted = !inverted;
    flt_function f;
    if (take(p, "(")) {
        p->is_too_deep |= ++p->nesting > FLT_MAX_FORMULA_DEPTH;
        p->is_malformed |= p->is_too_deep;
        f = parse_sum(p);
        p->nesting--;
        p->is_malformed |= !take(p, ")");
    } else {
        f = look_up(p);
    }
    while (take(p, "'")) inverted = !inverted;
    return inverted ? flt_function_not(p->scope->pool, f) : f;
}

static flt_function parse_parity(parser *p) {
    flt_function f = parse_factor(p);
    while (take(p, "^")) f = flt_function_xor(p->scope->pool, f, parse_factor(p));
    return f;
}

static flt_function parse_product(parser *p) {
    flt_function f = parse_parity(p);
    while (take(p, "&*") || (peek(p) && !strchr("|+)", *p->at)))
        f = flt_function_and(p->scope->pool, f, parse_parity(p));
    return f;
}

static flt_function parse_sum(parser *p) {
    flt_function f = parse_product(p);
    while (take(p, "|+")) f = flt_function_or(p->scope->pool, f, parse_product(p));
    return f;
}
// NOLINTEND(misc-no-recursion)

flt_status flt_formula_parse(const flt_formula_scope *scope, flt_span text, flt_loc loc, flt_function *function,
                             flt_error *err) {
    parser p = {.scope = scope, .at = text.at, .end = text.at + text.length};
    *function = parse_sum(&p);
    if (scope->pool->out_of_memory) return flt_fail_memory(err);
    if (p.is_too_deep)
        return flt_fail(err, FLT_ERR_INPUT, loc, "parentheses are nested deeper than the limit of %d levels",
                        FLT_MAX_FORMULA_DEPTH);
    if (peek(&p) || p.is_malformed)
        return flt_fail(err, FLT_ERR_INPUT, loc, "'%.*s' is no Boolean expression", FLT_SHOW(text));
    if (p.unknown.length)
        return flt_fail(err, FLT_ERR_INPUT, loc, "'%.*s' reads '%.*s', which is no input or state of its width",
                        FLT_SHOW(text), FLT_SHOW(p.unknown));
    return flt_pool_check(scope->pool, "", loc, err);
}
