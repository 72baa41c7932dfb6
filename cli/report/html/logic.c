/* The logic around a net: two levels of its fan-in, and the gates that read it. The fan-in is drawn as a tree, so no
 * wires cross, and a net that reconverges appears twice. */
#include "cli/report/html/figures.h"

#include "cli/report/html/gate.h"
#include "cli/report/html/svg.h"

enum {
    MAX_INPUTS = 5,
    MAX_READERS = 8,
    MAX_NODES = 1 + MAX_INPUTS + MAX_INPUTS * MAX_INPUTS,
    MAX_PLACES = 256,
    N_LEVELS = 3,
    COLUMN = 232,
    ROW = 46,
    NAME_LENGTH = 19
};

typedef struct {
    uint32_t net;
    size_t level, reader, pin; /* the root has level 0; `reader` is a node, and `pin` this one's place on it */
    size_t n_inputs;
    bool has_more;
    double row;
} node;

typedef struct {
    const flt_netlist *netlist;
    flt_defect_place places[MAX_PLACES]; /* of the suspect, then of its equivalents */
    size_t n_places;
    node nodes[MAX_NODES];
    size_t n_nodes, n_rows;
    uint32_t readers[MAX_READERS + 2];
    size_t n_readers;
    bool has_more_readers;
} schematic;

static flt_net_info info_of(const schematic *s, uint32_t net) {
    flt_net_info info = {.name = "", .gate = "output"};
    flt_net_get_info(s->netlist, net, &info);
    return info;
}

/* Whether the suspect sits on the branch from a net into a reader, or on the stem before it. */
static bool is_suspect(const schematic *s, uint32_t net, bool branch, uint32_t reader) {
    for (const flt_defect_place *place = s->places; place < s->places + s->n_places; place++) {
        if (net == FLT_NONE || (place->net != net && place->other_net != net)) continue;
        if (!place->on_branch || (branch && place->reader == reader)) return true;
    }
    return false;
}

static flt_status find_fan_in(schematic *s, uint32_t root, flt_error *err) {
    s->nodes[0] = (node){.net = root};
    s->n_nodes = 1;
    for (size_t i = 0; i < s->n_nodes; i++) {
        node *gate = &s->nodes[i];
        uint32_t inputs[MAX_INPUTS + 1];
        size_t n = 0, most = gate->level + 1 < N_LEVELS ? MAX_INPUTS : 0;
        flt_status status = flt_net_neighbours(s->netlist, gate->net, FLT_FAN_IN, inputs, most + 1, &n, err);
        if (status != FLT_OK) return status;
        gate->has_more = n > most;
        gate->n_inputs = n - gate->has_more;
        for (size_t pin = 0; pin < gate->n_inputs; pin++)
            s->nodes[s->n_nodes++] = (node){.net = inputs[pin], .level = gate->level + 1, .reader = i, .pin = pin};
    }
    return FLT_OK;
}

/* FLT_NONE stands for a primary output. A suspect branch is drawn however many come before it. */
static flt_status find_readers(schematic *s, uint32_t root, flt_error *err) {
    flt_status status =
        flt_net_neighbours(s->netlist, root, FLT_FAN_OUT, s->readers, MAX_READERS + 1, &s->n_readers, err);
    s->has_more_readers = s->n_readers > MAX_READERS;
    s->n_readers -= s->has_more_readers;
    bool listed = !s->places->on_branch || s->places->reader == FLT_NONE;
    for (size_t i = 0; i < s->n_readers; i++) listed |= s->readers[i] == s->places->reader;
    if (!listed) s->readers[s->n_readers++] = s->places->reader;
    if (info_of(s, root).is_output) s->readers[s->n_readers++] = FLT_NONE;
    return status;
}

/* Leaves take a row each, and a gate stands midway between its inputs. */
static void place_rows(schematic *s) {
    size_t n_leaves[MAX_NODES] = {0}, next_row[MAX_NODES] = {0};
    for (size_t i = s->n_nodes; i-- > 0;) {
        n_leaves[i] += !s->nodes[i].n_inputs;
        if (i) n_leaves[s->nodes[i].reader] += n_leaves[i];
    }
    s->n_rows = n_leaves[0] > s->n_readers ? n_leaves[0] : s->n_readers;
    for (size_t i = 0; i < s->n_nodes; i++) {
        if (i) {
            next_row[i] = next_row[s->nodes[i].reader];
            next_row[s->nodes[i].reader] += n_leaves[i];
        }
        s->nodes[i].row = (double)next_row[i] + (double)s->n_rows / 2 + ((double)n_leaves[i] - (double)n_leaves[0]) / 2;
    }
}

static double x_of(size_t level) { return 16 + (double)COLUMN * (double)(N_LEVELS - 1 - level); }

static double y_of(double row) { return 6 + ROW * row; }

static const char *wire_style(bool suspect) { return suspect ? "wire hot" : "wire"; }

