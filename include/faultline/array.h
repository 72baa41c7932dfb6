/* Tables of logic values in the caller's memory, for programs and bindings that keep no files. */
#ifndef FAULTLINE_ARRAY_H
#define FAULTLINE_ARRAY_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

/* The value of a bit as a byte. Only a tester observes Z. */
enum { FLT_BIT_0 = 0, FLT_BIT_1 = 1, FLT_BIT_X = 2, FLT_BIT_Z = 3 };

/* A byte for each bit, row after row with no gaps. The caller owns the bytes and gives their shape, whether a call
 * reads them or fills them. A call refuses any shape but the one that it needs, and keeps no pointer into an array. */
typedef struct {
    uint8_t *values; /* [n_rows][n_columns] */
    size_t n_rows, n_columns;
} flt_array;

FLT_END_DECLS

#endif
