/* Written to be read, not to be fast: every pin looks through all the defects for one that concerns it. */
#include "tests/support/oracle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const random_circuit *circuit;
    const oracle_defect *defects;
    int n_defects;
    char driven[RANDOM_MAX_NETS]; /* before any bridge */
} chip;

static char net_value(const chip *ch, int net) {
    for (int i = 0; i < ch->n_defects; i++) {
        const oracle_defect *d = &ch->defects[i];
        if (d->kind == ORACLE_PATH_AND && d->net == net) return oracle_and(d->value, ch->driven[net]);
        if (d->kind == ORACLE_PATH_OR && d->net == net) return oracle_or(d->value, ch->driven[net]);
        if (d->kind == ORACLE_PATH_DOM && d->net == net) return d->value;
        if (!oracle_is_bridge(d) || d->idle || (d->net != net && d->other != net)) continue;
        if (d->kind == ORACLE_BRIDGE_AND) return oracle_and(ch->driven[d->net], ch->driven[d->other]);
        if (d->kind == ORACLE_BRIDGE_OR) return oracle_or(ch->driven[d->net], ch->driven[d->other]);
        return ch->driven[d->net];
    }
    return ch->driven[net];
}

/* A site can be flipped, and is then stuck all the same. */
static char pass_site(const chip *ch, oracle_kind kind, int net, oracle_reader reader, char value) {
    char stuck = 0;
    for (const oracle_defect *d = ch->defects; d < ch->defects + ch->n_defects; d++) {
        if (d->kind != kind || d->idle || d->net != net) continue;
        if (kind != ORACLE_STEM && (d->pin != reader.pin || (kind == ORACLE_BRANCH && d->other != reader.gate)))
            continue;
        if (d->value == ORACLE_INVERSE)
            value = oracle_not(value);
        else
            stuck = d->value;
    }
    return (char)(stuck ? stuck : value);
}

static bool cuts(const oracle_defect *d, oracle_reader reader) {
    for (int i = 0; d->kind == ORACLE_OPEN && i < d->n_cut; i++)
        if (d->cut[i].gate == reader.gate && d->cut[i].pin == reader.pin) return true;
    return false;
}

static char reader_value(const chip *ch, int net, oracle_reader reader) {
    char value = pass_site(ch, reader.gate < 0 ? ORACLE_OUTPUT_BRANCH : ORACLE_BRANCH, net, reader, net_value(ch, net));
    for (const oracle_defect *d = ch->defects; d < ch->defects + ch->n_defects; d++) {
        if (!cuts(d, reader) || d->idle) continue;
        if (d->value == ORACLE_FOLLOWS) return net_value(ch, d->other);
        return (char)(d->value == ORACLE_INVERSE ? oracle_not(value) : d->value);
    }
    return value;
}

static char pin_value(const chip *ch, int gate, int pin) {
    return reader_value(ch, ch->circuit->net[gate].pin[pin], (oracle_reader){gate, pin});
}

static char output_value(const chip *ch, int column) {
    int net = ch->circuit->output[column];
    return (char)(ch->circuit->net[net].ignored ? 'X' : reader_value(ch, net, (oracle_reader){-1, column}));
}

/* Known only if all the rows that the pins could select agree. */
static char look_up(const chip *ch, int gate, uint64_t table) {
    const random_net *lut = &ch->circuit->net[gate];
    int known = 0, ones = 0;
    for (int i = 0; i < lut->n_pins; i++) {
        char value = pin_value(ch, gate, i);
        known |= (value != 'X') << i;
        ones |= (value == '1') << i;
    }
    bool can_be[2] = {false, false};
    for (int row = 0; row < 1 << lut->n_pins; row++)
        if ((row & known) == ones) can_be[table >> row & 1] = true;
    return (char)(!can_be[1] ? '0' : !can_be[0] ? '1' : 'X');
}

static char fold(const chip *ch, int gate, char (*combine)(char, char)) {
    char value = pin_value(ch, gate, 0);
    for (int i = 1; i < ch->circuit->net[gate].n_pins; i++) value = combine(value, pin_value(ch, gate, i));
    return value;
}

