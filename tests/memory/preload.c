/* For LD_PRELOAD: the allocation that FAIL_ALLOCATION numbers, from 0, fails, and says so on standard error. */
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): glibc's names for its own allocator */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_long n_left = -1;

/* This runs after the constructors of the program's libraries. Its children are left in peace. */
__attribute__((constructor)) static void start_counting(void) {
    const char *number = getenv("FAIL_ALLOCATION");
    if (number) n_left = strtol(number, NULL, 10);
    unsetenv("LD_PRELOAD");
}

static bool is_refused(void) {
    static const char mark[] = "<refused>";
    if (n_left-- != 0) return false;
    if (write(STDERR_FILENO, mark, sizeof mark - 1) < 0) abort();
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size) { return is_refused() ? NULL : __libc_malloc(size); }

void *calloc(size_t nmemb, size_t size) { return is_refused() ? NULL : __libc_calloc(nmemb, size); }

void *realloc(void *ptr, size_t size) { return is_refused() ? NULL : __libc_realloc(ptr, size); }

void *memalign(size_t alignment, size_t size) { return is_refused() ? NULL : __libc_memalign(alignment, size); }

void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }

int posix_memalign(void **memptr, size_t alignment, size_t size) {
    void *block = memalign(alignment, size);
    if (block) *memptr = block;
    return block ? 0 : ENOMEM;
}
