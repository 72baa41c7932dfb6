/* Simulation and test generation, with each allocation failing in turn. */
#include "sim/fault/sliced.h"
#include "sim/logic/circuit.h"
#include "tests/memory/sweep.h"
#include "tests/memory/wrappers.h"

#include <inttypes.h>

static flt_status grade(const void *subject, FILE *out, flt_error *err) {
    (void)subject;
    flt_faults *faults = NULL;
    flt_patterns *made = NULL;
    flt_fsim_params counting = {.no_drop = true};
    flt_atpg_params atpg = {.n_detect = 2, .max_patterns = 5};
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

typedef struct {
    const char *path;
    flt_scan_params scan;
} codec_job;

static flt_status compress(const void *subject, FILE *out, flt_error *err) {
    const codec_job *job = subject;
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_scan *scan = NULL;
    flt_faults *faults = NULL;
    flt_patterns *made = NULL, *top_up = NULL;
    flt_faults_info topped = {0};
    bool failed = flt_netlist_read(job->path, NULL, &netlist, err) || flt_circuit_new(netlist, NULL, &circuit, err) ||
                  flt_scan_new(netlist, &job->scan, &scan, err) || flt_faults_new(netlist, &faults, err) ||
                  flt_atpg_run(circuit, faults, &(flt_atpg_params){.effort = 1, .scan = scan}, &made, NULL, err) ||
                  flt_faults_write(faults, out, err) ||
                  flt_atpg_top_up(circuit, faults, &(flt_atpg_params){.effort = 1}, &top_up, &topped, err);
    fprintf(out, "%" PRIu64, topped.n_detected);
    flt_patterns_free(top_up);
    flt_patterns_free(made);
    flt_faults_free(faults);
    flt_scan_free(scan);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return failed ? err->status : FLT_OK;
}

/* Two cells of one channel capture the same net, so a compactor alone leaves faults to top up. */
static void test_generation_through_a_codec(void) {
    const char *path = test_file("twins.bench", "INPUT(a)\nOUTPUT(p)\np = DFF(y)\nq = DFF(y)\ny = AND(a, p, q)\n");
    sweep("a decompressor", compress, &(codec_job){path, {.n_chains = 2, .n_channels = 1, .n_input_channels = 1}});
    sweep("a compactor", compress, &(codec_job){path, {.n_chains = 2, .n_channels = 1}});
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

/* Only the netlist of a slice has no name. */
static flt_status grade_slice(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                              const flt_fsim_params *params, flt_fsim_stats *stats, flt_error *err) {
    REQUIRE(!circuit->netlist->name, "the circuit was not sliced");
    return flt_fsim_run(circuit, patterns, faults, params, stats, err);
}

static flt_status grade_in_slices(const void *path, FILE *out, flt_error *err) {
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    flt_faults *faults = NULL;
    bool failed = flt_netlist_read(path, NULL, &netlist, err) || flt_circuit_new(netlist, NULL, &circuit, err) ||
                  flt_patterns_random(netlist, 8, 1, &patterns, err) || flt_faults_new(netlist, &faults, err) ||
                  flt_fsim_sliced(grade_slice, 16, circuit, patterns, faults, NULL, NULL, err) ||
                  flt_faults_write(faults, out, err);
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return failed ? err->status : FLT_OK;
}

static void slices(void) {
    const char *text = "INPUT(a)\n";
    for (int i = 0; i < 64; i++) text = test_format("%sq%d = DFF(y%d)\ny%d = AND(a, q%d)\n", text, i, i, i, i);
    forget_places();
    sweep_places("slices", grade_in_slices, test_file("wide.bench", text), 0);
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

TEST_MAIN(TEST(diagnostic_test_generation), TEST(fault_simulation_and_test_generation),
          TEST(test_generation_through_a_codec), TEST(slices), TEST(without_scan))
