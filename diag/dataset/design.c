#include "diag/dataset/design.h"

#include "model/nets.h"
#include "sim/tester/tester.h"

#include <inttypes.h>

flt_status flt_numbering_init(flt_numbering *numbering, const flt_scan *scan, flt_error *err) {
    const flt_netlist *nl = scan->netlist;
    size_t n_numbers = 2 * (size_t)flt_site_limit(nl);
    *numbering = (flt_numbering){.scan = scan, .class_of = FLT_NEW(uint32_t, n_numbers)};
    if (!numbering->class_of) return flt_fail_memory(err);
    FLT_TRY(flt_faults_new(nl, &numbering->faults, err));
    FLT_TRY(flt_graph_new(nl, &numbering->graph, err));
    memset(numbering->class_of, 0xff, n_numbers * sizeof *numbering->class_of);
    const flt_faults *faults = numbering->faults;
    for (uint32_t i = 0; i < faults->n_faults; i++) numbering->class_of[faults->fault[i]] = faults->class_of[i];
    return FLT_OK;
}

void flt_numbering_release(flt_numbering *numbering) {
    flt_faults_free(numbering->faults);
    flt_graph_free(numbering->graph);
    free(numbering->class_of);
}

uint32_t flt_candidate_of(const flt_numbering *numbering, const flt_defect *defect) {
    if (flt_kind_is_fault(defect->kind) || flt_defect_freezes(defect)) return numbering->class_of[defect->fault];
    if (defect->kind != FLT_DEFECT_CHAIN || defect->type > FLT_CHAIN_SA1) return FLT_NONE;
    uint32_t cell = flt_cell_number(numbering->scan, defect->chain, defect->cell);
    return cell == FLT_NONE ? FLT_NONE : flt_cell_candidate(numbering, cell, defect->type == FLT_CHAIN_SA1);
}

static void put_pair(flt_dataset *set, flt_array_id id, uint32_t first, uint32_t second) {
    flt_dataset_put(set, id, first);
    flt_dataset_put(set, id, second);
    set->arrays[id].n_rows++;
}

/* The graph. */

static const char *gate_name(size_t code) {
    return code < FLT_COUNT(flt_gate_traits) ? flt_gate_traits[code].name : "cell";
}

static void add_node(flt_dataset *set, const flt_netlist *nl, const flt_graph_node *node) {
    flt_net_info info = {0};
    flt_net_get_info(nl, node->net, &info);
    uint32_t code = 0;
    while (strcmp(gate_name(code), info.gate) != 0) code++;
    flt_dataset_put_text(set, FLT_DS_NODE_NAME, "%s", info.name);
    flt_dataset_put(set, FLT_DS_NODE_GATE, code);
    flt_dataset_put_text(set, FLT_DS_NODE_TYPE, "%s", node->type ? node->type : info.gate);
    flt_dataset_put(set, FLT_DS_NODE_LEVEL, node->level);
    flt_dataset_put_real(set, FLT_DS_NODE_CC0, node->cc0);
    flt_dataset_put_real(set, FLT_DS_NODE_CC1, node->cc1);
    flt_dataset_put_real(set, FLT_DS_NODE_CO, node->co);
}

static void add_graph(flt_dataset *set, const flt_numbering *numbering) {
    const flt_netlist *nl = numbering->scan->netlist;
    for (size_t code = 0; code <= FLT_COUNT(flt_gate_traits); code++)
        flt_dataset_put_text(set, FLT_DS_GATE_NAMES, "%s", gate_name(code));
    flt_graph_info graph;
    flt_graph_get_info(numbering->graph, &graph);
    for (size_t i = 0; i < graph.n_nodes; i++) add_node(set, nl, &graph.nodes[i]);
    flt_dataset_shape(set, FLT_DS_EDGES, 0, 2);
    flt_dataset_shape(set, FLT_DS_CAPTURE_EDGES, 0, 2);
    for (const flt_graph_edge *edge = graph.edges; edge < graph.edges + graph.n_edges; edge++)
        put_pair(set, edge->target < nl->n_stimuli ? FLT_DS_CAPTURE_EDGES : FLT_DS_EDGES, edge->source, edge->target);
}

/* Faults and candidates. */

static flt_status add_faults(flt_dataset *set, const flt_numbering *numbering, flt_error *err) {
    const flt_faults *faults = numbering->faults;
    for (uint32_t i = 0; i < faults->n_faults; i++) {
        flt_defect_place place;
        FLT_TRY(flt_site_locate(faults->netlist, flt_fault_site(faults->fault[i]), &place, err));
        flt_dataset_put(set, FLT_DS_FAULT_NODE, flt_node_of(numbering, place.net));
        flt_dataset_put(set, FLT_DS_FAULT_READER, flt_node_of(numbering, place.reader));
        flt_dataset_put(set, FLT_DS_FAULT_ON_BRANCH, place.on_branch);
        flt_dataset_put(set, FLT_DS_FAULT_VALUE, flt_fault_value(faults->fault[i]));
    }
    return FLT_OK;
}

static void put_candidate(flt_dataset *set, uint32_t node, uint32_t cell, bool value) {
    flt_dataset_put(set, FLT_DS_CANDIDATE_NODE, node);
    flt_dataset_put(set, FLT_DS_CANDIDATE_CELL, cell);
    flt_dataset_put(set, FLT_DS_CANDIDATE_VALUE, value);
}

