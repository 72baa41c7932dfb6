/* Patterns that are bound to a scan architecture with a compactor, and perhaps a decompressor.
 *
 * Such a set keeps its stimuli cell by cell like any other, so no simulator knows of a decompressor. Beside them it has
 * what the tester really applies and compares: the streams, and the unload bits of the output channels. */
#ifndef FLT_MODEL_STREAMS_H
#define FLT_MODEL_STREAMS_H

#include "model/patterns.h"

/* Refuses patterns that cannot be applied through a scan architecture. */
flt_status flt_patterns_check_scan(const flt_patterns *patterns, const flt_scan *scan, flt_error *err);

/* A pattern as the pins see it. Each string has a '0', '1' or 'X' for each of its items. */
typedef struct {
    const char *stimulus; /* by column; a decompressor overrides those of the scan cells */
    const char *stream;   /* with no X; NULL without a decompressor */
    const char *response; /* by column, of which only the outputs count; NULL if nothing is expected */
    const char *unload;   /* by unload bit; NULL if the response is */
} flt_pin_pattern;

/* Appends to a bound set. */
flt_status flt_patterns_append_stream(flt_patterns *patterns, flt_pin_pattern pattern, flt_error *err);
/* An empty set that a scan architecture can apply: it is bound if there is a decompressor. Free it even after a
 * failure. */
flt_status flt_patterns_new_for(const flt_scan *scan, flt_patterns **patterns, flt_error *err);
/* Appends a pattern of another set for the same architecture. `response` is by column, and may be NULL. */
flt_status flt_patterns_append_from(flt_patterns *patterns, const flt_patterns *from, uint32_t pattern,
                                    const char *response, flt_error *err);
/* Brings the loads and the masks of a word up to date with its streams. */
void flt_patterns_decompress(flt_patterns *patterns, size_t word);
/* Stores a random set that has just been bound to a decompressor, with random streams that mask nothing. */
flt_status flt_patterns_draw_streams(flt_patterns *patterns, flt_error *err);

/* The word of each bit of the stream. */
static inline uint64_t *flt_patterns_streams(const flt_patterns *patterns, size_t word) {
    return patterns->streams.at + word * flt_stream_length(patterns->scan->codec);
}

/* The patterns of a word in which a chain reaches the compactor. Any set may be asked, for any word. */
static inline uint64_t flt_patterns_shown(const flt_patterns *patterns, uint32_t chain, size_t word) {
    size_t at = patterns->shown.n ? word * patterns->scan->n_chains + chain : 0;
    return at < patterns->shown.n ? patterns->shown.at[at] : UINT64_MAX;
}

/* What an unload bit is expected to be. X if nothing is. */
flt_rails flt_patterns_unload(const flt_patterns *patterns, uint32_t bit, size_t word);
/* The patterns of a word on which the tester looks at an unload bit, which has these inputs. Any set may be asked. */
uint64_t flt_patterns_unload_strobes(const flt_patterns *patterns, uint32_t bit, flt_compactor_inputs inputs,
                                     size_t word);

/* An unload bit of a bound set, given a word of each response column. */
flt_rails flt_patterns_compact(const flt_patterns *patterns, uint32_t bit, size_t word, const flt_rails *responses);
/* The same for one pattern and all unload bits, in letters. */
void flt_patterns_spell_unload(const flt_patterns *patterns, uint32_t pattern, const char *response, char *unload);

#endif
