/* Writing a netlist: choose the labels, then hand them to the format. */
#include "base/span.h"
#include "parser/netlist/writers.h"
#include "parser/patterns/pinout.h"
#include "parser/verilog/wrapper.h"

#include <string.h>

static const struct {
    const char *name, *suffixes[2];
    void (*write)(FILE *out, const flt_labels *labels, const flt_write_params *params);
} formats[] = {
    [FLT_WRITE_BENCH] = {"bench", {".bench"}, flt_write_bench},
    [FLT_WRITE_VERILOG] = {"verilog", {".v", ".sv"}, flt_write_verilog},
};

const char *flt_write_format_name(size_t format) { return format < FLT_COUNT(formats) ? formats[format].name : NULL; }

bool flt_write_format_of(const char *path, flt_write_format *format) {
    const char *dot = strrchr(path, '.');
    *format = FLT_WRITE_BENCH;
    for (size_t i = 0; dot && i < FLT_COUNT(formats); i++)
        for (size_t k = 0; k < FLT_COUNT(formats[i].suffixes) && formats[i].suffixes[k]; k++) {
            if (!flt_span_spells(flt_span_of(dot), formats[i].suffixes[k])) continue;
            *format = (flt_write_format)i;
            return true;
        }
    return false;
}

static flt_status check_params(const flt_netlist *netlist, const flt_write_params *p, flt_error *err) {
    bool wraps = p->scan && flt_scan_is_wrapped(p->scan), has_chains = netlist->test_access.n_chains;
    if (!flt_write_format_name(p->format)) return flt_refuse(err, "unknown netlist format %d", (int)p->format);
    if (p->scan && (p->cut_flip_flops || p->scan->netlist != netlist || (has_chains && !wraps)))
        return flt_refuse(err, "flip-flops that are cut out, or in chains already, cannot be stitched");
    if (wraps && p->format != FLT_WRITE_VERILOG)
        return flt_refuse(err, "a design with channels is several modules, which only Verilog can hold");
    if (wraps && p->scan->params.bypass)
        return flt_refuse(err, "the bypass is a mode of the same hardware; write that without it");
    if (netlist->test_access.procedure.n_links && !(wraps && has_chains))
        return flt_refuse(err, "a capture of several time frames cannot be written; give --scan-enable none");
    return FLT_OK;
}

static flt_status write_design(const flt_netlist *netlist, FILE *out, const flt_write_params *p, flt_error *err) {
    flt_write_plan plan;
    flt_status status = flt_write_plan_init(&plan, netlist, *p, err);
    if (status == FLT_OK) formats[p->format].write(out, &plan.labels, p);
    if (status == FLT_OK && p->scan && flt_scan_is_wrapped(p->scan))
        status = flt_write_wrapper(out, p->scan, &plan.labels, err);
    flt_write_plan_release(&plan);
    return status;
}

/* A netlist with chains of its own keeps its cells, clocks and latches, so only its wrapper is written. */
flt_status flt_netlist_write(const flt_netlist *netlist, FILE *out, const flt_write_params *params, flt_error *err) {
    flt_write_params p = params ? *params : (flt_write_params){0};
    FLT_TRY(check_params(netlist, &p, err));
    FLT_TRY(p.scan && netlist->test_access.n_chains ? flt_write_wrapper(out, p.scan, NULL, err)
                                                    : write_design(netlist, out, &p, err));
    return flt_finish_writing(out, "the netlist", err);
}
