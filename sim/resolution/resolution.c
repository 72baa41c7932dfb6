#include "sim/resolution/resolution.h"

#include "base/sort_keys.h"
#include "sim/logic/good.h"

/* Counting. */

/* One that is proved alike to another was simulated only until then. */
static bool has_x(const flt_classes *c, uint32_t die) {
    return c->members[die].has_x || c->members[c->members[die].alike_to].has_x;
}

static void count_member(flt_resolution *r, uint32_t die, flt_resolution_info *info) {
    if (die == FLT_NONE) {
        info->n_by_flush++;
        return;
    }
    const flt_class_member *member = &r->classes.members[die];
    flt_response_class *of = &r->class_at[member->same_as];
    of->is_open |= member->alike_to != member->same_as;
    if (member->same_as == FLT_GOOD_DIE) {
        info->n_undetected++;
        return;
    }
    info->n_members++;
    info->n_with_x += has_x(&r->classes, die);
    if (of->size++) return;
    info->n_classes++;
    of->number = (uint32_t)(r->info[FLT_MEMBER_FAULT].n_classes + r->info[FLT_MEMBER_CELL].n_classes);
}

/* `sizes` has room for them all. */
static bool count_sizes(flt_resolution *r, flt_member_kind kind, uint64_t *sizes) {
    const flt_classes *c = &r->classes;
    flt_resolution_info *info = &r->info[kind];
    uint32_t n = 0, end = kind == FLT_MEMBER_CELL ? c->n_dies : c->first_cell;
    uint64_t sum_of_squares = 0;
    for (uint32_t die = kind == FLT_MEMBER_CELL ? c->first_cell : 0; die < end; die++) {
        uint64_t size = r->class_at[die].size;
        if (size) sizes[n++] = size;
        info->n_unproved += r->class_at[die].is_open && size;
        info->n_alone += size == 1;
        info->largest = FLT_MAX(info->largest, size);
        sum_of_squares += size * size;
    }
    info->mean_size = n ? (double)sum_of_squares / (double)info->n_members : 0;
    flt_sort_keys(sizes, n);
    r->sizes[kind].n = 0;
    for (uint32_t i = 0; i < n; i++) {
        if ((!i || sizes[i] != sizes[i - 1]) && !FLT_PUSH(r->sizes[kind], (flt_class_size){sizes[i], 0})) return false;
        r->sizes[kind].at[r->sizes[kind].n - 1].n_classes++;
    }
    return true;
}

flt_status flt_resolution_count(flt_resolution *resolution, flt_error *err) {
    flt_resolution *r = resolution;
    const flt_classes *c = &r->classes;
    free(r->class_at);
    r->class_at = FLT_NEW(flt_response_class, c->n_dies);
    if (!r->class_at) return flt_fail_memory(err);
    memset(r->info, 0, sizeof r->info);
    for (uint32_t k = 0; k < c->faults->n_classes; k++) count_member(r, c->die_of[k], &r->info[FLT_MEMBER_FAULT]);
    for (uint32_t die = c->first_cell; die < c->n_dies; die++) count_member(r, die, &r->info[FLT_MEMBER_CELL]);
    uint64_t *sizes = FLT_NEW(uint64_t, c->n_dies);
    bool ok = sizes && count_sizes(r, FLT_MEMBER_FAULT, sizes) && count_sizes(r, FLT_MEMBER_CELL, sizes);
    free(sizes);
    return ok ? FLT_OK : flt_fail_memory(err);
}

/* Making. */

flt_status flt_resolution_new(const flt_circuit *circuit, const flt_patterns *patterns, const flt_faults *faults,
                              const flt_resolution_params *params, flt_resolution **resolution, flt_error *err) {
    *resolution = NULL;
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    flt_resolution_params p = params ? *params : (flt_resolution_params){0};
    flt_resolution *r = FLT_NEW(flt_resolution, 1);
    if (!r) return flt_fail_memory(err);
    flt_status status = flt_classes_init(&r->classes, circuit, faults, p.scan, patterns, p.n_threads, err);
    if (status == FLT_OK) status = flt_classes_split(&r->classes, patterns, p.on_progress, p.context, err);
    if (status == FLT_OK) status = flt_resolution_count(r, err);
    if (status == FLT_OK)
        *resolution = r;
    else
        flt_resolution_free(r);
    return status;
}

void flt_resolution_free(flt_resolution *resolution) {
    if (!resolution) return;
    flt_classes_release(&resolution->classes);
    free(resolution->class_at);
    for (size_t kind = 0; kind < FLT_COUNT(resolution->sizes); kind++) free(resolution->sizes[kind].at);
    free(resolution);
}

/* Reading. */

static bool is_kind(flt_member_kind kind) { return kind == FLT_MEMBER_FAULT || kind == FLT_MEMBER_CELL; }

void flt_resolution_get_info(const flt_resolution *resolution, flt_member_kind kind, flt_resolution_info *info) {
    *info = is_kind(kind) ? resolution->info[kind] : (flt_resolution_info){0};
}

bool flt_resolution_get_size(const flt_resolution *resolution, flt_member_kind kind, size_t index,
                             flt_class_size *size) {
    if (!is_kind(kind) || index >= resolution->sizes[kind].n) return false;
    *size = resolution->sizes[kind].at[index];
    return true;
}

static uint64_t member_count(const flt_classes *c, flt_member_kind kind) {
    return kind == FLT_MEMBER_FAULT ? c->faults->n_faults : kind == FLT_MEMBER_CELL ? c->n_dies - c->first_cell : 0;
}

bool flt_resolution_get_member(const flt_resolution *resolution, flt_member_kind kind, uint64_t index,
                               flt_member_info *info) {
    const flt_classes *c = &resolution->classes;
    if (index >= member_count(c, kind)) return false;
    uint32_t die = kind == FLT_MEMBER_CELL ? c->first_cell + (uint32_t)index : c->die_of[c->faults->class_of[index]];
    *info = (flt_member_info){.is_by_flush = die == FLT_NONE};
    if (die == FLT_NONE) return true;
    const flt_class_member *member = &c->members[die];
    const flt_response_class *of = &resolution->class_at[member->same_as];
    info->class_number = of->number;
    info->class_size = of->size;
    info->is_proved = of->size ? !of->is_open : member->alike_to == FLT_GOOD_DIE;
    info->has_x = has_x(c, die);
    return true;
}

size_t flt_resolution_name(const flt_resolution *resolution, flt_member_kind kind, uint64_t index, char *buffer,
                           size_t capacity) {
    const flt_classes *c = &resolution->classes;
    if (capacity) buffer[0] = '\0';
    if (index >= member_count(c, kind)) return 0;
    if (kind == FLT_MEMBER_FAULT) return flt_faults_name(c->faults, index, buffer, capacity);
    return flt_defect_format(c->faults->netlist, &c->defects[c->first_cell + index], buffer, capacity);
}
