/* The input ports of a draft, and what the user says of them by name. Any name of a port's net will do. */
#ifndef FLT_NETLIST_DFT_PORTS_H
#define FLT_NETLIST_DFT_PORTS_H

#include "netlist/build/draft.h"

/* Lists the ports in the test access, in the order of b->inputs and each with its constraint. */
flt_status flt_draft_list_ports(flt_builder *b);
/* Once the ports have their roles and columns: refuses a constraint that the test would not keep. */
flt_status flt_draft_check_constraints(const flt_builder *b);

/* The wire that the tester drives for the port of this name, or FLT_NONE. */
flt_wire flt_draft_find_input(const flt_builder *b, const char *name, size_t length);

/* For an option of the form PIN, PIN=0 or PIN=1: gives '0', '1' or 'X', and the length of the name. */
char flt_split_level(const char *option, size_t *name_length);

#endif
