/* Circuit and monitor simulated as one netlist, in which only `error` is observed. */
#include "base/random.h"
#include "bist/monitor/design.h"
#include "bist/monitor/table_sim.h"
#include "model/fault_name.h"

enum { PROBES_PER_ROW = 16 };

typedef struct {
    flt_netlist *netlist;
    flt_circuit *circuit;
    flt_fault *faults; /* of the circuit at first, and of this netlist once it is built */
    size_t n_faults;
} joint;

static flt_status joint_build(joint *j, const flt_monitor *m, flt_monitor_scheme scheme, flt_error *err) {
    if (scheme == FLT_MONITOR_MICSET_RV)
        return flt_refuse(err,
                          "micset-rv has no error signal for each vector; write it out for a sequential simulator");
    FLT_TRY(flt_monitor_build_joint(m, scheme, j->faults, j->n_faults, &j->netlist, err));
    flt_circuit_params params = {.kernel = flt_circuit_kernel(m->circuit)};
    return flt_circuit_new(j->netlist, &params, &j->circuit, err);
}

static void joint_release(joint *j) {
    flt_circuit_free(j->circuit);
    flt_netlist_free(j->netlist);
    free(j->faults);
}

static flt_status count_flagged(const joint *j, const flt_monitor *m, flt_monitor_stats *stats, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    flt_fsim_params params = {.n_threads = m->params.n_threads};
    flt_faults_info info = {0};
    flt_status status = flt_test_table_patterns(&m->table, j->netlist, &patterns, err);
    if (status == FLT_OK) status = flt_faults_from(j->netlist, j->faults, j->n_faults, &faults, err);
    if (status == FLT_OK) status = flt_fsim_run(j->circuit, patterns, faults, &params, NULL, err);
    if (status == FLT_OK) flt_faults_get_info(faults, &info);
    stats->n_flagged = info.n_detected;
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    return status;
}

/* A vector to probe for false alarms: a row with its X bits filled at random. Every second probe also has a bit
 * flipped, since a wrong decoder is most likely to accept a near miss. */
static void draw_probe(const flt_monitor *m, uint64_t index, char *probe) {
    uint32_t width = m->netlist->n_stimuli;
    const char *vector = flt_test_vector(&m->table, (uint32_t)(index / PROBES_PER_ROW));
    uint32_t flipped =
        index % 2 ? flt_random_below(flt_random(m->params.seed, FLT_DRAW_PROBE_FLIP, index), width) : FLT_NONE;
    for (uint32_t i = 0; i < width; i++) {
        bool one = vector[i] == 'X' ? flt_random(m->params.seed, FLT_DRAW_PROBE_FILL, index * width + i) & 1
                                    : vector[i] == '1';
        probe[i] = one != (i == flipped) ? '1' : '0';
    }
}

static bool note_alarm(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    flt_monitor_stats *stats = context;
    (void)pattern;
    (void)stimulus;
    stats->n_false_alarms += response[0] != '0';
    return true;
}

static flt_status count_false_alarms(const joint *j, const flt_monitor *m, flt_monitor_stats *stats, flt_error *err) {
    flt_patterns *probes = NULL;
    char *probe = FLT_NEW(char, (size_t)m->netlist->n_stimuli + 1);
    flt_status status = probe ? flt_patterns_new(j->netlist, &probes, err) : flt_fail_memory(err);
    stats->n_probes = (uint64_t)m->table.n_rows * PROBES_PER_ROW;
    for (uint64_t i = 0; status == FLT_OK && i < stats->n_probes; i++) {
        draw_probe(m, i, probe);
        status = flt_patterns_append(probes, probe, NULL, err);
    }
    flt_lsim_params params = {.on_response = note_alarm, .context = stats};
    if (status == FLT_OK) status = flt_lsim_run(j->circuit, probes, &params, NULL, err);
    flt_patterns_free(probes);
    free(probe);
    return status;
}

flt_status flt_monitor_check(const flt_monitor *monitor, flt_monitor_scheme scheme, flt_monitor_stats *stats,
                             flt_error *err) {
    flt_monitor_stats found = {0};
    joint j = {.faults = FLT_NEW(flt_fault, monitor->faults->n_faults), .n_faults = monitor->faults->n_faults};
    if (!j.faults) return flt_fail_memory(err);
    memcpy(j.faults, monitor->faults->fault, j.n_faults * sizeof *j.faults);
    flt_status status = joint_build(&j, monitor, scheme, err);
    if (status == FLT_OK) status = count_flagged(&j, monitor, &found, err);
    if (status == FLT_OK) status = count_false_alarms(&j, monitor, &found, err);
    if (status == FLT_OK && stats) *stats = found;
    joint_release(&j);
    return status;
}

static flt_status read_signal(const joint *j, const flt_test_table *table, char *signal, flt_error *err) {
    flt_table_sim simulation;
    flt_status status = flt_table_sim_init(&simulation, j->circuit, table, err);
    for (size_t i = 0; status == FLT_OK && i < j->n_faults; i++)
        if (!flt_overlay_stick(&simulation.overlay, j->faults[i])) status = flt_fail_memory(err);
    if (status == FLT_OK) {
        flt_overlay_settle(&simulation.overlay);
        const uint64_t *error = simulation.overlay.wave.row[flt_sink(j->circuit, 0)];
        for (size_t p = 0; p < table->row_of.n; p++)
            signal[p] = "01X"[flt_row_value(error, table->row_of.at[p], simulation.shape)];
        signal[table->row_of.n] = '\0';
    }
    flt_table_sim_release(&simulation);
    return status;
}

static flt_status parse_faults(joint *j, const flt_netlist *nl, const char *const *names, flt_error *err) {
    for (size_t i = 0; i < j->n_faults; i++) {
        FLT_TRY(flt_fault_parse(nl, names[i], strlen(names[i]), FLT_NOWHERE, &j->faults[i], err));
        for (size_t k = 0; k < i; k++)
            if (flt_fault_site(j->faults[k]) == flt_fault_site(j->faults[i]) && j->faults[k] != j->faults[i])
                return flt_refuse(err, "'%s' and '%s' stick one site at both 0 and 1", names[k], names[i]);
    }
    return FLT_OK;
}

flt_status flt_monitor_simulate(const flt_monitor *monitor, flt_monitor_scheme scheme, const char *const *faults,
                                size_t n_faults, char *signal, flt_error *err) {
    joint j = {.faults = FLT_NEW(flt_fault, n_faults), .n_faults = n_faults};
    flt_status status = j.faults ? parse_faults(&j, monitor->netlist, faults, err) : flt_fail_memory(err);
    if (status == FLT_OK) status = joint_build(&j, monitor, scheme, err);
    if (status == FLT_OK) status = read_signal(&j, &monitor->table, signal, err);
    joint_release(&j);
    return status;
}
