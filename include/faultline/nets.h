/* The nets of a netlist as the user wrote them, for walking the logic around a defect. A net's number holds for one
 * netlist object only. */
#ifndef FAULTLINE_NETS_H
#define FAULTLINE_NETS_H

#include <faultline/scan.h>

FLT_BEGIN_DECLS

typedef struct {
    const char *name;
    /* What drives it: "input", "flip-flop", "0", "1", "X", "buf", "not", "and", "nand", "or", "nor", "xor", "xnor", or
     * "cell" for any other function. */
    const char *gate;
    const char *instance; /* of the library cell that drives it; otherwise NULL */
    bool is_output;
} flt_net_info;

/* FLT_NONE if no net has this name. */
FLT_API uint32_t flt_net_by_name(const flt_netlist *netlist, const char *name);
/* False if the number is that of no named net. */
FLT_API bool flt_net_get_info(const flt_netlist *netlist, uint32_t net, flt_net_info *info);

typedef enum {
    FLT_FAN_IN = 0, /* the nets that its gate reads; a flip-flop has none, as it is loaded by scan */
    FLT_FAN_OUT     /* those of the gates and flip-flops that read it */
} flt_direction;

/* Lists up to `capacity` neighbours of a net, each once. */
FLT_API flt_status flt_net_neighbours(const flt_netlist *netlist, uint32_t net, flt_direction direction, uint32_t *nets,
                                      size_t capacity, size_t *n_nets, flt_error *err);

/* Where a defect touches the logic. What does not apply is FLT_NONE. */
typedef struct {
    uint32_t net, other_net; /* the second is that of a bridge between two nets */
    bool on_branch;
    uint32_t reader; /* the net of the gate or flip-flop that the branch feeds; FLT_NONE for a primary output */
} flt_defect_place;

FLT_API flt_status flt_defect_locate(const flt_scan *scan, const char *defect, flt_defect_place *place, flt_error *err);

FLT_END_DECLS

#endif
