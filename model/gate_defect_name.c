/* The name of a defect inside a gate or a library cell: n9:rows=01+10. Each row has a digit for each input, in the
 * order of the pins. */
#include "model/defect_name.h"

#include <inttypes.h>

/* FLT_NONE unless the text is a binary digit for each input. */
static uint32_t read_row(flt_span text, uint32_t n_inputs) {
    if (text.length != n_inputs) return FLT_NONE;
    uint32_t row = 0;
    for (uint32_t i = 0; i < n_inputs; i++) {
        if (text.at[i] != '0' && text.at[i] != '1') return FLT_NONE;
        row |= (uint32_t)(text.at[i] - '0') << i;
    }
    return row;
}

flt_status flt_rows_parse(const flt_netlist *nl, const flt_defect_name *name, flt_defect *defect, flt_error *err) {
    flt_net output = flt_stem_find(nl, name->place);
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    if (output == FLT_NONE) return flt_defect_fail_net(name, name->place, err);
    uint32_t n_inputs = flt_gate_input_sites(nl, output, inputs);
    if (!n_inputs)
        return flt_refuse(err, "defect '%.*s': '%.*s' is not the output of a gate with 1 to %d inputs",
                          FLT_SHOW(name->whole), FLT_SHOW(name->place), FLT_MAX_ROW_INPUTS);
    defect->nets[0] = output;
    flt_span rest = name->type, text;
    flt_span_cut(&rest, '=', &text);
    for (bool more = true; more;) {
        more = flt_span_cut(&rest, '+', &text);
        uint32_t row = read_row(text, n_inputs);
        if (row == FLT_NONE)
            return flt_refuse(err,
                              "defect '%.*s': expected rows with a 0 or 1 for each input of the gate, which has "
                              "%" PRIu32 ", as in :rows=%.*s+%.*s",
                              FLT_SHOW(name->whole), n_inputs, (int)n_inputs, "000000", (int)n_inputs, "111111");
        if (defect->set >> row & 1)
            return flt_refuse(err, "defect '%.*s': row %.*s is given twice", FLT_SHOW(name->whole), FLT_SHOW(text));
        defect->set |= UINT64_C(1) << row;
    }
    return FLT_OK;
}

void flt_rows_put(flt_name_buffer *out, const flt_netlist *nl, const flt_defect *defect) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    uint32_t n_inputs = flt_gate_input_sites(nl, defect->nets[0], inputs);
    flt_site_put(out, nl, defect->nets[0]);
    flt_name_put(out, ":%s", flt_defect_type_name(defect));
    const char *separator = "=";
    /* In the order of a truth table, where the first input is the highest bit. */
    for (uint32_t line = 0; line < 1U << n_inputs; line++) {
        char digits[FLT_MAX_ROW_INPUTS + 1] = "";
        for (uint32_t i = 0; i < n_inputs; i++) digits[i] = line >> (n_inputs - 1 - i) & 1 ? '1' : '0';
        if (!(defect->set >> read_row((flt_span){digits, n_inputs}, n_inputs) & 1)) continue;
        flt_name_put(out, "%s%s", separator, digits);
        separator = "+";
    }
}
