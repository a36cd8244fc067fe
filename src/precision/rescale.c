#include "precision/rescale.h"

#include <math.h>

#include "precision/rounding.h"

nearpath_query np_query_below(const nearpath_query *query, nearpath_number ceiling) {
    nearpath_query below = *query;
    np_asked_criterion *asked = &below.criteria[0];
    nearpath_limit kind = asked->longest ? NEARPATH_MIN : NEARPATH_MAX;
    asked->has[kind] = true;
    asked->limit[kind] = ceiling;
    return below;
}

static double log10_margin(const np_criterion *criterion) {
    return log10(np_length_to_double(criterion->margin)) + criterion->exponent;
}

nearpath_status np_rescale_problem(const nearpath_query *query, np_length length, np_run *run,
                                   np_problem *problem, np_summary *summary,
                                   nearpath_number *ceiling, bool *refined) {
    const np_criterion *criterion = &problem->criteria[0];
    *refined = false;
    if (problem->criterion_count > 1 || criterion->margin == 0 || length >= criterion->sure_slack) {
        return NEARPATH_OK;
    }
    np_length value = np_round_length(criterion, length, NP_WORSE);
    *ceiling = np_number_make(criterion->negated ? -value : value, criterion->exponent, false);
    if ((value < 0 ? -value : value) / (2 * NP_FINE_MARGINS) > criterion->margin) {
        return NEARPATH_OK;
    }
    nearpath_query below = np_query_below(query, *ceiling);
    np_problem finer = {0};
    nearpath_status status = np_normalise(&below, NP_BEST_FIRST, run, &finer, summary);
    *refined = !status && finer.vertex_count > 0 &&
               log10_margin(&finer.criteria[0]) < log10_margin(criterion) - 3;
    np_problem_release(*refined ? problem : &finer, run);
    if (*refined) {
        *problem = finer;
    }
    return status;
}
