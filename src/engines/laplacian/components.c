/* The strong components of a network of arborescences, from SuiteSparse's BTF. */
#include <btf.h>
#include <limits.h>

#include "base/error.h"
#include "engines/laplacian/fronts.h"

enum { STARTS, ORDER, BLOCKS, SCRATCH, ARRAYS = SCRATCH + 4 };

nearpath_status np_detach_components(const np_problem *problem, np_run *run, uint32_t *tail) {
    size_t size = (size_t)problem->vertex_count + 1;
    if (problem->edge_count >= INT_MAX || size >= INT_MAX / 4) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "the graph has too many edges to eliminate");
    }
    int *memory = np_run_zeroed(run, ARRAYS * size + problem->edge_count, sizeof(int));
    if (!memory) {
        return np_run_refused(run);
    }
    int *starts = memory + STARTS * size;
    int *order = memory + ORDER * size;
    int *blocks = memory + BLOCKS * size;
    int *lists = memory + ARRAYS * size;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        starts[problem->head[edge]]++;
    }
    for (size_t vertex = 1; vertex < size; vertex++) {
        starts[vertex] += starts[vertex - 1];
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        lists[--starts[problem->head[edge]]] = (int)problem->tail[edge];
    }
    int *component = memory + SCRATCH * size;
    int count = btf_strongcomp((int)size - 1, starts, lists, NULL, order, blocks, component);
    for (int block = 0; block < count; block++) {
        for (int i = blocks[block]; i < blocks[block + 1]; i++) {
            component[order[i]] = block;
        }
    }
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        bool inner = component[problem->tail[edge]] == component[problem->head[edge]];
        tail[edge] = inner ? problem->tail[edge] : 0;
    }
    np_run_free(run, memory);
    return NEARPATH_OK;
}
