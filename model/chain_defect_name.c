/* The names of defects on a scan path or in a scan cell: chain3:17:sa0 and chain3:17:se0. */
#include "model/defect_name.h"

#include <inttypes.h>

#define PREFIX "chain"

enum { PREFIX_LENGTH = sizeof PREFIX - 1 };

bool flt_starts_as_chain(flt_span text) { return flt_span_starts_with(text, PREFIX); }

bool flt_chain_place_read(flt_span text, flt_defect *defect) {
    flt_span chain;
    if (!flt_starts_as_chain(text)) return false;
    text = flt_span_between(text.at + PREFIX_LENGTH, flt_span_end(text));
    return flt_span_cut(&text, ':', &chain) && flt_span_number(chain, &defect->chain) &&
           flt_span_number(text, &defect->cell);
}

void flt_chain_place_put(flt_name_buffer *out, const flt_defect *defect) {
    flt_name_put(out, PREFIX "%" PRIu32 ":%" PRIu32, defect->chain, defect->cell);
}

flt_status flt_chain_place_check(const flt_scan *scan, const flt_defect_name *name, const flt_defect *defect,
                                 flt_error *err) {
    if (scan->n_chains == 0)
        return flt_refuse(err, "defect '%.*s': the design has no scan chains", FLT_SHOW(name->whole));
    if (defect->chain >= scan->n_chains)
        return flt_refuse(err, "defect '%.*s': no such chain; chains count from 0, and the last is chain%" PRIu32,
                          FLT_SHOW(name->whole), scan->n_chains - 1);
    uint32_t length = flt_chain_length(scan, defect->chain);
    if (defect->cell > length || (defect->cell == length && flt_locus_of(defect->kind) == FLT_LIES_IN_CELL))
        return flt_refuse(err,
                          "defect '%.*s': no such cell; chain%" PRIu32 " has cells 0 to %" PRIu32 ", and %" PRIu32
                          " is its scan-in wire",
                          FLT_SHOW(name->whole), defect->chain, length - 1, length);
    return FLT_OK;
}

flt_status flt_chain_defect_parse(const flt_scan *scan, const flt_defect_name *name, flt_defect *defect,
                                  flt_error *err) {
    if (!flt_chain_place_read(name->place, defect))
        return flt_refuse(err, "defect '%.*s': expected a chain, a cell and a type, as in chain3:17:sa0",
                          FLT_SHOW(name->whole));
    bool is_known = flt_defect_find_type(FLT_LIES_ON_PATH, name->type, defect) ||
                    (flt_defect_find_type(FLT_LIES_IN_CELL, name->type, defect) && !flt_defect_freezes(defect));
    if (is_known) return flt_chain_place_check(scan, name, defect, err);
    flt_word_list known = {0};
    flt_word_list_add_types(&known, FLT_DEFECT_CHAIN);
    return flt_refuse(err,
                      "defect '%.*s': unknown type '%.*s'; a chain defect is one of %s, and a scan cell's is "
                      "cell-sa0, cell-sa1, se0 or se1",
                      FLT_SHOW(name->whole), FLT_SHOW(name->type), known.text);
}
