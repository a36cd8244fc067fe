/* What the heading of a column says. */
#ifndef NP_FORMATS_TABLE_HEADINGS_H
#define NP_FORMATS_TABLE_HEADINGS_H

#include "formats/text/words.h"

#define NP_NO_COLUMN SIZE_MAX

/* The rank among `choices` of a heading's letters and digits, without a unit in brackets; or 0. */
size_t np_heading_rank(np_span heading, const char *choices);

/* The first column whose heading ranks best among `choices`, perhaps followed by a word such as
 * "id" or "node" if `loosely`. */
size_t np_find_column(const np_span *names, size_t count, const char *choices, bool loosely);

bool np_names_weight(np_span heading);

/* Whether a cell announces a row of sums. */
bool np_is_total(np_span cell);

#endif
