/* Puts a view's weights on the arcs of a diagram, in the normal form of graph/problem.h. */
#include <string.h>

#include "structures/diagram/parts.h"

#define COST_PASS 4.0 /* an arc */

typedef struct weighing {
    const np_diagram *diagram;
    const np_problem *view;
    np_length *weights; /* by label plus one, which puts NP_NO_LABEL first */
    int factor;         /* of those weights over the view's */
    np_length *distance;
} weighing;

static bool start(weighing *self, const np_diagram *diagram, const np_problem *view, np_run *run) {
    *self =
        (weighing){.diagram = diagram,
                   .view = view,
                   .weights = np_run_zeroed(run, (size_t)view->edge_count + 1, sizeof(np_length)),
                   .distance = np_run_array(run, diagram->dag.vertex_count, sizeof(np_length))};
    return self->weights && self->distance;
}

static void finish(weighing *self, np_run *run) {
    np_run_free(run, self->weights);
    np_run_free(run, self->distance);
}

static void load(weighing *self, size_t criterion) {
    self->factor =
        np_arc_pairs_weigh(&self->diagram->pairs, self->view, criterion, self->weights + 1);
}

static np_length weight_of(const weighing *self, const np_problem *dag, uint32_t arc) {
    return self->weights[(uint32_t)(dag->origin[arc] + 1)];
}

/* Leaves the distances from the source, and returns the least or the greatest sum of a solution. */
static np_length measure(const weighing *self, const np_problem *dag, bool greatest) {
    np_length *distance = self->distance;
    distance[0] = 0;
    for (uint32_t vertex = 1; vertex < dag->vertex_count; vertex++) {
        np_length best = greatest ? -NP_LENGTH_FAR : NP_LENGTH_FAR;
        for (uint32_t arc = dag->first[vertex]; arc < dag->first[vertex + 1]; arc++) {
            np_length through = distance[dag->tail[arc]] + weight_of(self, dag, arc);
            best = greatest ? np_length_max(best, through) : np_length_min(best, through);
        }
        distance[vertex] = best;
    }
    return distance[dag->vertex_count - 1] / self->factor;
}

nearpath_status np_diagram_extremes(const np_diagram *diagram, const np_problem *view,
                                    size_t criterion, np_run *run, np_extremes *extremes) {
    const np_problem *dag = &diagram->dag;
    *extremes = (np_extremes){0};
    if (dag->vertex_count == 0) {
        return NEARPATH_OK;
    }
    weighing self;
    bool started = start(&self, diagram, view, run);
    if (started) {
        load(&self, criterion);
        np_length least = measure(&self, dag, false);
        *extremes = (np_extremes){true, least, measure(&self, dag, true), true};
    }
    finish(&self, run);
    return started ? np_run_spend(run, 2 * COST_PASS * dag->edge_count) : np_run_refused(run);
}

/* Clears `keep` for the arcs whose best path exceeds the slack. `room` is scratch: the most that
 * a path may weigh at each vertex. */
static void drop_far_arcs(weighing *self, size_t criterion, np_length *room, bool *keep) {
    const np_problem *dag = &self->diagram->dag;
    const np_criterion *own = &self->view->criteria[criterion];
    load(self, criterion);
    (void)measure(self, dag, false);
    for (uint32_t vertex = 0; vertex < dag->vertex_count; vertex++) {
        room[vertex] = -NP_LENGTH_FAR;
    }
    room[dag->vertex_count - 1] = self->factor * (own->slack + own->base);
    for (uint32_t vertex = dag->vertex_count - 1; vertex > 0; vertex--) {
        for (uint32_t arc = dag->first[vertex]; arc < dag->first[vertex + 1]; arc++) {
            uint32_t tail = dag->tail[arc];
            np_length before = room[vertex] - weight_of(self, dag, arc);
            keep[arc] &= self->distance[tail] <= before;
            room[tail] = keep[arc] ? np_length_max(room[tail], before) : room[tail];
        }
    }
}

static nearpath_status keep_near_arcs(weighing *self, np_run *run, np_problem *part) {
    const np_problem *dag = &self->diagram->dag;
    bool *keep = np_run_array(run, dag->edge_count, sizeof *keep);
    np_length *room = np_run_array(run, dag->vertex_count, sizeof *room);
    nearpath_status status = keep && room ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        memset(keep, true, dag->edge_count);
    }
    for (size_t c = 0; !status && c < self->view->criterion_count; c++) {
        if (np_slack_binds(&self->view->criteria[c])) {
            drop_far_arcs(self, c, room, keep);
            status = np_run_spend(run, 2 * COST_PASS * dag->edge_count);
        }
    }
    np_run_free(run, room);
    status = status ? status : np_run_spend(run, 3 * COST_PASS * dag->edge_count);
    status = status ? status : np_problem_keep(dag, keep, run, part);
    np_run_free(run, keep);
    return status;
}

