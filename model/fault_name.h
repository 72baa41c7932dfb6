/* Reading and writing the names of stuck-at and transition faults. */
#ifndef FLT_MODEL_FAULT_NAME_H
#define FLT_MODEL_FAULT_NAME_H

#include "model/name_syntax.h"
#include "netlist/fault.h"

/* Whether a text ends in /0 or /1, as the name of a stuck-at fault does. */
static inline bool flt_ends_in_value(const char *text, size_t length) {
    return length >= 2 && text[length - 2] == '/' && (text[length - 1] == '0' || text[length - 1] == '1');
}

/* What follows the site in the name of a transition fault that is slow to leave this value. */
static inline const char *flt_transition_word(bool value) { return value ? "stf" : "str"; }
/* Whether a text ends in /str or /stf, in any letter case. */
bool flt_ends_in_transition(flt_span text);
/* Reads n4/str. It is an error unless the netlist has a launch. */
flt_status flt_transition_parse(const flt_netlist *nl, flt_span name, flt_loc loc, flt_fault *fault, flt_error *err);
void flt_transition_put(flt_name_buffer *out, const flt_netlist *nl, flt_fault fault);

/* The rest is for stuck-at faults. */

/* Writes the name and returns its whole length, as snprintf does. */
size_t flt_fault_format(const flt_netlist *nl, flt_fault fault, char *buffer, size_t capacity);
/* A fault on a cell's pin has aliases: the name of its net, and that of the net's only reader. This writes one, or
 * returns 0 if the fault has no alias of that kind. */
typedef enum { FLT_ALIAS_READER, FLT_ALIAS_NET, FLT_N_ALIASES } flt_alias_kind;
size_t flt_fault_format_alias(const flt_netlist *nl, flt_fault fault, flt_alias_kind kind, char *buffer,
                              size_t capacity);
/* Reads a name. A branch of a net with one reader means its stem. `loc` only locates the error. */
flt_status flt_fault_parse(const flt_netlist *nl, const char *name, size_t length, flt_loc loc, flt_fault *fault,
                           flt_error *err);

/* Parses a fault site, as it also appears in the names of other defects. `name` is the whole name, for the error
 * message. */

flt_status flt_site_parse(const flt_netlist *nl, flt_span name, flt_span text, flt_site *site, flt_error *err);
void flt_site_put(flt_name_buffer *out, const flt_netlist *nl, flt_site site);
/* The net with this name, or the net that an output pin of this name drives. FLT_NONE if there is none. */
flt_net flt_stem_find(const flt_netlist *nl, flt_span text);
/* The place of SINK, SINK:N or INSTANCE/PIN among the readers of a net, or FLT_NONE. */
uint32_t flt_reader_find(const flt_netlist *nl, flt_net net, flt_span text);
/* Fails with the reason why flt_reader_find found no reader. */
flt_status flt_reader_explain(const flt_netlist *nl, flt_span name, flt_net net, flt_span text, flt_error *err);
void flt_reader_put(flt_name_buffer *out, const flt_netlist *nl, flt_pin pin, bool quote);

#endif
