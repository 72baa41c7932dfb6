/* Each allocation of the library fails in turn. A call then reports FLT_ERR_MEMORY, or gives its usual result. In the
 * build with sanitizers, it must also leak nothing. */
#include "base/error.h"
#include "base/memory.h"
#include "model/faillog.h"
#include "sim/logic/circuit.h"
#include "tests/fuzz/readers.h"
#include "tests/memory/wrappers.h"
#include "tests/support/diag_fixture.h"

#include <glob.h>
#include <inttypes.h>
#include <omp.h>
#include <string.h>

/* A search allocates in loops, by the ten thousand. A job with more than so many fails once at each place. */
enum { SMALL_JOB = 1500 };

/* Makes some calls, prints their results, and frees what they made. */
typedef flt_status job_fn(const void *subject, FILE *out, flt_error *err);

static flt_status attempt(job_fn *job, const void *subject, char *printed, size_t capacity) {
    *printed = '\0';
    FILE *out = fmemopen(printed, capacity, "w");
    flt_status status = job(subject, out, &test_err);
    fclose(out);
    return status;
}

/* A job with more than `n_small` allocations fails only at the places that have not been surveyed before. */
static void sweep_places(const char *name, job_fn *job, const void *subject, long n_small) {
    static char expected[1 << 18], found[sizeof expected];
    omp_set_num_threads(1);
    REQUIRE_OK(attempt(job, subject, expected, sizeof expected)); /* A tester works some things out only once. */
    survey_allocations();
    REQUIRE_OK(attempt(job, subject, expected, sizeof expected));
    long n_allocations = count_allocations();
    REQUIRE(n_allocations > 0, "%s allocates nothing", name);
    for (long n = 0; n < n_allocations; n++) {
        if (n_allocations > n_small && allocation_repeats(n) > 0) continue;
        fail_allocation_after(n);
        flt_status status = attempt(job, subject, found, sizeof found);
        REQUIRE(allocation_failed(), "%s has no allocation %ld this time", name, n);
        if (status == FLT_OK)
            REQUIRE(strcmp(found, expected) == 0, "%s, allocation %ld: another result", name, n);
        else
            REQUIRE(status == FLT_ERR_MEMORY && test_err.status == status, "%s, allocation %ld: status %d, %s", name, n,
                    status, test_err.message);
    }
}

static void sweep(const char *name, job_fn *job, const void *subject) {
    forget_places();
    sweep_places(name, job, subject, SMALL_JOB);
}

/* ---- Readers ---- */

typedef struct {
    const fuzzed_reader *reader;
    const char *path;
} seed;

static flt_status read_seed(const void *subject, FILE *out, flt_error *err) {
    (void)out;
    const seed *s = subject;
    return s->reader->read(s->path, err);
}

static void every_reader(void) {
    REQUIRE_OK(fuzzed_readers_start(&test_err));
    for (const fuzzed_reader *reader = fuzzed_readers; reader->name; reader++) {
        /* Diagnosis comes below. The others are the command's own, which ends when it runs out. */
        if (strstr("diagnosis answer baseline journal logs suite", reader->name)) continue;
        glob_t paths;
        REQUIRE(glob(test_format("tests/fuzz/seeds/%s/*", reader->name), 0, NULL, &paths) == 0, "no seeds");
        for (char **path = paths.gl_pathv; *path; path++)
            if (!strstr(*path, "/bad-")) sweep(*path, read_seed, &(seed){reader, *path});
        globfree(&paths);
    }
}

/* ---- Everything else, on one small chip ---- */

static struct {
    flt_netlist *netlist;
    flt_scan *scan;
    flt_circuit *circuit;
    flt_stumps *stumps;
    const flt_patterns *patterns;
    flt_tester *tester;
} the;

enum { N_PATTERNS = 48 };

