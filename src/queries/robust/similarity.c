#include "queries/robust/similarity.h"

#include <string.h>

#include "base/attempt.h"
#include "precision/route.h"

void np_similarity_release(np_similarity *curve) {
    for (size_t i = 0; i < curve->count; i++) {
        mpq_clear(curve->points[i].tolerance);
        for (size_t set = 0; set < NP_SET_COUNT; set++) {
            np_interval_clear(&curve->points[i].sets[set]);
        }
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
static void update_bounds(const np_similarity *curve, np_point *point) {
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
    update_bounds(curve, point);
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

static np_attempt counting_attempt(const np_similarity *curve, double eps, double budget) {
    np_attempt attempt = np_attempt_within(curve->run, budget);
    attempt.options.eps = eps;
    attempt.options.confidence = curve->each_confidence;
    return attempt;
}

/* Counts one measurement's set at several points, sharing the work among them. */
static nearpath_status count_set(np_similarity *curve, size_t set, np_point *points, size_t count,
                                 np_attempt attempt) {
    np_run *run = curve->run;
    np_problem view = *curve->scale->problem;
    view.criteria[0] = view.criteria[set];
    view.criterion_count = 1;
    np_blurred_limit *limits = np_run_array(run, count, sizeof *limits);
    np_interval *found = np_intervals_new(run, count);
    nearpath_status status = limits && found ? NEARPATH_OK : np_run_refused(run);
    if (!status) {
        for (size_t i = 0; i < count; i++) {
            limits[i] = points[i].limits[set];
        }
        status = NP_ATTEMPT(&attempt,
                            np_plan_blurred(&view, attempt.options.eps, run, limits, count, found));
        for (size_t i = 0; i < count; i++) {
            merge(&points[i].sets[set], &found[i]);
            update_bounds(curve, &points[i]);
        }
    }
    np_intervals_free(run, found, count);
    np_run_free(run, limits);
    return status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
}

static nearpath_status count_both(np_similarity *curve, np_point *point, double eps,
                                  double budget) {
    np_run *run = curve->run;
    np_problem view = np_tolerance_view(curve->scale, point->limits);
    np_interval found;
    np_interval_init(&found);
    np_attempt attempt = counting_attempt(curve, eps, budget);
    /* Once the answer rests on sampling, a certified count is no longer worth its price. */
    if (attempt.options.method == NEARPATH_METHOD_AUTO && curve->sampled) {
        attempt.options.method = NEARPATH_METHOD_SAMPLING;
    }
    nearpath_status status = NP_ATTEMPT(&attempt, np_plan_count(&view, run, &found));
    curve->sampled = curve->sampled || (!status && found.guarantee == NEARPATH_PROBABILISTIC);
    merge(&point->sets[NP_BOTH_SETS], &found);
    np_interval_clear(&found);
    update_bounds(curve, point);
    return status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
}

nearpath_status np_similarity_count(np_similarity *curve, np_point *point, double eps,
                                    double budget) {
    nearpath_status status = NEARPATH_OK;
    double single = np_single_eps(eps);
    for (size_t set = 0; !status && set < NP_BOTH_SETS; set++) {
        if (!np_interval_converged(&point->sets[set], single)) {
            status = count_set(curve, set, point, 1, counting_attempt(curve, single, budget));
        }
    }
    double rest = (1 + eps) / pow(1 + single, curve->scale->problem->family ? 2.25 : 2) - 1;
    if (!status && !point->listed && !np_interval_converged(&point->sets[NP_BOTH_SETS], rest)) {
        status = count_both(curve, point, rest, budget);
    }
    return status;
}

/* The members that some slacks admit are a prefix of them, and this is its mass. */
typedef struct prefix {
    size_t count;
    np_bound mass;
} prefix;

static void extend(prefix *taken, const np_meeting *meeting, np_length first, np_length second,
                   np_rounding rounding) {
    for (; taken->count < meeting->count; taken->count++) {
        const np_member *member = &meeting->members[taken->count];
        if (member->lengths[0] > first || member->lengths[1] > second) {
            break;
        }
        taken->mass = np_bound_add(taken->mass, member->mass, rounding);
    }
}

static void add_up_members(np_similarity *curve, const np_meeting *meeting) {
    const np_problem *problem = curve->scale->problem;
    double error = np_route_mass_error(problem);
    np_length complete[2];
    np_tolerance_slacks(curve->scale, meeting->complete, complete);
    prefix sure = {0};
    prefix possible = {0};
    for (np_point *point = curve->points; point < curve->points + curve->count; point++) {
        const np_blurred_limit *limits = point->limits;
        extend(&sure, meeting, limits[0].inner, limits[1].inner, NP_DOWN);
        extend(&possible, meeting, limits[0].outer, limits[1].outer, NP_UP);
        point->listed = limits[0].outer <= complete[0] && limits[1].outer <= complete[1];
        np_bound upper = point->listed ? np_bound_scale(possible.mass, 1 + error, NP_UP)
                                       : np_bound_make(INFINITY, 0);
        np_interval_narrow(&point->sets[NP_BOTH_SETS],
                           np_bound_scale(sure.mass, 1 - error, NP_DOWN), upper,
                           NEARPATH_METHOD_EXACT);
        np_problem_allow_for_masses(problem, &point->sets[NP_BOTH_SETS]);
        update_bounds(curve, point);
        /* The similarity rises only where a path enters the intersection. */
        point->settled = point->listed && possible.count < meeting->count;
    }
}

/* Where the listing holds every path, the steps at which the similarity falls are known too. */
static nearpath_status place_members(np_similarity *curve, const np_meeting *meeting) {
    const np_tolerance *scale = curve->scale;
    size_t kinds = np_meeting_is_whole(meeting, scale) ? 2 : 1;
    np_member *steps = np_run_array(curve->run, kinds * meeting->count, sizeof *steps);
    if (!steps) {
        return np_run_refused(curve->run);
    }
    size_t count = 0;
    for (; count < kinds * meeting->count; count++) {
        const np_member *member = &meeting->members[count / kinds];
        np_length lengths[2] = {member->lengths[0], member->lengths[1]};
        lengths[count % 2] = kinds == 2 ? 0 : lengths[count % 2];
        mpq_init(steps[count].tolerance);
        np_tolerance_needed(scale, lengths, steps[count].tolerance);
    }
    np_sort_members(steps, count);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < count; i++) {
        size_t index = 0;
        status = status ? status : np_similarity_place(curve, steps[i].tolerance, &index);
        mpq_clear(steps[i].tolerance);
    }
    np_run_free(curve->run, steps);
    return status;
}

nearpath_status np_similarity_add_listed(np_similarity *curve, const np_meeting *meeting) {
    mpq_t optimum;
    mpq_init(optimum);
    size_t index = 0;
    nearpath_status status = np_similarity_place(curve, optimum, &index);
    mpq_clear(optimum);
    if (!status) {
        status = place_members(curve, meeting);
    }
    add_up_members(curve, meeting);
    np_similarity_share_risk(curve, 1);
    double eps = np_single_eps(fmax(NP_COARSE_EPS, curve->run->options.eps));
    np_attempt attempt = counting_attempt(curve, eps, NP_WORK_ROBUST_LISTED_SET);
    /* So few paths are cheap to count exactly, and then the maximum is the true one. */
    if (attempt.options.method == NEARPATH_METHOD_AUTO &&
        np_meeting_is_whole(meeting, curve->scale)) {
        attempt.options.method = NEARPATH_METHOD_EXACT;
    }
    for (size_t set = 0; !status && set < NP_BOTH_SETS; set++) {
        status = count_set(curve, set, curve->points, curve->count, attempt);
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
