#include "diag/dataset/dies.h"

#include "base/sort_keys.h"

typedef FLT_VEC(uint64_t) candidate_vec;

/* Ends the rows of a die. */
static void put_offsets(flt_dataset *set) {
    flt_dataset_put_offset(set, FLT_DS_FAIL_OFFSETS, FLT_DS_FAIL_POINT);
    flt_dataset_put_offset(set, FLT_DS_FLUSH_OFFSETS, FLT_DS_FLUSH_CELL);
    flt_dataset_put_offset(set, FLT_DS_LABEL_OFFSETS, FLT_DS_LABEL_CANDIDATE);
    flt_dataset_put_offset(set, FLT_DS_SUSPECT_OFFSETS, FLT_DS_SUSPECT_NAME);
}

void flt_dataset_begin_dies(flt_dataset *set, const flt_campaign *campaign, const flt_dataset_params *params) {
    flt_dataset_put_wide(set, FLT_DS_CAMPAIGN_SEED, campaign->seed);
    flt_dataset_put(set, FLT_DS_HAS_FLUSH, !campaign->test.no_flush && campaign->tester->scan->n_flushes);
    flt_dataset_put_text(set, FLT_DS_SPLIT_BY, "%s", flt_split_by_name(params->split_by));
    if (params->diagnose)
        flt_dataset_put_text(set, FLT_DS_SUSPECT_METHOD, "%s", flt_method_name(params->diagnose->method));
    flt_dataset_shape(set, FLT_DS_FAIL_PATTERNS, 0, flt_packed_size(campaign->tester->program->n_patterns));
    for (flt_array_id id = FLT_DS_DEFECT_NAME; id <= FLT_DS_DEFECT_CLASS; id++)
        flt_dataset_shape(set, id, params->n_dies, campaign->recipe.chain.count + campaign->recipe.logic.count);
    put_offsets(set);
}

/* The log. */

/* A plane has its first pattern in the lowest bit, so each byte is mirrored. */
static void pack(const uint64_t *plane, uint8_t *row, size_t n_bytes) {
    for (size_t at = 0; at < n_bytes; at += 8) {
        uint64_t word = plane[at / 8];
        word = (word >> 1 & UINT64_C(0x5555555555555555)) | (word & UINT64_C(0x5555555555555555)) << 1;
        word = (word >> 2 & UINT64_C(0x3333333333333333)) | (word & UINT64_C(0x3333333333333333)) << 2;
        word = (word >> 4 & UINT64_C(0x0f0f0f0f0f0f0f0f)) | (word & UINT64_C(0x0f0f0f0f0f0f0f0f)) << 4;
        for (size_t i = at; word; i++, word >>= 8) row[i] = (uint8_t)word;
    }
}

static void add_log(flt_dataset *set, const flt_faillog *log) {
    const flt_program *program = log->program;
    flt_growing_array *rows = &set->arrays[FLT_DS_FAIL_PATTERNS];
    for (uint32_t point = 0; point < program->n_points; point++) {
        if (flt_faillog_next_failure(log, point, 0) == FLT_NONE) continue;
        flt_dataset_put(set, FLT_DS_FAIL_POINT, point);
        uint8_t *row = flt_dataset_extend(set, FLT_DS_FAIL_PATTERNS, rows->n_columns);
        if (row) pack(log->fails[point], row, rows->n_columns);
        rows->n_rows++;
    }
    size_t n_bits = flt_flush_bit_count(program->scan);
    for (size_t bit = 0; (bit = flt_next_bit(log->flush_fails, flt_flush_words(log), bit)) < n_bits; bit++)
        flt_dataset_put(set, FLT_DS_FLUSH_CELL, (uint32_t)bit);
    flt_dataset_put(set, FLT_DS_DIE_TRUNCATED, log->truncated);
}

/* The labels. */

static uint32_t cell_of(const flt_scan *scan, const flt_defect *defect) {
    bool in_chain = flt_defect_is_of_kind(defect, FLT_SUSPECT_CHAIN);
    return flt_cell_number(scan, in_chain ? defect->chain : FLT_NONE, defect->cell);
}

static void add_defect(flt_dataset *set, const flt_numbering *numbering, const flt_case *die, size_t which,
                       bool shows) {
    const flt_defect *defect = &die->defects[which];
    flt_net nets[2];
    size_t n_nets = flt_defect_nets(numbering->scan->netlist, defect, nets);
    flt_dataset_put_text(set, FLT_DS_DEFECT_NAME, "%s", die->names[which]);
    flt_dataset_put_text(set, FLT_DS_DEFECT_TYPE, "%s", flt_defect_type_name(defect));
    flt_dataset_put(set, FLT_DS_DEFECT_NODE, flt_node_of(numbering, n_nets > 0 ? nets[0] : FLT_NONE));
    flt_dataset_put(set, FLT_DS_DEFECT_OTHER_NODE, flt_node_of(numbering, n_nets > 1 ? nets[1] : FLT_NONE));
    flt_dataset_put(set, FLT_DS_DEFECT_CELL, cell_of(numbering->scan, defect));
    flt_dataset_put(set, FLT_DS_DEFECT_CANDIDATE, flt_candidate_of(numbering, defect));
    flt_dataset_put(set, FLT_DS_DEFECT_VISIBLE, shows);
}

