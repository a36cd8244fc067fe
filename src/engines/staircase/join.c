/* Turns the staircases on both sides of the cut into bounds on a count. */
#include <math.h>

#include "engines/staircase/passes.h"

/* So few terms are summed to nearest before the sum is rounded outward. */
enum { BLOCK = 1024 };

/* One bound of a pairing. */
typedef struct convolution {
    np_wide level; /* the highest value so far of the staircase whose steps are paired */
    np_wide sum;
} convolution;

/* The running maximum of either bound on F is a bound too, and it never falls. So its rises can
 * stand for the masses of paths of those lengths. */
static inline void add_step(convolution *self, np_wide level, np_wide partners) {
    double rise = level.mantissa - np_wide_in_units(self->level, level.exponent);
    if (rise > 0) {
        self->level = level;
        np_wide term = np_wide_multiply((np_wide){rise, level.exponent}, partners);
        self->sum = term.mantissa > 0 ? np_wide_add(self->sum, np_wide_normal(term)) : self->sum;
    }
}

static void flush(convolution *self, np_wide mass, np_rounding rounding, np_bound *total) {
    np_wide sum = np_wide_multiply(self->sum, mass);
    *total = np_bound_add(*total, np_bound_make(sum.mantissa, sum.exponent), rounding);
    self->sum = NP_WIDE_ZERO;
}

static nearpath_status pair(const np_stairs *few, const np_stairs *many, np_length limit,
                            np_wide mass, np_run *run, np_stair_bounds *bounds) {
    convolution lower = {NP_WIDE_ZERO, NP_WIDE_ZERO};
    convolution upper = lower;
    size_t count = np_stairs_rank(few, limit - many->steps[0].length);
    const np_step *partner = many->steps;
    partner += count > 0 ? np_stairs_rank(many, limit - few->steps[0].length) - 1 : 0;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < count; i++) {
        const np_step *step = &few->steps[i];
        while (partner->length + step->length > limit) {
            partner--;
        }
        add_step(&lower, (np_wide){step->lower, step->exponent},
                 (np_wide){partner->lower, partner->exponent});
        add_step(&upper, (np_wide){step->upper, step->exponent},
                 (np_wide){partner->upper, partner->exponent});
        if (i + 1 == count || i % BLOCK == BLOCK - 1) {
            flush(&lower, mass, NP_DOWN, &bounds->lower);
            flush(&upper, mass, NP_UP, &bounds->upper);
            status = np_run_spend(run, 200 + 20.0 * (double)(i % BLOCK));
        }
    }
    /* Besides the sum: the rise, the product, and three for the edge's mass. */
    size_t roundings = few->roundings + many->roundings + (count < BLOCK ? count : BLOCK) + 6;
    bounds->rounding = fmax(bounds->rounding, 1.01 * (double)roundings * NP_ROUNDOFF);
    return status;
}

nearpath_status np_passes_read(const np_passes *passes, np_length limit, np_stair_bounds *bounds) {
    const np_stair_sweep *sweeps = passes->sweeps;
    const np_problem *problem = &sweeps[0].view.problem;
    uint32_t cut = sweeps[0].count;
    *bounds = (np_stair_bounds){0};
    nearpath_status status = np_run_spend(passes->run, sweeps[1].count);
    for (uint32_t head = cut; !status && head < problem->vertex_count; head++) {
        const np_stairs *after = sweeps[1].stairs[np_mirror(problem, head)];
        for (uint32_t edge = problem->first[head];
             !status && after && edge < problem->first[head + 1]; edge++) {
            uint32_t tail = problem->tail[edge];
            const np_stairs *before = tail < cut ? sweeps[0].stairs[tail] : NULL;
            if (before) {
                bool swap = after->size < before->size;
                status = pair(swap ? after : before, swap ? before : after,
                              limit - np_problem_weight(problem, 0, edge),
                              np_wide_mass(problem, edge), passes->run, bounds);
            }
        }
    }
    bounds->lower = np_bound_scale(bounds->lower, 1 - bounds->rounding, NP_DOWN);
    bounds->upper = np_bound_scale(bounds->upper, 1 + bounds->rounding, NP_UP);
    return status;
}
