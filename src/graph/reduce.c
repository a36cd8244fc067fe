#include "graph/reduce.h"

#include "graph/ring.h"

#define LENGTH int64_t
#define NAMED(name) name##_narrow
#include "graph/reduce_passes.h"

#define LENGTH np_length
#define NAMED(name) name##_wide
#include "graph/reduce_passes.h"

nearpath_status np_reduce(np_problem *problem, size_t criterion, np_run *run) {
    np_criterion *own = &problem->criteria[criterion];
    np_ring ring = np_ring_of(problem);
    void *known = np_run_array(run, ring.size, 2 * np_column_item_size(own->weight.wide));
    if (!known) {
        return np_run_refused(run);
    }
    own->weight.wide ? reduce_wide(problem, own, ring.mask, known)
                     : reduce_narrow(problem, own, ring.mask, known);
    np_run_free(run, known);
    return NEARPATH_OK;
}

nearpath_status np_flag_far_edges(const np_problem *problem, size_t criterion, np_run *run,
                                  bool *keep, bool *dropped) {
    const np_criterion *own = &problem->criteria[criterion];
    void *rooms = np_run_zeroed(run, problem->vertex_count, np_column_item_size(own->weight.wide));
    if (!rooms) {
        return np_run_refused(run);
    }
    *dropped |= own->weight.wide ? flag_far_wide(problem, own, keep, rooms)
                                 : flag_far_narrow(problem, own, keep, rooms);
    np_run_free(run, rooms);
    return NEARPATH_OK;
}

nearpath_status np_longest_length(const np_problem *problem, size_t criterion, np_run *run,
                                  np_length *longest) {
    np_column weight = problem->criteria[criterion].weight;
    np_ring ring = np_ring_of(problem);
    void *known = np_run_array(run, ring.size, np_column_item_size(weight.wide));
    if (!known) {
        return np_run_refused(run);
    }
    *longest = weight.wide ? longest_wide(problem, weight.items, ring.mask, known)
                           : longest_narrow(problem, weight.items, ring.mask, known);
    np_run_free(run, known);
    return NEARPATH_OK;
}
