/* From the left: the gates that feed the net's driver, that driver, and the gates that read the net. Each gate has all
 * its inputs, and an input whose own gate is not drawn is a name. The fan-in is a tree, so no wires cross, and a net
 * that reconverges appears twice. */
#include "cli/report/html/schematic.h"

#include "cli/report/html/gate.h"
#include "cli/report/html/svg.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_INPUTS = 256,
    MAX_FEEDER_INPUTS = 12, /* a wider gate beside the driver, or any beside a wider driver, is left as a name */
    MAX_READERS = 8,
    MAX_BENT_INPUTS = 6, /* more do not fit a symbol, whose back is then drawn longer */
    NAME_LENGTH = 17
};
enum { FEEDER_X = 165, DRIVER_X = 375, FORK_X = 558, READER_X = 732, WIRE_LENGTH = 36 };
enum { MARGIN = 6, NAME_ROW = 18, GATE_ROW = 46 };

typedef struct {
    uint32_t net; /* FLT_NONE for a primary output */
    uint32_t inputs[MAX_INPUTS + 1];
    size_t n_inputs;
    bool has_more, is_name;
} gate;

typedef struct {
    const flt_netlist *netlist;
    const flt_schematic_marks *marks;
    gate driver, feeders[MAX_INPUTS], readers[MAX_READERS + 2];
    size_t n_readers;
    bool has_more_readers;
    FILE *out;
} schematic;

static flt_net_info info_of(const schematic *s, uint32_t net) {
    flt_net_info info = {.name = "", .gate = "output"};
    flt_net_get_info(s->netlist, net, &info);
    return info;
}

/* Finding the gates. */

static flt_status read_gate(const schematic *s, uint32_t net, gate *g, flt_error *err) {
    g->net = net;
    if (net == FLT_NONE) return FLT_OK;
    flt_status status = flt_net_neighbours(s->netlist, net, FLT_FAN_IN, g->inputs, MAX_INPUTS + 1, &g->n_inputs, err);
    g->has_more = g->n_inputs > MAX_INPUTS;
    g->n_inputs -= g->has_more;
    return status;
}

static flt_status find_fan_in(schematic *s, uint32_t net, flt_error *err) {
    flt_status status = read_gate(s, net, &s->driver, err);
    for (size_t pin = 0; status == FLT_OK && pin < s->driver.n_inputs; pin++) {
        gate *feeder = &s->feeders[pin];
        status = read_gate(s, s->driver.inputs[pin], feeder, err);
        feeder->is_name = s->driver.n_inputs > MAX_FEEDER_INPUTS || feeder->n_inputs > MAX_FEEDER_INPUTS;
    }
    return status;
}

static bool holds(const uint32_t *nets, size_t n, uint32_t net) {
    for (size_t i = 0; i < n; i++)
        if (nets[i] == net) return true;
    return false;
}

/* A suspect branch is drawn however many come before it. */
static flt_status find_readers(schematic *s, uint32_t net, flt_error *err) {
    uint32_t nets[MAX_READERS + 2];
    size_t n = 0;
    flt_status status = flt_net_neighbours(s->netlist, net, FLT_FAN_OUT, nets, MAX_READERS + 1, &n, err);
    s->has_more_readers = n > MAX_READERS;
    n -= s->has_more_readers;
    const flt_defect_place *place = s->marks->places;
    if (place->on_branch && place->reader != FLT_NONE && !holds(nets, n, place->reader)) nets[n++] = place->reader;
    if (info_of(s, net).is_output) nets[n++] = FLT_NONE;
    for (; status == FLT_OK && s->n_readers < n; s->n_readers++) {
        gate *reader = &s->readers[s->n_readers];
        status = read_gate(s, nets[s->n_readers], reader, err);
        /* Flip-flops and outputs list no inputs. */
        if (!holds(reader->inputs, reader->n_inputs, net)) reader->inputs[reader->n_inputs++] = net;
    }
    return status;
}

/* Drawing them. */

typedef enum { PLAIN, RIVAL, SUSPECT } mark;

/* Of the branch from a net into a gate, or of the stem if there is no gate. */
static mark mark_of(const schematic *s, uint32_t net, const gate *into) {
    if (net == FLT_NONE) return PLAIN;
    const flt_schematic_marks *marks = s->marks;
    for (const flt_defect_place *place = marks->places; place < marks->places + marks->n_places; place++) {
        if (place->net != net && place->other_net != net) continue;
        if (!place->on_branch || (into && place->reader == into->net)) return SUSPECT;
    }
    return holds(marks->rivals, marks->n_rivals, net) ? RIVAL : PLAIN;
}

/* The name of a net is marked if any part of it is. */
static mark mark_of_name(const schematic *s, uint32_t net) {
    for (size_t i = 0; i < s->marks->n_places; i++)
        if (s->marks->places[i].net == net) return SUSPECT;
    return mark_of(s, net, NULL);
}

static const char *const wire_styles[] = {"wire", "wire rival", "wire hot"};
static const char *const name_styles[] = {"", "rival", "strong hot"};
static const char *const end_styles[] = {"end", "end rival", "end strong hot"};

static double height_of(const gate *g) {
    return g->is_name ? NAME_ROW : fmax(GATE_ROW, NAME_ROW * (double)(g->n_inputs + g->has_more) + MARGIN);
}

typedef struct {
    double x, y;
} point;

