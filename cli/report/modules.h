/* The faults of a list, counted by the module in which they lie.
 *
 * A netlist is flat by the time that it is simulated, so a module is what the names say: the path before the last '/',
 * or before the last '.' as Yosys writes it. Where no name has a path, the letters that names begin with stand in. */
#ifndef FLT_CLI_REPORT_MODULES_H
#define FLT_CLI_REPORT_MODULES_H

#include <faultline/faults.h>

enum { FLT_MODULE_EXAMPLES = 100 };

typedef struct {
    char *name; /* empty for the top level, and for names that begin with no letter */
    uint64_t n_faults, n_missed;
    uint64_t *missed; /* the indices of the first FLT_MODULE_EXAMPLES that are not detected */
} flt_module_faults;

typedef struct {
    flt_module_faults *at; /* those that miss the most come first */
    size_t n;
    bool is_flat;
    unsigned
        depth; /* if not 0, the hierarchy has so many modules that those below this level count with their parents */
} flt_module_tally;

flt_module_tally flt_module_tally_of(const flt_netlist *netlist, const flt_faults *faults);
void flt_module_tally_release(flt_module_tally *tally);

#endif
