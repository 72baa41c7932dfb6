#include "diag/models/scan_bridge/net_scoring.h"

#include "sim/tester/probe.h"
#include "sim/tester/shift.h"

enum {
    MAX_SCREENED_CELLS = 256,    /* cells that get a short scoring */
    FULL_SCORING_WORK = 1 << 21, /* nodes scored, after which no whole scoring starts */
    SCREEN_INFORMATIVE = 20,     /* a short scoring ends after so many informative bits, */
    SCREEN_LANES = 1500,         /* or samples from so many patterns */
    FEW_INFORMATIVE = 6,         /* enough to give up on a cell, unless the samples are cautious */
    SLACK = 3,
    MOST_NOISE = 32
};

/* A node that some net carries and that is still a candidate. n_wrong counts its mismatches with the bits that arrived,
 * by the value that was sent. */
typedef struct {
    flt_node node;
    uint32_t n_wrong[2];
} scored_node;

typedef struct {
    uint32_t cell;
    int64_t score; /* in the unit of the samples' penalty */
} screened_cell;

typedef struct {
    const flt_shift_samples *samples;
    const flt_circuit *circuit;
    uint8_t *polarities; /* [n_nodes] bit 0 if a net carries the node's value, bit 1 if one carries the inverse */
    bool *marked;        /* [n_nodes] */
    flt_cone cone;
    uint64_t *values; /* a row for each node, and a spare */
    uint64_t work;

    /* The scoring at one cell. */
    uint32_t cell;
    bool inverted; /* the scan path at that cell is inverted */
    scored_node *scored;
    uint32_t n_scored, n_in_cone;
    uint64_t n_known[2], n_changed[2], n_informative;
    uint64_t n_strays; /* changes in bits that do not pass the cell */
    uint64_t best;
} scoring;

static const uint32_t types[] = {FLT_BRIDGE_AND, FLT_BRIDGE_OR, FLT_BRIDGE_NET_DOM};

/* The bits that a bridge of this type to the node leaves unexplained. A wired bridge can change bits of only one value,
 * so a change in a bit of the other value always counts. */
static uint64_t cost_as(const scoring *r, const scored_node *entry, bool inverse, uint32_t type) {
    uint64_t cost = 0;
    for (unsigned sent = 0; sent < 2; sent++) {
        bool decides = type != (sent != r->inverted ? FLT_BRIDGE_OR : FLT_BRIDGE_AND);
        uint64_t n_wrong = inverse != r->inverted ? r->n_known[sent] - entry->n_wrong[sent] : entry->n_wrong[sent];
        cost += decides ? n_wrong : r->n_changed[sent];
    }
    return cost;
}

static uint64_t least_cost(const scoring *r, const scored_node *entry) {
    uint64_t least = UINT64_MAX;
    for (unsigned inverse = 0; inverse < 2; inverse++)
        for (size_t i = 0; r->polarities[entry->node] >> inverse & 1 && i < FLT_COUNT(types); i++) {
            uint64_t cost = cost_as(r, entry, inverse, types[i]);
            least = FLT_MIN(least, cost);
        }
    return least;
}

/* The highest cost at which a net stays a candidate. The flip-flop states are guesses, so the true net need not score
 * best. */
static uint64_t tolerated(uint64_t best) { return best + best / 2 + SLACK; }

static void simulate_cycle(scoring *r, uint32_t cycle) {
    const flt_shift_samples *samples = r->samples;
    const flt_scan *scan = samples->log->program->scan;
    flt_shape shape = samples->sent.shape;
    if (2 * r->n_scored <= r->n_in_cone) {
        memset(r->marked, 0, r->circuit->n_nodes * sizeof *r->marked);
        for (uint32_t i = 0; i < r->n_scored; i++) r->marked[r->scored[i].node] = true;
        flt_cone_gather(&r->cone, r->circuit, r->marked);
        r->n_in_cone = r->n_scored;
    }
    for (uint32_t i = 0; i < r->cone.n_sources; i++) {
        uint32_t column = r->cone.nodes[i] - FLT_FIRST_SOURCE, n_inputs = scan->netlist->n_inputs;
        uint32_t index = column < n_inputs ? FLT_NONE : scan->cell_of[column - n_inputs];
        bool upstream = index >= scan->chain_at[samples->chain] + r->cell && index < scan->chain_at[samples->chain + 1];
        flt_shift_buffers_read(upstream ? &samples->sent : &samples->arrived, column, cycle,
                               r->values + r->cone.nodes[i] * flt_stride(shape));
    }
    r->circuit->kernel->simulate(r->circuit, r->cone.nodes + r->cone.n_sources, r->cone.n_nodes - r->cone.n_sources,
                                 r->values, shape);
}

