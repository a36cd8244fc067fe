#include "precision/rescale.h"

#include <math.h>

#include "precision/rounding.h"

nearpath_query np_query_below(const nearpath_query *query, const mpq_t ceiling) {
    nearpath_query below = *query;
    np_asked_criterion *asked = &below.criteria[0];
    asked->has[np_worst_side(asked)] = true;
    asked->exact[np_worst_side(asked)] = ceiling;
    return below;
}

static double log10_margin(const np_criterion *criterion) {
    return log10(np_length_to_double(criterion->margin)) + criterion->exponent;
}

nearpath_status np_rescale_problem(const nearpath_query *query, np_length length, np_run *run,
                                   np_problem *problem, np_summary *summary, mpq_t ceiling,
                                   bool *rescaled) {
    const np_criterion *criterion = &problem->criteria[0];
    np_length value = np_round_length(criterion, length, NP_WORSE);
    *rescaled = false;
    /* A ceiling that is a margin below the slack is tighter than the limit that it replaces. */
    if (!summary->criteria[0].reweighted ||
        value - criterion->offset + criterion->margin >= criterion->slack * criterion->unit ||
        (value < 0 ? -value : value) / (2 * NP_FINE_MARGINS) > criterion->margin) {
        return NEARPATH_OK;
    }
    np_user_length(criterion, summary->criteria[0].origin, length, NP_WORSE, ceiling);
    nearpath_query below = np_query_below(query, ceiling);
    np_problem smaller = {0};
    np_summary smaller_summary;
    np_summary_init(&smaller_summary, query);
    nearpath_status status = np_normalise(&below, NP_BEST_FIRST, run, &smaller, &smaller_summary);
    *rescaled = !status && (smaller.vertex_count == 0 ||
                            log10_margin(&smaller.criteria[0]) < log10_margin(criterion) - 3);
    np_problem_release(*rescaled ? problem : &smaller, run);
    np_summary_clear(*rescaled ? summary : &smaller_summary);
    if (*rescaled) {
        *problem = smaller;
        *summary = smaller_summary;
    }
    return status;
}
