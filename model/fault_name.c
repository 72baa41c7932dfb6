/* The names of faults, in which v is 0 or 1, or str or stf for a transition fault:
 * NET/v for a stem, NET->SINK/v or NET->SINK:N/v for a branch, and INSTANCE/PIN/v for
 * either at the pin of a library cell. The INSTANCE/PIN form is tried first.
 *
 * A sink is a gate or a flip-flop, named after the net that it drives, or OUTPUT. Since net names may hold the
 * separators, the reader tries each `->` and `@` from the left, and finally the whole text as a stem. After a separator
 * it tries OUTPUT before a net of that name, and a pin number before a net with a colon. So a name made of ordinary net
 * names always parses back to its fault, and the writer need check only the others. */
#include "model/fault_name.h"

#include "base/lower_bound.h"

#include "model/faults.h"
#include "model/name_syntax.h"

#include <inttypes.h>
#include <string.h>

/* The sink that stands for all primary outputs. */
#define OUTPUTS FLT_NONE

/* The pins by which one sink reads one net. */
typedef struct {
    flt_net net;
    uint32_t n;
    uint32_t first;              /* the first of them, as an index into the net's readers */
    const flt_complex_pin *cell; /* if the sink is a cell, its input pins, which are searched instead */
} pin_run;

/* How many of a net's readers come before a pin. */
static uint32_t readers_before(const flt_netlist *nl, flt_net net, flt_pin pin) {
    const flt_pin *readers = nl->readers + nl->reader_at[net];
    return (uint32_t)flt_lower_bound(readers, flt_reader_count(nl, net), sizeof *readers, 0, pin);
}

static pin_run readers_between(const flt_netlist *nl, flt_net net, flt_pin first, flt_pin end) {
    uint32_t from = readers_before(nl, net, first);
    return (pin_run){.net = net, .n = readers_before(nl, net, end) - from, .first = from};
}

static flt_net sink_of(const flt_netlist *nl, flt_pin pin) {
    flt_net gate = nl->pin_gate[pin];
    bool is_complex_gate = gate != FLT_NONE && nl->flags[gate] & FLT_NET_HIDDEN;
    return is_complex_gate ? flt_complex_pin_find(nl, gate)->output : flt_pin_owner(nl, pin);
}

static pin_run pins_into(const flt_netlist *nl, flt_net net, flt_net sink) {
    if (sink == OUTPUTS) return readers_between(nl, net, flt_response_pin(nl, 0), flt_response_pin(nl, nl->n_outputs));
    uint32_t n_pins;
    pin_run run = {.net = net, .cell = flt_complex_pins_of(nl, sink, &n_pins)};
    if (!n_pins && nl->kind[sink] == FLT_GATE_FLIP_FLOP) {
        flt_pin d = flt_response_pin(nl, nl->n_outputs + (sink - nl->n_inputs));
        return readers_between(nl, net, d, d + 1);
    }
    if (!n_pins) return readers_between(nl, net, nl->fanin_at[sink], nl->fanin_at[sink + 1]);
    for (uint32_t i = 0; i < n_pins; i++) run.n += nl->fanin[nl->fanin_at[run.cell[i].buffer]] == net;
    return run;
}

/* `index` is below run.n. */
static flt_pin run_pin(const flt_netlist *nl, pin_run run, uint32_t index) {
    if (!run.cell) return nl->readers[nl->reader_at[run.net] + run.first + index];
    for (const flt_complex_pin *input = run.cell;; input++) {
        flt_pin pin = nl->fanin_at[input->buffer];
        if (nl->fanin[pin] == run.net && index-- == 0) return pin;
    }
}

/* The N of SINK:N, for one of a run's pins. */
static uint32_t pin_number(const flt_netlist *nl, pin_run run, flt_pin pin) {
    if (run.cell) return flt_complex_pin_find(nl, nl->pin_gate[pin])->position + 1;
    if (nl->pin_gate[pin] != FLT_NONE) return pin - nl->fanin_at[nl->pin_gate[pin]] + 1;
    return readers_before(nl, run.net, pin) - run.first + 1;
}