static char gate_value(const chip *ch, const char *stimulus, int net) {
    for (int i = 0; i < ch->n_defects; i++)
        if (ch->defects[i].kind == ORACLE_CELL_STUCK && ch->defects[i].net == net) return ch->defects[i].value;
    const random_net *driver = &ch->circuit->net[net];
    if (driver->x_masked) return 'X';
    if (driver->held) return driver->held;
    switch (driver->kind) {
    case NET_INPUT:
    case NET_FLIP_FLOP: return stimulus[net];
    case NET_UNDRIVEN: return 'X';
    case NET_ZERO: return '0';
    case NET_ONE: return '1';
    case NET_BUF: return pin_value(ch, net, 0);
    case NET_NOT: return oracle_not(pin_value(ch, net, 0));
    case NET_AND: return fold(ch, net, oracle_and);
    case NET_NAND: return oracle_not(fold(ch, net, oracle_and));
    case NET_OR: return fold(ch, net, oracle_or);
    case NET_NOR: return oracle_not(fold(ch, net, oracle_or));
    case NET_XOR: return fold(ch, net, oracle_xor);
    case NET_XNOR: return oracle_not(fold(ch, net, oracle_xor));
    case NET_LUT: return look_up(ch, net, driver->table);
    }
    abort();
}

static char driver_value(const chip *ch, const char *stimulus, int net) {
    char value = gate_value(ch, stimulus, net);
    for (const oracle_defect *d = ch->defects; d < ch->defects + ch->n_defects; d++)
        if (d->kind == ORACLE_ROWS && !d->idle && d->net == net) value = oracle_xor(value, look_up(ch, net, d->rows));
    return pass_site(ch, ORACLE_STEM, net, (oracle_reader){0}, value);
}

static char captured_value(const chip *ch, const char *stimulus, int net) {
    for (const oracle_defect *d = ch->defects; d < ch->defects + ch->n_defects; d++)
        if (d->kind == ORACLE_CELL_SE1 && d->net == net) return gate_value(ch, stimulus, d->other);
    return pin_value(ch, net, 0);
}

char oracle_simulate_bridged(const random_circuit *c, const char *stimulus, const oracle_defect *defects, int n_defects,
                             char *response) {
    chip ch = {.circuit = c, .defects = defects, .n_defects = n_defects};
    memset(ch.driven, 'X', sizeof ch.driven);
    /* A bridge can carry a value back to an earlier net, which takes one more sweep. */
    int n_sweeps = 1;
    for (int i = 0; i < n_defects; i++) n_sweeps += oracle_is_bridge(&defects[i]) || oracle_follows(&defects[i]);
    while (n_sweeps--)
        for (int net = 0; net < c->n_nets; net++) ch.driven[net] = driver_value(&ch, stimulus, net);
    for (int i = 0; i < c->n_outputs; i++) *response++ = output_value(&ch, i);
    for (int i = 0; i < c->n_flip_flops; i++) *response++ = captured_value(&ch, stimulus, c->n_inputs + i);
    *response = '\0';
    for (int i = 0; i < n_defects; i++)
        if (oracle_is_path_bridge(&defects[i])) return net_value(&ch, defects[i].net);
    return 'X';
}

void oracle_simulate(const random_circuit *c, const char *stimulus, const oracle_defect *defects, int n_defects,
                     char *response) {
    oracle_simulate_bridged(c, stimulus, defects, n_defects, response);
}

static bool is_ready(const random_circuit *c, const oracle_defect *defects, int n_defects, const bool *done, int net) {
    for (int i = 0; net >= random_stimulus_width(c) && i < c->net[net].n_pins; i++) {
        if (!done[c->net[net].pin[i]]) return false;
        for (const oracle_defect *d = defects; d < defects + n_defects; d++)
            if (oracle_follows(d) && cuts(d, (oracle_reader){net, i}) && !done[d->other]) return false;
    }
    return true;
}

/* There is no loop if the nets can be put in an order in which each comes after all that it and its partner read. */
bool oracle_bridges_allowed(const random_circuit *c, const oracle_defect *defects, int n_defects) {
    int partner[RANDOM_MAX_NETS], n_done = 0;
    for (int net = 0; net < RANDOM_MAX_NETS; net++) partner[net] = net;
    for (int i = 0; i < n_defects; i++) {
        int a = defects[i].net, b = defects[i].other;
        if (oracle_follows(&defects[i]) && a == b) return false;
        if (!oracle_is_bridge(&defects[i])) continue;
        if (a == b || partner[a] != a || partner[b] != b) return false;
        partner[a] = b;
        partner[b] = a;
    }
    bool done[RANDOM_MAX_NETS] = {false};
    for (int n_before = -1; n_before < n_done;) {
        n_before = n_done;
        for (int net = 0; net < c->n_nets; net++) {
            if (done[net]) continue;
            done[net] =
                is_ready(c, defects, n_defects, done, net) && is_ready(c, defects, n_defects, done, partner[net]);
            n_done += done[net];
        }
    }
    return n_done == c->n_nets;
}

