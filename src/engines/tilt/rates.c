/* Projected, damped Newton steps on ln M, which is convex in the rates, with a kink at each 0. */
#include "engines/tilt/rates.h"

#include <math.h>

enum { MOST_PASSES = 120, SIZE = NP_MAX_CRITERIA };

/* Limits are taken as wider by this, which keeps the rates finite where only one length fits. */
static const double leeway = 0.25;

/* The most for the sum of |rate| * longest. The tilt's error is about 10^-15 of that. */
static const double steepest = 1e10;

/* Where the curvature vanishes, a step multiplies a rate by about this much. */
static const double boldest = 32;

/* The objective near some rates, on one side of each kink: slope.step + step.curvature.step / 2,
 * for low <= step <= high. */
typedef struct model {
    size_t count;
    double slope[SIZE], curvature[SIZE][SIZE], low[SIZE], high[SIZE];
} model;

static double objective(const np_problem *problem, np_rate_goal goal, const np_covariance *tilted) {
    double value = tilted->log_sum;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        value += leeway * fabs(tilted->rates[i]);
        value -= goal == NP_POSITIVE_RATES ? log(tilted->rates[i]) : 0;
    }
    return value;
}

static double most_rate(const np_problem *problem, size_t criterion) {
    double longest = np_length_to_double(problem->criteria[criterion].longest);
    return steepest / (double)problem->criterion_count / (longest + 1);
}

static void model_criterion(const np_problem *problem, np_rate_goal goal,
                            const np_covariance *tilted, size_t i, model *local) {
    const np_criterion *criterion = &problem->criteria[i];
    double rate = tilted->rates[i];
    double above = np_length_to_double(criterion->slack) + leeway - tilted->mean[i];
    double below = np_length_to_double(criterion->floor) - leeway - tilted->mean[i];
    bool falling = rate < 0 || (rate == 0 && below > 0);
    bool rising = rate > 0 || (rate == 0 && above < 0);
    local->slope[i] = falling ? below : rising ? above : 0;
    local->low[i] = (falling ? -most_rate(problem, i) : 0) - rate;
    local->high[i] = (rising ? most_rate(problem, i) : 0) - rate;
    for (size_t j = 0; j < local->count; j++) {
        local->curvature[i][j] = tilted->covariance[i][j];
    }
    if (goal == NP_POSITIVE_RATES) {
        local->slope[i] -= 1 / rate;
        local->curvature[i][i] += 1 / (rate * rate);
        local->low[i] = -0.9 * rate;
    }
    /* Identical and opposed weights make the covariance singular. */
    double scale = fabs(rate) + 1 / (np_length_to_double(criterion->longest) + 1);
    local->curvature[i][i] *= 1 + 1e-11;
    local->curvature[i][i] += (fabs(local->slope[i]) + 1e-9) / (boldest * scale);
}

/* The move from `step` to the model's minimum over the variables that are not held. */
static void solve(const model *local, const bool *held, const double *step, double *move) {
    size_t count = local->count;
    double rows[SIZE][SIZE];
    for (size_t i = 0; i < count; i++) {
        move[i] = held[i] ? 0 : -local->slope[i];
        for (size_t j = 0; j < count; j++) {
            rows[i][j] = held[i] || held[j] ? i == j : local->curvature[i][j];
            move[i] -= held[i] ? 0 : local->curvature[i][j] * step[j];
        }
    }
    for (size_t pivot = 0; pivot < count; pivot++) {
        rows[pivot][pivot] = fmax(rows[pivot][pivot], 1e-13 * local->curvature[pivot][pivot]);
        for (size_t i = 0; i < count; i++) {
            double times = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
            for (size_t j = pivot; j < count; j++) {
                rows[i][j] -= times * rows[pivot][j];
            }
            move[i] -= times * move[pivot];
        }
    }
    for (size_t i = 0; i < count; i++) {
        move[i] /= rows[i][i];
    }
}

