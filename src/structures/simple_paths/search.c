#include "structures/simple_paths/search.h"

#include <math.h>

#include "number/wide.h"
#include "structures/simple_paths/costs.h"

enum { STEPS_BETWEEN_PAUSES = 1 << 13, DESCENTS = 32 };

nearpath_status np_path_search_start(np_path_search *search, const np_corridor *corridor,
                                     np_run *run) {
    const np_problem *problem = &corridor->problem;
    *search = (np_path_search){.corridor = corridor,
                               .arcs = np_run_array(run, corridor->node_count, sizeof(uint32_t)),
                               .sums = np_run_zeroed(run, corridor->node_count,
                                                     problem->criterion_count * sizeof(np_length)),
                               .visited = np_run_zeroed(run, problem->vertex_count, sizeof(bool))};
    for (size_t c = 0; c < problem->criterion_count; c++) {
        search->cut[c] = corridor->excess[c].cuts ? corridor->excess[c].slack : NP_LENGTH_FAR;
    }
    return search->arcs && search->sums && search->visited ? NEARPATH_OK : np_run_refused(run);
}

void np_path_search_release(np_path_search *search, np_run *run) {
    np_run_free(run, search->arcs);
    np_run_free(run, search->sums);
    np_run_free(run, search->visited);
}

/* Writes the sums after one more arc, unless one of them is cut. */
static inline bool extend_sums(const np_path_search *search, size_t criteria, np_length *sums,
                               uint32_t arc) {
    for (size_t c = 0; c < criteria; c++) {
        np_length sum = sums[c] + search->corridor->excess[c].of[arc];
        if (sum > search->cut[c]) {
            return false;
        }
        sums[criteria + c] = sum;
    }
    return true;
}

static bool qualifies(const np_path_search *search, size_t criteria) {
    const np_corridor *corridor = search->corridor;
    const np_length *sums = search->sums + search->count * criteria;
    for (size_t c = 0; c < criteria; c++) {
        if (sums[c] < corridor->excess[c].floor || sums[c] > corridor->excess[c].slack) {
            return false;
        }
    }
    return np_corridor_passes_via(corridor, search->arcs, search->count);
}

/* The next arc that may extend the path, with its sums written, or NP_NOWHERE. */
static inline uint32_t next_arc(const np_path_search *search, size_t criteria, uint32_t node,
                                size_t *tried) {
    const np_corridor *corridor = search->corridor;
    np_length *sums = search->sums + search->count * criteria;
    np_length room = search->cut[0] - sums[0];
    for (uint32_t arc = search->cursor;
         arc < corridor->first[node + 1] && corridor->excess[0].of[arc] <= room; arc++) {
        if (!search->visited[np_corridor_vertex_after(corridor, arc)] &&
            extend_sums(search, criteria, sums, arc)) {
            return arc;
        }
        ++*tried;
    }
    return NP_NOWHERE;
}

static inline np_search_event advance(np_path_search *search, size_t criteria, double *work) {
    const np_corridor *corridor = search->corridor;
    np_search_event event = NP_SEARCH_PAUSED;
    uint32_t node = search->count > 0 ? corridor->head[search->arcs[search->count - 1]] : 0;
    search->unchanged = node == corridor->target ? search->count : search->unchanged;
    size_t steps = 0;
    size_t tried = 0;
    for (; event == NP_SEARCH_PAUSED && steps < STEPS_BETWEEN_PAUSES; steps++) {
        uint32_t arc = next_arc(search, criteria, node, &tried);
        if (arc != NP_NOWHERE) {
            node = corridor->head[arc];
            search->arcs[search->count++] = arc;
            search->visited[corridor->vertex[node]] = true;
            search->cursor = corridor->first[node];
            event = node == corridor->target && qualifies(search, criteria) ? NP_PATH_FOUND : event;
        } else if (search->count > 0) {
            search->visited[corridor->vertex[node]] = false;
            search->cursor = search->arcs[--search->count] + 1;
            search->unchanged =
                search->count < search->unchanged ? search->count : search->unchanged;
            node = search->count > 0 ? corridor->head[search->arcs[search->count - 1]] : 0;
        } else {
            event = NP_SEARCH_DONE;
        }
    }
    *work += NP_COST_SEARCH_STEP * ((double)steps + 0.25 * (double)tried);
    return event;
}

np_search_event np_path_search_next(np_path_search *search, double *work) {
    size_t criteria = search->corridor->problem.criterion_count;
    return criteria == 1 ? advance(search, 1, work) : advance(search, criteria, work);
}

/* The product of the numbers of choices along a random descent estimates the prefixes of each
 * length without bias. Returns the sum over all lengths. */