static void load_chip(void) {
    if (the.tester) return;
    REQUIRE_OK(flt_netlist_read("circuits/tiny.bench", NULL, &the.netlist, &test_err));
    REQUIRE_OK(flt_scan_new(the.netlist, &(flt_scan_params){.n_chains = 1}, &the.scan, &test_err));
    REQUIRE_OK(flt_circuit_new(the.netlist, NULL, &the.circuit, &test_err));
    flt_stumps_params params = {.n_patterns = N_PATTERNS};
    REQUIRE_OK(flt_stumps_new(the.scan, &params, &the.stumps, &test_err));
    the.patterns = flt_stumps_patterns(the.stumps);
    REQUIRE_OK(flt_tester_new(the.circuit, the.patterns, the.scan, &the.tester, &test_err));
}

static bool write_pattern(void *writer, uint32_t pattern, const char *stimulus, const char *response) {
    (void)pattern;
    return flt_pattern_writer_add(writer, stimulus, response, NULL) == FLT_OK;
}

static flt_status write_patterns(const void *format, FILE *out, flt_error *err) {
    flt_pattern_writer *writer = NULL;
    flt_pattern_writer_params params = {.format = *(const flt_pattern_format *)format, .scan = the.scan};
    FLT_TRY(flt_pattern_writer_new(out, the.netlist, &params, &writer, err));
    flt_lsim_params run = {.on_response = write_pattern, .context = writer};
    bool failed = flt_lsim_run(the.circuit, the.patterns, &run, NULL, err) || flt_pattern_writer_finish(writer, err);
    flt_pattern_writer_free(writer);
    return failed ? err->status : FLT_OK;
}

static flt_status write_netlist(const void *params, FILE *out, flt_error *err) {
    return flt_netlist_write(the.netlist, out, params, err);
}

static void every_writer(void) {
    load_chip();
    for (flt_pattern_format format = 0; flt_pattern_format_name(format); format++)
        sweep(flt_pattern_format_name(format), write_patterns, &format);
    for (flt_write_params params = {0}; flt_write_format_name(params.format); params.format++) {
        params.scan = the.scan;
        sweep(flt_write_format_name(params.format), write_netlist, &params);
    }
}

static flt_status grade(const void *subject, FILE *out, flt_error *err) {
    (void)subject;
    flt_faults *faults = NULL;
    flt_patterns *made = NULL;
    flt_fsim_params counting = {.no_drop = true};
    flt_atpg_params atpg = {.n_detect = 2};
    bool aliased[64];
    bool failed = flt_faults_new(the.netlist, &faults, err) ||
                  flt_fsim_run_part(the.circuit, the.patterns, faults, 1, 2, &counting, NULL, err) ||
                  flt_faults_write(faults, out, err) ||
                  flt_stumps_grade(the.stumps, the.circuit, faults, NULL, aliased, err) ||
                  flt_faults_write(faults, out, err) || flt_atpg_run(the.circuit, faults, &atpg, &made, NULL, err) ||
                  flt_faults_write(faults, out, err);
    flt_patterns_free(made);
    flt_faults_free(faults);
    return failed ? err->status : FLT_OK;
}

typedef struct {
    const char *path;
    flt_fsim_params params;
} compiled_job;

/* Whatever fails in compiling, the engine must give the same results. */
static flt_status grade_compiled(const void *subject, FILE *out, flt_error *err) {
    const compiled_job *job = subject;
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    flt_lsim_stats good = {0};
    bool failed = flt_netlist_read(job->path, NULL, &netlist, err) || flt_circuit_new(netlist, NULL, &circuit, err);
    if (!failed) circuit->compiles = FLT_COMPILE_ALWAYS;
    failed = failed || flt_patterns_random(netlist, 5000, 1, &patterns, err) || flt_faults_new(netlist, &faults, err) ||
             flt_fsim_run(circuit, patterns, faults, &job->params, NULL, err) || flt_faults_write(faults, out, err) ||
             flt_lsim_run(circuit, patterns, &(flt_lsim_params){.digest = true}, &good, err);
    fprintf(out, "%" PRIx64, good.digest);
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return failed ? err->status : FLT_OK;
}

