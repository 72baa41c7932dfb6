/* Commands for people to paste. */
#ifndef FLT_CLI_OS_SHELL_H
#define FLT_CLI_OS_SHELL_H

#include <stdio.h>

/* Writes a word for a POSIX shell, in quotes if it needs them. */
void flt_shell_word(const char *word, FILE *out);

#endif