/* These list candidates, and give false when memory runs out. */
static bool list_at_site(const flt_numbering *numbering, flt_site site, candidate_vec *list) {
    const uint32_t *classes = &numbering->class_of[flt_fault_at(site, false)];
    return *classes == FLT_NONE || (FLT_PUSH(*list, classes[0]) && FLT_PUSH(*list, classes[1]));
}

/* Those that locate a defect, as a campaign judges it: on its cell, or with a member on one of its nets. */
static bool list_locating(const flt_numbering *numbering, const flt_defect *defect, candidate_vec *list) {
    const flt_netlist *nl = numbering->scan->netlist;
    uint32_t cell = cell_of(numbering->scan, defect);
    bool ok = cell == FLT_NONE || (FLT_PUSH(*list, flt_cell_candidate(numbering, cell, false)) &&
                                   FLT_PUSH(*list, flt_cell_candidate(numbering, cell, true)));
    flt_net nets[2];
    for (size_t n = flt_defect_nets(nl, defect, nets); ok && n--;) {
        ok = list_at_site(numbering, nets[n], list);
        for (uint32_t at = nl->reader_at[nets[n]]; ok && at < nl->reader_at[nets[n] + 1]; at++)
            ok = list_at_site(numbering, nl->n_nets + nl->readers[at], list);
    }
    return ok;
}

static void add_labels(flt_dataset *set, const flt_numbering *numbering, const flt_case *die) {
    candidate_vec list = {0};
    for (size_t i = 0; i < die->n_defects; i++)
        set->out_of_memory |= !list_locating(numbering, &die->defects[i], &list);
    if (list.n) flt_sort_keys(list.at, list.n);
    for (size_t i = 0; i < list.n; i++)
        if (!i || list.at[i] != list.at[i - 1]) flt_dataset_put_wide(set, FLT_DS_LABEL_CANDIDATE, list.at[i]);
    free(list.at);
}

/* The suspects. */

static bool locates(const flt_scan *scan, flt_suspect_kind kind, const flt_suspect *suspect, const flt_defect *defect) {
    if (kind == FLT_SUSPECT_CHAIN)
        return flt_defect_is_of_kind(defect, kind) && defect->chain == suspect->chain && defect->cell == suspect->cell;
    flt_net nets[2];
    for (size_t n = flt_defect_nets(scan->netlist, defect, nets); n--;)
        for (size_t i = 0; i < suspect->n_nets; i++)
            if (flt_net_find(scan->netlist, suspect->nets[i], strlen(suspect->nets[i])) == nets[n]) return true;
    return false;
}

static flt_status add_suspect(flt_dataset *set, const flt_numbering *numbering, const flt_case *die,
                              flt_suspect_kind kind, const flt_suspect *s, flt_error *err) {
    const flt_scan *scan = numbering->scan;
    flt_defect named;
    FLT_TRY(flt_defect_parse(scan, s->defect, &named, err));
    flt_net nets[2] = {FLT_NONE};
    if (kind == FLT_SUSPECT_LOGIC) flt_defect_nets(scan->netlist, &named, nets);
    if (kind == FLT_SUSPECT_LOGIC && s->net) nets[0] = flt_net_find(scan->netlist, s->net, strlen(s->net));
    bool right = false;
    for (size_t i = 0; i < die->n_defects; i++) right |= locates(scan, kind, s, &die->defects[i]);

    flt_dataset_put_text(set, FLT_DS_SUSPECT_NAME, "%s", s->defect);
    flt_dataset_put(set, FLT_DS_SUSPECT_NODE, flt_node_of(numbering, nets[0]));
    flt_dataset_put(set, FLT_DS_SUSPECT_CELL,
                    flt_cell_number(scan, kind == FLT_SUSPECT_CHAIN ? s->chain : FLT_NONE, s->cell));
    flt_dataset_put(set, FLT_DS_SUSPECT_CANDIDATE, flt_candidate_of(numbering, &named));
    flt_dataset_put(set, FLT_DS_SUSPECT_RANK, s->rank);
    flt_dataset_put(set, FLT_DS_SUSPECT_GROUP, s->group);
    flt_dataset_put_real(set, FLT_DS_SUSPECT_PROBABILITY, s->probability);
    flt_dataset_put(set, FLT_DS_SUSPECT_CALLOUT, s->callout);
    flt_dataset_put_wide(set, FLT_DS_SUSPECT_TFSF, s->tfsf);
    flt_dataset_put_wide(set, FLT_DS_SUSPECT_TFSP, s->tfsp);
    flt_dataset_put_wide(set, FLT_DS_SUSPECT_TPSF, s->tpsf);
    flt_dataset_put(set, FLT_DS_SUSPECT_RIGHT, right);
    return FLT_OK;
}

flt_status flt_dataset_add_die(flt_dataset *set, const flt_numbering *numbering, const flt_tested_case *tested,
                               flt_error *err) {
    const flt_case *die = tested->die;
    const flt_diagnosis *diagnosis = tested->diagnosis;
    flt_dataset_put_wide(set, FLT_DS_DIE_SEED, die->test.defect_seed);
    add_log(set, die->log);
    for (size_t i = 0; i < die->n_defects; i++) add_defect(set, numbering, die, i, tested->visible >> i & 1);
    add_labels(set, numbering, die);
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; diagnosis && kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
            FLT_TRY(add_suspect(set, numbering, die, kind, &suspect, err));
    put_offsets(set);
    return set->out_of_memory ? flt_fail_memory(err) : FLT_OK;
}
