#include "structures/simple_paths/reduction.h"

#include <stdlib.h>
#include <string.h>

#include "structures/simple_paths/blocks.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/layers.h"

/* The corridor before its arcs have been pruned and sorted. Its arcs are in order of their tails.
 */
typedef struct draft {
    np_corridor all;
    uint32_t *tail;
    bool *alive;
    np_shortest_tree to_target, from_source;
    np_critical critical;
} draft;

static void release_draft(draft *self, np_run *run) {
    np_corridor_release(&self->all, run);
    np_run_free(run, self->tail);
    np_run_free(run, self->alive);
    np_run_free(run, self->to_target.distance);
    np_run_free(run, self->to_target.arc);
    np_run_free(run, self->from_source.distance);
    np_run_free(run, self->from_source.arc);
    *self = (draft){.all.problem = self->all.problem, .critical = self->critical};
}

static bool allocate_tree(np_shortest_tree *tree, size_t nodes, np_run *run) {
    tree->distance = np_run_array(run, nodes, sizeof *tree->distance);
    tree->arc = np_run_array(run, nodes, sizeof *tree->arc);
    return tree->distance && tree->arc;
}

static nearpath_status lay_out(draft *self, const bool *keep, np_run *run) {
    np_corridor *all = &self->all;
    nearpath_status status = np_lay_out_layers(keep, &self->critical, run, all);
    if (status) {
        return status;
    }
    self->tail = np_run_array(run, all->arc_count, sizeof *self->tail);
    self->alive = np_run_array(run, all->arc_count, sizeof *self->alive);
    if (!self->tail || !self->alive || !allocate_tree(&self->to_target, all->node_count, run) ||
        !allocate_tree(&self->from_source, all->node_count, run)) {
        return np_run_refused(run);
    }
    for (uint32_t node = 0; node < all->node_count; node++) {
        for (uint32_t arc = all->first[node]; arc < all->first[node + 1]; arc++) {
            self->tail[arc] = node;
            self->alive[arc] = true;
        }
    }
    return NEARPATH_OK;
}

static nearpath_status measure_to_target(draft *self, np_excess *excess, np_run *run) {
    const np_corridor *all = &self->all;
    bool negative = false;
    for (uint32_t arc = 0; arc < all->arc_count; arc++) {
        negative |= self->alive[arc] && excess->of[arc] < 0;
    }
    np_arc_lists in;
    bool negative_cycle = false;
    nearpath_status status = NEARPATH_OK;
    if (!np_arc_lists_make(all->node_count, all->arc_count, all->head, self->tail, self->alive, run,
                           &in)) {
        status = np_run_refused(run);
    } else if (negative) {
        status = np_bellman_ford(&in, all->head, excess->of, all->target, run, self->to_target,
                                 &negative_cycle);
    } else {
        status = np_dijkstra(&in, excess->of, all->target, NP_LENGTH_FAR, run, self->to_target);
    }
    np_arc_lists_release(&in, run);
    excess->cuts = !negative_cycle;
    return status;
}

/* An arc that stays has a tail within the slack of the source, and so has every arc of the tree
 * from its head on. The tree therefore survives. */
static nearpath_status drop_far_arcs(draft *self, const np_excess *excess, np_run *run) {
    const np_corridor *all = &self->all;
    np_arc_lists out;
    nearpath_status status =
        np_arc_lists_make(all->node_count, all->arc_count, self->tail, all->head, self->alive, run,
                          &out)
            ? np_dijkstra(&out, excess->of, 0, excess->slack, run, self->from_source)
            : np_run_refused(run);
    np_arc_lists_release(&out, run);
    for (uint32_t arc = 0; !status && arc < all->arc_count; arc++) {
        np_length before = self->from_source.distance[self->tail[arc]];
        self->alive[arc] &= before < NP_LENGTH_FAR && before + excess->of[arc] <= excess->slack;
    }
    return status;
}

static nearpath_status reduce(draft *self, size_t index, np_run *run) {
    np_corridor *all = &self->all;
    const np_criterion *criterion = &all->problem.criteria[index];
    np_excess *excess = &all->excess[index];
    for (uint32_t arc = 0; arc < all->arc_count; arc++) {
        excess->of[arc] = np_column_get(criterion->weight, all->edge[arc]);
    }
    nearpath_status status = measure_to_target(self, excess, run);
    if (status) {
        return status;
    }
    const np_length *distance = self->to_target.distance;
    excess->shift = (excess->cuts ? distance[0] : 0) - criterion->base;
    excess->floor = criterion->floor - excess->shift;
    excess->slack = criterion->slack - excess->shift;
    for (uint32_t arc = 0; excess->cuts && arc < all->arc_count; arc++) {
        self->alive[arc] &= distance[all->head[arc]] < NP_LENGTH_FAR;
        excess->of[arc] += distance[all->head[arc]] - distance[self->tail[arc]];
    }
    return excess->cuts ? drop_far_arcs(self, excess, run) : NEARPATH_OK;
}

/* Criterion 0 comes last, so that no other can drop an arc of its tree. */
static nearpath_status make_draft(draft *self, bool *keep, np_run *run) {
    nearpath_status status = np_drop_dead_ends(&self->all.problem, run, keep);
    status = status ? status : lay_out(self, keep, run);
    for (size_t c = self->all.problem.criterion_count; !status && c-- > 0;) {
        status = reduce(self, c, run);
    }
    return status;
}

/* Leaves in `keep` the edges of the living arcs, and says whether that dropped any. */
static bool keep_alive(const draft *self, bool *keep) {
    const np_corridor *all = &self->all;
    memset(keep, false, all->problem.edge_count);
    for (uint32_t arc = 0; arc < all->arc_count; arc++) {
        keep[all->edge[arc]] |= self->alive[arc];
    }
    bool dropped = false;
    for (uint32_t arc = 0; arc < all->arc_count; arc++) {
        dropped |= !keep[all->edge[arc]];
    }
    return dropped;
}

