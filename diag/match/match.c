#include "diag/match/match.h"

#include "base/random.h"
#include "sim/tester/unload.h"

enum {
    PLANE_LOGGED,    /* the patterns that the log covers in full */
    PLANE_EMPTY,     /* stands in for a point that never fails */
    PLANE_TESTER,    /* of the point compared last: the failing bits that count */
    PLANE_SIMULATED, /* and the bits on which the die fails */
    PLANE_UNKNOWN,   /* those that count, on which it is X */
    PLANE_SPARE,
    N_PLANES
};

static uint64_t *plane(const flt_match *match, size_t which) {
    return match->planes + which * match->die.shape.n_words;
}

static void replace(flt_fit *sum, flt_fit old, flt_fit now) {
    sum->tfsf += now.tfsf - old.tfsf;
    sum->tfsp += now.tfsp - old.tfsp;
    sum->tpsf += now.tpsf - old.tpsf;
    sum->unknown += now.unknown - old.unknown;
    sum->exposed += now.exposed - old.exposed;
    sum->exposed_changed += now.exposed_changed - old.exposed_changed;
    sum->n_exposed_points += now.n_exposed_points - old.n_exposed_points;
    sum->n_changed_points += now.n_changed_points - old.n_changed_points;
    sum->n_open_points += now.n_open_points - old.n_open_points;
    sum->lively += now.lively - old.lively;
    sum->open_cost += now.open_cost - old.open_cost;
}

flt_fit flt_fit_less(flt_fit whole, flt_fit part) {
    replace(&whole, part, (flt_fit){0});
    return whole;
}

static const uint64_t *logged_fails(const flt_match *match, uint32_t point) {
    return match->log->fails[point] ? match->log->fails[point] : plane(match, PLANE_EMPTY);
}

/* Fills the planes of a point. */
static void observe(flt_match *match, uint32_t point) {
    const flt_program *program = match->log->program;
    flt_shape shape = match->die.shape;
    const uint64_t *seen = flt_die_observe(&match->die, point), *fails = logged_fails(match, point);
    const uint64_t *logged = plane(match, PLANE_LOGGED), *compared = program->compared + point * shape.n_words;
    uint64_t *tester = plane(match, PLANE_TESTER), *simulated = plane(match, PLANE_SIMULATED);
    memcpy(tester, fails, shape.n_words * sizeof *tester);
    for (size_t w = 0; match->strictness != FLT_MATCH_EXACT && w < shape.n_words; w++) {
        uint64_t x = ~(seen[w] | seen[shape.n_words + w]);
        tester[w] &= ~x;
        plane(match, PLANE_UNKNOWN)[w] = x & compared[w] & (logged[w] | fails[w]);
    }
    for (size_t w = 0; w < shape.n_words; w++)
        simulated[w] = flt_failing_lanes(program, point, w, flt_row_get(seen, w, shape)) & (logged[w] | fails[w]);
    match->work += 3;
}

/* Sorts the unknown bits of the point observed last, by looking at it again with the intermittent defects at rest. */
static void weigh_unknown_bits(flt_match *match, uint32_t point, flt_fit *fit) {
    const flt_program *program = match->log->program;
    const flt_kernel *kernel = match->die.tester->circuit->kernel;
    flt_shape shape = match->die.shape;
    const uint64_t *fails = logged_fails(match, point);
    uint64_t *open = plane(match, PLANE_UNKNOWN), *exposed = plane(match, PLANE_SPARE);
    if (flt_die_point_is_exposed(&match->die, point)) {
        match->die.at_rest = true;
        const uint64_t *seen = flt_die_observe(&match->die, point);
        match->die.at_rest = false;
        for (size_t w = 0; w < shape.n_words; w++) {
            exposed[w] = open[w] & (seen[w] | seen[shape.n_words + w]);
            open[w] &= ~exposed[w];
            plane(match, PLANE_SIMULATED)[w] =
                flt_failing_lanes(program, point, w, flt_row_get(seen, w, shape)) ^ fails[w];
        }
        flt_tally tally = kernel->tally(exposed, plane(match, PLANE_SIMULATED), shape.n_words);
        fit->exposed = tally.tfsf + tally.tfsp;
        fit->exposed_changed = tally.tfsf;
        fit->n_exposed_points = fit->exposed > 0;
        fit->n_changed_points = fit->exposed_changed > 0;
    }
    flt_tally tally = kernel->tally(open, fails, shape.n_words);
    /* A cell that holds its value fails alike whether the defect changes its load or its unload. If its rate were paid
     * for in the one case and not in the other, the defect would be drawn towards scan-out. */
    enum { TELLS_THE_RATE = 8 };
    fit->open_cost = FLT_MIN(tally.tfsf, tally.tfsp) >= TELLS_THE_RATE
                         ? flt_cost_at_known_rate(tally.tfsf + tally.tfsp, tally.tfsf)
                         : flt_cost_of_chance(tally.tfsf + tally.tfsp, tally.tfsf);
    fit->n_open_points = tally.tfsf > 0;
    fit->lively = tally.tfsf ? tally.tfsf + tally.tfsp : 0;
    match->work += 4;
}

