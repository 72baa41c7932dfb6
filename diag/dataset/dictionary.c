/* The fault dictionary as a data set. It is simulated for some classes at a time, since it takes a byte for each bit
 * until it is packed. */
#include "model/array.h"
#include "model/dataset.h"

enum { UNPACKED_BYTES = 1 << 26 };

typedef struct {
    const flt_circuit *circuit;
    const flt_patterns *patterns;
    const flt_faults *faults;
    flt_progress_fn *on_progress;
    void *context;
    flt_array table;
    uint32_t first; /* the class in its first row */
} simulation;

static bool report(void *context, uint64_t done, uint64_t total) {
    const simulation *s = context;
    return !s->on_progress ||
           s->on_progress(s->context, s->first + s->table.n_rows * done / total, s->faults->n_classes);
}

static flt_status add_rows(simulation *s, flt_dataset *set, flt_error *err) {
    flt_faults *leaders = NULL;
    FLT_TRY(flt_faults_from(s->faults->netlist, s->faults->leader + s->first, s->table.n_rows, &leaders, err));
    flt_status status = flt_fsim_dictionary(s->circuit, s->patterns, leaders, report, s, &s->table, err);
    flt_faults_free(leaders);
    for (uint32_t i = 0; status == FLT_OK && i < s->table.n_rows; i++) {
        const uint8_t *detects = flt_array_row(&s->table, i);
        uint8_t *row = flt_dataset_extend(set, FLT_DS_DETECTS, flt_packed_size(s->table.n_columns));
        for (size_t pattern = 0; row && pattern < s->table.n_columns; pattern++)
            if (detects[pattern]) flt_packed_set(row, pattern);
        flt_dataset_put(set, FLT_DS_DETECTED_BY_FLUSH, flt_class_harm(s->faults, s->first + i) == FLT_HARM_CAUGHT);
    }
    return status;
}

flt_status flt_dataset_of_dictionary(const flt_circuit *circuit, const flt_patterns *patterns, const flt_faults *faults,
                                     flt_progress_fn *on_progress, void *context, flt_dataset **dataset,
                                     flt_error *err) {
    uint32_t n_patterns = flt_patterns_count(patterns), n_classes = faults->n_classes;
    size_t room = FLT_MIN(UNPACKED_BYTES / ((size_t)n_patterns + 1) + 1, n_classes);
    simulation s = {circuit, patterns, faults, on_progress, context, .table = {.n_columns = n_patterns}};
    s.table.values = FLT_NEW(uint8_t, room * n_patterns);
    flt_dataset *set = flt_dataset_begin("dictionary", FLT_SECTION_DICTIONARY, faults, n_patterns);
    flt_status status = set && s.table.values ? FLT_OK : flt_fail_memory(err);
    if (set) flt_dataset_shape(set, FLT_DS_DETECTS, n_classes, flt_packed_size(n_patterns));
    for (; status == FLT_OK && !set->out_of_memory && s.first < n_classes; s.first += (uint32_t)s.table.n_rows) {
        s.table.n_rows = FLT_MIN(room, n_classes - s.first);
        status = add_rows(&s, set, err);
    }
    free(s.table.values);
    return flt_dataset_finish(set, status, dataset, err);
}
