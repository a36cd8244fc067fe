/* Star-mesh elimination: determinants of the Laplacian, and their derivatives. */
#ifndef NP_ENGINES_LAPLACIAN_ELIMINATION_H
#define NP_ENGINES_LAPLACIAN_ELIMINATION_H

#include <math.h>

#include "engines/laplacian/fronts.h"
#include "engines/spectral/lanes.h"
#include "number/wide.h"

/* The exponent of 0. Three of them can be added. */
#define NP_ZERO_EXPONENT (-((int64_t)1 << 60))

/* Pivots are applied to a front in panels of up to this many. */
enum { NP_PANEL = 16 };

/* 2^power for power <= 1023, but 0 under 2^-600, which keeps products clear of underflow. */
static inline double np_scale_of(int64_t power) {
    return power < -600 ? 0 : np_power_of_two(power);
}

static inline double np_log_ratio(np_wide value, np_wide other) {
    return log(value.mantissa / other.mantissa) + (double)(value.exponent - other.exponent) * M_LN2;
}

/* Numbers mantissa * 2^exponent. A mantissa is 0, or from 1 to 2^40. */
typedef struct np_wides {
    double *mantissa;
    int64_t *exponent;
} np_wides;

/* What a real elimination leaves: the conductance of each entry of each star, by front->stars plus
 * its cell, with side 1 star_cells further on. */
typedef struct np_stars {
    np_wides entries;
    np_wide *pivots; /* by position: the sum of side 0 of the star */
    /* Once the reverse pass has run: each entry times the derivative of ln Z by it. That is the
     * probability that a tree of the graph that was then left uses it. */
    double *shares;
    /* Or, for each lane of a complex elimination: the entries over the real ones, which the reverse
     * pass replaces by the real entries times the derivatives; their majorants plus their sizes,
     * likewise over the real ones; and the real pivots over the complex ones. */
    void *entry_lanes, *pivot_lanes;
} np_stars;

/* Scratch for one thread. */
typedef struct np_workspace {
    np_wides stack;
    np_wides panel;
    void *stack_lanes, *panel_lanes;
} np_workspace;

/* One elimination. Z is the sum over the trees of the product of their conductances. */
typedef struct np_elimination {
    const np_fronts *plan;
    np_run *run;
    np_workspace space;
    const np_wide *conductances; /* by edge, with mantissas in [1, 2) */
    np_stars *stars;             /* filled, unless NULL */
    np_wide determinant;         /* Z, with a mantissa of 0 if there is no tree */

    /* Unless `turns` is NULL, each lane also takes the conductances times
     * e^(2 pi i frequency turns[edge] / 2^64), and gives that Z over the real one. */
    const uint64_t *turns;
    uint64_t frequencies[NP_MOST_LANES];
    double real[NP_MOST_LANES], imaginary[NP_MOST_LANES];
    /* The Z of the majorants over the real one, and the most that this was for any first k pivots.
     * The first is infinite, or not a number, if a pivot vanished. */
    double inflation[NP_MOST_LANES], most_inflation[NP_MOST_LANES];
    /* After the reverse pass: the largest real entry times a derivative, or 1 if that is more; and
     * what its roundings can add to an edge's part of the complex Z, over the real Z and the most
     * inflation. */
    double sensitivity[NP_MOST_LANES], reverse_error[NP_MOST_LANES];
} np_elimination;

/* A complex number for each lane. */
typedef struct np_lane_factors {
    double real[NP_MOST_LANES], imaginary[NP_MOST_LANES];
} np_lane_factors;

/* The real results of all kernels are the same, bit for bit. They are unset if the run halts. */
typedef struct np_eliminator {
    size_t lanes;
    void (*forward)(np_elimination *pass);
    /* Finds the derivatives, in stars that `forward` has filled. */
    void (*reverse)(np_elimination *pass);
    /* After a complex reverse pass, adds to sums[2 * edge + i] the real part of the sum over the
     * lanes of factors[i] * conductance * derivative. Lanes whose factor is 0 play no part. */
    void (*weigh)(const np_elimination *pass, const np_lane_factors factors[2], double *sums);
} np_eliminator;

np_eliminator np_eliminator_for(const np_run *run);
np_eliminator np_eliminator_portable(void);
np_eliminator np_eliminator_avx2(void);
np_eliminator np_eliminator_avx512(void);

/* The length of a row of the panel, which leaves room for whole vectors past a front's end. */
static inline size_t np_panel_row(size_t size) {
    return (size / NP_MOST_LANES + 2) * NP_MOST_LANES;
}

/* What an entry takes: a wide number, and in each lane a complex one and its majorant. */
static inline size_t np_cell_bytes(size_t lanes) { return (2 + 3 * lanes) * sizeof(double); }

/* `lanes` is 0 for real eliminations. Release the space whether or not it is granted. */
size_t np_workspace_bytes(const np_fronts *plan, size_t lanes);
bool np_workspace_make(const np_fronts *plan, size_t lanes, np_run *run, np_workspace *space);
void np_workspace_release(np_workspace *space, np_run *run);

/* How many threads, of at least 1, should share `tasks` that take so much work and memory each. */
int np_team_size(const np_run *run, size_t tasks, double work, size_t bytes);

/* Room for stars, as for a workspace. */
size_t np_stars_bytes(const np_fronts *plan, size_t lanes);
bool np_stars_allocate(const np_fronts *plan, size_t lanes, np_run *run, np_stars *stars);

/* Eliminates, and keeps the stars, with their shares if asked. Release them whatever the status. */
nearpath_status np_stars_make(const np_fronts *plan, const np_wide *conductances, bool with_shares,
                              np_run *run, np_stars *stars, np_wide *determinant);
void np_stars_release(np_stars *stars, np_run *run);

/* From stars with shares, the share of each edge of the plan. */
void np_edge_shares(const np_fronts *plan, const np_stars *stars, const np_wide *conductances,
                    double *shares);

/* Bounds the error of a share. */
static inline double np_share_error(const np_fronts *plan) {
    return plan->backward_error < 1e-3 ? 24 * plan->backward_error : 1;
}

static inline size_t np_branch_cell(const np_fronts *plan, const np_front *front,
                                    np_branch branch) {
    return branch.side * plan->star_cells + front->stars +
           np_cell(front->size, branch.row, branch.column);
}

/* A conductance over an entry that is not 0. It is at most 2^500, and 0 if it is under 2^-600. */
static inline double np_part_of_entry(np_wide conductance, const np_stars *stars, size_t cell) {
    int64_t power = conductance.exponent - stars->entries.exponent[cell];
    return conductance.mantissa / stars->entries.mantissa[cell] *
           np_scale_of(power < 500 ? power : 500);
}

#endif
