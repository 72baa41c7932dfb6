/* A codec as the search sees it. All threads share it.
 *
 * The bits of the stream are further columns of a pattern, after those of its stimulus. Behind a linear decompressor,
 * each cell has a form (base/gf2/system.h) over them. A compactor alone is a codec with no stream. */
#ifndef FLT_ATPG_SEARCH_ENCODING_H
#define FLT_ATPG_SEARCH_ENCODING_H

#include "atpg/search/decompressed.h"

typedef struct {
    uint32_t index;     /* in `forms` */
    uint32_t n_dropped; /* of that form's first unknowns; the others move down */
    bool constant;
} flt_cell_form;

typedef struct {
    /* The circuit to search: the given one or, if the decompressor is not linear, that with its logic in front. */
    const flt_circuit *circuit;
    flt_decompressed decompressed;

    uint32_t first_cell, first_bit; /* columns */
    uint32_t n_bits;                /* of a stream */
    /* Our ring does the same at every shift. So a bit that entered a chain d shifts before its last has the form of the
     * last, without the first d shifts of the stream, and one form for each chain is enough. A netlist's own
     * decompressor gets one for each cell. Both are NULL unless the decompressor is linear. */
    uint64_t *forms;
    flt_cell_form *cell_forms; /* [n_flip_flops] */

    /* A chain is hidden if the column `mask_enable` and its own mask column are both 1. FLT_NONE without masks. */
    uint32_t mask_enable;
    uint32_t *mask_of;             /* [n_responses] the mask column of a cell's chain, or FLT_NONE */
    FLT_VEC(uint32_t) clean_masks; /* those of the chains that seldom unload an X */
    /* The *blinders* of response r are the mask columns blinders.at[blinders_at[r] .. blinders_at[r + 1]), of the
     * chains that often put an X on its unload bit. One that cannot be hidden is FLT_NONE. */
    uint32_t *blinders_at;
    FLT_VEC(uint32_t) blinders;
} flt_encoding;

/* It must not be moved in memory. False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_encoding_init(flt_encoding *encoding, const flt_scan *scan, const flt_circuit *circuit);
void flt_encoding_release(flt_encoding *encoding);

/* Writes the form of a column, from first_cell on, behind a linear decompressor. */
void flt_encoding_get_form(const flt_encoding *encoding, uint32_t column, uint64_t *form);

#endif