static flt_status add_candidates(flt_dataset *set, const flt_numbering *numbering, flt_error *err) {
    const flt_scan *scan = numbering->scan;
    flt_faults *leaders = NULL;
    FLT_TRY(flt_faults_from(scan->netlist, numbering->faults->leader, numbering->faults->n_classes, &leaders, err));
    for (uint32_t i = 0; i < leaders->n_faults; i++) {
        flt_fault leader = leaders->fault[i];
        flt_dataset_put_fault_name(set, FLT_DS_CANDIDATE_NAME, leaders, i);
        put_candidate(set, flt_node_of(numbering, flt_site_net(scan->netlist, flt_fault_site(leader))), FLT_NONE,
                      flt_fault_value(leader));
    }
    flt_faults_free(leaders);
    for (uint32_t i = 0; i < scan->n_cells; i++)
        for (uint32_t value = 0, chain = scan->cells[i].chain; value < 2; value++) {
            flt_dataset_put_text(set, FLT_DS_CANDIDATE_NAME, "chain%" PRIu32 ":%" PRIu32 ":sa%" PRIu32, chain,
                                 i - scan->chain_at[chain], value);
            put_candidate(set, flt_node_of(numbering, scan->netlist->n_inputs + scan->cells[i].flip_flop), i, value);
        }
    return FLT_OK;
}

/* The test. */

static void add_cells(flt_dataset *set, const flt_numbering *numbering) {
    const flt_scan *scan = numbering->scan;
    for (uint32_t chain = 0; chain <= scan->n_chains; chain++)
        flt_dataset_put(set, FLT_DS_CHAIN_OFFSETS, scan->chain_at[chain]);
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        const flt_scan_cell *cell = &scan->cells[i];
        flt_dataset_put(set, FLT_DS_CELL_NODE, flt_node_of(numbering, scan->netlist->n_inputs + cell->flip_flop));
        flt_dataset_put(set, FLT_DS_CELL_LOAD_INVERTS, cell->load_inverts);
        flt_dataset_put(set, FLT_DS_CELL_UNLOAD_INVERTS, cell->unload_inverts);
    }
}

static void add_flush_bits(flt_dataset *set, const flt_program *program) {
    const flt_scan *scan = program->scan;
    for (uint32_t row = 0; scan->n_flushes && row < scan->n_flush_rows; row++)
        for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++) {
            flt_dataset_put(set, FLT_DS_FLUSH_EXPECTED, flt_flush_expected(program, row, cell));
            flt_dataset_put(set, FLT_DS_FLUSH_NUMBER, flt_flush_row_number(scan, row));
            flt_dataset_put(set, FLT_DS_FLUSH_POINT, program->channel_at[flt_flush_row_channel(scan, row)] + cell);
        }
}

static void add_points(flt_dataset *set, const flt_numbering *numbering, const flt_program *program) {
    const flt_scan *scan = numbering->scan;
    const flt_netlist *nl = scan->netlist;
    flt_dataset_shape(set, FLT_DS_UNLOAD_EDGES, 0, 2);
    flt_point_info info;
    for (uint32_t point = 0; flt_program_get_point(program, point, &info); point++) {
        if (info.output)
            flt_dataset_put_text(set, FLT_DS_POINT_NAME, "%s", info.output);
        else
            flt_dataset_put_text(set, FLT_DS_POINT_NAME, "%s%" PRIu32 ":%" PRIu32,
                                 scan->compacted ? "channel" : "chain", info.channel, info.cell);
        flt_net net = info.output ? nl->fanin[flt_response_pin(nl, program->first_output[point])] : FLT_NONE;
        flt_dataset_put(set, FLT_DS_POINT_NODE, flt_node_of(numbering, net));
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&program->compactor, point);
        for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++) {
            uint32_t cell = flt_cell_number(scan, input->chain, input->cell);
            if (cell != FLT_NONE) put_pair(set, FLT_DS_UNLOAD_EDGES, cell, point);
        }
    }
}

/* Its values are NULL when memory runs out. */
static flt_array add_table(flt_dataset *set, flt_array_id id, size_t n_rows, size_t n_columns) {
    flt_dataset_shape(set, id, n_rows, n_columns);
    return (flt_array){flt_dataset_extend(set, id, n_rows * n_columns), n_rows, n_columns};
}

static flt_status add_patterns(flt_dataset *set, const flt_numbering *numbering, const flt_tester *tester,
                               flt_error *err) {
    const flt_scan *scan = numbering->scan;
    const flt_patterns *patterns = tester->patterns;
    uint32_t n_patterns = tester->program->n_patterns;
    flt_array stimuli = add_table(set, FLT_DS_STIMULI, n_patterns, scan->netlist->n_stimuli);
    flt_array expected = add_table(set, FLT_DS_EXPECTED, n_patterns, tester->program->n_points);
    flt_array masked = add_table(set, FLT_DS_CHAIN_MASKED, n_patterns, scan->n_chains);
    if (!stimuli.values || !expected.values || !masked.values) return flt_fail_memory(err);
    for (size_t pattern = 0; patterns->shown.n && pattern < n_patterns; pattern++)
        for (uint32_t chain = 0; chain < scan->n_chains; chain++)
            masked.values[pattern * scan->n_chains + chain] =
                !flt_bit(&patterns->shown.at[pattern / 64 * scan->n_chains + chain], pattern % 64);
    FLT_TRY(flt_patterns_to_arrays(patterns, &stimuli, NULL, err));
    return flt_program_to_arrays(tester->program, &expected, NULL, err);
}

flt_status flt_dataset_add_design(flt_dataset *set, const flt_numbering *numbering, const flt_tester *tester,
                                  flt_error *err) {
    add_graph(set, numbering);
    FLT_TRY(add_faults(set, numbering, err));
    FLT_TRY(add_candidates(set, numbering, err));
    add_cells(set, numbering);
    add_flush_bits(set, tester->program);
    add_points(set, numbering, tester->program);
    return add_patterns(set, numbering, tester, err);
}
