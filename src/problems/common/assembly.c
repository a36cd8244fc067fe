#include "problems/common/assembly.h"

#include "base/error.h"

/* Memory and work are booked for this many edges or vertices at a time. */
enum { BATCH = 1024, ITEM_WORK = 30, VERTEX_BYTES = 12 };

/* Its ends, its place in the index, its weights and a mass, with some room for growth. */
static size_t edge_bytes(const np_assembly *sketch) { return 28 + 12 * sketch->weight_count; }

np_assembly np_assembly_start(size_t weight_count, np_run *run) {
    np_assembly sketch = {.run = run, .weight_count = weight_count};
    sketch.status = nearpath_builder_new(weight_count, &sketch.builder, run->error);
    return sketch;
}

void np_assembly_expect(np_assembly *sketch, double edge_count, const char *advice) {
    if (sketch->status != NEARPATH_OK) {
        return;
    }
    if (edge_count > NP_MOST_ASSEMBLY_EDGES) {
        sketch->status = NP_FAIL(sketch->run->error, NEARPATH_BAD_INPUT,
                                 "the graph would have %.0f edges, and %u is the most%s",
                                 edge_count, NP_MOST_ASSEMBLY_EDGES, advice);
    } else if (edge_count * (double)edge_bytes(sketch) > (double)np_run_bytes_left(sketch->run)) {
        sketch->status =
            NP_FAIL(sketch->run->error, NEARPATH_MEMORY_LIMIT,
                    "a graph of %.0f edges does not fit the memory limit%s", edge_count, advice);
    }
}

static bool admit(np_assembly *sketch, size_t *count, size_t item_bytes) {
    if (sketch->status == NEARPATH_OK && (*count)++ % BATCH == 0) {
        sketch->status = np_run_claim(sketch->run, BATCH * item_bytes)
                             ? np_run_spend(sketch->run, BATCH * ITEM_WORK)
                             : np_run_refused(sketch->run);
    }
    return sketch->status == NEARPATH_OK;
}

nearpath_id np_assembly_vertex(np_assembly *sketch) {
    nearpath_id vertex = 0;
    if (admit(sketch, &sketch->vertex_count, VERTEX_BYTES)) {
        sketch->status =
            nearpath_builder_vertex(sketch->builder, NULL, 0, &vertex, sketch->run->error);
    }
    return vertex;
}

void np_assembly_edge(np_assembly *sketch, nearpath_id from, nearpath_id to,
                      const nearpath_number *weights, const nearpath_number *mass) {
    if (admit(sketch, &sketch->edge_count, edge_bytes(sketch))) {
        sketch->status =
            nearpath_builder_edge(sketch->builder, from, to, weights, mass, sketch->run->error);
    }
}

void np_assembly_mark(np_assembly *sketch, nearpath_id vertex, nearpath_role role,
                      const nearpath_number *weights) {
    if (sketch->status == NEARPATH_OK) {
        sketch->status =
            nearpath_builder_mark(sketch->builder, vertex, role, weights, sketch->run->error);
    }
}

void np_assembly_chain(np_assembly *sketch, size_t stage_count) {
    for (size_t stage = 0; stage <= stage_count && sketch->status == NEARPATH_OK; stage++) {
        np_assembly_vertex(sketch);
    }
    np_assembly_mark(sketch, 0, NEARPATH_SOURCE, NULL);
    np_assembly_mark(sketch, (nearpath_id)stage_count, NEARPATH_TARGET, NULL);
}

nearpath_status np_assembly_finish(np_assembly *sketch, nearpath_graph **graph) {
    if (sketch->status == NEARPATH_OK) {
        sketch->status = nearpath_builder_freeze(sketch->builder, graph, sketch->run->error);
    } else {
        nearpath_builder_free(sketch->builder);
    }
    sketch->builder = NULL;
    return sketch->status;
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
