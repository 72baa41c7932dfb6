/* flt_netlist_read as a whole: formats, names, held and masked pins, and the public circuits. */
#include "base/random.h"
#include "tests/support/netlist_checks.h"

#include <glob.h>
#include <stdio.h>
#include <zlib.h>

static const char SMALL[] = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(a)\nOUTPUT(y)\ny = AND(a, b)\nq = DFF(y)\n";

static void other_files_are_not_netlists(void) {
    static const char *const cases[][2] = {
        {"", "empty"},
        {"\n# nothing\n  \n", "empty"},
        {"<!DOCTYPE html>\n<pre>\nINPUT(a)\nOUTPUT(a)\n</pre>\n", "HTML"},
        {"version https://git-lfs.github.com/spec/v1\n", "Git LFS"},
        {"/* cells */\nlibrary (typical) {\n}\n", "Liberty"},
        {"STIL 1.0;\n", "STIL"},
        {"faillog 1\nscan 12 chain3 20 1 0\n", "fail log"},
        {"404: Not Found", "expected .bench"},
        {"0101 11\n1100 01\n", "expected .bench"},
    };
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        require_refused(cases[i][0], 0, cases[i][1]);
        CU_ASSERT_PTR_NOT_NULL(strstr(test_err.message, "not a netlist"));
    }
    require_refused("INPUT(a)\ny = NOT(a)\n", 0, "no outputs");
}

static void the_name_and_digest_come_from_the_file_and_the_format_does_not(void) {
    flt_netlist *nl = read_path(test_file("wire.1.isc.gz", "INPUT(a)\nOUTPUT(a)\n"));
    flt_netlist_info info = {0};
    flt_netlist_get_info(nl, &info);
    CU_ASSERT_STRING_EQUAL(info.name, "wire.1");
    CU_ASSERT_STRING_EQUAL(info.sha256, "cedb78d3af38cab30f6a0f9020976c08f7c9d954a6d7d854e9d163973b037e2f");
    CU_ASSERT(info.n_inputs == 1 && info.n_outputs == 1 && info.n_gates == 0 && info.depth == 0);
    flt_netlist_free(nl);
}

static flt_status read_small(flt_netlist_params params, flt_netlist **nl) {
    return flt_netlist_read(test_file("small.bench", SMALL), &params, nl, &test_err);
}

static void constraints_hold_inputs_and_masks_cover_repeated_outputs(void) {
    const char *constraints[] = {"b=1", "b=1"}, *masks[] = {"y"};
    flt_netlist *nl;
    REQUIRE_OK(read_small(
        (flt_netlist_params){.constraints = constraints, .n_constraints = 2, .masks = masks, .n_masks = 1}, &nl));
    CU_ASSERT(nl->held[0] == FLT_NOT_HELD && nl->held[1] == FLT_HELD_1);
    CU_ASSERT(nl->masked[0] && !nl->masked[1] && nl->masked[2]);
    flt_netlist_free(nl);
}

static void bad_parameters_are_explained(void) {
    static const char *const cases[][2] = {
        {"b", "PIN=0 or PIN=1"},     {"b=2", "PIN=0 or PIN=1"},   {"=1", "PIN=0 or PIN=1"},
        {"c=0", "no primary input"}, {"q=0", "no primary input"}, {"a=1", "both 0 and 1"},
    };
    flt_netlist *nl;
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        const char *constraints[] = {"a=0", cases[i][0]};
        require_error(read_small((flt_netlist_params){.constraints = constraints, .n_constraints = 2}, &nl), 0,
                      cases[i][1]);
    }
    const char *masks[] = {"b", "c"};
    for (size_t i = 0; i < FLT_COUNT(masks); i++)
        require_error(read_small((flt_netlist_params){.masks = &masks[i], .n_masks = 1}, &nl), 0, "no primary output");
    require_error(read_small((flt_netlist_params){.top = "core"}, &nl), 0, "Verilog");
    CU_ASSERT_PTR_NULL(nl);
}

