/* JSON reports, built with Jansson. A key may be a path such as "faults.total", which makes nested objects.
 * Nothing here fails: see cli/os/alloc.h. */
#ifndef FLT_CLI_REPORT_JSON_H
#define FLT_CLI_REPORT_JSON_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* Fifteen digits print a rounded decimal exactly. Jansson's usual seventeen would show its binary error. */
#define FLT_JSON_DIGITS JSON_REAL_PRECISION(15)

/* Comes before any other use of Jansson. */
void flt_json_start(void);

/* Takes over `value`, and returns it for the caller to fill. NULL, which json_real gives for infinity, puts null. */
json_t *flt_json_put(json_t *object, const char *path, json_t *value);
void flt_json_put_count(json_t *object, const char *path, uint64_t count);
/* FLT_NONE puts null. */
void flt_json_put_index(json_t *object, const char *path, uint32_t index);
void flt_json_put_percent(json_t *object, const char *path, double percent);
/* A percentage with nine significant digits, so that a small one is not lost. */
void flt_json_put_probability(json_t *object, const char *path, double percent);
void flt_json_put_seconds(json_t *object, const char *path, double seconds);
void flt_json_put_text(json_t *object, const char *path, const char *text);

/* A string of any bytes, or null for NULL. JSON holds only UTF-8, so every other byte is spelled "\xE9". A backslash
 * that would read as such a spelling is itself spelled "\x5C", which keeps distinct names distinct. */
json_t *flt_json_text(const char *text);
/* The reverse: the bytes that a JSON string spells, as a new string. */
char *flt_json_bytes(const json_t *string);
json_t *flt_json_texts(const char *const *texts, size_t n_texts);

/* Seeds use all 64 bits, and Jansson's integers are signed, so they stay outside the tree. */
typedef struct {
    const char *key;
    uint64_t value;
} flt_json_seed;

/* Prints one object: the version, the seeds, then the members of `body`, which must have some. */
void flt_json_print(FILE *out, const flt_json_seed *seeds, size_t n_seeds, const json_t *body);

#endif
