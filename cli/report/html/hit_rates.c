/* A bar for each rate and method. */
#include "cli/report/html/figures.h"

#include "cli/report/html/svg.h"
#include "cli/report/percent.h"

enum { LEFT = 150, RIGHT = FLT_SVG_WIDTH - 190, ROW = 22, HEADING = 30, FOOT = 30, N_RATES = 9 };

typedef struct {
    const char *label;
    uint64_t part, whole;
} rate;

static rate rate_of(const flt_totals *t, size_t index) {
    const flt_location_counts *chain = &t->location[FLT_SUSPECT_CHAIN], *logic = &t->location[FLT_SUSPECT_LOGIC];
    const rate rates[N_RATES] = {
        {"Chain cell in the callout", chain->n_located_cases, chain->n_cases},
        {"Chain cell as a single answer", chain->n_single_cases, chain->n_cases},
        {"Logic net in the callout", logic->n_located_cases, logic->n_cases},
        {"Logic net as a single answer", logic->n_single_cases, logic->n_cases},
        {"Good chains blamed", t->n_wrongly_blamed, t->n_with_good_chains},
        {"Chain hits", t->n_hits[FLT_SUSPECT_CHAIN], t->n_with_defect[FLT_SUSPECT_CHAIN]},
        {"Logic hits", t->n_hits[FLT_SUSPECT_LOGIC], t->n_with_defect[FLT_SUSPECT_LOGIC]},
        {"Logic hits where the defect is visible", t->n_visible_hits, t->n_visible},
        {"Logs reproduced", t->n_reproduced, t->n_cases},
    };
    return rates[index];
}

static double x_of(double percent) { return LEFT + (RIGHT - LEFT) * percent / 100; }

static void draw_bar(const char *method, rate r, double y, FILE *out) {
    double value = flt_percent(r.part, r.whole), low = 0, high = 0;
    flt_rate_interval(r.part, r.whole, &low, &high);
    flt_svg_name("end", LEFT - 8, y, method, 18, out);
    flt_svg_box("track", LEFT, y - 7, RIGHT - LEFT, 14, out);
    flt_svg_box("bar", LEFT, y - 7, x_of(value) - LEFT, 14, out);
    fprintf(out, "<path class=\"wire\" d=\"M%.1f %.1fv10m0 -5H%.1fm0 -5v10\"/>\n", x_of(low), y - 5, x_of(high));
    flt_svg_text("", RIGHT + 12, y, out, "%.2f%% (%.2f-%.2f)", flt_percent_shown(value), flt_percent_shown(low),
                 flt_percent_shown(high));
}

void flt_draw_hit_rates(const flt_campaign_method *methods, size_t n_methods, FILE *out) {
    if (!n_methods) return;
    /* All methods meet the same cases, so a rate applies to all of them or to none. */
    size_t n_rates = 0;
    for (size_t i = 0; i < N_RATES; i++) n_rates += rate_of(&methods->totals, i).whole != 0;
    flt_svg_begin("hit-rates", (double)(n_rates * (HEADING + n_methods * ROW) + FOOT), out);
    double y = 0;
    for (size_t i = 0; i < N_RATES; i++) {
        if (!rate_of(&methods->totals, i).whole) continue;
        y += HEADING;
        flt_svg_text("strong", LEFT, y - 10, out, "%s", rate_of(&methods->totals, i).label);
        for (size_t m = 0; m < n_methods; m++) {
            draw_bar(methods[m].name, rate_of(&methods[m].totals, i), y + ROW / 2.0, out);
            y += ROW;
        }
    }
    for (int percent = 0; percent <= 100; percent += 20)
        flt_svg_text("middle", x_of(percent), y + FLT_SVG_LINE, out, "%d%%", percent);
    flt_svg_end(out, "Callouts, and hits at rank 1, with Wilson's 95%% intervals.");
}
