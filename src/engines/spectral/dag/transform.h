/* The characteristic function of the tilted paths of a DAG, at many frequencies. The probability of
 * a path is the product of the tilt's stored factors. */
#ifndef NP_ENGINES_SPECTRAL_DAG_TRANSFORM_H
#define NP_ENGINES_SPECTRAL_DAG_TRANSFORM_H

#include "engines/spectral/dag/program.h"

/* As `evaluate` of np_generating. The cost of a block grows in steps of 8 frequencies. */
nearpath_status np_transform_evaluate(const np_transform *transform, np_run *run,
                                      const np_block *blocks, size_t count, np_phasors *phasors);

#endif
