#include "cli/job/test_options.h"

#include "cli/os/shell.h"

#include <ctype.h>
#include <inttypes.h>
#include <unistd.h>

enum { TEST_GROUPS = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL };

/* A new string. Links are not followed, since a netlist takes its name from its file. */
static char *path_of(const char *path, bool absolute) {
    char *folder = absolute && *path != '/' && strcmp(path, "-") != 0 ? get_current_dir_name() : NULL;
    char *whole =
        folder ? flt_format("%s/%s", folder, path) : flt_format("%s%s", *path == '-' && path[1] ? "./" : "", path);
    free(folder);
    return whole;
}

static char *value_of(flt_option_id id, const char *text, bool absolute) {
    return absolute && flt_options[id].type == FLT_INPUT_FILE ? path_of(text, true) : flt_must(strdup(text));
}

void flt_write_option(flt_option_id id, const char *value, FILE *out) {
    fprintf(out, " --%s%c", flt_options[id].name, *value == '-' || !*value ? '=' : ' ');
    flt_shell_word(value, out);
}

void flt_write_test(const flt_job *job, unsigned groups, bool absolute, FILE *out) {
    char *netlist = path_of(job->args->operands[0], absolute);
    flt_shell_word(netlist, out);
    free(netlist);
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS; id++) {
        const flt_option_value *value = &job->option[id];
        if (!value->given || !(flt_options[id].groups & groups)) continue;
        if (flt_options[id].type == FLT_FLAG) fprintf(out, " --%s", flt_options[id].name);
        for (size_t i = 0; i < value->n_texts; i++) {
            char *text = value_of(id, value->texts[i], absolute);
            flt_write_option(id, text, out);
            free(text);
        }
    }
    fprintf(out, " --seed %" PRIu64, job->seed);
}

/* Takes over the value. Without one, a variable that we inherited is removed. */
static void export(const char *name, char *value) {
    char *variable = flt_format("FAULTLINE_%s", name);
    for (char *c = variable; *c; c++) *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    if (value ? setenv(variable, value, 1) : unsetenv(variable)) flt_out_of_memory();
    free(variable);
    free(value);
}

void flt_export_test(const flt_job *job) {
    flt_memstream words;
    flt_write_test(job, TEST_GROUPS, true, flt_memstream_open(&words));
    export("test", flt_memstream_close(&words));
    export("netlist", path_of(job->args->operands[0], true));
    export("seed", flt_format("%" PRIu64, job->seed));
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS; id++) {
        const flt_option_value *value = &job->option[id];
        if (flt_options[id].groups & (FLT_GROUP_PATTERNS | FLT_GROUP_SCAN))
            export(flt_options[id].name, value->text ? value_of(id, value->text, true) : NULL);
    }
}
