/* Suspects whose names differ only in neighbouring cells share a row, as they are one place to look. */
#include "cli/report/defects.h"

#include "cli/os/message.h"
#include "cli/report/defect_kind.h"
#include "cli/report/percent.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>

/* The JSON report has the whole of each list. */
enum { MAX_ROWS = 12, MAX_NETS = 24, MAX_EQUIVALENTS = 6, MAX_UNLIKELY = 2 };
enum { LABEL_WIDTH = sizeof "Runners-up" - 1, STEP = 2 };

/* A defect, or one cell of a row, below this percentage is left to the JSON report. */
static const double WORTH_A_MENTION = 1;

typedef struct {
    char text[sizeof ">99.99%"];
} probability_text;

/* No finite log gives certainty, so neither 0 nor 100 is shown. */
static probability_text shown(double percent) {
    if (percent > 99.99) return (probability_text){">99.99%"};
    if (percent < 0.01) return (probability_text){"<0.01%"};
    probability_text result;
    snprintf(result.text, sizeof result.text, "%.*f%%", FLT_TEXT_DECIMALS, percent);
    return result;
}

/* Runs of cells. */

/* A name in parts, such as "n7~chain3:", 17, ":dom" and "@0.3". If it has no cell, `head` is all of it. */
typedef struct {
    const char *head, *tail;
    int head_length, tail_length;
} name_parts;

static name_parts parts_of(const flt_suspect *suspect) {
    char path[sizeof "chain4294967295:4294967295"];
    int length = snprintf(path, sizeof path, "chain%" PRIu32 ":%" PRIu32, suspect->chain, suspect->cell);
    const char *name = suspect->defect, *at = strstr(name, path);
    bool is_path = at && (at == name || at[-1] == '~') && (at[length] == ':' || at[length] == '~');
    if (!is_path) return (name_parts){name, "", (int)strlen(name), 0};
    const char *tail = at + length;
    return (name_parts){name, tail, (int)(strchr(at, ':') + 1 - name), (int)(flt_suspect_odds(suspect) - tail)};
}

static int compare_parts(const char *a, int a_length, const char *b, int b_length) {
    return a_length != b_length ? a_length - b_length : memcmp(a, b, (size_t)a_length);
}

/* Zero for suspects that differ only in the cell, and in the estimate of how often they act. */
static int compare_but_for_cell(const flt_suspect *a, const flt_suspect *b) {
    name_parts x = parts_of(a), y = parts_of(b);
    int order = compare_parts(x.head, x.head_length, y.head, y.head_length);
    if (!order) order = compare_parts(x.tail, x.tail_length, y.tail, y.tail_length);
    return order ? order : (a->activity < 100) - (b->activity < 100);
}

typedef struct {
    const flt_suspect *likeliest; /* in the group's list */
    size_t first, length;         /* among the suspects in the order of their cells */
    double probability;
    bool is_even; /* all are equally likely */
} row;

static int by_name_and_cell(const void *left, const void *right) {
    const flt_suspect *a = ((const row *)left)->likeliest, *b = ((const row *)right)->likeliest;
    int order = compare_but_for_cell(a, b);
    if (!order) order = (a->cell > b->cell) - (a->cell < b->cell);
    return order ? order : (a > b) - (a < b);
}

static int by_probability(const void *left, const void *right) {
    const row *a = left, *b = right;
    if (a->probability != b->probability) return a->probability > b->probability ? -1 : 1;
    return (a->likeliest > b->likeliest) - (a->likeliest < b->likeliest);
}

/* Makes rows of suspects that come likeliest first, and counts them. `by_cell` gets the suspects that they refer to. */
static size_t fold(const flt_suspect *suspects, size_t n_suspects, flt_suspect *by_cell, row *rows) {
    for (size_t i = 0; i < n_suspects; i++) rows[i] = (row){.likeliest = &suspects[i]};
    qsort(rows, n_suspects, sizeof *rows, by_name_and_cell);
    size_t n_rows = 0;
    for (size_t i = 0; i < n_suspects; i++) {
        const flt_suspect *s = rows[i].likeliest;
        by_cell[i] = *s;
        if (!i || s->cell != by_cell[i - 1].cell + 1 || compare_but_for_cell(s, &by_cell[i - 1]))
            rows[n_rows++] = (row){.likeliest = s, .first = i, .is_even = true};
        row *run = &rows[n_rows - 1];
        run->length++;
        run->probability += s->probability;
        run->is_even &= s->probability == run->likeliest->probability;
        if (s < run->likeliest) run->likeliest = s;
    }
    qsort(rows, n_rows, sizeof *rows, by_probability);
    return n_rows;
}

