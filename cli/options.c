#include "cli/options.h"

#include "cli/os/message.h"
#include "cli/report/bist/signature.h"
#include "cli/report/die.h"
#include "cli/report/generation.h"

#include <errno.h>
#include <faultline/faultline.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *start_name(size_t index) { return index == 0 ? "X" : index == 1 ? "0" : NULL; }

static const char *feedback_name(size_t index) { return index == 0 ? "xor" : index == 1 ? "xnor" : NULL; }

static const char *fault_model_name(size_t index) {
    return index == FLT_CHOICE_STUCK_AT ? "stuck-at" : index == FLT_CHOICE_TRANSITION ? "transition" : NULL;
}

static const char *launch_name(size_t index) {
    return index == FLT_CHOICE_CAPTURE ? "capture" : index == FLT_CHOICE_SHIFT ? "shift" : NULL;
}

/* An option has one of these types, */
#define FLAG .type = FLT_FLAG,
#define NUMBER(word, least, most) .type = FLT_NUMBER, .placeholder = (word), .min = (least), .max = (most),
#define REAL(word) .type = FLT_REAL, .placeholder = (word), /* finite, and not negative */
#define TEXT(word) .type = FLT_TEXT, .placeholder = (word),
#define CHOICE(word, function) .type = FLT_CHOICE, .placeholder = (word), .choice = (function),
#define INPUT(word) .type = FLT_INPUT_FILE, .placeholder = (word),
#define OUTPUT(word) .type = FLT_OUTPUT_FILE, .placeholder = (word),
/* and any of these after it. */
#define REPEATABLE .repeatable = true,
#define DEFAULT(number) .has_preset = true, .preset = (number),
#define WRITES(kind) .writes = FLT_FILE_##kind,
#define LETTER(character) .letter = (character),

const flt_option flt_options[FLT_N_OPTIONS] = {
#define OPTION(id, long_name, in_groups, traits, text)                                                                 \
    [OPT_##id] = {.name = (long_name), .groups = (in_groups), .help = (text), traits},
#include "cli/options.def"
#undef OPTION
};

char *flt_option_usage(const flt_option *option) {
    const char *blank = option->placeholder ? " " : "";
    const char *placeholder = option->placeholder ? option->placeholder : "";
    if (option->letter) return flt_format("-%c%s%s", option->letter, blank, placeholder);
    return flt_format("--%s%s%s", option->name, blank, placeholder);
}

char *flt_choices_list(const char *(*choice)(size_t index)) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    for (size_t i = 0; choice(i); i++) fprintf(out, "%s%s", i ? ", " : "", choice(i));
    return flt_memstream_close(&memstream);
}

flt_status flt_options_forbid(const flt_option_value *values, const flt_option_id *ids, const char *reason,
                              flt_error *err) {
    for (; *ids != OPT_NONE; ids++)
        if (values[*ids].given) return FLT_REFUSE(err, "--%s %s", flt_options[*ids].name, reason);
    return FLT_OK;
}

flt_status flt_groups_forbid(const flt_option_value *values, unsigned groups, const char *reason, flt_error *err) {
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        if (values[id].given && flt_options[id].groups & groups) return FLT_FORBID(values, err, reason, id);
    return FLT_OK;
}

/* Digits alone, decimal or after "0x". Left to itself, strtoull would take blanks, signs and octal too. */
static bool parse_number(const char *text, uint64_t *number) {
    bool hex = strncasecmp(text, "0x", 2) == 0;
    const char *digits = hex ? text + 2 : text;
    if (!*digits || digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789")]) return false;
    errno = 0;
    *number = strtoull(digits, NULL, hex ? 16 : 10);
    return errno == 0;
}

static flt_status set_number(const flt_option *option, const char *text, flt_option_value *value, flt_error *err) {
    if (parse_number(text, &value->number) && value->number >= option->min && value->number <= option->max)
        return FLT_OK;
    return FLT_REFUSE(err, "--%s expects a whole number from %" PRIu64 " to %" PRIu64 ", got '%s'", option->name,
                      option->min, option->max, text);
}

static flt_status set_real(const flt_option *option, const char *text, flt_option_value *value, flt_error *err) {
    char *end = NULL;
    value->real = strtod(text, &end);
    if (!*end && strchr("0123456789.", *text) && isfinite(value->real)) return FLT_OK;
    return FLT_REFUSE(err, "--%s expects a number such as 20, 0.5 or 1e-3, got '%s'", option->name, text);
}

static flt_status set_choice(const flt_option *option, const char *text, flt_option_value *value, flt_error *err) {
    for (value->number = 0; option->choice(value->number); value->number++) {
        value->text = option->choice(value->number);
        if (strcasecmp(text, value->text) == 0) return FLT_OK;
    }
    char *choices = flt_choices_list(option->choice);
    flt_status status = FLT_REFUSE(err, "--%s expects one of %s; got '%s'", option->name, choices, text);
    free(choices);
    return status;
}

flt_status flt_option_set(const flt_option *option, const char *text, flt_option_value *value, flt_error *err) {
    /* A later setting overrides an earlier one, as is the custom. But a user who names two files expects both to be
     * used. */
    bool is_file = option->type == FLT_INPUT_FILE || option->type == FLT_OUTPUT_FILE;
    if (value->given && is_file && !option->repeatable)
        return FLT_REFUSE(err, "--%s takes one file, got '%s' and '%s'", option->name, value->text, text);
    value->given = true;
    if (option->type == FLT_FLAG) return FLT_OK;
    if (!*text) return FLT_REFUSE(err, "--%s expects %s, got an empty word", option->name, option->placeholder);

    value->text = text;
    value->texts = flt_must(reallocarray(value->texts, value->n_texts + 1, sizeof *value->texts));
    value->texts[value->n_texts++] = text;
    if (option->type == FLT_NUMBER) return set_number(option, text, value, err);
    if (option->type == FLT_REAL) return set_real(option, text, value, err);
    return option->type == FLT_CHOICE ? set_choice(option, text, value, err) : FLT_OK;
}
