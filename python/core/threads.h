/* OpenMP inside an interpreter. Its runtime ends the process if it cannot start a thread, and hangs in a forked child
 * whose parent had threads waiting. */
#ifndef FLT_PYTHON_CORE_THREADS_H
#define FLT_PYTHON_CORE_THREADS_H

#include "python/core/call.h"

/* The keyword `threads`, by default one for each processor, but no more than the system will start. Every parallel
 * call of the library must be given this number. */
uint32_t flt_py_threads(flt_py_call *call);
/* Ends the threads that wait for work from this one. That must be done before it forks. */
void flt_py_dismiss_threads(void);

#endif
