#include "cli/run/journal.h"

#include "cli/os/message.h"
#include "cli/os/output.h"

#include <errno.h>
#include <faultline/text.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { VERSION = 1, LINE_FORMAT = JSON_COMPACT | JSON_ENSURE_ASCII };

#define REFUSE_LINE(err, journal, line, ...) FLT_REFUSE_AT(err, (journal)->path, line, __VA_ARGS__)

static const char *setting(const json_t *settings, const char *key) {
    const char *value = json_string_value(json_object_get(settings, key));
    return value ? value : "unset";
}

static const char *first_differing_key(const json_t *a, const json_t *b) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)a, key, value) {
        if (!json_equal(value, json_object_get(b, key))) return key;
    }
    return NULL;
}

char *flt_settings_difference(const json_t *theirs, const json_t *ours) {
    const char *key = first_differing_key(ours, theirs);
    if (!key) key = first_differing_key(theirs, ours);
    return key ? flt_format("%s %s, not %s", key, setting(theirs, key), setting(ours, key)) : NULL;
}

static void fill_open_settings(json_t *ours, const json_t *theirs) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(ours, key, value) {
        if (json_is_null(value) && json_object_get(theirs, key))
            json_object_set(ours, key, json_object_get(theirs, key));
    }
}

static flt_status read_header(flt_journal *journal, json_t *header, uint32_t line, json_t *settings, flt_error *err) {
    json_int_t version = json_integer_value(json_object_get(header, "journal")), index = 0, count = 0;
    flt_status status = flt_check_version(journal->path, line, "journal", version, VERSION, err);
    if (status != FLT_OK) return status;
    const char *writer = NULL;
    json_t *theirs = NULL;
    if (version < 1 ||
        json_unpack(header, "{s:s, s:[II!], s:o}", "faultline", &writer, "shard", &index, &count, "job", &theirs) ||
        index < 0 || index >= count || count > UINT32_MAX)
        return REFUSE_LINE(err, journal, line, "this is not a journal of faultline");
    journal->writer = flt_format("%s", writer);
    journal->shard = (flt_shard){(uint32_t)index, (uint32_t)count};
    journal->other_versions = json_object();

    fill_open_settings(settings, theirs);
    char *difference = flt_settings_difference(theirs, settings);
    status =
        difference ? REFUSE_LINE(err, journal, line, "this journal is of another job, with %s", difference) : FLT_OK;
    free(difference);
    return status;
}

static flt_status read_entry(flt_journal *journal, json_t *object, flt_journal_entry entry, flt_error *err) {
    json_int_t unit = 0;
    json_t *result = NULL;
    const char *writer = journal->writer;
    if (json_unpack(object, "{s:I, s:o, s?s}", "unit", &unit, "result", &result, "faultline", &writer) || unit < 0)
        return REFUSE_LINE(err, journal, entry.line, "this line is damaged; delete it, and resume");
    entry.unit = (uint64_t)unit;
    if (entry.unit % journal->shard.count != journal->shard.index)
        return REFUSE_LINE(err, journal, entry.line, "unit %" PRIu64 " belongs to another shard", entry.unit);
    journal->entries[journal->n_entries++] = entry;
    if (strcmp(writer, flt_version()) != 0) json_object_set_new(journal->other_versions, writer, json_true());
    return FLT_OK;
}

static bool is_blank(const char *text) { return !text[strspn(text, " \t\n")]; }

static flt_status read_lines(flt_journal *journal, json_t *settings, flt_error *err) {
    size_t n_lines = 0;
    for (const char *c = journal->text; (c = strchr(c, '\n')); c++) n_lines++;
    journal->entries = flt_must_alloc(n_lines, sizeof *journal->entries);

    flt_status status = FLT_OK;
    char *rest = journal->text;
    for (uint32_t line = 1; status == FLT_OK && *rest; line++) {
        const char *text = strsep(&rest, "\n");
        if (is_blank(text)) continue;
        json_t *object = json_loads(text, 0, NULL);
        if (!journal->shard.count)
            status = read_header(journal, object, line, settings, err);
        else if (object || !is_blank(rest))
            status = read_entry(journal, object, (flt_journal_entry){.text = text, .line = line}, err);
        json_decref(object);
    }
    return status == FLT_OK && !journal->shard.count ? REFUSE_LINE(err, journal, 0, "this journal is empty") : status;
}

static int compare_units(const void *left, const void *right) {
    const flt_journal_entry *a = left, *b = right;
    return (a->unit > b->unit) - (a->unit < b->unit);
}

static flt_status read_file(flt_journal *journal, json_t *settings, flt_error *err) {
    flt_status status = flt_text_load(journal->path, &journal->text, NULL, err);
    if (status == FLT_OK) status = read_lines(journal, settings, err);
    if (status != FLT_OK) return status;
    qsort(journal->entries, journal->n_entries, sizeof *journal->entries, compare_units);
    for (const flt_journal_entry *entry = journal->entries + 1; entry < journal->entries + journal->n_entries; entry++)
        if (entry->unit == entry[-1].unit)
            return REFUSE_LINE(err, journal, entry->line, "unit %" PRIu64 " is on line %" PRIu32 " too", entry->unit,
                               entry[-1].line);
    return FLT_OK;
}