static double descend(np_path_search *search, np_random *random, size_t *tried) {
    const np_corridor *corridor = search->corridor;
    size_t criteria = corridor->problem.criterion_count;
    double prefixes = 0;
    double product = 1;
    for (uint32_t node = 0; product > 0 && product < 1e100;) {
        uint64_t choices = 0;
        uint32_t chosen = NP_NOWHERE;
        search->cursor = corridor->first[node];
        for (uint32_t arc; (arc = next_arc(search, criteria, node, tried)) != NP_NOWHERE;
             ++*tried) {
            chosen = np_random_below(random, ++choices) == 0 ? arc : chosen;
            search->cursor = arc + 1;
        }
        product *= (double)choices;
        prefixes += product;
        if (choices > 0) {
            (void)extend_sums(search, criteria, search->sums + search->count * criteria, chosen);
            search->arcs[search->count++] = chosen;
            node = corridor->head[chosen];
            search->visited[corridor->vertex[node]] = true;
        }
    }
    while (search->count > 0) {
        search->visited[np_corridor_vertex_after(corridor, search->arcs[--search->count])] = false;
    }
    return prefixes;
}

nearpath_status np_search_cost(const np_corridor *corridor, np_run *run, double *work) {
    np_path_search search;
    nearpath_status status = np_path_search_start(&search, corridor, run);
    np_random random = np_random_stream(0, 0);
    *work = 0;
    for (int i = 0; !status && i < DESCENTS; i++) {
        size_t tried = 0;
        *work += 2 * NP_COST_SEARCH_STEP * descend(&search, &random, &tried) / DESCENTS;
        status = np_run_spend(run, 2 * NP_COST_SEARCH_STEP * (double)tried);
    }
    np_path_search_release(&search, run);
    return status;
}

nearpath_status np_search_extremes(const np_corridor *corridor, np_run *run,
                                   np_extremes *extremes) {
    np_extremes found = {.least = NP_LENGTH_FAR, .most = -NP_LENGTH_FAR, .most_is_met = true};
    np_path_search search;
    nearpath_status status = np_path_search_start(&search, corridor, run);
    for (np_search_event event = NP_SEARCH_PAUSED; !status && event != NP_SEARCH_DONE;) {
        double work = 0;
        if ((event = np_path_search_next(&search, &work)) == NP_PATH_FOUND) {
            found.any = true;
            found.least = np_length_min(found.least, np_path_search_length(&search));
            found.most = np_length_max(found.most, np_path_search_length(&search));
        }
        status = np_run_spend(run, work);
    }
    np_path_search_release(&search, run);
    *extremes = status ? *extremes : found.any ? found : (np_extremes){0};
    return status;
}

/* The mass of the paths through each edge, and in the place after the last edge that of all. */
typedef struct flows {
    np_wide *mass;
    double paths;
} flows;

static void add_flow(flows *self, const np_path_search *search) {
    const np_corridor *corridor = search->corridor;
    const np_problem *problem = &corridor->problem;
    np_wide mass = {1, 0};
    for (uint32_t i = 0; problem->mass && i < search->count; i++) {
        np_wide factor =
            np_wide_normal((np_wide){problem->mass[corridor->edge[search->arcs[i]]], 0});
        mass = np_wide_normal(np_wide_multiply(mass, factor));
    }
    for (uint32_t i = 0; i <= search->count; i++) {
        np_wide *sum =
            &self->mass[i < search->count ? corridor->edge[search->arcs[i]] : problem->edge_count];
        *sum = problem->mass ? np_wide_add(*sum, mass) : (np_wide){sum->mantissa + 1, 0};
    }
    self->paths++;
}

/* Without masses the sums are whole and exact. With them, each term has three roundings for each
 * of its edges, and one for each later addition. */
static void divide_flows(const flows *self, const np_problem *problem, double *lower,
                         double *upper) {
    double roundings = problem->mass ? 3.0 * problem->depth + self->paths : 0;
    double error = (2.02 * roundings + 4) * NP_ROUNDOFF;
    np_wide all = self->mass[problem->edge_count];
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        np_wide part = self->mass[edge];
        np_bound share = np_bound_make(0, 0);
        if (part.mantissa > 0) {
            share = np_bound_make(part.mantissa / all.mantissa, part.exponent - all.exponent);
        }
        lower[edge] = np_bound_to_double(np_bound_scale(share, 1 - error, NP_DOWN), NP_DOWN);
        upper[edge] = fmin(np_bound_to_double(np_bound_scale(share, 1 + error, NP_UP), NP_UP), 1);
    }
}

nearpath_status np_search_shares(const np_corridor *corridor, np_run *run, double *lower,
                                 double *upper) {
    const np_problem *problem = &corridor->problem;
    flows self = {.mass = np_run_array(run, (size_t)problem->edge_count + 1, sizeof(np_wide))};
    if (!self.mass) {
        return np_run_refused(run);
    }
    for (size_t edge = 0; edge <= problem->edge_count; edge++) {
        self.mass[edge] = NP_WIDE_ZERO;
    }
    np_path_search search;
    nearpath_status status = np_path_search_start(&search, corridor, run);
    for (np_search_event event = NP_SEARCH_PAUSED; !status && event != NP_SEARCH_DONE;) {
        double work = 0;
        if ((event = np_path_search_next(&search, &work)) == NP_PATH_FOUND) {
            add_flow(&self, &search);
            work += (problem->mass ? 8.0 : 2.0) * search.count;
        }
        status = np_run_spend(run, work);
    }
    if (!status) {
        divide_flows(&self, problem, lower, upper);
    }
    np_path_search_release(&search, run);
    np_run_free(run, self.mass);
    return status;
}
