/* From a question to the normal form: lay out, load, reduce, prune, divide. */
#include <math.h>
#include <string.h>

#include "graph/family.h"
#include "graph/layout.h"
#include "graph/reduce.h"

typedef struct normaliser {
    const nearpath_query *query;
    np_orientation orientation;
    np_run *run;
    np_problem *problem;
    bool *keep;
    np_criterion_summary *summaries;
    np_scale scales[NP_MAX_CRITERIA];
    bool dropped, hopeless;
    bool pruned; /* edges went before the weights were last loaded */
    bool empty;  /* a network has no solution, whatever the limits */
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
    bool far_alone = asked->has[np_best_side(asked)] && !asked->has[np_worst_side(asked)] &&
                     !asked->has[NEARPATH_WITHIN];
    return asked->longest != (orientation == NP_FOR_COUNTING && far_alone);
}

static nearpath_status drop_from_network(normaliser *work, size_t index) {
    const np_problem *problem = work->problem;
    const np_criterion *criterion = &problem->criteria[index];
    nearpath_status status = problem->family->prune && criterion->slack < criterion->longest
                                 ? problem->family->prune(problem, index, work->run, work->keep)
                                 : NEARPATH_OK;
    /* Dropping edges costs a family its cache, which only a finer unit repays. */
    if (np_scale_is_coarse(&work->scales[index])) {
        np_network_drop_heavy(problem, index, work->keep);
    }
    work->dropped = memchr(work->keep, false, problem->edge_count) != NULL;
    return status;
}

static nearpath_status drop_far_edges(normaliser *work, size_t index) {
    const np_problem *problem = work->problem;
    const np_criterion *criterion = &problem->criteria[index];
    work->hopeless |= criterion->slack < criterion->floor;
    if (!work->hopeless && problem->family) {
        return drop_from_network(work, index);
    }
    if (work->hopeless || criterion->slack == criterion->longest) {
        return NEARPATH_OK;
    }
    return np_flag_far_edges(problem, index, work->run, work->keep, &work->dropped);
}

static bool needs_reweighting(const normaliser *work, size_t index) {
    return np_scale_is_coarse(&work->scales[index]) || work->query->criteria[index].horizon;
}

static bool any_needs_reweighting(const normaliser *work) {
    bool coarse = false;
    for (size_t i = 0; i < work->query->criterion_count; i++) {
        coarse |= needs_reweighting(work, i);
    }
    return coarse;
}

static void find_scales(normaliser *work) {
    for (size_t i = 0; i < work->query->criterion_count; i++) {
        work->scales[i] = np_weight_scale(work->problem, work->query->criteria[i].weight);
    }
}

/* Applies the limits before any weight is rounded. A huge weight that stands for "impossible" is
 * then gone before the unit is chosen, whichever criterion's limit rules it out. */
static nearpath_status prune_exactly(normaliser *work) {
    np_problem *problem = work->problem;
    nearpath_status status = NEARPATH_OK;
    memset(work->keep, true, problem->edge_count);
    for (size_t i = 0; !status && i < problem->criterion_count; i++) {
        const np_asked_criterion *asked = &work->query->criteria[i];
        np_criterion_summary *summary = &work->summaries[i];
        status = np_exact_extremes(problem, asked->weight, work->run, summary->extremes);
        summary->measured[NEARPATH_MAX] = summary->measured[NEARPATH_MIN] = !status;
        np_resolve_limits(asked, summary);
        np_drop_idle_limits(summary, summary->extremes);
        if (!status) {
            status = np_exact_prune(problem, asked->weight, summary, work->run, work->keep);
        }
    }
    if (!status) {
        problem->criterion_count = 0; /* there are no weights to move yet */
        status = np_problem_keep(problem, work->keep, work->run, problem);
        problem->criterion_count = work->query->criterion_count;
    }
    work->pruned = true;
    find_scales(work);
    return status;
}

