#include "app/file_kind.h"

#include "app/message.h"

#include <regex.h>
#include <stdlib.h>
#include <zlib.h>

/* Enough to get past the licence at the top of a netlist or a library. */
enum { HEAD_BYTES = 1 << 16 };

#define START "^(\xEF\xBB\xBF)?[[:space:]]*"
#define FIRST_WORD START "(#[^\n]*\n[[:space:]]*)*"
#define ANY_LINE "(^(\xEF\xBB\xBF)?|\n)[ \t]*"

/* The first that matches counts, so a testbench is no netlist. */
static const struct {
    const char *noun, *regex;
} kinds[FLT_N_FILE_KINDS] = {
    [FLT_FILE_PAGE] = {"a web page", START "<(!doctype html|html)"},
    [FLT_FILE_FAIL_LOG] = {"a fail log", FIRST_WORD "faillog[ \t]"},
    [FLT_FILE_COMPACTED] = {"a compacted response", FIRST_WORD "compacted[ \t]"},
    [FLT_FILE_JOURNAL] = {"a journal", START "[{]\"journal\":"},
    [FLT_FILE_SUITE] = {"a suite", FIRST_WORD "suite[ \t]"},
    [FLT_FILE_PATTERNS] = {"patterns or responses", FIRST_WORD "(patterns[ \t]+[0-9]|[01XZP][01XZP \t]*([#\r\n]|$))"
                                                               "|" ANY_LINE "(STIL[ \t]+[0-9]|module testbench;)"},
    [FLT_FILE_LIBERTY] = {"a cell library", ANY_LINE "library[ \t]*[(]"},
    [FLT_FILE_NETLIST] = {"a netlist", ANY_LINE "(module[[:space:]]|(input|output)[ \t]*[(]|[0-9]+ +[^ ]+ +inpt )"},
};

/* The file may be gzipped. Returns the number of bytes, or -1. */
static int read_head(const char *path, char *head) {
    gzFile file = gzopen(path, "rbe");
    if (!file) return -1;
    int length = gzread(file, head, HEAD_BYTES);
    gzclose(file);
    return length;
}

static bool matches(const char *regex, const char *text) {
    regex_t compiled;
    if (regcomp(&compiled, regex, REG_EXTENDED | REG_ICASE | REG_NOSUB) != 0) flt_out_of_memory();
    bool found = regexec(&compiled, text, 0, NULL, 0) == 0;
    regfree(&compiled);
    return found;
}

static flt_file_kind kind_of(const char *head) {
    for (flt_file_kind kind = FLT_FILE_OTHER + 1; kind < FLT_N_FILE_KINDS; kind++)
        if (matches(kinds[kind].regex, head)) return kind;
    return FLT_FILE_OTHER;
}

flt_status flt_file_kind_check(const char *path, const char *option, flt_file_kind written, flt_error *err) {
    char *head = flt_must_alloc(HEAD_BYTES + 1, 1);
    bool is_empty = read_head(path, head) == 0;
    flt_file_kind found = kind_of(head);
    free(head);
    if (is_empty || found == written) return FLT_OK;
    if (written == FLT_FILE_PAGE)
        return FLT_REFUSE_AT(err, path, 0, "--%s would overwrite a file that is no web page; name another file",
                             option);
    if (found == FLT_FILE_OTHER) return FLT_OK;
    return FLT_REFUSE_AT(err, path, 0, "--%s would overwrite %s, as this file holds %s; name another file", option,
                         found == FLT_FILE_PAGE ? "a report" : "an input", kinds[found].noun);
}
