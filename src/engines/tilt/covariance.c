/* The mean and the covariance of the lengths under a tilt. */
#include <math.h>
#include <string.h>

#include "base/costs.h"
#include "engines/tilt/rates.h"

enum { VERTICES_PER_POLL = 2048 };

/* Rarer edges are left out of the covariance, which keeps it clear of the slow subnormal range. */
static const double least_probability = 0x1p-150;

nearpath_status np_anchored_tilt(const np_problem *problem, const double *rates, np_run *run,
                                 np_tilt *tilt) {
    np_problem view = *problem;
    for (size_t i = 0; i < view.criterion_count; i++) {
        view.criteria[i].slack = np_anchor(&problem->criteria[i], rates[i]);
    }
    return np_tilt_make(&view, rates, run, tilt);
}

typedef struct sweep {
    const np_problem *problem;
    const double *factor;
    double *visits;
    double *means; /* for each vertex and criterion, of the tilted paths that end there */
    np_covariance *tilted;
} sweep;

static inline double mean_through(const sweep *work, uint32_t edge, size_t criterion) {
    const np_problem *problem = work->problem;
    return work->means[problem->tail[edge] * problem->criterion_count + criterion] +
           np_length_to_double(np_problem_weight(problem, criterion, edge));
}

/* Each step of a walk back from the target moves the expected length by some amount. Those moves
 * are uncorrelated, so their squares add up to the covariance, without cancellation. */
static void add_moves(const sweep *work, uint32_t edge, const double *mean, double probability) {
    double move[NP_MAX_CRITERIA];
    for (size_t i = 0; i < work->problem->criterion_count; i++) {
        move[i] = mean_through(work, edge, i) - mean[i];
        for (size_t j = 0; j <= i; j++) {
            work->tilted->covariance[i][j] += probability * move[i] * move[j];
        }
    }
}

static void sweep_vertex(const sweep *work, uint32_t vertex) {
    size_t count = work->problem->criterion_count;
    uint32_t begin = work->problem->first[vertex];
    uint32_t end = work->problem->first[vertex + 1];
    double *mean = work->means + vertex * count;
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        for (uint32_t edge = begin; edge < end; edge++) {
            sum += work->factor[edge] * mean_through(work, edge, i);
        }
        mean[i] = sum > least_probability ? sum : 0;
    }
    for (uint32_t edge = begin; edge < end; edge++) {
        double probability = work->visits[vertex] * work->factor[edge];
        if (probability > least_probability) {
            add_moves(work, edge, mean, probability);
        }
    }
}

static nearpath_status sweep_all(const sweep *work, np_run *run) {
    const np_problem *problem = work->problem;
    np_covariance *tilted = work->tilted;
    size_t count = problem->criterion_count;
    memset(tilted->covariance, 0, sizeof tilted->covariance);
    memset(work->means, 0, count * sizeof *work->means);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        sweep_vertex(work, vertex);
        status = vertex % VERTICES_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    for (size_t i = 0; !status && i < count; i++) {
        tilted->mean[i] = work->means[(problem->vertex_count - 1) * count + i];
        for (size_t j = 0; j < i; j++) {
            tilted->covariance[j][i] = tilted->covariance[i][j];
        }
    }
    double each = NP_COST_COVARIANCE + NP_COST_COVARIANCE_EACH * (double)count;
    return status ? status : np_run_spend(run, each * problem->edge_count);
}

nearpath_status np_covariance_measure(const np_problem *problem, np_run *run,
                                      np_covariance *tilted) {
    np_tilt tilt;
    sweep work = {.problem = problem, .tilted = tilted};
    nearpath_status status = np_anchored_tilt(problem, tilted->rates, run, &tilt);
    if (!status) {
        tilted->log_sum = np_bound_log(tilt.sum_upper);
        work.factor = tilt.factor;
        work.visits = np_run_array(run, problem->vertex_count, sizeof(double));
        work.means =
            np_run_array(run, problem->vertex_count, problem->criterion_count * sizeof(double));
        if (work.visits && work.means) {
            np_tilt_visits(problem, &tilt, work.visits);
            status = sweep_all(&work, run);
        } else {
            status = np_run_refused(run);
        }
    }
    np_run_free(run, work.visits);
    np_run_free(run, work.means);
    np_tilt_release(&tilt, run);
    return status;
}

typedef struct paths {
    const np_problem *problem;
    np_run *run;
} paths;

static nearpath_status measure_paths(void *context, np_covariance *tilted) {
    const paths *of = context;
    return np_covariance_measure(of->problem, of->run, tilted);
}

nearpath_status np_rates_choose(const np_problem *problem, np_rate_goal goal, np_run *run,
                                np_covariance *tilted) {
    return np_rates_search(measure_paths, &(paths){problem, run}, problem, goal, run, tilted);
}