/* The reverse: the pin with this number, or FLT_NONE. Numbers ascend along a run. */
static flt_pin numbered_pin(const flt_netlist *nl, pin_run run, uint32_t number) {
    uint32_t low = 0, high = run.n;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        flt_pin pin = run_pin(nl, run, middle);
        uint32_t found = pin_number(nl, run, pin);
        if (found == number) return pin;
        if (found < number)
            low = middle + 1;
        else
            high = middle;
    }
    return FLT_NONE;
}

/* Reading. */

/* How far an attempt to parse a name got. The attempt that got furthest gives the error message. */
typedef enum { NO_NET, NO_SINK, NOT_CONNECTED, NO_PIN, FOUND } progress;

typedef struct {
    progress progress;
    flt_span net_text, sink_text;
    flt_net net;
    pin_run run;
    flt_pin pin; /* if the name has a sink */
    flt_site site;
} reading;

static void keep_better(reading *best, reading other) {
    if (other.progress > best->progress) *best = other;
}

/* `number` is NULL if the name has none. */
static reading try_sink(const flt_netlist *nl, reading r, flt_net sink, const uint32_t *number) {
    r.progress = NOT_CONNECTED;
    r.run = pins_into(nl, r.net, sink);
    if (r.run.n == 0) return r;
    r.progress = NO_PIN;
    if (!number && r.run.n > 1 && sink != OUTPUTS) return r;
    flt_pin pin = number ? numbered_pin(nl, r.run, *number) : run_pin(nl, r.run, 0);
    if (pin == FLT_NONE) return r;
    r.progress = FOUND;
    r.pin = pin;
    r.site = flt_pin_site(nl, pin);
    return r;
}

static void try_sink_name(const flt_netlist *nl, reading r, flt_span name, const uint32_t *number, reading *best) {
    flt_net sink = flt_span_net(nl, name);
    bool outputs = flt_span_spells(name, "output") && (sink == FLT_NONE || memcmp(name.at, "OUTPUT", name.length) == 0);
    r.sink_text = name;
    r.progress = NO_SINK;
    keep_better(best, r);
    if (outputs) keep_better(best, try_sink(nl, r, OUTPUTS, number));
    if (sink != FLT_NONE) keep_better(best, try_sink(nl, r, sink, number));
}

static void try_reader(const flt_netlist *nl, reading r, flt_span text, reading *best) {
    const char *colon = memrchr(text.at, ':', text.length);
    uint32_t number;
    if (colon && flt_span_number(flt_span_between(colon + 1, flt_span_end(text)), &number))
        try_sink_name(nl, r, flt_span_between(text.at, colon), &number, best);
    try_sink_name(nl, r, text, NULL, best);
}

static void try_branch(const flt_netlist *nl, flt_span net_text, flt_span rest, reading *best) {
    reading r = {.net_text = net_text, .net = flt_span_net(nl, net_text)};
    if (r.net != FLT_NONE)
        try_reader(nl, r, rest, best);
    else if (best->progress == NO_NET)
        *best = r;
}

static reading read_site(const flt_netlist *nl, flt_span text) {
    const flt_instance_pin *instance_pin = flt_instance_pin_find(&nl->instance_pins, text.at, text.length);
    if (instance_pin) return (reading){.progress = FOUND, .site = instance_pin->site};
    reading best = {.net_text = text};
    const char *end = flt_span_end(text);
    uint32_t n_tried = 0;
    for (const char *at = text.at; at < end && n_tried < FLT_MAX_READINGS; at++) {
        size_t arrow = flt_arrow_length(at, end);
        if (!arrow) continue;
        try_branch(nl, flt_span_between(text.at, at), flt_span_between(at + arrow, end), &best);
        if (best.progress == FOUND) return best;
        n_tried++;
    }
    flt_net stem = flt_span_net(nl, text);
    return stem == FLT_NONE ? best : (reading){.progress = FOUND, .site = stem};
}

