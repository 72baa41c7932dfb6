/* The name of an open: its net, the readers that it cuts off, and what they carry. n4->g1+u2/A:open0, n4@g1:open~n7.
 *
 * Since net names may hold the separators, each separator is tried from the left. */
#include "model/defect_name.h"

#include <string.h>

#define FOLLOWS ":open~"

enum { FOLLOWS_LENGTH = sizeof FOLLOWS - 1 };

const char *flt_open_find_follower(flt_span text) {
    for (size_t i = 0; i + FOLLOWS_LENGTH <= text.length; i++)
        if (flt_span_spells((flt_span){text.at + i, FOLLOWS_LENGTH}, FOLLOWS)) return text.at + i;
    return NULL;
}

/* Splits the name before :open~ and the net that comes after it. */
static flt_status read_follower(const flt_netlist *nl, const flt_defect_name *name, flt_span *place, flt_net *net,
                                flt_error *err) {
    flt_span rest = name->body;
    const char *at;
    for (uint32_t n_tried = 0; n_tried < FLT_MAX_READINGS && (at = flt_open_find_follower(rest)); n_tried++) {
        *place = flt_span_between(name->body.at, at);
        rest = flt_span_between(at + FOLLOWS_LENGTH, flt_span_end(rest));
        *net = flt_span_net(nl, rest);
        if (*net != FLT_NONE) return FLT_OK;
    }
    return flt_defect_fail_net(name, rest, err);
}

/* Takes the shortest prefix of `list` that names a reader of the net into `text`, and returns that reader's index. If
 * no prefix does, returns FLT_NONE, with the first item in `text`. */
static uint32_t take_reader(const flt_netlist *nl, flt_net net, flt_span *list, flt_span *text, bool *more) {
    const char *start = list->at;
    for (uint32_t n_tried = 0; *more && n_tried < FLT_MAX_READINGS; n_tried++) {
        flt_span item;
        *more = flt_span_cut(list, '+', &item);
        if (!n_tried) *text = item;
        uint32_t reader = flt_reader_find(nl, net, flt_span_between(start, flt_span_end(item)));
        if (reader == FLT_NONE) continue;
        *text = flt_span_between(start, flt_span_end(item));
        return reader;
    }
    return FLT_NONE;
}

static flt_status read_readers(const flt_netlist *nl, flt_span name, flt_span list, flt_defect *open, flt_error *err) {
    open->set = 0;
    for (bool more = true; more;) {
        flt_span text;
        uint32_t reader = take_reader(nl, open->nets[0], &list, &text, &more);
        if (reader == FLT_NONE) return flt_reader_explain(nl, name, open->nets[0], text, err);
        if (open->set && open->window != reader / 64)
            return flt_refuse(err,
                              "defect '%.*s': an open lies within one group of 64 readers of its net, and '%.*s' is in "
                              "another; give it an open of its own",
                              FLT_SHOW(name), FLT_SHOW(text));
        if (open->set >> reader % 64 & 1)
            return flt_refuse(err, "defect '%.*s': reader '%.*s' is given twice", FLT_SHOW(name), FLT_SHOW(text));
        open->window = reader / 64;
        open->set |= UINT64_C(1) << reader % 64;
    }
    return FLT_OK;
}

/* If the name cannot be parsed, the first split that starts with a known net gives the error message. */
static flt_status read_place(const flt_netlist *nl, const flt_defect_name *name, flt_span place, flt_defect *open,
                             flt_error *err) {
    const char *end = flt_span_end(place);
    flt_span net_text = {0}, failed_list = {0};
    flt_net failed_net = FLT_NONE;
    uint32_t n_tried = 0;
    for (const char *at = place.at; at < end && n_tried < FLT_MAX_READINGS; at++) {
        size_t length = flt_arrow_length(at, end);
        if (!length) continue;
        n_tried++;
        net_text = flt_span_between(place.at, at);
        flt_span list = flt_span_between(at + length, end);
        open->nets[0] = flt_span_net(nl, net_text);
        if (open->nets[0] == FLT_NONE) continue;
        if (read_readers(nl, name->whole, list, open, NULL) == FLT_OK) return FLT_OK;
        if (failed_net == FLT_NONE) failed_net = open->nets[0], failed_list = list;
    }
    if (!n_tried)
        return flt_refuse(err,
                          "defect '%.*s': an open names a net and the readers that it cuts off, as in n4@g1+g2:open0",
                          FLT_SHOW(name->whole));
    if (failed_net == FLT_NONE) return flt_defect_fail_net(name, net_text, err);
    open->nets[0] = failed_net;
    return read_readers(nl, name->whole, failed_list, open, err);
}

flt_status flt_open_parse(const flt_netlist *nl, const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    flt_span place = name->place;
    bool follows = flt_type_of(defect)->follows_net;
    if (follows) FLT_TRY(read_follower(nl, name, &place, &defect->nets[1], err));
    FLT_TRY(read_place(nl, name, place, defect, err));
    if (follows && defect->nets[0] == defect->nets[1])
        return flt_refuse(err, "defect '%.*s': an open cannot follow its own net", FLT_SHOW(name->whole));
    return FLT_OK;
}

void flt_open_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect, bool quote) {
    flt_name_put_part(out, flt_net_name(nl, defect->nets[0]), quote);
    for (uint64_t rest = defect->set; rest; rest &= rest - 1) {
        flt_name_put(out, "%s", rest == defect->set ? "->" : "+");
        flt_reader_put(out, nl, flt_open_pin(nl, defect, rest), quote);
    }
    if (!flt_type_of(defect)->follows_net) {
        flt_name_put(out, ":%s", flt_defect_type_name(defect));
        return;
    }
    flt_name_put(out, FOLLOWS);
    flt_name_put_part(out, flt_net_name(nl, defect->nets[1]), quote);
}
