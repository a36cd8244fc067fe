#include "base/error.h"
#include "engines/laplacian/laplacian.h"

nearpath_status np_laplacian_shares(const np_problem *problem, np_run *run, double *lower,
                                    double *upper) {
    for (size_t i = 0; i < problem->criterion_count; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        if (criterion->floor > 0 || criterion->slack < criterion->longest) {
            return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                           "the shares of the edges cannot be certified under these limits");
        }
    }
    return np_laplacian_total_shares(problem, run, lower, upper);
}
