/* The suspects of a diagnosis as reports take them: those of the chains and of the logic in one list. */
#ifndef FLT_CLI_REPORT_SUSPECT_LIST_H
#define FLT_CLI_REPORT_SUSPECT_LIST_H

#include <faultline/diagnose.h>

/* The caller frees `at`. A suspect that lies in both a chain and the logic is there once. */
typedef struct {
    flt_suspect *at;
    size_t n;
    size_t n_prime;         /* the first of them; the others are runners-up */
    const char *prime_name; /* "the callout" or "rank 1" */
} flt_suspect_list;

/* The rivals for one defect, the likeliest first. The prime suspects are the callout. */
flt_suspect_list flt_suspects_of_group(const flt_diagnosis *diagnosis, uint32_t group);
/* All, by rank. The prime suspects are those of rank 1. */
flt_suspect_list flt_suspects_by_rank(const flt_diagnosis *diagnosis);

/* Groups 1 to this number are more likely than not. */
uint32_t flt_likely_group_count(const flt_diagnosis *diagnosis);

/* The end of an intermittent suspect's name, such as "@0.3"; otherwise the NUL that ends the name. */
const char *flt_suspect_odds(const flt_suspect *suspect);

/* Writes "a, b, c and 7 more". */
void flt_write_names(const char *const *names, size_t n_names, size_t most, FILE *out);
/* Writes the flip-flops of suspects in neighbouring cells, or the first and the last of many. */
void flt_write_flip_flops(const flt_suspect *run, size_t length, FILE *out);

#endif
