/* Lists and draws the paths of a diagram, and turns each into a route of the network. */
#include "planning/draws.h"
#include "structures/diagram/incidence.h"
#include "structures/diagram/parts.h"

#define COST_ARC 4.0 /* of a path that is turned into a route */

typedef struct translation {
    np_problem network;
    np_weighed weighed;
} translation;

static size_t link_count(const np_problem *network) {
    return network->structure == NEARPATH_SIMPLE_PATHS ? network->vertex_count : 0;
}

/* Puts the edges of a simple path in order, and takes the right arc of each pair. `links` is zeros
 * before and after. Between, it holds the exclusive or of the path's edges at each vertex. */
static void put_in_order(const np_problem *network, uint32_t *links, uint32_t *edges,
                         uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        links[network->tail[edges[i]]] ^= edges[i];
        links[network->head[edges[i]]] ^= edges[i];
    }
    for (uint32_t i = 0, vertex = 0; i < count; i++) {
        uint32_t edge = links[vertex];
        edges[i] = edge + (network->tail[edge] != vertex);
        links[vertex] = 0;
        vertex = np_other_end(network, edge, vertex);
        links[vertex] ^= edge;
    }
}

static uint32_t translate(const translation *self, np_route path, uint32_t *links,
                          uint32_t *edges) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < path.count; i++) {
        uint32_t label = self->weighed.labels[path.edges[i]];
        if (label != NP_NO_LABEL) {
            edges[count++] = label;
        }
    }
    if (link_count(&self->network) > 0) {
        put_in_order(&self->network, links, edges, count);
    }
    return count;
}

typedef struct diagram_ranking {
    np_ranking base;
    translation routes;
    np_ranking *paths; /* NULL if there are none */
    uint32_t *edges;   /* the route, and after it the links */
} diagram_ranking;

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    diagram_ranking *self = (diagram_ranking *)ranking;
    np_route path = {0};
    nearpath_status status = self->paths ? self->paths->next(self->paths, run, &path) : NEARPATH_OK;
    uint32_t *links = self->edges + self->routes.network.depth;
    *route =
        (np_route){self->edges, status ? 0 : translate(&self->routes, path, links, self->edges)};
    return status;
}

static void release_ranking(np_ranking *ranking, np_run *run) {
    diagram_ranking *self = (diagram_ranking *)ranking;
    np_ranking_free(self->paths, run);
    np_weighed_release(&self->routes.weighed, run);
    np_run_free(run, self->edges);
    np_run_free(run, self);
}

nearpath_status np_diagram_rank(const np_diagram *diagram, const np_problem *view, np_run *run,
                                np_ranking **ranking) {
    diagram_ranking *self = np_run_zeroed(run, 1, sizeof *self);
    *ranking = (np_ranking *)self;
    if (!self) {
        return np_run_refused(run);
    }
    self->base = (np_ranking){.next = next, .release = release_ranking};
    self->routes.network = *view;
    self->edges = np_run_zeroed(run, view->depth + link_count(view), sizeof(uint32_t));
    nearpath_status status = self->edges
                                 ? np_diagram_weigh(diagram, view, run, &self->routes.weighed)
                                 : np_run_refused(run);
    const np_problem *dag = &self->routes.weighed.dag;
    return status || dag->vertex_count == 0 ? status : np_ranking_new(dag, run, &self->paths);
}

/* A path of the diagram may be longer than the room that a draw is given, so each draw borrows a
 * workspace. There is one for each thread. */
typedef struct workspace {
    _Alignas(64) atomic_bool busy;
    uint32_t *arcs; /* the path, and after it the links */
} workspace;

typedef struct diagram_sampler {
    np_sampler base;
    translation routes;
    np_limit_check no_check;
    np_draws draws;
    workspace *workspaces;
    size_t workspace_count;
} diagram_sampler;

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const diagram_sampler *self = (const diagram_sampler *)sampler;
    size_t index = 0;
    while (atomic_exchange_explicit(&self->workspaces[index].busy, true, memory_order_acquire)) {
        index = (index + 1) % self->workspace_count;
    }
    uint32_t *arcs = self->workspaces[index].arcs;
    const np_sampler *paths = self->draws.sampler;
    np_route path = {arcs, paths->draw(paths, random, arcs)};
    uint32_t count = translate(&self->routes, path, arcs + self->routes.weighed.dag.depth, edges);
    atomic_store_explicit(&self->workspaces[index].busy, false, memory_order_release);
    return count;
}

static void release_sampler(np_sampler *sampler, np_run *run) {
    diagram_sampler *self = (diagram_sampler *)sampler;
    np_draws_release(&self->draws, run);
    np_weighed_release(&self->routes.weighed, run);
    for (size_t i = 0; i < self->workspace_count; i++) {
        np_run_free(run, self->workspaces[i].arcs);
    }
    np_run_free(run, self->workspaces);
    np_run_free(run, self);
}

static nearpath_status add_workspaces(diagram_sampler *self, np_run *run) {
    size_t count = run->options.threads > 1 ? (size_t)run->options.threads : 1;
    size_t size = self->routes.weighed.dag.depth + link_count(&self->routes.network);
    self->workspaces = np_run_array(run, count, sizeof *self->workspaces);
    bool complete = self->workspaces;
    while (complete && self->workspace_count < count) {
        workspace *added = &self->workspaces[self->workspace_count++];
        atomic_init(&added->busy, false);
        complete = (added->arcs = np_run_zeroed(run, size, sizeof(uint32_t)));
    }
    return complete ? NEARPATH_OK : np_run_refused(run);
}

nearpath_status np_diagram_sampler(const np_diagram *diagram, const np_problem *view, double wanted,
                                   np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    diagram_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    self->routes.network = *view;
    const np_problem *dag = &self->routes.weighed.dag;
    nearpath_status status = np_diagram_weigh(diagram, view, run, &self->routes.weighed);
    if (!status && dag->vertex_count > 0) {
        status = add_workspaces(self, run);
        status = status ? status : np_draws_start(&self->draws, dag, &self->no_check, wanted, run);
    }
    const np_sampler *paths = self->draws.sampler;
    if (status || !paths) {
        release_sampler(&self->base, run);
        return status;
    }
    self->base = (np_sampler){.draw = draw,
                              .release = release_sampler,
                              .work = paths->work + COST_ARC * dag->depth,
                              .bias = paths->bias};
    *sampler = &self->base;
    return NEARPATH_OK;
}