enum { MAX_LISTED = 6, LIST_BYTES = 512 };

/* Adds an item to "a, b, c, ...". */
static void list_item(char list[LIST_BYTES], uint32_t index, const char *item) {
    size_t used = strlen(list);
    snprintf(list + used, LIST_BYTES - used, "%s%s", index ? ", " : "", index < MAX_LISTED ? item : "...");
}

static void list_suffixes(const flt_netlist *nl, pin_run run, char list[LIST_BYTES]) {
    for (uint32_t i = 0; i < run.n && i <= MAX_LISTED; i++) {
        char suffix[16];
        snprintf(suffix, sizeof suffix, ":%" PRIu32, pin_number(nl, run, run_pin(nl, run, i)));
        list_item(list, i, suffix);
    }
}

static void list_sinks(const flt_netlist *nl, flt_net net, char list[LIST_BYTES]) {
    const flt_pin *readers = nl->readers + nl->reader_at[net];
    flt_net previous = FLT_NONE;
    for (uint32_t i = 0, n_listed = 0; i < flt_reader_count(nl, net) && n_listed <= MAX_LISTED; i++) {
        const flt_instance_pin *instance_pin = flt_instance_pin_at(&nl->instance_pins, nl->n_nets + readers[i]);
        flt_net sink = instance_pin ? nl->pin_gate[readers[i]] : sink_of(nl, readers[i]);
        if (i && sink == previous) continue;
        previous = sink;
        if (instance_pin)
            list_item(list, n_listed++, flt_names_get(&nl->instance_pins.instances, instance_pin->instance));
        else
            list_item(list, n_listed++, sink == OUTPUTS ? "OUTPUT" : flt_net_name(nl, sink));
    }
}

/* Lists the pins of the instance that comes before the last slash, if there is one. */
static bool list_instance_pins(const flt_netlist *nl, flt_span name, char list[LIST_BYTES]) {
    const char *slash = memrchr(name.at, '/', name.length);
    uint32_t n = 0;
    const flt_instance_pin *pins =
        slash ? flt_instance_pins_of(&nl->instance_pins, name.at, (size_t)(slash - name.at), &n) : NULL;
    for (uint32_t i = 0; i < n && i <= MAX_LISTED; i++)
        list_item(list, i, flt_names_get(&nl->instance_pins.pin_names, pins[i].pin_name));
    return n;
}

static flt_status explain(const flt_netlist *nl, const char *noun, flt_span name, const reading *r, flt_loc loc,
                          flt_error *err) {
    char list[LIST_BYTES] = "";
    if (r->progress == NO_NET && list_instance_pins(nl, r->net_text, list))
        return flt_fail(err, FLT_ERR_INPUT, loc, "%s '%.*s': that instance has faults only on the pins %s", noun,
                        FLT_SHOW(name), list);
    if (r->progress == NO_NET)
        return flt_fail(err, FLT_ERR_INPUT, loc, "%s '%.*s': the netlist has no net '%.*s'", noun, FLT_SHOW(name),
                        FLT_SHOW(r->net_text));
    if (r->progress == NO_PIN) {
        list_suffixes(nl, r->run, list);
        return flt_fail(err, FLT_ERR_INPUT, loc, "%s '%.*s': to name a pin that reads '%.*s', follow '%.*s' with %s%s",
                        noun, FLT_SHOW(name), FLT_SHOW(r->net_text), FLT_SHOW(r->sink_text),
                        r->run.n > 1 ? "one of " : "", list);
    }
    list_sinks(nl, r->net, list);
    return flt_fail(err, FLT_ERR_INPUT, loc, "%s '%.*s': %s '%.*s'; '%.*s' feeds %s", noun, FLT_SHOW(name),
                    r->progress == NO_SINK ? "the netlist has no net" : "no such branch leads into",
                    FLT_SHOW(r->sink_text), FLT_SHOW(r->net_text), list[0] ? list : "nothing");
}

