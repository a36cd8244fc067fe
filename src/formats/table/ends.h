/* The two columns of an edge list that are the ends of its edges. */
#ifndef NP_FORMATS_TABLE_ENDS_H
#define NP_FORMATS_TABLE_ENDS_H

#include "formats/table/columns.h"

typedef struct np_pair {
    size_t ends[2];
} np_pair;

#define NP_NO_PAIR ((np_pair){{NP_NO_COLUMN, NP_NO_COLUMN}})

static inline bool np_pair_is_found(np_pair both) {
    return both.ends[0] != NP_NO_COLUMN && both.ends[1] != NP_NO_COLUMN;
}

static inline bool np_pair_has(np_pair both, size_t column) {
    return both.ends[0] == column || both.ends[1] == column;
}

static inline size_t np_pair_overlap(np_pair first, np_pair second) {
    return (size_t)np_pair_has(first, second.ends[0]) + np_pair_has(first, second.ends[1]);
}

static inline bool np_pair_is_text(const np_table *table, np_pair both) {
    return !table->numeric[both.ends[0]] && !table->numeric[both.ends[1]];
}

static inline size_t np_pair_shared(const np_excerpt *excerpt, np_pair both) {
    return np_excerpt_shared(excerpt, both.ends[0], both.ends[1]);
}

static inline bool np_pair_is_alike(const np_excerpt *excerpt, np_pair both) {
    return 2 * np_excerpt_count_equal(excerpt, both.ends[0], both.ends[1]) > excerpt->rows;
}

/* By the headings as far as they go, and then by position. */
nearpath_status np_find_ends(const np_excerpt *excerpt, np_pair *both);

/* Completes a pair with the first columns that may be ends, and are not among `others`. */
np_pair np_fill_by_position(const np_table *table, np_pair both, np_pair others);

/* Keeps a pair that was found by position, replaces it or refuses it, as the rows bear it out. */
nearpath_status np_check_guessed_ends(const np_excerpt *excerpt, np_pair *guess);

nearpath_status np_refuse_rival_ends(const np_table *table, np_pair first, np_pair second);
nearpath_status np_warn_of_rival_ends(const np_table *table, np_pair taken, np_pair rival);

#endif
