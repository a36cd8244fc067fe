/* The fill-reducing order, from SuiteSparse's AMD. Its inner routine works in the caller's arrays,
 * so it allocates nothing and reads none of SuiteSparse's global settings. */
#include <amd.h>
#include <limits.h>
#include <string.h>

#include "base/error.h"
#include "engines/laplacian/fronts.h"

enum { START, LENGTH, WEIGHT, INVERSE, ORDER, HEAD, ELEMENTS, DEGREE, MARK, ARRAYS };

static bool is_inner(const np_problem *problem, const bool *keep, uint32_t edge) {
    return (!keep || keep[edge]) && problem->tail[edge] && problem->head[edge];
}

/* Lists the distinct neighbours of each vertex but the root, numbered from 0. Returns how many. */
static int list_neighbours(const np_problem *problem, const bool *keep, int *const *arrays,
                           int *lists) {
    int count = (int)problem->vertex_count - 1;
    int *start = arrays[START];
    int *length = arrays[LENGTH];
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (is_inner(problem, keep, edge)) {
            length[problem->tail[edge] - 1]++;
            length[problem->head[edge] - 1]++;
        }
    }
    for (int vertex = 0, end = 0; vertex < count; vertex++) {
        start[vertex] = end += length[vertex];
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        if (is_inner(problem, keep, edge)) {
            lists[--start[problem->tail[edge] - 1]] = (int)problem->head[edge] - 1;
            lists[--start[problem->head[edge] - 1]] = (int)problem->tail[edge] - 1;
        }
    }
    int used = 0;
    for (int vertex = 0; vertex < count; vertex++) {
        const int *list = lists + start[vertex];
        start[vertex] = used;
        for (int i = 0; i < length[vertex]; i++) {
            if (arrays[MARK][list[i]] != vertex + 1) {
                arrays[MARK][list[i]] = vertex + 1;
                lists[used++] = list[i];
            }
        }
        length[vertex] = used - start[vertex];
    }
    return used;
}

nearpath_status np_order_vertices(const np_problem *problem, const bool *keep, np_run *run,
                                  uint32_t *position, np_fill *fill) {
    size_t count = problem->vertex_count - 1;
    size_t ends = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        ends += is_inner(problem, keep, edge) ? 2 : 0;
    }
    /* AMD needs one spare item a vertex, and compacts less often with more. */
    size_t room = ends + ends / 2 + 2 * count;
    if (room >= INT_MAX) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "the graph has too many edges to eliminate");
    }
    int *memory = np_run_zeroed(run, room + ARRAYS * count, sizeof(int));
    if (!memory) {
        return np_run_refused(run);
    }
    int *arrays[ARRAYS];
    for (size_t i = 0; i < ARRAYS; i++) {
        arrays[i] = memory + room + i * count;
    }
    int used = list_neighbours(problem, keep, arrays, memory);
    double info[AMD_INFO] = {0};
    amd_2((int)count, arrays[START], memory, arrays[LENGTH], (int)room, used, arrays[WEIGHT],
          arrays[INVERSE], arrays[ORDER], arrays[HEAD], arrays[ELEMENTS], arrays[DEGREE],
          arrays[MARK], NULL, info);
    position[0] = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        position[arrays[ORDER][i] + 1] = (uint32_t)i;
    }
    *fill = (np_fill){info[AMD_LNZ], info[AMD_NMULTSUBS_LDL], info[AMD_DMAX]};
    np_run_free(run, memory);
    return NEARPATH_OK;
}
