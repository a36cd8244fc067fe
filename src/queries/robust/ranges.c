#include "queries/robust/ranges.h"

#include "base/attempt.h"
#include "planning/planner.h"

/* A range ends 10^STEP below the one above it, which the splits of a scan can still reach. It is
 * worth a scan of its own if the sets stop growing 10^JUMP before that. */
enum { STEP = 6, JUMP = 3 };

/* The digits of the optimum that a range must resolve, as for any rounded length. */
enum { RESOLVED_DIGITS = 15 };

/* With both horizons at this tolerance, unless it is NULL. */
static nearpath_status normalise(const np_ranges *self, const mpq_t tolerance, np_problem *problem,
                                 np_summary *summary) {
    nearpath_query query = *self->query;
    mpq_t gaps[2];
    mpq_inits(gaps[0], gaps[1], NULL);
    for (size_t c = 0; tolerance && c < 2; c++) {
        mpq_mul(gaps[c], tolerance, self->scale.gaps_per_unit[c]);
        query.criteria[c].horizon = gaps[c];
    }
    nearpath_status status = np_normalise(&query, NP_BEST_FIRST, self->run, problem, summary);
    mpq_clears(gaps[0], gaps[1], NULL);
    return status;
}

nearpath_status np_ranges_load(np_ranges *ranges, size_t index) {
    const np_range *range = index > 0 ? &ranges->items[index] : NULL;
    ranges->index = index;
    np_problem_release(&ranges->problem, ranges->run);
    nearpath_status status =
        normalise(ranges, range ? range->horizon : NULL, &ranges->problem, &ranges->summary);
    ranges->scale.horizon = range ? range->horizon : NULL;
    return status || ranges->problem.vertex_count == 0
               ? status
               : np_tolerance_set(&ranges->scale, &ranges->summary, range ? range->widest : NULL,
                                  ranges->run->error);
}

static bool is_coarse(const np_ranges *self, size_t c) {
    const np_criterion *criterion = &self->problem.criteria[c];
    const np_criterion_summary *summary = &self->summary.criteria[c];
    mpq_t error, size;
    mpq_inits(error, size, NULL);
    np_number_to_mpq(
        error, np_number_make(criterion->margin, criterion->exponent + RESOLVED_DIGITS, false));
    mpq_abs(size, summary->extremes[np_best_side(&self->query->criteria[c])].low);
    bool coarse = summary->reweighted && mpq_cmp(error, size) > 0;
    mpq_clears(error, size, NULL);
    return coarse;
}

/* Sets `widest` to a tolerance that admits every path whose edges each need at most `end`. */
static nearpath_status find_reach(const np_ranges *self, np_range *range) {
    np_problem problem = {0};
    np_summary summary;
    np_summary_init(&summary, self->query);
    nearpath_status status = normalise(self, range->end, &problem, &summary);
    for (size_t c = 0; c < 2; c++) {
        mpq_ptr reach = summary.criteria[c].reach;
        mpq_div(reach, reach, self->scale.gaps_per_unit[c]);
        mpq_set(range->widest, mpq_cmp(reach, range->widest) > 0 ? reach : range->widest);
    }
    np_problem_release(&problem, self->run);
    np_summary_clear(&summary);
    return status;
}

/* Fills in the range below the one that is loaded, and says whether it is needed. */
static nearpath_status propose(const np_ranges *self, np_range *range, bool *needed) {
    const np_criterion *criteria = self->problem.criteria;
    bool coarse = is_coarse(self, 0) || is_coarse(self, 1);
    bool vast =
        np_length_max(criteria[0].longest, criteria[1].longest) > np_power_of_ten(STEP + JUMP);
    mpq_set(range->end, self->scale.widest);
    np_mpq_shift(range->end, -STEP);
    /* Only a DAG can be given a horizon. */
    *needed =
        !self->problem.family && (coarse || vast) && mpq_cmp(range->end, self->scale.blur) > 0;
    nearpath_status status = *needed ? find_reach(self, range) : NEARPATH_OK;
    mpq_set(range->horizon, range->widest);
    np_mpq_shift(range->horizon, JUMP);
    bool jumps = mpq_sgn(range->widest) > 0 && mpq_cmp(range->horizon, range->end) < 0;
    *needed = *needed && !status && (coarse || jumps);
    if (mpq_cmp(range->widest, range->end) > 0) {
        mpq_set(range->widest, range->end);
    }
    /* The horizon leaves room for rounding a tolerance up. */
    mpq_mul_2exp(range->horizon, range->widest, 1);
    if (mpq_sgn(range->widest) == 0) {
        mpq_cmp_ui(range->end, 1, 1) < 0 ? mpq_set(range->horizon, range->end)
                                         : mpq_set_ui(range->horizon, 1, 1);
    }
    return status;
}

static void clear_range(np_range *range) {
    mpq_clears(range->widest, range->end, range->horizon, NULL);
}

/* Every similarity is proportional to the total, of which a family gives only rough bounds unasked.
 * Its part of eps is small enough to fit beside those of the three sets. */
static nearpath_status narrow_total(np_ranges *self) {
    np_attempt attempt = np_attempt_within(self->run, INFINITY);
    attempt.options.eps = expm1(log1p(self->run->options.eps) / 64);
    attempt.options.confidence = np_shared_confidence(attempt.options.confidence, 2);
    np_interval *total = &self->summary.total;
    nearpath_status status = NP_ATTEMPT(&attempt, np_plan_total(&self->problem, self->run, total));
    np_problem_allow_for_masses(&self->problem, total);
    return np_optional(self->run, status);
}

nearpath_status np_ranges_find(np_ranges *ranges) {
    np_summary_init(&ranges->summary, ranges->query);
    ranges->summary.wants_total = true;
    np_tolerance_init(&ranges->scale, ranges->query, &ranges->problem, ranges->additive);
    nearpath_status status = np_ranges_load(ranges, 0);
    if (!status && ranges->problem.family && ranges->problem.vertex_count > 0) {
        status = narrow_total(ranges);
    }
    for (bool needed = ranges->problem.vertex_count > 0; !status && needed;) {
        if (!np_run_reserve(ranges->run, &ranges->items, &ranges->capacity, ranges->count + 1,
                            sizeof(np_range))) {
            return np_run_refused(ranges->run);
        }
        np_range *range = &ranges->items[ranges->count];
        mpq_inits(range->widest, range->end, range->horizon, NULL);
        if (ranges->count++ == 0) {
            mpq_set(range->widest, ranges->scale.widest);
            np_tolerance_round(&ranges->scale, range->widest, NP_UP);
            continue;
        }
        status = propose(ranges, range, &needed);
        if (needed) {
            status = np_ranges_load(ranges, ranges->count - 1);
        } else {
            clear_range(&ranges->items[--ranges->count]);
        }
    }
    /* The array may have moved. */
    ranges->scale.horizon = ranges->index > 0 ? ranges->items[ranges->index].horizon : NULL;
    return status;
}

void np_ranges_release(np_ranges *ranges) {
    for (size_t i = 0; i < ranges->count; i++) {
        clear_range(&ranges->items[i]);
    }
    np_run_free(ranges->run, ranges->items);
    np_tolerance_clear(&ranges->scale);
    np_summary_clear(&ranges->summary);
    np_problem_release(&ranges->problem, ranges->run);
}
