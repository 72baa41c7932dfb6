/* Each kind of design, from its netlist to its callout, with each allocation failing in turn. The kinds share most of
 * their code, so each fails only at the places that those before it have not reached. */
#include "tests/memory/sweep.h"
#include "tests/memory/wrappers.h"

#include <inttypes.h>
#include <string.h>

enum { N_RANDOM = 6, MAX_DEFECTS = 4, MAX_VIOLATIONS = 16 };

typedef struct {
    const char *name, *path;
    flt_netlist_params read;
    const char *x_mask;
    flt_scan_params scan;
    const char *defects[MAX_DEFECTS]; /* each on a die of its own */
    uint32_t n_patterns;              /* random ones; by default N_RANDOM */
    bool keeps_patterns;              /* test generation starts from the random ones */
} design;

typedef struct {
    const design *design;
    flt_netlist *netlist;
    flt_circuit *circuit, *for_tester;
    flt_scan *scan;
    flt_patterns *patterns;
    flt_tester *tester;
} chip;

/* What a job works on. */
typedef struct {
    const chip *chip;
    flt_pattern_format format;
    const char *text; /* a path, or a defect */
    const flt_faillog *log;
    const flt_diagnosis *diagnosis;
} task;

static flt_status open_chip(const design *d, chip *c, flt_error *err) {
    flt_netlist_params read = d->read;
    read.libraries = (const char *[]){"tests/fuzz/seeds/liberty/cells.lib"};
    read.n_libraries = strstr(d->path, "tests/fuzz/") != NULL;
    flt_circuit_params compile = {.x_masks = &d->x_mask, .n_x_masks = d->x_mask != NULL};
    flt_circuit_params for_tester = compile;
    for_tester.for_tester = true;
    *c = (chip){.design = d};
    bool failed = flt_netlist_read(d->path, &read, &c->netlist, err) ||
                  flt_circuit_new(c->netlist, &compile, &c->circuit, err) ||
                  flt_scan_new(c->netlist, &d->scan, &c->scan, err) ||
                  flt_patterns_random(c->netlist, d->n_patterns ? d->n_patterns : N_RANDOM, 1, &c->patterns, err) ||
                  flt_patterns_set_scan(c->patterns, c->scan, err) ||
                  flt_circuit_new(c->netlist, &for_tester, &c->for_tester, err) ||
                  flt_tester_new(c->for_tester, c->patterns, c->scan, &c->tester, err);
    return failed ? err->status : FLT_OK;
}

static void close_chip(chip *c) {
    flt_tester_free(c->tester);
    flt_patterns_free(c->patterns);
    flt_scan_free(c->scan);
    flt_circuit_free(c->for_tester);
    flt_circuit_free(c->circuit);
    flt_netlist_free(c->netlist);
}

static void sweep_task(job_fn *job, task t) {
    sweep_places(test_format("%s %s", t.chip->design->name, t.text ? t.text : ""), job, &t, 0);
}

