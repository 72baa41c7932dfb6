/* Reads a fault list: one fault a line, then perhaps the results that we or Atalanta wrote after it.
 *
 *     n4->n9/1  detected  12  3
 *     n7/1  untestable  -  constrained
 *     n4 /0 redundant
 *
 * Why a fault was missed is kept. Detections belong to other patterns, and are checked and dropped. `#` and `*` open
 * comments, except inside the name of a net. The first line may be "faults 1". The lists of other tools are in
 * vendor.h. */
#include "model/fault_name.h"
#include "parser/faults/vendor.h"
#include "parser/text/lines.h"

#include <string.h>

enum { VERSION = 1 };

/* What a line says of its fault. Where the lines of one class disagree, the value that comes last in this enum wins, so
 * that a contradiction never raises the test coverage. */
typedef enum { SAYS_NOTHING, SAYS_ABORTED, SAYS_UNTESTABLE, SAYS_CONSTRAINED, SAYS_NOT_ENCODABLE, SAYS_DETECTED } claim;

typedef struct {
    const flt_netlist *netlist;
    flt_lines lines;
    FLT_VEC(char) joined; /* a name and its value, without the blank between */
    flt_fault_vec list;
    uint8_t *claims; /* for each fault of the netlist */
    flt_error *err;
} reader;

/* False at the end of the line, and at a comment. */
static bool next_field(flt_lines *lines, flt_span *field) {
    return flt_lines_field(lines, field) && field->at[0] != '*';
}

/* Joins Atalanta's two fields `n4 /1` into one fault name. */
static flt_status join_value(reader *r, flt_span *name) {
    flt_lines ahead = r->lines;
    flt_span value;
    if (!next_field(&ahead, &value) || value.at[0] != '/') return FLT_OK;
    size_t length = name->length + value.length;
    if (!FLT_RESERVE(r->joined, length)) return flt_fail_memory(r->err);
    memcpy(r->joined.at, name->at, name->length);
    memcpy(r->joined.at + name->length, value.at, value.length);
    *name = (flt_span){r->joined.at, length};
    r->lines = ahead;
    return FLT_OK;
}

static bool parse_status(flt_span field, claim *says) {
    static const struct {
        const char *word;
        claim says;
    } statuses[] = {{"detected", SAYS_DETECTED},          {"undetected", SAYS_NOTHING},
                    {"possibly-detected", SAYS_NOTHING},  {"untestable", SAYS_UNTESTABLE},
                    {"redundant", SAYS_UNTESTABLE},       {"aborted", SAYS_ABORTED},
                    {"not-encodable", SAYS_NOT_ENCODABLE}};
    for (size_t i = 0; i < FLT_COUNT(statuses); i++) {
        if (!flt_span_spells(field, statuses[i].word)) continue;
        *says = statuses[i].says;
        return true;
    }
    return false;
}

static flt_status unexpected(const reader *r, flt_span field, const char *expected) {
    return flt_fail(r->err, FLT_ERR_INPUT, flt_lines_loc(&r->lines, field.at),
                    "unexpected '%.*s' after the fault: expected %s", FLT_SHOW(field), expected);
}

static flt_status read_results(reader *r, claim *says) {
    flt_span field;
    uint32_t number;
    *says = SAYS_NOTHING;
    if (!next_field(&r->lines, &field)) return FLT_OK;
    if (!parse_status(field, says))
        return unexpected(r, field, "detected, undetected, untestable, redundant or aborted; a line holds one fault");

    for (unsigned column = 0; next_field(&r->lines, &field); column++) {
        if (*says == SAYS_UNTESTABLE && flt_span_spells(field, "constrained"))
            *says = SAYS_CONSTRAINED;
        else if (*says == SAYS_CONSTRAINED || column > 1)
            return unexpected(r, field, "the end of the line");
        else if (!flt_span_index(field, &number) && (column == 1 || !flt_span_spells(field, "-")))
            return unexpected(r, field, column ? "the number of detections" : "the first detecting pattern, or '-'");
    }
    return FLT_OK;
}

static bool ends_as_fault(flt_span text) {
    return flt_ends_in_value(text.at, text.length) || flt_ends_in_transition(text);
}

/* The first field of a line. A `#` in it belongs to a net, unless it follows a whole fault, as in `n4/0#note`. */
static flt_span take_name(reader *r) {
    flt_lines whole = r->lines;
    flt_span name, head;
    flt_lines_name(&whole, &name);
    flt_lines_field(&r->lines, &head);
    if (ends_as_fault(head) && !ends_as_fault(name)) return head;
    r->lines = whole;
    return name;
}

