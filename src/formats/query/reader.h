/* The reader, as its records see it. */
#ifndef NP_FORMATS_QUERY_READER_H
#define NP_FORMATS_QUERY_READER_H

#include "formats/common/settings.h"
#include "formats/parsers/format.h"

struct nearpath_reader {
    np_settings settings;
    np_options budget;
    np_input *inputs;
    size_t input_count, input_capacity;

    bool started, finished;
    np_run run; /* restarted for each record */
    np_text **texts;
    const np_problem_kind *problem;
    np_reading reading;
    const np_format **formats; /* of each text, unless there is a problem */
    struct np_symbols *symbols;
    size_t record_count;
};

/* NULL if there is no such problem, or `name` is NULL. */
const np_problem_kind *np_problem_named(const char *name);

/* Finds an option by its name and adds it to the settings. */
nearpath_status np_reader_set(nearpath_reader *reader, const char *name, const char *value,
                              nearpath_error *error);

/* An empty record of that reader, or NULL. */
nearpath_record *np_record_new(const nearpath_reader *reader);

typedef enum np_vertex_option {
    NP_OPTION_FROM = NEARPATH_SOURCE,
    NP_OPTION_TO = NEARPATH_TARGET,
    NP_OPTION_VIA,
    NP_OPTION_AVOID,
    NP_VERTEX_OPTIONS
} np_vertex_option;

/* Walks the vertices that an option names, or else those that the file names for it. */
nearpath_status np_record_vertex(const nearpath_record *record, np_vertex_option which,
                                 size_t index, nearpath_id *vertex, bool *found,
                                 nearpath_error *error);

/* Reads the next record of one input in its format. `weights` stands in for the option "weight". */
nearpath_status np_reader_read(nearpath_reader *reader, size_t input, np_list weights,
                               nearpath_record *record, bool *found);

/* Reads the next record of every input, and makes one of them that has a weight from each. */
nearpath_status np_reader_merge(nearpath_reader *reader, nearpath_record *record, bool *found);

#endif
