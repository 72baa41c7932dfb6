/* Chooses among the kernels that this processor can run. */
#include "sim/logic/kernel.h"

#include <stdio.h>
#include <strings.h>

enum { MAX_KERNELS = 3 };

static size_t list_kernels(const flt_kernel *kernels[MAX_KERNELS]) {
    size_t n = 0;
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                __builtin_cpu_supports("popcnt");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        kernels[n++] = &flt_kernel_avx512;
    if (avx2) kernels[n++] = &flt_kernel_avx2;
#endif
    kernels[n++] = &flt_kernel_portable;
    return n;
}

const char *flt_kernel_name(size_t index) {
    const flt_kernel *kernels[MAX_KERNELS];
    return index < list_kernels(kernels) ? kernels[index]->name : NULL;
}

flt_status flt_kernel_choose(const char *name, const flt_kernel **kernel, flt_error *err) {
    const flt_kernel *kernels[MAX_KERNELS];
    size_t n = list_kernels(kernels);
    char choices[64];
    int length = 0;
    for (size_t i = 0; i < n; i++) {
        if (!name || strcasecmp(name, kernels[i]->name) == 0) {
            *kernel = kernels[i];
            return FLT_OK;
        }
        length += snprintf(choices + length, sizeof choices - (size_t)length, "%s%s", i ? ", " : "", kernels[i]->name);
    }
    return flt_refuse(err, "this processor runs no kernel '%s'; it runs %s", name, choices);
}