static void score_sample(scoring *r, const flt_shift_sample *sample) {
    flt_shape shape = r->samples->sent.shape;
    uint64_t *wrong = r->values + r->circuit->n_nodes * flt_stride(shape);
    simulate_cycle(r, sample->row - r->cell);
    for (unsigned sent = 0; sent < 2; sent++) {
        r->n_known[sent] += sample->n_known[sent];
        r->n_changed[sent] += sample->n_changed[sent];
    }
    r->n_informative += flt_shift_sample_informative(sample);
    r->work += r->n_scored;
    r->best = UINT64_MAX;
    for (scored_node *entry = r->scored; entry < r->scored + r->n_scored; entry++) {
        const uint64_t *row = r->values + entry->node * flt_stride(shape);
        for (size_t w = 0; w < shape.n_words; w++)
            wrong[w] = (row[w] ^ sample->arrived[w]) & (sample->known[0][w] | sample->known[1][w]);
        flt_tally tally = r->circuit->kernel->tally(wrong, sample->known[1], shape.n_words);
        entry->n_wrong[0] += (uint32_t)tally.tfsp;
        entry->n_wrong[1] += (uint32_t)tally.tfsf;
        uint64_t cost = least_cost(r, entry);
        r->best = FLT_MIN(r->best, cost);
    }
    /* A few samples are wrong, and early on some net fits those by chance. */
    uint64_t noise = r->samples->cautious ? FLT_MIN((r->n_known[0] + r->n_known[1]) / 128, MOST_NOISE) : 0;
    uint64_t limit = tolerated(r->best) + noise;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < r->n_scored; i++)
        if (least_cost(r, &r->scored[i]) <= limit) r->scored[kept++] = r->scored[i];
    r->n_scored = kept;
}

static void start_cell(scoring *r, uint32_t cell) {
    const flt_shift_samples *samples = r->samples;
    r->cell = cell;
    r->inverted = flt_path_inverts(samples->log->program->scan, samples->chain, cell);
    r->n_scored = 0;
    r->n_in_cone = UINT32_MAX;
    r->n_known[0] = r->n_known[1] = r->n_changed[0] = r->n_changed[1] = r->n_informative = r->n_strays = r->best = 0;
    for (flt_node node = 0; node < r->circuit->n_nodes; node++)
        if (r->polarities[node]) r->scored[r->n_scored++] = (scored_node){.node = node};
    for (const flt_shift_sample *sample = samples->samples; sample < samples->samples + samples->n_samples; sample++)
        r->n_strays += flt_shift_sample_passes(samples, sample, cell) ? 0 : flt_shift_sample_changes(sample);
}

/* Scores all nets for a bridge at one cell. False if no net does much better than a constant, or if the best costs more
 * than `to_beat`. */
static bool score_cell(scoring *r, uint32_t cell, bool whole, uint64_t to_beat) {
    const flt_shift_samples *samples = r->samples;
    uint64_t n_lanes = 0;
    start_cell(r, cell);
    for (const flt_shift_sample *sample = samples->samples; sample < samples->samples + samples->n_samples; sample++) {
        if (!flt_shift_sample_passes(samples, sample, cell)) continue;
        score_sample(r, sample);
        n_lanes += FLT_MIN(samples->log->truncated, samples->log->program->n_patterns);
        bool telling = r->n_informative >= (samples->cautious ? SCREEN_INFORMATIVE : FEW_INFORMATIVE);
        if ((telling && 4 * r->best > 3 * r->n_informative) || r->best + r->n_strays > to_beat) return false;
        if (!whole && (r->n_informative >= SCREEN_INFORMATIVE || n_lanes >= SCREEN_LANES)) break;
    }
    return true;
}

