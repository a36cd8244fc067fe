/* What an np_attributed holds, for the files that work on it before the draft gets it. */
#ifndef NP_FORMATS_GRAPH_COLLECTED_H
#define NP_FORMATS_GRAPH_COLLECTED_H

#include "formats/common/limits.h"
#include "formats/graph/draft.h"

/* Texts are offsets into one block, in which 0 is the empty text. */
typedef struct np_entry {
    size_t attribute, text;
} np_entry;

/* A vertex, which has one name, or an edge. */
typedef struct np_item {
    size_t names[2], first_entry, line;
    bool is_edge, undirected;
} np_item;

/* The values of one attribute. */
typedef struct np_tally {
    size_t numbers, words;
    size_t measures,
        numerals; /* among the words: those with a unit; those that start with a digit */
    bool mixed_units;
    size_t first_measure, fallback, current; /* texts */
} np_tally;

typedef struct np_attributed {
    np_draft *draft;
    char *text;
    size_t text_size, text_capacity;
    np_item *items;
    size_t item_count, item_capacity, edge_count;
    np_entry *entries;
    size_t entry_count, entry_capacity;
    size_t used[2 * NP_RECORD_CRITERIA + 2], used_count; /* attributes */
    size_t label;                                        /* an attribute, or SIZE_MAX */
    size_t undeclared; /* the first name that only an edge mentions, or 0 */
    bool follows_gml;
    np_tally tallies[NP_MAX_COLUMNS];
} np_attributed;

static inline np_span np_collected_text(const np_attributed *collected, size_t offset) {
    return np_span_of(collected->text + offset);
}

static inline size_t np_collected_entries_end(const np_attributed *collected, size_t item) {
    return item + 1 < collected->item_count ? collected->items[item + 1].first_entry
                                            : collected->entry_count;
}

/* The text of an item's own value; 0 if it has none. */
size_t np_collected_value(const np_attributed *collected, size_t item, size_t attribute);

/* `text` must lie outside the block, which may move. */
nearpath_status np_collected_store(np_attributed *collected, np_span text, size_t *offset);

/* Whether all of an attribute's values are numbers with one and the same unit. */
static inline bool np_has_one_unit(const np_tally *seen) {
    return seen->measures > 0 && seen->measures == seen->words && seen->numbers == 0 &&
           !seen->mixed_units;
}

/* Gives each attribute its standing, and finds the label. */
nearpath_status np_rank_attributes(np_attributed *collected);

/* Once the weights are chosen, warns of numbers that the file shows and the answer ignores. */
nearpath_status np_warn_of_unused(const np_attributed *collected);

/* If an option gives a vertex by its attribute "name" or "label" and not by its id, makes all
 * vertices go by that attribute. In GML they do so unless an option gives one by its id alone. */
nearpath_status np_rename_vertices(np_attributed *collected);

#endif
