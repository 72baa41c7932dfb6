/* How large an input may be. The limits lie well above real use: they are there so that a damaged or hostile file gets
 * a quick refusal, instead of using up all memory. docs/limits.md lists them, and a test checks it against this file.
 *
 * Limits that follow from an encoding are defined beside that encoding: FLT_MAX_NETS and FLT_MAX_PINS in netlist.h, and
 * FLT_MAX_TABLE_INPUTS in cell_type.h. */
#ifndef FLT_BASE_LIMITS_H
#define FLT_BASE_LIMITS_H

#include <stdint.h>

#define FLT_MIB(count) ((uint64_t)(count) << 20)
#define FLT_GIB(count) ((uint64_t)(count) << 30)

/* Any file */
enum {
    FLT_MAX_TEXT_GIB = 8,
    FLT_MAX_SCANNED_GIB = 2,       /* flex counts bytes in an int */
    FLT_MAX_REPEAT_MIB = 128,      /* a pipe that says the same thing for so long is taken to be endless */
    FLT_PIPE_START_MIB = 16,       /* by when a netlist from a pipe, which may never end, must show its format */
    FLT_MAX_GZIP_RATIO = 250,      /* netlists compress to about a tenth; deflate can reach 1 in 1032 */
    FLT_GZIP_ALLOWANCE_MIB = 1024, /* up to this size any ratio will do */
    FLT_MAX_NAME_BYTES = 1 << 14
};

/* A design with scan chains */
enum {
    FLT_MAX_CLOCKS = 256 /* each pair may cross */
};

/* A design without scan */
enum {
    FLT_MAX_RIPPLE = 256 /* latches, clocks and resets that one change passes within a cycle */
};

/* Verilog */
enum {
    FLT_MAX_BUS_BITS = 1 << 22,        /* also of a number, a concatenation, and the elements of an array */
    FLT_MAX_EXPRESSION_BITS = 1 << 26, /* over all of its operands and operators */
    FLT_MAX_OPEN_SYMBOLS = 1 << 21,    /* on bison's stack */
    FLT_MAX_MODULE_DEPTH = 256,
    FLT_MAX_FLAT_BITS = 1 << 30, /* of ports and connections, which cost time even where they make no net */
    FLT_MAX_FLAT_NAMES_GIB = 16,
    FLT_MAX_VERSIONS = 1 << 17, /* copies of modules with different parameter values */
    FLT_MAX_VERSIONS_MIB = 64
};

/* Verilog's preprocessor, for each file that the user names */
enum {
    FLT_MAX_DIRECTIVE_DEPTH = 64, /* macros and includes together */
    FLT_MAX_MACRO_ARGUMENTS = 64,
    FLT_MAX_MACROS_MIB = 8,
    FLT_MACRO_BYTES_PER_BYTE = 32, /* further room for each byte of source */
    FLT_MAX_INCLUDES = 1 << 16,
    FLT_MAX_REINCLUDED_MIB = 256
};

/* BLIF, which also keeps to Verilog's limits on depth, flat size and includes; and AIGER */
enum {
    FLT_MAX_BLIF_MODELS = 1 << 17,
    FLT_MAX_AIGER_SPARE = 1 << 20 /* variables beyond one for each byte: a binary file spends none on its inputs */
};

/* Cells */
enum {
    FLT_MAX_CELL_PINS = 1024,
    FLT_MAX_MODEL_NETS = 4096, /* which also bounds the recursion that abstracts a model */
    FLT_MAX_PRIMITIVE_INPUTS = 12,
    FLT_MAX_FORMULA_DEPTH = 100,
    FLT_MAX_CELL_ROWS = 1 << 24 /* summed over all truth tables computed for one cell */
};

/* Fail logs in CSV */
enum { FLT_MAX_CSV_COLUMNS = 1024, FLT_MAX_LOT_DIES = 1 << 20 };

/* Predictions, which keep to the limit on columns too */
enum { FLT_MAX_PREDICTIONS = 1 << 24 };

/* Test protocols */
enum {
    FLT_MAX_PROTOCOL_CYCLES = 1 << 16,
    FLT_MAX_PROTOCOL_LETTERS = 1 << 26, /* cycles times signals */
    FLT_MAX_PROTOCOL_STEPS = 64,        /* vectors of a load beside its Shift */
    FLT_MAX_PROTOCOL_WORK = 1 << 30     /* values that its simulation computes */
};

/* A netlist's own codec */
enum {
    FLT_MAX_CODEC_GATES = 1 << 27,     /* its gates and pins, times the shifts of a load */
    FLT_MAX_INTERNAL_CHAINS = 1 << 14, /* that a protocol declares */
    FLT_MAX_CODEC_MODES = 256,
    FLT_MAX_CONNECTIONS = 1 << 18
};

/* Liberty and STIL */
enum {
    FLT_MAX_BLOCK_DEPTH = 256,
    FLT_MAX_STIL_CALL_DEPTH = 16,
    FLT_MAX_STIL_INCLUDE_DEPTH = 16,
    FLT_MAX_STIL_INCLUDES = 4096,
    FLT_MAX_STIL_REINCLUDED_MIB = 16,
    FLT_MAX_STIL_SIGNALS = 1 << 20,
    FLT_MAX_STIL_MEMBERS = 1 << 24,   /* of all groups */
    FLT_MAX_STIL_WAVEFORMS = 1 << 21, /* signals times tables */
    FLT_MAX_STIL_DATA = 1 << 27,      /* characters of one assignment or call */
    FLT_MAX_STIL_EXPANSION = 1 << 28  /* characters, beyond what the size of the file accounts for; see stil/reader.c */
};

#endif
