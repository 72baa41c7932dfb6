#include "cli/report/calibration.h"

#include "cli/report/table.h"

enum { BIN_WIDTH = 100 / FLT_N_CALIBRATION_BINS };

bool flt_calibration_is_empty(const flt_calibration_bin *bins) {
    for (int i = 0; i < FLT_N_CALIBRATION_BINS; i++)
        if (bins[i].n_suspects) return false;
    return true;
}

void flt_calibration_print(const char *method, const flt_calibration_bin *bins, FILE *out) {
    if (flt_calibration_is_empty(bins)) return;
    flt_table table = {.layout = "<>>>>"};
    flt_table_add(&table, "Probability by %s", method);
    flt_table_add_row(&table, "Suspects|Stated|Right|95% interval");
    for (int i = 0; i < FLT_N_CALIBRATION_BINS; i++) {
        const flt_calibration_bin *bin = &bins[i];
        if (!bin->n_suspects) continue;
        double low = 0, high = 0;
        flt_rate_interval(bin->n_right, bin->n_suspects, &low, &high);
        flt_table_add(&table, "%d-%d%%", i * BIN_WIDTH, (i + 1) * BIN_WIDTH);
        flt_table_add_count(&table, bin->n_suspects);
        flt_table_add_percent(&table, flt_bin_stated(bin), "%");
        flt_table_add_percent(&table, flt_bin_right(bin), "%");
        flt_table_add(&table, "(%.2f-%.2f)", flt_percent_shown(low), flt_percent_shown(high));
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
}

static json_t *percent_json(const flt_calibration_bin *bin, double percent) {
    return bin->n_suspects ? json_real(flt_percent_round(percent, FLT_DATA_DECIMALS)) : json_null();
}

json_t *flt_calibration_json(const flt_calibration_bin *bins) {
    json_t *list = json_array();
    for (int i = 0; i < FLT_N_CALIBRATION_BINS; i++) {
        const flt_calibration_bin *bin = &bins[i];
        json_array_append_new(list, json_pack("{s:i, s:i, s:I, s:o, s:o}", "from", i * BIN_WIDTH, "to",
                                              (i + 1) * BIN_WIDTH, "suspects", (json_int_t)bin->n_suspects,
                                              "mean_probability", percent_json(bin, flt_bin_stated(bin)), "right_rate",
                                              percent_json(bin, flt_bin_right(bin))));
    }
    return list;
}
