/* One die as text. */
#include "cli/report/die.h"

#include "cli/os/message.h"
#include "cli/report/defects.h"
#include "cli/report/failures.h"
#include "cli/report/floating.h"
#include "cli/report/suspect_list.h"
#include "cli/report/suspects.h"

#include <inttypes.h>

/* The JSON report has more of each list. */
enum { MAX_UNEXPLAINED = 10, MAX_EXPLANATIONS = 10, INDENT = 2 };

static const char *meaning_of(flt_verdict verdict, const flt_reported_die *die) {
    bool several = flt_likely_group_count(die->diagnosis) > 1;
    switch (verdict) {
    case FLT_VERDICT_PASS: return "the die passes";
    case FLT_VERDICT_LOGIC: return several ? "the defects are in the logic" : "the defect is in the logic";
    case FLT_VERDICT_CHAIN: return several ? "the defects are in the scan chains" : "the defect is in a scan chain";
    case FLT_VERDICT_COMPOUND:
        return several || !flt_die_has_groups(die) ? "there are defects in a scan chain and in the logic"
                                                   : "one defect disturbs both a scan chain and the logic";
    case FLT_VERDICT_UNEXPLAINED: break;
    }
    if (flt_unknown_bits(die->log)) return "the die fails with X or Z, which no modelled defect gives";
    if (flt_die_has_groups(die)) return "no defects were found that account for most of the failing bits";
    return "no defects were found that reproduce the log, so any suspects are only the closest";
}

/* Explanations of one defect each would only repeat the suspects. */
static void print_combinations(const flt_diagnosis *diagnosis, const flt_diagnosis_info *info, FILE *out) {
    size_t n_defects = 0;
    if (!flt_diagnosis_explanation(diagnosis, 0, &n_defects) || n_defects < 2) return;
    fprintf(out, "\n%*sCombinations at rank 1\n", INDENT, "");
    size_t n_shown = info->n_explanations < MAX_EXPLANATIONS ? info->n_explanations : MAX_EXPLANATIONS;
    for (size_t i = 0; i < n_shown; i++) {
        const char *const *defects = flt_diagnosis_explanation(diagnosis, i, &n_defects);
        fprintf(out, "%*s", 2 * INDENT, "");
        for (size_t d = 0; d < n_defects; d++) fprintf(out, "%s%s", d ? " + " : "", defects[d]);
        fputc('\n', out);
    }
    if (info->n_explanations_found > n_shown)
        fprintf(out, "%*sand %" PRIu64 " more\n", 2 * INDENT, "", info->n_explanations_found - n_shown);
}

static void print_unexplained(const flt_diagnosis *diagnosis, uint64_t n_bits, FILE *out) {
    flt_table table = {.layout = "<<><", .indent = INDENT};
    flt_unexplained_bit bit = {0};
    size_t n_shown = 0;
    for (; n_shown < MAX_UNEXPLAINED && flt_diagnosis_get_unexplained(diagnosis, n_shown, &bit); n_shown++) {
        if (!n_shown) flt_table_add_row(&table, "Unexplained|Pin|Cell|Fails");
        flt_table_add(&table, "%s %" PRIu32, bit.in_flush ? "flush" : "scan", bit.pattern);
        flt_table_add(&table, "%s", bit.pin);
        if (bit.cell == FLT_NONE)
            flt_table_add(&table, "-");
        else
            flt_table_add_count(&table, bit.cell);
        flt_table_add(&table, "only %s", bit.tester_fails ? "on the tester" : "in simulation");
    }
    if (!n_shown) return;
    fputc('\n', out);
    flt_table_flush(&table, out);
    if (n_bits > n_shown) fprintf(out, "%*sand %" PRIu64 " more\n", INDENT, "", n_bits - n_shown);
}

static void add_partition(const flt_diagnosis_info *info, flt_table *facts) {
    flt_table_add_fact(facts, "Groups", "%" PRIu64 " bit%s in Group1, %" PRIu64 " in Group2", info->n_group1_bits,
                       flt_plural(info->n_group1_bits), info->n_group2_bits);
    if (!info->scenario) return;
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    if (info->scenario == 1) fputs("1: logic suspects masked", out);
    if (info->scenario == 2) fprintf(out, "2: the %s of the traced paths masked", flt_merge_name(info->merge));
    if (info->scenario == 3) fputs("3: Group1 is empty", out);
    if (info->per_pattern) fputs("; chains diagnosed pattern by pattern", out);
    if (info->n_rounds > 1) fprintf(out, "; %" PRIu32 " rounds", info->n_rounds);
    flt_table_add(facts, "Scenario");
    flt_table_add_memstream(facts, &memstream);
}