static void measure(const np_criterion *criterion, bool both_ends, np_criterion_summary *summary) {
    for (int furthest = 0; furthest <= both_ends; furthest++) {
        nearpath_limit kind = criterion->negated == furthest ? NEARPATH_MIN : NEARPATH_MAX;
        np_length value = criterion->offset + (furthest ? criterion->longest : 0);
        np_enclosure *extreme = &summary->extremes[kind];
        mpq_set_ui(extreme->low, 0, 1);
        mpq_set_ui(extreme->high, 0, 1);
        np_enclosure_add(extreme, criterion->negated ? -value : value, criterion->margin,
                         criterion->exponent);
        summary->measured[kind] = true;
    }
}

/* A network's optimum gets its digits from the question that admits little else. That question has
 * one criterion and a gap, so it does not come back here. */
static nearpath_status refine_optimum(const normaliser *work, size_t index) {
    const np_asked_criterion *asked = &work->query->criteria[index];
    if (work->query->criterion_count == 1 && asked->has[NEARPATH_WITHIN]) {
        return NEARPATH_OK;
    }
    nearpath_query optimal = np_query_unlimited(work->query);
    optimal.criterion_count = 1;
    optimal.criteria[0] = optimal.criteria[index];
    optimal.criteria[0].has[NEARPATH_WITHIN] = true;
    np_problem problem = {0};
    np_summary found;
    np_summary_init(&found, &optimal);
    nearpath_status status = np_normalise(&optimal, NP_BEST_FIRST, work->run, &problem, &found);
    nearpath_limit side = np_best_side(asked);
    if (!status) {
        mpq_swap(work->summaries[index].extremes[side].low, found.criteria[0].extremes[side].low);
        mpq_swap(work->summaries[index].extremes[side].high, found.criteria[0].extremes[side].high);
        work->summaries[index].measured[side] = true;
    }
    np_summary_clear(&found);
    np_problem_release(&problem, work->run);
    return status;
}

static nearpath_status prepare_criterion(normaliser *work, size_t index) {
    const np_asked_criterion *asked = &work->query->criteria[index];
    np_criterion_summary *summary = &work->summaries[index];
    np_problem *problem = work->problem;
    np_criterion *criterion = &problem->criteria[index];
    bool limits_only = work->orientation == NP_FOR_COUNTING || (index > 0 && np_has_limit(asked));
    nearpath_status status =
        needs_reweighting(work, index) && !problem->family
            ? np_reweight(problem, index, asked, limits_only, work->run, summary)
            : np_load_weights(problem, index, asked->weight, &work->scales[index], work->run);
    if (status) {
        return status;
    }
    const np_family *family = problem->family;
    summary->reweighted = needs_reweighting(work, index);
    criterion->negated =
        is_negated(asked, family && !family->has_mirror ? NP_BEST_FIRST : work->orientation);
    np_extremes extremes = {.any = true, .most_is_met = true};
    if (family) {
        status = np_network_measure(problem, index, work->run, &extremes);
    } else {
        status = np_reduce(problem, index, work->run);
    }
    if (status || !extremes.any) {
        work->hopeless = true;
        work->empty = !status && !work->pruned;
        return status;
    }
    /* A criterion's own limit never removes its optimum, but another's might. */
    if (!work->pruned || (family && problem->criterion_count == 1 && asked->has[NEARPATH_WITHIN])) {
        measure(criterion, !work->pruned && extremes.most_is_met, summary);
        status = family && summary->reweighted ? refine_optimum(work, index) : NEARPATH_OK;
        np_resolve_limits(asked, summary);
    }
    np_place_limits(summary, criterion);
    status = status ? status : np_run_spend(work->run, 0);
    return status ? status : drop_far_edges(work, index);
}

static nearpath_status prune(normaliser *work) {
    np_problem *problem = work->problem;
    find_scales(work);
    nearpath_status status =
        any_needs_reweighting(work) && !problem->family ? prune_exactly(work) : NEARPATH_OK;
    memset(work->keep, true, problem->edge_count);
    work->dropped = false;
    for (size_t i = 0;
         !status && !work->empty && problem->vertex_count > 0 && i < problem->criterion_count;
         i++) {
        status = prepare_criterion(work, i);
    }
    if (work->hopeless) {
        problem->vertex_count = problem->edge_count = 0;
    } else if (!status && work->dropped && problem->family) {
        np_network_keep(problem, work->keep, work->run);
    } else if (!status && work->dropped) {
        status = problem->criterion_count == 1
                     ? np_problem_compact(problem, work->keep, work->run)
                     : np_problem_keep(problem, work->keep, work->run, problem);
    }
    return status ? status : np_run_spend(work->run, 0);
}

