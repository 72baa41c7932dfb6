/* Patterns from the caller's arrays, and back. They pass through the same letters as those of a file. */
#include "model/array.h"
#include "model/patterns.h"

static flt_status check_arrays(const flt_array *stimuli, const flt_array *responses, const flt_netlist *nl,
                               flt_error *err) {
    size_t n_patterns = stimuli ? stimuli->n_rows : 0;
    FLT_TRY(flt_array_check_shape(stimuli, "stimuli", n_patterns, nl->n_stimuli, err));
    FLT_TRY(flt_check_pattern_count(n_patterns, err));
    FLT_TRY(flt_array_check_values(stimuli, "stimuli", FLT_BIT_X, err));
    if (!responses) return FLT_OK;
    FLT_TRY(flt_array_check_shape(responses, "responses", n_patterns, nl->n_responses, err));
    return flt_array_check_values(responses, "responses", FLT_BIT_X, err);
}

/* Gives `letters`, or NULL if there is no array. */
static const char *spell_row(const flt_array *array, size_t row, char *letters) {
    if (!array) return NULL;
    for (size_t i = 0; i < array->n_columns; i++) letters[i] = flt_bit_letter(flt_array_row(array, row)[i]);
    return letters;
}

flt_status flt_patterns_from_arrays(const flt_array *stimuli, const flt_array *responses, const flt_netlist *netlist,
                                    flt_patterns **patterns, flt_error *err) {
    *patterns = NULL;
    FLT_TRY(check_arrays(stimuli, responses, netlist, err));
    flt_patterns *made = NULL;
    char *letters = FLT_NEW(char, (size_t)netlist->n_stimuli + netlist->n_responses);
    flt_status status = letters ? flt_patterns_new(netlist, &made, err) : flt_fail_memory(err);
    for (size_t row = 0; status == FLT_OK && row < stimuli->n_rows; row++) {
        const char *response = spell_row(responses, row, letters + netlist->n_stimuli);
        status = flt_patterns_check_launch(made, spell_row(stimuli, row, letters), FLT_NOWHERE, err);
        if (status == FLT_OK) status = flt_patterns_append(made, letters, response, err);
    }
    free(letters);
    if (status == FLT_OK)
        *patterns = made;
    else
        flt_patterns_free(made);
    return status;
}

static char *row_as_letters(const flt_array *array, size_t row) {
    return array && array->n_columns ? (char *)flt_array_row(array, row) : NULL;
}

static void turn_letters_to_values(const flt_array *array) {
    for (size_t i = 0; array && i < array->n_rows * array->n_columns; i++)
        array->values[i] = flt_bit_of_letter((char)array->values[i]);
}

flt_status flt_patterns_to_arrays(const flt_patterns *patterns, const flt_array *stimuli, const flt_array *responses,
                                  flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    if (stimuli) FLT_TRY(flt_array_check_shape(stimuli, "stimuli", patterns->n_patterns, nl->n_stimuli, err));
    if (responses) FLT_TRY(flt_array_check_shape(responses, "responses", patterns->n_patterns, nl->n_responses, err));
    for (uint32_t pattern = 0; pattern < patterns->n_patterns; pattern++)
        flt_patterns_get(patterns, pattern, row_as_letters(stimuli, pattern), row_as_letters(responses, pattern));
    turn_letters_to_values(stimuli);
    turn_letters_to_values(responses);
    return FLT_OK;
}