flt_status flt_journal_read(flt_journal *journal, const char *path, json_t *settings, flt_error *err) {
    *journal = (flt_journal){.path = path};
    return read_file(journal, settings, err);
}

/* Some file systems of clusters have no locks, so this fails only if another process holds the lock. */
static bool lock(int fd) { return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

/* A machine that goes down can leave zeros for the lines that had not reached its disk. */
static bool cut_zeros(int fd, off_t size) {
    static const char start[] = "{\"journal\":";
    char found[sizeof start] = "", last = '\0';
    if (pread(fd, found, sizeof start - 1, 0) < 0) return false;
    if (strcmp(found, start) != 0) return true;
    while (pread(fd, &last, 1, size - 1) == 1 && !last) size--;
    return last && ftruncate(fd, size) == 0;
}

/* Reads the journal that the file already holds. The caller keeps the file locked until it is replaced. */
static flt_status take_over(flt_journal *journal, int fd, json_t *settings, bool resume, flt_error *err) {
    struct stat file;
    if (fstat(fd, &file) != 0 || !S_ISREG(file.st_mode))
        return REFUSE_LINE(err, journal, 0, "a journal must be a regular file");
    if (!lock(fd) || fstat(fd, &file) != 0 || !file.st_nlink)
        return REFUSE_LINE(err, journal, 0, "another process is writing this journal");
    if (!file.st_size) return FLT_OK;
    if (!resume) return REFUSE_LINE(err, journal, 0, "this file exists; add --resume to go on with it, or remove it");
    return cut_zeros(fd, file.st_size) ? read_file(journal, settings, err) : flt_cannot_write(journal->path, err);
}

static void write_line(json_t *object, FILE *out) {
    json_dumpf(object, out, LINE_FORMAT);
    fputc('\n', out);
    json_decref(object);
}

/* Rewrites the journal, so that it has no half-written line and is plain text, whatever was done to the old file. */
static flt_status rewrite(flt_journal *journal, const json_t *settings, flt_error *err) {
    flt_output copy;
    flt_status status = flt_output_open(&copy, journal->path, err);
    if (status == FLT_OK && !copy.temporary) status = REFUSE_LINE(err, journal, 0, "a journal needs a file of its own");
    if (status == FLT_OK) {
        write_line(json_pack("{s:i, s:s, s:[II], s:O}", "journal", VERSION, "faultline", journal->writer, "shard",
                             (json_int_t)journal->shard.index, (json_int_t)journal->shard.count, "job", settings),
                   copy.stream);
        for (size_t i = 0; i < journal->n_entries; i++) fprintf(copy.stream, "%s\n", journal->entries[i].text);
        lock(fileno(copy.stream));
        status = flt_stream_flush(copy.stream, journal->path, err);
    }
    if (status == FLT_OK) status = flt_output_publish(&copy, err);
    if (status == FLT_OK) {
        journal->stream = copy.stream;
        copy.stream = NULL;
    }
    flt_output_release(&copy);
    return status;
}

flt_status flt_journal_open(flt_journal *journal, const char *path, json_t *settings, flt_shard shard, bool resume,
                            flt_error *err) {
    *journal = (flt_journal){.path = path};
    if (strcmp(path, "-") == 0) return FLT_REFUSE(err, "a journal must be a file, not '-'");
    int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    if (fd < 0) return flt_cannot_write(journal->path, err);
    flt_status status = take_over(journal, fd, settings, resume, err);
    flt_shard found = journal->shard;
    if (status == FLT_OK && found.count && (found.index != shard.index || found.count != shard.count))
        status =
            REFUSE_LINE(err, journal, 0, "this journal is of shard %" PRIu32 "/%" PRIu32 ", not %" PRIu32 "/%" PRIu32,
                        found.index, found.count, shard.index, shard.count);
    journal->shard = shard;
    if (!journal->n_entries) { /* then it is wholly this version's */
        free(journal->writer);
        journal->writer = flt_format("%s", flt_version());
    }
    if (status == FLT_OK) status = rewrite(journal, settings, err);
    close(fd);
    return status;
}

void flt_journal_release(flt_journal *journal) {
    if (journal->stream) fclose(journal->stream);
    json_decref(journal->other_versions);
    free(journal->entries);
    free(journal->writer);
    free(journal->text);
}

const flt_journal_entry *flt_journal_find(const flt_journal *journal, uint64_t unit) {
    if (!journal->n_entries) return NULL;
    flt_journal_entry key = {.unit = unit};
    return bsearch(&key, journal->entries, journal->n_entries, sizeof key, compare_units);
}

json_t *flt_journal_result(const flt_journal_entry *entry) {
    json_t *object = json_loads(entry->text, 0, NULL);
    json_t *result = json_incref(json_object_get(object, "result"));
    json_decref(object);
    return result;
}

flt_status flt_journal_add(flt_journal *journal, uint64_t unit, json_t *result, flt_error *err) {
    const char *writer = strcmp(journal->writer, flt_version()) != 0 ? flt_version() : NULL;
    write_line(json_pack("{s:I, s:O, s:s*}", "unit", (json_int_t)unit, "result", result, "faultline", writer),
               journal->stream);
    return flt_stream_flush(journal->stream, journal->path, err);
}
