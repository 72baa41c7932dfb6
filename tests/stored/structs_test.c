/* A program that was compiled against older or newer headers has shorter or longer structs. */
#include "tests/harness.h"

#include <string.h>

static flt_netlist *tiny(void) {
    flt_netlist *netlist = NULL;
    REQUIRE_OK(flt_netlist_read("circuits/tiny.bench", NULL, &netlist, &test_err));
    return netlist;
}

static void a_shorter_struct_is_not_written_past_its_end(void) {
    flt_netlist *netlist = tiny();
    flt_netlist_info info = {.size = offsetof(flt_netlist_info, n_flip_flops), .n_flip_flops = 77, .n_ports = 77};
    flt_netlist_get_info(netlist, &info);
    flt_netlist_free(netlist);
    CU_ASSERT(info.size == offsetof(flt_netlist_info, n_flip_flops) && info.n_inputs == 2 && info.n_outputs == 1);
    CU_ASSERT(info.n_flip_flops == 77 && info.n_ports == 77);

    flt_error err = {.size = offsetof(flt_error, message), .message = "kept"};
    CU_ASSERT_EQUAL(flt_netlist_read("absent", NULL, &netlist, &err), FLT_ERR_IO);
    CU_ASSERT(err.status == FLT_ERR_IO && strcmp(err.file, "absent") == 0 && strcmp(err.message, "kept") == 0);
}

static void the_fields_that_shorter_params_lack_take_their_defaults(void) {
    flt_netlist *netlist = tiny();
    flt_scan *scan = NULL;
    flt_scan_params params = {.size = offsetof(flt_scan_params, n_channels), .n_chains = 2, .n_channels = 77};
    REQUIRE_OK(flt_scan_new(netlist, &params, &scan, &test_err));
    CU_ASSERT(flt_scan_chain_count(scan) == 2 && flt_scan_channel_count(scan) == 0);
    flt_scan_free(scan);
    flt_netlist_free(netlist);
}

static void a_longer_struct_keeps_the_fields_that_we_do_not_know(void) {
    flt_netlist *netlist = tiny();
    struct {
        flt_netlist_info known;
        uint64_t later;
    } info = {.known.size = sizeof info, .later = 77};
    flt_netlist_get_info(netlist, &info.known);
    flt_netlist_free(netlist);
    CU_ASSERT(info.known.size == sizeof info && info.known.n_gates == 8 && info.later == 77);
}

static void longer_params_are_refused_only_if_they_set_what_we_do_not_know(void) {
    flt_netlist *netlist = tiny();
    flt_scan *scan = NULL;
    struct {
        flt_scan_params known;
        uint64_t later;
    } params = {.known = {.size = sizeof params, .n_chains = 2}, .later = 1};
    CU_ASSERT(flt_scan_new(netlist, &params.known, &scan, &test_err) == FLT_ERR_INPUT &&
              strstr(test_err.message, "upgrade"));
    params.later = 0;
    REQUIRE_OK(flt_scan_new(netlist, &params.known, &scan, &test_err));
    flt_scan_free(scan);
    flt_netlist_free(netlist);
}

static bool lacks_size(flt_status status) { return status == FLT_ERR_INPUT && strstr(test_err.message, "no size"); }

static void params_without_a_size_are_refused(void) {
    flt_netlist *netlist = tiny();
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL, *made = NULL;
    flt_faults *faults = NULL;
    flt_scan *scan = NULL;
    flt_error *err = &test_err;
    CU_ASSERT(lacks_size(flt_scan_new(netlist, &(flt_scan_params){.n_chains = 2}, &scan, err)) && !scan);
    CU_ASSERT(lacks_size(flt_circuit_new(netlist, &(flt_circuit_params){.kernel = "portable"}, &circuit, err)));
    REQUIRE_OK(flt_circuit_new(netlist, NULL, &circuit, err));
    REQUIRE_OK(flt_patterns_random(netlist, 4, 1, &patterns, err));
    REQUIRE_OK(flt_faults_new(netlist, &faults, err));
    CU_ASSERT(lacks_size(flt_fsim_run(circuit, patterns, faults, &(flt_fsim_params){.no_drop = true}, NULL, err)));
    CU_ASSERT(lacks_size(flt_atpg_run(circuit, faults, &(flt_atpg_params){.seed = 2}, &made, NULL, err)) && !made);
    CU_ASSERT(lacks_size(flt_faults_credit(faults, 0, &(flt_fault_info){.first_pattern = FLT_NONE}, err)));
    flt_faults_free(faults);
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
}

TEST_MAIN(TEST(a_shorter_struct_is_not_written_past_its_end),
          TEST(the_fields_that_shorter_params_lack_take_their_defaults),
          TEST(a_longer_struct_keeps_the_fields_that_we_do_not_know),
          TEST(longer_params_are_refused_only_if_they_set_what_we_do_not_know), TEST(params_without_a_size_are_refused))
