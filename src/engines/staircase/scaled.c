#include "engines/staircase/scaled.h"

static inline void add_plainly(double *restrict to, const double *restrict from, double factor,
                               int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        to[i] += factor * from[i];
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void
add_widely(double *restrict to, const double *restrict from, double factor, int64_t count) {
    add_plainly(to, from, factor, count);
}
#endif

void np_add_scaled(double *to, const double *from, double factor, int64_t count) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        add_widely(to, from, factor, count);
        return;
    }
#endif
    add_plainly(to, from, factor, count);
}
