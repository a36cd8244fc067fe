/* Chooses a sampler by trying each in turn, under growing budgets.
 *
 * The trials use random streams of their own, and their paths are thrown away, so that the choice
 * does not bias the paths drawn afterwards. */
#include "planning/draws.h"

#include "base/attempt.h"
#include "base/error.h"
#include "graph/family.h"

#define TRIAL_STREAMS ((uint64_t)1 << 63)

/* A sampler is not worth bettering if a path takes no more than this for each level of depth, as
 * when one walk in a few hundred is kept, and its bias is negligible. */
#define DECENT_WORK 1500.0
#define NEGLIGIBLE_BIAS 1e-6
#define TRIAL_PATHS 8.0

typedef enum sampler_kind { LISTED, TILTED, EXACT, STAIRCASE, KIND_COUNT } sampler_kind;

typedef struct candidate {
    bool allowed;
    np_sampler *sampler;
    double paths, work; /* of its trials */
} candidate;

typedef struct choice {
    np_draws *draws;
    np_run *run;
    double wanted;
    candidate candidates[KIND_COUNT];
    bool empty; /* no path qualifies */
} choice;

static double work_per_path(const candidate *entry) {
    return entry->paths > 0 ? entry->work / entry->paths : INFINITY;
}

static bool is_unbiased(const candidate *entry) {
    return entry->sampler && entry->paths > 0 && entry->sampler->bias <= NEGLIGIBLE_BIAS;
}

/* A sampler without notable bias beats any other, however fast. */
static candidate *best_candidate(choice *self) {
    candidate *best = &self->candidates[0];
    for (candidate *entry = best; entry < self->candidates + KIND_COUNT; entry++) {
        bool faster = work_per_path(entry) < work_per_path(best);
        best =
            (is_unbiased(entry) == is_unbiased(best) ? faster : is_unbiased(entry)) ? entry : best;
    }
    return best;
}

/* The search ends once the wanted paths would cost less than another round of it. */
static bool is_decided(choice *self, double budget) {
    const candidate *best = best_candidate(self);
    double decent = fmax(DECENT_WORK * self->draws->view.depth, budget / self->wanted);
    return self->empty || (best->paths >= TRIAL_PATHS && is_unbiased(best) &&
                           work_per_path(best) <= fmax(decent, 4 * best->sampler->work));
}

static nearpath_status make(choice *self, sampler_kind kind, double budget) {
    const np_problem *problem = &self->draws->view;
    np_run *run = self->run;
    candidate *entry = &self->candidates[kind];
    np_sampler_maker *makers[KIND_COUNT] = {[TILTED] = np_tilted_sampler,
                                            [EXACT] = np_exact_sampler,
                                            [STAIRCASE] = np_staircase_sampler};
    /* The tilt takes a few passes, whatever the problem. A search holds all that it has seen. */
    np_attempt attempt =
        np_attempt_within(run, kind == TILTED ? INFINITY : budget / (kind == LISTED ? 4 : 1));
    nearpath_status status =
        NP_ATTEMPT(&attempt, kind == LISTED ? np_listed_sampler(problem, self->draws->check, run,
                                                                &entry->sampler)
                                            : makers[kind](problem, run, &entry->sampler));
    self->empty = !status && !entry->sampler;
    entry->allowed = !status || (attempt.wanted > 0 && kind != TILTED);
    return status;
}

static nearpath_status run_trial(choice *self, candidate *entry, double budget) {
    np_draws *draws = self->draws;
    draws->sampler = entry->sampler;
    draws->count = 0;
    nearpath_status status = NEARPATH_OK;
    while (!status && entry->paths < TRIAL_PATHS && entry->work < budget) {
        status = np_draws_batch(draws, self->run);
        for (size_t i = 0; !status && i < draws->count; i++) {
            entry->paths += draws->batch[i].route.count > 0;
        }
        entry->work += draws->batch_work;
    }
    draws->sampler = NULL;
    return status;
}

static nearpath_status try_kind(choice *self, sampler_kind kind, double make_budget,
                                double trial_budget) {
    candidate *entry = &self->candidates[kind];
    nearpath_status status = NEARPATH_OK;
    if (entry->allowed && !entry->sampler) {
        status = make(self, kind, make_budget);
    }
    return !status && entry->sampler ? run_trial(self, entry, trial_budget) : status;
}

static double first_budget(const np_problem *problem) {
    return fmax(NP_WORK_CHEAP_SAMPLER, 200.0 * problem->edge_count);
}

