/* Writing a netlist: choose the labels, then hand them to the format. */
#include "model/scan.h"
#include "parser/netlist/writers.h"
#include "parser/text/span.h"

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

flt_status flt_netlist_write(const flt_netlist *netlist, FILE *out, const flt_write_params *params, flt_error *err) {
    flt_write_params p = params ? *params : (flt_write_params){0};
    if (!flt_write_format_name(p.format)) return flt_refuse(err, "unknown netlist format %d", (int)p.format);
    if (p.scan && (p.cut_flip_flops || p.scan->netlist != netlist || netlist->test_access.n_chains))
        return flt_refuse(err, "flip-flops that are cut out, or in chains already, cannot be stitched");
    if (netlist->test_access.procedure.n_links)
        return flt_refuse(err, "a capture of several time frames cannot be written; give --scan-enable none");
    flt_write_plan plan;
    flt_status status = flt_write_plan_init(&plan, netlist, p, err);
    if (status == FLT_OK) {
        formats[p.format].write(out, &plan.labels, &p);
        status = flt_finish_writing(out, "the netlist", err);
    }
    flt_write_plan_release(&plan);
    return status;
}
