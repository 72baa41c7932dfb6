/* A signal as a request to finish early. A second one ends the program at once, as the first would have. */
#ifndef FLT_CLI_OS_INTERRUPT_H
#define FLT_CLI_OS_INTERRUPT_H

#include <signal.h>
#include <stdbool.h>

/* Call it once for a signal, after the outputs are open. One that is ignored, as in a background job, stays so. */
void flt_interrupt_catch(int number);
bool flt_interrupted(void);
/* Has a caught signal sent on to a child process, until this is called with 0. */
void flt_interrupt_share(pid_t child);
/* If a signal was caught, dies of it now, which tells a calling shell to stop its loop too. */
void flt_interrupt_pass_on(void);

#endif
