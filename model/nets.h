/* Where a fault site lies among the nets that the user wrote. */
#ifndef FLT_MODEL_NETS_H
#define FLT_MODEL_NETS_H

#include "netlist/fault.h"
#include <faultline/nets.h>

/* Fills in all of a place but `other_net`. */
flt_status flt_site_locate(const flt_netlist *nl, flt_site site, flt_defect_place *place, flt_error *err);

#endif
