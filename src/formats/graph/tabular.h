/* A table as the source of a draft. */
#ifndef NP_FORMATS_GRAPH_TABULAR_H
#define NP_FORMATS_GRAPH_TABULAR_H

#include "formats/graph/draft.h"
#include "formats/table/table.h"

static inline nearpath_status np_draft_open_table(np_draft *draft, np_table_form form,
                                                  np_table **table) {
    draft->noun = "column";
    return np_table_open(draft->text, draft->settings, draft->run, draft->record, form, table);
}

/* Sets an attribute's value from a cell, in whatever way the table spells its numbers. */
static inline nearpath_status np_draft_cell(np_draft *draft, np_table *table,
                                            np_attribute *attribute, np_span cell) {
    if (np_table_plain_number(table, cell, &attribute->value)) {
        return NEARPATH_OK;
    }
    char text[NP_SPELLING_TEXT];
    np_span plain;
    nearpath_status status = np_table_respell(table, cell, text, &plain);
    return status ? status : np_draft_value(draft, attribute, plain);
}

#endif
