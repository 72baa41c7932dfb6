/* The reader of structural Verilog. All files are parsed into one syntax tree (tree.h), in which the top module is
 * found (hierarchy.h) and then flattened into the builder (flatten.h). */
#include "parser/cells/catalog.h"
#include "parser/netlist/format.h"
#include "parser/verilog/flatten.h"
#include "parser/verilog/hierarchy.h"
#include "parser/verilog/parse.h"
#include "parser/verilog/specialize.h"

#include <string.h>

static flt_status parse_source(flt_vl_design *design, const char *path, flt_error *err) {
    flt_text text = {0};
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    flt_status status = flt_vl_read_text(design, &text, err);
    flt_text_release(&text);
    return status;
}

static flt_status warn_of_initial_value(const flt_vl_design *design, const flt_netlist_job *job) {
    for (size_t i = 0; i < design->modules.n; i++) {
        const flt_vl_module *module = &design->modules.at[i];
        if (!module->refusal && module->starts_at_1.line)
            return flt_warn_of_initial_value(job, flt_vl_loc(design, module->starts_at_1));
    }
    return FLT_OK;
}

static flt_status read_design(flt_vl_design *design, const flt_netlist_job *job, flt_cell_catalog *cells) {
    const flt_netlist_params *params = job->params;
    flt_error *err = job->err;
    FLT_TRY(flt_vl_macros_predefine(&design->macros, params->defines, params->n_defines, err));
    FLT_TRY(flt_vl_read_text(design, job->text, err));
    for (size_t i = 0; i < params->n_sources; i++) FLT_TRY(parse_source(design, params->sources[i], err));

    const flt_vl_module *top = NULL;
    FLT_TRY(flt_vl_find_top(design, params->top, &top, err));
    size_t top_index = (size_t)(top - design->modules.at);
    FLT_TRY(flt_vl_specialize(design, err));
    top = &design->modules.at[top_index];
    if (top->is_primitive)
        return flt_fail(err, FLT_ERR_INPUT, flt_vl_loc(design, top->place), "a primitive cannot be the top module");
    FLT_TRY(flt_cell_catalog_load(cells, params, err));
    const char *name = flt_vl_name(design, top->name);
    FLT_TRY(flt_builder_name(job->builder, name, strlen(name)));
    FLT_TRY(warn_of_initial_value(design, job));
    flt_vl_cell_source source = {cells, flt_cell_catalog_find, flt_cell_catalog_from_module};
    flt_vl_options options = {.cells = &source,
                              .black_boxes = params->black_boxes,
                              .n_black_boxes = params->n_black_boxes,
                              .plain_instances = job->plain_instances};
    return flt_vl_flatten(design, top, &options, job->builder, err);
}

static flt_status read_verilog(const flt_netlist_job *job) {
    flt_vl_design design = {0};
    flt_cell_catalog *cells;
    FLT_TRY(flt_cell_catalog_new(job->params->cells_as_written, &cells, job->err));
    flt_status status = read_design(&design, job, cells);
    if (status == FLT_OK) status = flt_vl_list_included(&design, job->included, job->err);
    if (status == FLT_OK) status = flt_vl_list_included(flt_cell_catalog_models(cells), job->included, job->err);
    flt_cell_catalog_free(cells);
    flt_vl_design_release(&design);
    return status;
}

const flt_netlist_format flt_verilog_format = {.name = "structural Verilog",
                                               .suffix = ".v",
                                               .has_modules = true,
                                               .opens = flt_vl_opens,
                                               .is_telltale = flt_vl_ends_module,
                                               .read = read_verilog};
