/* What a format or a problem provides, and what the reader does for it in return. */
#ifndef NP_FORMATS_COMMON_RECORD_H
#define NP_FORMATS_COMMON_RECORD_H

#include <nearpath_formats.h>

#include "base/memory.h"
#include "base/run.h"

/* The options as given, by name. */
typedef struct np_settings np_settings;

/* The value given last, "" for a flag that is set, or NULL. */
const char *np_setting(const np_settings *settings, const char *name);
/* Walks the values of an option that may be repeated; NULL past the last. */
const char *np_setting_at(const np_settings *settings, const char *name, size_t index);

/* One input; see formats/text/text.h. */
typedef struct np_text np_text;

/* Pairs of texts, copied in. Starts as {0}. */
typedef struct np_facts {
    nearpath_fact *items; /* ends with a NULL key */
    size_t count, capacity;
    np_pool pool;
} np_facts;

/* False if memory is short. */
bool np_facts_add(np_facts *facts, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* How a kind of record is worked on. Any hook may be NULL. */
typedef struct np_record_hooks {
    /* Sets record->graph, if reading did not. Runs once, on any thread, with a run of its own. */
    nearpath_status (*build)(nearpath_record *record, const np_settings *settings, np_run *run);
    /* Gives the new query its criteria and limits in place of the reader, which would take them
     * from "weight", "longest", "shortest", "max", "min" and "within". It names each criterion in
     * record->criteria, and may call np_record_apply_limits. */
    nearpath_status (*ask)(nearpath_record *record, const np_settings *settings,
                           nearpath_query *query, nearpath_error *error);
    /* Adds to record->facts. */
    nearpath_status (*assess)(nearpath_record *record, const nearpath_query *query,
                              nearpath_error *error);
    /* Adds to `facts`, which are empty; false if memory is short. */
    bool (*describe)(const nearpath_record *record, const nearpath_path *path, np_facts *facts);
    /* Returns text of its own, or writes up to `size` bytes in `buffer` and returns that. */
    const char *(*label)(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size);
    void (*release)(void *data);
} np_record_hooks;

enum { NP_RECORD_WEIGHTS = 64, NP_RECORD_CRITERIA = 16, NP_LABEL_TEXT = 256 };
enum { NP_RECORD_LIMITS = 3 };

typedef enum np_sense { NP_USUAL_SENSE, NP_SHORTEST, NP_LONGEST } np_sense;

/* A criterion that a format chose. Options override what the file says of it. */
typedef struct np_choice {
    size_t weight;
    np_sense asked, stated;               /* by "weight", and by the file */
    const char *limits[NP_RECORD_LIMITS]; /* the file's own, by nearpath_limit */
} np_choice;

typedef enum np_restriction { NP_VIA, NP_AVOID, NP_RESTRICTIONS } np_restriction;

typedef struct np_vertices {
    nearpath_id *items;
    size_t count, capacity;
} np_vertices;

struct nearpath_record {
    np_pool pool; /* for whatever should go when the record does */
    const char *name;
    nearpath_graph *graph;
    const char *weights[NP_RECORD_WEIGHTS]; /* the names of the graph's weights */
    bool longest;                           /* the default sense */
    bool pruned;                            /* the graph has only what can meet the limits */
    const char *criteria[NP_RECORD_CRITERIA];
    np_facts facts;
    np_facts warnings; /* their keys are empty */
    const np_record_hooks *hooks;
    void *data;
    /* One bad record among many: nearpath_record_query fails with these. */
    nearpath_status failure;
    nearpath_error failure_message;

    /* The reader's own. */
    const nearpath_reader *reader;
    np_choice choices[NP_RECORD_CRITERIA];
    size_t choice_count; /* 0 if they are still to be chosen among `weights` */
    nearpath_structure structure;
    np_vertices restrictions[NP_RESTRICTIONS]; /* the file's own, which options override */
    bool efficient, built;
    np_facts description;
    char label[NP_LABEL_TEXT];
};

/* Adds a warning, as printf would spell it; false if memory is short. */
#define np_record_warn(record, ...) np_facts_add(&(record)->warnings, "", __VA_ARGS__)

/* Applies "max", "min" and "within" to the query's first `count` criteria, as the reader would. */
nearpath_status np_record_apply_limits(const np_settings *settings, size_t count,
                                       nearpath_query *query, nearpath_error *error);

/* The state of one reading. */
typedef struct np_reading {
    const np_settings *settings;
    np_text *const *texts;
    size_t text_count;
    np_run *run;
    void *state; /* NULL at first; whatever `next` wants to keep between records */
} np_reading;

/* A value of "as". */
typedef struct np_problem_kind {
    nearpath_reader_help help;
    const nearpath_reader_help *options; /* its own; ends with a NULL name */
    size_t least_files, most_files;
    /* Fills the zeroed record, or sets `*found` to false at the end. The reader frees the record
     * after a failure. Records may refer to the state, which outlives them. */
    nearpath_status (*next)(np_reading *reading, nearpath_record *record, bool *found);
    void (*release)(void *state);
} np_problem_kind;

#endif
