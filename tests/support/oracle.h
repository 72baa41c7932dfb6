/* The slow reference: one pattern and one gate at a time, in three values. It lists, names and collapses faults by
 * itself, and calls nothing in the library. */
#ifndef FLT_TESTS_SUPPORT_ORACLE_H
#define FLT_TESTS_SUPPORT_ORACLE_H

#include "tests/support/random_circuit.h"

typedef enum {
    ORACLE_STEM,          /* `net` is stuck at `value` */
    ORACLE_BRANCH,        /* its branch into `pin`, from 0, of the gate or flip-flop that drives `other` is */
    ORACLE_OUTPUT_BRANCH, /* its branch into output column `pin` is */
    ORACLE_BRIDGE_AND,    /* between `net` and `other` */
    ORACLE_BRIDGE_OR,
    ORACLE_BRIDGE_DOM, /* `net` overrides `other` */
    ORACLE_CHAIN_SA0,  /* this and the next twelve: at `cell` of `chain` */
    ORACLE_CHAIN_SA1,
    ORACLE_CHAIN_SLOW_RISE,
    ORACLE_CHAIN_SLOW_FALL,
    ORACLE_CHAIN_SLOW,
    ORACLE_CHAIN_FAST_RISE,
    ORACLE_CHAIN_FAST_FALL,
    ORACLE_CHAIN_HOLD,
    ORACLE_CHAIN_FLIP,
    ORACLE_PATH_AND, /* this and the next three: a bridge between that place and `net` */
    ORACLE_PATH_OR,
    ORACLE_PATH_DOM, /* the path overrides the net */
    ORACLE_PATH_NET_DOM,
    ORACLE_ROWS,       /* inverts `net` in the `rows` of its gate, whose first pin is the lowest bit of a row */
    ORACLE_OPEN,       /* the `cut` readers of `net` see `value` */
    ORACLE_CELL_STUCK, /* this and the rest: the flip-flop at `cell` of `chain`. It holds `value` */
    ORACLE_CELL_SE0,
    ORACLE_CELL_SE1
} oracle_kind;

/* Further values: a stem, a branch or an open has the inverse of its driver, or an open has the value of `other`. */
enum { ORACLE_INVERSE = '!', ORACLE_FOLLOWS = '~', ORACLE_MAX_CUT = 3 };

typedef struct {
    int gate, pin; /* or -1 and an output column */
} oracle_reader;

typedef struct {
    oracle_kind kind;
    int net, other, pin;
    char value;
    bool idle; /* the tester sets this from `acts`; and for a cell, `net` and the flip-flop before it, `other` */
    int chain, cell;
    int n_cut;
    oracle_reader cut[ORACLE_MAX_CUT];
    uint64_t rows;
    const uint64_t *acts; /* of a defect in the logic: a bit for each pattern, or NULL for all */
} oracle_defect;

typedef struct {
    char text[96];
} oracle_name;

typedef struct {
    oracle_defect defect;
    oracle_name name;
    int leader;                      /* the index of the first fault of its class */
    int first_pattern, n_detections; /* set by oracle_grade; -1 and 0 if undetected */
} oracle_fault;

typedef struct {
    int n_faults, n_classes;
    oracle_fault fault[];
} oracle_faults;

static inline bool oracle_is_stuck(const oracle_defect *d) { return d->kind < ORACLE_BRIDGE_AND; }
static inline bool oracle_is_chain(const oracle_defect *d) {
    return d->kind >= ORACLE_CHAIN_SA0 && d->kind < ORACLE_ROWS;
}
static inline bool oracle_is_path_bridge(const oracle_defect *d) {
    return d->kind >= ORACLE_PATH_AND && d->kind < ORACLE_ROWS;
}
static inline bool oracle_is_bridge(const oracle_defect *d) {
    return !oracle_is_stuck(d) && d->kind < ORACLE_CHAIN_SA0;
}
static inline bool oracle_is_cell(const oracle_defect *d) { return d->kind >= ORACLE_CELL_STUCK; }
static inline bool oracle_follows(const oracle_defect *d) {
    return d->kind == ORACLE_OPEN && d->value == ORACLE_FOLLOWS;
}

static inline char oracle_not(char a) { return (char)(a == 'X' ? 'X' : a == '0' ? '1' : '0'); }
static inline char oracle_and(char a, char b) { return (char)(a == '0' || b == '0' ? '0' : a == b ? a : 'X'); }
static inline char oracle_or(char a, char b) { return (char)(a == '1' || b == '1' ? '1' : a == b ? a : 'X'); }
static inline char oracle_xor(char a, char b) { return (char)(a == 'X' || b == 'X' ? 'X' : a == b ? '0' : '1'); }
static inline bool oracle_differ(char a, char b) { return a != b && a != 'X' && b != 'X'; }

/* Writes the response as a string, in which an ignored output is X. Chain defects have no effect here. A stuck net
 * that is also bridged drives the bridge with its stuck value. */
void oracle_simulate(const random_circuit *circuit, const char *stimulus, const oracle_defect *defects, int n_defects,
                     char *response);

/* The same with a scan-path bridge among the defects, whose `value` is the bit on its path. Gives the bridged value. */
char oracle_simulate_bridged(const random_circuit *circuit, const char *stimulus, const oracle_defect *defects,
                             int n_defects, char *response);

/* Whether no net is in two of the bridges, and they and the opens that follow a net close no loop, alone or together.
 */
bool oracle_bridges_allowed(const random_circuit *circuit, const oracle_defect *defects, int n_defects);

oracle_name oracle_defect_name(const random_circuit *circuit, const oracle_defect *defect);

/* Every stuck-at fault. Release the list with free(). */
oracle_faults *oracle_faults_new(const random_circuit *circuit);
/* NULL if no fault has that name. */
const oracle_fault *oracle_faults_find(const oracle_faults *faults, const char *name);
/* Simulates every fault on every pattern, with no use of the classes. */
void oracle_grade(const random_circuit *circuit, const random_patterns *patterns, oracle_faults *faults);

#endif
