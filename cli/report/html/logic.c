/* Where a suspect lies in the logic: a schematic for each of its nets, with its equivalents and its rivals marked. */
#include "cli/report/html/figures.h"

#include "cli/report/html/schematic.h"
#include "cli/report/html/svg.h"

#include <string.h>

enum { MAX_PLACES = 256, MAX_RIVALS = 256 };

static flt_status locate(const flt_scan_test *test, const flt_suspect *suspect, flt_defect_place *places,
                         size_t *n_places, flt_error *err) {
    flt_status status = flt_defect_locate(test->scan, suspect->defect, places, err);
    *n_places = 1;
    /* A class of bridges lies on the net that they share, and the name of a scan cell's defect has no net in it. */
    bool is_class = suspect->net && suspect->n_equivalents;
    if (is_class || places->net == FLT_NONE) {
        uint32_t net = flt_net_by_name(test->netlist, is_class ? suspect->net : suspect->nets[0]);
        *places = (flt_defect_place){.net = net, .other_net = FLT_NONE, .reader = FLT_NONE};
    }
    for (size_t i = 0; status == FLT_OK && !is_class && i < suspect->n_equivalents && *n_places < MAX_PLACES; i++)
        status = flt_defect_locate(test->scan, suspect->equivalents[i], &places[(*n_places)++], err);
    return status;
}

static size_t list_rivals(const flt_netlist *netlist, const flt_suspect *rivals, const flt_suspect *end,
                          uint32_t *nets) {
    size_t n = 0;
    for (; rivals < end; rivals++)
        for (size_t i = 0; i < rivals->n_nets && n < MAX_RIVALS; i++)
            nets[n++] = flt_net_by_name(netlist, rivals->nets[i]);
    return n;
}

flt_status flt_draw_logic(const flt_scan_test *test, const flt_suspect_list *suspects, FILE *out, flt_error *err) {
    const flt_suspect *suspect = suspects->at, *end = suspects->at + suspects->n_prime;
    while (suspect < end && !suspect->n_nets) suspect++;
    if (suspect == end) return FLT_OK;
    flt_defect_place places[MAX_PLACES] = {0};
    uint32_t rivals[MAX_RIVALS];
    flt_schematic_marks marks = {.places = places,
                                 .in_gate = strcmp(suspect->model, "cell") == 0,
                                 .rivals = rivals,
                                 .n_rivals = list_rivals(test->netlist, suspect + 1, end, rivals)};
    flt_status status = locate(test, suspect, places, &marks.n_places, err);

    uint32_t nets[] = {places->net, places->other_net};
    flt_net_info net = {0};
    for (size_t i = 0; i < 2 && status == FLT_OK && flt_net_get_info(test->netlist, nets[i], &net); i++) {
        status = flt_draw_schematic(test->netlist, nets[i], &marks, out, err);
        if (status != FLT_OK) break;
        flt_svg_end(out, "The logic around %s. Thick red lines are the suspect %s%s%s%s.", net.name, suspect->defect,
                    suspect->n_equivalents ? " and its equivalents" : "",
                    marks.n_rivals ? "; dashed ones are other nets of " : "",
                    marks.n_rivals ? suspects->prime_name : "");
    }
    return status;
}
