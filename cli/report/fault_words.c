#include "cli/report/fault_words.h"

#include "cli/os/alloc.h"

#include <string.h>

char *flt_fault_name_of(const flt_faults *faults, uint64_t index) {
    char usual[256];
    size_t size = flt_faults_name(faults, index, usual, sizeof usual) + 1;
    if (size <= sizeof usual) return flt_must(strdup(usual));
    char *name = flt_must_alloc(size, 1);
    flt_faults_name(faults, index, name, size);
    return name;
}

const char *flt_fault_status_word(const flt_fault_info *info) {
    static const char *const words[] = {
        [FLT_FAULT_UNDETECTED] = "undetected", [FLT_FAULT_DETECTED] = "detected",
        [FLT_FAULT_UNTESTABLE] = "untestable", [FLT_FAULT_CONSTRAINED] = "constrained",
        [FLT_FAULT_ABORTED] = "aborted",       [FLT_FAULT_NOT_ENCODABLE] = "not-encodable"};
    return info->is_possibly_detected ? "possibly-detected" : words[info->status];
}
