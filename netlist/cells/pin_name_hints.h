/* What designers mean by the names of their pins, in any letter case. These are hints: what a pin does is always
 * worked out from the logic. */
#ifndef FLT_NETLIST_CELLS_PIN_NAME_HINTS_H
#define FLT_NETLIST_CELLS_PIN_NAME_HINTS_H

#include "netlist/cells/cell_type.h"

/* '1' for a name such as VDD, '0' for one such as VSS, and otherwise NUL. */
char flt_supply_level(const char *name);

/* For an input of a flip-flop cell. */
flt_pin_role flt_role_by_name(const char *pin);

bool flt_named_like_clock(const char *port);
bool flt_named_like_test_mode(const char *port);
bool flt_named_like_scan_out(const char *port);

/* How strongly a port's name suggests a role: scan_en surely means scan-enable, and shift perhaps. */
typedef enum { FLT_HINT_NONE, FLT_HINT_PERHAPS, FLT_HINT_SURELY } flt_hint;
flt_hint flt_named_like_scan_enable(const char *port);
flt_hint flt_named_like_scan_in(const char *port);

/* For a scan-enable: whether its name is such as scan_en_n. */
bool flt_named_active_low(const char *enable);

#endif