/* Of the weights and the base. The base need not be a sum of these weights, since another
 * criterion's limit may have removed the optimum. */
static np_length common_factor(np_column weight, uint32_t count, np_length base) {
    np_length factor = base;
    for (uint32_t edge = 0; edge < count && factor != 1 && factor != -1; edge++) {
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
    np_length unit = criterion->unit = common_factor(old, edge_count, criterion->base);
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

static nearpath_status apply_limits(normaliser *work) {
    np_problem *problem = work->problem;
    nearpath_status status = prune(work);
    /* A network is pruned at the coarse unit instead, and scaled again until no more edges go. */
    while (!status && problem->family && problem->vertex_count > 0 && work->dropped &&
           any_needs_reweighting(work)) {
        work->pruned = true;
        status = prune(work);
    }
    for (size_t i = 0; !status && problem->vertex_count > 0 && i < problem->criterion_count; i++) {
        np_criterion *criterion = &problem->criteria[i];
        np_length longest = criterion->longest;
        if (work->dropped && !problem->family) {
            status = np_longest_length(problem, i, work->run, &longest);
        }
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
        np_resolve_limits(&query->criteria[i], &summary->criteria[i]);
    }
}

static nearpath_status weigh(normaliser *work, np_summary *summary) {
    np_problem *problem = work->problem;
    np_run *run = work->run;
    nearpath_status status = load_masses(problem, run);
    if (!status && summary->wants_total) {
        status = np_problem_total(problem, run, &summary->total);
        np_problem_allow_for_masses(problem, &summary->total);
    }
    if (status || (status = np_run_spend(run, 0))) {
        return status;
    }
    work->keep = np_run_array(run, problem->edge_count, sizeof(bool));
    status = work->keep ? apply_limits(work) : np_run_refused(run);
    if (work->empty) {
        summarise_nothing(work->query, summary);
    }
    np_run_free(run, work->keep);
    return status;
}

void np_summary_init(np_summary *summary, const nearpath_query *query) {
    *summary = (np_summary){.criterion_count = query->criterion_count};
    np_interval_init(&summary->total);
    for (size_t i = 0; i < summary->criterion_count; i++) {
        np_criterion_summary *one = &summary->criteria[i];
        mpq_inits(one->origin, one->reach, NULL);
        for (int kind = 0; kind < 2; kind++) {
            np_enclosure_init(&one->extremes[kind]);
            np_enclosure_init(&one->limits[kind]);
        }
    }
}

void np_summary_clear(np_summary *summary) {
    np_interval_clear(&summary->total);
    for (size_t i = 0; i < summary->criterion_count; i++) {
        np_criterion_summary *one = &summary->criteria[i];
        mpq_clears(one->origin, one->reach, NULL);
        for (int kind = 0; kind < 2; kind++) {
            np_enclosure_clear(&one->extremes[kind]);
            np_enclosure_clear(&one->limits[kind]);
        }
    }
}

nearpath_status np_normalise(const nearpath_query *query, np_orientation orientation, np_run *run,
                             np_problem *problem, np_summary *summary) {
    *problem = (np_problem){.graph = query->graph,
                            .structure = query->structure,
                            .family = query->family,
                            .criterion_count = query->criterion_count,
                            .whole_masses = true};
    np_summary found;
    np_summary_init(&found, query);
    found.wants_total = summary && summary->wants_total;
    np_run_report(run, "preparing", 0);
    nearpath_status status = (query->family ? np_lay_out_network : np_lay_out)(query, run, problem);
    if (!status && problem->vertex_count > 0) {
        normaliser work = {.query = query,
                           .orientation = orientation,
                           .run = run,
                           .problem = problem,
                           .summaries = found.criteria};
        status = weigh(&work, &found);
    } else if (!status) {
        summarise_nothing(query, &found);
    }
    np_summary_clear(summary ? summary : &found);
    if (summary) {
        *summary = found;
    }
    return status;
}
