#include "diag/chain/race.h"

#include "sim/scan/probe.h"
#include "sim/scan/shift.h"

enum {
    MAX_HEATS = 256,       /* cells that get a short race */
    FINALS_WORK = 1 << 21, /* nodes scored, after which no whole race starts */
    HEAT_SURPRISES = 20,   /* a short race ends once it has seen these, */
    HEAT_LANES = 1500,     /* or clues from so many patterns */
    FEW_SURPRISES = 6,     /* enough to give up on a cell, unless the clues are wary */
    SLACK = 3,
    MOST_NOISE = 32
};

/* A node that some net carries, and its mismatches with the bits that arrived, by the value that was sent. */
typedef struct {
    flt_node node;
    uint32_t n_wrong[2];
} runner;

typedef struct {
    uint32_t cell;
    int64_t merit; /* in the unit of the clues' doubt */
} heat;

typedef struct {
    const flt_clues *clues;
    const flt_circuit *circuit;
    uint8_t *polarities; /* [n_nodes] bit 0 if a net carries the node's value, bit 1 if one carries the inverse */
    bool *marked;        /* [n_nodes] */
    flt_cone cone;
    uint64_t *values; /* a row for each node, and a spare */
    uint64_t work;

    /* The race at one cell. */
    uint32_t cell;
    bool inverted; /* its path */
    runner *runners;
    uint32_t n_runners, n_in_cone;
    uint64_t n_known[2], n_changed[2], n_surprises;
    uint64_t n_strays; /* changes in bits that do not pass the cell */
    uint64_t best;
} race;

static const uint32_t types[] = {FLT_BRIDGE_AND, FLT_BRIDGE_OR, FLT_BRIDGE_NET_DOM};

/* The net decides the bits of one value or both; a change in any other is unexplained. */
static uint64_t cost_as(const race *r, const runner *entry, bool inverse, uint32_t type) {
    uint64_t cost = 0;
    for (unsigned sent = 0; sent < 2; sent++) {
        bool decides = type != (sent != r->inverted ? FLT_BRIDGE_OR : FLT_BRIDGE_AND);
        uint64_t n_wrong = inverse != r->inverted ? r->n_known[sent] - entry->n_wrong[sent] : entry->n_wrong[sent];
        cost += decides ? n_wrong : r->n_changed[sent];
    }
    return cost;
}

static uint64_t least_cost(const race *r, const runner *entry) {
    uint64_t least = UINT64_MAX;
    for (unsigned inverse = 0; inverse < 2; inverse++)
        for (size_t i = 0; r->polarities[entry->node] >> inverse & 1 && i < FLT_COUNT(types); i++) {
            uint64_t cost = cost_as(r, entry, inverse, types[i]);
            least = FLT_MIN(least, cost);
        }
    return least;
}

/* The states of the flip-flops are guesses, so the true net need not be the best. */
static uint64_t tolerated(uint64_t best) { return best + best / 2 + SLACK; }

static void simulate_cycle(race *r, uint32_t cycle) {
    const flt_clues *clues = r->clues;
    const flt_scan *scan = clues->log->program->scan;
    flt_shape shape = clues->sent.shape;
    if (2 * r->n_runners <= r->n_in_cone) {
        memset(r->marked, 0, r->circuit->n_nodes * sizeof *r->marked);
        for (uint32_t i = 0; i < r->n_runners; i++) r->marked[r->runners[i].node] = true;
        flt_cone_gather(&r->cone, r->circuit, r->marked);
        r->n_in_cone = r->n_runners;
    }
    for (uint32_t i = 0; i < r->cone.n_sources; i++) {
        uint32_t column = r->cone.nodes[i] - FLT_FIRST_SOURCE, n_inputs = scan->netlist->n_inputs;
        uint32_t index = column < n_inputs ? FLT_NONE : scan->cell_of[column - n_inputs];
        bool upstream = index >= scan->chain_at[clues->chain] + r->cell && index < scan->chain_at[clues->chain + 1];
        flt_tapes_read(upstream ? &clues->sent : &clues->arrived, column, cycle,
                       r->values + r->cone.nodes[i] * flt_stride(shape));
    }
    r->circuit->kernel->simulate(r->circuit, r->cone.nodes + r->cone.n_sources, r->cone.n_nodes - r->cone.n_sources,
                                 r->values, shape);
}

