#include "cli/report/html/die.h"

#include "cli/os/alloc.h"
#include "cli/report/defects.h"
#include "cli/report/html/page.h"

#include <stdlib.h>

enum { INDENT = 2 };

/* Closes the memstream. */
static void write_text(flt_memstream *memstream, FILE *out) {
    char *text = flt_memstream_close(memstream);
    if (*text) flt_html_element("pre", text, out);
    free(text);
}

/* Takes over the suspects. */
static flt_status draw_places(const flt_scan_test *test, flt_suspect_list suspects, FILE *out, flt_error *err) {
    flt_draw_chains(test, &suspects, out);
    flt_status status = flt_draw_logic(test, &suspects, out, err);
    free(suspects.at);
    return status;
}

static flt_status write_defect(const flt_reported_die *die, const flt_scan_test *test, uint32_t group, FILE *out,
                               flt_error *err) {
    fprintf(out, "<section class=\"defect%u\">\n", flt_defect_colour(group));
    char *title = flt_defect_title(die->diagnosis, group);
    flt_html_element("h3", title, out);
    free(title);
    flt_memstream text;
    flt_defect_print(die, group, INDENT, flt_memstream_open(&text));
    write_text(&text, out);
    flt_status status = test ? draw_places(test, flt_suspects_of_group(die->diagnosis, group), out, err) : FLT_OK;
    /* A map of its own tells a defect from the others without the help of colour. */
    if (test && flt_likely_group_count(die->diagnosis) > 1) flt_draw_failures(test, die, group, out);
    fputs("</section>\n", out);
    return status;
}

flt_status flt_html_die(const flt_reported_die *die, const flt_scan_test *test, FILE *out, flt_error *err) {
    flt_memstream text;
    flt_die_print_summary(die, flt_memstream_open(&text));
    write_text(&text, out);
    if (die->error) return FLT_OK;
    if (test) flt_draw_failures(test, die, 0, out);

    flt_status status = FLT_OK;
    if (flt_die_has_groups(die)) {
        for (uint32_t group = 1, n = flt_likely_group_count(die->diagnosis); group <= n; group++) {
            flt_status drawn = write_defect(die, test, group, out, err);
            if (drawn == FLT_ERR_MEMORY) return drawn;
            if (drawn != FLT_OK) status = drawn;
        }
    } else if (test) {
        status = draw_places(test, flt_suspects_by_rank(die->diagnosis), out, err);
    }
    flt_die_print_rest(die, flt_memstream_open(&text));
    write_text(&text, out);
    return status;
}
