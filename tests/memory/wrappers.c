/* The linker's --wrap sends each call of f to __wrap_f, and calls the original __real_f. */
#include "tests/memory/wrappers.h"

#include "base/arena.h"
#include "base/key_set.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LISTED = 1 << 22, PLACE_BITS = 20 };

static atomic_long n_left = -1;
static bool surveying;
static long n_listed;
static uint8_t repeats[MAX_LISTED], n_at_place[1 << PLACE_BITS];

void forget_places(void) { memset(n_at_place, 0, sizeof n_at_place); }

void survey_allocations(void) {
    n_listed = 0;
    surveying = true;
}

long count_allocations(void) {
    surveying = false;
    return n_listed;
}

unsigned allocation_repeats(long number) { return repeats[number]; }

void fail_allocation_after(long n_granted) { n_left = n_granted; }

bool allocation_failed(void) { return atomic_exchange(&n_left, -1) < 0; }

static void list(const void *caller, const void *frame) {
    uint64_t hash = ((uint64_t)(uintptr_t)caller * 65599 + (uintptr_t)frame) * 0x9E3779B97F4A7C15U;
    uint8_t *count = &n_at_place[hash >> (64 - PLACE_BITS)];
    if (n_listed == MAX_LISTED) abort();
    repeats[n_listed++] = *count;
    *count += *count < UINT8_MAX;
}

static bool is_refused(const void *caller, const void *frame) {
    if (surveying) list(caller, frame);
    if (n_left-- != 0) return false;
    errno = ENOMEM;
    return true;
}

#define IS_REFUSED() is_refused(__builtin_return_address(0), __builtin_frame_address(0))

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */
#define WRAP(type, name, failure, parameters, arguments)                                                               \
    type __real_##name parameters;                                                                                     \
    type __wrap_##name parameters;                                                                                     \
    type __wrap_##name parameters { return IS_REFUSED() ? failure : __real_##name arguments; }

/* clang-format off */
WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t n, size_t size), (n, size))
WRAP(void *, realloc, NULL, (void *old, size_t size), (old, size))
WRAP(void *, reallocarray, NULL, (void *old, size_t n, size_t size), (old, n, size))
WRAP(void *, aligned_alloc, NULL, (size_t alignment, size_t size), (alignment, size))
WRAP(int, posix_memalign, ENOMEM, (void **block, size_t alignment, size_t size), (block, alignment, size))
WRAP(char *, strdup, NULL, (const char *text), (text))
WRAP(char *, strndup, NULL, (const char *text, size_t n), (text, n))
WRAP(int, vasprintf, -1, (char **text, const char *format, va_list args), (text, format, args))
/* These seldom reach the C library, though any call of them may. */
WRAP(void *, flt_arena_alloc, NULL, (flt_arena *arena, size_t n, size_t size), (arena, n, size))
WRAP(bool, flt_key_set_add, false, (flt_key_set *set, uint64_t key), (set, key))
/* clang-format on */

int __wrap_asprintf(char **text, const char *format, ...);
int __wrap_asprintf(char **text, const char *format, ...) {
    va_list args;
    va_start(args, format);
    int length = IS_REFUSED() ? -1 : __real_vasprintf(text, format, args);
    va_end(args);
    return length;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */
