/* The set of keys and the arena, against plain arrays. */
#include "tests/support/harness.h"
#include "tests/support/random_circuit.h"

#include "base/arena.h"
#include "base/key_set.h"

#include <string.h>

/* A factor of 1 makes runs of neighbours and includes 0, and a high power of two makes all keys collide. */
static void a_key_set_has_what_was_added_and_no_more(void) {
    enum { N_KEYS = 700 };
    static const uint64_t factors[] = {1, UINT64_C(1) << 40, UINT64_C(0x9E3779B97F4A7C15)};
    for (size_t f = 0; f < FLT_COUNT(factors); f++) {
        flt_key_set set = {0};
        bool added[N_KEYS] = {false};
        size_t n = 0;
        for (uint64_t step = 0, state = f; step < 3000; step++) {
            uint64_t i = random_next(&state) % N_KEYS;
            REQUIRE(flt_key_set_has(&set, i * factors[f]) == added[i], "step %u", (unsigned)step);
            if (!random_chance(&state, 50)) continue;
            n += !added[i];
            added[i] = true;
            REQUIRE(flt_key_set_add(&set, i * factors[f]) && set.n == n, "step %u", (unsigned)step);
        }
        free(set.at);
    }
}

static bool is_filled_with(const unsigned char *bytes, size_t size, unsigned char value) {
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != value) return false;
    return true;
}

static void an_arena_gives_zeroed_aligned_blocks_that_do_not_overlap(void) {
    enum { N_BLOCKS = 250 };
    flt_arena arena = {0};
    for (uint64_t round = 0, state = 1; round < 3; round++) {
        unsigned char *blocks[N_BLOCKS];
        size_t sizes[N_BLOCKS];
        for (size_t i = 0; i < N_BLOCKS; i++) {
            size_t count = random_next(&state) % (i % 10 ? 100 : 20000);
            sizes[i] = 3 * count;
            blocks[i] = flt_arena_alloc(&arena, count, 3);
            REQUIRE(blocks[i] && (uintptr_t)blocks[i] % _Alignof(max_align_t) == 0, "block %zu is misplaced", i);
            REQUIRE(is_filled_with(blocks[i], sizes[i], 0), "block %zu is used", i);
            memset(blocks[i], (int)i + 1, sizes[i]);
        }
        for (size_t i = 0; i < N_BLOCKS; i++)
            REQUIRE(is_filled_with(blocks[i], sizes[i], (unsigned char)(i + 1)), "block %zu was overwritten", i);
        flt_arena_release(&arena);
    }
}

static void an_arena_refuses_a_size_that_overflows(void) {
    flt_arena arena = {0};
    CU_ASSERT_PTR_NULL(flt_arena_alloc(&arena, SIZE_MAX / 2 + 2, 2));
    CU_ASSERT_PTR_NULL(flt_arena_alloc(&arena, SIZE_MAX - 3, 1));
    CU_ASSERT_PTR_NOT_NULL(flt_arena_alloc(&arena, 0, 8));
    flt_arena_release(&arena);
}

TEST_MAIN(TEST(a_key_set_has_what_was_added_and_no_more),
          TEST(an_arena_gives_zeroed_aligned_blocks_that_do_not_overlap), TEST(an_arena_refuses_a_size_that_overflows))
