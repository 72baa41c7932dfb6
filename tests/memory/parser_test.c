/* Reading and writing, in files and in memory, with each allocation failing in turn. */
#include "tests/fuzz/readers.h"
#include "tests/memory/sweep.h"

#include <glob.h>
#include <string.h>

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
        /* Diagnosis has its own test. The others are the command's own, which ends when it runs out. */
        if (strstr("diagnosis answer baseline journal logs suite", reader->name)) continue;
        glob_t paths;
        REQUIRE(glob(test_format("tests/fuzz/seeds/%s/*", reader->name), 0, NULL, &paths) == 0, "no seeds");
        for (char **path = paths.gl_pathv; *path; path++)
            if (!strstr(*path, "/bad-")) sweep(*path, read_seed, &(seed){reader, *path});
        globfree(&paths);
    }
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

TEST_MAIN(TEST(every_reader), TEST(every_writer), TEST(data_in_memory))