/* The block of one defect. */

static void add_name(flt_table *table, const row *r, const flt_suspect *run) {
    name_parts parts = parts_of(r->likeliest);
    if (r->length == 1)
        flt_table_add(table, "%s", run->defect);
    else
        flt_table_add(table, "%.*s%" PRIu32 "-%" PRIu32 "%s", parts.head_length, parts.head, run->cell,
                      run[r->length - 1].cell, parts.tail);
}

static void add_details(flt_table *table, const row *r, const flt_suspect *run) {
    const flt_suspect *s = r->likeliest;
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    if (s->chain != FLT_NONE) {
        if (!parts_of(s).tail_length) fprintf(out, "chain%" PRIu32 ", cell %" PRIu32 ", ", s->chain, s->cell);
        if (run->flip_flop) fprintf(out, "flip-flop%s ", flt_plural(r->length));
        flt_write_flip_flops(run, r->length, out);
        if (!r->is_even && s->probability >= WORTH_A_MENTION)
            fprintf(out, "; cell %" PRIu32 " has %s", s->cell, shown(s->probability).text);
    }
    if (s->n_equivalents && r->length == 1) {
        fprintf(out, "%sor ", s->chain != FLT_NONE ? "; " : "");
        if (s->net)
            fprintf(out, "%zu other bridge%s of %s", s->n_equivalents, flt_plural(s->n_equivalents), s->net);
        else
            flt_write_names(s->equivalents, s->n_equivalents, MAX_EQUIVALENTS, out);
    }
    flt_table_add_memstream(table, &memstream);
}

static void add_suspects(flt_table *table, const char *label, const flt_suspect *suspects, size_t n_suspects) {
    flt_suspect *by_cell = flt_must_alloc(n_suspects, sizeof *by_cell);
    row *rows = flt_must_alloc(n_suspects, sizeof *rows);
    size_t n_rows = fold(suspects, n_suspects, by_cell, rows);
    row rest = {0};
    for (size_t i = 0; i < n_rows; i++) {
        if (i >= MAX_ROWS) {
            rest.length += rows[i].length;
            rest.probability += rows[i].probability;
            continue;
        }
        flt_table_add_fact(table, i ? "" : label, "%s", shown(rows[i].probability).text);
        add_name(table, &rows[i], by_cell + rows[i].first);
        add_details(table, &rows[i], by_cell + rows[i].first);
    }
    if (rest.length) {
        flt_table_add_fact(table, "", "%s", shown(rest.probability).text);
        flt_table_add(table, "%zu more", rest.length);
        flt_table_add(table, "--json lists them all");
    }
    free(rows);
    free(by_cell);
}

/* The nets of the callout, each once and the likeliest first. */
static void add_nets(flt_table *facts, const flt_suspect_list *suspects) {
    size_t most = 0, n = 0;
    for (size_t i = 0; i < suspects->n_prime; i++) most += suspects->at[i].n_nets;
    if (!most) return;
    const char **nets = flt_must_alloc(most, sizeof *nets);
    for (const flt_suspect *s = suspects->at; s < suspects->at + suspects->n_prime; s++)
        for (size_t i = 0; i < s->n_nets; i++) {
            size_t seen = 0;
            while (seen < n && strcmp(nets[seen], s->nets[i]) != 0) seen++;
            if (seen == n) nets[n++] = s->nets[i];
        }
    flt_memstream memstream;
    flt_write_names(nets, n, MAX_NETS, flt_memstream_open(&memstream));
    flt_table_add(facts, "Net%s", flt_plural(n));
    flt_table_add_memstream(facts, &memstream);
    free(nets);
}

