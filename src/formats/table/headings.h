/* What the heading of a column says. A heading is read as words, which blanks, signs, digits and
 * capitals set apart; what follows in brackets is its unit. Choices are in lower case, with spaces
 * between them. */
#ifndef NP_FORMATS_TABLE_HEADINGS_H
#define NP_FORMATS_TABLE_HEADINGS_H

#include "base/words.h"

#define NP_NO_COLUMN SIZE_MAX

/* The rank among `choices` of a heading's letters and digits, without its unit; or 0. */
size_t np_heading_rank(np_span heading, const char *choices);

/* Whether one of its words is among `choices`. */
bool np_heading_has(np_span heading, const char *choices);

/* The first column whose heading ranks best among `choices`. If `loosely`, a word such as "id" or
 * "node" may go with the choice. */
size_t np_find_column(const np_span *names, size_t count, const char *choices, bool loosely);

/* ---- Weights ---- */

/* Whether the whole heading is a weight's name, such as "cost"; and whether it is that or has such
 * a word or unit in it, as "travel_time_s" has. */
bool np_names_weight(np_span heading);
bool np_suggests_weight(np_span heading);

/* Whether it names a key, such as "trip_id"; and whether it names numbers that are not added up
 * along a path, such as years. */
bool np_names_key(np_span heading);
bool np_names_other_numbers(np_span heading);

/* Whether a cell announces a row of sums. */
bool np_is_total(np_span cell);

/* ---- The ends of edges ---- */

typedef struct np_end_heading {
    int end;       /* 0 for a source, 1 for a target, -1 for neither */
    size_t family; /* "from" and "to" are of one; the more telling have the lower numbers */
    uint64_t stem; /* a hash of the other words; 0 if there are none */
    bool exact;    /* it says no more than "from" or "from node" does, and tells even alone */
    bool glued;    /* the word was cut off a longer one, as from "fromstop" */
    bool temporal; /* the family may name two times, as "start" and "end" do */
    bool numbered; /* it only counts, as "stop1" and "stop_b" do */
    bool linking;  /* "predecessor" or "successor" */
} np_end_heading;

np_end_heading np_end_heading_of(np_span heading);

/* How well the headings of a source and a target go together. */
typedef enum np_pairing {
    NP_UNPAIRED,
    NP_PAIRED_LOOSELY, /* from_stop, destination */
    NP_PAIRED_BY_NUMBER,
    NP_PAIRED_ACROSS,  /* source, to */
    NP_PAIRED_BY_STEM, /* from_stop, to_stop */
    NP_PAIRED_EXACTLY  /* from, to */
} np_pairing;

np_pairing np_pairing_of(np_end_heading source, np_end_heading target);

/* ---- Tasks. A rank is 0 for a heading of another kind, and else the lower the more telling. ----
 */

/* Ranks below this are those of whole headings, and the others those of words in headings. */
enum { NP_RANK_OF_WORDS = 100 };

size_t np_rank_as_id(np_span heading);
size_t np_rank_as_title(np_span heading);
size_t np_rank_as_predecessors(np_span heading);
size_t np_rank_as_successors(np_span heading);
size_t np_rank_as_duration(np_span heading);

/* The first column of the best rank. */
size_t np_best_column(const np_span *names, size_t count, size_t (*rank_of)(np_span));

/* Splits "5 days" or "5d?" into its number and its unit, whose name comes first in the list of its
 * spellings that is returned. Without a unit of time, gives NULL and the whole cell. */
const char *np_split_time(np_span cell, np_span *number);

#endif
