/* Renumbers a draft's fault sites for the finished netlist: the pins of cells, and the effect of each fault on
 * shifting. */
#include "netlist/build/draft.h"
#include "netlist/fault.h"

#include <string.h>

/* FLT_NONE if the site is gone, or lies on a hidden net. */
static flt_site site_of(const flt_builder *b, const flt_netlist *nl, flt_draft_site at) {
    if (at.position == FLT_AT_D && b->storage.at[at.owner].d_tap != FLT_NONE)
        at = (flt_draft_site){b->storage.at[at.owner].d_tap, 0};
    flt_site site;
    if (at.position == FLT_AT_OUTPUT) {
        site = flt_pin_site(nl, flt_response_pin(nl, at.owner));
    } else if (at.position == FLT_AT_D) {
        site = flt_pin_site(nl, flt_response_pin(nl, nl->n_outputs + b->storage.at[at.owner].flip_flop));
    } else {
        flt_net net = nl->named_net[at.owner];
        if (net == FLT_NONE || (at.position != FLT_AT_STEM && at.position >= flt_fanin_count(nl, net))) return FLT_NONE;
        site = at.position == FLT_AT_STEM ? net : flt_pin_site(nl, nl->fanin_at[net] + at.position);
    }
    return flt_site_exists(nl, site) ? site : FLT_NONE;
}

static bool place_instance_pins(flt_builder *b, flt_netlist *nl) {
    flt_instance_pins *t = &nl->instance_pins;
    t->instances = b->instances;
    t->pin_names = b->pin_names;
    t->type_names = b->type_names;
    t->type_of = b->instance_types.at;
    t->n_typed = (uint32_t)b->instance_types.n;
    b->instances = b->pin_names = b->type_names = (flt_names){0};
    b->instance_types = (flt_index_vec){0};
    if (!t->instances.n) return true;
    t->list = FLT_NEW(flt_instance_pin, b->instance_pins.n);
    t->at_site = FLT_NEW(uint32_t, flt_site_limit(nl));
    t->flip_flop_name = FLT_NEW(uint32_t, nl->n_flip_flops);
    if (!t->list || !t->at_site || !t->flip_flop_name) return false;
    memset(t->at_site, 0xff, flt_site_limit(nl) * sizeof *t->at_site); /* FLT_NONE */
    for (size_t i = 0; i < b->instance_pins.n; i++) {
        flt_draft_instance_pin given = b->instance_pins.at[i];
        flt_site site = site_of(b, nl, given.site);
        if (site == FLT_NONE) continue;
        flt_site own = nl->named_net[given.site.owner];
        if (given.site.position != FLT_AT_STEM) own = nl->n_nets + nl->fanin_at[own] + given.site.position;
        if (t->at_site[own] == FLT_NONE) t->at_site[own] = t->n;
        t->list[t->n++] = (flt_instance_pin){given.instance, given.pin_name, site};
    }
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].flip_flop != FLT_NONE)
            t->flip_flop_name[b->storage.at[i].flip_flop] = b->storage.at[i].name;
    return true;
}

static bool place_marks(const flt_builder *b, flt_netlist *nl) {
    flt_test_access *w = &nl->test_access;
    if (!b->marks.n) return true;
    w->harm = FLT_NEW(uint8_t, 2 * (size_t)flt_site_limit(nl));
    w->shift_sites = FLT_NEW(flt_shift_site, b->marks.n);
    if (!w->harm || !w->shift_sites) return false;
    for (size_t i = 0; i < b->marks.n; i++) {
        flt_draft_mark mark = b->marks.at[i];
        mark.path.site = site_of(b, nl, mark.site);
        if (mark.path.site == FLT_NONE) continue;
        for (unsigned value = 0; value < 2; value++) {
            uint8_t *harm = &w->harm[flt_fault_leader(nl, flt_fault_at(mark.path.site, value))];
            *harm = FLT_MAX(*harm, mark.harm[value]);
        }
        if (mark.path.chain != FLT_NONE) w->shift_sites[w->n_shift_sites++] = mark.path;
    }
    qsort(w->shift_sites, w->n_shift_sites, sizeof *w->shift_sites, flt_shift_site_compare);
    return true;
}

