#include "atpg/search/encoding.h"

#include "base/gf2/system.h"
#include "sim/logic/good.h"

#include <string.h>

/* A cell is *noisy* if it captures X in at least so many of 64 random patterns. */
enum { NOISY_LANES = 16 };

/* `values` is scratch. */
static bool is_linear(const flt_scan *scan, uint64_t *values) {
    const flt_xag *logic = &scan->codec->logic;
    uint64_t *has_and = values;
    for (uint32_t v = logic->first_gate; v < logic->n_vertices; v++) {
        flt_vertex gate = logic->vertices[v];
        has_and[v] = !flt_vertex_is_xor(gate) || has_and[gate.in[0] / 2] || has_and[gate.in[1] / 2];
    }
    for (uint32_t cell = 0; cell < scan->n_cells; cell++)
        if (has_and[flt_cell_load(scan, cell) / 2]) return false;
    return true;
}

/* The cell whose form is kept under an index. */
static uint32_t kept_cell(const flt_scan *scan, uint32_t index) {
    return scan->edt ? scan->chain_at[index + 1] - 1 : index;
}

/* `values` are those of a stream with no 1, in the first lane. */
static void place_cells(flt_encoding *e, const flt_scan *scan, const uint64_t *values) {
    for (uint32_t i = 0; i < scan->netlist->n_flip_flops; i++)
        e->cell_forms[i].n_dropped = e->n_bits; /* outside the chains, nothing is left */
    for (uint32_t cell = 0; cell < scan->n_cells; cell++) {
        uint32_t index = scan->edt ? scan->cells[cell].chain : cell;
        e->cell_forms[scan->cells[cell].flip_flop] =
            (flt_cell_form){index, (kept_cell(scan, index) - cell) * scan->codec->n_inputs,
                            flt_xag_value(values, flt_cell_load(scan, cell)) & 1};
    }
}

/* Each lane evaluates the decompressor on a stream with a single 1, and the very first on one with none. That gives the
 * constant of each form, which the other lanes have in them too. */
static bool find_forms(flt_encoding *e, const flt_scan *scan, uint64_t *values) {
    size_t n_words = flt_gf2_form_words(e->n_bits);
    uint32_t n_kept = scan->edt ? scan->n_chains : scan->n_cells;
    e->forms = FLT_NEW(uint64_t, n_kept * n_words);
    e->cell_forms = FLT_NEW(flt_cell_form, scan->netlist->n_flip_flops);
    if (!e->forms || !e->cell_forms) return false;
    for (size_t w = 0; w < n_words; w++) {
        for (uint32_t bit = 0; bit < e->n_bits; bit++)
            flt_xag_inputs(values)[bit] = (uint64_t)((bit + 1) / 64 == w) << (bit + 1) % 64;
        flt_xag_evaluate(&scan->codec->logic, values);
        if (w == 0) place_cells(e, scan, values);
        for (uint32_t index = 0; index < n_kept; index++) {
            uint64_t *form = e->forms + index * n_words;
            form[w] = flt_xag_value(values, flt_cell_load(scan, kept_cell(scan, index)));
            form[w] ^= flt_spread(form[0] & 1) & ~flt_prefix_word(1, w);
        }
    }
    return true;
}

void flt_encoding_get_form(const flt_encoding *encoding, uint32_t column, uint64_t *form) {
    size_t n_words = flt_gf2_form_words(encoding->n_bits), w = 0;
    if (column >= encoding->first_bit) {
        memset(form, 0, n_words * sizeof *form);
        flt_bit_set(form, column - encoding->first_bit + 1);
        return;
    }
    flt_cell_form cell = encoding->cell_forms[column - encoding->first_cell];
    const uint64_t *kept = encoding->forms + cell.index * n_words + cell.n_dropped / 64;
    unsigned shift = cell.n_dropped % 64;
    for (; w + 1 < n_words - cell.n_dropped / 64; w++) form[w] = kept[w] >> shift | kept[w + 1] << 1 << (63 - shift);
    form[w] = kept[w] >> shift;
    while (++w < n_words) form[w] = 0;
    form[0] = (form[0] & ~UINT64_C(1)) | cell.constant;
}

static bool add_decompressor(flt_encoding *e, const flt_scan *scan) {
    e->n_bits = flt_stream_length(scan->codec);
    uint64_t *values = FLT_NEW(uint64_t, scan->codec->logic.n_vertices);
    if (!values) return false;
    bool ok;
    if (is_linear(scan, values)) {
        ok = find_forms(e, scan, values);
        if (scan->codec->mask_bits) e->mask_enable = e->first_bit + scan->codec->mask_enable;
    } else {
        ok = flt_decompressed_init(&e->decompressed, e->circuit, scan);
        e->circuit = &e->decompressed.circuit;
    }
    free(values);
    return ok;
}

