/* Bounds the work that repeats, loops and calls can make of a small file. */
#include "parser/stil/stil.h"

flt_status flt_stil_spend(flt_stil_reader *r, const flt_statement *s, uint64_t n_characters) {
    if (n_characters > r->n_characters_left)
        return flt_stil_fail(
            r, r->place ? r->place : s,
            "repeats, loops and calls make the patterns too long: the limit is %d characters more than "
            "a file of this size accounts for",
            FLT_MAX_STIL_EXPANSION);
    r->n_characters_left -= n_characters;
    return FLT_OK;
}
