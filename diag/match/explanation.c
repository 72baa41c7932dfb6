#include "diag/match/explanation.h"

#include "base/random.h"

enum { N_FIELDS = 10 };

typedef struct {
    uint64_t at[N_FIELDS];
} fields;

static fields fields_of(const flt_defect *d) {
    return (fields){{d->kind, d->chain, d->cell, d->fault, d->nets[0], d->nets[1], d->type, d->window, d->set,
                     !flt_is_permanent(d)}};
}

int flt_defect_compare(const flt_defect *a, const flt_defect *b) {
    fields left = fields_of(a), right = fields_of(b);
    for (size_t i = 0; i < N_FIELDS; i++)
        if (left.at[i] != right.at[i]) return left.at[i] < right.at[i] ? -1 : 1;
    return 0;
}

int flt_partner_compare(const void *left, const void *right) {
    flt_net a = *(const flt_net *)left, b = *(const flt_net *)right;
    return (a > b) - (a < b);
}

uint64_t flt_defect_hash(const flt_defect *defect) {
    fields all = fields_of(defect);
    uint64_t hash = 0;
    for (size_t i = 0; i < N_FIELDS; i++) hash = flt_splitmix(hash, all.at[i]);
    return hash;
}

flt_explanation flt_explanation_with(const flt_explanation *e, flt_hypothesis more) {
    flt_explanation larger = *e;
    larger.at[larger.n++] = more;
    return larger;
}

flt_explanation flt_explanation_without(const flt_explanation *e, uint32_t index) {
    flt_explanation smaller = *e;
    memmove(smaller.at + index, smaller.at + index + 1, (--smaller.n - index) * sizeof *smaller.at);
    return smaller;
}

uint64_t flt_explanation_hash(const flt_explanation *e) {
    uint64_t hash = flt_splitmix(e->stops_early, e->overlapped);
    /* The cost of an intermittent defect in the logic stands in for the patterns in which it acts. */
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        hash += flt_splitmix(flt_defect_hash(&h->defect), h->acts ? (uint64_t)h->cost : 0);
    return hash;
}

bool flt_explanation_is_exact(const flt_explanation *e) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (!flt_is_permanent(&h->defect)) return false;
    return !flt_mismatches(e->fit) && !e->stops_early && !e->overlapped && !e->flush_missing;
}
