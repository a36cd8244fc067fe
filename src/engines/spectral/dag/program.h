/* A tilted problem, compiled for the kernels.
 *
 * Each vertex's values, one for each frequency, live in a slot until their last use. Phases are
 * measured from that of each vertex's first edge, so that edge is a plain real factor and only the
 * others turn. A last, added step turns the target's value by the slack. */
#ifndef NP_ENGINES_SPECTRAL_DAG_PROGRAM_H
#define NP_ENGINES_SPECTRAL_DAG_PROGRAM_H

#include "engines/spectral/generating.h"
#include "engines/spectral/lanes.h"

/* slot `out` = factor * slot `in` + the next `turned` of the turned edges. */
typedef struct np_instruction {
    double factor;
    uint32_t out, in, turned;
} np_instruction;

/* A vertex with edges across a cut, and the probability that a tilted path crosses from it. */
typedef struct np_crossing {
    double probability;
    uint32_t slot;
} np_crossing;

/* A place to pause. The last cut comes after all steps, and has no crossings. */
typedef struct np_cut {
    uint32_t steps, turned_edges; /* done before it */
    uint32_t depth;               /* the most steps on a path up to it */
    size_t first_crossing, crossing_count;
    double probability; /* of its crossings together */
    double rounding;    /* bounds the rounding error of any value up to it */
} np_cut;

typedef struct np_transform {
    size_t kernel; /* for np_kernel_at */
    np_instruction *steps;
    /* Of the turned edges; the turns are padded with zeros by one vector. */
    uint32_t *slot;
    double *factor;
    uint64_t *turns[2]; /* the second is NULL with one criterion */
    /* What the kernel has worked out in advance for the first `tabled` turned edges, which nearly
     * all passes stay within. */
    void *fans;
    double *advances[2];
    uint32_t tabled;
    np_cut *cuts;
    np_crossing *crossings;
    size_t cut_count;
    uint32_t slot_count; /* the source is slot 0 */
    uint32_t result_slot;
    /* The program stops short, at a cut with crossings. What has not faded there has no bound. */
    bool unfinished;
} np_transform;

/* Keeps nothing of the problem or the tilt. Periods are positive, one for each criterion. */
nearpath_status np_transform_new(const np_problem *problem, const np_tilt *tilt,
                                 const np_length *periods, np_run *run, np_transform **transform);
void np_transform_free(np_transform *transform, np_run *run);

/* A kernel advances a turning factor by a recurrence, for at most this many vectors. The factor is
 * then off by at most NP_RECURRENCE_ROUNDINGS roundings; docs/spectral.md has the count. */
enum { NP_MOST_VECTORS = 16, NP_RECURRENCE_ROUNDINGS = 8192 };

/* Frequencies fade in groups of this many, whatever a kernel's lanes, so that all kernels give the
 * same values but for rounding. */
enum { NP_GROUP = NP_MOST_LANES };

/* One pass over the program, for some groups of consecutive frequencies. */
typedef struct np_pass {
    const np_transform *program;
    np_run *run;
    int64_t first, second;
    size_t groups;
    double tolerance;
    void *slots;        /* aligned to 64 bytes */
    size_t slot_stride; /* in pairs of vectors; room for the groups */
    double *real, *imaginary, *radius;
    const np_cut **ends; /* of each group: NULL, until the cut at which it is done */
} np_pass;

/* The sums of the lower and of the upper polynomial of a sandwich. */
typedef struct np_edge_sums {
    double low, high;
} np_edge_sums;

/* A forward and a backward pass over a tilted problem, for some groups of consecutive frequencies.
 */
typedef struct np_edge_pass {
    const np_problem *problem;
    const double *factor;
    const uint64_t *turns; /* of minus each edge's weight, and last of the slack */
    np_run *run;
    int64_t first;
    size_t groups;
    double low[NP_BLOCK], high[NP_BLOCK], imaginary[NP_BLOCK]; /* the coefficients */
    /* Room for the groups, aligned to 64 bytes: at each vertex, and at each place of a ring, whose
     * values are 0 between passes. */
    void *forward, *backward;
    uint32_t mask;
    np_edge_sums *sums; /* the result: for each edge, and last for all paths */
} np_edge_pass;

typedef struct np_kernel {
    const char *name;
    size_t lanes;
    /* Fills the fans, a pair of vectors an edge, and the advances. */
    void (*tabulate)(np_transform *program);
    /* These leave the results unset if the run halts. */
    void (*run)(np_pass *pass);
    void (*run_edges)(const np_edge_pass *pass);
} np_kernel;

/* The kernels that this processor can run, fastest first; the portable one for any later index. */
np_kernel np_kernel_at(size_t index);

np_kernel np_kernel_portable(void);
np_kernel np_kernel_avx2(void);
np_kernel np_kernel_avx512(void);

/* What rounding, and the error of the stored turns, add to the radius of a value at a cut. */
double np_pass_error(const np_pass *pass, const np_cut *cut);

#endif