static void on_every_design(void (*step)(const chip *)) {
    static const char *const two_chains =
        "module m (input clk, scan_en, scan_in0, scan_in1, d, output scan_out0, scan_out1);\n"
        "\\$_DFF_P_ r0 (.C(clk), .D(scan_en ? scan_in0 : d ^ scan_out1), .Q(scan_out0));\n"
        "\\$_DFF_P_ r1 (.C(clk), .D(scan_en ? scan_in1 : d & scan_out0), .Q(scan_out1));\nendmodule\n";
    static const char *const multiplexed =
        "module m (input clk, scan_en, scan_in0, scan_in1, d, output scan_out0, scan_out1);\n"
        "\\$_DFF_P_ r0 (.C(clk), .D(scan_en ? scan_in0 : d ^ c), .Q(a));\n"
        "\\$_DFF_P_ r1 (.C(clk), .D(scan_en ? scan_in1 : a & d), .Q(b));\n"
        "\\$_DFF_P_ r2 (.C(clk), .D(scan_en ? scan_in0 & scan_in1 : a | b), .Q(c));\n"
        "assign scan_out0 = a ^ c, scan_out1 = b ^ c;\nendmodule\n";
    static const char *const unsafe =
        "module m (input clk, scan_en, scan_in, d, inout pad, output scan_out, y);\n"
        "\\$_DFF_P_ r0 (.C(clk), .D(scan_en ? scan_in : pad), .Q(a));\n"
        "\\$_DFF_P_ r1 (.C(clk & (scan_en | a)), .D(scan_en ? a : stored), .Q(scan_out));\n"
        "bufif1 (pad, d, a);\nnand (y, y, a, d);\nram u (.A(a), .Q(stored));\nendmodule\n";
    const char *tiny = "circuits/tiny.bench", *own_chains = test_file("chains.v", two_chains);
    const design designs[] = {
        {"our codec", tiny, .scan = {2, 1, 1}, .defects = {"chain1:1:hold", "n4/1", "chain0:1~a:or"}},
        {"a codec and an X", tiny, .x_mask = "n4", .scan = {2, 1, 1}, .keeps_patterns = true},
        {"a compactor", tiny, .scan = {2, 1}, .defects = {"chain0:1:sa1"}},
        {"bypass", tiny, .scan = {2, 1, 1, true}},
        {"own chains in our codec", own_chains, .scan = {0, 1, 1}},
        {"own chains in bypass", own_chains, {.n_bypass_chains = 1}, .scan = {0, 1, 1, true}},
        {"its own codec",
         "tests/fuzz/compressed.v",
         {.protocol = "tests/fuzz/seeds/compressors/modes.spf"},
         .defects = {"r0/CK/0"}},
        {"a codec with an AND", test_file("and.v", multiplexed), .defects = {"chain2:0:sa0"}},
        {"launch on capture",
         tiny,
         {.launch = FLT_LAUNCH_ON_CAPTURE, .change_inputs = true},
         .scan = {1},
         .defects = {"q1/str"}},
        {"launch on shift", own_chains, {.launch = FLT_LAUNCH_ON_SHIFT}, .scan = {0, 1, 1}},
        {"two captures", tiny, {.n_captures = 2}, .scan = {1}, .defects = {"n3:flip", "a~q3:or"}},
        {"clocks and a bus", "tests/fuzz/seeds/verilog/clocks.v", {.n_captures = 2}, .defects = {"d/1"}},
        {"a pad, a loop and a black box", test_file("pad.v", unsafe),
         .read = {.black_boxes = (const char *[]){"ram"}, .n_black_boxes = 1}},
    };
    forget_places();
    for (size_t i = 0; i < FLT_COUNT(designs); i++) {
        chip c;
        REQUIRE(open_chip(&designs[i], &c, &test_err) == FLT_OK, "%s: %s", designs[i].name, test_err.message);
        step(&c);
        close_chip(&c);
    }
}

/* Reading and checking. */

static flt_status set_up(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    chip c;
    flt_netlist_info info = {0};
    uint64_t n_lost[MAX_VIOLATIONS], n_lost_in_all = 0;
    flt_status status = open_chip(t->chip->design, &c, err);
    if (status == FLT_OK) flt_netlist_get_info(c.netlist, &info);
    if (status == FLT_OK)
        status = flt_netlist_count_lost_faults(c.netlist, n_lost, info.n_violations, &n_lost_in_all, err);
    fprintf(out, "%" PRIu32 " %" PRIu32 " %" PRIu64, info.n_warnings, info.n_violations, n_lost_in_all);
    close_chip(&c);
    return status;
}

static void sweep_set_up(const chip *c) { sweep_task(set_up, (task){.chip = c}); }

static void reading_and_checking(void) { on_every_design(sweep_set_up); }

/* Making and grading tests. */

static void print_classes(const flt_resolution *resolution, FILE *out) {
    flt_member_info member;
    for (flt_member_kind kind = FLT_MEMBER_FAULT; resolution && kind <= FLT_MEMBER_CELL; kind++)
        for (uint64_t i = 0; flt_resolution_get_member(resolution, kind, i, &member); i++)
            fprintf(out, "%u %d\n", member.class_number, member.is_proved);
}

static flt_status grade(const void *subject, FILE *out, flt_error *err) {
    const chip *c = ((const task *)subject)->chip;
    flt_faults *faults = NULL;
    flt_resolution *resolution = NULL;
    flt_patterns *repaired = NULL;
    flt_safety_stats safety = {0};
    bool failed = flt_faults_new(c->netlist, &faults, err) ||
                  flt_fsim_run(c->circuit, c->patterns, faults, NULL, NULL, err) ||
                  flt_faults_write(faults, out, err) ||
                  flt_resolution_new(c->circuit, c->patterns, faults, &(flt_resolution_params){.scan = c->scan},
                                     &resolution, err) ||
                  flt_safety_check(c->circuit, c->patterns, &repaired, &safety, err);
    print_classes(resolution, out);
    fprintf(out, "%" PRIu32 " %" PRIu32, safety.unsafe.n, repaired ? flt_patterns_count(repaired) : 0);
    flt_patterns_free(repaired);
    flt_resolution_free(resolution);
    flt_faults_free(faults);
    return failed ? err->status : FLT_OK;
}

