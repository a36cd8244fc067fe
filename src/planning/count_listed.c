/* Counting by listing. The search behind `list` finds paths where they are too rare for any tilt,
 * such as in a window of one length, and each path that it finds raises the lower bound. */
#include "base/attempt.h"
#include "engines/exact/cells.h"
#include "engines/ranking/ranking.h"
#include "engines/tilt/chernoff.h"
#include "planning/planner.h"

typedef struct tally {
    const np_problem *problem;
    np_run *run;
    np_bound mass; /* as stored, rounded down */
    uint64_t paths;
    np_cell_total exact; /* the mass as typed, if there are masses */
    mpz_t product;
} tally;

static nearpath_status add_exactly(tally *self, np_route route) {
    /* GMP aborts when memory runs out. A mass has at most two limbs. */
    size_t bytes = 8 * sizeof(mp_limb_t) * route.count;
    if (!np_run_claim(self->run, bytes)) {
        return np_run_refused(self->run);
    }
    int64_t exponent = 0;
    mpz_set_ui(self->product, 1);
    nearpath_status status = NEARPATH_OK;
    for (uint32_t i = 0; !status && i < route.count; i++) {
        nearpath_number mass = np_problem_mass(self->problem, route.edges[i]);
        mp_limb_t limbs[2] = {mass.low, mass.high};
        mpz_t digits;
        mpz_mul(self->product, self->product, mpz_roinit_n(digits, limbs, 2));
        exponent += mass.exponent;
        status = np_run_spend(self->run, 40 + (double)mpz_size(self->product));
    }
    np_run_unclaim(self->run, bytes);
    return status ? status
                  : np_cell_total_add(&self->exact, mpz_limbs_read(self->product),
                                      mpz_size(self->product), exponent,
                                      np_number_make(1, 0, false), self->run);
}

static nearpath_status list_all(tally *self) {
    np_ranking *ranking = NULL;
    np_route route = {0};
    nearpath_status status = np_ranking_new(self->problem, self->run, &ranking);
    while (!status && !(status = ranking->next(ranking, self->run, &route)) && route.count > 0) {
        self->paths++;
        self->mass = np_bound_add(self->mass, np_route_mass(self->problem, route), NP_DOWN);
        status = self->problem->mass ? add_exactly(self, route) : NEARPATH_OK;
    }
    np_ranking_free(ranking, self->run);
    return status;
}

static nearpath_status finish(tally *self, np_interval *interval) {
    mp_limb_t paths = self->problem->mass ? 0 : self->paths;
    nearpath_status status =
        np_cell_total_add(&self->exact, &paths, 1, 0, np_number_make(1, 0, false), self->run);
    return status ? status : np_cell_total_finish(&self->exact, self->run, interval);
}

/* Whether the paths that fit the budget could be worth more than the lower bound. Masses leave that
 * open, so then the bounds need only be far apart. */
static bool may_help(const np_problem *problem, const np_interval *interval, double budget) {
    np_bound reach = problem->mass
                         ? np_bound_scale(interval->upper, 0.25, NP_UP)
                         : np_bound_make(budget / (NP_COST_RANKED_PATH + problem->depth), 0);
    return np_bound_compare(interval->lower, reach) < 0;
}

nearpath_status np_count_by_listing(const np_problem *problem, np_run *run, np_interval *interval) {
    double budget = fmin(NP_WORK_LISTING, (run->work_limit - run->work) / 4);
    if (run->options.method != NEARPATH_METHOD_AUTO ||
        np_interval_converged(interval, run->options.eps) || !may_help(problem, interval, budget)) {
        return NEARPATH_OK;
    }
    tally self = {.problem = problem, .run = run};
    np_cell_total_init(&self.exact);
    mpz_init(self.product);
    np_attempt attempt = np_attempt_within(run, budget);
    attempt.time_share = 0.5;
    nearpath_status status = NP_ATTEMPT(&attempt, list_all(&self));
    np_narrow_count(problem, np_bound_scale(self.mass, 1 - np_route_mass_error(problem), NP_DOWN),
                    np_bound_make(INFINITY, 0), NEARPATH_METHOD_AUTO, interval);
    status = status ? status : finish(&self, interval);
    mpz_clear(self.product);
    np_cell_total_clear(&self.exact);
    return np_optional(run, status);
}
