/* A table of the modules that have undetected faults, each with their names. */
#include "cli/report/html/figures.h"

#include "cli/os/message.h"
#include "cli/report/fault_words.h"
#include "cli/report/html/page.h"
#include "cli/report/markup.h"
#include "cli/report/modules.h"
#include "cli/report/percent.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_ROWS = 50, N_FAULTS_IN_VIEW = 6 };

static void write_counts(const flt_module_faults *module, FILE *out) {
    fprintf(out, "<td>%" PRIu64 "</td><td>%" PRIu64 "</td><td>%.2f%%</td>", module->n_faults, module->n_missed,
            flt_percent_shown(flt_percent(module->n_faults - module->n_missed, module->n_faults)));
}

static void write_fault(const flt_faults *faults, uint64_t index, FILE *out) {
    flt_fault_info info = {0};
    flt_faults_get(faults, index, &info);
    char *name = flt_fault_name_of(faults, index);
    fputs("<div><code>", out);
    flt_markup_text(name, out);
    fputs("</code>", out);
    if (info.status != FLT_FAULT_UNDETECTED || info.is_possibly_detected)
        fprintf(out, " (%s)", flt_fault_status_word(&info));
    fputs("</div>", out);
    free(name);
}

static void write_row(const flt_faults *faults, const flt_module_faults *module, bool is_flat, FILE *out) {
    fputs("<tr><td>", out);
    if (*module->name)
        flt_html_element("code", module->name, out);
    else
        fputs(is_flat ? "no letter" : "the top level", out);
    fputs("</td>", out);
    write_counts(module, out);
    fputs("<td>", out);
    uint64_t n = module->n_missed < FLT_MODULE_EXAMPLES ? module->n_missed : FLT_MODULE_EXAMPLES;
    if (n > N_FAULTS_IN_VIEW)
        fprintf(out, "<details><summary>%s %" PRIu64 "</summary>", n < module->n_missed ? "the first" : "all", n);
    for (uint64_t i = 0; i < n; i++) write_fault(faults, module->missed[i], out);
    fputs(n > N_FAULTS_IN_VIEW ? "</details></td></tr>\n" : "</td></tr>\n", out);
}

static void write_rest(const flt_module_tally *tally, size_t first, FILE *out) {
    flt_module_faults rest = {0};
    for (size_t i = first; i < tally->n; i++) {
        rest.n_faults += tally->at[i].n_faults;
        rest.n_missed += tally->at[i].n_missed;
    }
    fprintf(out, "<tr><td>%zu other%s</td>", tally->n - first, flt_plural(tally->n - first));
    write_counts(&rest, out);
    fputs("<td></td></tr>\n", out);
}

static void write_heading(const flt_module_tally *tally, FILE *out) {
    fputs("<h2 id=\"undetected\">Undetected faults</h2>\n<p>", out);
    if (tally->is_flat)
        fputs("The netlist is flat, so faults are grouped by the letters that the name of their gate begins with.",
              out);
    else if (tally->depth)
        fprintf(out, "Modules below level %u count with their parents.", tally->depth);
    else
        fputs("A module's counts leave out the modules inside it.", out);
    fprintf(out,
            " <code>--write-faults</code> lists every fault.</p>\n<table class=\"modules\">\n"
            "<tr><th>%s</th><th>Faults</th><th>Undetected</th><th>Coverage</th><th>Which</th></tr>\n",
            tally->is_flat ? "Names" : "Module");
}

void flt_draw_missed_faults(const flt_netlist *netlist, const flt_faults *faults, FILE *out) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    if (info.n_detected == info.n_faults) return;
    flt_module_tally tally = flt_module_tally_of(netlist, faults);
    write_heading(&tally, out);
    size_t row = 0;
    for (; row < tally.n && row < MAX_ROWS && tally.at[row].n_missed; row++)
        write_row(faults, &tally.at[row], tally.is_flat, out);
    if (row < tally.n) write_rest(&tally, row, out);
    fputs("</table>\n", out);
    flt_module_tally_release(&tally);
}
