#include "model/masks.h"

#include "model/scan.h"
#include "model/streams.h"

static bool hide(char *value, flt_rails expected, uint32_t pattern) {
    bool hides = *value != 'X' && flt_rails_letter(expected, pattern % 64) == 'X';
    if (hides) *value = 'X';
    return hides;
}

/* No tester compares a pad that it drives, so that is no mask. */
static bool is_driven(const flt_patterns *patterns, uint32_t pad, uint32_t pattern) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t input = nl->pads[pad].input;
    return input >= nl->n_inputs ||
           flt_rails_letter(flt_patterns_stimulus(patterns, input, pattern / 64), pattern % 64) != 'X';
}

/* A sum is masked by masking all of its cells. */
static bool hide_sums(const flt_patterns *patterns, uint32_t pattern, char *response, char *unload) {
    uint32_t length = flt_unload_length(patterns->scan);
    bool hides = false;
    for (uint32_t bit = 0; bit < length; bit++) {
        size_t at = (size_t)(pattern / 64) * length + bit;
        if (at >= patterns->unloads.n || !hide(&unload[bit], patterns->unloads.at[at], pattern)) continue;
        hides = true;
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&patterns->compactor, bit);
        for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++)
            if (input->column != FLT_NONE) response[input->column] = 'X';
    }
    return hides;
}

bool flt_masks_apply(const flt_patterns *patterns, uint32_t pattern, char *response, char *unload) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t n_columns = nl->n_outputs + (patterns->unloads.n ? 0 : flt_loaded_count(nl));
    size_t first = (size_t)(pattern / 64) * nl->n_responses;
    bool hides = false, is_given = pattern < patterns->n_patterns;
    for (uint32_t column = 0, pad = 0; is_given && column < n_columns && first + column < patterns->responses.n;
         column++) {
        bool is_skipped = column < nl->n_outputs && nl->masked[column];
        if (pad < nl->n_pads && nl->pads[pad].output == column) is_skipped |= is_driven(patterns, pad++, pattern);
        if (!is_skipped) hides |= hide(&response[column], patterns->responses.at[first + column], pattern);
    }
    if (!patterns->scan) return hides;
    flt_patterns_spell_unload(patterns, pattern, response, unload);
    return (is_given && hide_sums(patterns, pattern, response, unload)) || hides;
}
