#include "diag/match/votes.h"

/* A counting sort, which keeps the sites of equal votes in their order. */
static bool list_sites(flt_votes *votes, const flt_circuit *c) {
    FLT_VEC(flt_site) found = {0};
    size_t end[FLT_N_VOTES + 2] = {0}; /* of the sites with at least so many votes */
    bool ok = true;
    for (flt_site site = 0, limit = flt_site_limit(c->netlist); ok && site < limit; site++) {
        unsigned n = votes->of_line[flt_site_line(c, site)];
        if (!n || !flt_site_exists(c->netlist, site)) continue;
        ok = FLT_PUSH(found, site);
        end[n]++;
    }
    ok = ok && FLT_RESERVE(votes->sites, found.n);
    votes->sites.n = ok ? found.n : 0;
    for (unsigned n = FLT_N_VOTES; n > 0; n--) end[n] += end[n + 1];
    for (size_t i = votes->sites.n; i-- > 0;)
        votes->sites.at[--end[votes->of_line[flt_site_line(c, found.at[i])]]] = found.at[i];
    free(found.at);
    return ok;
}

bool flt_votes_take(flt_votes *votes, flt_tracer *tracer, flt_match *match) {
    const flt_circuit *c = match->die.tester->circuit;
    if (!votes->of_line) votes->of_line = FLT_NEW(uint8_t, flt_line_count(c));
    if (!votes->of_line) return false;
    while (votes->lines.n) votes->of_line[votes->lines.at[--votes->lines.n]] = 0;
    for (uint32_t draw = 0; draw < FLT_N_VOTES; draw++) {
        const uint64_t *residue;
        flt_bit_position bit = flt_match_sample(match, draw, &residue);
        flt_trace(tracer, &match->die, bit.point, bit.pattern);
        match->work += tracer->n_lines / 2;
        if (!FLT_RESERVE(votes->lines, votes->lines.n + tracer->n_lines)) return false;
        for (uint32_t i = 0; i < tracer->n_lines; i++)
            if (!votes->of_line[tracer->lines[i]]++) votes->lines.at[votes->lines.n++] = tracer->lines[i];
    }
    return list_sites(votes, c);
}

void flt_votes_release(flt_votes *votes) {
    free(votes->of_line);
    free(votes->lines.at);
    free(votes->sites.at);
}
