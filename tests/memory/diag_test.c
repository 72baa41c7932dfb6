/* Diagnosis, refinement, campaigns and lots, with each allocation failing in turn. */
#include "model/faillog.h"
#include "tests/memory/sweep.h"
#include "tests/memory/wrappers.h"
#include "tests/support/diag_fixture.h"

#include <inttypes.h>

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

static flt_status make_data_set(const void *params, FILE *out, flt_error *err) {
    flt_campaign *campaign = NULL;
    flt_faults *faults = NULL;
    flt_dataset *dataset = NULL;
    bool failed =
        params ? flt_campaign_new(the.tester, NULL, &campaign, err) || flt_dataset_new(campaign, params, &dataset, err)
               : flt_faults_new(the.netlist, &faults, err) ||
                     flt_dataset_of_dictionary(the.circuit, the.patterns, faults, NULL, NULL, &dataset, err);
    failed = failed || flt_dataset_write(dataset, out, err);
    flt_dataset_free(dataset);
    flt_faults_free(faults);
    flt_campaign_free(campaign);
    return failed ? err->status : FLT_OK;
}

static void data_sets(void) {
    load_chip();
    flt_diagnose_params quickest = {.method = FLT_METHOD_CHAIN_ONLY};
    sweep("a data set", make_data_set, &(flt_dataset_params){.n_dies = 2, .diagnose = &quickest, .n_threads = 1});
    sweep("a dictionary", make_data_set, NULL);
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

TEST_MAIN(TEST(every_method_on_every_kind_of_defect), TEST(refinement),
          TEST(the_joint_search_on_every_model_and_imperfect_logs), TEST(the_joint_search_on_a_mapped_design),
          TEST(campaigns), TEST(data_sets), TEST(lots))
