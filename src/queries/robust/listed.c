/* The similarity at the breakpoints that the meeting has listed. */
#include "queries/robust/similarity.h"

#include "base/costs.h"
#include "precision/route.h"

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
        np_similarity_update(curve, point);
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

/* The first two points, which show where the sets meet, the last, and every so many between. */
static bool is_selected(const np_similarity *curve, size_t index, size_t stride) {
    return index < 2 || index % stride == 0 || index + 1 == curve->count;
}

/* Counts both sets at the selected points, or at all the others. */
static nearpath_status count_sets(np_similarity *curve, size_t stride, bool selected,
                                  nearpath_method method) {
    size_t *indices = np_run_array(curve->run, curve->count, sizeof *indices);
    if (!indices) {
        return np_run_refused(curve->run);
    }
    size_t count = 0;
    for (size_t i = 0; i < curve->count; i++) {
        indices[count] = i;
        count += selected ? is_selected(curve, i, stride) : !curve->points[i].counted;
    }
    double eps = np_single_eps(fmax(NP_COARSE_EPS, curve->run->options.eps));
    nearpath_status status = NEARPATH_OK;
    for (size_t set = 0; !status && count > 0 && set < NP_BOTH_SETS; set++) {
        np_attempt attempt = np_similarity_attempt(curve, eps, NP_WORK_ROBUST_LISTED_SET);
        attempt.options.method = method;
        status = np_similarity_count_set(curve, set, indices, count, attempt);
    }
    for (size_t i = 0; i < count; i++) {
        curve->points[indices[i]].counted = true;
    }
    np_run_free(curve->run, indices);
    return status;
}

/* Sets only grow, so their sizes at the last point that was counted bound the similarity at the
 * next ones. Drops those points that cannot reach the best. */
static void drop_beaten(np_similarity *curve) {
    np_bound bar = np_bound_scale(curve->points[np_similarity_best(curve)].lower,
                                  1 - 2 * NP_SAME_SIMILARITY, NP_DOWN);
    np_bound sizes = np_bound_make(0, 0);
    size_t kept = 0;
    for (np_point *point = curve->points; point < curve->points + curve->count; point++) {
        if (point->counted) {
            sizes = np_bound_multiply(point->sets[NP_FIRST_SET].lower,
                                      point->sets[NP_SECOND_SET].lower, NP_DOWN);
        }
        np_bound shared =
            np_bound_multiply(curve->total->upper, point->sets[NP_BOTH_SETS].upper, NP_UP);
        if (point->counted || !point->settled ||
            np_bound_compare(shared, np_bound_multiply(bar, sizes, NP_DOWN)) >= 0) {
            curve->points[kept++] = *point;
        } else {
            np_point_clear(point);
        }
    }
    curve->count = kept;
}

nearpath_status np_similarity_add_listed(np_similarity *curve, const np_meeting *meeting,
                                         size_t points) {
    mpq_t optimum;
    mpq_init(optimum);
    size_t index = 0;
    nearpath_status status = np_similarity_place(curve, optimum, &index);
    mpq_clear(optimum);
    if (!status) {
        status = place_members(curve, meeting);
    }
    add_up_members(curve, meeting);
    np_similarity_share_risk(curve, 2);
    nearpath_method method = curve->run->options.method;
    bool whole = np_meeting_is_whole(meeting, curve->scale);
    /* So few paths are cheap to count exactly, and then the maximum is the true one. */
    method = whole && method == NEARPATH_METHOD_AUTO ? NEARPATH_METHOD_EXACT : method;
    size_t stride = whole ? 1 : curve->count / (NP_SHOWN_PER_POINT * points) + 1;
    status = status ? status : count_sets(curve, stride, true, method);
    if (status || stride == 1) {
        return status;
    }
    drop_beaten(curve);
    return count_sets(curve, stride, false, method);
}
