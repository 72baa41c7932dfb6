#include "tests/fuzz/readers.h"

#include "base/error.h"
#include "cli/job/log_list.h"
#include "cli/report/die.h"
#include "cli/run/journal.h"
#include "cli/run/regress/baseline.h"

#include <string.h>

#define DESIGN "tests/fuzz/design.v"

/* Simulating more would only slow the fuzzer down. */
enum { MAX_USED_GATES = 2000, N_PATTERNS = 20 };

static struct {
    flt_netlist *netlist, *sequential, *on_capture, *on_shift;
    flt_scan *scan;
    flt_circuit *circuit;
    flt_patterns *patterns;
    flt_tester *tester;
    flt_campaign *campaign;
    flt_case *die;
    FILE *nowhere;
} the;

static flt_status read_with(const char *path, const char *library, flt_netlist **netlist, flt_error *err) {
    flt_netlist_params params = {.libraries = &library, .n_libraries = library != NULL, .n_threads = 1};
    return flt_netlist_read(path, &params, netlist, err);
}

flt_status fuzzed_readers_start(flt_error *err) {
    flt_json_start();
    the.nowhere = fopen("/dev/null", "we");
    const char *library = "tests/fuzz/seeds/liberty/cells.lib";
    FLT_TRY(read_with(DESIGN, library, &the.netlist, err));
    flt_netlist_params launching = {.libraries = &library,
                                    .n_libraries = 1,
                                    .n_threads = 1,
                                    .launch = FLT_LAUNCH_ON_CAPTURE,
                                    .change_inputs = true};
    FLT_TRY(flt_netlist_read(DESIGN, &launching, &the.on_capture, err));
    launching.launch = FLT_LAUNCH_ON_SHIFT;
    FLT_TRY(flt_netlist_read(DESIGN, &launching, &the.on_shift, err));
    flt_netlist_params params = {.libraries = &library, .n_libraries = 1, .sequential = true};
    FLT_TRY(flt_netlist_read(DESIGN, &params, &the.sequential, err));
    FLT_TRY(flt_scan_new(the.netlist, NULL, &the.scan, err));
    FLT_TRY(flt_circuit_new(the.netlist, NULL, &the.circuit, err));
    FLT_TRY(flt_patterns_random(the.netlist, N_PATTERNS, 1, &the.patterns, err));
    FLT_TRY(flt_tester_new(the.circuit, the.patterns, the.scan, &the.tester, err));
    FLT_TRY(flt_campaign_new(the.tester, NULL, &the.campaign, err));
    return flt_case_new(the.campaign, 0, &the.die, err);
}

static flt_status grade(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults, flt_error *err) {
    flt_fsim_params params = {.n_threads = 1};
    FLT_TRY(flt_fsim_run(circuit, patterns, faults, &params, NULL, err));
    return flt_faults_write(faults, the.nowhere, err);
}

static flt_status count_lost_faults(const flt_netlist *netlist, flt_error *err) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(netlist, &info);
    uint64_t n_lost[MAX_USED_GATES];
    if (info.n_violations > MAX_USED_GATES) return FLT_OK;
    return flt_netlist_count_lost_faults(netlist, n_lost, info.n_violations, NULL, err);
}

static flt_status use_netlist(const char *path, const char *library, flt_error *err) {
    flt_netlist *netlist = NULL;
    FLT_TRY(read_with(path, library, &netlist, err));
    flt_faults_info counts = {0};
    flt_netlist_count_faults(netlist, &counts);
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    bool failed =
        counts.n_faults <= 4 * MAX_USED_GATES &&
        (count_lost_faults(netlist, err) || flt_circuit_new(netlist, NULL, &circuit, err) ||
         flt_faults_new(netlist, &faults, err) || flt_patterns_random(netlist, N_PATTERNS, 1, &patterns, err) ||
         grade(circuit, patterns, faults, err));
    if (!failed && circuit) flt_netlist_write(netlist, the.nowhere, NULL, NULL); /* which refuses several frames */
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return failed ? err->status : FLT_OK;
}

static flt_status read_netlist(const char *path, flt_error *err) { return use_netlist(path, NULL, err); }

static flt_status read_library(const char *path, flt_error *err) { return use_netlist(DESIGN, path, err); }

static flt_status read_genlib(const char *path, flt_error *err) {
    return use_netlist("tests/fuzz/mapped.blif", path, err);
}

static flt_status read_under_protocol(const char *design, const char *path, flt_error *err) {
    const char *library = "tests/fuzz/seeds/liberty/cells.lib";
    flt_netlist_params params = {.libraries = &library, .n_libraries = 1, .protocol = path, .n_threads = 1};
    flt_netlist *netlist = NULL;
    flt_status status = flt_netlist_read(design, &params, &netlist, err);
    flt_netlist_free(netlist);
    return status;
}

