#include "cli/report/suspect_list.h"

#include "cli/os/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { ALL_GROUPS = 0, MAX_FLIP_FLOPS = 8 };

typedef struct {
    flt_suspect suspect;
    size_t place; /* in the diagnosis, which settles ties */
} entry;

/* The twin takes the equivalents, since those in the chain also have the stuck clocks and resets. */
static bool join_twin(entry *entries, size_t n, const flt_suspect *in_chain) {
    for (entry *e = entries; e < entries + n; e++) {
        if (e->suspect.cell != in_chain->cell || strcmp(e->suspect.defect, in_chain->defect) != 0) continue;
        if (!e->suspect.net) {
            e->suspect.equivalents = in_chain->equivalents;
            e->suspect.n_equivalents = in_chain->n_equivalents;
        }
        return true;
    }
    return false;
}

/* Of a suspect that is in both lists, the logic's entry is kept, as it has the nets. */
static flt_suspect_list gather(const flt_diagnosis *diagnosis, uint32_t group,
                               int (*order)(const void *, const void *)) {
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(diagnosis, &info);
    entry *entries = flt_must_alloc(info.n_chain_suspects + info.n_logic_suspects, sizeof *entries);
    flt_suspect s = {0};
    size_t n = 0;
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_LOGIC, i, &s); i++)
        if (group == ALL_GROUPS || s.group == group) entries[n++] = (entry){s, info.n_chain_suspects + i};
    size_t n_logic = n;
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, FLT_SUSPECT_CHAIN, i, &s); i++)
        if ((group == ALL_GROUPS || s.group == group) && !join_twin(entries, n_logic, &s)) entries[n++] = (entry){s, i};
    qsort(entries, n, sizeof *entries, order);

    flt_suspect_list list = {.at = flt_must_alloc(n, sizeof *list.at), .n = n};
    for (size_t i = 0; i < n; i++) list.at[i] = entries[i].suspect;
    free(entries);
    return list;
}

static int by_rank(const void *left, const void *right) {
    const entry *a = left, *b = right;
    if (a->suspect.rank != b->suspect.rank) return a->suspect.rank < b->suspect.rank ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static int by_probability(const void *left, const void *right) {
    const flt_suspect *a = &((const entry *)left)->suspect, *b = &((const entry *)right)->suspect;
    if (a->callout != b->callout) return a->callout ? -1 : 1;
    if (a->probability != b->probability) return a->probability > b->probability ? -1 : 1;
    return by_rank(left, right);
}

flt_suspect_list flt_suspects_of_group(const flt_diagnosis *diagnosis, uint32_t group) {
    flt_suspect_list list = gather(diagnosis, group, by_probability);
    while (list.n_prime < list.n && list.at[list.n_prime].callout) list.n_prime++;
    list.prime_name = "the callout";
    return list;
}

flt_suspect_list flt_suspects_by_rank(const flt_diagnosis *diagnosis) {
    flt_suspect_list list = gather(diagnosis, ALL_GROUPS, by_rank);
    while (list.n_prime < list.n && list.at[list.n_prime].rank == 1) list.n_prime++;
    list.prime_name = "rank 1";
    return list;
}

uint32_t flt_likely_group_count(const flt_diagnosis *diagnosis) {
    flt_group_info info = {0};
    uint32_t n = 0;
    while (flt_diagnosis_get_group(diagnosis, n + 1, &info) && info.probability > 50) n++;
    return n;
}

const char *flt_suspect_odds(const flt_suspect *suspect) {
    const char *odds = suspect->activity < 100 ? strrchr(suspect->defect, '@') : NULL;
    return odds ? odds : strchr(suspect->defect, '\0');
}

void flt_write_names(const char *const *names, size_t n_names, size_t most, FILE *out) {
    for (size_t i = 0; i < n_names && i < most; i++) fprintf(out, "%s%s", i ? ", " : "", names[i]);
    if (n_names > most) fprintf(out, " and %zu more", n_names - most);
}

static const char *flip_flop_of(const flt_suspect *suspect) {
    return suspect->flip_flop ? suspect->flip_flop : "(scan-in)";
}

void flt_write_flip_flops(const flt_suspect *run, size_t length, FILE *out) {
    if (length > MAX_FLIP_FLOPS)
        fprintf(out, "%s ... %s (%zu cells)", flip_flop_of(run), flip_flop_of(&run[length - 1]), length);
    else
        for (size_t i = 0; i < length; i++) fprintf(out, "%s%s", i ? ", " : "", flip_flop_of(&run[i]));
}
