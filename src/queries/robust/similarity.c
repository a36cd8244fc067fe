#include "queries/robust/similarity.h"

#include <string.h>

#include "base/random.h"
#include "engines/sampling/controlled.h"

void np_point_clear(np_point *point) {
    mpq_clear(point->tolerance);
    for (size_t set = 0; set < NP_SET_COUNT; set++) {
        np_interval_clear(&point->sets[set]);
    }
}

void np_similarity_release(np_similarity *curve) {
    for (size_t i = 0; i < curve->count; i++) {
        np_point_clear(&curve->points[i]);
    }
    np_run_free(curve->run, curve->points);
}

void np_similarity_share_risk(np_similarity *curve, size_t points) {
    curve->each_confidence =
        np_shared_confidence(curve->confidence, (double)(3 * points * NP_SET_COUNT));
}

static np_bound smaller(np_bound a, np_bound b) { return np_bound_compare(a, b) < 0 ? a : b; }
static np_bound larger(np_bound a, np_bound b) { return np_bound_compare(a, b) > 0 ? a : b; }

/* The intersection is part of either set, and the two sets together are part of all paths. */
void np_similarity_update(const np_similarity *curve, np_point *point) {
    const np_interval *total = curve->total;
    const np_interval *first = &point->sets[NP_FIRST_SET];
    const np_interval *second = &point->sets[NP_SECOND_SET];
    const np_interval *both = &point->sets[NP_BOTH_SETS];
    np_bound overlap = np_bound_subtract(np_bound_add(first->lower, second->lower, NP_DOWN),
                                         total->upper, NP_DOWN);
    np_bound least = larger(both->lower, overlap);
    np_bound one = larger(first->lower, least);
    np_bound other = larger(second->lower, least);
    point->lower = np_bound_divide(np_bound_multiply(total->lower, least, NP_DOWN),
                                   np_bound_multiply(smaller(first->upper, total->upper),
                                                     smaller(second->upper, total->upper), NP_UP),
                                   NP_DOWN);
    np_bound part = np_bound_divide(both->upper, smaller(one, other), NP_UP);
    point->upper = np_bound_multiply(np_bound_divide(total->upper, larger(one, other), NP_UP),
                                     smaller(part, np_bound_make(1, 0)), NP_UP);
}

nearpath_status np_similarity_place(np_similarity *curve, mpq_t tolerance, size_t *index) {
    np_tolerance_round(curve->scale, tolerance, NP_UP);
    size_t place = curve->count;
    while (place > 0 && mpq_cmp(curve->points[place - 1].tolerance, tolerance) >= 0) {
        place--;
    }
    *index = place;
    if (place < curve->count && mpq_equal(curve->points[place].tolerance, tolerance)) {
        return NEARPATH_OK;
    }
    if (!np_run_claim(curve->run, 2 * np_tolerance_bytes(curve->scale)) ||
        !np_run_reserve(curve->run, &curve->points, &curve->capacity, curve->count + 1,
                        sizeof(np_point))) {
        return np_run_refused(curve->run);
    }
    np_point *point = &curve->points[place];
    memmove(point + 1, point, (curve->count++ - place) * sizeof *point);
    *point = (np_point){0};
    mpq_init(point->tolerance);
    mpq_set(point->tolerance, tolerance);
    np_tolerance_limits(curve->scale, tolerance, point->limits);
    for (size_t set = 0; set < NP_SET_COUNT; set++) {
        np_interval_init(&point->sets[set]);
    }
    np_similarity_update(curve, point);
    return NEARPATH_OK;
}

static void merge(np_interval *known, const np_interval *found) {
    if (found->guarantee == NEARPATH_EXACT) {
        np_interval_copy(known, found);
    } else {
        np_interval_narrow(known, found->lower, found->upper,
                           found->guarantee == NEARPATH_PROBABILISTIC ? NEARPATH_METHOD_SAMPLING
                                                                      : NEARPATH_METHOD_SPECTRAL);
    }
}

/* Which count comes next depends on the draws so far, so each must have fresh ones. */
np_attempt np_similarity_attempt(np_similarity *curve, double eps, double budget) {
    np_attempt attempt = np_attempt_within(curve->run, budget);
    attempt.options.eps = eps;
    attempt.options.confidence = curve->each_confidence;
    attempt.options.seed = np_mix(attempt.options.seed) + curve->attempts++;
    return attempt;
}