static flt_status tell_apart(const void *subject, FILE *out, flt_error *err) {
    (void)subject;
    flt_faults *faults = NULL;
    flt_patterns *made = NULL;
    flt_resolution *resolution = NULL;
    bool failed = flt_faults_new(the.netlist, &faults, err) ||
                  flt_atpg_run_diagnostic(the.circuit, faults, the.scan, &(flt_atpg_params){.effort = 1}, &made,
                                          &resolution, NULL, NULL, err);
    flt_member_info member;
    for (flt_member_kind kind = FLT_MEMBER_FAULT; !failed && kind <= FLT_MEMBER_CELL; kind++)
        for (uint64_t i = 0; flt_resolution_get_member(resolution, kind, i, &member); i++)
            fprintf(out, "%u %d\n", member.class_number, member.is_proved);
    flt_resolution_free(resolution);
    flt_patterns_free(made);
    flt_faults_free(faults);
    return failed ? err->status : FLT_OK;
}

static void diagnostic_test_generation(void) {
    load_chip();
    sweep("telling apart", tell_apart, NULL);
}

static void fault_simulation_and_test_generation(void) {
    load_chip();
    sweep("grading", grade, NULL);
    /* A redundant fault keeps the sieve at work. */
    const char *path =
        test_file("redundant.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nc = AND(a, b)\nd = OR(a, c)\ny = XOR(d, b)\n");
    sweep("the sieve", grade_compiled, &(compiled_job){path, {0}});
    sweep("the counter", grade_compiled, &(compiled_job){path, {.no_drop = true}});
}

enum { TINY_STIMULI = 6, TINY_RESPONSES = 5, TINY_FAULTS = 50, TINY_CELLS = 4 };

static flt_status simulate_in_memory(const void *text, FILE *out, flt_error *err) {
    uint8_t stimulus[TINY_STIMULI], response[TINY_RESPONSES], detected[TINY_FAULTS];
    flt_array stimuli = {stimulus, 1, TINY_STIMULI}, responses = {response, 1, TINY_RESPONSES};
    flt_patterns *parsed = NULL, *copied = NULL;
    flt_faults *faults = NULL;
    bool failed =
        flt_patterns_parse(text, strlen(text), NULL, the.netlist, &parsed, err) ||
        flt_patterns_to_arrays(parsed, &stimuli, NULL, err) ||
        flt_lsim_run(the.circuit, parsed, &(flt_lsim_params){.responses = &responses}, NULL, err) ||
        flt_patterns_from_arrays(&stimuli, &responses, the.netlist, &copied, err) ||
        flt_faults_new(the.netlist, &faults, err) ||
        flt_fsim_dictionary(the.circuit, copied, faults, NULL, NULL, &(flt_array){detected, TINY_FAULTS, 1}, err);
    for (size_t i = 0; !failed && i < TINY_FAULTS; i++) fprintf(out, "%d", detected[i]);
    flt_faults_free(faults);
    flt_patterns_free(copied);
    flt_patterns_free(parsed);
    return failed ? err->status : FLT_OK;
}

static flt_status make_logs_in_memory(const void *text, FILE *out, flt_error *err) {
    const flt_program *program = flt_tester_program(the.tester);
    uint8_t undriven[N_PATTERNS * TINY_RESPONSES];
    memset(undriven, FLT_BIT_Z, sizeof undriven);
    const flt_failing_bit bits[] = {{.pattern = 3, .observed = FLT_BIT_Z},
                                    {.point = 1, .observed = FLT_BIT_Z, .in_flush = true}};
    enum { N_LOGS = 3 };
    flt_faillog *logs[N_LOGS] = {0};
    bool failed = flt_faillog_parse(text, strlen(text), "die", program, &logs[0], err) ||
                  flt_faillog_from_bits(bits, FLT_COUNT(bits), program, NULL, &logs[1], err) ||
                  flt_faillog_from_arrays(&(flt_array){undriven, N_PATTERNS, TINY_RESPONSES},
                                          &(flt_array){undriven, 1, TINY_CELLS}, program, &logs[2], err);
    for (size_t i = 0; i < N_LOGS; i++) {
        failed = failed || flt_faillog_write(logs[i], out, err);
        flt_faillog_free(logs[i]);
    }
    return failed ? err->status : FLT_OK;
}

