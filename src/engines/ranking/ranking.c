#include "engines/ranking/ranking.h"
#include "graph/family.h"

nearpath_status np_ranking_new(const np_problem *problem, np_run *run, np_ranking **ranking) {
    if (problem->family) {
        return problem->family->rank(problem, run, ranking);
    }
    bool plain = problem->criteria[0].floor == 0;
    for (size_t c = 1; c < problem->criterion_count; c++) {
        const np_criterion *criterion = &problem->criteria[c];
        plain = plain && criterion->floor == 0 && criterion->slack >= criterion->longest;
    }
    return (plain ? np_rank_by_sidetracks : np_rank_by_search)(problem, run, ranking);
}

void np_ranking_free(np_ranking *ranking, np_run *run) {
    if (ranking) {
        ranking->release(ranking, run);
    }
}