nearpath_status np_similarity_count_set(np_similarity *curve, size_t set, const size_t *indices,
                                        size_t count, np_attempt attempt) {
    np_run *run = curve->run;
    np_problem view = *curve->scale->problem;
    view.criteria[0] = view.criteria[set];
    view.criterion_count = 1;
    np_blurred_limit *limits = np_run_array(run, count, sizeof *limits);
    np_interval *found = np_intervals_new(run, count);
    nearpath_status status = limits && found ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        for (size_t i = 0; i < count; i++) {
            limits[i] = curve->points[indices[i]].limits[set];
        }
        status = NP_ATTEMPT(&attempt,
                            np_plan_blurred(&view, attempt.options.eps, run, limits, count, found));
        for (size_t i = 0; i < count; i++) {
            merge(&curve->points[indices[i]].sets[set], &found[i]);
            np_similarity_update(curve, &curve->points[indices[i]]);
        }
    }
    np_intervals_free(run, found, count);
    np_run_free(run, limits);
    return status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
}

/* A control variate pays where both limits bind, as they do while each set is a small part of all
 * paths. */
static bool suits_control(const np_similarity *curve, const np_point *point) {
    np_bound most = np_bound_scale(curve->total->lower, 1.0 / 16, NP_DOWN);
    bool suits = !curve->scale->problem->family;
    for (size_t set = 0; set < NP_BOTH_SETS; set++) {
        suits = suits && point->limits[set].inner >= 0 &&
                np_bound_compare(point->sets[set].upper, most) <= 0;
    }
    return suits;
}

/* Plain sampling is seldom needed afterwards, so it gets only an eighth of the risk. */
static nearpath_status sample_with_control(const np_problem *view, np_run *run,
                                           np_interval *interval) {
    np_attempt attempt = np_attempt_within(run, INFINITY);
    attempt.options.confidence = np_shared_confidence(run->options.confidence, 8.0 / 7);
    np_interval found;
    np_interval_init(&found);
    nearpath_status status = NP_ATTEMPT(&attempt, np_controlled_count(view, run, &found));
    np_problem_allow_for_masses(view, &found);
    if (np_may_retry(run, status)) {
        attempt = np_attempt_within(run, INFINITY);
        attempt.options.confidence = np_shared_confidence(run->options.confidence, 8);
        status = NP_ATTEMPT(&attempt, np_plan_count(view, run, interval));
    }
    merge(interval, &found);
    np_interval_clear(&found);
    return status;
}

static nearpath_status count_both(np_similarity *curve, np_point *point, double eps,
                                  double budget) {
    np_run *run = curve->run;
    np_problem view = np_tolerance_view(curve->scale, point->limits);
    np_interval found;
    np_interval_init(&found);
    np_attempt attempt = np_similarity_attempt(curve, eps, budget);
    /* Once the answer rests on sampling, a certified count is no longer worth its price. */
    if (attempt.options.method == NEARPATH_METHOD_AUTO && curve->sampled) {
        attempt.options.method = NEARPATH_METHOD_SAMPLING;
    }
    bool controlled =
        attempt.options.method == NEARPATH_METHOD_SAMPLING && suits_control(curve, point);
    np_count_engine *count = controlled ? sample_with_control : np_plan_count;
    nearpath_status status = NP_ATTEMPT(&attempt, count(&view, run, &found));
    curve->sampled = curve->sampled || (!status && found.guarantee == NEARPATH_PROBABILISTIC);
    merge(&point->sets[NP_BOTH_SETS], &found);
    np_interval_clear(&found);
    np_similarity_update(curve, point);
    return status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
}

nearpath_status np_similarity_count(np_similarity *curve, np_point *point, double eps,
                                    double budget) {
    nearpath_status status = NEARPATH_OK;
    size_t index = (size_t)(point - curve->points);
    point->counted = true;
    double single = np_single_eps(eps);
    for (size_t set = 0; !status && set < NP_BOTH_SETS; set++) {
        if (!np_interval_converged(&point->sets[set], single)) {
            status = np_similarity_count_set(curve, set, &index, 1,
                                             np_similarity_attempt(curve, single, budget));
        }
    }
    double rest = (1 + eps) / pow(1 + single, curve->scale->problem->family ? 2.25 : 2) - 1;
    if (!status && !point->listed && !np_interval_converged(&point->sets[NP_BOTH_SETS], rest)) {
        status = count_both(curve, point, rest, budget);
    }
    return status;
}

size_t np_similarity_best(const np_similarity *curve) {
    size_t best = 0;
    for (size_t i = 1; i < curve->count; i++) {
        np_bound bar = np_bound_scale(curve->points[best].lower, 1 + NP_SAME_SIMILARITY, NP_UP);
        best = np_bound_compare(curve->points[i].lower, bar) > 0 ? i : best;
    }
    return best;
}