static void run_lap(race *r, const flt_clue *clue) {
    flt_shape shape = r->clues->sent.shape;
    uint64_t *wrong = r->values + r->circuit->n_nodes * flt_stride(shape);
    simulate_cycle(r, clue->row - r->cell);
    for (unsigned sent = 0; sent < 2; sent++) {
        r->n_known[sent] += clue->n_known[sent];
        r->n_changed[sent] += clue->n_changed[sent];
    }
    r->n_surprises += flt_clue_surprises(clue);
    r->work += r->n_runners;
    r->best = UINT64_MAX;
    for (runner *entry = r->runners; entry < r->runners + r->n_runners; entry++) {
        const uint64_t *row = r->values + entry->node * flt_stride(shape);
        for (size_t w = 0; w < shape.n_words; w++)
            wrong[w] = (row[w] ^ clue->arrived[w]) & (clue->known[0][w] | clue->known[1][w]);
        flt_tally tally = r->circuit->kernel->tally(wrong, clue->known[1], shape.n_words);
        entry->n_wrong[0] += (uint32_t)tally.tfsp;
        entry->n_wrong[1] += (uint32_t)tally.tfsf;
        uint64_t cost = least_cost(r, entry);
        r->best = FLT_MIN(r->best, cost);
    }
    /* A few clues are wrong, and early on some net fits those by chance. */
    uint64_t noise = r->clues->wary ? FLT_MIN((r->n_known[0] + r->n_known[1]) / 128, MOST_NOISE) : 0;
    uint64_t limit = tolerated(r->best) + noise;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < r->n_runners; i++)
        if (least_cost(r, &r->runners[i]) <= limit) r->runners[kept++] = r->runners[i];
    r->n_runners = kept;
}

static void line_up(race *r, uint32_t cell) {
    const flt_clues *clues = r->clues;
    r->cell = cell;
    r->inverted = flt_path_inverts(clues->log->program->scan, clues->chain, cell);
    r->n_runners = 0;
    r->n_in_cone = UINT32_MAX;
    r->n_known[0] = r->n_known[1] = r->n_changed[0] = r->n_changed[1] = r->n_surprises = r->n_strays = r->best = 0;
    for (flt_node node = 0; node < r->circuit->n_nodes; node++)
        if (r->polarities[node]) r->runners[r->n_runners++] = (runner){.node = node};
    for (const flt_clue *clue = clues->clues; clue < clues->clues + clues->n_clues; clue++)
        r->n_strays += flt_clue_passes(clues, clue, cell) ? 0 : flt_clue_changes(clue);
}

/* False if no net does much better than a constant, or if the best is left far behind `to_beat`. */
static bool run(race *r, uint32_t cell, bool whole, uint64_t to_beat) {
    const flt_clues *clues = r->clues;
    uint64_t n_lanes = 0;
    line_up(r, cell);
    for (const flt_clue *clue = clues->clues; clue < clues->clues + clues->n_clues; clue++) {
        if (!flt_clue_passes(clues, clue, cell)) continue;
        run_lap(r, clue);
        n_lanes += FLT_MIN(clues->log->truncated, clues->log->program->n_patterns);
        bool telling = r->n_surprises >= (clues->wary ? HEAT_SURPRISES : FEW_SURPRISES);
        if ((telling && 4 * r->best > 3 * r->n_surprises) || r->best + r->n_strays > to_beat) return false;
        if (!whole && (r->n_surprises >= HEAT_SURPRISES || n_lanes >= HEAT_LANES)) break;
    }
    return true;
}

