/* A lot as text for a yield engineer. The JSON and the CSV have every die. */
#include "cli/report/lot.h"

#include "cli/os/message.h"

#include <math.h>

enum { BAR_WIDTH = 20, MAX_LEFT_OUT = 10 };

static char *title_of(const json_t *summary) {
    const json_t *name = json_object_get(summary, "die");
    char *path = flt_json_bytes(json_object_get(summary, "log"));
    char *die = json_is_string(name) ? flt_json_bytes(name) : NULL;
    char *title = flt_die_title(&(flt_reported_die){.path = path, .name = die});
    free(path);
    free(die);
    return title;
}

/* Takes over the text. */
static void add_text(flt_table *table, char *text) {
    flt_table_add(table, "%s", text);
    free(text);
}

void flt_lot_add_facts(const flt_lot_report *lot, flt_table *facts) {
    flt_volume_info info = {0};
    flt_volume_get_info(lot->volume, &info);
    flt_memstream line;
    FILE *out = flt_memstream_open(&line);
    fprintf(out, "%zu", info.n_dies);
    for (size_t i = 0, n_listed = 0; !i || flt_verdict_name(i - 1); i++) {
        const char *verdict = flt_verdict_name(i) ? flt_verdict_name(i) : "error";
        size_t n = flt_lot_count_verdict(lot, verdict);
        if (n) fprintf(out, "%s %zu %s", n_listed++ ? "," : ":", n, verdict);
    }
    flt_table_add(facts, "Dies");
    flt_table_add_memstream(facts, &line);
    if (info.n_alarms)
        flt_table_add_fact(facts, "Alarms", "%zu", info.n_alarms);
    else if (info.n_explained == 1)
        flt_table_add_fact(facts, "Alarms", "none: only one die has a defect to learn from");
    else if (info.n_explained)
        flt_table_add_fact(facts, "Alarms", "none: chance explains what these dies have in common");
    else
        flt_table_add_fact(facts, "Alarms", "none: no die has a defect to learn from");
}

static void add_share(flt_table *table, flt_estimate share) {
    flt_table_add(table, "%.1f%%", share.value);
    flt_table_add(table, "%.1f-%.1f", share.low, share.high);
}

static void add_bar(const flt_lot_report *lot, const flt_cause *cause, double longest, flt_table *table) {
    static const char bar[BAR_WIDTH + 1] = "####################";
    flt_table_add(table, "%s", cause->alarm ? "ALARM" : "");
    add_share(table, flt_lot_share(lot, cause));
    flt_table_add(table, "%.1f", cause->excess.value);
    flt_table_add(table, "%.1f", cause->expected);
    if (cause->chance < 0.01)
        flt_table_add(table, "<0.01%%");
    else
        flt_table_add(table, "%.*f%%", cause->chance < 10 ? 2 : 0, cause->chance);
    flt_table_add(table, "%.*s", (int)ceil(BAR_WIDTH * cause->excess.value / longest), bar);
    char *label = NULL;
    for (size_t line = 0; (label = flt_bar_label(cause, line)); line++) {
        for (size_t column = 1; line && column < strlen(table->layout); column++) flt_table_add(table, "%s", "");
        add_text(table, label);
    }
}

static void print_pareto(const flt_lot_report *lot, FILE *out) {
    flt_cause cause = {0};
    double longest = 0;
    for (size_t i = 0; flt_volume_get_cause(lot->volume, i, &cause); i++) longest = fmax(longest, cause.excess.value);
    if (longest == 0) return;
    fputs("\nDies that fail beyond the expected ones, by cause:\n", out);
    flt_table table = {.layout = "<>>>>><<", .indent = 2};
    flt_table_add_row(&table, " |Share|95% interval|Dies|Expected|Chance| |Cause");
    for (size_t i = 0; flt_volume_get_cause(lot->volume, i, &cause); i++) add_bar(lot, &cause, longest, &table);
    flt_table_flush(&table, out);
}

static void print_kinds(const flt_lot_report *lot, FILE *out) {
    flt_kind_share kind = {0};
    if (!flt_volume_get_kind(lot->volume, 0, &kind)) return;
    fputs("\nKinds of defect:\n", out);
    flt_table table = {.layout = "<<>>>", .indent = 2};
    flt_table_add_row(&table, " |Model|Share|95% interval|Prior");
    for (size_t i = 0; flt_volume_get_kind(lot->volume, i, &kind); i++) {
        flt_table_add(&table, "%s", kind.above_prior ? "HIGH" : "");
        add_text(&table, flt_kind_title(&kind));
        add_share(&table, kind.share);
        flt_table_add(&table, "%.1f%%", kind.prior);
    }
    flt_table_flush(&table, out);
}

static void print_picks(const flt_lot_report *lot, FILE *out) {
    flt_table table = {.layout = "<><", .indent = 2};
    flt_pick pick = {0};
    flt_cause cause = {0};
    for (size_t i = 0, last = SIZE_MAX; flt_volume_get_pick(lot->volume, i, &pick); i++, last = pick.cause) {
        if (pick.cause != last) {
            if (i) flt_table_flush(&table, out);
            if (flt_volume_get_cause(lot->volume, pick.cause, &cause))
                fprintf(out, "\nDies to open for %s:%s%s:\n", flt_cause_kind_name(cause.name.kind), cause.name.name,
                        cause.n_rivals ? " or its rivals" : "");
            else
                fputs("\nDies with the surest place to open:\n", out);
            flt_table_add_row(&table, "Die|Probability|Defect");
        }
        add_text(&table, title_of(json_array_get(lot->dies, pick.die)));
        flt_table_add(&table, "%.1f%%", fmin(pick.probability, 99.9));
        flt_table_add(&table, "%s", pick.suspect->defect);
    }
    if (table.n_entries) flt_table_flush(&table, out);
}

static void print_left_out(const flt_lot_report *lot, const char *verdict, const char *heading, FILE *out) {
    size_t n = 0;
    for (size_t i = 0; i < json_array_size(lot->dies); i++) {
        const json_t *summary = json_array_get(lot->dies, i);
        if (!flt_lot_has_verdict(summary, verdict) || n++ >= MAX_LEFT_OUT) continue;
        char *title = title_of(summary);
        if (n == 1) fprintf(out, "\n%s\n", heading);
        fprintf(out, "  %s\n", title);
        free(title);
    }
    if (n > MAX_LEFT_OUT) fprintf(out, "  and %zu more\n", n - MAX_LEFT_OUT);
}

void flt_lot_print(const flt_lot_report *lot, FILE *out) {
    print_pareto(lot, out);
    print_kinds(lot, out);
    print_picks(lot, out);
    print_left_out(lot, "unexplained", "Left out, as no defect explains them:", out);
    print_left_out(lot, "error", "Left out, as their logs were refused:", out);
}

bool flt_lot_print_errors(const flt_lot_report *lot) {
    bool any = false;
    for (size_t i = 0; i < json_array_size(lot->dies); i++) {
        const json_t *summary = json_array_get(lot->dies, i);
        if (!flt_lot_has_verdict(summary, "error")) continue;
        char *path = flt_json_bytes(json_object_get(summary, "log"));
        char *message = flt_json_bytes(json_object_get(summary, "error"));
        flt_error err = {0};
        flt_describe(&err, FLT_ERR_INPUT, path, "%s", message);
        err.line = (uint32_t)json_integer_value(json_object_get(summary, "error_line"));
        flt_print_error(&err);
        free(path);
        free(message);
        any = true;
    }
    return any;
}
