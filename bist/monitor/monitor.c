/* Designs the monitors for a circuit and a test set, and answers queries on the design. */
#include "bist/monitor/design.h"
#include "sim/logic/circuit.h"

enum { XOR_EQUIVALENTS = 4, FLIP_FLOP_EQUIVALENTS = 8 };

const char *flt_monitor_scheme_name(size_t scheme) {
    static const char *const names[] = {
        [FLT_MONITOR_NEMO] = "nemo",
        [FLT_MONITOR_NEMO_PAIRED] = "nemo-paired",
        [FLT_MONITOR_BICST] = "bicst",
        [FLT_MONITOR_MICSET_RV] = "micset-rv",
        [FLT_MONITOR_MICSET_COMPARATOR] = "micset-comparator",
        [FLT_MONITOR_MICSET_SC] = "micset-sc",
    };
    return scheme < FLT_COUNT(names) ? names[scheme] : NULL;
}

static flt_status grade(flt_monitor *m, const flt_patterns *patterns, flt_error *err) {
    flt_fsim_params params = {.n_threads = m->params.n_threads};
    flt_faults_info info = {0};
    FLT_TRY(flt_faults_new(m->netlist, &m->faults, err));
    FLT_TRY(flt_fsim_run(m->circuit, patterns, m->faults, &params, NULL, err));
    flt_faults_get_info(m->faults, &info);
    m->info.n_faults = info.n_faults;
    m->info.n_detected = info.n_detected;
    return FLT_OK;
}

static flt_status design(flt_monitor *m, const flt_patterns *patterns, flt_error *err) {
    FLT_TRY(flt_test_table_init(&m->table, m->circuit, patterns, err));
    FLT_TRY(grade(m, patterns, err));
    m->feeds = FLT_NEW(flt_feeds, m->netlist->n_responses);
    m->selected = FLT_NEW(bool, m->netlist->n_stimuli);
    if (!m->feeds || !m->selected || !flt_decoder_tree_init(&m->consecutive, &m->table) ||
        !flt_decoder_tree_init(&m->paired, &m->table) || !flt_decoder_tree_improve(&m->paired, m->params.seed))
        return flt_fail_memory(err);
    m->info.n_vectors = m->table.n_rows;
    m->info.n_decoder_gates = m->consecutive.n_gates;
    m->info.n_paired_decoder_gates = m->paired.n_gates;
    FLT_TRY(flt_monitor_choose_compactor(m, err));
    FLT_TRY(flt_monitor_select_inputs(m, err));
    return flt_test_table_latency(&m->table, &m->info.log2_latency, err);
}

flt_status flt_monitor_new(const flt_circuit *circuit, const flt_patterns *patterns, const flt_monitor_params *params,
                           flt_monitor **monitor, flt_error *err) {
    *monitor = NULL;
    FLT_TRY(flt_require_scan(circuit->netlist, "a monitor", err));
    flt_monitor_params p = params ? *params : (flt_monitor_params){0};
    if (circuit->launch) return flt_refuse(err, "a monitor is for stuck-at faults only");
    if (circuit->netlist->test_access.procedure.n_links)
        return flt_refuse(err, "a monitor judges the logic between two clock edges, so no value may pass through "
                               "storage within a pattern, as it does with both edges, latches or several captures");
    flt_monitor *m = FLT_NEW(flt_monitor, 1);
    if (!m) return flt_fail_memory(err);
    *m = (flt_monitor){.circuit = circuit, .netlist = circuit->netlist, .params = p};
    flt_status status = design(m, patterns, err);
    if (status == FLT_OK)
        *monitor = m;
    else
        flt_monitor_free(m);
    return status;
}

void flt_monitor_free(flt_monitor *monitor) {
    if (!monitor) return;
    flt_test_table_release(&monitor->table);
    flt_faults_free(monitor->faults);
    flt_decoder_tree_release(&monitor->consecutive);
    flt_decoder_tree_release(&monitor->paired);
    free(monitor->feeds);
    free(monitor->selected);
    free(monitor);
}

void flt_monitor_get_info(const flt_monitor *monitor, flt_monitor_info *info) {
    if (info) *info = monitor->info;
}

/* The consecutive tree was made level by level, with a node for each whole pair. */
bool flt_monitor_get_level(const flt_monitor *monitor, uint32_t level, uint64_t *n_gates) {
    const flt_decoder_tree *tree = &monitor->consecutive;
    uint32_t first = tree->n_leaves, n_below = tree->n_leaves;
    for (; level && n_below > 1; level--, n_below = (n_below + 1) / 2) first += n_below / 2;
    *n_gates = 0;
    for (uint32_t i = 0; i < n_below / 2; i++) *n_gates += tree->nodes[first + i].n_gates;
    return n_below > 1;
}

bool flt_monitor_column_feeds(const flt_monitor *monitor, uint32_t column, uint32_t output) {
    if (column >= monitor->netlist->n_responses || output >= monitor->info.n_compacted) return false;
    return monitor->feeds[column].output == output || monitor->feeds[column].also == output;
}

static uint64_t gate_size(flt_gate_kind kind, uint64_t n_inputs) {
    flt_gate_op op = flt_gate_traits[kind].op;
    if (op == FLT_OP_NONE) return kind == FLT_GATE_FLIP_FLOP ? FLIP_FLOP_EQUIVALENTS : 0;
    if (op == FLT_OP_COPY) return flt_gate_inverts(kind);
    return (op == FLT_OP_XOR ? XOR_EQUIVALENTS : 1) * (n_inputs - 1);
}

uint64_t flt_netlist_gate_equivalents(const flt_netlist *netlist) {
    uint64_t sum = 0;
    for (flt_net net = 0; net < netlist->n_nets; net++)
        sum += gate_size(netlist->kind[net], flt_fanin_count(netlist, net));
    return sum;
}