static flt_fit compare(flt_match *match, uint32_t point) {
    const flt_kernel *kernel = match->die.tester->circuit->kernel;
    size_t n_words = match->die.shape.n_words;
    observe(match, point);
    flt_tally tally = kernel->tally(plane(match, PLANE_TESTER), plane(match, PLANE_SIMULATED), n_words);
    flt_fit fit = {.tfsf = tally.tfsf, .tfsp = tally.tfsp, .tpsf = tally.tpsf};
    if (match->strictness != FLT_MATCH_EXACT)
        fit.unknown = kernel->tally(plane(match, PLANE_UNKNOWN), plane(match, PLANE_UNKNOWN), n_words).tfsf;
    if (match->strictness == FLT_MATCH_CHANCE && fit.unknown) weigh_unknown_bits(match, point, &fit);
    return fit;
}

const uint64_t *flt_match_residue(flt_match *match, uint32_t point) {
    observe(match, point);
    uint64_t *residue = plane(match, PLANE_TESTER);
    for (size_t w = 0; w < match->die.shape.n_words; w++) residue[w] ^= plane(match, PLANE_SIMULATED)[w];
    return residue;
}

flt_bit_position flt_match_sample(flt_match *match, uint32_t draw, const uint64_t **residue) {
    size_t n_words = match->die.shape.n_words;
    uint32_t n_logged = FLT_MIN(match->log->program->n_patterns, match->log->truncated);
    uint32_t point = match->wrong[flt_random_below(flt_splitmix(0, draw), match->n_wrong)];
    *residue = flt_match_residue(match, point);
    size_t pattern = flt_next_bit(*residue, n_words, flt_random_below(flt_splitmix(1, draw), n_logged));
    if (pattern == 64 * n_words) pattern = flt_next_bit(*residue, n_words, 0);
    return (flt_bit_position){point, (uint32_t)pattern};
}

static void book_point(flt_match *match, uint32_t point) {
    flt_fit old = match->point_fit[point];
    flt_fit now = match->point_fit[point] = compare(match, point);
    replace(&match->fit, old, now);
    if (flt_mismatches(now) && !flt_mismatches(old)) {
        match->wrong_at[point] = match->n_wrong;
        match->wrong[match->n_wrong++] = point;
    } else if (flt_mismatches(old) && !flt_mismatches(now)) {
        uint32_t last = match->wrong[--match->n_wrong];
        match->wrong[match->wrong_at[last] = match->wrong_at[point]] = last;
    }
}

flt_fit flt_match_flush_row(flt_match *match, uint32_t row, flt_faulty_chains faulty) {
    const flt_scan *scan = match->die.tester->scan;
    flt_fit fit = {0};
    if (!match->log->has_flush) return fit;
    const flt_rails *errors = flt_die_flush(&match->die, row, faulty);
    for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++) {
        bool tester = flt_bit(match->log->flush_fails, scan->flush_at[row] + cell);
        flt_rails failing = errors[cell];
        fit.tfsf += tester && failing.ones;
        fit.tfsp += tester && failing.zeros;
        fit.tpsf += !tester && failing.ones;
        if (failing.ones || failing.zeros) continue;
        fit.unknown++;
        fit.exposed += match->strictness == FLT_MATCH_CHANCE;
        fit.exposed_changed += match->strictness == FLT_MATCH_CHANCE && tester;
    }
    return fit;
}

static flt_fit row_fit_with(flt_match *match, uint32_t row, const flt_faulty_chain *instead) {
    return flt_match_flush_row(match, row, flt_die_faulty_chains(&match->die, row, instead));
}