/* The flip-flops of a multi-bit cell share one scan-enable pin, so none of them has its own. */
static bool has_own_scan_enable(const flt_builder *b, size_t index) {
    const flt_draft_storage *s = &b->storage.at[index];
    return s->scan_enable != FLT_NONE && (index == 0 || s[-1].scan_enable != s->scan_enable) &&
           (index + 1 == b->storage.n || s[1].scan_enable != s->scan_enable);
}

/* Chains that are only assumed have their multiplexers behind any clock gate or reset. */
static flt_site data_site(const flt_builder *b, const flt_netlist *nl, const flt_draft_storage *s) {
    if (nl->test_access.n_chains && b->d.at[s->flip_flop] != s->next) {
        flt_net net = nl->named_net[s->d_tap == FLT_NONE ? s->next : s->d_tap];
        if (nl->flags[net] & FLT_NET_HIDDEN) return net;
    }
    return flt_pin_site(nl, flt_response_pin(nl, nl->n_outputs + s->flip_flop));
}

static bool place_flip_flops(const flt_builder *b, flt_netlist *nl) {
    flt_flip_flop_sites *all = nl->test_access.flip_flop_sites = FLT_NEW(flt_flip_flop_sites, nl->n_flip_flops);
    for (size_t i = 0; all && i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (s->flip_flop == FLT_NONE) continue;
        flt_net value = nl->named_net[s->value];
        bool has_pin = nl->test_access.n_chains && has_own_scan_enable(b, i);
        flt_site pin = has_pin ? site_of(b, nl, (flt_draft_site){s->scan_enable, 0}) : FLT_NONE;
        all[s->flip_flop] =
            (flt_flip_flop_sites){value == FLT_NONE ? nl->n_inputs + s->flip_flop : value, data_site(b, nl, s),
                                  pin == FLT_NONE ? FLT_NONE : flt_fault_at(pin, s->shifts_when_low)};
    }
    return all;
}

/* The fault on a cell's pin that holds a hidden wire at 1, if only buffers and inverters lie between; or FLT_NONE. */
static flt_fault fault_behind(const flt_netlist *nl, flt_wire wire) {
    flt_net net = wire == FLT_NONE ? FLT_NONE : nl->named_net[wire];
    for (bool value = true; net != FLT_NONE && nl->flags[net] & FLT_NET_HIDDEN && flt_fanin_count(nl, net) == 1;) {
        flt_pin pin = nl->fanin_at[net];
        value ^= flt_gate_inverts(nl->kind[net]);
        net = nl->fanin[pin];
        if (!(nl->flags[net] & FLT_NET_HIDDEN)) return flt_fault_at(flt_pin_site(nl, pin), value);
    }
    return FLT_NONE;
}

