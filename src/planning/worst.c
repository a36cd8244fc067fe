#include "planning/worst.h"

#include "base/attempt.h"

/* The worst solution is the optimum of the opposite question. */
static nearpath_status measure(const nearpath_query *query, size_t criterion, np_run *run,
                               np_criterion_summary *known) {
    nearpath_limit side = np_worst_side(&query->criteria[criterion]);
    nearpath_query opposite = np_query_unlimited(query);
    opposite.criteria[0] = opposite.criteria[criterion];
    opposite.criteria[0].longest = !opposite.criteria[0].longest;
    opposite.criterion_count = 1;
    np_problem problem = {0};
    np_summary summary;
    np_summary_init(&summary, &opposite);
    np_attempt attempt = np_attempt_within(run, NP_WORK_TOTAL);
    nearpath_status status =
        NP_ATTEMPT(&attempt, np_normalise(&opposite, NP_BEST_FIRST, run, &problem, &summary));
    if (!status && summary.criteria[0].measured[side]) {
        mpq_swap(known->extremes[side].low, summary.criteria[0].extremes[side].low);
        mpq_swap(known->extremes[side].high, summary.criteria[0].extremes[side].high);
        known->measured[side] = true;
    }
    np_summary_clear(&summary);
    np_problem_release(&problem, run);
    /* A family refuses as bad input an optimum that it cannot find. */
    return status == NEARPATH_BAD_INPUT ? NEARPATH_OK : np_optional(run, status);
}

nearpath_status np_measure_worst(const nearpath_query *query, np_run *run, np_summary *summary) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < query->criterion_count; i++) {
        const np_asked_criterion *asked = &query->criteria[i];
        const bool *measured = summary->criteria[i].measured;
        if (measured[np_best_side(asked)] && !measured[np_worst_side(asked)]) {
            status = measure(query, i, run, &summary->criteria[i]);
        }
    }
    return status;
}
