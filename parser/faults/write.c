/* Writes a fault list with its results, in columns that the reader, awk and sort all take. */
#include "parser/faults/vendor.h"

#include <inttypes.h>

static void write_header(const flt_faults *faults, FILE *out) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    fprintf(out, "# %" PRIu64 " %s faults, %" PRIu64 " detected; collapsed: %" PRIu64 ", %" PRIu64 " detected\n",
            info.n_faults, flt_launch_of(faults->netlist) ? "transition" : "stuck-at", info.n_detected,
            info.n_collapsed, info.n_detected_collapsed);
    if (info.n_untestable || info.n_aborted)
        fprintf(out, "# %" PRIu64 " untestable, %" PRIu64 " aborted; collapsed: %" PRIu64 ", %" PRIu64 "\n",
                info.n_untestable, info.n_aborted, info.n_untestable_collapsed, info.n_aborted_collapsed);
    fprintf(out, "# fault status first_pattern%s\n", faults->n_detections ? " detections" : "");
}

static void write_results(const flt_faults *faults, uint32_t class_index, FILE *out) {
    static const char *const missed[] = {
        [FLT_FAULT_UNDETECTED] = " undetected -", [FLT_FAULT_DETECTED] = " detected -", /* by the flush test */
        [FLT_FAULT_UNTESTABLE] = " untestable -", [FLT_FAULT_CONSTRAINED] = " untestable -",
        [FLT_FAULT_ABORTED] = " aborted -",       [FLT_FAULT_NOT_ENCODABLE] = " not-encodable -"};
    flt_fault_status status = flt_class_status(faults, class_index);
    if (faults->first[class_index] != FLT_NONE)
        fprintf(out, " detected %" PRIu32, faults->first[class_index]);
    else if (status == FLT_FAULT_UNDETECTED && flt_class_is_possible(faults, class_index))
        fputs(" possibly-detected -", out);
    else
        fputs(missed[status], out);
    if (faults->n_detections) fprintf(out, " %" PRIu32, faults->n_detections[class_index]);
    if (status == FLT_FAULT_CONSTRAINED) fputs(" constrained", out);
    putc('\n', out);
}

typedef FLT_VEC(char) name_buffer;

/* False when memory runs out. */
static bool write_name(const flt_faults *faults, uint32_t index, name_buffer *name, FILE *out) {
    size_t length = flt_faults_name(faults, index, name->at, name->capacity);
    if (length >= name->capacity) {
        if (!FLT_RESERVE(*name, length + 1)) return false;
        flt_faults_name(faults, index, name->at, name->capacity);
    }
    fwrite(name->at, 1, length, out);
    return true;
}

flt_status flt_faults_write(const flt_faults *faults, FILE *out, flt_error *err) {
    name_buffer name = {0};
    flt_status status = FLT_OK;
    write_header(faults, out);
    for (uint32_t i = 0; i < faults->n_faults && status == FLT_OK && !ferror(out); i++) {
        if (write_name(faults, i, &name, out))
            write_results(faults, faults->class_of[i], out);
        else
            status = flt_fail_memory(err);
    }
    free(name.at);
    return status == FLT_OK ? flt_finish_writing(out, "the fault list", err) : status;
}

const char *flt_list_format_name(size_t format) {
    static const char *const names[] = {"plain", "tetramax", "tessent", "mtfi"};
    return format < FLT_COUNT(names) ? names[format] : NULL;
}

flt_status flt_faults_write_as(const flt_faults *faults, flt_list_format format, FILE *out, flt_error *err) {
    if (!flt_list_format_name(format)) return flt_refuse(err, "unknown format of a fault list");
    return format == FLT_FAULTS_PLAIN ? flt_faults_write(faults, out, err)
                                      : flt_vendor_list_write(faults, format, out, err);
}
