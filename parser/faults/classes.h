/* The two-letter classes that TetraMAX and Tessent give their faults. Some codes mean different things in the two. */
#ifndef FLT_PARSER_FAULTS_CLASSES_H
#define FLT_PARSER_FAULTS_CLASSES_H

#include "base/span.h"
#include "model/faults.h"

/* The status that a class stands for. A subclass may follow a dot, as in AU.TC. False if the tool has no such class. */
bool flt_vendor_class_status(flt_list_format format, flt_span code, flt_fault_status *status);

/* The class of one of our classes of equivalent faults. */
const char *flt_vendor_class_of(flt_list_format format, const flt_faults *faults, uint32_t class_index);

/* What stands in place of the class of a fault that is equivalent to the one above it. */
static inline const char *flt_vendor_equivalent(flt_list_format format) {
    return format == FLT_FAULTS_TETRAMAX ? "--" : "EQ";
}

#endif
