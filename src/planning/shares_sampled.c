/* The shares of the edges as their frequencies among drawn paths. This serves any structure. */
#include <math.h>
#include <string.h>

#include "planning/shares.h"

typedef struct frequencies {
    np_draws *draws;
    size_t rows;    /* one for each counting thread */
    uint64_t *hits; /* by row and edge */
    uint64_t paths, undecided;
} frequencies;

void np_shares_reset(np_shares *shares, const np_problem *problem) {
    for (uint32_t e = 0; e < problem->edge_count; e++) {
        shares->share[e] = 0.5;
        shares->lower[e] = 0;
        shares->upper[e] = 1;
    }
    shares->guarantee = NEARPATH_CERTIFIED;
}

/* Leaving the doubtful part out moves a share s to between (s - doubt) / (1 - doubt) and
 * s / (1 - doubt). */
void np_shares_widen(np_shares *shares, const np_problem *problem, double doubt, double bias) {
    bias += 3 * problem->mass_error + 8 * NP_ROUNDOFF;
    double kept = fmax(1 - doubt - 2 * NP_ROUNDOFF, 0);
    for (uint32_t e = 0; e < problem->edge_count; e++) {
        if (shares->upper[e] > 0) {
            shares->lower[e] = fmax(0, 1 - (1 - shares->lower[e] + bias) / kept);
            shares->upper[e] = fmin(1, (shares->upper[e] + bias) / kept);
        }
    }
}

/* Chernoff: n draws show a share q or one further from the true p with a probability of at most
 * e^(-n KL(q, p)). This is the p on the side of `end`, 0 or 1, at which KL reaches `divergence`. */
static double confidence_bound(double q, double divergence, double end) {
    double inside = q;
    for (int step = 0; step < 32 && inside != end; step++) {
        double p = (inside + end) / 2;
        double kl = (q > 0 ? q * log(q / p) : 0) + (q < 1 ? (1 - q) * log((1 - q) / (1 - p)) : 0);
        /* The addition outweighs the rounding of the logarithms. */
        *(kl > divergence * 1.001 + 1e-14 ? &end : &inside) = p;
    }
    return end;
}

/* Minus the logarithm of the risk that each bound may take. Half of the user's risk is for the
 * planned end, and the rest for the `planned` other numbers of paths at which work may stop. */
static double log_inverse_risk(const np_problem *problem, const np_run *run, double planned) {
    double bounds = 2.0 * (problem->edge_count + 1);
    return log(2 * bounds * planned / (1 - run->options.confidence));
}

/* Enough by Hoeffding's inequality, which the bound above is never worse than. */
double np_shares_paths_needed(const np_problem *problem, const np_run *run) {
    double eps = fmin(run->options.eps, 1) * 0.98;
    double nats = log_inverse_risk(problem, run, 1);
    return ceil(fmin(nats / (2 * eps * eps) + 4 * nats / eps, 0x1p53));
}

static void count_hits(frequencies *self, uint64_t needed) {
    const np_draws *draws = self->draws;
    size_t count = 0;
    for (; count < draws->count && self->paths < needed; count++) {
        self->paths += draws->batch[count].route.count > 0;
        self->undecided += draws->batch[count].undecided;
    }
#pragma omp parallel for num_threads((int)self->rows) if (count > 64)
    for (size_t row = 0; row < self->rows; row++) {
        uint64_t *hits = self->hits + row * draws->view.edge_count;
        for (size_t i = row; i < count; i += self->rows) {
            np_route route = draws->batch[i].route;
            for (uint32_t step = 0; step < route.count; step++) {
                hits[route.edges[step]]++;
            }
        }
    }
}

static void bound_shares(const frequencies *self, double needed, const np_run *run,
                         np_shares *shares) {
    enum { REMEMBERED = 1024 };
    const np_problem *problem = &self->draws->view;
    size_t edge_count = problem->edge_count;
    double paths = (double)self->paths;
    double divergence = log_inverse_risk(problem, run, paths < needed ? needed : 1) / paths;
    double rare[REMEMBERED][2] = {{0}}; /* bounds by hits: most edges of a large graph have few */
    for (size_t e = 0; e < edge_count; e++) {
        uint64_t hits = 0;
        /* The first arc of an undirected edge stands for both. */
        if (np_is_second_arc(problem, (uint32_t)e)) {
            shares->share[e] = shares->lower[e] = shares->upper[e] = 0;
            continue;
        }
        bool paired = e + 1 < edge_count && np_is_second_arc(problem, (uint32_t)e + 1);
        for (size_t row = 0; row < self->rows; row++) {
            const uint64_t *own = self->hits + row * edge_count + e;
            hits += own[0] + (paired ? own[1] : 0);
        }
        double fresh[2] = {0};
        double *range = hits < REMEMBERED ? rare[hits] : fresh;
        shares->share[e] = (double)hits / paths;
        if (range[1] == 0) {
            range[0] = confidence_bound(shares->share[e], divergence, 0);
            range[1] = confidence_bound(shares->share[e], divergence, 1);
        }
        shares->lower[e] = range[0];
        shares->upper[e] = range[1];
    }
    double doubt = confidence_bound((double)self->undecided / paths, divergence, 1);
    np_shares_widen(shares, problem, self->draws->check->problem ? doubt : 0,
                    self->draws->sampler->bias);
    shares->guarantee = NEARPATH_PROBABILISTIC;
}

nearpath_status np_shares_from_draws(np_draws *draws, np_run *run, np_shares *shares) {
    if (!draws->sampler) {
        memset(shares->upper, 0, draws->view.edge_count * sizeof *shares->upper);
        shares->guarantee = NEARPATH_EXACT;
        return NEARPATH_OK;
    }
    size_t row_bytes = draws->view.edge_count * sizeof(uint64_t);
    size_t room = np_run_bytes_left(run) / 4 / row_bytes + 1;
    size_t rows = room < (size_t)run->options.threads ? room : (size_t)run->options.threads;
    frequencies self = {.draws = draws, .rows = rows, .hits = np_run_zeroed(run, rows, row_bytes)};
    double needed = np_shares_paths_needed(&draws->view, run);
    nearpath_status status = self.hits ? NEARPATH_OK : np_run_refused(run);
    while (!status && (double)self.paths < needed) {
        np_run_report(run, "sampling", (double)self.paths / needed);
        status = np_draws_batch(draws, run);
        if (!status) {
            count_hits(&self, (uint64_t)needed);
        }
    }
    if (self.paths > 0) {
        bound_shares(&self, needed, run, shares);
    }
    np_run_free(run, self.hits);
    return status;
}

nearpath_status np_sampled_shares(const np_problem *problem, const np_limit_check *check,
                                  np_run *run, np_shares *shares) {
    np_draws draws = {0};
    np_shares_reset(shares, problem);
    nearpath_status status =
        np_draws_start(&draws, problem, check, np_shares_paths_needed(problem, run), run);
    status = status ? status : np_shares_from_draws(&draws, run, shares);
    np_draws_release(&draws, run);
    return status;
}