static nearpath_status run_rounds(choice *self) {
    np_run *run = self->run;
    const np_problem *problem = &self->draws->view;
    double budget = first_budget(problem);
    double most = fmax(budget, np_patience(run, NP_WORK_SAMPLER));
    nearpath_status status = NEARPATH_OK;
    while (budget <= most) {
        for (int kind = 0; kind < KIND_COUNT; kind++) {
            status = try_kind(self, (sampler_kind)kind, budget, budget);
            /* Tables will not fit where the tilt does not. */
            bool no_room = kind == TILTED && status == NEARPATH_MEMORY_LIMIT;
            if (no_room || np_optional(run, status) || is_decided(self, budget)) {
                return status;
            }
        }
        budget *= 4;
    }
    /* Under one limit the staircase is sure to end. */
    bool sure = !is_unbiased(best_candidate(self)) && problem->criteria[0].floor == 0;
    return sure ? try_kind(self, STAIRCASE, INFINITY, most) : status;
}

static nearpath_status choose_freely(choice *self) {
    const np_problem *problem = &self->draws->view;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        self->candidates[kind].allowed = kind != STAIRCASE || problem->criterion_count == 1;
    }
    if (np_favours_tilt(problem)) {
        nearpath_status tilted = try_kind(self, TILTED, INFINITY, first_budget(problem));
        if (np_optional(self->run, tilted) || is_decided(self, 0)) {
            return tilted;
        }
    }
    double work = INFINITY;
    nearpath_status status = np_exact_cost(problem, problem->criteria[0].slack, self->run, &work);
    if (!status && work <= NP_WORK_CHEAP_SAMPLER) {
        status = try_kind(self, EXACT, 8 * NP_WORK_CHEAP_SAMPLER, NP_WORK_CHEAP_SAMPLER);
    }
    return np_optional(self->run, status) || is_decided(self, 0) ? status : run_rounds(self);
}

/* A family chooses its own sampler, which then only has to pass the trial. */
static nearpath_status take_family_sampler(choice *self) {
    const np_problem *problem = &self->draws->view;
    candidate *entry = &self->candidates[0];
    nearpath_status status =
        problem->family->sampler(problem, self->wanted, self->run, &entry->sampler);
    self->empty = !status && !entry->sampler;
    return status || self->empty ? status
                                 : run_trial(self, entry, np_patience(self->run, NP_WORK_SAMPLER));
}

static nearpath_status choose(choice *self) {
    if (self->draws->view.family) {
        return take_family_sampler(self);
    }
    nearpath_method method = self->run->options.method;
    if (method == NEARPATH_METHOD_AUTO) {
        return choose_freely(self);
    }
    if (method == NEARPATH_METHOD_SPECTRAL ||
        (method == NEARPATH_METHOD_STAIRCASE && self->draws->view.criterion_count > 1)) {
        return NP_FAIL(self->run->error, NEARPATH_BAD_ARGUMENT,
                       "the %s; use the method auto, exact or sampling",
                       method == NEARPATH_METHOD_SPECTRAL
                           ? "spectral method counts paths but cannot draw them"
                           : "staircase method cannot draw paths under limits on several weights");
    }
    sampler_kind kind = method == NEARPATH_METHOD_EXACT       ? EXACT
                        : method == NEARPATH_METHOD_STAIRCASE ? STAIRCASE
                                                              : TILTED;
    self->candidates[kind].allowed = true;
    return try_kind(self, kind, INFINITY, np_patience(self->run, NP_WORK_SAMPLER));
}

np_problem np_binding_criteria(const np_problem *problem) {
    np_problem view = *problem;
    size_t count = 0;
    for (size_t c = 0; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        if (criterion->sure_floor > 0 || criterion->sure_slack < criterion->longest) {
            view.criteria[count++] = *criterion;
        }
    }
    view.criterion_count = count > 0 ? count : 1;
    return view;
}

nearpath_status np_draws_start(np_draws *draws, const np_problem *problem,
                               const np_limit_check *check, double wanted, np_run *run) {
    draws->view = np_binding_criteria(problem);
    draws->check = check;
    draws->stream = TRIAL_STREAMS;
    choice self = {.draws = draws, .run = run, .wanted = wanted};
    np_run_report(run, "preparing to sample", 0);
    nearpath_status status = choose(&self);
    candidate *best = best_candidate(&self);
    if (!np_optional(run, status) &&
        (self.empty || (best->sampler && best->paths > 0 && best->sampler->bias < 1))) {
        status = NEARPATH_OK;
        draws->sampler = self.empty ? NULL : best->sampler;
        draws->work_per_path = work_per_path(best);
    } else if (!status || status == NEARPATH_GAVE_UP) {
        status = NP_FAIL(run->error, NEARPATH_GAVE_UP,
                         "the qualifying paths, if there are any, are too rare to draw; "
                         "widen the limits, or set a time limit to search for longer");
    }
    for (candidate *entry = self.candidates; entry < self.candidates + KIND_COUNT; entry++) {
        if (entry->sampler && entry->sampler != draws->sampler) {
            entry->sampler->release(entry->sampler, run);
        }
    }
    draws->stream = 0;
    draws->count = 0;
    draws->cursor = 0;
    return status;
}