flt_fit flt_match_flush(flt_match *match, uint32_t chain, const flt_path_defect *path_defects, size_t n_path_defects) {
    const flt_scan *scan = match->die.tester->scan;
    flt_faulty_chain faulty = {chain, path_defects, n_path_defects};
    flt_fit fit = {0};
    for (uint32_t i = 0; i < flt_chain_flush_row_count(scan, chain); i++)
        replace(&fit, (flt_fit){0}, row_fit_with(match, flt_chain_flush_row(scan, chain, i), &faulty));
    return fit;
}

static void book_flush(flt_match *match, uint32_t row, const flt_faulty_chain *instead) {
    flt_fit now = row_fit_with(match, row, instead);
    replace(&match->fit, match->row_fit[row], now);
    replace(&match->flush_fit, match->row_fit[row], now);
    match->row_fit[row] = now;
}

bool flt_match_init(flt_match *match, const flt_tester *tester, const flt_faillog *log, flt_strictness strictness) {
    const flt_program *program = tester->program;
    *match = (flt_match){.log = log,
                         .strictness = strictness,
                         .point_fit = FLT_NEW(flt_fit, program->n_points),
                         .row_fit = FLT_NEW(flt_fit, tester->scan->n_flush_rows),
                         .wrong = FLT_NEW(uint32_t, program->n_points),
                         .wrong_at = FLT_NEW(uint32_t, program->n_points),
                         .planes = FLT_NEW(uint64_t, N_PLANES * program->n_words)};
    if (!match->point_fit || !match->row_fit || !match->wrong || !match->wrong_at || !match->planes ||
        !flt_die_init(&match->die, tester, strictness != FLT_MATCH_EXACT))
        return false;
    match->die.open_ends = strictness == FLT_MATCH_OPEN_ENDS;
    for (size_t w = 0; w < program->n_words; w++)
        plane(match, PLANE_LOGGED)[w] = flt_prefix_word(FLT_MIN(log->truncated, program->n_patterns), w);
    for (uint32_t point = 0; point < program->n_points; point++)
        if (log->fails[point]) book_point(match, point);
    for (uint32_t row = 0; row < tester->scan->n_flush_rows; row++) book_flush(match, row, NULL);
    return true;
}

void flt_match_release(flt_match *match) {
    flt_die_release(&match->die);
    free(match->point_fit);
    free(match->row_fit);
    free(match->wrong);
    free(match->wrong_at);
    free(match->planes);
}

bool flt_match_set_path_defects(flt_match *match, uint32_t chain, const flt_path_defect *path_defects,
                                size_t n_path_defects) {
    const flt_scan *scan = match->die.tester->scan;
    flt_faulty_chain faulty = {chain, path_defects, n_path_defects};
    /* Every bit of the flush meets every path defect, wherever that is. */
    if (flt_die_path_defects_differ_in_kind(&match->die, chain, path_defects, n_path_defects))
        for (uint32_t i = 0; i < flt_chain_flush_row_count(scan, chain); i++)
            book_flush(match, flt_chain_flush_row(scan, chain, i), &faulty);
    return flt_die_set_path_defects(&match->die, chain, path_defects, n_path_defects);
}

/* Gives up at the first mismatch, if asked. */
static flt_fit measure(flt_match *match, bool give_up) {
    flt_fit fit = match->fit;
    for (uint32_t i = 0; i < match->die.n_touched; i++) {
        uint32_t point = match->die.touched[i];
        flt_fit now = compare(match, point);
        replace(&fit, match->point_fit[point], now);
        if (give_up && flt_mismatches(now)) break;
    }
    return fit;
}

flt_fit flt_match_measure(flt_match *match) {
    flt_die_settle(&match->die);
    return measure(match, false);
}

bool flt_match_is_perfect(flt_match *match, flt_fit *fit) {
    flt_die_settle(&match->die);
    uint32_t n_reached = 0;
    for (uint32_t i = 0; i < match->die.n_touched; i++)
        n_reached += flt_mismatches(match->point_fit[match->die.touched[i]]) > 0;
    if (n_reached < match->n_wrong) return false;
    *fit = measure(match, true);
    return flt_mismatches(*fit) == 0;
}

void flt_match_commit(flt_match *match) {
    flt_die_settle(&match->die);
    for (uint32_t i = 0; i < match->die.n_touched; i++) book_point(match, match->die.touched[i]);
    match->work += match->die.overlay.wave.n_changes;
    flt_die_forget_touched(&match->die);
    flt_overlay_commit(&match->die.overlay);
}

void flt_match_discard(flt_match *match) {
    match->work += match->die.overlay.wave.n_changes;
    flt_die_forget_touched(&match->die);
    flt_overlay_discard(&match->die.overlay);
}
