#include "cli/report/bist/rollback.h"

#include "cli/report/percent.h"

/* To the picosecond, which hides the last bits, where maths libraries differ. */
static json_t *milliseconds(double ms) { return json_real(round(ms * 1e9) / 1e9); }
static json_t *percentage(double percent) { return json_real(flt_percent_round(percent, FLT_DATA_DECIMALS)); }

static void put_plan(const flt_rollback_plan *plan, const flt_rollback_estimate *model, json_t *json) {
    flt_json_put_count(json, "patterns", (uint64_t)model->session_patterns * plan->n_sessions);
    flt_json_put_count(json, "sessions", plan->n_sessions);
    flt_json_put_count(json, "session_patterns", model->session_patterns);
    flt_json_put(json, "parity_window", plan->parity_window ? json_integer(plan->parity_window) : json_null());
    flt_json_put(json, "model.ms", milliseconds(model->ms));
    flt_json_put_percent(json, "model.yield", model->yield);
    flt_json_put_percent(json, "model.window_yield", model->window_yield);
    flt_json_put(json, "model.session_ms", milliseconds(model->session_ms));
    flt_json_put(json, "model.run_ms", milliseconds(model->run_ms));
    flt_json_put(json, "model.load_ms", milliseconds(model->load_ms));
    flt_json_put_percent(json, "model.hit_rate", model->hit_rate);
    flt_json_put_count(json, "storage.reference_bits", model->reference_bits);
    flt_json_put_count(json, "storage.full_reference_bits", model->full_reference_bits);
    flt_json_put_count(json, "storage.register_bits", model->register_bits);
}

static void put_trials(const flt_rollback_params *params, const flt_rollback_stats *stats, json_t *json) {
    flt_json_put(json, "ms", milliseconds(stats->ms));
    flt_json_put(json, "ms_interval", json_pack("[oo]", milliseconds(stats->ms_low), milliseconds(stats->ms_high)));
    flt_json_put_percent(json, "yield", stats->yield);
    flt_json_put(json, "yield_interval",
                 json_pack("[oo]", percentage(stats->yield_low), percentage(stats->yield_high)));
    flt_json_put_count(json, "trials", stats->n_trials);
    flt_json_put_count(json, "passed", stats->n_passed);
    flt_json_put_count(json, "stranded", stats->n_stranded);
    flt_json_put_count(json, "transients", stats->n_transients);
    flt_json_put_count(json, "rollbacks", stats->n_rollbacks);
    flt_json_put_text(json, "transient_site", flt_transient_site_name(params->site));
    flt_json_put(json, "reaching_only", json_boolean(params->reaching_only));
    if (!params->n_defects) return;
    flt_json_put_index(json, "defect_session", stats->defect_session);
    flt_json_put_index(json, "reject_session", stats->reject_session);
}

static json_t *window_json(const flt_masking_stats *masking, uint32_t length) {
    const uint32_t *latencies = masking->latencies[length - 1], n_never = masking->n_never[length - 1];
    uint32_t n_masked = masking->n_errors - latencies[0];
    json_t *json = json_object();
    flt_json_put_count(json, "length", length);
    flt_json_put_percent(json, "masked_rate", flt_percent(n_masked, masking->n_errors));
    flt_json_put_percent(json, "model_rate", ldexp(100, -(int)length));
    flt_json_put_count(json, "late", n_masked - n_never);
    flt_json_put_count(json, "never", n_never);
    json_t *latency = flt_json_put(json, "latency", json_array());
    for (size_t i = 0; i < FLT_N_LATENCIES; i++) json_array_append_new(latency, json_integer(latencies[i]));
    return json;
}

static void put_masking(const flt_masking_stats *masking, json_t *json) {
    flt_json_put_count(json, "errors", masking->n_errors);
    flt_json_put_percent(json, "reach_rate", flt_percent(masking->n_errors, masking->n_drawn));
    json_t *windows = flt_json_put(json, "windows", json_array());
    for (uint32_t length = 1; length <= masking->n_windows; length++)
        json_array_append_new(windows, window_json(masking, length));
    json_t *runs = flt_json_put(json, "aliasing_runs", json_array());
    for (size_t i = 0; i < FLT_N_RUN_LENGTHS; i++) {
        json_t *run = json_object();
        flt_json_put_count(run, "length", i + 1);
        flt_json_put_count(run, "count", masking->run_lengths[i]);
        flt_json_put_percent(run, "rate", flt_percent(masking->run_lengths[i], flt_aliasing_runs(masking)));
        json_array_append_new(runs, run);
    }
}

void flt_rollback_put(const flt_rollback_report *report, json_t *json) {
    const flt_rollback_plan *plan = &report->plan;
    flt_json_put_count(json, "stumps.shifts", plan->chain_length);
    flt_json_put_count(json, "stumps.misr.width", plan->misr_width);
    flt_json_put_count(json, "stumps.prpg.width", plan->prpg_width);
    flt_json_put(json, "mhz", json_real(plan->mhz));
    flt_json_put(json, "transients_per_ms", json_real(plan->transients_per_ms));
    flt_json_put_count(json, "max_runs", plan->max_runs);
    put_plan(plan, &report->model, json);
    flt_json_put(json, "no_rollback.ms", milliseconds(report->model.plain_ms));
    flt_json_put_percent(json, "no_rollback.yield", report->model.plain_yield);

    json_t *advice = flt_json_put(json, "recommended", json_object());
    flt_json_put_percent(advice, "target_yield", report->target_yield);
    flt_json_put(advice, "reached", json_boolean(report->reached));
    put_plan(&report->advice, &report->advice_model, advice);
    if (!report->netlist) return;

    flt_json_put(json, "defects", flt_json_texts(report->params.defects, report->params.n_defects));
    put_trials(&report->params, &report->simulated, flt_json_put(json, "simulated", json_object()));
    put_masking(&report->masking, flt_json_put(json, "masking", json_object()));
}
