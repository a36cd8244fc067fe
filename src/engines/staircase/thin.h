/* Thins a staircase as its steps stream past. */
#ifndef NP_ENGINES_STAIRCASE_THIN_H
#define NP_ENGINES_STAIRCASE_THIN_H

#include "engines/staircase/steps.h"

/* So many steps are added and then thinned while they are in the nearest cache. */
enum { NP_BATCH = 256 };

/* Set the first three, and the rest to zeros. */
typedef struct np_thinner {
    np_thinning rule;
    np_length safe; /* of the steps up to here only the last matters */
    np_step *out;
    np_step first, last; /* of the open group */
    double reach;        /* of its upper bound, in the units of `first`; 0 if none is open */
} np_thinner;

/* Takes the next 1 to NP_BATCH steps. */
void np_thin(np_thinner *self, const np_step *steps, size_t count);

/* Writes the open group, if there is one. */
void np_thin_finish(np_thinner *self);

#endif
