/* A number as drawings show it: with a unit, a currency or a weight's name, as in "5 ms", "$3" and
 * "cost=4". Other text around a number, as in "step 2", makes a name of it. */
#ifndef NP_FORMATS_GRAPH_MEASURE_H
#define NP_FORMATS_GRAPH_MEASURE_H

#include "base/words.h"

typedef struct np_measure {
    np_span before, number, after;
} np_measure;

/* False for a bare number too. */
bool np_measure_parse(np_span text, np_measure *measure);

bool np_measures_alike(np_measure a, np_measure b);

#endif
