#include "model/dataset.h"

#include <stdarg.h>
#include <string.h>
#include <unistr.h>

typedef enum { BOOL, UINT8, INT32, INT64, UINT64, FLOAT64, TEXT } item_type;

/* A text counts in code points, of four bytes each. */
static const struct {
    char letter;
    size_t size;
} items[] = {[BOOL] = {'b', 1},   [UINT8] = {'u', 1},   [INT32] = {'i', 4}, [INT64] = {'i', 8},
             [UINT64] = {'u', 8}, [FLOAT64] = {'f', 8}, [TEXT] = {'U', 4}};

static const struct {
    const char *name;
    unsigned section;
    item_type type;
    uint32_t n_dimensions;
} layout[FLT_N_DATASET_ARRAYS] = {
#define ARRAY(id, name, section, type, n_dimensions) {name, FLT_SECTION_##section, type, n_dimensions},
#include "model/dataset.def"
#undef ARRAY
};

/* Appending. */

static void *append(flt_dataset *set, flt_array_id id, size_t n_items, size_t n_bytes) {
    flt_growing_array *array = &set->arrays[id];
    size_t end = array->bytes.n + n_bytes;
    set->out_of_memory = set->out_of_memory || !FLT_RESERVE(array->bytes, end + 1); /* so that even none has a place */
    if (set->out_of_memory) return NULL;
    array->n_items += n_items;
    array->bytes.n = end;
    return memset(array->bytes.at + end - n_bytes, 0, n_bytes);
}

void *flt_dataset_extend(flt_dataset *set, flt_array_id id, size_t n_items) {
    return append(set, id, n_items, n_items * items[layout[id].type].size);
}

void flt_dataset_put_wide(flt_dataset *set, flt_array_id id, uint64_t number) {
    void *item = flt_dataset_extend(set, id, 1);
    size_t size = items[layout[id].type].size;
    if (item && size == sizeof(uint8_t)) *(uint8_t *)item = (uint8_t)number;
    if (item && size == sizeof(uint32_t)) *(uint32_t *)item = (uint32_t)number;
    if (item && size == sizeof(uint64_t)) *(uint64_t *)item = number;
}

void flt_dataset_put(flt_dataset *set, flt_array_id id, uint32_t index) {
    flt_dataset_put_wide(set, id, index == FLT_NONE ? UINT64_MAX : index);
}

void flt_dataset_put_real(flt_dataset *set, flt_array_id id, double number) {
    double *item = flt_dataset_extend(set, id, 1);
    if (item) *item = number;
}

void flt_dataset_put_text(flt_dataset *set, flt_array_id id, const char *format, ...) {
    va_list args;
    va_start(args, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);
    char *text = append(set, id, 1, size);
    va_start(args, format);
    if (text) vsnprintf(text, size, format, args);
    va_end(args);
}

void flt_dataset_put_fault_name(flt_dataset *set, flt_array_id id, const flt_faults *faults, uint32_t index) {
    size_t size = flt_faults_name(faults, index, NULL, 0) + 1;
    char *text = append(set, id, 1, size);
    if (text) flt_faults_name(faults, index, text, size);
}

flt_dataset *flt_dataset_begin(const char *format, unsigned sections, const flt_faults *faults, uint32_t n_patterns) {
    flt_dataset *set = FLT_NEW(flt_dataset, 1);
    if (!set) return NULL;
    const flt_netlist *nl = faults->netlist;
    set->sections = sections | FLT_SECTION_HEAD;
    flt_dataset_put_text(set, FLT_DS_FORMAT, "%s", format);
    flt_dataset_put(set, FLT_DS_FORMAT_VERSION, FLT_DATASET_VERSION);
    flt_dataset_put_text(set, FLT_DS_NETLIST, "%s", nl->name);
    flt_dataset_put_text(set, FLT_DS_NETLIST_SHA256, "%s", nl->sha256);
    flt_dataset_put_text(set, FLT_DS_FAULT_MODEL, "%s", flt_launch_of(nl) ? "transition" : "stuck-at");
    flt_dataset_put(set, FLT_DS_N_PATTERNS, n_patterns);
    for (uint32_t i = 0; i < faults->n_faults; i++) {
        flt_dataset_put_fault_name(set, FLT_DS_FAULT_NAME, faults, i);
        flt_dataset_put(set, FLT_DS_FAULT_CLASS, faults->class_of[i]);
    }
    return set;
}

