/* A data set in memory: the arrays of dataset.def, which grow an item at a time.
 *
 * Running out of memory is noted in the data set, and reported once by flt_dataset_finish. */
#ifndef FLT_MODEL_DATASET_H
#define FLT_MODEL_DATASET_H

#include "model/faults.h"
#include <faultline/dataset.h>

typedef enum {
#define ARRAY(id, ...) FLT_DS_##id,
#include "model/dataset.def"
#undef ARRAY
    FLT_N_DATASET_ARRAYS
} flt_array_id;

/* A data set has all the arrays of a section, or none. */
enum {
    FLT_SECTION_HEAD = 1,
    FLT_SECTION_DICTIONARY = 2,
    FLT_SECTION_DESIGN = 4,
    FLT_SECTION_DIES = 8,
    FLT_SECTION_SUSPECTS = 16
};

typedef struct {
    FLT_VEC(uint8_t) bytes; /* until the data set is finished, texts are in UTF-8, each with a NUL after it */
    size_t n_items;
    size_t n_rows, n_columns; /* for two dimensions */
    char type[32];
} flt_growing_array;

struct flt_dataset {
    unsigned sections;
    bool out_of_memory;
    flt_growing_array arrays[FLT_N_DATASET_ARRAYS];
};

/* One whose head describes these faults. NULL when memory runs out. */
flt_dataset *flt_dataset_begin(const char *format, unsigned sections, const flt_faults *faults, uint32_t n_patterns);
/* Hands the data set over in *finished if `status` is good and no memory was lacking. Otherwise frees it. */
flt_status flt_dataset_finish(flt_dataset *set, flt_status status, flt_dataset **finished, flt_error *err);

/* These append to an array. In a signed one, FLT_NONE becomes -1. */
void flt_dataset_put(flt_dataset *set, flt_array_id id, uint32_t index);
void flt_dataset_put_wide(flt_dataset *set, flt_array_id id, uint64_t number);
void flt_dataset_put_real(flt_dataset *set, flt_array_id id, double number);
__attribute__((format(printf, 3, 4), nonnull)) void flt_dataset_put_text(flt_dataset *set, flt_array_id id,
                                                                         const char *format, ...);
void flt_dataset_put_fault_name(flt_dataset *set, flt_array_id id, const flt_faults *faults, uint32_t index);
/* Appends zeros, for the caller to fill before anything else is appended. NULL when memory runs out. */
void *flt_dataset_extend(flt_dataset *set, flt_array_id id, size_t n_items);

/* Ends a row of a ragged array: its length so far is the next of its offsets. The first call puts the 0. */
static inline void flt_dataset_put_offset(flt_dataset *set, flt_array_id offsets, flt_array_id ragged) {
    flt_dataset_put_wide(set, offsets, set->arrays[ragged].n_items);
}

static inline void flt_dataset_shape(flt_dataset *set, flt_array_id id, size_t n_rows, size_t n_columns) {
    set->arrays[id].n_rows = n_rows;
    set->arrays[id].n_columns = n_columns;
}

/* A row of packed bits is as numpy.packbits makes it: the first bit is the highest of the first byte. */
static inline size_t flt_packed_size(size_t n_bits) { return (n_bits + 7) / 8; }
static inline void flt_packed_set(uint8_t *row, size_t bit) { row[bit / 8] |= (uint8_t)(0x80 >> bit % 8); }

#endif
