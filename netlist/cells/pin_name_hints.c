#include "netlist/cells/pin_name_hints.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <string.h>

enum { MAX_LETTERS = 63 };

/* Whether the letters of a name, in lower case, match one of some shell patterns. */
static bool is_like(const char *name, const char *const *patterns) {
    char letters[MAX_LETTERS + 1];
    size_t n = 0;
    for (; *name && n < MAX_LETTERS; name++)
        if ((*name | ' ') >= 'a' && (*name | ' ') <= 'z') letters[n++] = (char)(*name | ' ');
    letters[n] = '\0';
    while (*patterns && fnmatch(*patterns, letters, 0) != 0) patterns++;
    return *patterns;
}

#define IS_LIKE(name, ...) is_like(name, (const char *const[]){__VA_ARGS__, NULL})

char flt_supply_level(const char *name) {
    if (!strpbrk(name, "VvGgWw")) return '\0'; /* a quick exit, as this runs for every instance */
    if (IS_LIKE(name, "vdd*", "vcc*", "*vpwr*", "kapwr", "vpb", "vnw")) return '1';
    return IS_LIKE(name, "vss*", "gnd*", "vgnd", "vnb", "vpw") ? '0' : '\0';
}

flt_pin_role flt_role_by_name(const char *pin) {
    if (IS_LIKE(pin, "se", "sce", "te", "scanen", "scanenable")) return FLT_PIN_SCAN_ENABLE;
    return IS_LIKE(pin, "se[nb]", "sce[nb]", "te[nb]") ? FLT_PIN_SCAN_DISABLE : FLT_PIN_PLAIN;
}

bool flt_named_like_clock(const char *port) {
    return IS_LIKE(port, "*clk*", "*clock*", "ck", "tck") &&
           !IS_LIKE(port, "*en", "*enable*", "*sel*", "*gate*", "*mode*", "*ctrl*", "*off*", "*bypass*", "*dis*");
}

bool flt_named_like_scan_out(const char *port) {
    return IS_LIKE(port, "so", "sout", "sdo", "*scanout*", "*scanso*", "testso*", "scano", "chainout*");
}

flt_hint flt_named_like_scan_in(const char *port) {
    if (IS_LIKE(port, "*scanin*", "*scansi*", "testsi", "testsii", "scani", "chainin*")) return FLT_HINT_SURELY;
    return IS_LIKE(port, "si", "sii") ? FLT_HINT_PERHAPS : FLT_HINT_NONE;
}

bool flt_named_like_test_mode(const char *port) {
    return IS_LIKE(port, "*testmode*", "*scanmode*", "*dftmode*", "*atpg*", "tm", "tmode", "test", "testi");
}

bool flt_named_active_low(const char *enable) {
    return IS_LIKE(enable, "n*", "*en[nbl]", "*enable[nbl]", "*se[nb]", "*shift[nb]", "*enni", "*enableni", "*bar");
}

flt_hint flt_named_like_scan_enable(const char *port) {
    if (IS_LIKE(port, "*scanen*", "testse*", "scanse"))
        return IS_LIKE(port, "testse[lt]*") ? FLT_HINT_NONE : FLT_HINT_SURELY;
    return IS_LIKE(port, "se", "se[nb]", "sce", "shift", "shiften*", "scan", "scanmode", "scanshift") ? FLT_HINT_PERHAPS
                                                                                                      : FLT_HINT_NONE;
}