static flt_status make_graph(const void *netlist, FILE *out, flt_error *err) {
    flt_graph *graph = NULL;
    flt_graph_info info = {0};
    FLT_TRY(flt_graph_new(netlist, &graph, err));
    flt_graph_get_info(graph, &info);
    fprintf(out, "%zu %zu %g", info.n_nodes, info.n_edges, info.nodes->co);
    flt_graph_free(graph);
    return FLT_OK;
}

static void data_in_memory(void) {
    load_chip();
    sweep("patterns in memory", simulate_in_memory, "10X011\r\n");
    sweep("logs in memory", make_logs_in_memory, "faillog 1\nflush 0 chain0 0 1 Z\n");
    sweep("graph", make_graph, the.netlist);
}

static void print_suspects(const flt_diagnosis *diagnosis, FILE *out) {
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; diagnosis && kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
            fprintf(out, "%s %" PRIu32 " %f %zu %" PRIu32 " %a %d %zu\n", suspect.defect, suspect.rank, suspect.score,
                    suspect.n_equivalents, suspect.group, suspect.probability, suspect.callout, suspect.n_nets);
    flt_group_info group = {0};
    for (uint32_t g = 1; diagnosis && flt_diagnosis_get_group(diagnosis, g, &group); g++)
        fprintf(out, "%s %a %" PRIu64 "\n", group.model, group.probability, group.n_bits);
    flt_diagnosis_info info = {0};
    if (diagnosis) flt_diagnosis_get_info(diagnosis, &info);
    fprintf(out, "%d %d %" PRIu64 " %" PRIu64 "\n", info.verdict, info.exact, info.n_explanations_found,
            info.n_unexplained_bits);
}

typedef struct {
    const char *const *defects;
    flt_diagnose_params params;
} die;

static flt_status diagnose(const void *subject, FILE *out, flt_error *err) {
    const die *d = subject;
    flt_tester *tester = NULL;
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_inject_params test = {.fail_limit = 60};
    bool failed = flt_tester_new(the.circuit, the.patterns, the.scan, &tester, err) ||
                  flt_tester_inject(tester, d->defects, d->defects[1] ? 2 : 1, &test, &log, err) ||
                  flt_faillog_write(log, out, err) || flt_diagnose(tester, log, &d->params, &diagnosis, err);
    print_suspects(diagnosis, out);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    flt_tester_free(tester);
    return failed ? err->status : FLT_OK;
}

static void every_method_on_every_kind_of_defect(void) {
    static const char *const defects[][2] = {
        {"n4/1"},
        {"chain0:2:sa0", "n4/1"},
        {"a~q3:and"},
        {"chain0:1:hold@0.5"},
        {"chain0:1:slow", "chain0:3:sa1"},
        {"chain0:2~a:or"},
    };
    load_chip();
    for (size_t i = 0; i < FLT_COUNT(defects); i++)
        for (flt_method method = 0; flt_method_name(method); method++)
            sweep(test_format("%s on %s", flt_method_name(method), defects[i][0]), diagnose,
                  &(die){defects[i], {.method = method, .iterate = i % 2}});
}

