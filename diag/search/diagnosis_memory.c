/* Arrays and names that last as long as their diagnosis. */
#include "diag/search/diagnosis.h"

void *flt_diagnosis_alloc(flt_diagnosis *d, size_t count, size_t item_size) {
    void *block = flt_array_new(count, item_size);
    if (block && FLT_PUSH(d->blocks, block)) return block;
    free(block);
    return NULL;
}

const char *flt_diagnosis_name(flt_diagnosis *d, const flt_defect *defect) {
    size_t size = flt_defect_format(d->scan->netlist, defect, NULL, 0) + 1;
    char *name = flt_diagnosis_alloc(d, size, 1);
    if (name) flt_defect_format(d->scan->netlist, defect, name, size);
    return name;
}
