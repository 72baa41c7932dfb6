#include "tests/diag/match/logged_die.h"

#include "sim/tester/injected.h"

enum { MAX_WORDS = 32 };

void logged_die_begin(logged_die *d, uint64_t seed) {
    static const int pattern_counts[] = {20, 64, 65, 130, 513};
    *d = (logged_die){.t = trial_begin((trial_plan){.recipe = {seed, 5, 9, 36, .luts = seed % 2, seed % 11 == 0},
                                                    .n_patterns = pattern_counts[seed % 9 ? seed % 4 : 4],
                                                    .x_bits = seed % 3 == 0,
                                                    .ignored_outputs = seed % 7 == 0})};
    uint64_t *state = &d->t.state;
    d->bench = bench_borrow(d->t.netlist, d->t.patterns, 3, random_next(state) % 3);
    d->bench.inject.no_flush = random_chance(state, 20);
    d->bench.inject.fail_limit = random_chance(state, 20) ? 50 : 0;
    static const flt_defect_kind kinds[] = {FLT_DEFECT_CHAIN, FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE,
                                            FLT_DEFECT_ROWS,  FLT_DEFECT_OPEN,  FLT_DEFECT_FLIP};
    for (int n = random_between(state, 1, 3); n > 0; n--) {
        flt_defect_kind kind = kinds[random_next(state) % FLT_COUNT(kinds)];
        die_add(&d->truth, &d->bench, kind, kind != FLT_DEFECT_CHAIN && random_chance(state, 40), state);
    }
    d->log = die_test(&d->truth, &d->bench);
}

void logged_die_end(logged_die *d) {
    flt_faillog_free(d->log);
    bench_close(&d->bench);
    trial_end(&d->t);
}

flt_explanation explanation_of(const logged_die *d, const random_die *defects) {
    static uint64_t planes[DIE_MAX_DEFECTS][MAX_WORDS];
    size_t n_words = d->log->program->n_words;
    flt_acting_defect *acting =
        flt_draw_activity((flt_injected){defects->at, defects->n, d->bench.inject.defect_seed}, 0, n_words);
    REQUIRE(acting && n_words <= MAX_WORDS, "out of memory");
    flt_explanation e = {0};
    for (size_t i = 0; i < defects->n; i++) {
        const uint64_t *acts = acting[i].acts ? memcpy(planes[i], acting[i].acts, n_words * sizeof(uint64_t)) : NULL;
        e.at[e.n++] = (flt_hypothesis){defects->at[i], 10 * FLT_NAT, acts};
    }
    free(acting);
    return e;
}

static bool fails_at(const flt_faillog *log, uint32_t point, uint32_t pattern) {
    return log->fails[point] && flt_bit(log->fails[point], pattern);
}

bool logs_differ_at(const flt_faillog *log, const flt_faillog *simulated, uint32_t point, uint32_t pattern) {
    if (fails_at(log, point, pattern)) return !fails_at(simulated, point, pattern);
    return pattern < log->truncated && fails_at(simulated, point, pattern);
}

pattern_change change_in_pattern(const flt_faillog *log, const flt_faillog *before, const flt_faillog *after,
                                 uint32_t pattern) {
    pattern_change change = {0};
    for (uint32_t point = 0; point < log->program->n_points; point++) {
        bool was = logs_differ_at(log, before, point, pattern), is = logs_differ_at(log, after, point, pattern);
        change.mended += was && !is;
        change.spoiled += is && !was;
    }
    return change;
}

flt_faillog *simulate_by_injection(const logged_die *d, const random_die *defects) {
    diag_fixture whole = d->bench;
    whole.inject.fail_limit = 0;
    return die_test(defects, &whole);
}

/* NOLINTNEXTLINE(misc-no-recursion): the circuits are small */
static bool feeds(const flt_netlist *nl, flt_net net, flt_net target, bool *seen) {
    if (net == target) return true;
    if (seen[target]) return false;
    seen[target] = true;
    for (flt_pin pin = nl->fanin_at[target]; pin < nl->fanin_at[target + 1]; pin++)
        if (feeds(nl, net, nl->fanin[pin], seen)) return true;
    return false;
}

bool feeds_a_dependent_defect(const flt_netlist *nl, const random_die *defects, flt_net net) {
    bool *seen = FLT_NEW(bool, nl->n_nets), found = false;
    REQUIRE(seen, "out of memory");
    for (const flt_defect *d = defects->at; !found && d < defects->at + defects->n; d++) {
        if (d->kind == FLT_DEFECT_CHAIN || d->kind == FLT_DEFECT_STUCK) continue;
        bool reads_two = d->kind == FLT_DEFECT_BRIDGE || (d->kind == FLT_DEFECT_OPEN && d->type == FLT_OPEN_FOLLOWS);
        found = feeds(nl, net, flt_defect_net(nl, d), seen) || (reads_two && feeds(nl, net, d->nets[1], seen));
        flt_site inputs[FLT_MAX_ROW_INPUTS]; /* A cell's function need not depend on them all. */
        for (uint32_t i = d->kind == FLT_DEFECT_ROWS ? flt_gate_input_sites(nl, d->nets[0], inputs) : 0; i-- > 0;)
            found |= feeds(nl, net, flt_site_net(nl, inputs[i]), seen);
    }
    free(seen);
    return found;
}
