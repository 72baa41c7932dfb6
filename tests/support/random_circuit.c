/* Circuits grow a gate at a time. A pin prefers nets that nothing reads yet, which keeps most of the logic observable,
 * and then recent ones, which makes it deep and reconvergent. */
#include "tests/support/random_circuit.h"

#include "tests/support/text_buffer.h"

#include <assert.h>
#include <stdlib.h>

uint64_t random_next(uint64_t *state) {
    uint64_t z = *state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

int random_between(uint64_t *state, int low, int high) {
    assert(low <= high);
    return low + (int)(random_next(state) % ((uint64_t)(high - low) + 1));
}

bool random_chance(uint64_t *state, int percent) { return random_between(state, 0, 99) < percent; }

typedef struct {
    random_recipe recipe;
    random_circuit *circuit;
    uint64_t state;
    bool read[RANDOM_MAX_NETS];
} grower;

static int pick_net(grower *g) {
    int n = g->circuit->n_nets, net = random_between(&g->state, 0, n - 1), way = random_between(&g->state, 0, 9);
    if (way < 5)
        for (int i = 0; i < n && g->read[net]; i++) net = (net + 1) % n;
    else if (way < 8)
        net = random_between(&g->state, n > 6 ? n - 6 : 0, n - 1);
    g->read[net] = true;
    return net;
}

static void connect(grower *g, random_net *gate, int n_pins) {
    gate->n_pins = n_pins;
    for (int i = 0; i < n_pins; i++)
        gate->pin[i] = i && random_chance(&g->state, 4) ? gate->pin[random_between(&g->state, 0, i - 1)] : pick_net(g);
}

static void make_wide_gate_on_stimuli(grower *g, random_net *gate) {
    int width = random_stimulus_width(g->circuit), first = random_between(&g->state, 0, width - 1);
    gate->kind = (net_kind)random_between(&g->state, NET_AND, NET_NOR);
    gate->n_pins = random_between(&g->state, 9, 14);
    for (int i = 0; i < gate->n_pins; i++) gate->pin[i] = (first + i) % width;
}

/* Tables with a single 1, or with the 1s of odd parity, are often those of a primitive. */
static void make_lut(grower *g, random_net *gate) {
    gate->kind = NET_LUT;
    connect(g, gate, random_between(&g->state, 1, 5));
    int n_rows = 1 << gate->n_pins;
    switch (random_between(&g->state, 0, 7)) {
    case 0: gate->table = 1; break;
    case 1: gate->table = UINT32_C(1) << (n_rows - 1); break;
    case 2: gate->table = UINT32_C(1) << random_between(&g->state, 0, n_rows - 1); break;
    case 3: gate->table = UINT32_C(0x96696996); break;
    default: gate->table = (uint32_t)random_next(&g->state); break;
    }
    if (random_chance(&g->state, 50)) gate->table = ~gate->table;
    gate->table &= UINT32_MAX >> (32 - n_rows);
}

static void make_buffer_or_inverter(grower *g, random_net *gate) {
    gate->kind = random_chance(&g->state, 65) ? NET_NOT : NET_BUF;
    gate->n_pins = 1;
    gate->pin[0] = random_chance(&g->state, 50) ? g->circuit->n_nets - 1 : pick_net(g);
    g->read[gate->pin[0]] = true;
}

static void make_gate(grower *g, random_net *gate) {
    uint64_t *state = &g->state;
    if (g->recipe.rare_faults && random_chance(state, 25)) {
        make_wide_gate_on_stimuli(g, gate);
    } else if (g->recipe.luts && random_chance(state, 20)) {
        make_lut(g, gate);
    } else if (g->recipe.undriven && random_chance(state, 4)) {
        gate->kind = NET_UNDRIVEN;
    } else if (random_chance(state, 3)) {
        gate->kind = random_chance(state, 50) ? NET_ZERO : NET_ONE;
    } else if (random_chance(state, 30)) {
        make_buffer_or_inverter(g, gate);
    } else {
        gate->kind = (net_kind)random_between(state, NET_AND, NET_XNOR);
        int n_pins = random_chance(state, 65) ? 2 : random_between(state, 3, 4);
        if (random_chance(state, 7)) n_pins = random_chance(state, 30) ? 1 : random_between(state, 5, RANDOM_MAX_PINS);
        connect(g, gate, n_pins);
    }
}

static void connect_responses(grower *g) {
    random_circuit *c = g->circuit;
    int width = random_stimulus_width(c);
    for (int q = c->n_inputs; q < width; q++)
        c->net[q].pin[0] = random_chance(&g->state, 15) ? random_between(&g->state, 0, width - 1) : pick_net(g);
    c->output[c->n_outputs++] = c->n_nets - 1;
    g->read[c->n_nets - 1] = true;
    for (int net = 0; net < c->n_nets; net++) {
        /* An undriven net that nothing reads would appear nowhere in the text. */
        bool needed = !g->read[net] && c->net[net].kind == NET_UNDRIVEN;
        if (needed || random_chance(&g->state, g->read[net] ? 4 : 75)) c->output[c->n_outputs++] = net;
    }
    for (int i = 0; i < 4 && random_chance(&g->state, 35); i++) {
        int repeated = c->output[random_between(&g->state, 0, c->n_outputs - 1)];
        c->output[c->n_outputs++] = repeated;
    }
}

random_circuit *random_circuit_new(random_recipe recipe) {
    if (recipe.n_inputs < 1 || recipe.n_inputs + recipe.n_flip_flops + recipe.n_gates > RANDOM_MAX_NETS) abort();
    random_circuit *c = calloc(1, sizeof *c);
    if (!c) abort();
    c->seed = recipe.seed;
    c->n_inputs = recipe.n_inputs;
    c->n_flip_flops = recipe.n_flip_flops;
    c->n_nets = c->n_inputs;
    for (int i = 0; i < c->n_flip_flops; i++) c->net[c->n_nets++] = (random_net){.kind = NET_FLIP_FLOP, .n_pins = 1};
    grower g = {.recipe = recipe, .circuit = c, .state = recipe.seed};
    for (int i = 0; i < recipe.n_gates; i++, c->n_nets++) make_gate(&g, &c->net[c->n_nets]);
    connect_responses(&g);
    return c;
}

static void write_bench_line(FILE *out, const random_circuit *c, int net) {
    static const char *const words[] = {
        [NET_FLIP_FLOP] = "DFF", [NET_ZERO] = "gnd", [NET_ONE] = "vdd",   [NET_BUF] = "BUFF",
        [NET_NOT] = "NOT",       [NET_AND] = "AND",  [NET_NAND] = "NAND", [NET_OR] = "OR",
        [NET_NOR] = "NOR",       [NET_XOR] = "XOR",  [NET_XNOR] = "XNOR", [NET_LUT] = "LUT"};
    const random_net *gate = &c->net[net];
    if (gate->kind == NET_UNDRIVEN) return;
    fprintf(out, "n%d = %s", net, words[gate->kind]);
    if (gate->kind == NET_LUT) fprintf(out, " 0x%0*x ", ((1 << gate->n_pins) + 3) / 4, (unsigned)gate->table);
    for (int i = 0; i < gate->n_pins; i++) fprintf(out, "%sn%d", i ? ", " : "(", gate->pin[i]);
    fputs(gate->n_pins ? ")\n" : "\n", out);
}

char *random_circuit_bench(const random_circuit *c) {
    uint64_t state = ~c->seed;
    int n_lines = c->n_nets + c->n_outputs, order[RANDOM_MAX_NETS + RANDOM_MAX_COLUMNS] = {0};
    for (int i = 0; i < n_lines; i++) {
        int other = random_between(&state, 0, i);
        order[i] = order[other];
        order[other] = i;
    }
    text_buffer text;
    FILE *out = text_begin(&text);
    int input = 0, flip_flop = c->n_inputs, output = 0;
    for (int i = 0; i < n_lines; i++) {
        if (order[i] < c->n_inputs)
            fprintf(out, "INPUT(n%d)\n", input++);
        else if (order[i] >= c->n_nets)
            fprintf(out, "OUTPUT(n%d)\n", c->output[output++]);
        else
            write_bench_line(out, c, order[i] < random_stimulus_width(c) ? flip_flop++ : order[i]);
    }
    return text_end(&text);
}

/* A tree of ?: operators, which Verilog defines to be exact under X. */
static void write_verilog_table(FILE *out, const random_net *lut) {
    for (int row = 0; row < 1 << lut->n_pins; row++) {
        int n_opened = row ? __builtin_ctz((unsigned)row) : lut->n_pins, n_closed = __builtin_ctz(~(unsigned)row);
        if (row) fputs(" : ", out);
        while (n_opened--) fprintf(out, "(!n%d ? ", lut->pin[n_opened]);
        fprintf(out, "1'b%u", (unsigned)(lut->table >> row & 1));
        while (n_closed--) fputc(')', out);
    }
}

static void write_verilog_driver(FILE *out, const random_circuit *c, int net) {
    static const char *const primitives[] = {"buf", "not", "and", "nand", "or", "nor", "xor", "xnor"};
    const random_net *gate = &c->net[net];
    switch (gate->kind) {
    case NET_INPUT:
    case NET_UNDRIVEN: return;
    case NET_FLIP_FLOP: fprintf(out, "  dff ff%d (CK, n%d, n%d)", net, net, gate->pin[0]); break;
    case NET_ZERO:
    case NET_ONE: fprintf(out, "  assign n%d = 1'b%d", net, gate->kind == NET_ONE); break;
    case NET_LUT:
        fprintf(out, "  assign n%d = ", net);
        write_verilog_table(out, gate);
        break;
    default:
        fprintf(out, "  %s g%d (n%d", primitives[gate->kind - NET_BUF], net, net);
        for (int i = 0; i < gate->n_pins; i++) fprintf(out, ", n%d", gate->pin[i]);
        fputc(')', out);
        break;
    }
    fputs(";\n", out);
}

char *random_circuit_verilog(const random_circuit *c) {
    text_buffer text;
    FILE *out = text_begin(&text);
    if (c->n_flip_flops)
        fputs("module dff (CK, Q, D);\n  input CK, D;\n  output Q;\n  reg Q;\n"
              "  always @(posedge CK) Q <= D;\nendmodule\n\n",
              out);
    fprintf(out, "module top (%s", c->n_flip_flops ? "CK, " : "");
    for (int i = 0; i < c->n_inputs; i++) fprintf(out, "n%d, ", i);
    for (int i = 0; i < c->n_outputs; i++) fprintf(out, "o%d%s", i, i + 1 < c->n_outputs ? ", " : ");\n");
    if (c->n_flip_flops) fputs("  input CK;\n", out);
    for (int net = 0; net < c->n_nets; net++) fprintf(out, "  %s n%d;\n", net < c->n_inputs ? "input" : "wire", net);
    for (int i = 0; i < c->n_outputs; i++) fprintf(out, "  output o%d;\n  assign o%d = n%d;\n", i, i, c->output[i]);
    for (int net = 0; net < c->n_nets; net++) write_verilog_driver(out, c, net);
    fputs("endmodule\n", out);
    return text_end(&text);
}

random_patterns random_patterns_new(const random_circuit *circuit, int n_patterns, uint64_t seed) {
    random_patterns patterns = {.n_patterns = n_patterns, .width = random_stimulus_width(circuit)};
    patterns.rows = calloc((size_t)n_patterns, (size_t)patterns.width + 1);
    if (!patterns.rows) abort();
    for (int first = 0; first < n_patterns; first += 64)
        for (int column = 0; column < patterns.width; column++) {
            uint64_t bits = random_next(&seed);
            for (int i = 0; i < 64 && first + i < n_patterns; i++)
                random_pattern(&patterns, first + i)[column] = bits >> i & 1 ? '1' : '0';
        }
    return patterns;
}

void random_patterns_add_x(random_patterns *patterns, uint64_t seed) {
    int way = random_between(&seed, 0, 3), chosen = random_between(&seed, 0, patterns->width - 1);
    int percent = way < 2 ? random_between(&seed, 2, 35) : 0;
    random_pattern(patterns, random_between(&seed, 0, patterns->n_patterns - 1))[chosen] = 'X';
    for (int p = 0; p < patterns->n_patterns; p++)
        for (int column = 0; column < patterns->width; column++)
            if (random_chance(&seed, percent) || (way == 2 && column == chosen))
                random_pattern(patterns, p)[column] = 'X';
}

char *random_patterns_text(const random_patterns *patterns) {
    text_buffer text;
    FILE *out = text_begin(&text);
    for (int p = 0; p < patterns->n_patterns; p++) fprintf(out, "%s\n", random_pattern(patterns, p));
    return text_end(&text);
}
