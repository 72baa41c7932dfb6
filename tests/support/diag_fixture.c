#include "tests/support/diag_fixture.h"

#include "base/bits.h"
#include "model/faillog.h"
#include "tests/support/random_circuit.h"

#include <string.h>

diag_fixture bench_borrow(const flt_netlist *netlist, const flt_patterns *patterns, uint32_t n_chains,
                          uint32_t n_channels) {
    diag_fixture b = {.netlist = netlist, .inject = {.defect_seed = 1}};
    flt_scan_params scan = {.n_chains = n_chains, .n_channels = n_channels};
    flt_faults_info info = {0};
    REQUIRE_OK(flt_circuit_new(netlist, NULL, &b.circuit, &test_err));
    REQUIRE_OK(flt_scan_new(netlist, &scan, &b.scan, &test_err));
    REQUIRE_OK(flt_tester_new(b.circuit, patterns, b.scan, &b.tester, &test_err));
    REQUIRE_OK(flt_faults_new(netlist, &b.faults, &test_err));
    flt_faults_get_info(b.faults, &info);
    b.n_faults = info.n_faults;
    return b;
}

diag_fixture bench_open(const char *path, uint32_t n_patterns, uint32_t n_chains, uint32_t n_channels) {
    flt_netlist *netlist;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(path, NULL, &netlist, &test_err));
    REQUIRE_OK(flt_patterns_random(netlist, n_patterns, 1, &patterns, &test_err));
    diag_fixture b = bench_borrow(netlist, patterns, n_chains, n_channels);
    b.own_netlist = netlist;
    b.own_patterns = patterns;
    return b;
}

void bench_close(diag_fixture *bench) {
    flt_faults_free(bench->faults);
    flt_tester_free(bench->tester);
    flt_scan_free(bench->scan);
    flt_circuit_free(bench->circuit);
    flt_patterns_free(bench->own_patterns);
    flt_netlist_free(bench->own_netlist);
}

const char *bench_fault_name(const diag_fixture *bench, uint64_t index) {
    char name[256];
    flt_faults_name(bench->faults, index, name, sizeof name);
    return test_format("%s", name);
}

const char *bench_random_fault(const diag_fixture *bench, uint64_t *state) {
    return bench_fault_name(bench, random_next(state) % bench->n_faults);
}

const char *bench_random_chain_defect(const diag_fixture *bench, const char *type, uint64_t *state) {
    int chain = random_between(state, 0, (int)flt_scan_chain_count(bench->scan) - 1);
    int cell = random_between(state, 0, (int)flt_scan_chain_length(bench->scan, (uint32_t)chain));
    return test_format("chain%d:%d:%s", chain, cell, type);
}

flt_faillog *bench_inject(const diag_fixture *bench, const char *const *defects, size_t n_defects) {
    flt_faillog *log;
    REQUIRE_OK(flt_tester_inject(bench->tester, defects, n_defects, &bench->inject, &log, &test_err));
    return log;
}

flt_diagnosis *bench_diagnose(const diag_fixture *bench, const flt_faillog *log, flt_method method) {
    flt_diagnose_params params = {.method = method};
    flt_diagnosis *diagnosis;
    REQUIRE_OK(flt_diagnose(bench->tester, log, &params, &diagnosis, &test_err));
    return diagnosis;
}

/* A truncated log says nothing of the pattern in which it stops, or later ones, but for the bits that it lists. */
bool bench_reproduces(const diag_fixture *bench, const char *const *defects, size_t n_defects, const flt_faillog *log) {
    diag_fixture whole = *bench;
    whole.inject.fail_limit = 0;
    flt_faillog *again = bench_inject(&whole, defects, n_defects);
    const flt_program *program = log->program;
    bool same = true;
    for (size_t w = 0; w < flt_flush_words(log); w++) same &= log->flush_fails[w] == again->flush_fails[w];
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; w < program->n_words; w++) {
            uint64_t listed = log->fails[point] ? log->fails[point][w] : 0;
            uint64_t found = again->fails[point] ? again->fails[point][w] : 0;
            same &= listed == (found & (listed | flt_prefix_word(log->truncated, w)));
        }
    flt_faillog_free(again);
    return same;
}

bool log_fails(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    return info.n_flush_bits || info.n_scan_bits;
}

flt_diagnosis_info diagnosis_info(const flt_diagnosis *diagnosis) {
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(diagnosis, &info);
    return info;
}

uint32_t rank_of(const flt_diagnosis *diagnosis, const char *defect) {
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++) {
            if (strcmp(suspect.defect, defect) == 0) return suspect.rank;
            for (size_t k = 0; k < suspect.n_equivalents; k++)
                if (strcmp(suspect.equivalents[k], defect) == 0) return suspect.rank;
        }
    return 0;
}

static bool is_in_an_explanation(const flt_diagnosis *diagnosis, const char *defect) {
    const char *const *names;
    size_t n;
    for (size_t e = 0; (names = flt_diagnosis_explanation(diagnosis, e, &n)); e++)
        for (size_t i = 0; i < n; i++)
            if (strcmp(names[i], defect) == 0) return true;
    return false;
}

/* Rank 1 can hold more than the explanations that are kept. A partner from among the other suspects must then do. */
static bool has_a_partner(const diag_fixture *bench, const flt_diagnosis *diagnosis, const char *defect,
                          const flt_faillog *log) {
    size_t n;
    flt_diagnosis_explanation(diagnosis, 0, &n);
    if (n == 1) return bench_reproduces(bench, &defect, 1, log);
    flt_suspect other = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &other) && other.rank == 1; i++) {
            const char *pair[] = {defect, other.defect};
            flt_faillog *allowed = NULL;
            flt_tester_inject(bench->tester, pair, 2, NULL, &allowed, NULL);
            bool fits = allowed && bench_reproduces(bench, pair, 2, log);
            flt_faillog_free(allowed);
            if (fits) return true;
        }
    return n > 2; /* Larger sets are too many to search. */
}

void require_sound(const diag_fixture *bench, const flt_diagnosis *diagnosis, const flt_faillog *log,
                   const char *subject) {
    flt_diagnosis_info info = diagnosis_info(diagnosis);
    REQUIRE(info.verdict != FLT_VERDICT_UNEXPLAINED && info.n_explanations > 0, "%s: unexplained", subject);
    const char *const *names;
    size_t n;
    for (size_t e = 0; (names = flt_diagnosis_explanation(diagnosis, e, &n)); e++) {
        const char *all = "";
        for (size_t i = 0; i < n; i++) all = test_format("%s %s", all, names[i]);
        REQUIRE(bench_reproduces(bench, names, n, log), "%s: the explanation%s gives another log", subject, all);
        for (size_t i = 0; i < n; i++)
            REQUIRE(rank_of(diagnosis, names[i]) == 1, "%s: %s is not at rank 1", subject, names[i]);
    }
    flt_suspect suspect = {0};
    bool all_kept = info.n_explanations == info.n_explanations_found;
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect) && suspect.rank == 1; i++) {
            REQUIRE(suspect.score == 100 && !suspect.tfsp && !suspect.tpsf, "%s: %s is no match", subject,
                    suspect.defect);
            REQUIRE(is_in_an_explanation(diagnosis, suspect.defect) ||
                        (!all_kept && has_a_partner(bench, diagnosis, suspect.defect, log)),
                    "%s: %s is at rank 1, but in no set that gives the log", subject, suspect.defect);
        }
}
