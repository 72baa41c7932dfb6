/* Breaks a chip, and finds its defects from the fail log: example NETLIST DEFECT... */
#include <faultline/faultline.h>

#include <stdio.h>
#include <string.h>

static void print_suspects(const flt_diagnosis *diagnosis, flt_suspect_kind kind) {
    flt_suspect suspect;
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect) && suspect.rank == 1; i++)
        printf("%s, score %.1f\n", suspect.defect, suspect.score);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: example NETLIST DEFECT...\n", stderr);
        return 2;
    }
    flt_netlist *netlist = NULL;
    flt_patterns *patterns = NULL;
    flt_scan *scan = NULL;
    flt_circuit *circuit = NULL;
    flt_tester *tester = NULL;
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_error err;
    flt_scan_params chains;
    memset(&chains, 0, sizeof chains); /* In C alone, `= {0}` does the same. */
    chains.n_chains = 4;

    bool failed = flt_netlist_read(argv[1], NULL, &netlist, &err) ||
                  flt_patterns_random(netlist, 500, 1, &patterns, &err) ||
                  flt_scan_new(netlist, &chains, &scan, &err) || flt_circuit_new(netlist, NULL, &circuit, &err) ||
                  flt_tester_new(circuit, patterns, scan, &tester, &err) ||
                  flt_tester_inject(tester, (const char *const *)argv + 2, (size_t)argc - 2, NULL, &log, &err) ||
                  flt_diagnose(tester, log, NULL, &diagnosis, &err);
    if (failed) {
        fprintf(stderr, "%s: %s\n", *err.file ? err.file : "example", err.message);
    } else {
        print_suspects(diagnosis, FLT_SUSPECT_CHAIN);
        print_suspects(diagnosis, FLT_SUSPECT_LOGIC);
    }

    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    flt_tester_free(tester);
    flt_circuit_free(circuit);
    flt_scan_free(scan);
    flt_patterns_free(patterns);
    flt_netlist_free(netlist);
    return failed ? 2 : 0;
}
