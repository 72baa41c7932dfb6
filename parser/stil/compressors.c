/* A Compressor block describes one side of a codec, in each of its modes. A Connection there names internal chains, and
 * gives pins by their positions in a group of chains that stand for them:
 *
 *   Connection 0 "1" "8";   pin 0 of the LoadGroup feeds chains 1 and 8
 *   Connection "1" 0 2;     chain 1 is XORed into pins 0 and 2 of the UnloadGroup */
#include "parser/stil/compressors.h"

#include <inttypes.h>

typedef struct {
    flt_stil_reader *r;
    const flt_names *chain_names;
    flt_protocol *protocol;
    flt_index_vec pins; /* the signals of the block's group */
    bool loads;
} reader;

static uint32_t find_name(const flt_names *names, flt_span word) {
    return flt_names_find(names, flt_stil_unquote(word).at, flt_stil_unquote(word).length);
}

static const flt_statement *find_group(const flt_stil_reader *r, flt_span name) {
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (!flt_statement_is(&r->tree, block, "SCANSTRUCTURES")) continue;
        FLT_FOR_BLOCK(groups, block) {
            if (!flt_statement_is(&r->tree, groups, "SCANCHAINGROUPS")) continue;
            FLT_FOR_BLOCK(group, groups) {
                flt_span own = flt_stil_unquote(flt_stil_word(r, group, 0));
                if (own.length == name.length && memcmp(own.at, name.at, name.length) == 0) return group;
            }
        }
    }
    return NULL;
}

static flt_status read_pins(reader *k, const flt_statement *s) {
    flt_stil_reader *r = k->r;
    const flt_statement *group = find_group(r, flt_stil_unquote(flt_stil_word(r, s, 1)));
    if (!group) return flt_stil_fail(r, s, "ScanChainGroups has no group '%.*s'", FLT_SHOW(flt_stil_word(r, s, 1)));
    k->pins.n = 0;
    FLT_FOR_BLOCK(member, group) {
        uint32_t index = find_name(k->chain_names, flt_stil_word(r, member, 0)), signal = FLT_NONE;
        if (index != FLT_NONE)
            signal = k->loads ? k->protocol->chains.at[index].scan_in : k->protocol->chains.at[index].scan_out;
        if (signal == FLT_NONE)
            return flt_stil_fail(r, member, "'%.*s' is no chain with a %s", FLT_SHOW(flt_stil_word(r, member, 0)),
                                 k->loads ? "ScanIn" : "ScanOut");
        if (!FLT_PUSH(k->pins, signal)) return flt_fail_memory(r->err);
    }
    return FLT_OK;
}

static flt_status connect(reader *k, const flt_statement *s, flt_span pin, flt_span chain) {
    flt_stil_reader *r = k->r;
    flt_protocol *p = k->protocol;
    uint32_t position;
    if (!flt_span_number(pin, &position) || position >= k->pins.n)
        return flt_stil_fail(r, s, "expected a position among the %zu pins of the group, not '%.*s'", k->pins.n,
                             FLT_SHOW(pin));
    flt_connection connection = {flt_statement_loc(&r->tree, s), find_name(&p->internal_names, chain),
                                 k->pins.at[position], k->loads ? p->n_modes - 1 : FLT_NONE};
    if (connection.chain == FLT_NONE) return flt_stil_fail(r, s, "'%.*s' is no internal chain", FLT_SHOW(chain));
    if (p->connections.n == FLT_MAX_CONNECTIONS)
        return flt_stil_fail(r, s, "the compressors have more than the limit of %d connections", FLT_MAX_CONNECTIONS);
    return FLT_PUSH(p->connections, connection) ? FLT_OK : flt_fail_memory(r->err);
}

/* Inversions are taken from the gates. */
static flt_status read_connection(reader *k, const flt_statement *s) {
    if (s->n_words < 3) return flt_stil_fail(k->r, s, "a Connection needs a pin and a chain");
    for (uint32_t i = 2; i < s->n_words; i++) {
        flt_span one = flt_statement_word(&k->r->tree, s, 1), other = flt_statement_word(&k->r->tree, s, i);
        if (!flt_span_spells(other, "!")) FLT_TRY(connect(k, s, k->loads ? one : other, k->loads ? other : one));
    }
    return FLT_OK;
}

static flt_status read_controls(reader *k, const flt_statement *block) {
    flt_stil_reader *r = k->r;
    FLT_FOR_BLOCK(s, block) {
        flt_span data = flt_statement_word(&r->tree, s, 1);
        size_t n_digits = 0, n_others = 0;
        flt_mode_control control = {flt_statement_loc(&r->tree, s),
                                    find_name(&k->protocol->names, flt_stil_word(r, s, 0)), k->protocol->n_modes - 1,
                                    false};
        for (size_t i = 0; i < data.length; i++) {
            control.level |= data.at[i] == '1';
            n_digits += data.at[i] == '0' || data.at[i] == '1';
            n_others += !strchr("01 \t\n", data.at[i]);
        }
        if (s->form != '=' || control.signal == FLT_NONE || n_digits != 1 || n_others)
            return flt_stil_fail(r, s, "a mode control gives a signal the level 0 or 1");
        if (!FLT_PUSH(k->protocol->mode_controls, control)) return flt_fail_memory(r->err);
    }
    return FLT_OK;
}