static flt_status refine(const void *subject, FILE *out, flt_error *err) {
    const char *const *defects = subject;
    flt_patterns *patterns = NULL;
    flt_tester *tester = NULL;
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_refinement *refinement = NULL;
    bool failed = flt_patterns_random(the.netlist, 3, 1, &patterns, err) ||
                  flt_tester_new(the.circuit, patterns, the.scan, &tester, err) ||
                  flt_tester_inject(tester, defects, 1, NULL, &log, err) ||
                  flt_diagnose(tester, log, &(flt_diagnose_params){.method = FLT_METHOD_PARTITION}, &diagnosis, err) ||
                  flt_refine(tester, log, diagnosis, NULL, &refinement, err);
    flt_suspect_set set = {0};
    for (size_t i = 0; refinement && flt_refinement_get_set(refinement, i, &set); i++)
        fprintf(out, "%s %zu %d\n", set.defects[0], set.n_defects, set.proved);
    if (refinement) {
        REQUIRE(flt_patterns_count(flt_refinement_patterns(refinement)) > 3, "%s needs no refinement", defects[0]);
        fprintf(out, "%" PRIu32 "\n", flt_patterns_count(flt_refinement_patterns(refinement)));
    }
    flt_refinement_free(refinement);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    flt_tester_free(tester);
    flt_patterns_free(patterns);
    return failed ? err->status : FLT_OK;
}

static void refinement(void) {
    load_chip();
    sweep("refining a chain", refine, (const char *[]){"chain0:1:sa1"});
}

typedef struct {
    const char *defects[3];
    bool all_bridges;
    bool stops_early, flush_missing, has_strays; /* with no mark in the log */
} joint_die;

typedef struct {
    const flt_tester *tester;
    const flt_faillog *log;
    flt_diagnose_params params;
} joint_job;

static flt_status search_jointly(const void *subject, FILE *out, flt_error *err) {
    const joint_job *job = subject;
    flt_diagnosis *diagnosis = NULL;
    FLT_TRY(flt_diagnose(job->tester, job->log, &job->params, &diagnosis, err));
    print_suspects(diagnosis, out);
    flt_diagnosis_free(diagnosis);
    return FLT_OK;
}

/* Dies share most of their search, so each fails only where those before it have not. */
static void sweep_joint_die(const diag_fixture *bench, const joint_die *d) {
    diag_fixture imperfect = *bench;
    imperfect.inject = (flt_inject_params){.fail_limit = d->stops_early ? 20 : 0, .no_flush = d->flush_missing};
    flt_faillog *log = bench_inject(&imperfect, d->defects, 1 + !!d->defects[1] + !!d->defects[2]);
    log->truncated = FLT_NONE;
    log->has_flush = true;
    if (d->has_strays)
        REQUIRE(flt_faillog_add(log, 0, 3, '0') && flt_faillog_add(log, 2, 30, '0') &&
                    flt_faillog_add_flush(log, 0, 2, '0'),
                "out of memory");
    sweep_places(d->defects[0], search_jointly, &(joint_job){bench->tester, log, {.all_bridges = d->all_bridges}}, 0);
    flt_faillog_free(log);
}

static void the_joint_search_on_every_model_and_imperfect_logs(void) {
    static const joint_die dies[] = {
        {.defects = {"n4/1"}, .all_bridges = true},
        {.defects = {"n1/0@0.4"}},
        {.defects = {"a~q3:or@0.5"}},
        {.defects = {"n3:rows=01"}},
        {.defects = {"n3->n6+n7:open"}},
        {.defects = {"n3->n6+n7:open~b"}},
        {.defects = {"n5:flip@0.3", "chain0:1:sa1"}},
        {.defects = {"chain0:2:cell-sa0"}},
        {.defects = {"chain0:1:se0"}},
        {.defects = {"chain0:1:se1"}},
        {.defects = {"chain0:2~a:or"}},
        {.defects = {"chain0:2~n6:dom"}},
        {.defects = {"n6/0", "n4->q3/1", "n5->q0/0"}},
        {.defects = {"chain0:2:slow"}, .stops_early = true},
        {.defects = {"chain0:2:sa0"}, .flush_missing = true},
    };
    diag_fixture bench = bench_open("circuits/tiny.bench", N_PATTERNS, 1, 0);
    forget_places();
    for (size_t i = 0; i < FLT_COUNT(dies); i++) sweep_joint_die(&bench, &dies[i]);
    bench_close(&bench);
}

/* On library cells faults have several names, and some lie on the scan path. A long chain is probed before it is swept.
 */
