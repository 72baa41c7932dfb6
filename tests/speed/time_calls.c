/* The C calls behind some methods of the Python package, for scripts/benchmark-python. It reads the name of a job from
 * each line of standard input, and prints the processor seconds that the job takes. */
#include <faultline/faultline.h>

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { N_MANY = 10000, N_PATTERNS = 500, N_CHAINS = 8, N_DIES = 100 };

static flt_error err;
static struct {
    const char *path;
    flt_netlist *netlist;
    flt_circuit *circuit;
    flt_scan *scan;
    flt_patterns *many, *patterns;
    flt_tester *tester;
    flt_campaign *campaign;
    flt_case *dies[N_DIES];
    flt_array stimuli;
    size_t n_responses;
} the;

static void check(flt_status status) {
    if (status == FLT_OK) return;
    fprintf(stderr, "%s\n", err.message);
    exit(2);
}

static flt_array new_array(size_t n_rows, size_t n_columns) {
    return (flt_array){malloc(n_rows * n_columns + 1), n_rows, n_columns};
}

static void read_netlist(void) {
    flt_netlist *netlist;
    check(flt_netlist_read(the.path, NULL, &netlist, &err));
    flt_netlist_free(netlist);
}

static void simulate(void) {
    flt_patterns *patterns;
    flt_array responses = new_array(N_MANY, the.n_responses);
    check(flt_patterns_from_arrays(&the.stimuli, NULL, the.netlist, &patterns, &err));
    check(flt_lsim_run(the.circuit, patterns, &(flt_lsim_params){.responses = &responses}, NULL, &err));
    flt_patterns_free(patterns);
    free(responses.values);
}

static void grade(void) {
    flt_faults *faults;
    flt_faults_info info;
    check(flt_faults_new(the.netlist, &faults, &err));
    check(flt_fsim_run(the.circuit, the.many, faults, &(flt_fsim_params){.n_threads = 1}, NULL, &err));
    flt_faults_get_info(faults, &info);
    flt_faults_free(faults);
}

static void dictionary(void) {
    flt_faults *faults;
    flt_faults_info info;
    check(flt_faults_new(the.netlist, &faults, &err));
    flt_faults_get_info(faults, &info);
    flt_array table = new_array(info.n_faults, N_PATTERNS);
    check(flt_fsim_dictionary(the.circuit, the.patterns, faults, NULL, NULL, &table, &err));
    char name[256];
    for (uint64_t i = 0; i < info.n_faults; i++) flt_faults_name(faults, i, name, sizeof name);
    free(table.values);
    flt_faults_free(faults);
}

static void atpg(void) {
    flt_faults *faults;
    flt_patterns *patterns;
    check(flt_faults_new(the.netlist, &faults, &err));
    check(flt_atpg_run(the.circuit, faults, &(flt_atpg_params){.seed = 1, .n_threads = 1}, &patterns, NULL, &err));
    flt_patterns_free(patterns);
    flt_faults_free(faults);
}

static void inject(void) {
    for (size_t i = 0; i < N_DIES; i++) {
        flt_case_info info;
        flt_faillog *log;
        flt_case_get_info(the.dies[i], &info);
        check(flt_tester_inject(the.tester, info.defects, info.n_defects, NULL, &log, &err));
        flt_faillog_free(log);
    }
}

static void diagnose(void) {
    for (size_t i = 0; i < N_DIES; i++) {
        flt_diagnosis *diagnosis;
        check(flt_diagnose(the.tester, flt_case_log(the.dies[i]), NULL, &diagnosis, &err));
        flt_diagnosis_free(diagnosis);
    }
}

static void campaign(void) {
    flt_totals totals = {0};
    for (size_t i = 0; i < N_DIES; i++) {
        flt_case *die;
        flt_record record;
        check(flt_case_new(the.campaign, i, &die, &err));
        check(flt_case_try(die, flt_builtin_method, NULL, &record, &err));
        flt_totals_add(&totals, &record);
        flt_case_free(die);
    }
}

static void prepare(void) {
    flt_netlist_info info;
    check(flt_netlist_read(the.path, NULL, &the.netlist, &err));
    flt_netlist_get_info(the.netlist, &info);
    check(flt_circuit_new(the.netlist, NULL, &the.circuit, &err));
    check(flt_scan_new(the.netlist, &(flt_scan_params){.n_chains = N_CHAINS}, &the.scan, &err));
    check(flt_patterns_random(the.netlist, N_MANY, 1, &the.many, &err));
    check(flt_patterns_random(the.netlist, N_PATTERNS, 1, &the.patterns, &err));
    check(flt_tester_new(the.circuit, the.patterns, the.scan, &the.tester, &err));
    check(flt_campaign_new(the.tester, &(flt_campaign_params){.seed = 1}, &the.campaign, &err));
    for (size_t i = 0; i < N_DIES; i++) check(flt_case_new(the.campaign, i, &the.dies[i], &err));
    the.n_responses = (size_t)info.n_outputs + info.n_flip_flops;
    the.stimuli = new_array(N_MANY, (size_t)info.n_inputs + info.n_flip_flops);
    check(flt_patterns_to_arrays(the.many, &the.stimuli, NULL, &err));
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {{"read", read_netlist}, {"simulate", simulate}, {"grade", grade},       {"dictionary", dictionary},
                {"atpg", atpg},         {"inject", inject},     {"diagnose", diagnose}, {"campaign", campaign}};
    if (argc != 2) return 2;
    the.path = argv[1];
    prepare();
    for (char name[32]; scanf("%31s", name) == 1;) {
        size_t job = 0;
        while (strcmp(name, jobs[job].name) != 0)
            if (++job == sizeof jobs / sizeof *jobs) return 2;
        clock_t started = clock();
        jobs[job].run();
        printf("%.6f\n", (double)(clock() - started) / CLOCKS_PER_SEC);
        fflush(stdout);
    }
    return 0;
}
