/* Verilog's numbers, such as 12, 4'b10x1 and 'shF, as strings of binary digits. */
#include "parser/verilog/parse.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    flt_vl_parser *parser;
    flt_span word;
    flt_vl_place place;
    const char *at, *end;
} reader;

static flt_status bad_number(const reader *r, const char *why) {
    return flt_vl_fail(r->parser, r->place, "the number '%.*s' %s", FLT_SHOW(r->word), why);
}

/* The next significant character, in lower case, without taking it; 0 at the end. */
static int peek(reader *r) {
    while (r->at < r->end && (*r->at == '_' || isspace((unsigned char)*r->at))) r->at++;
    if (r->at == r->end) return 0;
    return *r->at == '?' ? 'z' : *r->at >= 'A' && *r->at <= 'Z' ? *r->at - 'A' + 'a' : *r->at;
}

static flt_status read_decimal(reader *r, uint64_t *value) {
    *value = 0;
    for (; isdigit(peek(r)); r->at++)
        if (__builtin_mul_overflow(*value, 10, value) || __builtin_add_overflow(*value, *r->at - '0', value))
            return bad_number(r, "needs more than 64 bits; write it in hexadecimal");
    return FLT_OK;
}

/* Adds the low bits of `value`, or as many copies of `unknown` if that is not 0. */
static flt_status add_digits(const reader *r, uint64_t value, int unknown, unsigned n_bits) {
    flt_vl_design *d = r->parser->design;
    if (d->digits.n + n_bits >= UINT32_MAX || !FLT_RESERVE(d->digits, d->digits.n + n_bits))
        return flt_fail_memory(r->parser->err);
    while (n_bits--) d->digits.at[d->digits.n++] = (char)(unknown ? unknown : '0' + (int)(value >> n_bits & 1));
    return FLT_OK;
}

static flt_status add_decimal(const reader *r, uint64_t value) {
    return add_digits(r, value, 0, 64 - (unsigned)__builtin_clzll(value | 1));
}

static flt_status read_decimal_digits(reader *r) {
    int first = peek(r);
    if (first == 'x' || first == 'z') {
        r->at++;
        return add_digits(r, 0, first, 1);
    }
    uint64_t value = 0;
    FLT_TRY(read_decimal(r, &value));
    return add_decimal(r, value);
}

/* Stops at the first character that is no digit of the base. */
static flt_status read_digits(reader *r, unsigned bits_per_digit) {
    static const char digits[] = "0123456789abcdef";
    for (int c; (c = peek(r)); r->at++) {
        const char *digit = memchr(digits, c, (size_t)1 << bits_per_digit);
        if (!digit && c != 'x' && c != 'z') break;
        FLT_TRY(add_digits(r, digit ? (uint64_t)(digit - digits) : 0, digit ? 0 : c, bits_per_digit));
    }
    return FLT_OK;
}

/* Reads what follows the apostrophe. The scanner has seen to it that a base and a digit are there. */
static flt_status read_based(reader *r, flt_vl_number *number) {
    number->is_signed = peek(r) == 's';
    r->at += number->is_signed;
    int base = peek(r);
    r->at++;
    switch (base) {
    case 'b': return read_digits(r, 1);
    case 'o': return read_digits(r, 3);
    case 'h': return read_digits(r, 4);
    default: return read_decimal_digits(r);
    }
}

static flt_status read_number(flt_vl_parser *p, flt_span word, flt_vl_place place, flt_vl_number *number) {
    reader r = {p, word, place, word.at, word.at + word.length};
    *number = (flt_vl_number){.digits.first = (uint32_t)p->design->digits.n, .is_signed = true};
    uint64_t leading = 0;
    FLT_TRY(read_decimal(&r, &leading));
    bool has_base = peek(&r) == '\'';
    number->is_sized = has_base && r.at > word.at;
    r.at += has_base;
    FLT_TRY(has_base ? read_based(&r, number) : add_decimal(&r, leading));
    if (peek(&r)) return bad_number(&r, "has a digit that its base does not allow");

    number->digits.end = (uint32_t)p->design->digits.n;
    /* A plain decimal is never negative, so it needs room for a sign. */
    uint64_t width = number->is_sized ? leading : FLT_MAX(32, (uint64_t)flt_vl_count(number->digits) + !has_base);
    if (!width) return bad_number(&r, "has no bits");
    if (width > FLT_MAX_BUS_BITS)
        return flt_vl_fail(p, place, "the number '%.*s' is wider than the limit of %d bits", FLT_SHOW(word),
                           FLT_MAX_BUS_BITS);
    number->width = (uint32_t)width;
    return FLT_OK;
}

