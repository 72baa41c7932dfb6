#include "netlist/build/findings.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_WARNINGS_OF_A_RULE = 20 };

/* Makes `pin_of` cover every wire so far. Most designs break no rule, and never need it. */
static flt_status index_pins(flt_builder *b) {
    flt_draft_findings *f = &b->findings;
    while (f->pin_of.n < b->wires.n)
        if (!FLT_PUSH(f->pin_of, FLT_NONE)) return flt_fail_memory(b->err);
    for (; f->n_indexed_pins < b->instance_pins.n; f->n_indexed_pins++)
        f->pin_of.at[b->instance_pins.at[f->n_indexed_pins].site.owner] = f->n_indexed_pins;
    return FLT_OK;
}

/* Follows a hidden wire back to a named one, the buffer behind a pin, or the state of its cell. */
static flt_wire surface(const flt_builder *b, flt_wire wire) {
    for (size_t n_steps = 0; n_steps < b->wires.n && flt_draft_is_hidden(b, wire); n_steps++) {
        if (b->findings.pin_of.at[wire] != FLT_NONE || !b->wires.at[wire].n_pins) break;
        wire = flt_draft_input(b, wire, 0);
    }
    return wire;
}

static int compare_with_state(const void *wire, const void *storage) {
    flt_wire left = *(const flt_wire *)wire, right = ((const flt_draft_storage *)storage)->state;
    return (left > right) - (left < right);
}

static const char *storage_at(const flt_builder *b, flt_wire state) {
    if (!b->storage.n) return NULL;
    /* The states of cells ascend, unless flip-flops that are no cells lie among them. */
    const flt_draft_storage *found = bsearch(&state, b->storage.at, b->storage.n, sizeof *found, compare_with_state);
    for (size_t i = 0; !found && i < b->storage.n; i++)
        if (b->storage.at[i].state == state) found = &b->storage.at[i];
    return found ? flt_draft_storage_name(b, found) : NULL;
}

flt_status flt_draft_instance_of(flt_builder *b, flt_wire wire, const char **name) {
    FLT_TRY(index_pins(b));
    wire = surface(b, wire);
    uint32_t pin = b->findings.pin_of.at[wire];
    if (pin != FLT_NONE)
        *name = flt_names_get(&b->instances, b->instance_pins.at[pin].instance);
    else
        *name = flt_draft_is_hidden(b, wire) ? storage_at(b, wire) : NULL;
    return FLT_OK;
}

flt_status flt_draft_blame_name(flt_builder *b, flt_wire wire, const char **name) {
    FLT_TRY(index_pins(b));
    wire = surface(b, wire);
    const char *net = flt_builder_wire_name(b, wire);
    uint32_t index = b->findings.pin_of.at[wire];
    char *text = NULL;
    if (b->wires.at[wire].traits & FLT_WIRE_OPEN_PIN) {
        text = strndup(net, strlen(net) - strlen(FLT_OPEN_PIN_SUFFIX));
    } else if (!flt_draft_is_hidden(b, wire)) {
        text = strdup(net);
    } else if (index == FLT_NONE) {
        const char *cell = storage_at(b, wire);
        text = strdup(cell ? cell : "X");
    } else if (asprintf(&text, "%s/%s", flt_names_get(&b->instances, b->instance_pins.at[index].instance),
                        flt_names_get(&b->pin_names, b->instance_pins.at[index].pin_name)) < 0) {
        text = NULL;
    }
    if (!text) return flt_fail_memory(b->err);
    free(b->findings.blame_name);
    *name = b->findings.blame_name = text;
    return FLT_OK;
}

static uint32_t keep_text(flt_builder *b, const char *text) {
    return flt_names_add(&b->violations.texts, text, strlen(text));
}

/* The index of a pair of numbers in a set, which gains it if it is new. */
static uint32_t add_pair(flt_names *set, uint32_t first, uint32_t second) {
    char key[24];
    return flt_names_add(set, key, (size_t)snprintf(key, sizeof key, "%" PRIx32 " %" PRIx32, first, second));
}

static bool add_violation(flt_builder *b, flt_finding finding, uint32_t blame, const char *message) {
    bool is_port = b->wires.at[finding.blame].kind == FLT_GATE_INPUT; /* whose declaration shows nothing */
    flt_loc loc = flt_draft_loc(b, is_port && finding.storage ? finding.storage->state : finding.blame);
    flt_violation v = {.rule = finding.rule,
                       .arrival = (uint32_t)b->violations.list.n,
                       .blame = blame,
                       .line = loc.line,
                       .column = loc.column};
    v.message = keep_text(b, message);
    v.remedy = keep_text(b, finding.remedy ? finding.remedy : flt_rule_traits[finding.rule].remedy);
    v.file = keep_text(b, loc.file);
    return v.message != FLT_NONE && v.remedy != FLT_NONE && v.file != FLT_NONE && FLT_PUSH(b->violations.list, v);
}

static bool add_cell(flt_builder *b, const char *name) {
    flt_draft_findings *f = &b->findings;
    flt_violation *v = &b->violations.list.at[f->last];
    uint32_t text = keep_text(b, name), n_before = f->members.n;
    uint32_t member = text == FLT_NONE ? FLT_NONE : add_pair(&f->members, f->last, text);
    return member != FLT_NONE && (member < n_before || FLT_PUSH(v->cells, text));
}

