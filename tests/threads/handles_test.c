/* The promise of base.h: threads may each have their own handles, and may share those that they pass as const. Only the
 * main thread asserts, as CUnit has global state. */
#include "tests/support/harness.h"
#include "tests/threads/tour.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { N_TOURISTS = 2, N_THREADS = 3, N_BITS = 12 };

typedef struct {
    tour tour;
    const tour_handles *shared; /* NULL to make its own */
    flt_status status;
    char *text;
} tourist;

/* A counter with a parity output, and a second parity in another order. That the two agree takes the SAT solver. */
static const char *design(void) {
    const char *text = "INPUT(c0)\nINPUT(a0)\nOUTPUT(odd)\nOUTPUT(differ)\nb0 = BUF(a0)\n";
    for (int i = 0; i < N_BITS; i++) {
        text = test_format("%sq%d = DFF(d%d)\nd%d = XOR(q%d, c%d)\n", text, i, i, i, i, i);
        if (i + 1 < N_BITS) text = test_format("%sc%d = AND(q%d, c%d)\n", text, i + 1, i, i);
        text = test_format("%sa%d = XOR(a%d, q%d)\nb%d = XOR(b%d, q%d)\n", text, i + 1, i, i, i + 1, i, 5 * i % N_BITS);
    }
    return test_file("design.bench", test_format("%sodd = BUF(a%d)\ndiffer = XOR(odd, b%d)\n", text, N_BITS, N_BITS));
}

static tourist tourist_of(const char *netlist, uint32_t n_threads, const tour_handles *shared) {
    return (tourist){.tour = {netlist, n_threads, NULL, {0}}, .shared = shared};
}

static void *travel(void *context) {
    tourist *t = context;
    tour_handles own = {0};
    size_t length;
    t->tour.out = open_memstream(&t->text, &length);
    if (!t->tour.out) abort();
    t->status = t->shared ? FLT_OK : tour_open(&t->tour, &own);
    if (t->status == FLT_OK) t->status = tour_take(&t->tour, t->shared ? t->shared : &own);
    tour_close(&own);
    if (fclose(t->tour.out) != 0) abort();
    return NULL;
}

/* Holds finished tours against one on a single thread. */
static void compare_with_serial(tourist *tourists, size_t n) {
    tourist serial = tourist_of(tourists->tour.netlist, 1, NULL);
    travel(&serial);
    REQUIRE(serial.status == FLT_OK, "%s", serial.tour.err.message);
    for (size_t i = 0; i < n; i++) {
        REQUIRE(tourists[i].status == FLT_OK, "%s", tourists[i].tour.err.message);
        CU_ASSERT_STRING_EQUAL(tourists[i].text, serial.text);
        free(tourists[i].text);
    }
    free(serial.text);
}

static void travel_at_once(const char *netlist, const tour_handles *shared) {
    tourist tourists[N_TOURISTS];
    pthread_t threads[N_TOURISTS];
    for (size_t i = 0; i < N_TOURISTS; i++) {
        tourists[i] = tourist_of(netlist, N_THREADS, shared);
        if (pthread_create(&threads[i], NULL, travel, &tourists[i]) != 0) abort();
    }
    for (size_t i = 0; i < N_TOURISTS; i++) pthread_join(threads[i], NULL);
    compare_with_serial(tourists, N_TOURISTS);
}

static tour_handles handles_of(const char *netlist) {
    tourist t = tourist_of(netlist, 1, NULL);
    tour_handles handles;
    REQUIRE(tour_open(&t.tour, &handles) == FLT_OK, "%s", t.tour.err.message);
    return handles;
}

static void two_threads_use_their_own_handles_at_once(void) { travel_at_once(design(), NULL); }

static void two_threads_share_const_handles(void) {
    const char *netlist = design();
    tour_handles shared = handles_of(netlist);
    travel_at_once(netlist, &shared);
    tour_close(&shared);
}

/* OpenMP gives each call one thread there, whatever it asks for, and the caller's threads have numbers above 0. */
static void calls_work_inside_a_parallel_region(void) {
    const char *netlist = design();
    tourist tourists[N_TOURISTS];
    for (size_t i = 0; i < N_TOURISTS; i++) tourists[i] = tourist_of(netlist, i ? 1 : N_THREADS, NULL);
#pragma omp parallel for num_threads(N_TOURISTS)
    for (size_t i = 0; i < N_TOURISTS; i++) travel(&tourists[i]);
    compare_with_serial(tourists, N_TOURISTS);
}

