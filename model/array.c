#include "model/array.h"

flt_status flt_array_check_shape(const flt_array *array, const char *name, size_t n_rows, size_t n_columns,
                                 flt_error *err) {
    if (!array || (!array->values && n_rows && n_columns)) return flt_refuse(err, "the array of %s is missing", name);
    if (array->n_rows == n_rows && array->n_columns == n_columns) return FLT_OK;
    return flt_refuse(err, "the array of %s has %zu x %zu values (rows x columns), but needs %zu x %zu", name,
                      array->n_rows, array->n_columns, n_rows, n_columns);
}

flt_status flt_array_check_values(const flt_array *array, const char *name, uint8_t highest, flt_error *err) {
    for (size_t i = 0; i < array->n_rows * array->n_columns; i++)
        if (array->values[i] > highest)
            return flt_refuse(err, "the array of %s has %d in row %zu, column %zu; a value is 0, 1, %s", name,
                              array->values[i], i / array->n_columns, i % array->n_columns,
                              highest == FLT_BIT_Z ? "2 for X, or 3 for Z" : "or 2 for X");
    return FLT_OK;
}
