/* Importance sampling and rejection from the tilted trees. The count is M times the mean of g, and
 * keeping each tree with the probability g undoes the tilt. */
#include <math.h>

#include "base/error.h"
#include "engines/laplacian/costs.h"
#include "engines/laplacian/laplacian.h"
#include "engines/laplacian/undo.h"
#include "engines/sampling/betting.h"
#include "engines/tilt/chernoff.h"

/* A round is made of units, each with a random stream of its own. Their sizes depend on the problem
 * alone, and their sums are added in order, so threads and ranks change nothing. */
enum { FEWEST_DRAWS = 64, MOST_UNITS = 1024 };

/* A pilot bounds the share of the draws that is kept, which the sampler's bias depends on. */
#define PILOT_STREAMS ((uint64_t)1 << 62)
static const double pilot_risk = 1e-12, pilot_draws = 0x1p18;

/* The most draws for a count that is out of reach, for the sake of a rough interval. */
static const double patient_draws = 0x1p20;

/* The tilted mass that may be dropped: about that of the rounding for a sampler, and for a count so
 * little of eps that it is lost even in an E[g] of a millionth. */
static const double sampler_budget = 1e-13, count_budget = 1e-8;

typedef struct estimator {
    const np_tree_drawer *drawer;
    uint64_t stream; /* the next of the run's seed */
    np_betting betting;
} estimator;

/* Sent between ranks as two doubles. */
typedef struct unit {
    double sum, squares;
} unit;

/* Draws about `wanted` more trees, but no more than so far, nor than a moment's work. */
static nearpath_status draw_round(estimator *state, double wanted, np_run *run) {
    double each = state->drawer->work;
    double draws = fmin(wanted, fmax(state->betting.total.count, FEWEST_DRAWS));
    draws = fmin(draws, fmax(NP_WORK_SAMPLING_ROUND / each, FEWEST_DRAWS));
    size_t size = (size_t)ceil(fmin(draws, NP_WORK_DRAW / each));
    size_t count = (size_t)fmin(ceil(draws / (double)size), MOST_UNITS);
    double centre = np_betting_centre(&state->betting);
    unit units[MOST_UNITS];
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(np_team_size(run, count, (double)size *each, 0))
    for (size_t i = 0; i < count; i++) {
        unit sums = {0};
        np_random random = np_random_stream(run->options.seed, state->stream + i);
        bool own = np_run_owns(run, i) && !np_run_halted(run);
        for (size_t k = 0; own && k < size; k++) {
            double value = np_tree_draw(state->drawer, &random, NULL);
            sums.sum += value;
            sums.squares += (value - centre) * (value - centre);
        }
        units[i] = sums;
    }
    nearpath_status status = np_run_spend(run, 0);
    status = status ? status : np_run_share(run, (double *)units, 2 * count);
    if (status) {
        return status;
    }
    np_sample_sums batch = {.count = (double)(count * size)};
    for (size_t i = 0; i < count; i++) {
        batch.sum += units[i].sum;
        batch.squares += units[i].squares;
    }
    run->work += batch.count * each;
    state->stream += count;
    np_betting_add(&state->betting, batch);
    return NEARPATH_OK;
}

/* Once M is below the mass of any one tree, none qualifies. */
static bool is_hopeless(const np_tree_drawer *drawer) {
    return drawer->circuit.empty ||
           np_bound_log(drawer->partition.chernoff) < np_log_least_mass(&drawer->problem) - 0.1;
}

static void narrow(const estimator *state, np_interval *interval, np_interval *own) {
    const np_tree_drawer *drawer = state->drawer;
    double lower;
    double upper;
    np_betting_bounds(&state->betting, &lower, &upper);
    own->lower = np_bound_scale(drawer->partition.lower, fmax(lower - drawer->bias, 0), NP_DOWN);
    own->upper = np_bound_add(np_bound_scale(drawer->partition.upper, upper + drawer->bias, NP_UP),
                              drawer->partition.lost, NP_UP);
    if (drawer->problem.whole_masses && state->betting.total.sum > 0) {
        /* A qualifying tree was seen, so this much is certain. */
        np_narrow_count(&drawer->problem, np_bound_make(1, 0), np_bound_make(INFINITY, 0),
                        NEARPATH_METHOD_AUTO, interval);
    }
    np_narrow_count(&drawer->problem, own->lower, own->upper, NEARPATH_METHOD_SAMPLING, interval);
}

/* How many more draws to ask for, or 0 to give up. */
static double draws_wanted(const estimator *state, const np_run *run) {
    double done = state->betting.total.count;
    double each = state->drawer->work;
    double timed = np_timed_work(run);
    double left =
        fmin(run->work_limit - run->work, fmax(NP_WORK_SAMPLING_REACH, timed) - done * each) / each;
    double draws = fmax(np_betting_need(&state->betting) - done, done / 32);
    if (draws > left) {
        double patience = fmax(fmin(NP_WORK_SAMPLING_ROUGH / each, patient_draws), timed / each);
        draws = fmin(patience, (left + done) / 2) - done;
    }
    return draws >= 1 ? draws : 0;
}

