/* What the readers and writers of defect names share. A reader gets the name without its probability, and fills a
 * defect that is all zeros but for that. A writer leaves the probability out too. */
#ifndef FLT_MODEL_DEFECT_NAME_H
#define FLT_MODEL_DEFECT_NAME_H

#include "model/defect.h"
#include "model/fault_name.h"

typedef struct {
    flt_span whole;       /* for messages */
    flt_span body;        /* all before @P */
    flt_span place, type; /* the body before and after its last colon; `type` is empty if there is none */
} flt_defect_name;

/* Gives `defect` the kind and the type that a word stands for at a locus. False if there is none. */
static inline bool flt_defect_find_type(flt_locus locus, flt_span word, flt_defect *defect) {
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++) {
        uint32_t type = flt_locus_of(kind) == locus ? flt_kind_find_type(kind, word) : FLT_NONE;
        if (type == FLT_NONE) continue;
        defect->kind = kind;
        defect->type = type;
        return true;
    }
    return false;
}

/* That of a defect whose name gives none. */
uint32_t flt_usual_probability(const flt_defect *defect);
/* Reads a number above 0 and at most 1, with up to six decimals. */
bool flt_probability_read(flt_span text, uint32_t *millionths);
/* Refuses a name for a net that does not exist. */
static inline flt_status flt_defect_fail_net(const flt_defect_name *name, flt_span net, flt_error *err) {
    return flt_refuse(err, "defect '%.*s': the netlist has no net '%.*s'", FLT_SHOW(name->whole), FLT_SHOW(net));
}

/* chain_defect_name.c: defects of scan paths and scan cells. */

bool flt_starts_as_chain(flt_span text);
/* Reads chain3:17 into `chain` and `cell`. */
bool flt_chain_place_read(flt_span text, flt_defect *defect);
flt_status flt_chain_place_check(const flt_scan *scan, const flt_defect_name *name, const flt_defect *defect,
                                 flt_error *err);
void flt_chain_place_put(flt_name_buffer *out, const flt_defect *defect);
flt_status flt_chain_defect_parse(const flt_scan *scan, const flt_defect_name *name, flt_defect *defect,
                                  flt_error *err);

/* bridge_name.c */

flt_status flt_bridge_parse(const flt_scan *scan, const flt_defect_name *name, flt_defect *defect, flt_error *err);
void flt_bridge_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect);

/* gate_defect_name.c: rows of a truth table. */

/* `defect` has its kind and its type. */
flt_status flt_rows_parse(const flt_netlist *nl, const flt_defect_name *name, flt_defect *defect, flt_error *err);
void flt_rows_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect);

/* open_name.c */

/* Where :open~ first stands in a text, or NULL. */
const char *flt_open_find_follower(flt_span text);
/* `defect` has its kind and its type. */
flt_status flt_open_parse(const flt_netlist *nl, const flt_defect_name *name, flt_defect *defect, flt_error *err);
/* `quote` puts each part that could be misread in quotes. */
void flt_open_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect, bool quote);

#endif
