/* Writes .bench, with ABC's gnd and vdd for constants. */
#include "parser/netlist/writers.h"

static const char *const gate_names[] = {
    [FLT_GATE_ZERO] = "gnd", [FLT_GATE_ONE] = "vdd",   [FLT_GATE_BUF] = "BUFF", [FLT_GATE_NOT] = "NOT",
    [FLT_GATE_AND] = "AND",  [FLT_GATE_NAND] = "NAND", [FLT_GATE_OR] = "OR",    [FLT_GATE_NOR] = "NOR",
    [FLT_GATE_XOR] = "XOR",  [FLT_GATE_XNOR] = "XNOR",
};

static const char *name_of(const flt_labels *labels, flt_net net) { return flt_label_text(labels, labels->net[net]); }

static void write_gate(FILE *out, const flt_labels *labels, flt_net gate) {
    const flt_netlist *nl = labels->netlist;
    if (nl->kind[gate] == FLT_GATE_UNKNOWN) {
        fprintf(out, "# %s is X: nothing drives it\n", name_of(labels, gate));
        return;
    }
    fprintf(out, "%s = %s", name_of(labels, gate), gate_names[nl->kind[gate]]);
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++)
        fprintf(out, "%s%s", pin == nl->fanin_at[gate] ? "(" : ", ", name_of(labels, nl->fanin[pin]));
    fputs(flt_fanin_count(nl, gate) ? ")\n" : "\n", out);
}

void flt_write_bench(FILE *out, const flt_labels *labels, const flt_write_params *params) {
    (void)params;
    const flt_netlist *nl = labels->netlist;
    fprintf(out, "# %s\n", flt_names_get(&labels->modules, labels->design));
    for (flt_net net = 0; net < nl->n_inputs; net++) fprintf(out, "INPUT(%s)\n", name_of(labels, net));
    for (uint32_t i = 0; i < nl->n_outputs; i++)
        fprintf(out, "OUTPUT(%s)\n", flt_label_text(labels, labels->output[i]));
    putc('\n', out);
    for (uint32_t i = 0; i < nl->n_flip_flops; i++)
        fprintf(out, "%s = DFF(%s)\n", name_of(labels, nl->n_inputs + i),
                name_of(labels, flt_response_net(nl, nl->n_outputs + i)));
    for (flt_net gate = nl->n_stimuli; gate < nl->n_nets; gate++) write_gate(out, labels, gate);
    for (uint32_t i = 0; i < nl->n_outputs; i++) {
        flt_net net = flt_response_net(nl, i);
        if (labels->output[i] != labels->net[net])
            fprintf(out, "%s = BUFF(%s)\n", flt_label_text(labels, labels->output[i]), name_of(labels, net));
    }
}