static void print_error(const flt_error *error, flt_table *facts, FILE *out) {
    flt_table_add_fact(facts, "Verdict", "error");
    if (error->line) flt_table_add_fact(facts, "Line", "%" PRIu32, error->line);
    flt_table_add_fact(facts, "Cause", "%s", error->message);
    flt_table_flush(facts, out);
}

char *flt_die_title(const flt_reported_die *die) {
    return die->name ? flt_format("%s, die %s", die->path, die->name) : flt_format("%s", die->path);
}

static bool has_intermittent_defect(const flt_diagnosis *diagnosis) {
    flt_group_info info = {0};
    for (uint32_t group = 1; flt_diagnosis_get_group(diagnosis, group, &info); group++)
        if (info.n_bits && info.intermittent) return true;
    return false;
}

static void add_explanation(const flt_diagnosis *diagnosis, const flt_diagnosis_info *info, flt_table *facts) {
    size_t n_defects = 0;
    const char *const *defects = flt_diagnosis_explanation(diagnosis, 0, &n_defects);
    if (!defects || !n_defects) return;
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    for (size_t d = 0; d < n_defects; d++) fprintf(out, "%s%s", d ? " + " : "", defects[d]);
    if (info->n_explanations_found > 1)
        fprintf(out, ", the first of %" PRIu64 " that fit alike", info->n_explanations_found);
    flt_table_add(facts, "Explanation");
    flt_table_add_memstream(facts, &memstream);

    if (info->exact)
        flt_table_add_fact(facts, "Exact", "yes: injected again, it gives this log bit for bit");
    else if (info->n_forgiven_bits)
        flt_table_add_fact(facts, "Exact", "no: it leaves %" PRIu64 " bit%s open, which may pass or fail",
                           info->n_forgiven_bits, flt_plural(info->n_forgiven_bits));
    else if (has_intermittent_defect(diagnosis))
        flt_table_add_fact(facts, "Exact", "no: it leaves open in which patterns an intermittent defect acts");
    else
        flt_table_add_fact(facts, "Exact", "no: injected again, it gives another log");
}

static void add_assumptions(const flt_diagnosis_info *info, flt_table *facts) {
    if (info->stops_early)
        flt_table_add_fact(facts, "Assumed", "the log stops early, in its last failing pattern, though it has no mark");
    if (info->flush_missing)
        flt_table_add_fact(facts, "Assumed", "the flush test was not logged, though the log does not say so");
    if (info->overlapped)
        flt_table_add_fact(facts, "Assumed", "the tester overlaps its shifts: it loads while it unloads");
    uint64_t n_strays = flt_stray_bits(info);
    if (n_strays)
        flt_table_add_fact(facts, "Assumed", "the log has %" PRIu64 " stray bit%s, listed below as unexplained",
                           n_strays, flt_plural(n_strays));
}

void flt_die_print_summary(const flt_reported_die *die, FILE *out) {
    flt_table facts = {.layout = "<<", .indent = INDENT};
    if (die->error) {
        print_error(die->error, &facts, out);
        return;
    }
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(die->diagnosis, &info);
    flt_table_add_fact(&facts, "Verdict", "%s: %s", flt_verdict_name(info.verdict), meaning_of(info.verdict, die));
    flt_failures_add_facts(die->log, &facts);
    flt_floating_add_facts(die->log, &facts);
    if (die->method == FLT_METHOD_PARTITION) add_partition(&info, &facts);
    if (flt_die_has_groups(die))
        add_explanation(die->diagnosis, &info, &facts);
    else if (info.n_forgiven_bits)
        flt_table_add_fact(&facts, "Not scored", "%" PRIu64 " bit%s that the first explanation leaves unknown",
                           info.n_forgiven_bits, flt_plural(info.n_forgiven_bits));
    add_assumptions(&info, &facts);
    if (info.n_unexplained_bits > flt_stray_bits(&info))
        flt_table_add_fact(&facts, "Unexplained", "%" PRIu64 " bit%s", info.n_unexplained_bits,
                           flt_plural(info.n_unexplained_bits));
    flt_table_flush(&facts, out);
    if (flt_die_has_groups(die)) return;
    flt_suspects_print(die->diagnosis, INDENT, out);
    print_combinations(die->diagnosis, &info, out);
}

void flt_die_print_rest(const flt_reported_die *die, FILE *out) {
    if (die->error) return;
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(die->diagnosis, &info);
    if (flt_die_has_groups(die)) flt_unlikely_defects_print(die->diagnosis, INDENT, out);
    print_unexplained(die->diagnosis, info.n_unexplained_bits, out);
}

void flt_die_print(const flt_reported_die *die, FILE *out) {
    flt_die_print_summary(die, out);
    if (flt_die_has_groups(die)) flt_likely_defects_print(die, INDENT, out);
    flt_die_print_rest(die, out);
}
