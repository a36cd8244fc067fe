/* A graph under construction, within the time and the memory of a run. */
#ifndef NP_PROBLEMS_COMMON_ASSEMBLY_H
#define NP_PROBLEMS_COMMON_ASSEMBLY_H

#include "formats/common/record.h"

/* The most edges that a problem may come to. */
#define NP_MOST_ASSEMBLY_EDGES 1000000000U

/* The first failure is kept in `status`, and later calls do nothing; long loops should test it. */
typedef struct np_assembly {
    nearpath_builder *builder;
    np_run *run;
    size_t weight_count;
    size_t vertex_count, edge_count;
    nearpath_status status;
} np_assembly;

np_assembly np_assembly_start(size_t weight_count, np_run *run);

/* Fails at once if a graph of so many edges cannot be held; `advice` ends the message. */
void np_assembly_expect(np_assembly *assembly, double edge_count, const char *advice);

/* Vertices and edges are numbered from 0, in order. */
nearpath_id np_assembly_vertex(np_assembly *assembly);
void np_assembly_edge(np_assembly *assembly, nearpath_id from, nearpath_id to,
                      const nearpath_number *weights, const nearpath_number *mass);
void np_assembly_mark(np_assembly *assembly, nearpath_id vertex, nearpath_role role,
                      const nearpath_number *weights);

/* Adds the vertices 0 to `stage_count` of a chain: the choices of stage i are the edges from i to
 * i + 1. They may not be added to an assembly that has vertices. */
void np_assembly_chain(np_assembly *assembly, size_t stage_count);

/* Ends the assembly, whatever its status, and hands out the graph unless it failed. */
nearpath_status np_assembly_finish(np_assembly *assembly, nearpath_graph **graph);

/* A zeroed array that lives as long as the pool and counts against the run; NULL if refused, and
 * np_run_refused then says why. */
void *np_assembly_array(np_run *run, np_pool *pool, size_t count, size_t size);

#endif