/* Finishing. */

/* Moves past a text and counts its code points, which go to `points` unless that is NULL. A byte that is no UTF-8
 * becomes the surrogate that Python's "surrogateescape" gives it. */
static size_t decode(const uint8_t **text, uint32_t *points) {
    enum { ESCAPED_BYTES = 0xdc00 };
    size_t n = 0;
    for (ucs4_t point; **text; n++) {
        int length = u8_strmbtouc(&point, *text);
        if (points) points[n] = length > 0 ? point : ESCAPED_BYTES + (ucs4_t) * *text;
        *text += FLT_MAX(length, 1);
    }
    ++*text;
    return n;
}

/* NumPy pads every text to the length of the longest. That is the result, or 0 when memory runs out. */
static size_t pad_texts(flt_growing_array *array) {
    size_t width = 1;
    const uint8_t *text = array->bytes.at;
    for (size_t i = 0; i < array->n_items; i++) {
        size_t length = decode(&text, NULL);
        width = FLT_MAX(width, length);
    }
    uint32_t *points = FLT_NEW(uint32_t, array->n_items * width);
    if (!points) return 0;
    text = array->bytes.at;
    for (size_t i = 0; i < array->n_items; i++) decode(&text, points + i * width);
    free(array->bytes.at);
    array->bytes.at = (uint8_t *)points;
    array->bytes.n = array->bytes.capacity = array->n_items * width * sizeof *points;
    return width;
}

static bool finish_array(flt_growing_array *array, item_type type) {
    const char *order = items[type].size == 1 ? "|" : __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "<" : ">";
    size_t width = type == TEXT ? pad_texts(array) : items[type].size;
    snprintf(array->type, sizeof array->type, "%s%c%zu", order, items[type].letter, width);
    return width && FLT_RESERVE(array->bytes, 1);
}

flt_status flt_dataset_finish(flt_dataset *set, flt_status status, flt_dataset **finished, flt_error *err) {
    bool ok = status == FLT_OK && set && !set->out_of_memory;
    for (flt_array_id id = 0; ok && id < FLT_N_DATASET_ARRAYS; id++)
        ok = finish_array(&set->arrays[id], layout[id].type);
    *finished = ok ? set : NULL;
    if (ok) return FLT_OK;
    flt_dataset_free(set);
    return status == FLT_OK ? flt_fail_memory(err) : status;
}

void flt_dataset_free(flt_dataset *dataset) {
    if (!dataset) return;
    for (flt_array_id id = 0; id < FLT_N_DATASET_ARRAYS; id++) free(dataset->arrays[id].bytes.at);
    free(dataset);
}

/* Reading. */

bool flt_dataset_get_array(const flt_dataset *dataset, size_t index, flt_dataset_array *array) {
    for (flt_array_id id = 0; id < FLT_N_DATASET_ARRAYS; id++) {
        if (!(layout[id].section & dataset->sections) || index--) continue;
        const flt_growing_array *ours = &dataset->arrays[id];
        *array =
            (flt_dataset_array){.name = layout[id].name,
                                .type = ours->type,
                                .n_dimensions = layout[id].n_dimensions,
                                .shape = {layout[id].n_dimensions == 1 ? ours->n_items : ours->n_rows, ours->n_columns},
                                .values = ours->bytes.at,
                                .n_bytes = ours->bytes.n};
        return true;
    }
    return false;
}

bool flt_dataset_find_array(const flt_dataset *dataset, const char *name, flt_dataset_array *array) {
    for (size_t i = 0; flt_dataset_get_array(dataset, i, array); i++)
        if (strcmp(array->name, name) == 0) return true;
    return false;
}