static void the_joint_search_on_a_mapped_design(void) {
    const char *text = "module m (input clk, se, q0, a, output q30);\n";
    for (int i = 1; i <= 30; i++)
        text = test_format("%sNAND2XL g%d (.A(a), .B(q%d), .Y(d%d));\n"
                           "SDFFXL f%d (.D(d%d), .SI(q%d), .SE(se), .CK(clk), .Q(q%d));\n",
                           text, i, 1 + 7 * i % 30, i, i, i, i - 1, i);
    const char *library = "tests/netlist/cells/generic.v";
    flt_netlist *netlist;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("mapped.v", test_format("%sendmodule\n", text)),
                                &(flt_netlist_params){.libraries = &library, .n_libraries = 1}, &netlist, &test_err));
    REQUIRE_OK(flt_patterns_random(netlist, N_PATTERNS, 1, &patterns, &test_err));
    diag_fixture bench = bench_borrow(netlist, patterns, 0, 0);
    static const joint_die dies[] = {{.defects = {"q9/0", "d3/1"}},
                                     {.defects = {"d5/1@0.5"}},
                                     {.defects = {"chain0:8:hold@0.5"}},
                                     {.defects = {"d7/0"}, .has_strays = true}};
    forget_places();
    for (size_t i = 0; i < FLT_COUNT(dies); i++) sweep_joint_die(&bench, &dies[i]);
    bench_close(&bench);
    flt_patterns_free(patterns);
    flt_netlist_free(netlist);
}

static flt_status try_case(const void *subject, FILE *out, flt_error *err) {
    flt_campaign *campaign = NULL;
    flt_case *made = NULL;
    flt_record record = {0};
    bool failed = flt_campaign_new(the.tester, subject, &campaign, err) || flt_case_new(campaign, 1, &made, err) ||
                  flt_case_try(made, flt_builtin_method, NULL, &record, err);
    fprintf(out, "%" PRIu32 " %" PRIu32 " %d", record.rank[0], record.rank[1], record.reproduces);
    flt_case_free(made);
    flt_campaign_free(campaign);
    return failed ? err->status : FLT_OK;
}

static void campaigns(void) {
    load_chip();
    sweep("stuck-at case", try_case, NULL);
    sweep("bridge case", try_case, &(flt_campaign_params){.chain_defect = "none", .logic_defect = "bridge"});
    sweep("mixed case", try_case,
          &(flt_campaign_params){
              .chain_defect = "none", .logic_defect = "any@0.5-1", .detected_only = true, .n_distinct_cases = 2});
}

static flt_status decode(const void *params, FILE *out, flt_error *err) {
    flt_faillog *log = NULL;
    flt_compacted *compacted = NULL;
    flt_decoding *decoding = NULL;
    flt_compaction_params compaction = {.ratio = 2, .n_xors = 2};
    bool failed = flt_tester_inject(the.tester, (const char *[]){"n4/1"}, 1, NULL, &log, err) ||
                  flt_compacted_new(log, &compaction, &compacted, err) ||
                  flt_decode(the.tester, compacted, params, &decoding, err) ||
                  flt_faillog_write(flt_decoding_log(decoding), out, err);
    if (!failed) print_suspects(flt_decoding_diagnosis(decoding), out);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    return failed ? err->status : FLT_OK;
}

static flt_status experiment(const void *params, FILE *out, flt_error *err) {
    flt_experiment *made = NULL;
    FLT_TRY(flt_experiment_run(the.tester, params, &made, err));
    flt_outcome outcome = {0};
    for (flt_decoder decoder = 0; flt_decoder_name(decoder); decoder++)
        if (flt_experiment_get(made, 0, decoder, &outcome))
            fprintf(out, "%s %" PRIu64 "\n", outcome.n_defects ? outcome.defects[0] : "", outcome.n_suspect_patterns);
    flt_experiment_free(made);
    return FLT_OK;
}

