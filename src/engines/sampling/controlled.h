/* Sampling under two upper limits with a control variate. docs/robust.md has the proof. */
#ifndef NP_ENGINES_SAMPLING_CONTROLLED_H
#define NP_ENGINES_SAMPLING_CONTROLLED_H

#include "engines/engine.h"

/* For the paths of a DAG under two criteria without floors. The interval holds the count at the
 * slacks and that at the sure slacks. NEARPATH_GAVE_UP wherever plain sampling would do better. */
np_count_engine np_controlled_count;

#endif
