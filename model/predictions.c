#include "model/predictions.h"

void flt_predictions_free(flt_predictions *predictions) {
    if (!predictions) return;
    free(predictions->rows.at);
    free(predictions);
}

void flt_predictions_get_info(const flt_predictions *predictions, flt_predictions_info *info) {
    *info = (flt_predictions_info){0};
    for (size_t i = 0; i < predictions->rows.n; i++) {
        const flt_prediction *row = &predictions->rows.at[i];
        if (i && row->case_index == info->last_case) continue;
        *info = (flt_predictions_info){info->n_cases + 1, row->case_index, row->line};
    }
}
