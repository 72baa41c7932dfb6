#include "sim/code/x86.h"

#ifndef NDEBUG
#define NDEBUG /* or Xbyak brings in <iostream>, with its global objects */
#endif
#define XBYAK_NO_OP_NAMES
#include <exception>
#include <xbyak/xbyak.h>

namespace {

enum { LINE_BYTES = 64, AVX2_BYTES = 32 };
enum { TABLE_AND = 0xc0, TABLE_OR = 0xfc, TABLE_XOR = 0x3c };
/* An AVX-512 instruction is three bytes shorter if its operand lies within 128 lines of a base register. The processor
 * spends most of its time fetching this code, so the first temporaries get several bases. */
enum { NEAR_LINES = 128, N_BASES = 8 };
enum { N_VECTORS = 32 };

} // namespace

/* Xbyak's operands are slow to construct, so all that can be are made beforehand. */
struct flt_x86 : Xbyak::CodeGenerator {
    flt_x86(uint8_t *buffer, size_t size, bool avx512, uint32_t first)
        : CodeGenerator(size, buffer), is_avx512(avx512), first_temporary(first) {
        for (int i = 0; i < N_VECTORS; i++)
            vectors[i] = is_avx512 ? Xbyak::Xmm(Xbyak::Zmm(i)) : Xbyak::Xmm(Xbyak::Ymm(i));
        for (size_t i = N_BASES; is_avx512 && i-- > 0;)
            lea(bases[i].getBase(), ptr[rsi + (2 * i + 1) * NEAR_LINES * LINE_BYTES]);
    }

    const Xbyak::Xmm &vector(unsigned number) const { return vectors[number]; }

    /* Base i points at the middle of the i-th run of 2 * NEAR_LINES temporaries. The last also serves all beyond. */
    Xbyak::Address address(uint32_t slot) const {
        size_t line = slot - first_temporary,
               base = is_avx512 ? std::min<size_t>(line / NEAR_LINES / 2, N_BASES - 1) : 0;
        size_t offset = is_avx512 ? (line - (2 * base + 1) * NEAR_LINES) * LINE_BYTES : line * AVX2_BYTES;
        bool is_temporary = slot >= first_temporary;
        return Xbyak::Address(
            0, false, (is_temporary ? bases[base] : slots) + (is_temporary ? offset : size_t{slot} * LINE_BYTES));
    }

    void two(uint8_t table, const Xbyak::Xmm &out, const Xbyak::Xmm &a, const Xbyak::Operand &b) {
        if (is_avx512) {
            /* VPTERNLOG takes `out` as its first input, so the table moves to the other two and ignores that one. */
            unsigned rows = (table & 1) | (table >> 1 & 2) | (table >> 2 & 4) | (table >> 3 & 8);
            vpternlogd(out, a, b, static_cast<uint8_t>(rows << 4 | rows));
        } else if (table == TABLE_AND) {
            vpand(out, a, b);
        } else if (table == TABLE_OR) {
            vpor(out, a, b);
        } else if (table == TABLE_XOR) {
            vpxor(out, a, b);
        } else {
            vpandn(out, a, b);
        }
    }

    /* Xbyak throws if the buffer is full, and no exception may reach the C callers. */
    template <typename writer> void write(writer instructions) {
        try {
            instructions();
        } catch (const std::exception &) {
            has_failed = true;
        }
    }

    size_t size_written() const { return has_failed ? 0 : getSize(); }

  private:
    bool has_failed = false;
    const bool is_avx512;
    const uint32_t first_temporary;
    const Xbyak::RegExp slots{rdi}, bases[N_BASES]{rsi, rax, rcx, rdx, r8, r9, r10, r11};
    Xbyak::Xmm vectors[N_VECTORS];
};

flt_x86 *flt_x86_begin(uint8_t *buffer, size_t size, bool is_avx512, uint32_t first_temporary) {
    try {
        return new flt_x86(buffer, size, is_avx512, first_temporary);
    } catch (const std::exception &) {
        return nullptr;
    }
}

size_t flt_x86_end(flt_x86 *x86) {
    x86->write([=] {
        x86->vzeroupper();
        x86->ret();
    });
    size_t size = x86->size_written();
    delete x86;
    return size;
}

/* Xbyak's encoder is inlined for speed, but not under a sanitizer, where that takes a minute to compile. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define FLATTEN
#else
#define FLATTEN __attribute__((flatten))
#endif

FLATTEN void flt_x86_move(flt_x86 *x86, unsigned reg, flt_x86_source source) {
    x86->write([=] {
        if (source.is_slot)
            x86->vmovaps(x86->vector(reg), x86->address(source.number));
        else
            x86->vmovaps(x86->vector(reg), x86->vector(source.number));
    });
}

FLATTEN void flt_x86_store(flt_x86 *x86, uint32_t slot, unsigned reg) {
    x86->write([=] { x86->vmovaps(x86->address(slot), x86->vector(reg)); });
}

FLATTEN void flt_x86_two(flt_x86 *x86, uint8_t table, unsigned reg, unsigned a, flt_x86_source b) {
    x86->write([=] {
        if (b.is_slot)
            x86->two(table, x86->vector(reg), x86->vector(a), x86->address(b.number));
        else
            x86->two(table, x86->vector(reg), x86->vector(a), x86->vector(b.number));
    });
}

FLATTEN void flt_x86_three(flt_x86 *x86, uint8_t table, unsigned a, unsigned b, flt_x86_source c) {
    x86->write([=] {
        if (c.is_slot)
            x86->vpternlogd(x86->vector(a), x86->vector(b), x86->address(c.number), table);
        else
            x86->vpternlogd(x86->vector(a), x86->vector(b), x86->vector(c.number), table);
    });
}