static flt_status explain_missing_value(flt_span name, flt_loc loc, flt_error *err) {
    if (!loc.file && name.length > 1 && name.at[name.length - 1] == '-')
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "fault '%.*s' is cut short, as if a shell took the '>' of '->' for a redirection; "
                        "quote the name, or write '@' for '->', as in n4@n9/1",
                        FLT_SHOW(name));
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "'%.*s' is not a fault: expected a net and /0 or /1, as in n4/0 or n4->n9/1", FLT_SHOW(name));
}

enum { TRANSITION_LENGTH = sizeof "/str" - 1 };

bool flt_ends_in_transition(flt_span text) {
    return flt_span_ends_with(text, "/str") || flt_span_ends_with(text, "/stf");
}

static flt_status refuse_transition(flt_span name, flt_loc loc, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, loc, "'%.*s' is a transition fault, which needs --fault-model transition",
                    FLT_SHOW(name));
}

flt_status flt_transition_parse(const flt_netlist *nl, flt_span name, flt_loc loc, flt_fault *fault, flt_error *err) {
    if (name.length <= TRANSITION_LENGTH || !flt_ends_in_transition(name))
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "'%.*s' is not a transition fault: expected a net and /str or /stf, as in n4/str",
                        FLT_SHOW(name));
    if (!flt_launch_of(nl)) return refuse_transition(name, loc, err);
    reading r = read_site(nl, (flt_span){name.at, name.length - TRANSITION_LENGTH});
    if (r.progress != FOUND) return explain(nl, "fault", name, &r, loc, err);
    *fault = flt_fault_at(r.site, flt_span_ends_with(name, "/stf"));
    return FLT_OK;
}

flt_status flt_fault_parse(const flt_netlist *nl, const char *name, size_t length, flt_loc loc, flt_fault *fault,
                           flt_error *err) {
    flt_span whole = {name, length};
    if (flt_ends_in_transition(whole)) return refuse_transition(whole, loc, err);
    if (length < 3 || !flt_ends_in_value(name, length)) return explain_missing_value(whole, loc, err);
    reading r = read_site(nl, (flt_span){name, length - 2});
    if (r.progress != FOUND) return explain(nl, "fault", whole, &r, loc, err);
    *fault = flt_fault_at(r.site, name[length - 1] == '1');
    return FLT_OK;
}

flt_status flt_site_parse(const flt_netlist *nl, flt_span name, flt_span text, flt_site *site, flt_error *err) {
    reading r = read_site(nl, text);
    *site = r.site;
    return r.progress == FOUND ? FLT_OK : explain(nl, "defect", name, &r, FLT_NOWHERE, err);
}

flt_net flt_stem_find(const flt_netlist *nl, flt_span text) {
    const flt_instance_pin *instance_pin = flt_instance_pin_find(&nl->instance_pins, text.at, text.length);
    bool is_output = instance_pin && instance_pin->site < nl->n_nets &&
                     flt_instance_pin_at(&nl->instance_pins, instance_pin->site) == instance_pin;
    return is_output ? instance_pin->site : flt_span_net(nl, text);
}

/* The pin by which INSTANCE/PIN reads a net, or FLT_NONE. */
static flt_pin find_input_pin(const flt_netlist *nl, flt_net net, flt_span text) {
    const flt_instance_pin *instance_pin = flt_instance_pin_find(&nl->instance_pins, text.at, text.length);
    if (!instance_pin || flt_site_net(nl, instance_pin->site) != net || !flt_reader_count(nl, net)) return FLT_NONE;
    flt_pin pin = instance_pin->site == net ? nl->readers[nl->reader_at[net]] : instance_pin->site - nl->n_nets;
    return flt_instance_pin_at(&nl->instance_pins, nl->n_nets + pin) == instance_pin ? pin : FLT_NONE;
}