static int compare_freezing_pins(const void *left, const void *right) {
    const flt_freezing_pin *a = left, *b = right;
    if (a->fault != b->fault) return a->fault < b->fault ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

static bool place_freezing_pins(const flt_builder *b, flt_netlist *nl) {
    flt_test_access *w = &nl->test_access;
    if (!w->n_chains) return true;
    uint32_t *cell_of = FLT_NEW(uint32_t, nl->n_flip_flops);
    if (!cell_of) return false;
    memset(cell_of, 0xff, nl->n_flip_flops * sizeof *cell_of); /* FLT_NONE */
    for (uint32_t i = 0; i < w->n_cells; i++) cell_of[w->cells[i].flip_flop] = i;
    FLT_VEC(flt_freezing_pin) pins = {0};
    bool ok = true;
    FLT_FOR_STORAGE(s, b) {
        if (s->flip_flop == FLT_NONE) continue;
        uint32_t cell = cell_of[s->flip_flop];
        flt_fault clock = fault_behind(nl, s->clock);
        bool is_only_set = s->preset != FLT_NONE && s->clear == FLT_NONE;
        const flt_freezing_pin all[] = {{clock, cell, true, is_only_set},
                                        {clock == FLT_NONE ? FLT_NONE : clock ^ 1, cell, true, is_only_set},
                                        {fault_behind(nl, s->clear), cell, false, false},
                                        {fault_behind(nl, s->preset), cell, false, true}};
        for (size_t i = 0; ok && i < FLT_COUNT(all); i++) ok = all[i].fault == FLT_NONE || FLT_PUSH(pins, all[i]);
    }
    free(cell_of);
    if (pins.n) qsort(pins.at, pins.n, sizeof *pins.at, compare_freezing_pins);
    w->freezing_pins = pins.at;
    w->n_freezing_pins = (uint32_t)pins.n;
    return ok;
}

static void place_restrictions(flt_builder *b, flt_netlist *nl) {
    nl->restrictions = b->restrictions.at;
    nl->n_restrictions = (uint32_t)b->restrictions.n;
    memset(&b->restrictions, 0, sizeof b->restrictions);
    for (uint32_t i = 0; i < nl->n_restrictions; i++) {
        flt_restriction *r = &nl->restrictions[i];
        for (uint32_t k = 0; k < r->n_terms; k++) r->terms[k].net = nl->named_net[r->terms[k].net];
    }
}

static void place_links(flt_netlist *nl) {
    const flt_procedure *p = &nl->test_access.procedure;
    for (uint32_t i = 0; i < p->n_links; i++) {
        flt_link *link = &p->links[i];
        link->state = nl->named_net[link->state];
        if (link->data != FLT_NONE) link->data = nl->named_net[link->data];
        if (link->gate != FLT_NONE) link->gate = nl->named_net[link->gate];
    }
}

/* A launch needs time frames even where one holds all that a cycle captures. */
static bool link_flip_flops(flt_netlist *nl) {
    flt_procedure *p = &nl->test_access.procedure;
    if (!p->launch || p->links) return true;
    p->links = FLT_NEW(flt_link, nl->n_flip_flops);
    for (uint32_t i = 0; p->links && i < nl->n_flip_flops; i++)
        p->links[p->n_links++] = (flt_link){FLT_LINK_LEADING, nl->n_inputs + i,
                                            nl->fanin[flt_response_pin(nl, nl->n_outputs + i)], FLT_NONE, i};
    return p->links;
}

static bool place_pads(const flt_builder *b, flt_netlist *nl) {
    if (!b->pads.n) return true;
    nl->pads = FLT_NEW(flt_pad, nl->n_outputs);
    for (uint32_t column = 0; nl->pads && column < nl->n_outputs; column++) {
        const flt_pad *pad = flt_draft_pad_at(b, nl->output_name[column]);
        if (!pad) continue;
        const flt_net *net = nl->named_net;
        nl->pads[nl->n_pads++] = (flt_pad){net[pad->net], net[pad->released],     net[pad->input],
                                           column,        pad->first_restriction, pad->n_restrictions};
    }
    return nl->pads;
}

bool flt_draft_place_sites(flt_builder *builder, flt_netlist *netlist) {
    flt_test_access *w = &netlist->test_access;
    *w = builder->test_access;
    w->buses = builder->buses.at;
    w->n_buses = (uint32_t)builder->buses.n;
    builder->test_access = (flt_test_access){0};
    memset(&builder->buses, 0, sizeof builder->buses);
    place_restrictions(builder, netlist);
    place_links(netlist);
    return link_flip_flops(netlist) && place_pads(builder, netlist) && place_instance_pins(builder, netlist) &&
           place_marks(builder, netlist) && place_flip_flops(builder, netlist) && place_freezing_pins(builder, netlist);
}
