/* Looks for the highest similarity beyond the listed breakpoints: a coarse scan, then splits where
 * a higher value is not ruled out, then a fine count of the winner. */
#include "queries/robust/similarity.h"

#include "base/costs.h"

enum { MOST_CHEAP_SPLITS = 1000, MOST_FINE_COUNTS = 8 };

typedef struct scan {
    np_similarity *curve;
    double budget; /* of one count */
    mpq_t tolerance;
} scan;

static double coarse_eps(const scan *self) {
    return fmax(NP_COARSE_EPS, self->curve->run->options.eps);
}

static nearpath_status count_at(scan *self, size_t index) {
    np_similarity *curve = self->curve;
    return np_similarity_count(curve, &curve->points[index], coarse_eps(self), self->budget);
}

static nearpath_status visit(scan *self) {
    size_t index = 0;
    nearpath_status status = np_similarity_place(self->curve, self->tolerance, &index);
    return status ? status : count_at(self, index);
}

/* The steps widen, since the sets change fastest while they are small. The tolerances ascend, so
 * no point moves those before it. */
static nearpath_status place_sweep(scan *self, const mpq_t start, size_t points, size_t *indices,
                                   size_t *count) {
    const np_tolerance *scale = self->curve->scale;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 1; !status && i <= points; i++) {
        mpq_set(self->tolerance, scale->widest);
        if (i == points || np_tolerance_split(scale, start, scale->widest, i * i, points * points,
                                              self->tolerance)) {
            status = np_similarity_place(self->curve, self->tolerance, &indices[*count]);
            *count += *count == 0 || indices[*count] > indices[*count - 1];
        }
    }
    return status;
}

/* One curve for each set shares the estimates, tables and tilts of a DAG among the points. What it
 * leaves open is counted point by point. */
static nearpath_status count_sweep(scan *self, const size_t *indices, size_t count) {
    np_similarity *curve = self->curve;
    nearpath_status status = NEARPATH_OK;
    for (size_t set = 0; !status && !curve->scale->problem->family && set < NP_BOTH_SETS; set++) {
        np_attempt attempt = np_similarity_attempt(curve, np_single_eps(coarse_eps(self)),
                                                   self->budget * (double)count);
        status = np_similarity_count_set(curve, set, indices, count, attempt);
    }
    for (size_t i = 0; !status && i < count; i++) {
        np_run_report(curve->run, "scanning ratios", (double)i / (double)count);
        status = count_at(self, indices[i]);
    }
    return status;
}

static nearpath_status sweep(scan *self, const np_meeting *meeting, size_t points) {
    np_similarity *curve = self->curve;
    size_t *indices = np_run_array(curve->run, points, sizeof *indices);
    if (!indices) {
        return np_run_refused(curve->run);
    }
    size_t count = 0;
    mpq_t start;
    mpq_init(start);
    mpq_set(start, curve->points[curve->count - 1].tolerance);
    mpq_set(self->tolerance, meeting->met);
    nearpath_status status = visit(self);
    status = status ? status : count_at(self, 0);
    status = status ? status : place_sweep(self, start, points, indices, &count);
    status = status ? status : count_sweep(self, indices, count);
    mpq_clear(start);
    np_run_free(curve->run, indices);
    return status;
}

/* Between two points the sets are no smaller than at the first, and their intersection is no larger
 * than at the second, nor than either set. */
static double log_ceiling(const np_similarity *curve, size_t gap) {
    const np_point *point = &curve->points[gap];
    double first = np_bound_log(point->sets[NP_FIRST_SET].lower);
    double second = np_bound_log(point->sets[NP_SECOND_SET].lower);
    double both = np_bound_log(point[1].sets[NP_BOTH_SETS].upper);
    if (point->settled || both == -INFINITY) {
        return -INFINITY;
    }
    return np_bound_log(curve->total->upper) - fmax(first, second) +
           fmin(0, both - fmin(first, second));
}

/* The gap with the highest ceiling above the best point, among its two neighbours if `nearby` and
 * one of them will do; curve->count if there is none. */
