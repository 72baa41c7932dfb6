/* The pins of library cells, under the user's names. A netlist without cells has all zeros here. */
#ifndef FLT_NETLIST_INSTANCE_PINS_H
#define FLT_NETLIST_INSTANCE_PINS_H

#include "base/names.h"

typedef struct {
    uint32_t instance, pin_name;
    uint32_t site; /* the stem, for an input pin that is the only reader of its net */
} flt_instance_pin;

typedef struct {
    flt_names instances, pin_names, type_names;
    uint32_t *type_of, n_typed; /* in `type_names`; the instances past n_typed are flip-flops that are no cells */
    flt_instance_pin *list;     /* ascending by instance */
    uint32_t n;
    uint32_t *at_site;        /* for each net and then each pin: the instance pin that drives or is it, or FLT_NONE */
    uint32_t *flip_flop_name; /* [n_flip_flops] in `instances`; FLT_NONE for one that goes by its net */
} flt_instance_pins;

/* The instances that are no library cells: Verilog's named gates, its modules, and black boxes. Only the fault lists of
 * other tools use their names, so these are merely kept in a row, and no table finds them. */
typedef struct {
    FLT_VEC(char) names;       /* each ended by a NUL */
    FLT_VEC(uint32_t) outputs; /* of a gate, in the netlist's `names`; FLT_NONE for any other instance */
} flt_plain_instances;

/* False when memory runs out. */
bool flt_plain_instances_add(flt_plain_instances *instances, const char *name, size_t length, uint32_t output);
void flt_plain_instances_release(flt_plain_instances *instances);

void flt_instance_pins_release(flt_instance_pins *instance_pins);

/* NULL if there is none. */
static inline const flt_instance_pin *flt_instance_pin_at(const flt_instance_pins *instance_pins, uint32_t site) {
    return instance_pins->at_site && instance_pins->at_site[site] != FLT_NONE
               ? &instance_pins->list[instance_pins->at_site[site]]
               : NULL;
}

/* The instance pins of an instance; none if there is no such. */
const flt_instance_pin *flt_instance_pins_of(const flt_instance_pins *instance_pins, const char *instance,
                                             size_t length, uint32_t *n);
/* Finds INSTANCE/PIN, or gives NULL. */
const flt_instance_pin *flt_instance_pin_find(const flt_instance_pins *instance_pins, const char *name, size_t length);

#endif
