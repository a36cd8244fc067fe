/* Counts and shares of a network, by the planners for DAGs on its diagram. */
#include "base/attempt.h"
#include "planning/curve.h"
#include "planning/shares.h"
#include "structures/diagram/parts.h"

/* Of a step of a draw. Exact shares may take about half as long as sampling them would. */
#define COST_SAMPLED_ARC 30.0

static nearpath_status count_by(np_count_engine *engine, const np_diagram *diagram,
                                const np_problem *view, np_run *run, np_interval *interval) {
    np_weighed weighed;
    nearpath_status status = np_diagram_weigh(diagram, view, run, &weighed);
    if (!status) {
        status = (weighed.dag.vertex_count ? engine : np_plan_count)(&weighed.dag, run, interval);
    }
    np_weighed_release(&weighed, run);
    return status;
}

nearpath_status np_diagram_bound_total(const np_diagram *diagram, const np_problem *view,
                                       np_run *run, np_interval *total) {
    np_problem all = *view;
    all.criterion_count = 0;
    return count_by(np_problem_total, diagram, &all, run, total);
}

nearpath_status np_diagram_total(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_interval *total) {
    np_problem all = *view;
    all.criterion_count = 0;
    return count_by(np_plan_total, diagram, &all, run, total);
}

nearpath_status np_diagram_count(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_interval *interval) {
    return count_by(np_plan_count, diagram, view, run, interval);
}

static nearpath_status weigh_up_to(const np_diagram *diagram, const np_problem *view,
                                   np_length limit, np_run *run, np_weighed *weighed) {
    np_problem part = *view;
    part.criterion_count = 1;
    part.criteria[0].floor = 0;
    part.criteria[0].slack = limit;
    return np_diagram_weigh(diagram, &part, run, weighed);
}

nearpath_status np_diagram_curve(const np_diagram *diagram, const np_problem *view, np_run *run,
                                 np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_weighed weighed;
    nearpath_status status =
        weigh_up_to(diagram, view, curve.limits[curve.count - 1], run, &weighed);
    if (!status && weighed.dag.vertex_count > 0) {
        status = np_plan_curve(&weighed.dag, run, curve);
    }
    for (size_t i = 0; !status && weighed.dag.vertex_count == 0 && i < curve.count; i++) {
        status = np_plan_count(&weighed.dag, run, &curve.intervals[i]);
    }
    np_weighed_release(&weighed, run);
    return status;
}

nearpath_status np_diagram_estimate(const np_diagram *diagram, const np_problem *view, np_run *run,
                                    double *log_count, double *slope) {
    np_length limit = view->criteria[0].slack;
    np_weighed weighed;
    np_moments moments = {0};
    nearpath_status status = weigh_up_to(diagram, view, limit, run, &weighed);
    *log_count = -INFINITY;
    if (!status && weighed.dag.vertex_count > 0) {
        status = np_estimate_log_count(&weighed.dag, limit, run, &moments, log_count);
    }
    *slope = moments.rate;
    np_weighed_release(&weighed, run);
    return status;
}

/* No path has a label twice, so an edge's share is the sum of those of its arcs. Kahan's summation
 * of positive terms is within three roundoffs, however many they are. `lost` is scratch. */
static void add_by_label(const np_weighed *weighed, const double *by_arc, double widening,
                         uint32_t edge_count, double *lost, double *sums) {
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        sums[edge] = lost[edge] = 0;
    }
    for (uint32_t arc = 0; arc < weighed->dag.edge_count; arc++) {
        uint32_t label = weighed->labels[arc];
        if (label != NP_NO_LABEL) {
            double term = by_arc[arc] - lost[label];
            double sum = sums[label] + term;
            lost[label] = (sum - sums[label]) - term;
            sums[label] = sum;
        }
    }
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        sums[edge] = fmin(sums[edge] * widening, 1);
    }
}

static nearpath_status share_arcs(const np_problem *dag, np_run *run, double *lower,
                                  double *upper) {
    double sampling = np_shares_paths_needed(dag, run) * dag->depth * COST_SAMPLED_ARC;
    double budget = NP_WORK_CHEAP_SHARES + 300.0 * dag->edge_count + sampling / 2;
    np_attempt attempt =
        np_attempt_within(run, run->options.method == NEARPATH_METHOD_AUTO ? budget : INFINITY);
    return NP_ATTEMPT(&attempt, np_exact_shares(dag, run, lower, upper));
}

nearpath_status np_diagram_shares(const np_diagram *diagram, const np_problem *view, np_run *run,
                                  double *lower, double *upper, nearpath_guarantee *guarantee) {
    np_weighed weighed;
    nearpath_status status = np_diagram_weigh(diagram, view, run, &weighed);
    size_t arcs = weighed.dag.edge_count;
    double *scratch =
        status ? NULL : np_run_array(run, 2 * arcs + view->edge_count, sizeof(double));
    if (!status && !scratch) {
        status = np_run_refused(run);
    }
    if (!status && arcs > 0) {
        status = share_arcs(&weighed.dag, run, scratch, scratch + arcs);
    }
    if (!status) {
        double *lost = scratch + 2 * arcs;
        add_by_label(&weighed, scratch, 1 - 6 * NP_ROUNDOFF, view->edge_count, lost, lower);
        add_by_label(&weighed, scratch + arcs, 1 + 6 * NP_ROUNDOFF, view->edge_count, lost, upper);
        *guarantee = NEARPATH_EXACT;
    }
    np_run_free(run, scratch);
    np_weighed_release(&weighed, run);
    return status;
}