char *flt_defect_title(const flt_diagnosis *diagnosis, uint32_t group) {
    flt_group_info info = {0};
    flt_diagnosis_get_group(diagnosis, group, &info);
    flt_suspect_list suspects = flt_suspects_of_group(diagnosis, group);
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fprintf(out, "Defect %" PRIu32 ": ", group);
    flt_write_defect_kind(&info, &suspects, out);
    free(suspects.at);
    return flt_memstream_close(&memstream);
}

/* Bits are shared out by the first explanation, so a likely defect can have none. The reader is told why. */
static void add_explained_bits(flt_table *table, const flt_reported_die *die, const flt_group_info *group,
                               const flt_suspect_list *suspects) {
    flt_faillog_info failures = {0};
    flt_faillog_get_info(die->log, &failures);
    uint64_t n_failing = failures.n_flush_bits + failures.n_scan_bits;
    size_t n_defects;
    bool is_in_first = false;
    for (size_t i = 0; i < suspects->n; i++) is_in_first |= suspects->at[i].rank == 1;
    is_in_first &= flt_diagnosis_explanation(die->diagnosis, 0, &n_defects) != NULL;
    const char *why = is_in_first ? "; it changes what the other defects do" : "; it is not in the first explanation";
    flt_table_add_fact(table, "Explains", "%" PRIu64 " of %" PRIu64 " failing bit%s%s", group->n_bits, n_failing,
                       flt_plural(n_failing), group->n_bits ? "" : why);
}

void flt_defect_print(const flt_reported_die *die, uint32_t group, size_t indent, FILE *out) {
    flt_group_info info = {0};
    flt_diagnosis_get_group(die->diagnosis, group, &info);
    flt_suspect_list suspects = flt_suspects_of_group(die->diagnosis, group);
    /* The diagnosis lists all of rank 1, which may reach far beyond the callout. */
    size_t n_runners_up = suspects.n - suspects.n_prime;
    if (n_runners_up > die->max_runners_up) n_runners_up = die->max_runners_up;

    flt_table table = {.layout = "<<", .indent = indent, .first_width = LABEL_WIDTH};
    flt_table_add_fact(&table, "Likely", "%s that it exists, and then %s that it is of this kind",
                       shown(info.probability).text, shown(info.model_probability).text);
    add_explained_bits(&table, die, &info, &suspects);
    add_nets(&table, &suspects);
    flt_table_flush(&table, out);

    table.layout = "<><<";
    table.last_may_hang = true;
    add_suspects(&table, "Callout", suspects.at, suspects.n_prime);
    add_suspects(&table, "Runners-up", suspects.at + suspects.n_prime, n_runners_up);
    flt_table_flush(&table, out);
    free(suspects.at);
}

void flt_likely_defects_print(const flt_reported_die *die, size_t indent, FILE *out) {
    for (uint32_t group = 1, n = flt_likely_group_count(die->diagnosis); group <= n; group++) {
        char *title = flt_defect_title(die->diagnosis, group);
        fprintf(out, "\n%*s%s\n", (int)indent, "", title);
        free(title);
        flt_defect_print(die, group, indent + STEP, out);
    }
}

void flt_unlikely_defects_print(const flt_diagnosis *diagnosis, size_t indent, FILE *out) {
    flt_table table = {.layout = "<><", .indent = indent};
    flt_group_info info = {0};
    uint32_t first = flt_likely_group_count(diagnosis) + 1, n = 0;
    for (; flt_diagnosis_get_group(diagnosis, first + n, &info) && info.probability >= WORTH_A_MENTION; n++) {
        if (n >= MAX_UNLIKELY) continue;
        flt_suspect_list suspects = flt_suspects_of_group(diagnosis, first + n);
        flt_memstream memstream;
        FILE *words = flt_memstream_open(&memstream);
        flt_write_defect_kind(&info, &suspects, words);
        if (suspects.n) fprintf(words, ", at %s", suspects.at->n_nets ? suspects.at->nets[0] : suspects.at->defect);
        flt_table_add_fact(&table, n ? "" : "Less likely", "%s", shown(info.probability).text);
        flt_table_add_memstream(&table, &memstream);
        free(suspects.at);
    }
    if (!n) return;
    if (n > MAX_UNLIKELY) {
        flt_table_add_row(&table, "|");
        flt_table_add(&table, "and %" PRIu32 " more; --json lists them all", n - MAX_UNLIKELY);
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
}
