/* Reads and writes compacted responses: a version, a number for each key in a fixed order, the words, and "end". */
#include "base/bits.h"
#include "base/random.h"
#include "model/compacted.h"
#include "parser/text/lines.h"

#include <ctype.h>
#include <inttypes.h>

enum { VERSION, PATTERNS, WIDTH, TEST, RATIO, NUMXORS, SEED, PREFIX, WORDS, N_KEYS };
enum { THIS_VERSION = 1, WORD_DIGITS = 8, WORDS_PER_LINE = 8 };

static const char *const keys[N_KEYS] = {"compacted", "patterns", "width",  "test", "ratio",
                                         "numxors",   "seed",     "prefix", "words"};

/* Read against the wrong test, nearly every stored bit would seem to fail. So a file carries a checksum of its test. */
static uint32_t test_checksum(const flt_program *program) {
    uint64_t sum = 0;
    for (uint32_t point = 0; point < program->n_points; point++) {
        sum = flt_splitmix(sum, program->point_channel[point]);
        for (size_t w = 0; w < flt_words_for(program->n_patterns); w++) {
            size_t at = point * program->n_words + w;
            sum = flt_random(sum, program->expected[at], program->compared[at]);
        }
    }
    return (uint32_t)(sum >> 33);
}

flt_status flt_compacted_write(const flt_compacted *compacted, FILE *out, flt_error *err) {
    const flt_word_store *s = &compacted->storage;
    const uint32_t values[N_KEYS] = {[VERSION] = THIS_VERSION,
                                     [PATTERNS] = s->program->n_patterns,
                                     [WIDTH] = s->program->n_points,
                                     [TEST] = test_checksum(s->program),
                                     [RATIO] = s->ratio,
                                     [NUMXORS] = s->n_xors,
                                     [SEED] = s->seed,
                                     [PREFIX] = s->n_prefix,
                                     [WORDS] = s->n_words};
    for (int key = 0; key < N_KEYS; key++) fprintf(out, "%s %" PRIu32 "\n", keys[key], values[key]);
    for (uint32_t n = 1; n <= s->n_words; n++)
        fprintf(out, "%08" PRIx32 "%c", compacted->words[n - 1], n % WORDS_PER_LINE && n < s->n_words ? ' ' : '\n');
    fputs("end\n", out);
    return flt_finish_writing(out, "the compacted response", err);
}

typedef struct {
    uint32_t value;
    flt_loc loc;
} entry;

static flt_status cut_short(const flt_lines *lines, const char *missing, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, ((flt_loc){.file = lines->text->name, .line = lines->number}),
                    "the file ends before '%s'; it is empty or was cut short", missing);
}

static flt_status read_entry(flt_lines *lines, int key, entry *found, flt_error *err) {
    flt_span field;
    if (!flt_lines_next(lines)) return cut_short(lines, keys[key], err);
    flt_lines_field(lines, &field);
    if (!flt_span_spells(field, keys[key]))
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at), "expected '%s', got '%.*s'%s", keys[key],
                        FLT_SHOW(field), key == VERSION ? "; this is not a compacted response" : "");
    if (key == VERSION) return flt_lines_version(lines, keys[key], THIS_VERSION, err);
    flt_lines_field(lines, &field);
    found->loc = flt_lines_loc(lines, field.at);
    uint32_t least = key == RATIO || key == NUMXORS;
    uint32_t most = key == NUMXORS ? FLT_MAX_XORS : INT32_MAX;
    if (!flt_span_index(field, &found->value) || found->value < least || found->value > most || flt_lines_more(lines))
        return flt_fail(err, FLT_ERR_INPUT, found->loc, "'%s' takes one whole number, from %" PRIu32 " to %" PRIu32,
                        keys[key], least, most);
    return FLT_OK;
}

static flt_status require(const entry *header, int key, uint32_t value, const char *advice, flt_error *err) {
    if (header[key].value == value) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, header[key].loc, "expected '%s %" PRIu32 "', got %" PRIu32 "; %s", keys[key],
                    value, header[key].value, advice);
}

static flt_status read_header(flt_lines *lines, const flt_program *program, flt_word_store *storage, flt_error *err) {
    entry header[N_KEYS];
    for (int key = 0; key < N_KEYS; key++) FLT_TRY(read_entry(lines, key, &header[key], err));
    FLT_TRY(require(header, PATTERNS, program->n_patterns, "the file was made with another pattern count", err));
    FLT_TRY(require(header, WIDTH, program->n_points, "the file was made with another netlist or other chains", err));
    FLT_TRY(require(header, TEST, test_checksum(program),
                    "the file was made with another netlist, other chains or other patterns", err));
    flt_compaction_params params = {.ratio = header[RATIO].value,
                                    .n_xors = header[NUMXORS].value,
                                    .n_prefix = header[PREFIX].value,
                                    .no_prefix = !header[PREFIX].value,
                                    .seed = header[SEED].value};
    FLT_TRY(flt_word_store_plan(program, &params, header[PREFIX].loc, storage, err));
    return require(header, WORDS, storage->n_words, "that number follows from the ratio", err);
}

static bool next_field(flt_lines *lines, flt_span *field) {
    return flt_lines_field(lines, field) || (flt_lines_next(lines) && flt_lines_field(lines, field));
}

static bool parse_word(flt_span field, uint32_t *word) {
    if (field.length != WORD_DIGITS) return false;
    for (size_t i = 0; i < field.length; i++)
        if (!isxdigit((unsigned char)field.at[i])) return false;
    *word = (uint32_t)strtoul(field.at, NULL, 16);
    return true;
}

static flt_status read_words(flt_lines *lines, flt_compacted *compacted, flt_error *err) {
    uint32_t n_words = compacted->storage.n_words;
    flt_span field;
    for (uint32_t i = 0; i < n_words; i++) {
        if (!next_field(lines, &field)) return cut_short(lines, "end", err);
        if (!parse_word(field, &compacted->words[i]))
            return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                            "expected word %" PRIu32 " of %" PRIu32 ", as %d hexadecimal digits, got '%.*s'", i + 1,
                            n_words, WORD_DIGITS, FLT_SHOW(field));
    }
    if (!next_field(lines, &field)) return cut_short(lines, "end", err);
    if (!flt_span_spells(field, "end"))
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                        "expected 'end' after %" PRIu32 " words, got '%.*s'", n_words, FLT_SHOW(field));
    if (!next_field(lines, &field)) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                    "'%.*s' follows 'end'; a file holds the response of one die", FLT_SHOW(field));
}

flt_status flt_compacted_read(const char *path, const flt_program *program, flt_compacted **compacted, flt_error *err) {
    *compacted = NULL;
    flt_text text;
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    flt_lines lines = flt_lines_of(&text);
    flt_word_store storage;
    flt_compacted *made = NULL;
    flt_status status = read_header(&lines, program, &storage, err);
    if (status == FLT_OK) {
        made = flt_compacted_blank(&storage);
        status = made ? read_words(&lines, made, err) : flt_fail_memory(err);
    }
    flt_text_release(&text);
    if (status == FLT_OK)
        *compacted = made;
    else
        flt_compacted_free(made);
    return status;
}
