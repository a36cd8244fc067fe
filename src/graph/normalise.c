/* From a question to the normal form: lay out, load, reduce, prune, divide. */
#include <math.h>
#include <string.h>

#include "graph/family.h"
#include "graph/layout.h"

typedef struct normaliser {
    const nearpath_query *query;
    np_orientation orientation;
    np_run *run;
    np_problem *problem;
    np_length *distance; /* scratch, by vertex */
    bool *keep;
    bool rounded, dropped, hopeless;
    bool empty; /* a network has no solution, whatever the limits */
} normaliser;

static nearpath_status load_masses(np_problem *problem, np_run *run) {
    const nearpath_graph *graph = problem->graph;
    if (graph->masses.count == 0) {
        return NEARPATH_OK;
    }
    problem->mass = np_run_array(run, problem->edge_count, sizeof(double));
    if (!problem->mass) {
        return np_run_refused(run);
    }
    double worst = 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        nearpath_number mass = np_graph_mass(graph, np_problem_graph_edge(problem, edge));
        problem->mass[edge] = np_number_to_double(mass);
        problem->whole_masses &= mass.exponent >= 0 && !mass.inexact;
        worst = mass.inexact ? fmax(worst, 1 / np_length_to_double(np_number_digits(mass))) : worst;
    }
    problem->mass_error = 1.01 * expm1(worst * problem->depth);
    return NEARPATH_OK;
}

static bool is_negated(const np_asked_criterion *asked, np_orientation orientation) {
    nearpath_limit near = asked->longest ? NEARPATH_MIN : NEARPATH_MAX;
    nearpath_limit far = asked->longest ? NEARPATH_MAX : NEARPATH_MIN;
    bool far_alone = asked->has[far] && !asked->has[near] && !asked->has[NEARPATH_WITHIN];
    return asked->longest != (orientation == NP_FOR_COUNTING && far_alone);
}

static np_length longest_path(const normaliser *work, size_t index) {
    np_problem_distances(work->problem, index, NP_FROM_SOURCE, true, work->distance);
    return work->distance[work->problem->vertex_count - 1];
}

/* Afterwards every vertex is at distance 0 from the source. */
static void reduce(normaliser *work, size_t index) {
    np_problem *problem = work->problem;
    np_criterion *criterion = &problem->criteria[index];
    np_column weight = criterion->weight;
    np_length *distance = work->distance;
    np_length sign = criterion->negated ? -1 : 1;
    np_problem_distances(problem, index, NP_FROM_SOURCE, criterion->negated, distance);
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            np_length excess =
                distance[problem->tail[edge]] + np_column_get(weight, edge) - distance[vertex];
            np_column_set(weight, edge, criterion->negated ? -excess : excess);
        }
    }
    criterion->offset = sign * distance[problem->vertex_count - 1];
    criterion->longest = longest_path(work, index);
}

static nearpath_status drop_far_edges(normaliser *work, size_t index) {
    const np_problem *problem = work->problem;
    const np_criterion *criterion = &problem->criteria[index];
    work->hopeless |= criterion->slack < criterion->floor;
    if (work->hopeless || criterion->slack == criterion->longest) {
        return NEARPATH_OK;
    }
    if (problem->family) {
        nearpath_status status = problem->family->prune
                                     ? problem->family->prune(problem, index, work->run, work->keep)
                                     : NEARPATH_OK;
        work->dropped = memchr(work->keep, false, problem->edge_count) != NULL;
        return status;
    }
    np_problem_distances(problem, index, NP_TO_TARGET, false, work->distance);
    bool dropped = false;
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        np_length room = criterion->slack - work->distance[vertex];
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            bool fits = np_column_get(criterion->weight, edge) <= room;
            work->keep[edge] &= fits;
            dropped |= !fits;
        }
    }
    work->dropped |= dropped;
    return NEARPATH_OK;
}

static nearpath_status prepare_criterion(normaliser *work, size_t index, bool again,
                                         np_criterion_summary *summary) {
    const np_asked_criterion *asked = &work->query->criteria[index];
    np_criterion *criterion = &work->problem->criteria[index];
    np_scale scale;
    nearpath_status status =
        np_load_weights(work->problem, index, asked->weight, work->run, &scale);
    if (status) {
        return status;
    }
    work->rounded = scale.rounded;
    const np_family *family = work->problem->family;
    criterion->negated =
        is_negated(asked, family && !family->has_mirror ? NP_BEST_FIRST : work->orientation);
    np_extremes extremes = {.any = true, .most_is_met = true};
    if (family) {
        status = np_network_measure(work->problem, index, work->run, &extremes);
    } else {
        reduce(work, index);
    }
    if (status || !extremes.any) {
        work->hopeless = work->empty = !status;
        return status;
    }
    (void)np_number_format(np_criterion_value(criterion, 0),
                           criterion->negated ? summary->longest : summary->shortest);
    if (!again && extremes.most_is_met) {
        (void)np_number_format(np_criterion_value(criterion, criterion->longest),
                               criterion->negated ? summary->shortest : summary->longest);
    }
    np_place_limits(asked, criterion, summary);
    status = np_run_spend(work->run, 0);
    return status ? status : drop_far_edges(work, index);
}

static nearpath_status prune(normaliser *work, bool again, np_criterion_summary *summaries) {
    np_problem *problem = work->problem;
    memset(work->keep, true, problem->edge_count);
    work->dropped = false;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && !work->empty && i < problem->criterion_count; i++) {
        status = prepare_criterion(work, i, again, &summaries[i]);
    }
    if (work->hopeless) {
        problem->vertex_count = problem->edge_count = 0;
    } else if (!status && work->dropped && problem->family) {
        np_network_keep(problem, work->keep, work->run);
    } else if (!status && work->dropped) {
        status = np_problem_keep(problem, work->keep, work->run, problem);
    }
    return status ? status : np_run_spend(work->run, 0);
}