static flt_status read_protocol(const char *path, flt_error *err) {
    return read_under_protocol("tests/fuzz/controlled.v", path, err);
}

static flt_status read_compressors(const char *path, flt_error *err) {
    return read_under_protocol("tests/fuzz/compressed.v", path, err);
}

static flt_status grade_transitions(const flt_netlist *netlist, const char *path, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_circuit *circuit = NULL;
    flt_faults *faults = NULL;
    flt_status status = flt_patterns_read(path, netlist, &patterns, err);
    if (status == FLT_OK) status = flt_circuit_new(netlist, NULL, &circuit, err);
    if (status == FLT_OK) status = flt_faults_new(netlist, &faults, err);
    if (status == FLT_OK) status = grade(circuit, patterns, faults, err);
    flt_faults_free(faults);
    flt_circuit_free(circuit);
    flt_patterns_free(patterns);
    return status;
}

/* Patterns of any format, as a test for transition faults. */
static flt_status read_launches(const char *path, flt_error *err) {
    flt_status status = grade_transitions(the.on_capture, path, err);
    return status == FLT_ERR_INPUT ? grade_transitions(the.on_shift, path, err) : status;
}

static flt_status read_patterns(const char *path, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_tester *tester = NULL;
    flt_status status = flt_patterns_read(path, the.netlist, &patterns, err);
    if (status == FLT_OK) status = flt_lsim_run(the.circuit, patterns, NULL, NULL, err);
    const flt_scan *scan = patterns && flt_patterns_scan(patterns) ? flt_patterns_scan(patterns) : the.scan;
    if (status == FLT_OK) status = flt_tester_new(the.circuit, patterns, scan, &tester, err);
    flt_tester_free(tester);
    flt_patterns_free(patterns);
    return status;
}

static flt_status read_sequence(const char *path, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_circuit *circuit = NULL;
    flt_status status = flt_patterns_read(path, the.sequential, &patterns, err);
    if (status == FLT_OK) status = flt_circuit_new(the.sequential, NULL, &circuit, err);
    if (status == FLT_OK) status = flt_lsim_run(circuit, patterns, NULL, NULL, err);
    flt_circuit_free(circuit);
    flt_patterns_free(patterns);
    return status;
}

static flt_status read_faults(const char *path, flt_error *err) {
    flt_faults *faults = NULL;
    flt_status status = flt_faults_read(path, the.netlist, &faults, err);
    if (status == FLT_OK) status = grade(the.circuit, the.patterns, faults, err);
    flt_faults_free(faults);
    return status;
}

/* Takes over the log. */
static flt_status use_log(flt_faillog *log, flt_error *err) {
    flt_status status = flt_faillog_write(log, the.nowhere, err);
    flt_faillog_free(log);
    return status;
}

static flt_status read_log(const char *path, flt_error *err) {
    flt_lot *lot = NULL;
    flt_status status = flt_lot_read(path, flt_tester_program(the.tester), &lot, err);
    for (size_t die = 0; status == FLT_OK && die < flt_lot_count(lot); die++) {
        flt_faillog *log = NULL;
        status = flt_lot_log(lot, die, &log, err);
        if (status == FLT_OK) status = use_log(log, err);
    }
    flt_lot_free(lot);
    return status;
}

static flt_status read_observed(const char *path, flt_error *err) {
    flt_faillog *log = NULL;
    FLT_TRY(flt_faillog_compare(path, flt_tester_program(the.tester), &log, NULL, err));
    return use_log(log, err);
}

/* No log may lead to a suspect that has no group, no probability, or a name that cannot be read again. */
static flt_status check_suspects(const flt_diagnosis *diagnosis, flt_error *err) {
    flt_suspect s = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &s); i++) {
            flt_status status = flt_defect_locate(the.scan, s.defect, &(flt_defect_place){0}, err);
            if (status == FLT_ERR_MEMORY) return status;
            bool is_percentage = s.probability >= 0 && s.probability <= 100;
            if (status != FLT_OK || !is_percentage || !flt_diagnosis_get_group(diagnosis, s.group, NULL)) abort();
        }
    return FLT_OK;
}

/* This is a thousand times slower than reading, so it has a turn of its own. */
static flt_status diagnose_log(const char *path, flt_error *err) {
    flt_faillog *log = NULL;
    flt_status status = flt_faillog_read(path, flt_tester_program(the.tester), &log, err);
    flt_diagnose_params params = {0};
    for (; status == FLT_OK && flt_method_name(params.method); params.method++) {
        flt_diagnosis *diagnosis = NULL;
        status = flt_diagnose(the.tester, log, &params, &diagnosis, err);
        if (status == FLT_OK) status = check_suspects(diagnosis, err);
        flt_diagnosis_free(diagnosis);
    }
    flt_faillog_free(log);
    return status;
}

