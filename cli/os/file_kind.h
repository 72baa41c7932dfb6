/* What a file holds, judged by how it begins. This keeps an output from replacing a file of another kind, which a
 * forgotten name would do: in `--html *.log`, the shell hands the first log to --html. */
#ifndef FLT_CLI_OS_FILE_KIND_H
#define FLT_CLI_OS_FILE_KIND_H

#include <faultline/base.h>

typedef enum {
    FLT_FILE_OTHER, /* reports, such as a CSV file, and all that we do not know */
    FLT_FILE_PAGE,
    FLT_FILE_DIE_TABLE, /* the CSV of a lot */
    FLT_FILE_FAIL_LOG,
    FLT_FILE_COMPACTED,
    FLT_FILE_JOURNAL,
    FLT_FILE_SUITE,
    FLT_FILE_PATTERNS, /* also responses, vectors and a testbench */
    FLT_FILE_LIBERTY,
    FLT_FILE_NETLIST,
    FLT_FILE_UTF16, /* of any kind: we write none */
    FLT_N_FILE_KINDS
} flt_file_kind;

/* Refuses to let the option, which writes this kind, replace a regular file of another known kind. A page or a table of
 * dies replaces only its like, since a tester's log may look like anything. A netlist replaces only one that
 * faultline wrote, since `convert -o a.v b.v` would run just as well with its names mixed up. */
flt_status flt_file_kind_check(const char *path, const char *option, flt_file_kind written, flt_error *err);

#endif