static void draw_input_wire(const schematic *s, const node *from, FILE *out) {
    const node *to = &s->nodes[from->reader];
    double offset = (double)from->pin - (double)(to->n_inputs - 1) / 2;
    double pin_y = y_of(to->row) + offset * (FLT_GATE_HEIGHT - 4) / (double)to->n_inputs;
    double bend = x_of(to->level) - 30 + 6 * (offset < 0 ? -offset : offset);
    fprintf(out, "<path class=\"%s\" d=\"M%.1f %.1fH%.1fV%.1fH%.1f\"/>\n",
            wire_style(is_suspect(s, from->net, true, to->net)), x_of(from->level) + 40, y_of(from->row), bend, pin_y,
            x_of(to->level) + 10);
}

static void draw_driver(const schematic *s, uint32_t net, bool suspect, double x, double y, FILE *out) {
    flt_net_info info = info_of(s, net);
    flt_draw_gate(info.gate, x, y, out);
    flt_svg_name(suspect ? "strong hot" : "", x + FLT_GATE_WIDTH + 6, y - 10, info.name, NAME_LENGTH, out);
    if (info.instance) flt_svg_name("faint", x + FLT_GATE_WIDTH + 6, y + 11, info.instance, NAME_LENGTH, out);
}

static void draw_readers(const schematic *s, FILE *out) {
    uint32_t root = s->nodes->net;
    double fork = x_of(0) + COLUMN - 24, x = x_of(0) + COLUMN, root_y = y_of(s->nodes->row);
    flt_svg_line(wire_style(is_suspect(s, root, false, FLT_NONE)), x_of(0) + 40, root_y, fork, root_y, out);
    for (size_t i = 0; i < s->n_readers; i++) {
        uint32_t reader = s->readers[i];
        double y = y_of((double)i + (double)(s->n_rows - s->n_readers + 1) / 2);
        bool marked = is_suspect(s, reader, false, FLT_NONE);
        flt_svg_line(wire_style(is_suspect(s, root, false, FLT_NONE)), fork, root_y, fork, y, out);
        flt_svg_line(wire_style(is_suspect(s, root, true, reader)), fork, y, x + 10, y, out);
        if (reader != FLT_NONE) flt_svg_line(wire_style(marked), x + 40, y, FLT_SVG_WIDTH - 10, y, out);
        draw_driver(s, reader, marked, x, y, out);
    }
    if (s->has_more_readers) flt_svg_text("faint", x, y_of((double)s->n_rows) + 6, out, "and more readers");
}

static flt_status draw_around(schematic *s, uint32_t root, const flt_suspect *suspect, FILE *out, flt_error *err) {
    flt_status status = find_fan_in(s, root, err);
    if (status == FLT_OK) status = find_readers(s, root, err);
    if (status != FLT_OK) return status;
    place_rows(s);
    flt_svg_begin("logic", y_of((double)s->n_rows) + FLT_SVG_LINE, out);
    for (size_t i = 1; i < s->n_nodes; i++) draw_input_wire(s, &s->nodes[i], out);
    draw_readers(s, out);
    for (const node *gate = s->nodes; gate < s->nodes + s->n_nodes; gate++) {
        double x = x_of(gate->level), y = y_of(gate->row), stub_y = y + (gate->n_inputs ? 15 : 0);
        if (gate->has_more) flt_svg_line("wire more", x - 16, stub_y, x + 10, stub_y, out);
        draw_driver(s, gate->net, is_suspect(s, gate->net, false, FLT_NONE), x, y, out);
    }
    flt_svg_end(out,
                "The logic around %s. Red wires are the suspect %s%s. A dotted wire stands for further inputs."
                " The instance of a library cell is in grey.",
                info_of(s, root).name, suspect->defect, s->n_places > 1 ? " and its equivalents" : "");
    return FLT_OK;
}

static flt_status add_place(schematic *s, const flt_scan *scan, const char *defect, flt_error *err) {
    return flt_defect_locate(scan, defect, &s->places[s->n_places++], err);
}

flt_status flt_draw_logic(const flt_diagnosis *diagnosis, const flt_netlist *netlist, const flt_scan *scan, FILE *out,
                          flt_error *err) {
    flt_suspect suspect = {0};
    if (!flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, 0, &suspect) || suspect.rank != 1) return FLT_OK;
    schematic s = {.netlist = netlist};
    flt_status status = add_place(&s, scan, suspect.defect, err);
    /* The equivalents of a bridge are other pairs of nets, which may lie anywhere. */
    for (size_t i = 0; status == FLT_OK && !suspect.net && i < suspect.n_equivalents && s.n_places < MAX_PLACES; i++)
        status = add_place(&s, scan, suspect.equivalents[i], err);
    if (status == FLT_OK && s.places->net != FLT_NONE) status = draw_around(&s, s.places->net, &suspect, out, err);
    if (status == FLT_OK && s.places->other_net != FLT_NONE)
        status = draw_around(&s, s.places->other_net, &suspect, out, err);
    return status;
}
