#include "cli/report/bist/rollback.h"

#include "cli/os/message.h"
#include "cli/report/coverage.h"
#include "cli/report/percent.h"

#include <inttypes.h>

enum { SHOWN_LATENCIES = 4 };

static void add_sessions(flt_table *facts, const char *label, const flt_rollback_plan *plan,
                         const flt_rollback_estimate *model) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fprintf(out, "%" PRIu32 " session%s of %" PRIu32 " pattern%s, ", plan->n_sessions, flt_plural(plan->n_sessions),
            model->session_patterns, flt_plural(model->session_patterns));
    if (plan->parity_window)
        fprintf(out, "a parity window of %" PRIu32, plan->parity_window);
    else
        fputs("whole signatures", out);
    fprintf(out, ": %" PRIu64 " reference bits", model->reference_bits);
    flt_table_add(facts, "%s", label);
    flt_table_add_memstream(facts, &memstream);
}

static void add_defects(flt_table *facts, const flt_rollback_report *r) {
    const flt_rollback_stats *stats = &r->simulated;
    for (size_t i = 0; i < r->params.n_defects; i++) flt_table_add_fact(facts, "Defect", "%s", r->params.defects[i]);
    if (stats->reject_session == FLT_NONE)
        flt_table_add_fact(facts, "Detection", "none: without transients, the chip passes");
    else
        flt_table_add_fact(facts, "Detection", "in session %" PRIu32 ", with a latency of %" PRIu32,
                           stats->reject_session,
                           stats->reject_session - (uint32_t)fmin(stats->defect_session, stats->reject_session));
}

static void print_facts(const flt_rollback_report *r, FILE *out) {
    const flt_rollback_stats *stats = &r->simulated;
    flt_table facts = {.layout = "<<"};
    if (r->netlist) flt_table_add_fact(&facts, "Netlist", "%s", r->netlist);
    if (r->assumes_full_scan) flt_table_add_fact(&facts, "Assumed", FLT_FULL_SCAN_NOTE);
    add_sessions(&facts, "Test", &r->plan, &r->model);
    flt_table_add_fact(&facts, "Hardware", "chain length %" PRIu32 ", %g MHz, %" PRIu64 " bits of added registers",
                       r->plan.chain_length, r->plan.mhz, r->model.register_bits);
    flt_table_add_fact(&facts, "Session", "%.6g ms a run, up to %" PRIu32 " run%s, %.6g ms expected", r->model.run_ms,
                       r->plan.max_runs, flt_plural(r->plan.max_runs), r->model.session_ms);
    flt_table_add_fact(&facts, "Transients", "%g per ms, in %.2f%% of the runs", r->plan.transients_per_ms,
                       flt_percent_shown(r->model.hit_rate));
    if (r->netlist) {
        flt_table_add_fact(&facts, "Reach", "%.2f%% of them get to the MISR%s",
                           flt_percent_shown(flt_percent(r->masking.n_errors, r->masking.n_drawn)),
                           r->params.reaching_only ? ", and the others are drawn again" : "; the model assumes all");
        flt_table_add_fact(&facts, "Trials",
                           "%" PRIu32 ", with %" PRIu64 " rollbacks; %" PRIu32 " passed, %" PRIu32
                           " rejected after a masked error",
                           stats->n_trials, stats->n_rollbacks, stats->n_passed, stats->n_stranded);
    }
    if (r->params.n_defects) add_defects(&facts, r);
    flt_table_flush(&facts, out);
}

static void add_outcome(flt_table *table, const char *label, double ms, double yield) {
    flt_table_add(table, "%s", label);
    flt_table_add(table, "%.6g", ms);
    flt_table_add_percent(table, yield, "%");
}

static void print_outcomes(const flt_rollback_report *r, FILE *out) {
    const flt_rollback_stats *stats = &r->simulated;
    flt_table table = {.layout = "<>>"};
    flt_table_add_row(&table, "Outcome|Time (ms)|Yield");
    add_outcome(&table, "Model, no rollback", r->model.plain_ms, r->model.plain_yield);
    add_outcome(&table, "Model, whole signatures", r->model.ms, r->model.yield);
    if (r->plan.parity_window) {
        flt_table_add_row(&table, "Model, parity window|-");
        flt_table_add_percent(&table, r->model.window_yield, "%");
    }
    if (r->netlist) {
        add_outcome(&table, "Simulated", stats->ms, stats->yield);
        add_outcome(&table, "  99% interval, from", stats->ms_low, stats->yield_low);
        add_outcome(&table, "  to", stats->ms_high, stats->yield_high);
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
}

static void print_masking(const flt_masking_stats *masking, FILE *out) {
    flt_table table = {.layout = ">>>>>>>>>>"};
    flt_table_add_row(&table, "L|2^-L|Aliasing runs|Masked|Latency 0|1|2|3|More|Never");
    for (uint32_t length = 1; length <= masking->n_windows; length++) {
        const uint32_t *latencies = masking->latencies[length - 1], n_never = masking->n_never[length - 1];
        flt_table_add_count(&table, length);
        flt_table_add_percent(&table, ldexp(100, -(int)length), "%");
        if (length < FLT_N_RUN_LENGTHS)
            flt_table_add_percent(&table, flt_percent(masking->run_lengths[length - 1], flt_aliasing_runs(masking)),
                                  "%");
        else
            flt_table_add(&table, "-");
        flt_table_add_percent(&table, flt_percent(masking->n_errors - latencies[0], masking->n_errors), "%");
        uint32_t n_later = masking->n_errors - n_never;
        for (size_t i = 0; i < SHOWN_LATENCIES; i++) {
            flt_table_add_count(&table, latencies[i]);
            n_later -= latencies[i];
        }
        flt_table_add_count(&table, n_later);
        flt_table_add_count(&table, n_never);
    }
    fputs("\nOne error in the first session, seen through L parities; latencies are in sessions:\n", out);
    flt_table_flush(&table, out);
}

static void print_advice(const flt_rollback_report *r, FILE *out) {
    flt_table facts = {.layout = "<<"};
    add_sessions(&facts, r->reached ? "Recommended" : "Nearest", &r->advice, &r->advice_model);
    flt_table_add_fact(&facts, "Its yield", "%.2f%%, %s the target of %g%%",
                       flt_percent_shown(r->advice_model.window_yield),
                       r->reached ? "for" : "so it takes a higher --max-runs to reach", r->target_yield);
    fputc('\n', out);
    flt_table_flush(&facts, out);
}

void flt_rollback_print(const flt_rollback_report *report, FILE *out) {
    print_facts(report, out);
    print_outcomes(report, out);
    if (report->netlist) print_masking(&report->masking, out);
    print_advice(report, out);
}
