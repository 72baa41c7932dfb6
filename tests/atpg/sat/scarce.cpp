#include "tests/atpg/sat/scarce.h"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

enum { MAX_LIVE = 1 << 16 };

thread_local bool counting;
bool threw;
size_t n_left, n_live;
void *live[MAX_LIVE];

} // namespace

void scarce_begin(size_t n_allowed) {
    counting = true;
    threw = false;
    n_left = n_allowed;
}

bool scarce_end(size_t *n_lost) {
    counting = false;
    *n_lost = n_live;
    while (n_live != 0) std::free(live[--n_live]);
    return threw;
}

void *operator new(size_t size, const std::nothrow_t & /*unused*/) noexcept {
    if (!counting) return std::malloc(size);
    threw |= n_left == 0;
    if (n_left == 0 || n_live == MAX_LIVE) return nullptr;
    n_left--;
    return live[n_live++] = std::malloc(size);
}

void *operator new(size_t size) {
    void *block = operator new(size, std::nothrow);
    if (block == nullptr) throw std::bad_alloc();
    return block;
}

void operator delete(void *block) noexcept {
    if (counting) n_live = static_cast<size_t>(std::remove(live, live + n_live, block) - live);
    std::free(block);
}

/* The sanitizers have their own of each form, so none may be left to them. */
void *operator new[](size_t size) { return operator new(size); }
void operator delete[](void *block) noexcept { operator delete(block); }
void operator delete(void *block, size_t /*size*/) noexcept { operator delete(block); }
void operator delete[](void *block, size_t /*size*/) noexcept { operator delete(block); }
