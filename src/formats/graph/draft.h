/* A graph in the making. A format declares the attributes that its file has, lets the options
 * choose among them, and then adds vertices and edges; the draft keeps to the memory budget. Every
 * failure here names the file and the current line. */
#ifndef NP_FORMATS_GRAPH_DRAFT_H
#define NP_FORMATS_GRAPH_DRAFT_H

#include "base/error.h"
#include "formats/common/settings.h"
#include "formats/graph/labels.h"
#include "formats/text/text.h"

/* How strong an attribute's claim to be the weight is. */
typedef enum np_standing {
    NP_BY_NAME,  /* text, or numbers that measure nothing: taken only if named */
    NP_SPARE,    /* may be named or numbered, but is never taken unasked */
    NP_NUMBERS,  /* taken if it is the only one */
    NP_LIKELY,   /* has a weight's name; taken if it is the only such */
    NP_DECLARED, /* all of these are taken */
    NP_MASS
} np_standing;

typedef struct np_attribute {
    const char *name;
    const char *origin; /* how to speak of it, if its name is not the file's */
    np_standing standing;
    bool on_vertices;
    bool brings_next; /* a vertex attribute to which the next one, of edges, is added */
    np_sense sense;
    const char *limits[NP_RECORD_LIMITS];

    bool used;             /* set by np_draft_choose */
    nearpath_number value; /* the format sets it, if used, before each edge or mark */
} np_attribute;

typedef struct np_skipped_edge {
    nearpath_id from, to;
    bool undirected;
} np_skipped_edge;

typedef struct np_draft {
    const np_settings *settings;
    np_text *text;
    np_run *run;
    nearpath_record *record;
    const struct np_symbols *symbols;
    np_list wanted; /* the weights that were asked for */
    nearpath_structure structure;
    bool is_first;  /* no record came before */
    bool is_merged; /* it is made of records that were read */
    bool alone;     /* no other file gives weights too */

    /* For the format to set. */
    const char *noun; /* "column"; NULL where the names are the format's own */
    bool absent;      /* there is no further record */
    bool free_names;  /* the format has no rule against vertices named both 2 and 2.0 */
    bool undirected;  /* the next edge is */
    bool impassable;  /* the next edge keeps its id, but is on no path; adding it clears this */

    np_attribute *attributes;
    size_t attribute_count, attribute_capacity;

    nearpath_builder *builder;
    size_t weight_count, vertex_count, edge_count;
    const nearpath_number *on_edges[NP_RECORD_CRITERIA], *on_vertices[NP_RECORD_CRITERIA], *mass;
    bool weighs_vertices, both_ways, forward;
    bool skipping, impassable_vertex; /* the next edge lacks a value; the next vertex is closed */
    size_t filled, dropped;           /* for want of a value */
    size_t closed_edges;
    size_t closed_ends[2]; /* by role: the marks of infinite weight */
    bool has_end[2];       /* by role: some vertex is marked */
    bool has_fractions;    /* some vertex has a name such as 2.0 */
    nearpath_id *closed;   /* vertices */
    size_t closed_count, closed_capacity;
    np_skipped_edge *skipped; /* edges that are still to be added, closed */
    size_t skipped_count, skipped_capacity;
    nearpath_id
        *by_number; /* a short cut to vertices named by small numbers: the id plus 1, or 0 */
    size_t by_number_count;
    size_t claimed, credit; /* bytes */
    np_labels *labels;      /* the record's */
} np_draft;

/* Declares the next attribute. The name is copied; `attributes` may move until they are chosen. */
nearpath_status np_draft_declare(np_draft *draft, np_span name, np_attribute attribute);

/* What a name says of an attribute, whose values are mostly `numbers` or not. */
np_standing np_standing_of(np_span name, bool numbers);

/* Picks the weights and the mass, records them as facts, and starts the graph. */
nearpath_status np_draft_choose(np_draft *draft);

/* Sets an attribute's value from its text, which "missing" stands in for if it is empty. An
 * infinity closes the next edge, or the vertex that is weighed next. */
nearpath_status np_draft_value(np_draft *draft, np_attribute *attribute, np_span text);

/* "2" for "2.0" or "2.00", as a column of floats writes a whole number; else the name itself. */
np_span np_whole_spelling(np_span name);

nearpath_status np_draft_vertex(np_draft *draft, np_span name, nearpath_id *vertex);
nearpath_status np_draft_numbered(np_draft *draft, uint64_t number, nearpath_id *vertex);

/* The same, where the caller has the `name` that spells the number. */
nearpath_status np_draft_learn(np_draft *draft, uint64_t number, np_span name, nearpath_id *vertex);
static inline nearpath_status np_draft_spelt(np_draft *draft, uint64_t number, np_span name,
                                             nearpath_id *vertex) {
    if (number < draft->by_number_count && draft->by_number[number]) {
        *vertex = draft->by_number[number] - 1;
        return NEARPATH_OK;
    }
    return np_draft_learn(draft, number, name, vertex);
}

/* Adds those of the vertices `first` to `first + count - 1` that nothing has mentioned. */
nearpath_status np_draft_fill(np_draft *draft, uint64_t first, uint64_t count);

/* Adds an edge with the current values. An empty label is none. */
nearpath_status np_draft_edge(np_draft *draft, nearpath_id from, nearpath_id to, np_span label);

/* Accounts for edges that the caller has added to the builder itself. */
nearpath_status np_draft_count_edges(np_draft *draft, size_t count, bool have_masses);

/* Keeps an edge off every path, though it still counts for the default ends. It is added, closed,
 * after all the others, whose ids are so the same as if the file lacked it. */
nearpath_status np_draft_skip(np_draft *draft, nearpath_id from, nearpath_id to);

/* Gives a vertex a role; if `weighted`, with the current values of the edges' attributes. A start
 * or an end of infinite weight is none. */
nearpath_status np_draft_mark(np_draft *draft, nearpath_id vertex, nearpath_role role,
                              bool weighted);

/* Makes every solution pass through a vertex, or avoid it, unless the option names others. */
nearpath_status np_draft_restrict(np_draft *draft, nearpath_id vertex, np_restriction restriction);

/* Makes the current values of the vertices' attributes those of this vertex. */
nearpath_status np_draft_weigh(np_draft *draft, nearpath_id vertex);

/* Says that no vertex has this role, where marking none would give it to the default ends. */
nearpath_status np_draft_mark_none(np_draft *draft, nearpath_role role);

/* Keeps text for describing paths. */
nearpath_status np_draft_word(np_draft *draft, np_labels_part part, size_t index, np_span text);

/* Counts memory against the budget until the draft is released, and minds the clock. */
nearpath_status np_draft_charge(np_draft *draft, size_t bytes);

/* A terminated copy that lives as long as the record; NULL if memory is short. */
const char *np_draft_keep(np_draft *draft, np_span text);

#define np_draft_fact(draft, ...)                                                                  \
    (np_facts_add(&(draft)->record->facts, __VA_ARGS__) ? NEARPATH_OK                              \
                                                        : NP_OUT_OF_MEMORY((draft)->run->error))

/* Adds a warning that names the file. */
nearpath_status np_draft_warn(np_draft *draft, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Parts of finishing: before the graph is frozen, and after. */
nearpath_status np_draft_state_facts(np_draft *draft);
nearpath_status np_draft_warn_of_graph(np_draft *draft);

nearpath_status np_draft_finish(np_draft *draft);
void np_draft_release(np_draft *draft);

#endif
