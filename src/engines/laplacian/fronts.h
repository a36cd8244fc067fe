/* The plan of a multifrontal star-mesh elimination, which depends on the edges alone.
 *
 * Vertices are known by their position in the order of elimination. The root, vertex 0, is last and
 * is never eliminated. A front is a dense block: some consecutive pivots, then the later vertices
 * that they are joined to, in order. It stores the conductance of each pair i < j as a packed upper
 * triangle. Its first rows are the stars of its pivots, and the rest goes to its parent.
 *
 * An arborescence has two such triangles, or sides. Side 0 is for i choosing j as its parent, and
 * side 1 for j choosing i. */
#ifndef NP_ENGINES_LAPLACIAN_FRONTS_H
#define NP_ENGINES_LAPLACIAN_FRONTS_H

#include "graph/problem.h"

#define NP_NONE UINT32_MAX

typedef struct np_front {
    uint32_t first, pivots, size;
    uint32_t parent, child, sibling; /* fronts, or NP_NONE; children come before their parent */
    uint32_t first_branch;
    size_t members; /* where its `size` members, and their places, begin */
    size_t stack;   /* where its triangle lies while it is needed */
    size_t stars;   /* where its first rows are kept for good */
} np_front;

/* An edge of the problem, in the front of its earlier end. */
typedef struct np_branch {
    uint32_t edge, row, column, side;
} np_branch;

typedef struct np_fronts {
    size_t sides;
    uint32_t vertex_count, front_count, branch_count, largest;
    np_front *fronts; /* with one more, which ends the branches */
    np_branch *branches;
    uint32_t *position;             /* of each vertex */
    uint32_t *front_of;             /* of each position; NP_NONE for the root */
    uint32_t *members;              /* positions */
    uint32_t *places;               /* of each member past the pivots: its index in the parent */
    size_t stack_cells, star_cells; /* of one side */
    /* Rounding multiplies a real determinant by e^+-real_error at most. Seen as added edges, its
     * roundings come to backward_error of the entries. Those of a complex elimination come to
     * term_error of the size of each term. */
    double real_error, backward_error, term_error;
    double real_work, complex_work; /* of one elimination; the second for 8 frequencies */
} np_fronts;

/* Plans for the edges with keep[edge], or for all if it is NULL. The fill is foreseen first: an
 * entry of the largest front will take `cell_bytes`, and the caller about `passes` eliminations.
 * Release the plan whatever the status. */
nearpath_status np_fronts_make(const np_problem *problem, const bool *keep, size_t cell_bytes,
                               double passes, np_run *run, np_fronts *plan);
void np_fronts_release(np_fronts *plan, np_run *run);

/* The entries in the first `rows` rows of a triangle. */
static inline size_t np_rows_size(size_t size, size_t rows) {
    return rows * (2 * size - rows - 1) / 2;
}

static inline size_t np_cell(size_t size, size_t row, size_t column) {
    return np_rows_size(size, row) + column - row - 1;
}

/* The index of a position among a front's members, or NP_NONE. */
uint32_t np_front_find(const np_fronts *plan, const np_front *front, uint32_t position);

/* What a fill-reducing order foresees. */
typedef struct np_fill {
    double entries, updates, largest;
} np_fill;

/* Sets each vertex's position by approximate minimum degree, with the root last. */
nearpath_status np_order_vertices(const np_problem *problem, const bool *keep, np_run *run,
                                  uint32_t *position, np_fill *fill);

/* An arborescence's edges between strong components close no cycle, wherever they come from. So
 * they can all leave the root instead, which splits the determinant. Fills the tails that result.
 */
nearpath_status np_detach_components(const np_problem *problem, np_run *run, uint32_t *tail);

/* NEARPATH_MEMORY_LIMIT, explained, unless there is room for the `bytes` that a graph with a front
 * of this size needs. */
nearpath_status np_elimination_room(np_run *run, double bytes, double largest);

/* As np_run_afford, and also gives up on work that is out of reach unless the user allows the time.
 */
nearpath_status np_elimination_afford(np_run *run, double work);

#endif
