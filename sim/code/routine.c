#include "sim/code/routine.h"

#include "sim/code/registers.h"

#include <sys/mman.h>
#include <unistd.h>

typedef void machine_code(uint64_t *slots, uint64_t *temporaries);

static uint8_t *map_writable(size_t bytes) {
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static bool make_executable(uint8_t *code, size_t bytes) { return mprotect(code, bytes, PROT_READ | PROT_EXEC) == 0; }

static bool may_run_code(const flt_kernel *kernel) {
    uint8_t *page = kernel->has_machine_code ? map_writable(1) : NULL;
    bool may = page && make_executable(page, 1);
    if (page) munmap(page, 1);
    return may;
}

flt_routine_costs flt_routine_costs_on(const flt_kernel *kernel) {
    if (!may_run_code(kernel)) return (flt_routine_costs){60, 24.0 / kernel->vector_words};
    return kernel->vector_words == FLT_LINE_WORDS ? (flt_routine_costs){80, 0.3} : (flt_routine_costs){80, 0.7};
}

/* Returns the number of bytes written, or 0 when memory runs out. */
static size_t write_code(const flt_routine *routine, uint8_t *code, size_t room) {
#ifdef __x86_64__
    bool is_avx512 = routine->kernel->vector_words == FLT_LINE_WORDS;
    flt_x86 *x86 = flt_x86_begin(code, room, is_avx512, routine->mapping.first_temporary);
    if (!x86) return 0;
    bool ok = flt_registers_assign(&routine->mapping, is_avx512 ? 32 : 16, x86);
    size_t bytes = flt_x86_end(x86);
    return ok ? bytes : 0;
#else
    (void)routine, (void)code, (void)room;
    return 0;
#endif
}

/* Leaves the routine to the interpreter if the system forbids new code. It fails when memory runs out, because the
 * caller has counted on machine code, and the interpreter may be slower than no routine at all. */
static bool assemble(flt_routine *routine) {
    size_t room =
        (size_t)routine->mapping.n_operations * FLT_INSTRUCTIONS_AN_OPERATION * FLT_X86_MAX_INSTRUCTION_BYTES +
        FLT_X86_FIXED_BYTES;
    uint8_t *code = map_writable(room);
    if (!code) return false;
    flt_prefer_huge_pages(code, room);
    size_t bytes = write_code(routine, code, room);
    /* The room is for the worst case, and most of it is left over. */
    size_t page = (size_t)sysconf(_SC_PAGESIZE), kept = (bytes + page - 1) / page * page;
    if (kept < room) munmap(code + kept, room - kept);
    if (!bytes) return false;
    if (make_executable(code, bytes)) {
        routine->code = code;
        routine->code_bytes = bytes;
        free(routine->mapping.operations);
        routine->mapping.operations = NULL;
    } else {
        munmap(code, bytes);
    }
    return true;
}

bool flt_routine_init(flt_routine *routine, const flt_kernel *kernel, const flt_xag *xag, const flt_xag_term *wanted,
                      uint32_t n_wanted) {
    *routine = (flt_routine){.kernel = kernel};
    bool is_avx2 = kernel->vector_words == FLT_LINE_WORDS / 2;
    if (!flt_mapping_init(&routine->mapping, xag, wanted, n_wanted, is_avx2 ? FLT_PLAIN_OF_TWO : FLT_ANY_OF_THREE))
        return false;
    return !kernel->has_machine_code || assemble(routine);
}

void flt_routine_release(flt_routine *routine) {
    flt_mapping_release(&routine->mapping);
    if (routine->code) munmap(routine->code, routine->code_bytes);
}

uint64_t *flt_slots_new(uint32_t n_slots) {
    flt_shape line = {FLT_LINE_WORDS, false};
    uint64_t *slots = flt_rows_new(n_slots, line);
    if (slots) flt_row_fill(slots, FLT_ZERO, line);
    return slots;
}

void flt_routine_run(const flt_routine *routine, uint64_t *slots) {
    if (!routine->code) {
        routine->kernel->interpret(&routine->mapping, slots);
        return;
    }
    machine_code *function = (machine_code *)routine->code;
    uint64_t *temporaries = slots + (size_t)routine->mapping.first_temporary * FLT_LINE_WORDS;
    for (size_t w = 0; w < FLT_LINE_WORDS; w += routine->kernel->vector_words) function(slots + w, temporaries);
}