/* Heads for the minimum, holding each variable that meets a bound on the way. */
static void minimise(const model *local, double *step) {
    bool held[SIZE] = {false};
    for (size_t i = 0; i < local->count; i++) {
        held[i] = local->slope[i] > 0 ? local->low[i] >= 0 : local->high[i] <= 0;
        held[i] = local->low[i] >= local->high[i] || (held[i] && local->slope[i] != 0);
        step[i] = 0;
    }
    for (size_t blocker = 0; blocker < SIZE;) {
        double move[SIZE];
        double part = 1;
        solve(local, held, step, move);
        blocker = SIZE;
        for (size_t i = 0; i < local->count; i++) {
            double room = (move[i] < 0 ? local->low[i] : local->high[i]) - step[i];
            if (!held[i] && move[i] != 0 && room / move[i] < part) {
                part = fmax(room / move[i], 0);
                blocker = i;
            }
        }
        for (size_t i = 0; i < local->count; i++) {
            step[i] += part * move[i];
            if (i == blocker) {
                step[i] = move[i] < 0 ? local->low[i] : local->high[i];
                held[i] = true;
            }
        }
    }
}

/* Returns the fall of the objective that the slope promises for the step. */
static double newton_step(const np_problem *problem, np_rate_goal goal, const np_covariance *tilted,
                          double *step) {
    model local = {.count = problem->criterion_count};
    for (size_t i = 0; i < local.count; i++) {
        model_criterion(problem, goal, tilted, i, &local);
    }
    minimise(&local, step);
    double fall = 0;
    for (size_t i = 0; i < local.count; i++) {
        fall -= local.slope[i] * step[i];
    }
    return fall;
}

double np_log_least_mass(const np_problem *problem) {
    double least = 1;
    for (uint32_t edge = 0; problem->mass && edge < problem->edge_count; edge++) {
        least = problem->mass[edge] < least ? problem->mass[edge] : least;
    }
    return problem->depth * log(least);
}

typedef struct descent {
    const np_problem *problem;
    np_rate_goal goal;
    np_covariance_function *measure;
    void *context;
    int passes;
    bool stuck;
} descent;

/* Takes the step, or as much of it as really lowers the objective. */
static nearpath_status search_line(descent *work, const double *step, double fall,
                                   np_covariance *tilted) {
    const np_problem *problem = work->problem;
    double before = objective(problem, work->goal, tilted);
    np_covariance trial = *tilted;
    for (double part = 1; work->passes++ < MOST_PASSES && part * fall > 1e-7;) {
        for (size_t i = 0; i < problem->criterion_count; i++) {
            trial.rates[i] = tilted->rates[i] + part * step[i];
        }
        nearpath_status status = work->measure(work->context, &trial);
        if (status) {
            return status;
        }
        double gain = before - objective(problem, work->goal, &trial);
        if (gain >= 0.1 * part * fall) {
            *tilted = trial;
            return NEARPATH_OK;
        }
        /* To the minimum of the parabola through what is known. */
        part *= fmax(0.1, part * fall / (2 * (part * fall - gain)));
    }
    work->stuck = true;
    return NEARPATH_OK;
}

nearpath_status np_rates_search(np_covariance_function *measure, void *context,
                                const np_problem *problem, np_rate_goal goal, np_run *run,
                                np_covariance *tilted) {
    *tilted = (np_covariance){0};
    for (size_t i = 0; goal == NP_POSITIVE_RATES && i < problem->criterion_count; i++) {
        double slack = np_length_to_double(problem->criteria[i].slack);
        tilted->rates[i] = fmin(1 / (slack + 1), most_rate(problem, i));
    }
    np_run_report(run, "tilting", 0);
    descent work = {.problem = problem, .goal = goal, .measure = measure, .context = context};
    /* Once M is below the mass of any one object, none qualifies. */
    double hopeless = np_log_least_mass(problem) - 1;
    double last_fall = 0;
    nearpath_status status = measure(context, tilted);
    while (!status && !work.stuck && tilted->log_sum > hopeless) {
        double step[SIZE];
        double fall = newton_step(problem, goal, tilted, step);
        /* A few far-off paths can make the curvature huge, and so the promise small, a long way
         * from the minimum. Only near it do the promises shrink fast. */
        if (fall < 0.02 && fall < 0.1 * last_fall) {
            break;
        }
        last_fall = fall;
        status = search_line(&work, step, fall, tilted);
    }
    return status;
}
