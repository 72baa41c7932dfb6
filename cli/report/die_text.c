/* One die as text. */
#include "cli/report/die.h"

#include "cli/os/message.h"
#include "cli/report/failures.h"
#include "cli/report/floating.h"
#include "cli/report/suspects.h"

#include <inttypes.h>

/* The JSON report has more of each list. */
enum { MAX_UNEXPLAINED = 10, MAX_EXPLANATIONS = 10, INDENT = 2 };

static const char *meaning_of(flt_verdict verdict, const flt_faillog *log) {
    switch (verdict) {
    case FLT_VERDICT_PASS: return "the die passes";
    case FLT_VERDICT_LOGIC: return "the defect is in the logic";
    case FLT_VERDICT_CHAIN: return "the defect is in a scan chain";
    case FLT_VERDICT_COMPOUND: return "there are defects in a scan chain and in the logic";
    case FLT_VERDICT_UNEXPLAINED: break;
    }
    if (flt_unknown_bits(log)) return "the die fails with X or Z, which no modelled defect gives";
    return "no modelled defect reproduces the log, so any suspects are only the closest";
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

char *flt_die_title(const flt_die *die) {
    return die->name ? flt_format("%s, die %s", die->path, die->name) : flt_format("%s", die->path);
}

void flt_die_print(const flt_die *die, FILE *out) {
    flt_table facts = {.layout = "<<", .indent = INDENT};
    if (die->error) {
        print_error(die->error, &facts, out);
        return;
    }
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(die->diagnosis, &info);
    flt_table_add_fact(&facts, "Verdict", "%s: %s", flt_verdict_name(info.verdict), meaning_of(info.verdict, die->log));
    flt_failures_add_facts(die->log, &facts);
    flt_floating_add_facts(die->log, &facts);
    if (die->method == FLT_METHOD_PARTITION) add_partition(&info, &facts);
    if (info.n_forgiven_bits)
        flt_table_add_fact(&facts, "Not scored", "%" PRIu64 " bit%s that the first explanation leaves unknown",
                           info.n_forgiven_bits, flt_plural(info.n_forgiven_bits));
    if (info.n_unexplained_bits)
        flt_table_add_fact(&facts, "Unexplained", "%" PRIu64 " bit%s", info.n_unexplained_bits,
                           flt_plural(info.n_unexplained_bits));
    flt_table_flush(&facts, out);
    flt_suspects_print(die->diagnosis, INDENT, out);
    print_combinations(die->diagnosis, &info, out);
    print_unexplained(die->diagnosis, info.n_unexplained_bits, out);
}
