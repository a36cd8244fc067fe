/* The characteristic function of the tilted paths of a DAG, at many frequencies. The probability of
 * a path is the product of the tilt's stored factors. */
#ifndef NP_ENGINES_SPECTRAL_DAG_TRANSFORM_H
#define NP_ENGINES_SPECTRAL_DAG_TRANSFORM_H

#include "engines/spectral/dag/program.h"

/* As `evaluate` of np_generating. The cost of a block grows in steps of 8 frequencies. */
nearpath_status np_transform_evaluate(const np_transform *transform, np_run *run,
                                      const np_block *blocks, size_t count, np_phasors *phasors);

/* A view of the program up to its last cut within so many steps. If it has no cut, it cannot be
 * evaluated; otherwise each frequency is answered with 0, and perhaps an infinite radius. */
np_transform np_transform_up_to(const np_transform *transform, uint32_t steps);

/* Makes the pass with the transform's kernel. */
void np_transform_run_edges(const np_transform *transform, const np_edge_pass *pass);

#endif