static flt_status refuse_statement(const reader *k, const flt_statement *s) {
    return flt_stil_fail(k->r, s, "'%.*s' in a compressor is not supported", FLT_SHOW(flt_stil_word(k->r, s, 0)));
}

static flt_status read_mode(reader *k, const flt_statement *mode) {
    const flt_statement_tree *tree = &k->r->tree;
    if (k->loads && ++k->protocol->n_modes > FLT_MAX_CODEC_MODES)
        return flt_stil_fail(k->r, mode, "the compressors have more than the limit of %d modes", FLT_MAX_CODEC_MODES);
    FLT_FOR_BLOCK(s, mode) {
        if (flt_statement_is(tree, s, "CONNECTION"))
            FLT_TRY(read_connection(k, s));
        else if (flt_statement_is(tree, s, "MODECONTROLS") && k->loads)
            FLT_TRY(read_controls(k, s));
        else if (!flt_statement_is(tree, s, "MODECONTROLS") || s->size > 1)
            return refuse_statement(k, s);
    }
    return FLT_OK;
}

static bool is_only_noted(const flt_statement_tree *tree, const flt_statement *s) {
    static const char *const words[] = {"LOADGROUP", "UNLOADGROUP", "COREGROUP", "MODEGROUP", "MODES"};
    for (size_t i = 0; i < FLT_COUNT(words); i++)
        if (flt_statement_is(tree, s, words[i])) return true;
    return false;
}

static flt_status read_compressor(reader *k, const flt_statement *block) {
    const flt_statement_tree *tree = &k->r->tree;
    const flt_statement *load = flt_statement_find(tree, block, "LOADGROUP"),
                        *unload = flt_statement_find(tree, block, "UNLOADGROUP");
    if (!load == !unload) return flt_stil_fail(k->r, block, "a Compressor needs either a LoadGroup or an UnloadGroup");
    k->loads = load;
    FLT_TRY(read_pins(k, load ? load : unload));
    uint32_t n_modes = 0;
    FLT_FOR_BLOCK(s, block) {
        if (is_only_noted(tree, s)) continue;
        if (!flt_statement_is(tree, s, "MODE")) return refuse_statement(k, s);
        if (unload && n_modes++)
            return flt_stil_fail(k->r, s,
                                 "the pins choose among several modes of this compactor; masks that change within an "
                                 "unload are not supported");
        FLT_TRY(read_mode(k, s));
    }
    return FLT_OK;
}

static int by_chain(const void *left, const void *right) {
    const flt_connection *a = left, *b = right;
    if (a->chain != b->chain) return a->chain < b->chain ? -1 : 1;
    if (a->mode != b->mode) return a->mode < b->mode ? -1 : 1;
    if (a->signal != b->signal) return a->signal < b->signal ? -1 : 1;
    return (a->loc.line > b->loc.line) - (a->loc.line < b->loc.line);
}

static flt_status read_blocks(reader *k) {
    const flt_statement_tree *tree = &k->r->tree;
    flt_protocol *p = k->protocol;
    uint32_t n_blocks = 0;
    FLT_FOR_BLOCK(structures, tree->statements.at) {
        if (!flt_statement_is(tree, structures, "COMPRESSORSTRUCTURES")) continue;
        FLT_FOR_BLOCK(s, structures) {
            if (!flt_statement_is(tree, s, "COMPRESSOR")) return refuse_statement(k, s);
            if (++n_blocks > FLT_MAX_CODEC_MODES)
                return flt_stil_fail(k->r, s, "there are more than the limit of %d compressors", FLT_MAX_CODEC_MODES);
            FLT_TRY(read_compressor(k, s));
        }
    }
    if (p->connections.n) qsort(p->connections.at, p->connections.n, sizeof *p->connections.at, by_chain);
    for (size_t i = 1; i < p->connections.n; i++) {
        const flt_connection *a = &p->connections.at[i - 1], *b = a + 1;
        if (a->chain == b->chain && a->mode == b->mode && a->signal == b->signal)
            return flt_fail(k->r->err, FLT_ERR_INPUT, b->loc, "chain '%s' is connected to '%s' twice",
                            flt_names_get(&p->internal_names, b->chain), flt_names_get(&p->names, b->signal));
    }
    return FLT_OK;
}

flt_status flt_stil_read_compressors(flt_stil_reader *r, const flt_names *chain_names, flt_protocol *protocol) {
    reader k = {.r = r, .chain_names = chain_names, .protocol = protocol};
    flt_status status = read_blocks(&k);
    free(k.pins.at);
    return status;
}