static np_length common_factor(np_column weight, uint32_t count) {
    np_length factor = 0;
    for (uint32_t edge = 0; edge < count && factor != 1; edge++) {
        for (np_length other = np_column_get(weight, edge); other != 0;) {
            np_length rest = factor % other;
            factor = other;
            other = rest;
        }
    }
    return factor < 0 ? -factor : factor ? factor : 1;
}

/* Divides by the common factor of the weights, and stores them in 64 bits if they now fit. */
static void simplify(const np_problem *problem, np_criterion *criterion) {
    uint32_t edge_count = problem->edge_count;
    np_column old = criterion->weight;
    np_length unit = criterion->unit = common_factor(old, edge_count);
    criterion->longest /= unit;
    criterion->base /= unit;
    criterion->slack /= unit;
    criterion->sure_slack = criterion->sure_slack < 0 ? -1 : criterion->sure_slack / unit;
    criterion->floor = (criterion->floor + unit - 1) / unit;
    criterion->sure_floor = (criterion->sure_floor + unit - 1) / unit;
    criterion->weight.wide = problem->family ? old.wide : criterion->slack >> 62 != 0;
    if (unit == 1 && criterion->weight.wide == old.wide) {
        return;
    }
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        np_length value = np_column_get(old, edge);
        value = unit == 1 ? value : value / unit;
        if (criterion->weight.wide) {
            np_column_set(old, edge, value);
        } else {
            /* The two widths overlap in memory, which only a copy of bytes may do. */
            int64_t narrow = (int64_t)value;
            memcpy((char *)old.items + edge * sizeof narrow, &narrow, sizeof narrow);
        }
    }
}

static nearpath_status apply_limits(normaliser *work, np_criterion_summary *summaries) {
    np_problem *problem = work->problem;
    nearpath_status status = prune(work, false, summaries);
    /* A huge weight that stands for "impossible" forces a coarse unit on the rest. Once it has
     * gone, a finer one fits. A criterion's own limit never removes its optimum, but another's
     * might. */
    for (int round = 0; round < 8 && !status && problem->criterion_count == 1 && work->rounded &&
                        work->dropped && problem->vertex_count > 0;
         round++) {
        status = prune(work, true, summaries);
    }
    for (size_t i = 0; !status && problem->vertex_count > 0 && i < problem->criterion_count; i++) {
        np_criterion *criterion = &problem->criteria[i];
        np_length longest =
            work->dropped && !problem->family ? longest_path(work, i) : criterion->longest;
        bool too_short = longest < criterion->floor;
        criterion->longest = np_length_max(longest, criterion->slack);
        simplify(problem, criterion);
        if (too_short || criterion->slack < criterion->floor) {
            problem->vertex_count = problem->edge_count = 0;
        }
    }
    return status;
}

/* With no path there is no optimum, and so only the absolute limits can be told. */
static void summarise_nothing(const nearpath_query *query, np_summary *summary) {
    np_bound none = np_bound_make(0, 0);
    np_interval_narrow(&summary->total, none, none, NEARPATH_METHOD_EXACT);
    for (size_t i = 0; i < query->criterion_count; i++) {
        const np_asked_criterion *asked = &query->criteria[i];
        if (asked->has[NEARPATH_MAX]) {
            (void)np_number_format(asked->limit[NEARPATH_MAX], summary->criteria[i].max);
        }
        if (asked->has[NEARPATH_MIN]) {
            (void)np_number_format(asked->limit[NEARPATH_MIN], summary->criteria[i].min);
        }
    }
}

static nearpath_status weigh(normaliser *work, np_summary *summary) {
    np_problem *problem = work->problem;
    np_run *run = work->run;
    np_criterion_summary unwanted[NP_MAX_CRITERIA];
    nearpath_status status = load_masses(problem, run);
    if (!status && summary) {
        status = np_problem_total(problem, run, &summary->total);
        np_problem_allow_for_masses(problem, &summary->total);
    }
    if (status || (status = np_run_spend(run, 0))) {
        return status;
    }
    work->distance = np_run_array(run, problem->vertex_count, sizeof(np_length));
    work->keep = np_run_array(run, problem->edge_count, sizeof(bool));
    status = work->distance && work->keep
                 ? apply_limits(work, summary ? summary->criteria : unwanted)
                 : np_run_refused(run);
    if (work->empty && summary) {
        summarise_nothing(work->query, summary);
    }
    np_run_free(run, work->distance);
    np_run_free(run, work->keep);
    return status;
}

nearpath_status np_normalise(const nearpath_query *query, np_orientation orientation, np_run *run,
                             np_problem *problem, np_summary *summary) {
    *problem = (np_problem){.graph = query->graph,
                            .structure = query->structure,
                            .family = query->family,
                            .criterion_count = query->criterion_count,
                            .whole_masses = true};
    np_run_report(run, "preparing", 0);
    nearpath_status status = (query->family ? np_lay_out_network : np_lay_out)(query, run, problem);
    if (!status && problem->vertex_count > 0) {
        normaliser work = {
            .query = query, .orientation = orientation, .run = run, .problem = problem};
        status = weigh(&work, summary);
    } else if (!status && summary) {
        summarise_nothing(query, summary);
    }
    return status;
}
