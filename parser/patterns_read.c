/* Tells the format of a pattern file from its content, and calls its reader. */
#include "parser/patterns_read.h"

#include "base/bits.h"
#include "model/pulses.h"
#include "parser/patterns/formats.h"

static flt_status read_text(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    static const struct {
        bool (*recognize)(const flt_text *text);
        flt_status (*read)(const flt_text *text, flt_patterns *patterns, flt_error *err);
    } formats[] = {
        {flt_plain_recognize, flt_plain_read},       {flt_stil_recognize, flt_stil_read},
        {flt_vcd_recognize, flt_vcd_read},           {flt_tessent_recognize, flt_tessent_read},
        {flt_atalanta_recognize, flt_atalanta_read}, {flt_fan_recognize, flt_fan_read},
    };
    for (size_t i = 0; i < FLT_COUNT(formats); i++)
        if (formats[i].recognize(text)) return formats[i].read(text, patterns, err);
    return flt_plain_read(text, patterns, err);
}

static bool ever_has(const flt_patterns *patterns, uint32_t column, bool level) {
    for (size_t w = 0; w < flt_words_for(patterns->n_patterns); w++) {
        flt_rails word = flt_patterns_stimulus(patterns, column, w);
        if ((level ? word.ones : word.zeros) & flt_prefix_word(patterns->n_patterns, w)) return true;
    }
    return false;
}

/* Whether the patterns are meant to launch on capture, and none of them pulses a clock to do so. */
static bool never_launches(const flt_patterns *patterns) {
    const flt_netlist *nl = patterns->netlist;
    const flt_procedure *p = &nl->test_access.procedure;
    if (p->launch != FLT_LAUNCH_ON_CAPTURE) return false;
    if (p->has_launch_pulse) return !ever_has(patterns, flt_launch_pulse_column(nl), true);
    for (uint32_t clock = 0; clock < p->n_clocks; clock++)
        if (ever_has(patterns, flt_pulse_column(nl, p->n_cycles - 2, clock), !p->clocks[clock].rests_high))
            return false;
    return p->n_clocks;
}

flt_status flt_patterns_try_text(const flt_text *text, const flt_netlist *netlist, flt_patterns **patterns,
                                 flt_error *err) {
    FLT_TRY(flt_patterns_new(netlist, patterns, err));
    FLT_TRY(read_text(text, *patterns, err));
    if (!(*patterns)->n_patterns)
        return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = text->name}, "the file has no patterns");
    if (never_launches(*patterns))
        FLT_TRY(flt_patterns_warn(
            *patterns, (flt_loc){.file = text->name}, err,
            "no pattern pulses a clock to launch; is this a stuck-at test, or one for --launch shift?"));
    return flt_patterns_seal(*patterns, err);
}

/* Releases the text. */
static flt_status make_patterns(flt_text *text, const flt_netlist *netlist, flt_patterns **patterns, flt_error *err) {
    flt_patterns *made = NULL;
    flt_status status = flt_patterns_try_text(text, netlist, &made, err);
    flt_text_release(text);
    if (status == FLT_OK)
        *patterns = made;
    else
        flt_patterns_free(made);
    return status;
}

flt_status flt_patterns_read(const char *path, const flt_netlist *netlist, flt_patterns **patterns, flt_error *err) {
    *patterns = NULL;
    flt_text text;
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    return make_patterns(&text, netlist, patterns, err);
}

flt_status flt_patterns_parse(const char *text, size_t length, const char *name, const flt_netlist *netlist,
                              flt_patterns **patterns, flt_error *err) {
    *patterns = NULL;
    flt_text copy;
    FLT_TRY(flt_text_copy(text, length, name, &copy, err));
    return make_patterns(&copy, netlist, patterns, err);
}
