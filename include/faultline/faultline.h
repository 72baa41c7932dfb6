/* All of libfaultline. base.h explains the conventions. */
#ifndef FAULTLINE_FAULTLINE_H
#define FAULTLINE_FAULTLINE_H

#include <faultline/array.h>
#include <faultline/atpg.h>
#include <faultline/base.h>
#include <faultline/campaign.h>
#include <faultline/check.h>
#include <faultline/dataset.h>
#include <faultline/diagnose.h>
#include <faultline/faillog.h>
#include <faultline/faults.h>
#include <faultline/graph.h>
#include <faultline/lfsr.h>
#include <faultline/monitor.h>
#include <faultline/netlist.h>
#include <faultline/nets.h>
#include <faultline/patterns.h>
#include <faultline/refine.h>
#include <faultline/resolution.h>
#include <faultline/rollback.h>
#include <faultline/scan.h>
#include <faultline/sequential.h>
#include <faultline/signature.h>
#include <faultline/sim.h>
#include <faultline/stumps.h>
#include <faultline/tester.h>
#include <faultline/text.h>
#include <faultline/volume.h>
#include <faultline/write.h>

#endif