static flt_status read_line(reader *r) {
    flt_span name = take_name(r);
    if (name.at[0] == '*') return FLT_OK;
    flt_loc loc = flt_lines_loc(&r->lines, name.at);
    flt_fault fault;
    FLT_TRY(join_value(r, &name));
    FLT_TRY(flt_launch_of(r->netlist) ? flt_transition_parse(r->netlist, name, loc, &fault, r->err)
                                      : flt_fault_parse(r->netlist, name.at, name.length, loc, &fault, r->err));
    claim says;
    FLT_TRY(read_results(r, &says));
    r->claims[fault] = FLT_MAX(r->claims[fault], (uint8_t)says);
    return FLT_PUSH(r->list, fault) ? FLT_OK : flt_fail_memory(r->err);
}

static void settle_claims(flt_faults *faults, const uint8_t *claims) {
    static const uint8_t if_missed[] = {
        [SAYS_NOTHING] = FLT_FAULT_UNDETECTED,          [SAYS_ABORTED] = FLT_FAULT_ABORTED,
        [SAYS_UNTESTABLE] = FLT_FAULT_UNTESTABLE,       [SAYS_CONSTRAINED] = FLT_FAULT_CONSTRAINED,
        [SAYS_NOT_ENCODABLE] = FLT_FAULT_NOT_ENCODABLE, [SAYS_DETECTED] = FLT_FAULT_UNDETECTED};
    uint8_t *of_class = faults->if_missed; /* holds claims at first */
    for (uint32_t i = 0; i < faults->n_faults; i++)
        of_class[faults->class_of[i]] = FLT_MAX(of_class[faults->class_of[i]], claims[faults->fault[i]]);
    for (uint32_t c = 0; c < faults->n_classes; c++) of_class[c] = if_missed[of_class[c]];
}

static flt_status read_own(reader *r, flt_faults **faults) {
    FLT_TRY(flt_lines_optional_version(&r->lines, "faults", VERSION, r->err));
    while (flt_lines_next(&r->lines)) FLT_TRY(read_line(r));
    if (r->list.n) return flt_faults_from(r->netlist, r->list.at, r->list.n, faults, r->err);
    return flt_fail(r->err, FLT_ERR_INPUT, (flt_loc){.file = r->lines.text->name},
                    "the fault list is empty: expected one fault a line, such as %s",
                    flt_launch_of(r->netlist) ? "n4/str or n4->n9/stf" : "n4/0 or n4->n9/1");
}

static flt_status read_vendor_rows(reader *r, flt_vendor_rows *rows, flt_faults **faults) {
    static const uint8_t claim_of[] = {
        [FLT_FAULT_UNDETECTED] = SAYS_NOTHING,    [FLT_FAULT_DETECTED] = SAYS_DETECTED,
        [FLT_FAULT_UNTESTABLE] = SAYS_UNTESTABLE, [FLT_FAULT_CONSTRAINED] = SAYS_CONSTRAINED,
        [FLT_FAULT_ABORTED] = SAYS_ABORTED,       [FLT_FAULT_NOT_ENCODABLE] = SAYS_NOT_ENCODABLE};
    if (!flt_pin_paths_init(&rows->paths, r->netlist)) return flt_fail_memory(r->err);
    FLT_TRY(flt_vendor_list_read(r->lines.text, rows));
    if (!rows->faults.n)
        return flt_fail(r->err, FLT_ERR_INPUT, (flt_loc){.file = r->lines.text->name}, "the fault list %s",
                        rows->origin.n_skipped ? "has only pins that carry no faults here" : "is empty");
    for (size_t i = 0; i < rows->faults.n; i++) {
        flt_span code = flt_span_of(flt_names_get(&rows->origin.codes, rows->rows.at[i].code));
        flt_fault_status status;
        uint8_t *claimed = &r->claims[rows->faults.at[i]];
        if (flt_vendor_class_status(rows->origin.format, code, &status)) *claimed = FLT_MAX(*claimed, claim_of[status]);
    }
    FLT_TRY(flt_faults_from(r->netlist, rows->faults.at, rows->faults.n, faults, r->err));
    return flt_vendor_rows_hand_over(rows, *faults);
}

flt_status flt_faults_read(const char *path, const flt_netlist *netlist, flt_faults **faults, flt_error *err) {
    *faults = NULL;
    flt_text text;
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    reader r = {.netlist = netlist, .lines = flt_lines_of(&text), .err = err};
    flt_vendor_rows rows = {.err = err, .origin.format = flt_vendor_list_format(&text)};
    r.claims = FLT_NEW(uint8_t, 2 * (size_t)flt_site_limit(netlist));
    flt_status status = r.claims ? FLT_OK : flt_fail_memory(err);
    if (status == FLT_OK)
        status = rows.origin.format == FLT_FAULTS_PLAIN ? read_own(&r, faults) : read_vendor_rows(&r, &rows, faults);
    if (status == FLT_OK) {
        settle_claims(*faults, r.claims);
    } else {
        flt_faults_free(*faults);
        *faults = NULL;
    }
    flt_vendor_rows_release(&rows);
    free(r.claims);
    free(r.joined.at);
    free(r.list.at);
    flt_text_release(&text);
    return status;
}