/* Counts the statements of a .bench file by their words alone. */
static flt_netlist_info count_lines(const char *path) {
    flt_netlist_info count = {0};
    gzFile file = gzopen(path, "rb");
    REQUIRE(file, "cannot open %s", path);
    for (char line[4096]; gzgets(file, line, sizeof line);) {
        if (line[0] == '#') continue;
        count.n_inputs += strstr(line, "INPUT(") != NULL;
        count.n_outputs += strstr(line, "OUTPUT(") != NULL;
        if (strstr(line, "= DFF"))
            count.n_flip_flops++;
        else if (strchr(line, '=') && strchr(line, '(') && !strstr(line, "()"))
            count.n_gates++;
    }
    gzclose(file);
    return count;
}

static void every_public_bench_file_loads_with_its_size(void) {
    glob_t found;
    REQUIRE(glob(test_format("%s/../*/*.bench*", test_public_circuit("iscas85")), 0, NULL, &found) == 0, "no circuits");
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        flt_netlist *nl;
        if (strstr(path, "html_error_page")) {
            require_error(flt_netlist_read(path, NULL, &nl, &test_err), 0, "not a netlist");
            continue;
        }
        nl = read_path(path);
        require_well_formed(nl);
        flt_netlist_info count = count_lines(path);
        REQUIRE(nl->n_inputs == count.n_inputs && nl->n_outputs == count.n_outputs &&
                    nl->n_flip_flops == count.n_flip_flops && nl->n_gates == count.n_gates,
                "%s has the wrong size", path);
        REQUIRE(nl->warnings.n == (strcmp(nl->name, "s400") == 0), "%s has %zu warnings", path, nl->warnings.n);
        flt_netlist_free(nl);
    }
    globfree(&found);
}

static void require_same_function(const char *dialect, const char *original, bool same_gates) {
    flt_netlist *a = read_path(test_public_circuit(dialect)), *b = read_path(test_public_circuit(original));
    char stimulus[256], response_a[256], response_b[256];
    REQUIRE(a->n_stimuli == b->n_stimuli && a->n_stimuli < 256 && a->n_responses < 256 && b->n_responses < 256 &&
                !a->warnings.n && (!same_gates || (a->n_gates == b->n_gates && a->n_pins == b->n_pins)),
            "%s has the wrong size", dialect);
    for (uint64_t seed = 0; seed < 500; seed++) {
        for (uint32_t i = 0; i < a->n_stimuli; i++) stimulus[i] = "01"[flt_splitmix(seed, i) & 1];
        respond(a, stimulus, response_a);
        respond(b, stimulus, response_b);
        REQUIRE(strcmp(response_a, response_b) == 0, "%s differs with seed %u", dialect, (unsigned)seed);
    }
    flt_netlist_free(a);
    flt_netlist_free(b);
}

static void dialects_compute_what_their_originals_do(void) {
    require_same_function("dialects/c17.isc", "iscas85/c17.bench", true);
    require_same_function("dialects/c432.isc", "iscas85/c432.bench", true);
    require_same_function("dialects/c17_crlf.bench", "iscas85/c17.bench", true);
    require_same_function("dialects/c17_lowercase.bench", "iscas85/c17.bench", true);
    require_same_function("dialects/c2670_abc_lut_const.bench", "iscas85/c2670.bench", false);
    require_same_function("dialects/s27_abc_dffrse.bench", "iscas89/s27.bench", false);
}

TEST_MAIN(TEST(other_files_are_not_netlists), TEST(the_name_and_digest_come_from_the_file_and_the_format_does_not),
          TEST(constraints_hold_inputs_and_masks_cover_repeated_outputs), TEST(bad_parameters_are_explained),
          TEST(every_public_bench_file_loads_with_its_size), TEST(dialects_compute_what_their_originals_do))