static int count_of(const int *nets, int n, int net) {
    int count = 0;
    for (int i = 0; i < n; i++) count += nets[i] == net;
    return count;
}

#define APPEND(name, ...)                                                                                              \
    snprintf((name)->text + strlen((name)->text), sizeof(name)->text - strlen((name)->text), __VA_ARGS__)

static void append_reader(oracle_name *name, const random_circuit *c, const char *before, int net, oracle_reader r) {
    if (r.gate < 0) {
        int n_earlier = count_of(c->output, r.pin, net);
        APPEND(name, "%sOUTPUT", before);
        if (n_earlier) APPEND(name, ":%d", n_earlier + 1);
    } else {
        APPEND(name, "%sn%d", before, r.gate);
        if (count_of(c->net[r.gate].pin, c->net[r.gate].n_pins, net) > 1) APPEND(name, ":%d", r.pin + 1);
    }
}

static oracle_name name_in_logic(const random_circuit *c, const oracle_defect *d) {
    oracle_name name = {""};
    APPEND(&name, "n%d", d->net);
    if (d->kind == ORACLE_BRANCH || d->kind == ORACLE_OUTPUT_BRANCH)
        append_reader(&name, c, "->", d->net, (oracle_reader){d->kind == ORACLE_BRANCH ? d->other : -1, d->pin});
    for (int i = 0; i < d->n_cut; i++) append_reader(&name, c, i ? "+" : "->", d->net, d->cut[i]);
    for (int row = 0, n_rows = 0; row < 64; row++) {
        if (!(d->rows >> row & 1)) continue;
        APPEND(&name, "%s", n_rows++ ? "+" : ":rows=");
        for (int pin = 0; pin < c->net[d->net].n_pins; pin++) APPEND(&name, "%d", row >> pin & 1);
    }
    if (d->value == ORACLE_INVERSE)
        APPEND(&name, "%s", d->kind == ORACLE_OPEN ? ":open" : ":flip");
    else if (d->value == ORACLE_FOLLOWS)
        APPEND(&name, ":open~n%d", d->other);
    else if (d->kind != ORACLE_ROWS)
        APPEND(&name, "%s%c", d->kind == ORACLE_OPEN ? ":open" : "/", d->value);
    return name;
}

oracle_name oracle_defect_name(const random_circuit *c, const oracle_defect *d) {
    static const char *const types[] = {"and",       "or",   "dom",       "sa0",       "sa1",  "slow-rise",
                                        "slow-fall", "slow", "fast-rise", "fast-fall", "hold", "flip"};
    if (oracle_is_stuck(d) || d->kind == ORACLE_ROWS || d->kind == ORACLE_OPEN) return name_in_logic(c, d);
    oracle_name name = {""};
    if (oracle_is_bridge(d))
        APPEND(&name, "n%d~n%d:%s", d->net, d->other, types[d->kind - ORACLE_BRIDGE_AND]);
    else if (d->kind == ORACLE_PATH_NET_DOM)
        APPEND(&name, "n%d~chain%d:%d:dom", d->net, d->chain, d->cell);
    else if (oracle_is_path_bridge(d))
        APPEND(&name, "chain%d:%d~n%d:%s", d->chain, d->cell, d->net, types[d->kind - ORACLE_PATH_AND]);
    else if (d->kind == ORACLE_CELL_STUCK)
        APPEND(&name, "chain%d:%d:cell-sa%c", d->chain, d->cell, d->value);
    else if (oracle_is_cell(d))
        APPEND(&name, "chain%d:%d:se%d", d->chain, d->cell, d->kind == ORACLE_CELL_SE1);
    else
        APPEND(&name, "chain%d:%d:%s", d->chain, d->cell, types[d->kind - ORACLE_BRIDGE_AND]);
    return name;
}

static int count_readers(const random_circuit *c, int net) {
    int count = count_of(c->output, c->n_outputs, net);
    for (int gate = 0; gate < c->n_nets; gate++) count += count_of(c->net[gate].pin, c->net[gate].n_pins, net);
    return count;
}

