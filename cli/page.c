#include "cli/page.h"

#include "app/coverage.h"
#include "app/html/page.h"
#include "app/shell.h"
#include "cli/load.h"

#include <inttypes.h>

FILE *flt_page_begin(const flt_job *job, const char *subject) {
    char *title = flt_format("%s: %s", subject, job->netlist_info.name);
    flt_html_begin(title, job->output[OPT_HTML].stream);
    free(title);
    if (flt_assumes_full_scan(job))
        flt_html_element("p", "Assumed: " FLT_FULL_SCAN_NOTE ".", job->output[OPT_HTML].stream);
    return job->output[OPT_HTML].stream;
}

static void write_draft(const char *tag, flt_draft *draft, FILE *out) {
    char *text = flt_draft_close(draft);
    flt_html_element(tag, text, out);
    free(text);
}

void flt_page_end(const flt_job *job, flt_draft *report) {
    FILE *page = job->output[OPT_HTML].stream;
    if (report) write_draft("pre", report, page);
    flt_draft footer;
    FILE *out = flt_draft_open(&footer);
    fputs("faultline", out);
    for (char *const *word = job->args->words + 1; *word; word++) {
        fputc(' ', out);
        flt_shell_word(*word, out);
    }
    fprintf(out, "\nVersion %s, seed %" PRIu64 ", netlist SHA-256 %s", flt_version(), job->seed,
            job->netlist_info.sha256);
    write_draft("footer", &footer, page);
    flt_html_end(page);
}