static flt_status add_node(flt_vl_parser *p, flt_vl_number number, flt_vl_span *expr) {
    flt_vl_design *d = p->design;
    flt_vl_node node = {.op = FLT_VL_NUMBER, .value = (uint32_t)d->numbers.n};
    if (!FLT_PUSH(d->numbers, number)) return flt_fail_memory(p->err);
    return flt_vl_add_operator(p, node, (flt_vl_span){.first = (uint32_t)d->nodes.n}, expr);
}

flt_status flt_vl_add_number(flt_vl_parser *p, flt_span word, flt_vl_place place, flt_vl_span *expr) {
    flt_vl_number number;
    FLT_TRY(read_number(p, word, place, &number));
    return add_node(p, number, expr);
}

flt_status flt_vl_add_constant(flt_vl_parser *p, flt_vl_constant value, flt_vl_span *expr) {
    uint32_t first = (uint32_t)p->design->digits.n;
    FLT_TRY(add_digits(&(reader){.parser = p}, (uint64_t)value.value, 0, value.width));
    return add_node(p, (flt_vl_number){{first, first + value.width}, value.width, true, value.is_signed}, expr);
}

flt_vl_constant flt_vl_number_value(const flt_vl_design *design, const flt_vl_number *number) {
    uint32_t n_digits = FLT_MIN(flt_vl_count(number->digits), number->width);
    const char *digits = design->digits.at + number->digits.end - n_digits;
    if (number->width > 63) return FLT_VL_NO_VALUE;
    int64_t sum = number->is_signed && n_digits == number->width && digits[0] == '1' ? -1 : 0;
    for (uint32_t i = 0; i < n_digits; i++) {
        if (digits[i] > '1') return FLT_VL_NO_VALUE;
        sum = 2 * sum + (digits[i] == '1');
    }
    return (flt_vl_constant){sum, number->width, number->is_signed, true, 0};
}

flt_status flt_vl_read_constant(flt_vl_parser *p, flt_span word, flt_vl_place place, flt_vl_constant *value) {
    flt_vl_number number;
    FLT_TRY(read_number(p, word, place, &number));
    *value = flt_vl_number_value(p->design, &number);
    if (value->is_known) {
        p->design->digits.n = number.digits.first;
        return FLT_OK;
    }
    value->literal = (uint32_t)p->design->numbers.n + 1;
    return FLT_PUSH(p->design->numbers, number) ? FLT_OK : flt_fail_memory(p->err);
}

flt_status flt_vl_note_initial_value(flt_vl_parser *p, flt_span word, flt_vl_place place) {
    flt_vl_module *module = p->module;
    if (module->is_primitive) return flt_vl_read_constant(p, word, place, &module->initial);
    flt_vl_design *d = p->design;
    flt_vl_number number;
    FLT_TRY(read_number(p, word, place, &number));
    if (!module->starts_at_1.line && memchr(d->digits.at + number.digits.first, '1', flt_vl_count(number.digits)))
        module->starts_at_1 = place;
    d->digits.n = number.digits.first;
    return FLT_OK;
}

bool flt_vl_is_table(const flt_vl_design *design, const flt_vl_number *number) {
    const char *digits = design->digits.at + number->digits.first;
    uint32_t n_digits = flt_vl_count(number->digits);
    return !memchr(digits, 'x', n_digits) && !memchr(digits, 'z', n_digits) &&
           !(number->is_signed && flt_vl_number_bit(design, number, number->width - 1));
}

flt_status flt_vl_take_count(flt_vl_parser *p, flt_vl_span expr, flt_vl_place place, int32_t *count) {
    flt_vl_design *d = p->design;
    flt_vl_node root = d->nodes.at[expr.end - 1];
    flt_vl_constant c = {0};
    if (root.op == FLT_VL_NUMBER) c = flt_vl_number_value(d, &d->numbers.at[root.value]);
    d->nodes.n = expr.first;
    *count = c.is_known && c.value >= 0 && c.value <= INT32_MAX ? (int32_t)c.value : -1;
    return *count < 0 ? flt_vl_refuse(p, place, "the count of a replication must be a number or a parameter") : FLT_OK;
}
