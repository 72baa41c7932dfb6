#include "cli/report/csv_text.h"

#include "cli/os/alloc.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

void flt_csv_text(const char *text, FILE *out) {
    char *safe = flt_format("%s%s", *text && strchr("=+-@\t\r", *text) ? " " : "", text);
    csv_fwrite(out, safe, strlen(safe));
    free(safe);
}
