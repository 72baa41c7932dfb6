/* Another program as a method of a campaign. It gets the path of a fail log as its last argument, and the same log on
 * its standard input, and prints the JSON of `faultline diagnose`. */
#ifndef FLT_CLI_RUN_EXTERNAL_H
#define FLT_CLI_RUN_EXTERNAL_H

#include <faultline/campaign.h>

/* The context is the command, for the shell. */
flt_method_fn flt_external_method;

#endif
