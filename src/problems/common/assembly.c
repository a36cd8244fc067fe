#include "problems/common/assembly.h"

#include "base/error.h"

/* Memory and work are booked for this many edges or vertices at a time. */
enum { BATCH = 1024, ITEM_WORK = 30, VERTEX_BYTES = 12 };

/* Its ends, its place in the index, its weights and a mass, with some room for growth. */
static size_t edge_bytes(const np_assembly *assembly) { return 28 + 12 * assembly->weight_count; }

np_assembly np_assembly_start(size_t weight_count, np_run *run) {
    np_assembly assembly = {.run = run, .weight_count = weight_count};
    assembly.status = nearpath_builder_new(weight_count, &assembly.builder, run->error);
    return assembly;
}

void np_assembly_expect(np_assembly *assembly, double edge_count, const char *advice) {
    if (assembly->status != NEARPATH_OK) {
        return;
    }
    if (edge_count > NP_MOST_ASSEMBLY_EDGES) {
        assembly->status = NP_FAIL(assembly->run->error, NEARPATH_BAD_INPUT,
                                   "the graph would have %.0f edges, and %u is the most%s",
                                   edge_count, NP_MOST_ASSEMBLY_EDGES, advice);
    } else if (edge_count * (double)edge_bytes(assembly) >
               (double)np_run_bytes_left(assembly->run)) {
        assembly->status =
            NP_FAIL(assembly->run->error, NEARPATH_MEMORY_LIMIT,
                    "a graph of %.0f edges does not fit the memory limit%s", edge_count, advice);
    }
}

static bool admit(np_assembly *assembly, size_t *count, size_t item_bytes) {
    if (assembly->status == NEARPATH_OK && (*count)++ % BATCH == 0) {
        assembly->status = np_run_claim(assembly->run, BATCH * item_bytes)
                               ? np_run_spend(assembly->run, BATCH * ITEM_WORK)
                               : np_run_refused(assembly->run);
    }
    return assembly->status == NEARPATH_OK;
}

nearpath_id np_assembly_vertex(np_assembly *assembly) {
    nearpath_id vertex = 0;
    if (admit(assembly, &assembly->vertex_count, VERTEX_BYTES)) {
        assembly->status =
            nearpath_builder_vertex(assembly->builder, NULL, 0, &vertex, assembly->run->error);
    }
    return vertex;
}

void np_assembly_edge(np_assembly *assembly, nearpath_id from, nearpath_id to,
                      const nearpath_number *weights, const nearpath_number *mass) {
    if (admit(assembly, &assembly->edge_count, edge_bytes(assembly))) {
        assembly->status =
            nearpath_builder_edge(assembly->builder, from, to, weights, mass, assembly->run->error);
    }
}

void np_assembly_mark(np_assembly *assembly, nearpath_id vertex, nearpath_role role,
                      const nearpath_number *weights) {
    if (assembly->status == NEARPATH_OK) {
        assembly->status =
            nearpath_builder_mark(assembly->builder, vertex, role, weights, assembly->run->error);
    }
}

void np_assembly_chain(np_assembly *assembly, size_t stage_count) {
    for (size_t stage = 0; stage <= stage_count && assembly->status == NEARPATH_OK; stage++) {
        np_assembly_vertex(assembly);
    }
    np_assembly_mark(assembly, 0, NEARPATH_SOURCE, NULL);
    np_assembly_mark(assembly, (nearpath_id)stage_count, NEARPATH_TARGET, NULL);
}

nearpath_status np_assembly_finish(np_assembly *assembly, nearpath_graph **graph) {
    if (assembly->status == NEARPATH_OK) {
        assembly->status = nearpath_builder_freeze(assembly->builder, graph, assembly->run->error);
    } else {
        nearpath_builder_free(assembly->builder);
    }
    assembly->builder = NULL;
    return assembly->status;
}

void *np_assembly_array(np_run *run, np_pool *pool, size_t count, size_t size) {
    size_t bytes = 0;
    if (!np_run_claim(run, __builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX / 2 : bytes)) {
        return NULL;
    }
    void *array = np_pool_array(pool, count, size);
    if (!array) {
        run->refusal = NEARPATH_NO_MEMORY;
    }
    return array;
}