/* Applies the effects of the last finding's rule to a flip-flop. A latch that it makes X reads nothing. */
static bool add_effects(flt_builder *b, const flt_draft_storage *s) {
    flt_violation *v = &b->violations.list.at[b->findings.last];
    unsigned effects = flt_rule_traits[v->rule].effects;
    if (effects & FLT_LOSES_LOAD && !FLT_PUSH(v->unknowns, s->state)) return false;
    if (!(effects & FLT_LOSES_CAPTURE)) return true;
    if (s->flip_flop != FLT_NONE) return FLT_PUSH(v->uncaptured, s->flip_flop);
    return FLT_PUSH(v->unread, s->next) && FLT_PUSH(v->unread, s->clock);
}

static bool record(flt_builder *b, flt_finding finding, const char *message) {
    flt_draft_findings *f = &b->findings;
    uint32_t blame = keep_text(b, finding.blame_name);
    f->last = blame == FLT_NONE ? FLT_NONE : add_pair(&f->causes, finding.rule, blame);
    if (f->last == FLT_NONE) return false;
    if (f->last == b->violations.list.n && !add_violation(b, finding, blame, message)) return false;
    b->violations.list.at[f->last].stops_test |=
        flt_rule_traits[finding.rule].effects & FLT_STOPS_TEST && !finding.lets_test_go_on;
    if (finding.cell && !add_cell(b, finding.cell)) return false;
    return !finding.storage ||
           (add_cell(b, flt_draft_storage_name(b, finding.storage)) && add_effects(b, finding.storage));
}

flt_status flt_draft_report(flt_builder *builder, flt_finding finding, const char *format, ...) {
    char message[sizeof builder->err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    if (!finding.blame_name) FLT_TRY(flt_draft_blame_name(builder, finding.blame, &finding.blame_name));
    return record(builder, finding, message) ? FLT_OK : flt_fail_memory(builder->err);
}

flt_status flt_draft_report_cell(flt_builder *builder, const char *cell) {
    return add_cell(builder, cell) ? FLT_OK : flt_fail_memory(builder->err);
}

flt_status flt_draft_report_lost(flt_builder *builder, const flt_draft_storage *storage) {
    return add_effects(builder, storage) ? FLT_OK : flt_fail_memory(builder->err);
}

flt_status flt_draft_report_unknown(flt_builder *builder, flt_wire wire) {
    flt_violation *v = &builder->violations.list.at[builder->findings.last];
    return FLT_PUSH(v->unknowns, wire) ? FLT_OK : flt_fail_memory(builder->err);
}

flt_status flt_draft_report_unread(flt_builder *builder, flt_wire wire) {
    flt_violation *v = &builder->violations.list.at[builder->findings.last];
    return FLT_PUSH(v->unread, wire) ? FLT_OK : flt_fail_memory(builder->err);
}

static const char *text_of(const flt_builder *b, uint32_t text) { return flt_names_get(&b->violations.texts, text); }

static flt_loc place_of(const flt_builder *b, const flt_violation *v) {
    return (flt_loc){text_of(b, v->file), v->line, v->column};
}

static flt_status warn_of(flt_builder *b, const flt_violation *v) {
    const char *message = text_of(b, v->message), *rule = flt_rule_traits[v->rule].name;
    bool is_about_net = v->rule == FLT_RULE_OPEN_PIN || v->rule == FLT_RULE_UNDRIVEN_NET;
    if (!v->cells.n || is_about_net) return flt_builder_warn(b, place_of(b, v), "%s [%s]", message, rule);
    const char *cell = text_of(b, v->cells.at[0]);
    if (v->cells.n == 1) return flt_builder_warn(b, place_of(b, v), "cell '%s': %s [%s]", cell, message, rule);
    return flt_builder_warn(b, place_of(b, v), "cell '%s' and %zu more: %s [%s]", cell, v->cells.n - 1, message, rule);
}

static flt_status warn_of_rule(flt_builder *b, const flt_violation *first, size_t n) {
    for (size_t i = 0; i < n && i < MAX_WARNINGS_OF_A_RULE; i++) FLT_TRY(warn_of(b, &first[i]));
    if (n <= MAX_WARNINGS_OF_A_RULE) return FLT_OK;
    return flt_builder_warn(
        b, place_of(b, &first[MAX_WARNINGS_OF_A_RULE]),
        "%zu violations in all; only the first %d are listed here, and the rest by 'faultline check' [%s]", n,
        MAX_WARNINGS_OF_A_RULE, flt_rule_traits[first->rule].name);
}

flt_status flt_draft_close_findings(flt_builder *b) {
    flt_violations_sort(&b->violations);
    if (b->params.only_to_check) return FLT_OK;
    const flt_violation *list = b->violations.list.at, *fatal = NULL;
    for (size_t first = 0, end = 0; first < b->violations.list.n; first = end) {
        while (end < b->violations.list.n && list[end].rule == list[first].rule) end++;
        const flt_rule_trait *rule = &flt_rule_traits[list[first].rule];
        if (list[first].stops_test && !fatal) fatal = &list[first++];
        if (rule->severity != FLT_SEVERITY_NOTE) FLT_TRY(warn_of_rule(b, list + first, end - first));
    }
    if (!fatal) return FLT_OK;
    return flt_fail(b->err, FLT_ERR_INPUT, place_of(b, fatal), "%s; %s; 'faultline check' lists every violation",
                    text_of(b, fatal->message), text_of(b, fatal->remedy));
}
