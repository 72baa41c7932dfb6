/* Output files that appear whole or not at all.
 *
 * A regular file is written under a temporary name and renamed at the end. A symbolic link is followed, so that it
 * stays a link. Standard output, devices and pipes cannot be replaced, and are written in place. */
#ifndef FLT_CLI_OS_OUTPUT_H
#define FLT_CLI_OS_OUTPUT_H

#include "cli/os/temporary.h"

#include <faultline/base.h>
#include <stdio.h>

/* A zeroed struct is an output that was not requested. Every call but flt_output_open ignores it. */
typedef struct {
    char *name; /* for messages */
    FILE *stream;
    char *target; /* the absolute path to replace, or NULL when writing in place */
    flt_temporary *temporary;
} flt_output;

/* "-" is standard output. Call flt_output_release even after a failure. */
flt_status flt_output_open(flt_output *output, const char *path, flt_error *err);

/* Whether the output would replace this input, where "-" is standard input. */
bool flt_output_replaces(const flt_output *output, const char *input_path);
/* Whether both would end up in one place. */
bool flt_outputs_collide(const flt_output *a, const flt_output *b);

/* Passes on the status of a call that wrote to the stream. The library does not know the file's name, so this adds it
 * to the error. */
flt_status flt_output_blame(const flt_output *output, flt_status status, flt_error *err);

/* Ends the writing. Close all of a job's outputs before publishing any, so that a full disk changes none of them. */
flt_status flt_output_close(flt_output *output, flt_error *err);
flt_status flt_output_publish(flt_output *output, flt_error *err);
/* Discards whatever was not published. */
void flt_output_release(flt_output *output);

/* Flushes a stream, and reports any write to it that has failed. */
flt_status flt_stream_flush(FILE *stream, const char *name, flt_error *err);

#define FLT_STDOUT_NAME "<stdout>"

#endif
