#include "parser/faults/classes.h"

/* By status, with a blank after each. A fault that is only possibly detected counts as undetected. */
static const char *const tetramax_classes[] = {
    [FLT_FAULT_UNDETECTED] = "ND NC NO PT NP AP P0 P1 ",
    [FLT_FAULT_DETECTED] = "DT DS DI DR D2 TP ",
    [FLT_FAULT_UNTESTABLE] = "UD UU UO UT UB UR ",
    [FLT_FAULT_CONSTRAINED] = "AU AN AX AB ",
    [FLT_FAULT_ABORTED] = "",
};
static const char *const tessent_classes[] = {
    [FLT_FAULT_UNDETECTED] = "UD UC UO PD PT PU UI HT HU OT OU FU ",
    [FLT_FAULT_DETECTED] = "DT DS DI DR DF ",
    [FLT_FAULT_UNTESTABLE] = "UT UU TI BL RE ",
    [FLT_FAULT_CONSTRAINED] = "AU ",
    [FLT_FAULT_ABORTED] = "",
};

bool flt_vendor_class_status(flt_list_format format, flt_span code, flt_fault_status *status) {
    const char *const *classes = format == FLT_FAULTS_TETRAMAX ? tetramax_classes : tessent_classes;
    flt_span subclass = code, head;
    flt_span_cut(&subclass, '.', &head);
    for (*status = FLT_FAULT_UNDETECTED; *status <= FLT_FAULT_ABORTED; ++*status)
        for (const char *at = classes[*status]; *at; at += sizeof "DS") {
            if (!flt_span_spells(head, (char[]){at[0], at[1], '\0'})) continue;
            if (*status == FLT_FAULT_UNDETECTED && flt_span_spells(subclass, "AAB")) *status = FLT_FAULT_ABORTED;
            if (flt_span_spells(subclass, "EAB") && *status == FLT_FAULT_UNDETECTED) *status = FLT_FAULT_NOT_ENCODABLE;
            return true;
        }
    return false;
}

/* We do not note whether a missed fault was ever excited, and so call each one unobserved. */
const char *flt_vendor_class_of(flt_list_format format, const flt_faults *faults, uint32_t class_index) {
    bool is_tetramax = format == FLT_FAULTS_TETRAMAX;
    switch (flt_class_status(faults, class_index)) {
    case FLT_FAULT_DETECTED: return flt_class_harm(faults, class_index) == FLT_HARM_CAUGHT ? "DI" : "DS";
    case FLT_FAULT_UNTESTABLE: return is_tetramax ? "UR" : "RE";
    case FLT_FAULT_CONSTRAINED: return is_tetramax ? "AN" : "AU";
    case FLT_FAULT_ABORTED: return is_tetramax ? "NO" : "UO.AAB";
    case FLT_FAULT_NOT_ENCODABLE: return is_tetramax ? "NO" : "UO.EAB";
    default:
        if (flt_class_is_possible(faults, class_index)) return is_tetramax ? "NP" : "PT";
        return is_tetramax ? "NO" : "UO";
    }
}

bool flt_faults_get_listed(const flt_faults *faults, uint64_t index, flt_listed_fault *listed) {
    if (!faults->origin.rows || index >= faults->n_faults) return false;
    flt_listed_row row = faults->origin.rows[index];
    flt_listed_fault ours = {.code = flt_names_get(&faults->origin.codes, row.code), .line = row.line};
    bool has_class = flt_vendor_class_status(faults->origin.format, flt_span_of(ours.code), &ours.status);
    if (!has_class) ours.status = FLT_FAULT_UNDETECTED;
    bool is_detected = flt_class_status(faults, faults->class_of[index]) == FLT_FAULT_DETECTED;
    ours.disagrees = has_class && is_detected != (ours.status == FLT_FAULT_DETECTED);
    if (listed) *listed = ours;
    return true;
}
