/* The dies that a callout leaves possible. Each has one suspect of every group. */
#ifndef FLT_DIAG_REFINE_RIVALS_H
#define FLT_DIAG_REFINE_RIVALS_H

#include "atpg/distinguish/split.h"
#include "diag/result/diagnosis.h"

/* A suspect of the callout, or one bridge of a class. */
typedef struct {
    flt_defect defect;
    const char *name;
    uint32_t group, rank;
    double probability;
    bool stands_for_more; /* its class has bridges that are left out */
} flt_member;

/* The suspects of one group are the members first .. end - 1. */
typedef struct {
    uint32_t first, end;
    uint32_t likeliest;
} flt_rival_group;

/* It starts as all zeros. */
typedef struct {
    FLT_VEC(flt_member) members; /* the callout, by group and then by place */
    FLT_VEC(flt_rival_group) groups;
    FLT_VEC(flt_split_die) dies;
    /* For each die and group, the member that the die stands for. FLT_NONE where it has the likeliest only to keep
     * the others company, or has none. */
    FLT_VEC(uint32_t) stands_for;
    bool is_complete; /* no combination of suspects that fits the log is left out */
    flt_arena arena;  /* for the defects of the dies */
} flt_rival_dies;

/* False when memory runs out. Release the rivals even then. */
bool flt_rival_dies_list(flt_rival_dies *rivals, const flt_tester *tester, const flt_faillog *log,
                         const flt_diagnosis *diagnosis);
void flt_rival_dies_release(flt_rival_dies *rivals);

static inline uint32_t flt_rival_dies_member(const flt_rival_dies *rivals, size_t die, size_t group) {
    return rivals->stands_for.at[die * rivals->groups.n + group];
}

#endif