static void every_decoder(void) {
    load_chip();
    for (flt_decode_params params = {0}; params.decoder < FLT_DECODER_SAVIR; params.decoder++)
        sweep(flt_decoder_name(params.decoder), decode, &params);
    flt_compaction_params compaction = {.ratio = 2, .n_xors = 2};
    flt_experiment_params params = {.compaction = &compaction, .n_cases = 1, .probability = 0.02};
    for (; flt_experiment_source_name(params.source); params.source++)
        sweep(flt_experiment_source_name(params.source), experiment, &params);
}

static flt_status stumps(const void *subject, FILE *out, flt_error *err) {
    flt_stumps *made = NULL;
    flt_stumps_result *result = NULL;
    flt_netlist *hardware = NULL;
    flt_stumps_params params = {.n_patterns = 8, .prpg_width = 8, .misr_width = 8};
    flt_stumps_run_params run = {.defects = subject, .n_defects = 2};
    uint64_t signature = 0;
    bool failed = flt_stumps_new(the.scan, &params, &made, err) || flt_stumps_mask(made, 1, err) ||
                  flt_stumps_run(made, the.circuit, &run, &result, err) || flt_stumps_hardware(made, &hardware, err) ||
                  flt_netlist_write(hardware, out, NULL, err);
    if (!failed && flt_stumps_result_signature(result, &signature)) fprintf(out, "%" PRIx64, signature);
    flt_netlist_free(hardware);
    flt_stumps_result_free(result);
    flt_stumps_free(made);
    return failed ? err->status : FLT_OK;
}

static flt_status rollback(const void *subject, FILE *out, flt_error *err) {
    flt_stumps_info info = {0};
    flt_stumps_get_info(the.stumps, &info);
    flt_rollback_plan plan = {N_PATTERNS, 2, 2, 2, info.n_shifts, info.misr_width, info.prpg_width, 50, 10};
    flt_rollback_params params = {.n_trials = 4, .defects = subject, .n_defects = 1};
    flt_rollback_stats stats = {0};
    flt_masking_stats masking = {0};
    FLT_TRY(flt_rollback_simulate(the.circuit, the.stumps, &plan, &params, &stats, err));
    FLT_TRY(flt_rollback_masking(the.circuit, the.stumps, &plan, &params, &masking, err));
    fprintf(out, "%f %" PRIu64 " %" PRIu64, stats.ms, stats.n_transients, masking.n_drawn);
    return FLT_OK;
}

static flt_status monitor(const void *scheme, FILE *out, flt_error *err) {
    flt_lfsr *lfsr = NULL;
    flt_patterns *patterns = NULL;
    flt_monitor *made = NULL;
    flt_netlist *unit = NULL;
    flt_lfsr_params params = {.kind = FLT_LFSR_CSTP, .width = 6};
    char signal[8] = "";
    bool failed = flt_lfsr_new(&params, &lfsr, err) || flt_lfsr_patterns(lfsr, the.netlist, 4, &patterns, err) ||
                  flt_monitor_new(the.circuit, patterns, NULL, &made, err) ||
                  flt_monitor_build(made, *(const flt_monitor_scheme *)scheme, true, &unit, err) ||
                  flt_netlist_write(unit, out, NULL, err) || flt_monitor_check(made, FLT_MONITOR_NEMO, NULL, err) ||
                  flt_monitor_simulate(made, FLT_MONITOR_BICST, (const char *[]){"n4/1"}, 1, signal, err);
    fputs(signal, out);
    flt_netlist_free(unit);
    flt_monitor_free(made);
    flt_patterns_free(patterns);
    flt_lfsr_free(lfsr);
    return failed ? err->status : FLT_OK;
}

static void self_test(void) {
    static const char *const defects[] = {"n4/1", "chain0:1:slow"};
    load_chip();
    sweep("STUMPS", stumps, defects);
    sweep("rollback", rollback, defects);
    sweep("monitor with a verifier", monitor, &(flt_monitor_scheme){FLT_MONITOR_MICSET_RV});
    sweep("monitor with a compactor", monitor, &(flt_monitor_scheme){FLT_MONITOR_MICSET_SC});
}

static void print_upset(void *out, const flt_upset *upset) { fprintf(out, "%d", (int)upset->outcome); }