static bool note_best_nets(scoring *r, flt_bridge_candidates *candidates) {
    const flt_netlist *nl = r->circuit->netlist;
    uint32_t *place = FLT_NEW(uint32_t, r->circuit->n_nodes); /* in `scored`, from 1 */
    bool ok = place;
    for (uint32_t i = 0; ok && i < r->n_scored; i++) place[r->scored[i].node] = i + 1;
    for (flt_net net = 0; ok && net < nl->n_nets; net++) {
        uint32_t at = nl->flags[net] & FLT_NET_HIDDEN ? 0 : place[flt_site_driver(r->circuit, net)];
        for (size_t i = 0; ok && at && i < FLT_COUNT(types); i++) {
            uint64_t cost = cost_as(r, &r->scored[at - 1], flt_site_inverted(r->circuit, net), types[i]);
            flt_bridge_candidate candidate = {flt_scan_bridge(r->samples->chain, r->cell, net, types[i]),
                                              cost + r->n_strays, r->samples->penalty[r->cell]};
            if (cost <= tolerated(r->best) + MOST_NOISE) ok = FLT_PUSH(*candidates, candidate);
        }
    }
    free(place);
    return ok;
}

static int by_score(const void *left, const void *right) {
    const screened_cell *a = left, *b = right;
    if (a->score != b->score) return a->score > b->score ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

/* Leaves the cells that are worth a whole scoring, best first, and gives their number. */
static size_t screen_cells(scoring *r, screened_cell *screened) {
    size_t n = 0, kept = 0;
    for (uint32_t cell = 0; cell <= r->samples->length; cell++) {
        uint32_t penalty = r->samples->penalty[cell];
        if (penalty <= r->samples->max_penalty) screened[n++] = (screened_cell){cell, -(int64_t)penalty};
    }
    qsort(screened, n, sizeof *screened, by_score);
    for (size_t i = 0; i < FLT_MIN(n, MAX_SCREENED_CELLS); i++) {
        if (!score_cell(r, screened[i].cell, false, UINT64_MAX)) continue;
        /* Add the share of the informative bits that is explained. The first few bits are worth some nats (units of
         * log-likelihood) each. */
        screened[i].score += 512 * ((int64_t)r->n_informative - (int64_t)r->best) / ((int64_t)r->n_informative + 8);
        screened[kept++] = screened[i];
    }
    qsort(screened, kept, sizeof *screened, by_score);
    r->work = 0;
    return kept;
}

static bool score_cells(scoring *r, uint32_t cell, screened_cell *screened, flt_bridge_candidates *candidates) {
    const flt_netlist *nl = r->circuit->netlist;
    flt_shape shape = r->samples->sent.shape;
    flt_row_fill(r->values + FLT_NODE_ZERO * flt_stride(shape), FLT_ZERO, shape);
    flt_row_fill(r->values + FLT_NODE_X * flt_stride(shape), FLT_X, shape);
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (!(nl->flags[net] & FLT_NET_HIDDEN))
            r->polarities[flt_site_driver(r->circuit, net)] |= 1U << flt_site_inverted(r->circuit, net);
    if (cell != FLT_NONE) return !score_cell(r, cell, true, UINT64_MAX) || note_best_nets(r, candidates);
    uint64_t to_beat = UINT64_MAX;
    for (size_t i = 0, n = screen_cells(r, screened); i < n && r->work < FULL_SCORING_WORK; i++) {
        if (!score_cell(r, screened[i].cell, true, to_beat)) continue;
        if (!note_best_nets(r, candidates)) return false;
        to_beat = FLT_MIN(to_beat, tolerated(r->best + r->n_strays));
    }
    return true;
}

bool flt_score_nets(const flt_shift_samples *samples, uint32_t cell, flt_bridge_candidates *candidates) {
    const flt_circuit *circuit = samples->sent.tester->circuit;
    scoring r = {.samples = samples,
                 .circuit = circuit,
                 .polarities = FLT_NEW(uint8_t, circuit->n_nodes),
                 .marked = FLT_NEW(bool, circuit->n_nodes),
                 .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes),
                 .values = flt_rows_new(circuit->n_nodes + 1, samples->sent.shape),
                 .scored = FLT_NEW(scored_node, circuit->n_nodes)};
    screened_cell *screened = FLT_NEW(screened_cell, samples->length + 1);
    bool ok = r.polarities && r.marked && r.cone.nodes && r.values && r.scored && screened &&
              score_cells(&r, cell, screened, candidates);
    free(r.polarities);
    free(r.marked);
    free(r.cone.nodes);
    free(r.values);
    free(r.scored);
    free(screened);
    return ok;
}