static bool note_winners(race *r, flt_leads *leads) {
    const flt_netlist *nl = r->circuit->netlist;
    uint32_t *place = FLT_NEW(uint32_t, r->circuit->n_nodes); /* among the runners, from 1 */
    bool ok = place;
    for (uint32_t i = 0; ok && i < r->n_runners; i++) place[r->runners[i].node] = i + 1;
    for (flt_net net = 0; ok && net < nl->n_nets; net++) {
        uint32_t at = nl->flags[net] & FLT_NET_HIDDEN ? 0 : place[flt_site_driver(r->circuit, net)];
        for (size_t i = 0; ok && at && i < FLT_COUNT(types); i++) {
            uint64_t cost = cost_as(r, &r->runners[at - 1], flt_site_inverted(r->circuit, net), types[i]);
            flt_lead lead = {flt_scan_bridge(r->clues->chain, r->cell, net, types[i]), cost + r->n_strays,
                             r->clues->doubt[r->cell]};
            if (cost <= tolerated(r->best) + MOST_NOISE) ok = FLT_PUSH(*leads, lead);
        }
    }
    free(place);
    return ok;
}

static int by_merit(const void *left, const void *right) {
    const heat *a = left, *b = right;
    if (a->merit != b->merit) return a->merit > b->merit ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

/* Leaves the cells that are worth a whole race, best first, and gives their number. */
static size_t run_heats(race *r, heat *heats) {
    size_t n = 0, kept = 0;
    for (uint32_t cell = 0; cell <= r->clues->length; cell++) {
        uint32_t doubt = r->clues->doubt[cell];
        if (doubt <= r->clues->most_doubt) heats[n++] = (heat){cell, -(int64_t)doubt};
    }
    qsort(heats, n, sizeof *heats, by_merit);
    for (size_t i = 0; i < FLT_MIN(n, MAX_HEATS); i++) {
        if (!run(r, heats[i].cell, false, UINT64_MAX)) continue;
        /* The share of the surprises that is explained, where the first few are worth some nats each. */
        heats[i].merit += 512 * ((int64_t)r->n_surprises - (int64_t)r->best) / ((int64_t)r->n_surprises + 8);
        heats[kept++] = heats[i];
    }
    qsort(heats, kept, sizeof *heats, by_merit);
    r->work = 0;
    return kept;
}

static bool run_all(race *r, uint32_t cell, heat *heats, flt_leads *leads) {
    const flt_netlist *nl = r->circuit->netlist;
    flt_shape shape = r->clues->sent.shape;
    flt_row_fill(r->values + FLT_NODE_ZERO * flt_stride(shape), FLT_ZERO, shape);
    flt_row_fill(r->values + FLT_NODE_X * flt_stride(shape), FLT_X, shape);
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (!(nl->flags[net] & FLT_NET_HIDDEN))
            r->polarities[flt_site_driver(r->circuit, net)] |= 1U << flt_site_inverted(r->circuit, net);
    if (cell != FLT_NONE) return !run(r, cell, true, UINT64_MAX) || note_winners(r, leads);
    uint64_t to_beat = UINT64_MAX;
    for (size_t i = 0, n = run_heats(r, heats); i < n && r->work < FINALS_WORK; i++) {
        if (!run(r, heats[i].cell, true, to_beat)) continue;
        if (!note_winners(r, leads)) return false;
        to_beat = FLT_MIN(to_beat, tolerated(r->best + r->n_strays));
    }
    return true;
}

bool flt_race_nets(const flt_clues *clues, uint32_t cell, flt_leads *leads) {
    const flt_circuit *circuit = clues->sent.tester->circuit;
    race r = {.clues = clues,
              .circuit = circuit,
              .polarities = FLT_NEW(uint8_t, circuit->n_nodes),
              .marked = FLT_NEW(bool, circuit->n_nodes),
              .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes),
              .values = flt_rows_new(circuit->n_nodes + 1, clues->sent.shape),
              .runners = FLT_NEW(runner, circuit->n_nodes)};
    heat *heats = FLT_NEW(heat, clues->length + 1);
    bool ok =
        r.polarities && r.marked && r.cone.nodes && r.values && r.runners && heats && run_all(&r, cell, heats, leads);
    free(r.polarities);
    free(r.marked);
    free(r.cone.nodes);
    free(r.values);
    free(r.runners);
    free(heats);
    return ok;
}