/* Adds a site's two faults, and gives the index of the first, which is stuck at 0. */
static int add_site(const random_circuit *c, oracle_faults *faults, oracle_defect site) {
    for (site.value = '0'; site.value <= '1'; site.value++) {
        int index = faults->n_faults++;
        faults->fault[index] = (oracle_fault){site, oracle_defect_name(c, &site), index, -1, 0};
        faults->n_classes++;
    }
    return faults->n_faults - 2;
}

static void merge(oracle_faults *faults, int a, int b) {
    a = faults->fault[a].leader;
    b = faults->fault[b].leader;
    if (a == b) return;
    for (int i = 0; i < faults->n_faults; i++)
        if (faults->fault[i].leader == (a > b ? a : b)) faults->fault[i].leader = a < b ? a : b;
    faults->n_classes--;
}

/* A LUT is the primitive that has the same table, if one does. */
static net_kind primitive_of(const random_net *gate) {
    if (gate->kind != NET_LUT) return gate->kind;
    uint32_t all = UINT32_MAX >> (32 - (1 << gate->n_pins)), last = all ^ all >> 1;
    if (gate->table == last) return NET_AND;
    if (gate->table == (all ^ last)) return NET_NAND;
    if (gate->table == (all ^ 1)) return NET_OR;
    return gate->table == 1 ? NET_NOR : NET_LUT;
}

/* `in` and `out` index the stuck-at-0 faults of a pin and of its gate's output. */
static void collapse(oracle_faults *faults, const random_net *gate, int in, int out) {
    net_kind kind = primitive_of(gate);
    if (kind == NET_FLIP_FLOP || kind == NET_LUT) return;
    int inverts = kind == NET_NOT || kind == NET_NAND || kind == NET_NOR || kind == NET_XNOR;
    if (gate->n_pins == 1 || kind == NET_AND || kind == NET_NAND) merge(faults, in, out + inverts);
    if (gate->n_pins == 1 || kind == NET_OR || kind == NET_NOR) merge(faults, in + 1, out + !inverts);
}

oracle_faults *oracle_faults_new(const random_circuit *c) {
    size_t max_sites = (size_t)c->n_nets * (1 + RANDOM_MAX_PINS) + (size_t)c->n_outputs;
    oracle_faults *faults = calloc(1, sizeof *faults + 2 * max_sites * sizeof *faults->fault);
    if (!faults) abort();
    for (int net = 0; net < c->n_nets; net++) add_site(c, faults, (oracle_defect){.kind = ORACLE_STEM, .net = net});
    for (int gate = 0; gate < c->n_nets; gate++)
        for (int pin = 0; pin < c->net[gate].n_pins; pin++) {
            oracle_defect branch = {.kind = ORACLE_BRANCH, .net = c->net[gate].pin[pin], .other = gate, .pin = pin};
            int site = count_readers(c, branch.net) > 1 ? add_site(c, faults, branch) : 2 * branch.net;
            collapse(faults, &c->net[gate], site, 2 * gate);
        }
    for (int column = 0; column < c->n_outputs; column++)
        if (count_readers(c, c->output[column]) > 1)
            add_site(c, faults, (oracle_defect){.kind = ORACLE_OUTPUT_BRANCH, .net = c->output[column], .pin = column});
    return faults;
}

const oracle_fault *oracle_faults_find(const oracle_faults *faults, const char *name) {
    for (int i = 0; i < faults->n_faults; i++)
        if (strcmp(faults->fault[i].name.text, name) == 0) return &faults->fault[i];
    return NULL;
}

static bool detects(const random_circuit *c, const char *stimulus, const char *good, const oracle_defect *defect) {
    char faulty[RANDOM_MAX_COLUMNS];
    oracle_simulate(c, stimulus, defect, 1, faulty);
    for (int column = 0; faulty[column] && good[column]; column++)
        if (oracle_differ(good[column], faulty[column])) return true;
    return false;
}

void oracle_grade(const random_circuit *c, const random_patterns *patterns, oracle_faults *faults) {
    for (int i = 0; i < faults->n_faults; i++) {
        faults->fault[i].first_pattern = -1;
        faults->fault[i].n_detections = 0;
    }
    for (int p = 0; p < patterns->n_patterns; p++) {
        char good[RANDOM_MAX_COLUMNS];
        oracle_simulate(c, random_pattern(patterns, p), NULL, 0, good);
        for (oracle_fault *f = faults->fault; f < faults->fault + faults->n_faults; f++)
            if (detects(c, random_pattern(patterns, p), good, &f->defect) && f->n_detections++ == 0)
                f->first_pattern = p;
    }
}
