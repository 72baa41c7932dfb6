/* The inputs of MICSET's decoder. They must tell the rows apart, so that the row decides the other inputs. Columns are
 * taken greedily, each time the one that separates the most pairs of rows. A column with an X cannot be predicted from
 * the row, and so always goes to the decoder. */
#include "bist/monitor/design.h"

#include <string.h>

/* Rows that the columns so far do not tell apart form a group. */
typedef struct {
    const flt_test_table *table;
    uint32_t n_groups;
    uint32_t *group_of;    /* [n_rows] */
    uint32_t (*counts)[2]; /* [n_groups] its rows with 0 and with 1 in the column last tried */
} partition;

static bool bit_at(const partition *p, uint32_t row, uint32_t column) {
    return flt_test_vector(p->table, row)[column] == '1';
}

static uint64_t pairs_separated(partition *p, uint32_t column) {
    uint64_t n_pairs = 0;
    memset(p->counts, 0, p->n_groups * sizeof *p->counts);
    for (uint32_t row = 0; row < p->table->n_rows; row++) p->counts[p->group_of[row]][bit_at(p, row, column)]++;
    for (uint32_t g = 0; g < p->n_groups; g++) n_pairs += (uint64_t)p->counts[g][0] * p->counts[g][1];
    return n_pairs;
}

/* Numbers the new groups in `counts`, from 1. */
static void split(partition *p, uint32_t column) {
    memset(p->counts, 0, p->n_groups * sizeof *p->counts);
    p->n_groups = 0;
    for (uint32_t row = 0; row < p->table->n_rows; row++) {
        uint32_t *number = &p->counts[p->group_of[row]][bit_at(p, row, column)];
        if (!*number) *number = ++p->n_groups;
        p->group_of[row] = *number - 1;
    }
}

/* FLT_NONE if no column separates any more. */
static uint32_t best_column(partition *p, const bool *selected) {
    uint32_t best = FLT_NONE;
    uint64_t most = 0;
    for (uint32_t column = 0; column < p->table->netlist->n_stimuli; column++) {
        uint64_t n_pairs = selected[column] ? 0 : pairs_separated(p, column);
        if (n_pairs > most) best = column;
        most = FLT_MAX(most, n_pairs);
    }
    return best;
}

static void choose(partition *p, flt_monitor *m) {
    for (uint32_t row = 0; row < m->table.n_rows; row++)
        for (uint32_t i = 0; i < m->netlist->n_stimuli; i++)
            m->selected[i] |= flt_test_vector(&m->table, row)[i] == 'X';
    for (uint32_t column = best_column(p, m->selected); column != FLT_NONE; column = best_column(p, m->selected)) {
        m->selected[column] = true;
        split(p, column);
    }
    for (uint32_t i = 0; i < m->netlist->n_stimuli; i++) m->info.n_selected += m->selected[i];
}

flt_status flt_monitor_select_inputs(flt_monitor *monitor, flt_error *err) {
    uint32_t n_rows = monitor->table.n_rows;
    partition p = {&monitor->table, 1, FLT_NEW(uint32_t, n_rows), flt_array_new(n_rows, sizeof *p.counts)};
    bool allocated = p.group_of && p.counts;
    if (allocated) choose(&p, monitor);
    free(p.group_of);
    free(p.counts);
    return allocated ? FLT_OK : flt_fail_memory(err);
}
