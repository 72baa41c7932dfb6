/* Defects that a chip can have, and their names. */
#ifndef FLT_MODEL_DEFECT_H
#define FLT_MODEL_DEFECT_H

#include "base/arena.h"
#include "base/bits.h"
#include "model/defect_kinds.h"
#include "model/scan.h"
#include "netlist/fault.h"

/* The locus of a kind says which fields it uses (defect_kinds.h). The others are zero. */
typedef struct {
    flt_defect_kind kind;
    uint32_t type;        /* among those of its kind */
    uint32_t chain, cell; /* on the path that leaves `cell`; the chain's length stands for the scan-in wire */
    uint32_t probability; /* that it acts: on a bit in a chain, or in a pattern in the logic */
    flt_fault fault;
    flt_net nets[2];
    uint32_t window;
    uint64_t set;
} flt_defect;

typedef FLT_VEC(flt_defect) flt_defect_vec;

typedef struct {
    flt_defect defect;
    const uint64_t *acts; /* a borrowed plane of the patterns in which it acts; NULL for all */
} flt_acting_defect;

bool flt_defect_equal(const flt_defect *a, const flt_defect *b);

static inline bool flt_is_permanent(const flt_defect *defect) { return defect->probability == FLT_ALWAYS; }

static inline const flt_type_traits *flt_type_of(const flt_defect *defect) {
    uint32_t type = flt_kind_is_fault(defect->kind) ? flt_fault_value(defect->fault) : defect->type;
    return &flt_defect_kinds[defect->kind].types[type];
}

/* "sa0", "hold", "and", "rows", "open0", "flip", "se0" and so on. */
static inline const char *flt_defect_type_name(const flt_defect *defect) { return flt_type_of(defect)->word; }

/* Whether it lies on two nets whose order means nothing, as a wired bridge does. */
static inline bool flt_defect_is_mutual(const flt_defect *defect) { return flt_type_of(defect)->is_mutual; }

/* Whether it ties nets[0] to nets[1]: as a bridge does, or an open that follows a net. */
static inline bool flt_defect_has_second_net(const flt_defect *defect) {
    return flt_kind_joins_nets(defect->kind) || flt_type_of(defect)->follows_net;
}

/* The one site on which it lies, or FLT_NONE. That of a defect inside a gate is the gate's output. */
flt_site flt_defect_site(const flt_defect *defect);
/* The net on which it lies, or the first of two. FLT_NONE for a defect that lies in a chain alone. */
flt_net flt_defect_net(const flt_netlist *nl, const flt_defect *defect);
/* Lists and counts all of those. */
size_t flt_defect_nets(const flt_netlist *nl, const flt_defect *defect, flt_net nets[2]);
/* Whether it lies on some branches of its net, and spares the stem. */
bool flt_is_on_branches(const flt_netlist *nl, const flt_defect *defect);

static inline flt_defect flt_stuck_defect(flt_fault fault) {
    return (flt_defect){.kind = FLT_DEFECT_STUCK, .probability = FLT_ALWAYS, .fault = fault};
}

static inline flt_defect flt_bridge_defect(flt_bridge_type type, flt_net first, flt_net second) {
    return (flt_defect){.kind = FLT_DEFECT_BRIDGE, .type = type, .probability = FLT_ALWAYS, .nets = {first, second}};
}

/* A scan-cell defect is always permanent, and its cell is below the chain's length. */
static inline flt_defect flt_scan_cell_defect(flt_cell_defect_type type, uint32_t chain, uint32_t cell) {
    return (flt_defect){
        .kind = FLT_DEFECT_SCAN_CELL, .type = type, .chain = chain, .cell = cell, .probability = FLT_ALWAYS};
}

static inline bool flt_is_cell_defect(const flt_defect *defect, flt_cell_defect_type type) {
    return defect->kind == FLT_DEFECT_SCAN_CELL && defect->type == type;
}

static inline bool flt_defect_freezes(const flt_defect *defect) {
    return flt_is_cell_defect(defect, FLT_CELL_NO_CLOCK) || flt_is_cell_defect(defect, FLT_CELL_IN_RESET);
}

/* Whether what is shifted depends on the logic, so that a die with this defect is simulated cycle by cycle. */
static inline bool flt_defect_needs_cycles(const flt_defect *defect) {
    return defect->kind == FLT_DEFECT_SCAN_BRIDGE || flt_is_cell_defect(defect, FLT_CELL_SE0);
}

/* That takes the logic of one shift from the circuit, which has two cycles if it launches on capture. */
static inline bool flt_can_run_cycles(const flt_netlist *nl) { return flt_launch_of(nl) != FLT_LAUNCH_ON_CAPTURE; }

/* The pin of the lowest reader in `readers`, a part of an open's set. */
static inline flt_pin flt_open_pin(const flt_netlist *nl, const flt_defect *open, uint64_t readers) {
    return nl->readers[nl->reader_at[open->nets[0]] + 64 * (size_t)open->window + flt_lowest_bit(readers)];
}

/* A truth table of so many inputs fills the `set` of a defect. */
enum { FLT_MAX_ROW_INPUTS = 6 };

/* Lists and counts the sites at the input pins of the gate or library cell that drives a net. 0 if there is no such
 * gate, or if it has more inputs. */
uint32_t flt_gate_input_sites(const flt_netlist *nl, flt_net net, flt_site sites[FLT_MAX_ROW_INPUTS]);

/* Whether a defect is a stuck scan cell, or a permanent stuck-at fault on the path of one of the netlist's own chains.
 * If so, gives the plain chain defect that it is as well. */
bool flt_defect_in_chain(const flt_scan *scan, const flt_defect *defect, flt_defect *path_part);
/* The same, and a chain defect gives itself. So this tells whether a defect corrupts what a path shifts. */
static inline bool flt_defect_on_path(const flt_scan *scan, const flt_defect *defect, flt_defect *path_part) {
    if (defect->kind != FLT_DEFECT_CHAIN) return flt_defect_in_chain(scan, defect, path_part);
    *path_part = *defect;
    return true;
}
/* Whether a permanent stuck-at fault disturbs shifting in some other way, which the tester cannot simulate. */
bool flt_defect_is_intractable(const flt_netlist *nl, const flt_defect *defect);

/* The stuck-at fault on a scan-enable pin that a defect is, and goes by. FLT_NONE for any other defect, and for a cell
 * with no such pin of its own. */
flt_fault flt_scan_enable_fault(const flt_netlist *nl, const flt_defect *defect);
/* The reverse: whether a fault is on such a pin, and if so its scan-cell defect. */
bool flt_fault_in_scan_enable(const flt_scan *scan, flt_fault fault, flt_defect *defect);

/* Writes the name and returns its whole length, as snprintf does. */
size_t flt_defect_format(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity);
/* The name in an arena, or for NULL in memory that the caller frees. NULL when memory runs out. */
char *flt_defect_name_new(const flt_netlist *nl, const flt_defect *defect, flt_arena *arena);
/* Reads a name, and checks that its nets and cells exist. A scan cell's own f4/SE/0 or f4/SE/1 is a scan-cell defect,
 * and so is a fault that freezes cells. */
flt_status flt_defect_parse(const flt_scan *scan, const char *name, flt_defect *defect, flt_error *err);

#endif