/* A wire into a gate, whose left side has its middle at `at`. */
static void draw_input(const schematic *s, const gate *g, size_t pin, point from, point at) {
    const char *style = wire_styles[mark_of(s, g->inputs[pin], g)];
    if (g->n_inputs > MAX_BENT_INPUTS) {
        flt_svg_line(style, from.x, from.y, at.x, from.y, s->out);
        if (pin == 0 || pin + 1 == g->n_inputs) flt_svg_line("gate", at.x, from.y, at.x, at.y, s->out);
        return;
    }
    double offset = (double)pin - (double)(g->n_inputs - 1) / 2;
    fprintf(s->out, "<path class=\"%s\" d=\"M%.1f %.1fH%.1fV%.1fH%.1f\"/>\n", style, from.x, from.y,
            at.x - 28 + 6 * fabs(offset), at.y + offset * 2 * NAME_ROW / (double)g->n_inputs, at.x + 10);
}

static void draw_named_input(const schematic *s, const gate *g, size_t pin, double y, point at) {
    uint32_t net = g->inputs[pin];
    flt_svg_name(end_styles[mark_of(s, net, g)], at.x - WIRE_LENGTH - 4, y, info_of(s, net).name, NAME_LENGTH, s->out);
    draw_input(s, g, pin, (point){at.x - WIRE_LENGTH, y}, at);
}

static double input_y(const gate *g, size_t pin, double y) {
    return y + NAME_ROW * ((double)pin - (double)(g->n_inputs - 1) / 2);
}

/* After its wires, whose ends it covers. */
static void draw_symbol(const schematic *s, const gate *g, point at) {
    flt_net_info info = info_of(s, g->net);
    bool is_suspect = s->marks->in_gate && g->net == s->marks->places->net;
    double x = at.x + FLT_GATE_WIDTH + 4;
    flt_draw_gate(info.gate, is_suspect ? "gate hot" : "gate", at.x, at.y, s->out);
    flt_svg_name(name_styles[mark_of_name(s, g->net)], x, at.y - 10, info.name, NAME_LENGTH, s->out);
    if (info.instance) flt_svg_name("faint", x, at.y + 11, info.instance, NAME_LENGTH, s->out);
    if (g->has_more) flt_svg_text("faint", at.x + 4, input_y(g, g->n_inputs - 1, at.y), s->out, "and more inputs");
}

/* The middle of the band that each input of the driver takes, counted from the top of the first. */
static double feeder_y(const schematic *s, size_t pin) {
    double y = height_of(&s->feeders[pin]) / 2;
    while (pin--) y += height_of(&s->feeders[pin]);
    return y;
}

static void draw_fan_in(const schematic *s, double top, point driver) {
    for (size_t pin = 0; pin < s->driver.n_inputs; pin++) {
        const gate *feeder = &s->feeders[pin];
        point at = {FEEDER_X, top + feeder_y(s, pin)};
        if (feeder->is_name) {
            draw_named_input(s, &s->driver, pin, at.y, driver);
            continue;
        }
        for (size_t i = 0; i < feeder->n_inputs; i++) draw_named_input(s, feeder, i, input_y(feeder, i, at.y), at);
        draw_input(s, &s->driver, pin, (point){at.x + 40, at.y}, driver);
        draw_symbol(s, feeder, at);
    }
}

static void draw_readers(const schematic *s, double top, point driver) {
    const char *stem = wire_styles[mark_of(s, s->driver.net, NULL)];
    double first = driver.y, last = driver.y;
    for (const gate *reader = s->readers; reader < s->readers + s->n_readers; reader++) {
        point at = {READER_X, top + height_of(reader) / 2};
        for (size_t pin = 0; pin < reader->n_inputs; pin++) {
            double y = input_y(reader, pin, at.y);
            if (reader->inputs[pin] != s->driver.net) {
                draw_named_input(s, reader, pin, y, at);
                continue;
            }
            draw_input(s, reader, pin, (point){FORK_X, y}, at);
            first = fmin(first, y);
            last = fmax(last, y);
        }
        if (reader->net != FLT_NONE)
            flt_svg_line(wire_styles[mark_of(s, reader->net, NULL)], at.x + 40, at.y, FLT_SVG_WIDTH - 10, at.y, s->out);
        draw_symbol(s, reader, at);
        top += height_of(reader);
    }
    flt_svg_line(stem, driver.x + 40, driver.y, FORK_X, driver.y, s->out);
    flt_svg_line(stem, FORK_X, first, FORK_X, last, s->out);
    if (s->has_more_readers) flt_svg_text("faint", READER_X, top + MARGIN, s->out, "and more readers");
}

/* The driver stands level with its middle inputs, and the readers are centred on it. */
static void draw(const schematic *s) {
    size_t n = s->driver.n_inputs;
    double readers = 0, fan_in = 0;
    for (size_t i = 0; i < s->n_readers; i++) readers += height_of(&s->readers[i]);
    for (size_t pin = 0; pin < n; pin++) fan_in += height_of(&s->feeders[pin]);
    double above = n ? (feeder_y(s, (n - 1) / 2) + feeder_y(s, n / 2)) / 2 : 0;
    double half = fmax(readers, GATE_ROW) / 2;
    point driver = {DRIVER_X, MARGIN + fmax(above, half)};
    flt_svg_begin("logic", driver.y + fmax(fan_in - above, half) + FLT_SVG_LINE, s->out);
    draw_fan_in(s, driver.y - above, driver);
    draw_readers(s, driver.y - readers / 2, driver);
    draw_symbol(s, &s->driver, driver);
}

flt_status flt_draw_schematic(const flt_netlist *netlist, uint32_t net, const flt_schematic_marks *marks, FILE *out,
                              flt_error *err) {
    schematic *s = flt_must_alloc(1, sizeof *s);
    s->netlist = netlist;
    s->marks = marks;
    s->out = out;
    flt_status status = find_fan_in(s, net, err);
    if (status == FLT_OK) status = find_readers(s, net, err);
    if (status == FLT_OK) draw(s);
    free(s);
    return status;
}
