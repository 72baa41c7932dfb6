/* Checking, reading and filling the caller's arrays. `name` says in a message what an array holds. */
#ifndef FLT_MODEL_ARRAY_H
#define FLT_MODEL_ARRAY_H

#include "base/error.h"
#include <faultline/array.h>

flt_status flt_array_check_shape(const flt_array *array, const char *name, size_t n_rows, size_t n_columns,
                                 flt_error *err);
/* Refuses a value above `highest`, which is FLT_BIT_X or FLT_BIT_Z. */
flt_status flt_array_check_values(const flt_array *array, const char *name, uint8_t highest, flt_error *err);

static inline uint8_t *flt_array_row(const flt_array *array, size_t row) {
    return array->values + row * array->n_columns;
}

/* Between a value and its letter: '0', '1', 'X' or 'Z'. Any value is safe, as another of the caller's threads may have
 * changed it since it was checked. */
static inline char flt_bit_letter(uint8_t value) { return "01XZ"[value & 3]; }
static inline uint8_t flt_bit_of_letter(char letter) {
    return letter == 'X' ? FLT_BIT_X : letter == 'Z' ? FLT_BIT_Z : letter == '1';
}

#endif
