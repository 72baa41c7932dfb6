/* The gates inside a cell, which have neither names nor faults. */
#include "netlist/build/draft.h"

flt_status flt_draft_hidden_gate(flt_builder *builder, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs,
                                 flt_loc loc, flt_wire *wire) {
    flt_wire made;
    FLT_TRY(flt_draft_hidden_wire(builder, loc, &made));
    FLT_TRY(flt_builder_gate(builder, kind, made, inputs, n_inputs, loc));
    *wire = made;
    return FLT_OK;
}

flt_status flt_draft_hidden_source(flt_builder *builder, flt_gate_kind kind, flt_loc loc, flt_wire *wire) {
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_UNKNOWN, NULL, 0, loc, wire));
    builder->wires.at[*wire].kind = (uint8_t)kind;
    return FLT_OK;
}

flt_status flt_draft_tap(flt_builder *builder, flt_wire *wire, flt_wire sink, uint32_t position, flt_loc loc) {
    if (flt_draft_is_hidden(builder, *wire)) return FLT_OK;
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_BUF, wire, 1, loc, wire));
    flt_complex_pin pin = {.buffer = *wire, .output = sink, .position = position};
    return FLT_PUSH(builder->complex_pins, pin) ? FLT_OK : flt_fail_memory(builder->err);
}

typedef struct {
    const flt_wire *plain;
    flt_wire inverse[FLT_MAX_TABLE_INPUTS]; /* FLT_NONE until needed */
} literal_set;

static flt_status list_literals(flt_builder *b, literal_set *set, flt_product product, flt_loc loc, flt_wire *list,
                                size_t *n) {
    *n = 0;
    for (unsigned i = 0; (product.ones | product.zeros) >> i; i++) {
        if (product.ones >> i & 1) list[(*n)++] = set->plain[i];
        if (!(product.zeros >> i & 1)) continue;
        if (set->inverse[i] == FLT_NONE)
            FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOT, &set->plain[i], 1, loc, &set->inverse[i]));
        list[(*n)++] = set->inverse[i];
    }
    return FLT_OK;
}

flt_status flt_draft_cover(flt_builder *builder, const flt_cover *cover, const flt_wire *inputs, bool with_spares,
                           flt_wire out, flt_loc loc) {
    builder->wires.at[out].flags |= FLT_NET_COMPLEX_GATE;
    if (!cover->products.n)
        return flt_builder_gate(builder, cover->kind, out, inputs, cover->kind < FLT_GATE_BUF ? 0 : cover->n_inputs,
                                loc);

    literal_set set = {.plain = inputs};
    for (uint32_t i = 0; i < cover->n_inputs; i++) set.inverse[i] = FLT_NONE;
    builder->products.n = 0;
    for (size_t i = 0; i < cover->products.n; i++) {
        flt_product product = cover->products.at[i];
        if (product.is_spare && !with_spares) continue;
        flt_wire literals[FLT_MAX_TABLE_INPUTS] = {0};
        size_t n;
        FLT_TRY(list_literals(builder, &set, product, loc, literals, &n));
        if (cover->products.n == 1)
            return flt_builder_gate(builder, cover->kind == FLT_GATE_OR ? FLT_GATE_AND : FLT_GATE_NAND, out, literals,
                                    n, loc);
        flt_wire term = literals[0];
        if (n > 1) FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_AND, literals, n, loc, &term));
        if (n > 1 && product.is_spare) builder->wires.at[term].traits |= FLT_WIRE_SPARE;
        FLT_TRY(flt_draft_push(builder, &builder->products, term));
    }
    return flt_builder_gate(builder, cover->kind, out, builder->products.at, builder->products.n, loc);
}

static flt_status add_table(flt_builder *b, const flt_cover *cover, flt_wire out, const flt_wire *inputs, flt_loc loc) {
    if (flt_cover_is_primitive(cover)) return flt_builder_gate(b, cover->kind, out, inputs, cover->n_inputs, loc);
    flt_wire taps[FLT_MAX_TABLE_INPUTS] = {0};
    for (uint32_t i = 0; i < cover->n_inputs; i++) {
        taps[i] = inputs[i];
        FLT_TRY(flt_draft_tap(b, &taps[i], out, i, loc));
    }
    return flt_draft_cover(b, cover, taps, true, out, loc);
}

flt_status flt_builder_table(flt_builder *builder, const uint64_t *table, flt_wire out, const flt_wire *inputs,
                             size_t n_inputs, flt_loc loc) {
    if (n_inputs > FLT_MAX_TABLE_INPUTS)
        return flt_fail(builder->err, FLT_ERR_INPUT, loc,
                        "a truth table takes at most %d inputs, but the one that drives '%s' has %zu",
                        FLT_MAX_TABLE_INPUTS, flt_builder_wire_name(builder, out), n_inputs);
    flt_cover cover;
    bool ok = flt_cover_init(&cover, table, (uint32_t)n_inputs);
    flt_status status = ok ? add_table(builder, &cover, out, inputs, loc) : flt_fail_memory(builder->err);
    free(cover.products.at);
    return status;
}

flt_status flt_draft_override(flt_builder *builder, const flt_draft_storage *storage, flt_wire *wire, flt_loc loc) {
    flt_wire other;
    if (storage->preset != FLT_NONE)
        FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_OR, (flt_wire[]){*wire, storage->preset}, 2, loc, wire));
    if (storage->clear == FLT_NONE) return FLT_OK;
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_NOT, &storage->clear, 1, loc, &other));
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_AND, (flt_wire[]){*wire, other}, 2, loc, wire));
    if (!storage->controls_may_clash) return FLT_OK;
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_UNKNOWN, NULL, 0, loc, &other));
    FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_AND, (flt_wire[]){other, storage->clear, storage->preset}, 3, loc,
                                  &other));
    return flt_draft_hidden_gate(builder, FLT_GATE_OR, (flt_wire[]){*wire, other}, 2, loc, wire);
}
