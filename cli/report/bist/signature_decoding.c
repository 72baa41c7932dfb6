/* What a decoder found in the compacted response of one die. */
#include "cli/os/message.h"
#include "cli/report/bist/signature.h"
#include "cli/report/die.h"
#include "cli/report/suspects.h"

#include <inttypes.h>

/* The JSON report has the whole of each list. */
enum { MAX_PATTERNS = 40, MAX_CELLS = 20 };

static flt_decoding_info figures_of(const flt_decoding *decoding) {
    flt_decoding_info info = {0};
    flt_decoding_get_info(decoding, &info);
    return info;
}

static void add_verdict(const flt_decoding *decoding, flt_table *facts) {
    flt_decoding_info info = figures_of(decoding);
    bool by_netlist = flt_decoding_diagnosis(decoding);
    if (by_netlist && info.exact)
        flt_table_add_fact(facts, "Result", "a stuck-at fault gives this very response");
    else if (!info.n_unexplained_bits)
        flt_table_add_fact(facts, "Result", "%sthe failing bits give this very response",
                           by_netlist ? "no single stuck-at fault fits, but " : "");
    else
        flt_table_add_fact(facts, "Result",
                           "%sthe failing bits leave %" PRIu64
                           " stored bit%s unexplained, so some are missing or false",
                           by_netlist ? "no single stuck-at fault fits, and " : "", info.n_unexplained_bits,
                           flt_plural(info.n_unexplained_bits));
}

static void add_patterns(const flt_decoding *decoding, flt_table *facts) {
    flt_memstream memstream;
    FILE *list = flt_memstream_open(&memstream);
    size_t n = 0;
    for (uint32_t pattern; (pattern = flt_decoding_pattern(decoding, n)) != FLT_NONE; n++)
        if (n < MAX_PATTERNS) fprintf(list, "%s%" PRIu32, n ? ", " : "", pattern);
    if (n > MAX_PATTERNS) fprintf(list, " and %zu more", n - MAX_PATTERNS);
    char *text = flt_memstream_close(&memstream);
    uint64_t n_bits = figures_of(decoding).n_failing_bits;
    flt_table_add_fact(facts, "Failing", "%" PRIu64 " bit%s in %zu pattern%s", n_bits, flt_plural(n_bits), n,
                       flt_plural(n));
    if (n) flt_table_add_fact(facts, "Patterns", "%s", text);
    free(text);
}

/* As in a fail log. */
static char *pin_of(const flt_failing_cell *cell) {
    if (cell->cell == FLT_NONE) return flt_format("%s", cell->name);
    return flt_format("%s%" PRIu32, cell->name ? "chain" : "channel", cell->channel);
}

static void print_cells(const flt_decoding *decoding, FILE *out) {
    flt_table table = {.layout = "<>><"};
    flt_failing_cell cell = {0};
    size_t n = 0;
    for (; flt_decoding_get_cell(decoding, n, &cell); n++) {
        if (n >= MAX_CELLS) continue;
        if (!n) flt_table_add_row(&table, "Pin|Cell|Patterns|Flip-flop");
        char *pin = pin_of(&cell);
        flt_table_add(&table, "%s", pin);
        free(pin);
        if (cell.cell == FLT_NONE)
            flt_table_add(&table, "-");
        else
            flt_table_add_count(&table, cell.cell);
        flt_table_add_count(&table, cell.n_failing_patterns);
        flt_table_add(&table, "%s", cell.name && cell.cell != FLT_NONE ? cell.name : "");
    }
    if (!n) return;
    fputc('\n', out);
    flt_table_flush(&table, out);
    if (n > MAX_CELLS) fprintf(out, "and %zu more; --json lists them all\n", n - MAX_CELLS);
}

void flt_decoding_print(const flt_decoding *decoding, flt_table *facts, FILE *out) {
    uint64_t n_wrong = figures_of(decoding).n_syndrome_bits;
    if (n_wrong) {
        flt_table_add_fact(facts, "Syndrome", "%" PRIu64 " wrong stored bit%s", n_wrong, flt_plural(n_wrong));
        add_verdict(decoding, facts);
        add_patterns(decoding, facts);
    } else {
        flt_table_add_fact(facts, "Result", "the die passes");
    }
    flt_table_flush(facts, out);
    print_cells(decoding, out);
    if (flt_decoding_diagnosis(decoding)) flt_suspects_print(flt_decoding_diagnosis(decoding), 0, out);
}

static json_t *cell_json(const flt_failing_cell *cell) {
    json_t *entry = json_object();
    char *pin = pin_of(cell);
    flt_json_put_text(entry, "pin", pin);
    free(pin);
    flt_json_put_index(entry, "cell", cell->cell);
    flt_json_put_text(entry, "flip_flop", cell->cell == FLT_NONE ? NULL : cell->name);
    flt_json_put_count(entry, "patterns", cell->n_failing_patterns);
    return entry;
}

void flt_decoding_put(const flt_decoding *decoding, json_t *report) {
    flt_decoding_info info = figures_of(decoding);
    flt_json_put(report, "exact", json_boolean(info.exact));
    flt_json_put_count(report, "syndrome_bits", info.n_syndrome_bits);
    flt_json_put_count(report, "unexplained_bits", info.n_unexplained_bits);
    flt_json_put_count(report, "failing_bits", info.n_failing_bits);
    json_t *list = flt_json_put(report, "failing_patterns", json_array());
    for (size_t i = 0; flt_decoding_pattern(decoding, i) != FLT_NONE; i++)
        json_array_append_new(list, json_integer(flt_decoding_pattern(decoding, i)));
    list = flt_json_put(report, "failing_cells", json_array());
    flt_failing_cell cell = {0};
    for (size_t i = 0; flt_decoding_get_cell(decoding, i, &cell); i++) json_array_append_new(list, cell_json(&cell));

    if (!flt_decoding_diagnosis(decoding)) return;
    /* The verdict and the suspects read as those of diagnose. */
    json_t *die = flt_die_json(
        &(flt_reported_die){.log = flt_decoding_log(decoding), .diagnosis = flt_decoding_diagnosis(decoding)});
    json_object_set(report, "verdict", json_object_get(die, "verdict"));
    json_object_set(report, "logic_suspects", json_object_get(die, "logic_suspects"));
    json_decref(die);
}