static size_t choose_gap(const np_similarity *curve, bool nearby) {
    size_t best = np_similarity_best(curve);
    double bar = np_bound_log(curve->points[best].lower) + NP_SAME_SIMILARITY;
    size_t chosen = curve->count;
    double highest = bar;
    bool beside_best = false;
    for (size_t gap = 0; gap + 1 < curve->count; gap++) {
        double ceiling = log_ceiling(curve, gap);
        bool beside = nearby && (gap == best || gap + 1 == best);
        if (ceiling > bar && (beside == beside_best ? ceiling > highest : beside)) {
            chosen = gap;
            highest = ceiling;
            beside_best = beside;
        }
    }
    return chosen;
}

static nearpath_status split_gaps(scan *self, size_t points) {
    np_similarity *curve = self->curve;
    double cheap_until = curve->run->work + NP_WORK_ROBUST_SPLITS;
    nearpath_status status = NEARPATH_OK;
    size_t splits = 0;
    while (!status &&
           (splits < points || (splits < MOST_CHEAP_SPLITS && curve->run->work < cheap_until))) {
        size_t gap = choose_gap(curve, splits % 2 == 0);
        if (gap == curve->count) {
            break;
        }
        size_t count = curve->count;
        np_run_report(curve->run, "refining ratios", fmin(1, (double)splits / (double)points));
        if (np_tolerance_split(curve->scale, curve->points[gap].tolerance,
                               curve->points[gap + 1].tolerance, 1, 2, self->tolerance)) {
            status = visit(self);
            splits++;
        }
        curve->points[gap].settled = curve->count == count;
        status =
            status ? status : np_run_spend(curve->run, NP_COST_ROBUST_POINT * (double)curve->count);
    }
    return status;
}

/* The point of the highest estimate, if it may beat the best and has not been counted finely. */
static np_point *contender(const np_similarity *curve) {
    np_point *chosen = &curve->points[np_similarity_best(curve)];
    np_bound bar = chosen->lower;
    double highest = -INFINITY;
    for (np_point *point = curve->points; point < curve->points + curve->count; point++) {
        double estimate = np_bound_log(point->lower) + np_bound_log(point->upper);
        if (!point->tightened && np_bound_compare(point->upper, bar) >= 0 && estimate > highest) {
            chosen = point;
            highest = estimate;
        }
    }
    return chosen;
}

static nearpath_status tighten(np_similarity *curve, np_point *point) {
    if (point->tightened) {
        return NEARPATH_OK;
    }
    point->tightened = true;
    return np_similarity_count(curve, point, curve->run->options.eps, NP_WORK_ROBUST_FINE);
}

/* Counts the contenders finely while that is cheap, and then the winner whatever it costs. */
nearpath_status np_similarity_tighten(np_similarity *curve) {
    np_run_report(curve->run, "counting at the best ratio", 0);
    np_similarity_share_risk(curve, MOST_FINE_COUNTS + 1);
    double cheap_until = curve->run->work + NP_WORK_ROBUST_SPLITS;
    nearpath_status status = NEARPATH_OK;
    for (int i = 0; !status && i < MOST_FINE_COUNTS && curve->run->work < cheap_until; i++) {
        status = tighten(curve, contender(curve));
    }
    return status ? status : tighten(curve, &curve->points[np_similarity_best(curve)]);
}

nearpath_status np_similarity_scan(np_similarity *curve, const np_meeting *meeting, size_t points) {
    double passes = NP_COST_ROBUST_COUNT * curve->scale->problem->edge_count;
    scan self = {.curve = curve, .budget = fmax(NP_WORK_ROBUST_SCAN / (double)points, passes)};
    mpq_init(self.tolerance);
    np_similarity_share_risk(curve, 2 * points + MOST_CHEAP_SPLITS + 4);
    nearpath_status status = NEARPATH_OK;
    if (!np_meeting_is_whole(meeting, curve->scale)) {
        status = sweep(&self, meeting, points);
        status = status ? status : split_gaps(&self, points / 2 + 1);
    }
    mpq_clear(self.tolerance);
    return status;
}