/* Reduces the weights by the distances from the source. A reduced weight is the difference of the
 * lengths of two paths, so the factor divides it. The arcs into the target also carry the length of
 * the shortest path, which other limits may have left above 0, and so each path keeps its length.
 * A weight beyond the slack is cut to one more, which rules out the same paths. */
static void reduce(const weighing *self, np_problem *dag, np_length shortest, np_criterion *own) {
    const np_length *distance = self->distance;
    for (uint32_t vertex = 1; vertex < dag->vertex_count; vertex++) {
        np_length extra = vertex == dag->vertex_count - 1 ? shortest : 0;
        for (uint32_t arc = dag->first[vertex]; arc < dag->first[vertex + 1]; arc++) {
            np_length excess =
                distance[dag->tail[arc]] + weight_of(self, dag, arc) - distance[vertex];
            excess = (self->factor == 2 ? excess >> 1 : excess) + extra;
            np_column_set(own->weight, arc, np_length_min(excess, own->slack + 1));
        }
    }
}

static nearpath_status add_criterion(weighing *self, np_run *run, np_problem *dag, bool *hopeless) {
    const np_criterion *asked = &self->view->criteria[dag->criterion_count];
    load(self, dag->criterion_count);
    np_length longest = measure(self, dag, true) - asked->base;
    np_length shortest = measure(self, dag, false) - asked->base;
    *hopeless = asked->floor > np_length_min(longest, asked->slack) || shortest > asked->slack;
    if (*hopeless) {
        return NEARPATH_OK;
    }
    bool wide = (asked->slack + 1) >> 62 != 0;
    np_criterion *own = &dag->criteria[dag->criterion_count++];
    *own = (np_criterion){
        .weight = {np_run_array(run, dag->edge_count, np_column_item_size(wide)), wide},
        .floor = asked->floor,
        .slack = asked->slack,
        .longest = np_length_max(longest, asked->slack),
        .sure_floor = asked->floor,
        .sure_slack = asked->slack,
        .unit = 1};
    if (!own->weight.items) {
        return np_run_refused(run);
    }
    reduce(self, dag, shortest, own);
    return np_run_spend(run, 3 * COST_PASS * dag->edge_count);
}

/* Moves the labels out of `origin`, through which engines find the exact masses. The caller allows
 * for inexact masses, so the DAG has no `mass_error`. */
static nearpath_status add_masses(const np_problem *view, np_run *run, np_weighed *weighed) {
    np_problem *dag = &weighed->dag;
    weighed->labels = dag->origin;
    dag->graph = view->graph;
    dag->whole_masses = view->whole_masses;
    dag->origin = np_run_array(run, dag->edge_count, sizeof(uint32_t));
    dag->mass = view->mass ? np_run_array(run, dag->edge_count, sizeof(double)) : NULL;
    if (!dag->origin || (view->mass && !dag->mass)) {
        return np_run_refused(run);
    }
    for (uint32_t arc = 0; arc < dag->edge_count; arc++) {
        uint32_t label = weighed->labels[arc];
        dag->origin[arc] =
            label == NP_NO_LABEL ? NP_NO_ORIGIN & ~NP_REVERSED : np_problem_graph_edge(view, label);
        if (view->mass) {
            dag->mass[arc] = label == NP_NO_LABEL ? 1 : view->mass[label];
        }
    }
    return NEARPATH_OK;
}

/* Engines need a criterion, even to count all paths. */
static nearpath_status add_zero_weights(np_run *run, np_problem *dag) {
    void *zeros = np_run_zeroed(run, dag->edge_count, sizeof(int64_t));
    dag->criteria[dag->criterion_count++] = (np_criterion){.weight.items = zeros, .unit = 1};
    return zeros ? NEARPATH_OK : np_run_refused(run);
}

nearpath_status np_diagram_weigh(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_weighed *weighed) {
    *weighed = (np_weighed){0};
    if (diagram->dag.vertex_count == 0) {
        return NEARPATH_OK;
    }
    np_problem *dag = &weighed->dag;
    weighing self;
    nearpath_status status =
        start(&self, diagram, view, run) ? keep_near_arcs(&self, run, dag) : np_run_refused(run);
    bool hopeless = dag->edge_count == 0;
    while (!status && !hopeless && dag->criterion_count < view->criterion_count) {
        status = add_criterion(&self, run, dag, &hopeless);
    }
    finish(&self, run);
    if (!status && !hopeless && dag->criterion_count == 0) {
        status = add_zero_weights(run, dag);
    }
    if (status || hopeless) {
        np_problem_release(dag, run);
        return status;
    }
    return add_masses(view, run, weighed);
}

void np_weighed_release(np_weighed *weighed, np_run *run) {
    np_problem_release(&weighed->dag, run);
    np_run_free(run, weighed->labels);
    weighed->labels = NULL;
}