/* `is_noisy` is by cell. */
static bool find_noisy_cells(const flt_scan *scan, const flt_circuit *c, bool *is_noisy) {
    const flt_shape shape = {FLT_LINE_WORDS, true};
    const flt_patterns random = {.netlist = c->netlist, .n_patterns = 64, .random = true};
    flt_cone cone = {.nodes = FLT_NEW(flt_node, c->n_nodes)};
    uint64_t *values = flt_rows_new(c->n_nodes, shape);
    bool *marked = FLT_NEW(bool, c->n_nodes), ok = cone.nodes && values && marked;
    for (flt_node sink = c->first_sink; ok && sink < c->n_nodes; sink++)
        marked[flt_lit_node(*c->gates[sink].in)] = true;
    if (ok) flt_cone_gather(&cone, c, marked);
    if (ok) flt_good_simulate(c, &random, 0, &cone, values, shape);
    for (uint32_t cell = 0; ok && cell < scan->n_cells; cell++) {
        flt_lit data = *c->gates[flt_sink(c, c->netlist->n_outputs + scan->cells[cell].flip_flop)].in;
        uint32_t n_unknown = 0;
        for (uint32_t lane = 0; lane < random.n_patterns; lane++)
            n_unknown += flt_row_value(values + flt_lit_node(data) * flt_stride(shape), lane, shape) == FLT_X;
        is_noisy[cell] = n_unknown >= NOISY_LANES;
    }
    free(cone.nodes);
    free(values);
    free(marked);
    return ok;
}

static uint32_t mask_column(const flt_encoding *e, const flt_scan *scan, uint32_t chain) {
    return !scan->codec || e->mask_enable == FLT_NONE ? FLT_NONE : e->first_bit + scan->codec->mask_bits[chain];
}

/* Lists the blinders of a cell on the channel of its chain that has the fewest. */
static bool list_blinders(flt_encoding *e, const flt_scan *scan, const bool *is_noisy, uint32_t cell) {
    uint32_t own = scan->cells[cell].chain, position = cell - scan->chain_at[own];
    size_t first = e->blinders.n;
    for (uint32_t k = 0; k < flt_chain_channel_count(scan, own); k++) {
        uint32_t channel = flt_chain_channels(scan, own)[k];
        size_t end = e->blinders.n;
        for (uint32_t i = 0; i < flt_channel_chain_count(scan, channel); i++) {
            uint32_t chain = flt_channel_chain(scan, channel, i);
            if (chain == own || position >= flt_chain_length(scan, chain)) continue;
            if (is_noisy[scan->chain_at[chain] + position] && !FLT_PUSH(e->blinders, mask_column(e, scan, chain)))
                return false;
        }
        size_t n = e->blinders.n - end;
        bool is_best = !k || n < end - first;
        for (size_t i = 0; is_best && i < n; i++) e->blinders.at[first + i] = e->blinders.at[end + i];
        e->blinders.n = is_best ? first + n : end;
    }
    return true;
}

static bool add_compactor(flt_encoding *e, const flt_scan *scan, const flt_circuit *circuit) {
    const flt_netlist *nl = scan->netlist;
    bool *is_noisy = FLT_NEW(bool, scan->n_cells);
    bool ok = is_noisy && (!circuit->has_x || find_noisy_cells(scan, circuit, is_noisy));
    for (uint32_t response = 0; ok && response < nl->n_responses; response++) {
        uint32_t cell = response < nl->n_outputs ? FLT_NONE : scan->cell_of[response - nl->n_outputs];
        e->mask_of[response] = cell == FLT_NONE ? FLT_NONE : mask_column(e, scan, scan->cells[cell].chain);
        ok = cell == FLT_NONE || !circuit->has_x || list_blinders(e, scan, is_noisy, cell);
        e->blinders_at[response + 1] = (uint32_t)e->blinders.n;
    }
    for (uint32_t chain = 0; ok && e->mask_enable != FLT_NONE && chain < scan->n_chains; chain++)
        if (!memchr(is_noisy + scan->chain_at[chain], true, flt_chain_length(scan, chain)))
            ok = FLT_PUSH(e->clean_masks, mask_column(e, scan, chain));
    free(is_noisy);
    return ok;
}

bool flt_encoding_init(flt_encoding *encoding, const flt_scan *scan, const flt_circuit *circuit) {
    const flt_netlist *nl = scan->netlist;
    *encoding = (flt_encoding){.circuit = circuit,
                               .first_cell = nl->n_inputs,
                               .first_bit = nl->n_stimuli,
                               .mask_enable = FLT_NONE,
                               .mask_of = FLT_NEW(uint32_t, nl->n_responses),
                               .blinders_at = FLT_NEW(uint32_t, (size_t)nl->n_responses + 1)};
    return encoding->mask_of && encoding->blinders_at && (!scan->codec || add_decompressor(encoding, scan)) &&
           add_compactor(encoding, scan, circuit);
}

void flt_encoding_release(flt_encoding *encoding) {
    flt_decompressed_release(&encoding->decompressed);
    free(encoding->forms);
    free(encoding->cell_forms);
    free(encoding->mask_of);
    free(encoding->clean_masks.at);
    free(encoding->blinders_at);
    free(encoding->blinders.at);
}
