/* The formats of graph files, and how one is told from another. */
#ifndef NP_FORMATS_PARSERS_FORMAT_H
#define NP_FORMATS_PARSERS_FORMAT_H

#include "formats/graph/draft.h"

typedef struct np_format {
    nearpath_reader_help help; /* its `argument` lists the endings of file names */
    const char *title;
    const char *options; /* those it takes beyond what every format does, separated by spaces */
    /* Whether the content shows the format. It is not asked of tables, which columns.h and square.h
     * tell apart.
     */
    bool (*fits)(np_sample sample);
    /* Reads one record into the draft. */
    nearpath_status (*read)(np_draft *draft);
    bool many; /* `read` is called until it finds the next record absent */
} np_format;

extern const np_format np_edges_format, np_tasks_format, np_bench_format, np_dot_format,
    np_graphml_format, np_json_format, np_matrix_market_format, np_gml_format, np_tntp_format,
    np_adjacency_format, np_dimacs_format, np_rcsp_format, np_fst_format, np_kaldi_format,
    np_slf_format, np_psplib_format, np_patterson_format;

/* By its name or by one of its endings; NULL if there is none. */
const np_format *np_format_named(const char *name);

/* Whether the option says what the file is. "csv" and "tsv" say only that it is a table. */
static inline bool np_format_is_given(const np_settings *settings) {
    const char *given = np_setting(settings, "format");
    return given && !np_span_rank(np_span_of(given), "csv tsv");
}

nearpath_status np_format_detect(np_text *text, const np_settings *settings, np_run *run,
                                 const np_format **format);

#endif