static flt_status sequence(const void *library, FILE *out, flt_error *err) {
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    flt_netlist_params params = {.libraries = library, .n_libraries = 1, .sequential = true};
    uint32_t first_known[3];
    bool failed = flt_netlist_read("tests/fuzz/design.v", &params, &netlist, err) ||
                  flt_circuit_new(netlist, NULL, &circuit, err) ||
                  flt_patterns_random(netlist, 1030, 1, &patterns, err) || flt_faults_new(netlist, &faults, err) ||
                  flt_fsim_run_part(circuit, patterns, faults, 0, 2, NULL, NULL, err) ||
                  flt_faults_write(faults, out, err) || flt_sequence_first_known(circuit, patterns, first_known, err) ||
                  flt_upset_run(circuit, patterns,
                                &(flt_upset_params){.on_upset = print_upset, .context = out, .n_cases = 9}, err) ||
                  flt_upset_replay(circuit, patterns, &(flt_upset){0}, NULL, NULL, err);
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return failed ? err->status : FLT_OK;
}

static void without_scan(void) {
    sweep("a sequence", sequence, (const char *[]){"tests/fuzz/seeds/liberty/cells.lib"});
}

static flt_status add_to_lot(const flt_campaign *campaign, uint64_t index, const flt_tester *tester, flt_volume *volume,
                             flt_error *err) {
    flt_case *one = NULL;
    flt_diagnosis *diagnosis = NULL;
    size_t n_groups = 0;
    bool failed =
        flt_case_new(campaign, index, &one, err) ||
        flt_diagnose(tester, flt_case_log(one), &(flt_diagnose_params){.keep_evidence = true}, &diagnosis, err);
    const flt_evidence *evidence = failed ? NULL : flt_diagnosis_evidence(diagnosis, &n_groups);
    for (unsigned copy = 0; !failed && copy < 8; copy++) failed = flt_volume_add(volume, evidence, n_groups, err);
    flt_diagnosis_free(diagnosis);
    flt_case_free(one);
    return failed ? err->status : FLT_OK;
}

static flt_status lot(const void *recipe, FILE *out, flt_error *err) {
    flt_tester *tester = NULL;
    flt_campaign *campaign = NULL;
    flt_volume *volume = NULL;
    bool failed = flt_tester_new(the.circuit, the.patterns, the.scan, &tester, err) ||
                  flt_campaign_new(tester, recipe, &campaign, err) || flt_volume_new(tester, &volume, err) ||
                  add_to_lot(campaign, 0, tester, volume, err) || flt_volume_learn(volume, NULL, err);
    flt_cause cause = {0};
    flt_pick pick = {0};
    for (size_t i = 0; !failed && flt_volume_get_cause(volume, i, &cause); i++)
        fprintf(out, "%s %zu %g\n", cause.name.name, cause.n_rivals, cause.excess.value);
    for (size_t i = 0; !failed && flt_volume_get_pick(volume, i, &pick); i++) fputs(pick.suspect->defect, out);
    flt_volume_free(volume);
    flt_campaign_free(campaign);
    flt_tester_free(tester);
    return failed ? err->status : FLT_OK;
}

static void lots(void) {
    load_chip();
    sweep("a weak net", lot, &(flt_campaign_params){.chain_defect = "none", .weak = "net:n4", .weak_share = 100});
    sweep("a weak scan cell", lot,
          &(flt_campaign_params){.logic_defect = "none", .weak = "scan-cell:chain0:1", .weak_share = 100});
}

TEST_MAIN(TEST(every_reader), TEST(every_writer), TEST(fault_simulation_and_test_generation),
          TEST(diagnostic_test_generation), TEST(every_method_on_every_kind_of_defect),
          TEST(the_joint_search_on_every_model_and_imperfect_logs), TEST(the_joint_search_on_a_mapped_design),
          TEST(data_in_memory), TEST(campaigns), TEST(lots), TEST(refinement), TEST(every_decoder), TEST(self_test),
          TEST(without_scan))