static nearpath_status give_up(const estimator *state, np_run *run) {
    const np_sample_sums *total = &state->betting.total;
    if (total->sum == 0) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "none of %.0f sampled trees met the limits",
                       total->count);
    }
    nearpath_status status =
        np_run_afford(run, (np_betting_need(&state->betting) - total->count) * state->drawer->work);
    return status ? status
                  : NP_FAIL(run->error, NEARPATH_GAVE_UP,
                            "sampling would take too long to reach this precision");
}

static nearpath_status estimate(const np_tree_drawer *drawer, np_run *run, np_interval *interval) {
    double eps = run->options.eps;
    estimator state = {
        drawer, .betting = {.risk = 1 - run->options.confidence, .width = 0.995 * eps / (2 + eps)}};
    np_interval own;
    np_interval_init(&own);
    nearpath_status status = NEARPATH_OK;
    while (!status && !np_interval_converged(interval, eps)) {
        /* Narrow bounds that were of no use contradict certain ones: the rare failure. */
        double wanted = np_interval_converged(&own, eps) ? 0 : draws_wanted(&state, run);
        np_run_report(run, "sampling", state.betting.total.count / np_betting_need(&state.betting));
        status = wanted > 0 ? draw_round(&state, wanted, run) : give_up(&state, run);
        if (!status) {
            narrow(&state, interval, &own);
        }
    }
    np_interval_clear(&own);
    return status;
}

nearpath_status np_laplacian_sampling_count(const np_problem *problem, np_run *run,
                                            np_interval *interval) {
    np_tree_drawer drawer;
    nearpath_status status =
        np_tree_drawer_make(problem, count_budget * run->options.eps, run, &drawer);
    if (!status) {
        np_bound none = np_bound_make(0, 0);
        np_narrow_count(problem, none, is_hopeless(&drawer) ? none : drawer.partition.chernoff,
                        NEARPATH_METHOD_AUTO, interval);
        status = is_hopeless(&drawer) ? NEARPATH_OK : estimate(&drawer, run, interval);
    }
    np_tree_drawer_release(&drawer, run);
    return status;
}

typedef struct tree_sampler {
    np_sampler base;
    np_tree_drawer drawer;
} tree_sampler;

static uint32_t draw(const np_sampler *sampler, np_random *random, uint32_t *edges) {
    const np_tree_drawer *drawer = &((const tree_sampler *)sampler)->drawer;
    double value = np_tree_draw(drawer, random, edges);
    return np_random_unit(random) < value ? drawer->problem.vertex_count - 1 : 0;
}

static void release(np_sampler *sampler, np_run *run) {
    np_tree_drawer_release(&((tree_sampler *)sampler)->drawer, run);
    np_run_free(run, sampler);
}

/* An error in a draw weighs more among the trees that are kept, by 1 over their share. */
static nearpath_status measure_bias(tree_sampler *self, np_run *run) {
    const np_tree_drawer *drawer = &self->drawer;
    estimator pilot = {drawer, PILOT_STREAMS, {.risk = pilot_risk, .width = 0.9}};
    double lower = 0;
    double upper = 1;
    nearpath_status status = NEARPATH_OK;
    for (const np_sample_sums *seen = &pilot.betting.total;
         !status && lower < upper / 16 && seen->count < pilot_draws &&
         seen->count * drawer->work < NP_WORK_SAMPLING_PILOT;) {
        status = draw_round(&pilot, fmax(seen->count / 2, FEWEST_DRAWS), run);
        np_betting_bounds(&pilot.betting, &lower, &upper);
    }
    const np_partition *sum = &drawer->partition;
    double uneven = np_bound_to_double(np_bound_divide(sum->upper, sum->lower, NP_UP), NP_UP) - 1;
    double lost = np_bound_to_double(np_bound_divide(sum->lost, sum->lower, NP_UP), NP_UP);
    self->base.bias =
        lower > 0 ? fmin(uneven + (4 * drawer->bias + lost) / lower + pilot_risk, 1) : 1;
    return status;
}

nearpath_status np_laplacian_sampler(const np_problem *problem, np_run *run, np_sampler **sampler) {
    *sampler = NULL;
    tree_sampler *self = np_run_zeroed(run, 1, sizeof *self);
    if (!self) {
        return np_run_refused(run);
    }
    nearpath_status status = np_tree_drawer_make(problem, sampler_budget, run, &self->drawer);
    self->base =
        (np_sampler){.draw = draw, .release = release, .work = self->drawer.work, .bias = 1};
    bool usable = !status && !is_hopeless(&self->drawer);
    status = usable ? measure_bias(self, run) : status;
    if (usable && !status) {
        *sampler = &self->base;
    } else {
        release(&self->base, run);
    }
    return status;
}