static flt_status generate(const void *subject, FILE *out, flt_error *err) {
    const chip *c = ((const task *)subject)->chip;
    flt_faults *faults = NULL;
    flt_patterns *made = NULL;
    flt_resolution *resolution = NULL;
    flt_atpg_params params = {.effort = 2, .scan = c->scan, .given = c->design->keeps_patterns ? c->patterns : NULL};
    bool failed = flt_faults_new(c->netlist, &faults, err) ||
                  flt_atpg_run_diagnostic(c->circuit, faults, c->scan, &params, &made, &resolution, NULL, NULL, err) ||
                  flt_faults_write(faults, out, err);
    print_classes(resolution, out);
    if (!failed) fprintf(out, "%" PRIu32, flt_patterns_count(made));
    flt_resolution_free(resolution);
    flt_patterns_free(made);
    flt_faults_free(faults);
    return failed ? err->status : FLT_OK;
}

static void sweep_tests(const chip *c) {
    sweep_task(grade, (task){.chip = c});
    sweep_task(generate, (task){.chip = c});
}

static void making_and_grading_tests(void) { on_every_design(sweep_tests); }

/* Files for a tester, and from it. */

typedef struct {
    flt_pattern_writer *writer;
    flt_error err; /* the simulator only says that it was cancelled */
} pattern_sink;

static bool write_pattern(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    (void)pattern;
    pattern_sink *sink = context;
    return flt_pattern_writer_add(sink->writer, stimulus, response, &sink->err) == FLT_OK;
}

static flt_status write_as(const chip *c, const flt_patterns *patterns, flt_pattern_format format, FILE *out,
                           flt_error *err) {
    flt_pattern_writer *writer = NULL;
    FLT_TRY(
        flt_pattern_writer_new(out, c->netlist, &(flt_pattern_writer_params){format, c->scan, patterns}, &writer, err));
    pattern_sink sink = {.writer = writer};
    flt_lsim_params run = {.on_response = write_pattern, .context = &sink};
    bool failed = flt_lsim_run(c->circuit, patterns, &run, NULL, err) || flt_pattern_writer_finish(writer, err);
    flt_pattern_writer_free(writer);
    if (sink.err.status != FLT_OK) *err = sink.err;
    return failed ? err->status : FLT_OK;
}

static flt_status write_patterns(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    return write_as(t->chip, t->chip->patterns, t->format, out, err);
}

static flt_status read_patterns(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    flt_patterns *patterns = NULL;
    FLT_TRY(flt_patterns_read(t->text, t->chip->netlist, &patterns, err));
    flt_status status = write_as(t->chip, patterns, FLT_PATTERNS_PLAIN, out, err);
    flt_patterns_free(patterns);
    return status;
}

static flt_status compare(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    flt_faillog *log = NULL;
    FLT_TRY(flt_faillog_compare(t->text, flt_tester_program(t->chip->tester), &log, NULL, err));
    flt_status status = flt_faillog_write(log, out, err);
    flt_faillog_free(log);
    return status;
}

static flt_status write_hardware(const void *subject, FILE *out, flt_error *err) {
    const chip *c = ((const task *)subject)->chip;
    return flt_netlist_write(c->netlist, out, &(flt_write_params){.format = FLT_WRITE_VERILOG, .scan = c->scan}, err);
}

/* Writes the patterns to a file, and gives its path. */
static const char *save(const chip *c, flt_pattern_format format) {
    const char *path = test_file(flt_pattern_format_name(format), "");
    FILE *out = fopen(path, "we");
    REQUIRE(out, "cannot write %s", path);
    REQUIRE_OK(write_as(c, c->patterns, format, out, &test_err));
    fclose(out);
    return path;
}

