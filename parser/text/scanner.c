/* The state behind a flex scanner. */
#include "parser/text/scanner.h"

#include "base/limits.h"
#include "base/memory.h"
#include <assert.h>

flt_status flt_scanner_init(flt_scanner *scanner, const flt_text *text, flt_error *err) {
    if (text->length + 2 >= FLT_GIB(FLT_MAX_SCANNED_GIB))
        return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = text->name},
                        "the text is longer than the limit of %d GiB for this format", FLT_MAX_SCANNED_GIB);
    *scanner = (flt_scanner){.file = text->name, .line_start = text->bytes, .line = 1};
    return FLT_OK;
}

void *flt_scanner_alloc(flt_scanner *scanner, size_t n_bytes) {
    void *block = scanner->pool + scanner->n_used;
    scanner->n_used += (n_bytes + sizeof *scanner->pool - 1) / sizeof *scanner->pool;
    assert(scanner->n_used <= FLT_COUNT(scanner->pool));
    return block;
}
