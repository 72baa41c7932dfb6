/* Writes a netlist as .bench or as flat structural Verilog, with its columns in the same order.
 *
 * A name that the format cannot spell is escaped (Verilog) or gets '_' for each character at fault; should that be
 * taken, "_2", "_3" and so on follow. A cell becomes the primitives that model it. Held inputs and masked outputs are
 * options of a run, and are not written. */
#ifndef FAULTLINE_WRITE_H
#define FAULTLINE_WRITE_H

#include <faultline/scan.h>
#include <stdio.h>

FLT_BEGIN_DECLS

typedef enum {
    /* X is a net that nothing drives. An output that has another name than its net gets a buffer. */
    FLT_WRITE_BENCH = 0,
    /* The ports are the clock (if there are flip-flops), the inputs and the outputs, a bit each. An output that is an
     * input too, or a repeated one, gets a port with a new name. */
    FLT_WRITE_VERILOG
} flt_write_format;

typedef struct {
    flt_write_format format;
    const char *name; /* of the design; by default the netlist's own */
    /* The rest is for Verilog. The flip-flop of net q is the instance q_reg of a module with the ports (CK, Q, D). */
    const char *clock;            /* the clock port; by default the netlist's first, or "CK" */
    const char *flip_flop_module; /* "dff" by default */
    bool omit_flip_flop_module;   /* another file defines it */
    /* At most one of these, for either format. */
    bool cut_flip_flops; /* each becomes an input after the others, and an output NAME_next likewise */
    /* Stitch these chains, with the ports scan_en, scan_inN and scan_outN. If they have channels, the modules
     * NAME_codec and NAME_with_codec follow, in Verilog only; for a netlist with chains of its own, those two are all.
     */
    const flt_scan *scan;
    /* For Verilog without flip-flops: ports that were a bus stay one, as the testbench expects. */
    bool keep_buses;
} flt_write_params;

/* "bench", "verilog", and then NULL. */
FLT_API const char *flt_write_format_name(size_t format);
/* The format that a file's suffix asks for. False, and .bench, if it asks for none. */
FLT_API bool flt_write_format_of(const char *path, flt_write_format *format);

/* Flushes the file, but leaves it open. */
FLT_API flt_status flt_netlist_write(const flt_netlist *netlist, FILE *out, const flt_write_params *params,
                                     flt_error *err);

FLT_END_DECLS

#endif
