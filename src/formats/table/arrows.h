/* Edges that are written with an arrow, as in "a -> b". */
#ifndef NP_FORMATS_TABLE_ARROWS_H
#define NP_FORMATS_TABLE_ARROWS_H

#include "base/words.h"

typedef enum np_arrow { NP_NO_ARROW, NP_FORWARD, NP_BACKWARD, NP_EITHER_WAY } np_arrow;

/* The kind of arrow that a whole cell is. A dash is one that points either way. */
np_arrow np_arrow_of(np_span cell);

/* Splits a cell such as "a->b" at its only arrow, which must have a head. */
np_arrow np_split_at_arrow(np_span cell, np_span ends[2]);

#endif