static void sweep_files(const chip *c) {
    static const struct {
        flt_pattern_format format;
        job_fn *read;
    } files[] = {{FLT_PATTERNS_PLAIN, read_patterns},
                 {FLT_PATTERNS_RESPONSES, NULL},
                 {FLT_PATTERNS_STIL, read_patterns},
                 {FLT_PATTERNS_VECTORS, compare},
                 {FLT_PATTERNS_TESTBENCH, NULL}};
    for (size_t i = 0; i < FLT_COUNT(files); i++) {
        task t = {.chip = c, .format = files[i].format, .text = save(c, files[i].format)};
        sweep_task(write_patterns, t);
        if (files[i].read) sweep_task(files[i].read, t);
    }
    if (c->design->scan.n_channels && !c->design->scan.bypass) sweep_task(write_hardware, (task){.chip = c});
}

static void files_for_a_tester(void) { on_every_design(sweep_files); }

/* Dies. */

static flt_status inject(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    flt_faillog *log = NULL;
    FLT_TRY(flt_tester_inject(t->chip->tester, &t->text, 1, NULL, &log, err));
    flt_status status = flt_faillog_write(log, out, err);
    flt_faillog_free(log);
    return status;
}

static flt_status diagnose(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    flt_diagnosis *diagnosis = NULL;
    FLT_TRY(flt_diagnose(t->chip->tester, t->log, NULL, &diagnosis, err));
    print_suspects(diagnosis, out);
    flt_diagnosis_free(diagnosis);
    return FLT_OK;
}

static flt_status refine(const void *subject, FILE *out, flt_error *err) {
    const task *t = subject;
    flt_refinement *refinement = NULL;
    FLT_TRY(flt_refine(t->chip->tester, t->log, t->diagnosis, NULL, &refinement, err));
    flt_suspect_set set = {0};
    for (size_t i = 0; flt_refinement_get_set(refinement, i, &set); i++)
        fprintf(out, "%s %zu %d\n", set.defects[0], set.n_defects, set.proved);
    fprintf(out, "%" PRIu32, flt_patterns_count(flt_refinement_patterns(refinement)));
    flt_refinement_free(refinement);
    return FLT_OK;
}

static void sweep_dies(const chip *c) {
    for (const char *const *defect = c->design->defects; *defect; defect++) {
        flt_faillog *log;
        flt_diagnosis *diagnosis;
        flt_faillog_info info = {0};
        REQUIRE_OK(flt_tester_inject(c->tester, defect, 1, NULL, &log, &test_err));
        flt_faillog_get_info(log, &info);
        REQUIRE(info.n_flush_bits + info.n_scan_bits, "%s: %s fails no bit", c->design->name, *defect);
        REQUIRE_OK(flt_diagnose(c->tester, log, NULL, &diagnosis, &test_err));
        task t = {.chip = c, .text = *defect, .log = log, .diagnosis = diagnosis};
        sweep_task(inject, t);
        sweep_task(diagnose, t);
        sweep_task(refine, t);
        flt_diagnosis_free(diagnosis);
        flt_faillog_free(log);
    }
}

static void injecting_diagnosing_and_refining(void) { on_every_design(sweep_dies); }

static flt_status retest(const void *subject, FILE *out, flt_error *err) {
    flt_campaign *campaign = NULL;
    flt_case *die = NULL;
    flt_retest_stats stats = {0};
    flt_campaign_params recipe = {.logic_defect = "none"};
    bool failed = flt_campaign_new(((const task *)subject)->chip->tester, &recipe, &campaign, err) ||
                  flt_case_new(campaign, 0, &die, err) || flt_case_retest(die, NULL, &stats, err) ||
                  flt_faillog_write(flt_case_log(die), out, err);
    REQUIRE(failed || stats.n_rounds, "the case needs no further pattern");
    flt_case_free(die);
    flt_campaign_free(campaign);
    return failed ? err->status : FLT_OK;
}

static void a_case_that_is_tested_again(void) {
    chip c;
    const design d = {"our codec", "circuits/tiny.bench", .scan = {1, 1, 1}, .n_patterns = 1};
    REQUIRE_OK(open_chip(&d, &c, &test_err));
    forget_places();
    sweep_task(retest, (task){.chip = &c});
    close_chip(&c);
}

TEST_MAIN(TEST(reading_and_checking), TEST(making_and_grading_tests), TEST(files_for_a_tester),
          TEST(injecting_diagnosing_and_refining), TEST(a_case_that_is_tested_again))
