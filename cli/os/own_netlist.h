/* Tells a netlist that faultline wrote from a user's design, by its layout. */
#ifndef FLT_CLI_OS_OWN_NETLIST_H
#define FLT_CLI_OS_OWN_NETLIST_H

#include <stdbool.h>

/* `head` is the start of the file. Its last line may be cut short, and does not count then. */
bool flt_is_own_netlist(const char *head);

#endif
