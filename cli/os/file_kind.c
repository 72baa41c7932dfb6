#include "cli/os/file_kind.h"

#include "cli/os/message.h"
#include "cli/os/own_netlist.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <zlib.h>

/* Enough to get past the licence at the top of a netlist or a library. */
enum { HEAD_BYTES = 1 << 16 };

static const char *const nouns[FLT_N_FILE_KINDS] = {
    [FLT_FILE_PAGE] = "a web page",
    [FLT_FILE_DIE_TABLE] = "a table of dies",
    [FLT_FILE_FAIL_LOG] = "a fail log",
    [FLT_FILE_COMPACTED] = "a compacted response",
    [FLT_FILE_JOURNAL] = "a journal",
    [FLT_FILE_SUITE] = "a suite",
    [FLT_FILE_PATTERNS] = "patterns or responses",
    [FLT_FILE_LIBERTY] = "a cell library",
    [FLT_FILE_NETLIST] = "a netlist",
    [FLT_FILE_UTF16] = "text in UTF-16",
};

typedef enum { FIRST_LINE, ANY_LINE } place;

/* Shell patterns for the lines that identify a kind of file. The first match wins, so a testbench is not taken for a
 * netlist. */
static const struct {
    flt_file_kind kind;
    place where;
    const char *pattern;
} signs[] = {
    {FLT_FILE_PAGE, FIRST_LINE, "<!doctype html*"},
    {FLT_FILE_PAGE, FIRST_LINE, "<html*"},
    {FLT_FILE_DIE_TABLE, FIRST_LINE, "index,log,die,verdict,*"},
    {FLT_FILE_FAIL_LOG, FIRST_LINE, "faillog[ \t]*"},
    {FLT_FILE_COMPACTED, FIRST_LINE, "compacted[ \t]*"},
    {FLT_FILE_JOURNAL, FIRST_LINE, "{\"journal\":*"},
    {FLT_FILE_SUITE, FIRST_LINE, "suite[ \t]*"},
    {FLT_FILE_PATTERNS, FIRST_LINE, "patterns[ \t]*"},
    {FLT_FILE_PATTERNS, ANY_LINE, "STIL [0-9]*"},
    {FLT_FILE_PATTERNS, ANY_LINE, "module testbench;"},
    {FLT_FILE_PATTERNS, ANY_LINE, "module testbench_2;"},
    {FLT_FILE_LIBERTY, ANY_LINE, "library[ \t(]*)*"},
    {FLT_FILE_LIBERTY, ANY_LINE, "GATE[ \t]*=*"},
    {FLT_FILE_NETLIST, ANY_LINE, "module[ \t]*"},
    {FLT_FILE_NETLIST, ANY_LINE, "INPUT(*"},
    {FLT_FILE_NETLIST, ANY_LINE, "INPUT[ \t](*"},
    {FLT_FILE_NETLIST, ANY_LINE, "[0-9]*[ \t]inpt[ \t]*"},
    {FLT_FILE_NETLIST, ANY_LINE, "([*]*[*])*module[ \t]*"},
    {FLT_FILE_NETLIST, ANY_LINE, ".model[ \t]*"},
    {FLT_FILE_NETLIST, ANY_LINE, ".inputs[ \t]*"},
    {FLT_FILE_NETLIST, FIRST_LINE, "a[ai]g [0-9]*"},
    {FLT_FILE_UTF16, FIRST_LINE, "\xff\xfe*"},
    {FLT_FILE_UTF16, FIRST_LINE, "\xfe\xff*"},
};

/* The file may be gzipped. Returns the number of bytes, or -1. */
static int read_head(const char *path, char *head) {
    errno = 0;
    gzFile file = gzopen(path, "rbe");
    int length = file ? gzread(file, head, HEAD_BYTES) : -1;
    if (length < 0 && errno == ENOMEM) flt_out_of_memory();
    if (file) gzclose(file);
    return length;
}

static flt_file_kind kind_of_line(const char *line, bool is_first) {
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if ((is_first || signs[i].where == ANY_LINE) && fnmatch(signs[i].pattern, line, FNM_CASEFOLD) == 0)
            return signs[i].kind;
    bool all_bits = strspn(line, "01LlHhXxZzP \t") == strcspn(line, "#");
    return is_first && all_bits ? FLT_FILE_PATTERNS : FLT_FILE_OTHER;
}

/* Blank lines, and comments that begin with '#', do not count. */
static flt_file_kind kind_of(char *head) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (strncmp(head, byte_order_mark, strlen(byte_order_mark)) == 0) head += strlen(byte_order_mark);
    flt_file_kind kind = FLT_FILE_OTHER;
    for (bool is_first = true; head && kind == FLT_FILE_OTHER;) {
        const char *line = strsep(&head, "\r\n");
        line += strspn(line, " \t");
        if (!*line || *line == '#') continue;
        kind = kind_of_line(line, is_first);
        is_first = false;
    }
    return kind;
}

static bool is_report(flt_file_kind kind) { return kind == FLT_FILE_PAGE || kind == FLT_FILE_DIE_TABLE; }

flt_status flt_file_kind_check(const char *path, const char *option, flt_file_kind written, flt_error *err) {
    char *head = flt_must_alloc(HEAD_BYTES + 1, 1);
    bool is_empty = read_head(path, head) == 0, is_own = written == FLT_FILE_NETLIST && flt_is_own_netlist(head);
    flt_file_kind found = kind_of(head);
    free(head);
    if (is_empty || is_own) return FLT_OK;
    if (found == FLT_FILE_NETLIST && written == found)
        return FLT_REFUSE_AT(err, path, 0,
                             "--%s would overwrite a netlist that faultline did not write; name another "
                             "file, or remove this one",
                             option);
    if (found == written) return FLT_OK;
    if (is_report(written))
        return FLT_REFUSE_AT(err, path, 0, "--%s would overwrite a file that is no %s; name another file", option,
                             nouns[written] + strlen("a "));
    if (found == FLT_FILE_OTHER) return FLT_OK;
    return FLT_REFUSE_AT(err, path, 0, "--%s would overwrite %s, as this file holds %s; name another file", option,
                         is_report(found) ? "a report" : "an input", nouns[found]);
}
