/* The one way to make a netlist, so that every format gets the same checks. Statements may come in any order.
 *
 * Failures go to the `err` given to flt_builder_new. A flt_loc is copied, so its file name need not outlive the call.
 */
#ifndef FLT_NETLIST_BUILD_BUILDER_H
#define FLT_NETLIST_BUILD_BUILDER_H

#include "base/limits.h"
#include "netlist/cells/cell_type.h"
#include "netlist/netlist.h"
#include "netlist/protocol.h"

typedef struct flt_builder flt_builder;

/* A net under construction. The finished netlist numbers its nets anew. */
typedef uint32_t flt_wire;

flt_status flt_builder_new(flt_builder **builder, flt_error *err);
void flt_builder_free(flt_builder *builder);

/* Has the builder look for scan chains, and follow the user's wishes for clocks, constraints and faults. What the
 * params point to is borrowed. */
void flt_builder_configure(flt_builder *builder, const flt_netlist_params *params);
/* The protocol is borrowed until the builder has finished. */
void flt_builder_follow_protocol(flt_builder *builder, const flt_protocol *protocol);

/* Refuses a name of more than FLT_MAX_NAME_BYTES. */
flt_status flt_fail_long_name(const char *name, flt_loc loc, flt_error *err);

/* The wire with this name, made on its first mention. A wire that nothing drives or reads is left out. */
flt_status flt_builder_wire(flt_builder *builder, const char *name, size_t length, flt_loc loc, flt_wire *wire);

/* A hint that the name will be mentioned a few statements from now. */
void flt_builder_prefetch(const flt_builder *builder, const char *name, size_t length);

/* The same for the name of an instance. */
void flt_builder_prefetch_instance(const flt_builder *builder, const char *name, size_t length);

flt_status flt_builder_input(flt_builder *builder, flt_wire wire, flt_loc loc);
flt_status flt_builder_output(flt_builder *builder, flt_wire wire, flt_loc loc);
flt_status flt_builder_flip_flop(flt_builder *builder, flt_wire q, flt_wire d, flt_loc loc);

/* Gives the flip-flop that was added last its clock; without one it captures in every pattern. A clock input has no
 * column. If only clock pins read it, it is left out of the netlist, with the buffers and inverters on the way to those
 * pins. */
void flt_builder_clock(flt_builder *builder, flt_wire wire, bool on_falling_edge);

/* A driver of `out` that floats unless `enable` is active. A wire may have several. */
flt_status flt_builder_tristate(flt_builder *builder, flt_wire out, flt_wire data, flt_wire enable, bool inverts,
                                bool is_active_low, flt_loc loc);

/* Drives `out` from a primitive: FLT_GATE_ZERO or any later kind. The number of inputs is checked. */
flt_status flt_builder_gate(flt_builder *builder, flt_gate_kind kind, flt_wire out, const flt_wire *inputs,
                            size_t n_inputs, flt_loc loc);

/* Drives `out` from a truth table: a bit plane whose index has the first input as its lowest bit. The table of a
 * primitive gives that primitive. Any other gives a cell that is exact under X. */
flt_status flt_builder_table(flt_builder *builder, const uint64_t *table, flt_wire out, const flt_wire *inputs,
                             size_t n_inputs, flt_loc loc);

/* Prepares a type of cell for its instances. The builder keeps no pointer into `type`. */
flt_status flt_builder_cell_type(flt_builder *builder, const flt_cell_type *type, uint32_t *handle);
/* An instance, by its full name, with a wire for each pin of its type: FLT_NONE where the pin is open. Outputs that
 * can float may share a wire. Its pins carry the faults, under names such as core/u7/ZN/0. */
flt_status flt_builder_instance(flt_builder *builder, uint32_t handle, const char *name, size_t length,
                                const flt_wire *wires, flt_loc loc);

/* A port in both directions. It is an input if nothing in the design drives it, and an output if something always
 * does. With drivers that can float it is both: the tester's value counts while all of them float. */
flt_status flt_builder_inout(flt_builder *builder, flt_wire wire, flt_loc loc);
/* Notes that the top module's ports NAME[left] to NAME[right] are one bus. */
flt_status flt_builder_bus(flt_builder *builder, const char *name, int32_t left, int32_t right);
/* An instance of a cell or module whose insides are not known, by the user's wish or for want of a model. */
flt_status flt_builder_black_box(flt_builder *builder, const char *name, size_t length, const char *type,
                                 bool is_wanted, flt_loc loc);
/* A pin of the black box that was added last. If it may drive the wire and nothing else does, the wire is X. */
flt_status flt_builder_black_box_pin(flt_builder *builder, flt_wire wire, bool may_drive);
/* A pin of an empty module, which may read the wire. */
flt_status flt_builder_stub_pin(flt_builder *builder, flt_wire wire);

/* Makes `out` another name of `source`: one net, with no gate between. The net keeps the name that its driver gave
 * it. */
flt_status flt_builder_alias(flt_builder *builder, flt_wire out, flt_wire source, flt_loc loc);

/* Gives the wire a constant value in place of X, and no warning, should nothing drive it or its drivers float. */
void flt_builder_pull(flt_builder *builder, flt_wire wire, bool value);
/* Whether the statements so far drive or pull the wire itself to this constant. */
bool flt_builder_is_constant(const flt_builder *builder, flt_wire wire, bool value);
/* Valid until the next wire is made. */
const char *flt_builder_wire_name(const flt_builder *builder, flt_wire wire);

flt_status flt_builder_warn(flt_builder *builder, flt_loc loc, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Names the design. */
flt_status flt_builder_name(flt_builder *builder, const char *name, size_t length);

/* Cuts loops, reports undriven nets, and hands over the netlist. After this the builder can only be freed. */
flt_status flt_builder_finish(flt_builder *builder, flt_netlist **netlist);

#endif
