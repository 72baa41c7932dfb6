/* States that no generated pattern may bring about, such as two drivers that fight on a bus.
 *
 * A restriction forbids that all its terms hold at once in the good circuit. A pattern keeps it if three-valued
 * simulation shows some term to be false. It is safe if it keeps every restriction. */
#ifndef FLT_NETLIST_RESTRICTION_H
#define FLT_NETLIST_RESTRICTION_H

#include <faultline/base.h>

enum { FLT_MAX_RESTRICTION_TERMS = 3 };

#define FLT_BUS_FIGHT "drivers may fight on"

typedef struct {
    uint32_t net; /* a wire, while in a draft */
    bool value;
    bool after_pulse; /* with the same inputs, and each flip-flop at what it has captured */
} flt_restriction_term;

typedef struct {
    const char *danger; /* for messages, in which the subject follows it, such as FLT_BUS_FIGHT */
    uint32_t subject;   /* index in the netlist's names */
    uint32_t n_terms;
    flt_restriction_term terms[FLT_MAX_RESTRICTION_TERMS];
} flt_restriction;

#endif