static void calls_work_when_openmp_chooses_the_threads(void) {
    tourist t = tourist_of(design(), 4 * (uint32_t)omp_get_num_procs(), NULL);
    int was_dynamic = omp_get_dynamic();
    omp_set_dynamic(true);
    travel(&t);
    omp_set_dynamic(was_dynamic);
    compare_with_serial(&t, 1);
}

#define REFUSED(call) CU_ASSERT_EQUAL(call, FLT_ERR_INPUT)

static void handles_of_another_design_are_refused(void) {
    tour_handles a = handles_of(design()), b = handles_of("circuits/tiny.bench");
    flt_faults *faults;
    flt_patterns *patterns;
    flt_tester *tester;
    flt_diagnosis *diagnosis;
    flt_decoding *decoding;
    flt_monitor *monitor;
    flt_stumps_result *result;
    REQUIRE_OK(flt_faults_new(b.netlist, &faults, &test_err));
    REQUIRE_OK(flt_fsim_run(b.circuit, b.patterns, faults, NULL, NULL, &test_err));
    REFUSED(flt_lsim_run(a.circuit, b.patterns, NULL, NULL, NULL));
    REFUSED(flt_fsim_run(a.circuit, a.patterns, faults, NULL, NULL, NULL));
    REFUSED(flt_fsim_run(b.circuit, a.patterns, faults, NULL, NULL, NULL));
    REFUSED(flt_fsim_run_part(a.circuit, a.patterns, faults, 0, 2, NULL, NULL, NULL));
    REFUSED(flt_atpg_run(a.circuit, faults, NULL, &patterns, NULL, NULL));
    REFUSED(flt_atpg_run(b.circuit, faults, &(flt_atpg_params){.given = a.patterns}, &patterns, NULL, NULL));
    REFUSED(flt_tester_new(a.circuit, b.patterns, a.scan, &tester, NULL));
    REFUSED(flt_tester_new(a.circuit, a.patterns, b.scan, &tester, NULL));
    REFUSED(flt_diagnose(a.tester, b.log, NULL, &diagnosis, NULL));
    REFUSED(flt_decode(a.tester, b.compacted, NULL, &decoding, NULL));
    REFUSED(flt_monitor_new(a.circuit, b.patterns, NULL, &monitor, NULL));
    REFUSED(flt_stumps_run(a.stumps, b.circuit, NULL, &result, NULL));
    REFUSED(flt_stumps_grade(a.stumps, b.circuit, faults, NULL, NULL, NULL));
    REFUSED(flt_stumps_grade(a.stumps, a.circuit, faults, NULL, NULL, NULL));
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    CU_ASSERT(info.n_detected > 0); /* No refusal has cleared the results. */
    flt_faults_free(faults);
    tour_close(&a);
    tour_close(&b);
}

static void values_outside_an_enum_are_refused(void) {
    tour_handles h = handles_of("circuits/tiny.bench");
    flt_faults *faults;
    flt_patterns *patterns;
    flt_diagnosis *diagnosis;
    flt_decoding *decoding;
    flt_experiment *experiment;
    flt_netlist *netlist;
    flt_lfsr *lfsr;
    REQUIRE_OK(flt_faults_new(h.netlist, &faults, &test_err));
    for (int bad = -1; bad < 200; bad += 100) {
        REFUSED(flt_atpg_run(h.circuit, faults, &(flt_atpg_params){.fill = bad}, &patterns, NULL, NULL));
        REFUSED(flt_diagnose(h.tester, h.log, &(flt_diagnose_params){.method = bad}, &diagnosis, NULL));
        REFUSED(flt_diagnose(h.tester, h.log, &(flt_diagnose_params){.first_merge = bad}, &diagnosis, NULL));
        REFUSED(flt_decode(h.tester, h.compacted, &(flt_decode_params){.decoder = bad}, &decoding, NULL));
        REFUSED(flt_experiment_run(h.tester, &(flt_experiment_params){.source = bad}, &experiment, NULL));
        REFUSED(flt_monitor_build(h.monitor, bad, false, &netlist, NULL));
        REFUSED(flt_monitor_check(h.monitor, bad, NULL, NULL));
        REFUSED(flt_multiplier_patterns(h.netlist, bad, 0, &patterns, NULL));
        REFUSED(flt_lfsr_new(&(flt_lfsr_params){.kind = bad, .width = 8}, &lfsr, NULL));
    }
    flt_faults_free(faults);
    tour_close(&h);
}

TEST_MAIN(TEST(two_threads_use_their_own_handles_at_once), TEST(two_threads_share_const_handles),
          TEST(calls_work_inside_a_parallel_region), TEST(calls_work_when_openmp_chooses_the_threads),
          TEST(handles_of_another_design_are_refused), TEST(values_outside_an_enum_are_refused))
