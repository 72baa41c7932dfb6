/* Writing a netlist: choose the labels, then hand them to the format. */
#include "core/scan.h"
#include "parser/span.h"
#include "parser/writer/formats.h"

#include <errno.h>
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

static const char *or_default(const char *name, const char *fallback) { return name && *name ? name : fallback; }

static const char *own_clock(const flt_netlist *nl) {
    for (const flt_port *port = nl->wiring.ports; port < nl->wiring.ports + nl->wiring.n_ports; port++)
        if (port->role == FLT_PORT_CLOCK) return flt_names_get(&nl->names, port->name);
    return "CK";
}

static flt_status write_as_is(const flt_netlist *nl, FILE *out, const flt_write_params *p, flt_error *err) {
    flt_labels labels;
    flt_status status = flt_labels_init(&labels, nl, p, err);
    if (status == FLT_OK) {
        formats[p->format].write(out, &labels, p);
        if (fflush(out) != 0 || ferror(out))
            status = flt_fail(err, FLT_ERR_IO, FLT_NOWHERE, "cannot write the netlist: %s", strerror(errno));
    }
    flt_labels_release(&labels);
    return status;
}

static flt_status write_reworked(const flt_netlist *nl, FILE *out, const flt_write_params *p, flt_error *err) {
    flt_labels labels;
    flt_netlist *reworked = NULL;
    flt_status status = flt_labels_init(&labels, nl, p, err);
    if (status == FLT_OK) status = flt_netlist_rework(&labels, p->scan, &reworked, err);
    flt_labels_release(&labels);
    if (status == FLT_OK) status = write_as_is(reworked, out, p, err);
    flt_netlist_free(reworked);
    return status;
}

flt_status flt_netlist_write(const flt_netlist *netlist, FILE *out, const flt_write_params *params, flt_error *err) {
    flt_write_params p;
    FLT_TRY(flt_params_take(&p, sizeof p, params, err));
    if (!flt_write_format_name(p.format)) return flt_refuse(err, "unknown netlist format %d", (int)p.format);
    if (p.scan && (p.cut_flip_flops || p.scan->netlist != netlist || netlist->wiring.n_chains))
        return flt_refuse(err, "flip-flops that are cut out, or in chains already, cannot be stitched");
    p.name = or_default(p.name, or_default(netlist->name, "top"));
    p.clock = or_default(p.clock, own_clock(netlist));
    p.flip_flop_module = or_default(p.flip_flop_module, "dff");
    bool changes = netlist->n_flip_flops && (p.scan || p.cut_flip_flops);
    return (changes ? write_reworked : write_as_is)(netlist, out, &p, err);
}
