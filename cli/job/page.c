#include "cli/job/page.h"

#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/os/shell.h"
#include "cli/report/coverage.h"
#include "cli/report/html/page.h"

#include <inttypes.h>

FILE *flt_page_begin(const flt_job *job, const char *subject) {
    char *title = flt_format("%s: %s", subject, job->netlist_info.name);
    flt_html_begin(title, job->output[OPT_HTML].stream);
    free(title);
    if (flt_assumes_full_scan(job))
        flt_html_element("p", "Assumed: " FLT_FULL_SCAN_NOTE ".", job->output[OPT_HTML].stream);
    return job->output[OPT_HTML].stream;
}

static void write_memstream(const char *tag, flt_memstream *memstream, FILE *out) {
    char *text = flt_memstream_close(memstream);
    flt_html_element(tag, text, out);
    free(text);
}

void flt_page_end(const flt_job *job, flt_memstream *report) {
    FILE *page = job->output[OPT_HTML].stream;
    if (report) write_memstream("pre", report, page);
    flt_memstream footer;
    FILE *out = flt_memstream_open(&footer);
    fputs("faultline", out);
    for (char *const *word = job->args->words + 1; *word; word++) {
        fputc(' ', out);
        flt_shell_word(*word, out);
    }
    fprintf(out, "\nVersion %s, seed %" PRIu64 ", netlist SHA-256 %s", flt_version(), job->seed,
            job->netlist_info.sha256);
    write_memstream("footer", &footer, page);
    flt_html_end(page);
}