static reading read_reader(const flt_netlist *nl, flt_net net, flt_span text) {
    const char *name = flt_net_name(nl, net);
    reading r = {.net_text = {name, strlen(name)}, .net = net}, best = r;
    best.pin = find_input_pin(nl, net, flt_span_in_quotes(text));
    if (best.pin == FLT_NONE) best.pin = find_input_pin(nl, net, text);
    if (best.pin == FLT_NONE)
        try_reader(nl, r, text, &best);
    else
        best.progress = FOUND;
    return best;
}

uint32_t flt_reader_find(const flt_netlist *nl, flt_net net, flt_span text) {
    reading r = read_reader(nl, net, text);
    return r.progress == FOUND ? readers_before(nl, net, r.pin) : FLT_NONE;
}

flt_status flt_reader_explain(const flt_netlist *nl, flt_span name, flt_net net, flt_span text, flt_error *err) {
    reading r = read_reader(nl, net, text);
    if (r.progress == NO_SINK) r.progress = NOT_CONNECTED; /* it may be meant for a pin */
    return explain(nl, "defect", name, &r, FLT_NOWHERE, err);
}

/* Writing. */

typedef struct {
    const char *net, *sink; /* a stem has no sink */
    bool odd_net, odd_sink;
    char suffix[16];
    bool value;
} name_parts;

/* A fault list would take the line for a comment. */
static bool opens_comment(const char *name) { return name[0] == '#' || name[0] == '*'; }

static name_parts parts_of(const flt_netlist *nl, flt_fault fault) {
    flt_site site = flt_fault_site(fault);
    flt_net net = flt_site_net(nl, site);
    name_parts parts = {.net = flt_net_name(nl, net), .value = flt_fault_value(fault)};
    parts.odd_net = flt_name_is_odd(parts.net) || opens_comment(parts.net) ||
                    flt_instance_pin_find(&nl->instance_pins, parts.net, strlen(parts.net));
    if (site < nl->n_nets) return parts;

    flt_pin pin = site - nl->n_nets;
    flt_net sink = sink_of(nl, pin);
    parts.sink = sink == OUTPUTS ? "OUTPUT" : flt_net_name(nl, sink);
    parts.odd_sink = sink != OUTPUTS && flt_name_is_odd(parts.sink);
    pin_run run = pins_into(nl, net, sink);
    if (sink == OUTPUTS ? pin != run_pin(nl, run, 0) : run.n > 1)
        snprintf(parts.suffix, sizeof parts.suffix, ":%" PRIu32, pin_number(nl, run, pin));
    return parts;
}

/* Joins the texts up to a NULL, and counts as snprintf does. A whole list is named in half the time without that. */
static size_t join(const char *const *texts, char *buffer, size_t capacity) {
    size_t length = 0;
    for (; *texts; texts++)
        for (const char *at = *texts; *at; at++, length++)
            if (length < capacity) buffer[length] = *at;
    if (capacity) buffer[FLT_MIN(length, capacity - 1)] = '\0';
    return length;
}

static const char *value_text(bool value) { return value ? "/1" : "/0"; }

static size_t spell(const name_parts *parts, bool quote, char *buffer, size_t capacity) {
    const char *net_quote = quote && parts->odd_net ? "\"" : "", *sink_quote = quote && parts->odd_sink ? "\"" : "";
    const char *value = value_text(parts->value);
    if (!parts->sink) return join((const char *[]){net_quote, parts->net, net_quote, value, NULL}, buffer, capacity);
    return join((const char *[]){net_quote, parts->net, net_quote, "->", sink_quote, parts->sink, sink_quote,
                                 parts->suffix, value, NULL},
                buffer, capacity);
}

static bool needs_quotes(const flt_netlist *nl, const name_parts *parts, flt_site site) {
    if (!parts->odd_net && !parts->odd_sink) return false;
    if (opens_comment(parts->net)) return true;
    char trial[FLT_TRIAL_BYTES];
    size_t length = spell(parts, false, trial, sizeof trial);
    if (length >= sizeof trial) return true;
    reading r = read_site(nl, (flt_span){trial, length - 2});
    return r.progress != FOUND || r.site != site;
}