static flt_status read_compacted(const char *path, flt_error *err) {
    flt_compacted *compacted = NULL;
    flt_status status = flt_compacted_read(path, flt_tester_program(the.tester), &compacted, err);
    if (status == FLT_OK) status = flt_compacted_write(compacted, the.nowhere, err);
    flt_compacted_free(compacted);
    return status;
}

/* The words of a command line: a polynomial, a register's state, and defects, a line each. */
static flt_status read_words(const char *path, flt_error *err) {
    char *text = NULL;
    FLT_TRY(flt_text_load(path, &text, NULL, err));
    const char *lines[8] = {NULL};
    size_t n = 0;
    for (char *rest = text; *rest && n < sizeof lines / sizeof *lines;) lines[n++] = strsep(&rest, "\n");
    flt_lfsr *lfsr = NULL;
    flt_faillog *log = NULL;
    flt_lfsr_params params = {.polynomial = lines[0], .seed = lines[1]};
    flt_status status = flt_lfsr_new(&params, &lfsr, err);
    if (status == FLT_OK && n > 2) status = flt_tester_inject(the.tester, lines + 2, n - 2, NULL, &log, err);
    flt_faillog_free(log);
    flt_lfsr_free(lfsr);
    free(text);
    return status;
}

static flt_status answer_from(void *report, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                              flt_error *err) {
    (void)tester, (void)log;
    return flt_die_read(report, answer, err);
}

/* What a method of --external prints. */
static flt_status read_answer(const char *path, flt_error *err) {
    json_t *report = json_load_file(path, JSON_DECODE_INT_AS_REAL, NULL);
    flt_record record = {0};
    flt_status status = flt_case_try(the.die, answer_from, report, &record, err);
    json_decref(report);
    return status;
}

static flt_status read_predictions(const char *path, flt_error *err) {
    flt_predictions *predictions = NULL;
    FLT_TRY(flt_predictions_read(path, the.scan, &predictions, err));
    flt_status status = flt_predictions_try(predictions, 0, the.die, NULL, err);
    flt_predictions_free(predictions);
    return status;
}

static flt_status read_journal(const char *path, flt_error *err) {
    json_t *settings = json_pack("{s:s}", "command", "campaign");
    flt_journal journal;
    flt_status status = flt_journal_read(&journal, path, settings, err);
    for (size_t i = 0; status == FLT_OK && i < journal.n_entries; i++)
        json_decref(flt_journal_result(&journal.entries[i]));
    flt_journal_release(&journal);
    json_decref(settings);
    return status;
}

static flt_status read_baseline(const char *path, flt_error *err) {
    json_t *records = NULL;
    FLT_TRY(flt_baseline_read(path, &records, err));
    json_decref(
        flt_baseline_changes(json_object_get(records, "a/x"), json_object_get(records, "a/y"), &(flt_words){0}, 0));
    json_decref(flt_baseline_fault_changes(json_object_get(records, "a/x"), json_object_get(records, "a/y"), NULL));
    flt_baseline_write(records, the.nowhere);
    json_decref(records);
    return FLT_OK;
}

/* With a '/' or a '~', a file pattern could send the fuzzer through the whole machine. */
static flt_status read_suite(const char *path, flt_error *err) {
    char *text = NULL;
    FLT_TRY(flt_text_load(path, &text, NULL, err));
    for (char *c = text; (c = strpbrk(c, "/~"));) *c = '_';
    flt_suite suite;
    flt_status status = flt_suite_parse(&suite, path, text, err);
    flt_suite_release(&suite);
    free(text);
    return status;
}

static flt_status read_log_list(const char *path, flt_error *err) {
    flt_log_list list;
    flt_status status = flt_log_list_read(&list, path, err);
    for (size_t i = 0; i < list.n; i++)
        if (!*list.paths[i] || strchr(list.paths[i], '\n')) abort();
    flt_log_list_release(&list);
    return status;
}

/* Where one call tells several formats apart, each has its own seeds and its own turn. */
const fuzzed_reader fuzzed_readers[] = {
    {"aiger", read_netlist},
    {"answer", read_answer},
    {"baseline", read_baseline},
    {"bench", read_netlist},
    {"blif", read_netlist},
    {"compacted", read_compacted},
    {"compressors", read_compressors},
    {"diagnosis", diagnose_log},
    {"faillog", read_log},
    {"faults", read_faults},
    {"genlib", read_genlib},
    {"isc", read_netlist},
    {"journal", read_journal},
    {"launch", read_launches},
    {"liberty", read_library},
    {"logs", read_log_list},
    {"models", read_library},
    {"observed", read_observed},
    {"patterns", read_patterns},
    {"predictions", read_predictions},
    {"protocol", read_protocol},
    {"sequence", read_sequence},
    {"stil", read_patterns},
    {"suite", read_suite},
    {"tessent", read_patterns},
    {"verilog", read_netlist},
    {"words", read_words},
    {NULL, NULL},
};
