/* The inner loop of the dense tables. */
#ifndef NP_ENGINES_STAIRCASE_SCALED_H
#define NP_ENGINES_STAIRCASE_SCALED_H

#include <stdint.h>

/* to += factor * from, for arrays that do not overlap. The result is the same on any processor. */
void np_add_scaled(double *to, const double *from, double factor, int64_t count);

static inline int64_t np_least(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t np_greatest(int64_t a, int64_t b) { return a > b ? a : b; }

#endif
