/* Data sets for learned diagnosis: the dies of a campaign with their logs and labels, the test and the netlist's graph,
 * as named arrays that NumPy can open. docs/datasets.md defines each array.
 *
 * A data set depends on the campaign and the params alone, never on the threads, and so do the bytes of its file. It
 * keeps no pointer to what it was made from. */
#ifndef FAULTLINE_DATASET_H
#define FAULTLINE_DATASET_H

#include <faultline/campaign.h>

FLT_BEGIN_DECLS

typedef struct flt_dataset flt_dataset;

#define FLT_DATASET_VERSION 1

/* A die is in no part if it passes, or if it would put a class of defects or a log into a second part. */
typedef enum { FLT_PART_TRAIN = 0, FLT_PART_VALIDATION, FLT_PART_TEST, FLT_PART_NONE } flt_part;

/* The defects whose classes each stay in one part. The others may come in several. */
typedef enum { FLT_SPLIT_BY_ALL = 0, FLT_SPLIT_BY_CHAIN, FLT_SPLIT_BY_LOGIC } flt_split_by;

/* "train", "validation" and "test"; "all", "chain" and "logic". NULL past the last. */
FLT_API const char *flt_part_name(size_t part);
FLT_API const char *flt_split_by_name(size_t split_by);

typedef struct {
    uint64_t n_dies;              /* the first cases of the campaign */
    double shares[FLT_PART_NONE]; /* of the dies that are in a part, in percent; by default 80, 10 and 10 */
    flt_split_by split_by;
    const flt_diagnose_params *diagnose; /* if not NULL, each die is diagnosed, and its suspects are added */
    uint32_t n_threads;                  /* by default one for each processor */
    flt_progress_fn *on_progress;
    void *context;
} flt_dataset_params;

FLT_API flt_status flt_dataset_new(const flt_campaign *campaign, const flt_dataset_params *params,
                                   flt_dataset **dataset, flt_error *err);
/* Only the split that flt_dataset_new would make. `parts` has room for n_dies. */
FLT_API flt_status flt_dataset_split(const flt_campaign *campaign, const flt_dataset_params *params, flt_part *parts,
                                     flt_error *err);
/* The faults with their classes, and for each class the patterns that detect it. `on_progress` may be NULL. */
FLT_API flt_status flt_dataset_of_dictionary(const flt_circuit *circuit, const flt_patterns *patterns,
                                             const flt_faults *faults, flt_progress_fn *on_progress, void *context,
                                             flt_dataset **dataset, flt_error *err);
FLT_API void flt_dataset_free(flt_dataset *dataset);

typedef struct {
    const char *name;
    const char *type;      /* as NumPy spells it, such as "<i4", or "<U12" for texts of up to 12 code points */
    uint32_t n_dimensions; /* 0, 1 or 2 */
    size_t shape[2];
    const void *values; /* row after row */
    size_t n_bytes;
} flt_dataset_array;

/* False past the last array. */
FLT_API bool flt_dataset_get_array(const flt_dataset *dataset, size_t index, flt_dataset_array *array);
/* False if there is no array of this name. */
FLT_API bool flt_dataset_find_array(const flt_dataset *dataset, const char *name, flt_dataset_array *array);

/* Writes a .npz file, which needs no pickle. The stream may be a pipe. */
FLT_API flt_status flt_dataset_write(const flt_dataset *dataset, FILE *out, flt_error *err);

/* The suspects that a method gave elsewhere, for the cases of a campaign. */
typedef struct flt_predictions flt_predictions;

typedef struct {
    uint64_t n_cases;   /* that have a row */
    uint32_t last_case; /* the highest of them */
    uint32_t last_line; /* a line of that case */
} flt_predictions_info;

/* Reads a CSV file with the columns `case` and `defect`, and perhaps `rank`, `score`, `probability` and `callout`. */
FLT_API flt_status flt_predictions_read(const char *path, const flt_scan *scan, flt_predictions **predictions,
                                        flt_error *err);
FLT_API void flt_predictions_free(flt_predictions *predictions);
FLT_API void flt_predictions_get_info(const flt_predictions *predictions, flt_predictions_info *info);
/* Whether a case has a row. */
FLT_API bool flt_predictions_cover(const flt_predictions *predictions, uint64_t index);
/* As flt_case_try, with the rows of case `index` for an answer. A fault stands for its class. */
FLT_API flt_status flt_predictions_try(const flt_predictions *predictions, uint64_t index, const flt_case *die,
                                       flt_record *record, flt_error *err);

FLT_END_DECLS

#endif