typedef struct ranked_arc {
    np_length excess;
    uint32_t arc;
    bool in_tree;
} ranked_arc;

static int compare_arcs(const void *left, const void *right) {
    const ranked_arc *a = left;
    const ranked_arc *b = right;
    return a->excess != b->excess     ? (a->excess < b->excess ? -1 : 1)
           : a->in_tree != b->in_tree ? b->in_tree - a->in_tree
                                      : (a->arc > b->arc) - (a->arc < b->arc);
}

static void copy_node(const draft *self, uint32_t node, const uint32_t *number, ranked_arc *ranked,
                      np_corridor *corridor) {
    const np_corridor *all = &self->all;
    size_t count = 0;
    for (uint32_t arc = all->first[node]; arc < all->first[node + 1]; arc++) {
        if (self->alive[arc]) {
            ranked[count++] =
                (ranked_arc){all->excess[0].of[arc], arc, self->to_target.arc[node] == arc};
        }
    }
    qsort(ranked, count, sizeof *ranked, compare_arcs);
    corridor->vertex[number[node]] = all->vertex[node];
    for (size_t i = 0; i < count; i++) {
        uint32_t place = corridor->arc_count++;
        corridor->head[place] = number[all->head[ranked[i].arc]];
        corridor->edge[place] = all->edge[ranked[i].arc];
        for (size_t c = 0; c < all->problem.criterion_count; c++) {
            corridor->excess[c].of[place] = all->excess[c].of[ranked[i].arc];
        }
    }
    corridor->first[number[node] + 1] = corridor->arc_count;
}

static nearpath_status compact(const draft *self, np_run *run, np_corridor *corridor) {
    const np_corridor *all = &self->all;
    uint32_t *number = self->from_source.arc; /* no longer needed */
    memset(number, 0, all->node_count * sizeof *number);
    uint32_t arcs = 0;
    for (uint32_t arc = 0; arc < all->arc_count; arc++) {
        number[self->tail[arc]] |= self->alive[arc];
        number[all->head[arc]] |= self->alive[arc];
        arcs += self->alive[arc];
    }
    if (!number[0] || !number[all->target]) {
        return NEARPATH_OK;
    }
    uint32_t nodes = 0;
    uint32_t degree = 0;
    for (uint32_t node = 0; node < all->node_count; node++) {
        uint32_t own = all->first[node + 1] - all->first[node];
        number[node] = number[node] ? nodes++ : NP_NOWHERE;
        degree = own > degree ? own : degree;
    }
    for (size_t c = 0; c < all->problem.criterion_count; c++) {
        corridor->excess[c] = all->excess[c];
        corridor->excess[c].of = NULL;
    }
    ranked_arc *ranked = np_run_array(run, degree, sizeof *ranked);
    if (!ranked || !np_corridor_allocate(corridor, nodes, arcs, run)) {
        np_run_free(run, ranked);
        return np_run_refused(run);
    }
    corridor->node_count = nodes;
    corridor->target = number[all->target];
    corridor->via_to_count = all->via_to_count;
    corridor->first[0] = 0;
    for (uint32_t node = 0; node < all->node_count; node++) {
        if (number[node] != NP_NOWHERE) {
            copy_node(self, node, number, ranked, corridor);
        }
    }
    np_run_free(run, ranked);
    return np_run_spend(run, 8 * NP_COST_SCAN_ARC * arcs);
}

/* If the best walk repeats vertices on its way to a via vertex and back, the middle one of them
 * becomes critical. `seen` is scratch, by vertex. */
static bool add_critical(draft *self, bool *seen) {
    const np_corridor *all = &self->all;
    if (!self->critical.has_room || !all->excess[0].cuts || all->excess[0].slack < 0) {
        return false;
    }
    uint32_t *repeated = self->from_source.arc; /* no longer needed */
    uint32_t count = 0;
    memset(seen, false, all->problem.vertex_count);
    for (uint32_t node = 0; node != all->target; node = all->head[self->to_target.arc[node]]) {
        repeated[count] = all->vertex[node];
        count += seen[all->vertex[node]];
        seen[all->vertex[node]] = true;
    }
    if (count > 0) {
        self->critical.vertices[self->critical.count++] = repeated[count / 2];
    }
    return count > 0;
}

/* Pruning leaves new dead ends, and lengthens the distances by the other criteria, so a second
 * draft is made of what is left. Each new critical vertex takes one more. */
static nearpath_status make_drafts(draft *self, bool *keep, np_run *run) {
    const np_problem *problem = &self->all.problem;
    memset(keep, true, problem->edge_count);
    for (bool first = true;; first = false) {
        nearpath_status status = make_draft(self, keep, run);
        if (status) {
            return status;
        }
        bool again = keep_alive(self, keep) && first;
        if (!again && !(problem->via && add_critical(self, keep + problem->edge_count))) {
            return NEARPATH_OK;
        }
        release_draft(self, run);
    }
}

nearpath_status np_corridor_make(const np_problem *problem, np_run *run, np_corridor *corridor) {
    *corridor = (np_corridor){.problem = *problem};
    bool *keep =
        np_run_array(run, (size_t)problem->edge_count + problem->vertex_count, sizeof *keep);
    if (!keep) {
        return np_run_refused(run);
    }
    draft self = {.all.problem = *problem};
    nearpath_status status = make_drafts(&self, keep, run);
    status = status ? status : compact(&self, run, corridor);
    release_draft(&self, run);
    np_run_free(run, keep);
    return status;
}