static size_t format_by_nets(const flt_netlist *nl, flt_fault fault, char *buffer, size_t capacity) {
    name_parts parts = parts_of(nl, fault);
    return spell(&parts, needs_quotes(nl, &parts, flt_fault_site(fault)), buffer, capacity);
}

static size_t format_by_instance_pin(const flt_instance_pins *all, const flt_instance_pin *instance_pin, bool value,
                                     char *buffer, size_t capacity) {
    return join((const char *[]){flt_names_get(&all->instances, instance_pin->instance), "/",
                                 flt_names_get(&all->pin_names, instance_pin->pin_name), value_text(value), NULL},
                buffer, capacity);
}

size_t flt_fault_format(const flt_netlist *nl, flt_fault fault, char *buffer, size_t capacity) {
    const flt_instance_pin *instance_pin = flt_instance_pin_at(&nl->instance_pins, flt_fault_site(fault));
    if (instance_pin)
        return format_by_instance_pin(&nl->instance_pins, instance_pin, flt_fault_value(fault), buffer, capacity);
    return format_by_nets(nl, fault, buffer, capacity);
}

void flt_site_put(flt_name_buffer *out, const flt_netlist *nl, flt_site site) {
    /* The name of a fault there, of which the next part overwrites the value. */
    size_t room = out->capacity - FLT_MIN(out->length, out->capacity);
    out->length += flt_fault_format(nl, flt_fault_at(site, false), room ? out->at + out->length : NULL, room);
    out->length -= strlen("/0");
}

void flt_transition_put(flt_name_buffer *out, const flt_netlist *nl, flt_fault fault) {
    flt_site_put(out, nl, flt_fault_site(fault));
    flt_name_put(out, "/%s", flt_transition_word(flt_fault_value(fault)));
}

void flt_reader_put(flt_name_buffer *out, const flt_netlist *nl, flt_pin pin, bool quote) {
    const flt_instance_pins *all = &nl->instance_pins;
    const flt_instance_pin *instance_pin = flt_instance_pin_at(all, nl->n_nets + pin);
    if (instance_pin) {
        flt_name_put(out, quote ? "\"%s/%s\"" : "%s/%s", flt_names_get(&all->instances, instance_pin->instance),
                     flt_names_get(&all->pin_names, instance_pin->pin_name));
        return;
    }
    name_parts parts = parts_of(nl, flt_fault_at(nl->n_nets + pin, false));
    flt_name_put_part(out, parts.sink, quote && sink_of(nl, pin) != OUTPUTS);
    flt_name_put(out, "%s", parts.suffix);
}

size_t flt_fault_format_alias(const flt_netlist *nl, flt_fault fault, flt_alias_kind kind, char *buffer,
                              size_t capacity) {
    flt_net net = flt_fault_site(fault);
    if (net >= nl->n_nets) return 0;
    if (kind == FLT_ALIAS_NET)
        return flt_instance_pin_at(&nl->instance_pins, net) ? format_by_nets(nl, fault, buffer, capacity) : 0;
    if (flt_has_branches(nl, net) || !flt_reader_count(nl, net)) return 0;
    const flt_instance_pin *reader =
        flt_instance_pin_at(&nl->instance_pins, nl->n_nets + nl->readers[nl->reader_at[net]]);
    return reader ? format_by_instance_pin(&nl->instance_pins, reader, flt_fault_value(fault), buffer, capacity) : 0;
}

size_t flt_faults_name(const flt_faults *faults, uint64_t index, char *buffer, size_t capacity) {
    if (capacity) buffer[0] = '\0';
    if (index >= faults->n_faults) return 0;
    if (!flt_launch_of(faults->netlist))
        return flt_fault_format(faults->netlist, faults->fault[index], buffer, capacity);
    flt_name_buffer out = {buffer, capacity, 0};
    flt_transition_put(&out, faults->netlist, faults->fault[index]);
    return out.length;
}
