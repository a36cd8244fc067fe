/* The trees best first. Each round lists those up to some priority, on a minor that has about twice
 * the edges of the one before, so the first k trees of a large graph are found on a small one. */
#include "base/attempt.h"
#include "base/error.h"
#include "structures/trees/costs.h"
#include "structures/trees/listing.h"
#include "structures/trees/search.h"

enum { FIRST_EDGES = 32 };

typedef struct tree_ranking {
    np_ranking base;
    np_problem problem;
    np_scratch scratch;
    np_surrogate surrogate;
    uint32_t *by_margin;
    size_t within; /* how many of those are within this round's reach */
    /* Earlier rounds have listed the trees up to one priority, and this one goes up to the other.
     */
    np_length listed, reach;
    np_tree_search search;
    np_queue found; /* qualifying trees that wait for their turn, by priority */
} tree_ranking;

static nearpath_status start_round(tree_ranking *self, np_run *run) {
    const np_length *margin = self->surrogate.margin;
    size_t count = self->problem.edge_count;
    size_t within = 2 * self->within + FIRST_EDGES;
    np_length reach = np_surrogate_reach(&self->surrogate);
    reach = within < count ? np_length_min(reach, margin[self->by_margin[within]]) : reach;
    while (self->within < count && margin[self->by_margin[self->within]] <= reach) {
        self->within++;
    }
    np_tree_search_release(&self->search);
    nearpath_status status =
        np_tree_search_start(&self->search, &self->surrogate, reach, NP_BY_EXCESS, run);
    if (status) {
        np_tree_search_release(&self->search);
        return status;
    }
    self->listed = self->reach;
    self->reach = reach;
    return NEARPATH_OK;
}

static nearpath_status visit(tree_ranking *self, np_run *run) {
    np_length length = -1;
    nearpath_status status = np_tree_search_visit(&self->search, run, &length);
    np_candidate tree = {.length = np_priority_of(&self->surrogate, length),
                         .parent = self->search.loaded};
    if (!status && length >= 0 && tree.length > self->listed && tree.length <= self->reach &&
        !np_queue_push(&self->found, run, tree)) {
        return np_run_refused(run);
    }
    return status;
}

/* A qualifying tree that has not been visited has a priority of at least its excess. */
nearpath_status np_trees_rank_prepare(np_ranking *ranking, np_run *run) {
    tree_ranking *self = (tree_ranking *)ranking;
    const np_queue *open = &self->search.open;
    const np_queue *found = &self->found;
    nearpath_status status = NEARPATH_OK;
    while (!status) {
        if (open->count > 0 && (found->count == 0 || open->items->length < found->items->length)) {
            status = visit(self, run);
        } else if (found->count == 0 && self->reach < np_surrogate_reach(&self->surrogate)) {
            status = start_round(self, run);
        } else {
            break;
        }
    }
    return status;
}

static nearpath_status next(np_ranking *ranking, np_run *run, np_route *route) {
    tree_ranking *self = (tree_ranking *)ranking;
    *route = (np_route){0};
    bool filtered = self->surrogate.limit_count > 0;
    np_attempt attempt =
        np_attempt_within(run, filtered ? np_patience(run, NP_WORK_TREES_SILENCE) : INFINITY);
    nearpath_status status = NP_ATTEMPT(&attempt, np_trees_rank_prepare(ranking, run));
    if (status == NEARPATH_GAVE_UP && attempt.spent > attempt.budget) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "too many trees that fail a limit come before the next that meets all; "
                       "sample instead, or set a time limit to search for longer");
    }
    if (!status && self->found.count > 0) {
        np_tree_search_load(&self->search, np_queue_pop(&self->found).parent);
        *route = np_tree_search_route(&self->search);
        status = np_run_spend(run, NP_COST_RANKED_EDGE * route->count);
    }
    return status;
}

static void release(np_ranking *ranking, np_run *run) {
    tree_ranking *self = (tree_ranking *)ranking;
    np_tree_search_release(&self->search);
    np_run_free(run, self->found.items);
    np_scratch_release(&self->scratch);
    np_run_free(run, self);
}

nearpath_status np_trees_rank(const np_problem *problem, np_run *run, np_ranking **ranking) {
    tree_ranking *self = np_run_zeroed(run, 1, sizeof *self);
    *ranking = (np_ranking *)self;
    if (!self) {
        return np_run_refused(run);
    }
    self->base = (np_ranking){next, release};
    self->problem = *problem;
    self->scratch.run = run;
    self->reach = -1;
    self->by_margin = np_scratch_array(&self->scratch, problem->edge_count, sizeof(uint32_t));
    nearpath_status status = np_surrogate_make(&self->problem, &self->scratch, &self->surrogate);
    return status || !self->surrogate.margin
               ? status
               : np_sort_lengths(self->surrogate.margin, problem->edge_count, run, self->by_margin);
}
