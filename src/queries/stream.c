/* Streams of paths: list and sample. */
#include <stdlib.h>

#include "base/costs.h"
#include "base/error.h"
#include "planning/path_source.h"

struct nearpath_paths {
    np_run run; /* one for the life of the stream */
    np_path_source source;
    np_pool pool;
    np_shown_path shown;
    nearpath_status status; /* a failure is final */
    nearpath_error error;
};

void nearpath_paths_free(nearpath_paths *paths) {
    if (paths) {
        np_path_source_release(&paths->source, &paths->run);
        np_pool_release(&paths->pool);
        free(paths);
    }
}

static nearpath_status open_stream(const nearpath_query *query, bool listing,
                                   nearpath_paths **paths, nearpath_error *error) {
    *paths = NULL;
    nearpath_paths *self = np_allocate_zeroed(1, sizeof *self);
    if (!self) {
        return NP_OUT_OF_MEMORY(error);
    }
    self->source.query = query;
    np_summary_init(&self->source.summary, query);
    np_query_start(query, &self->run, &self->error);
    nearpath_status status = (listing ? np_path_source_start_list
                                      : np_path_source_start_sample)(&self->source, &self->run);
    if (!status && !np_shown_path_start(&self->shown, self->source.depth, query->criterion_count,
                                        &self->pool)) {
        status = NP_OUT_OF_MEMORY(&self->error);
    }
    if (status) {
        np_explain(error, "%s", self->error.message);
        nearpath_paths_free(self);
        return status;
    }
    *paths = self;
    return NEARPATH_OK;
}

nearpath_status nearpath_list(const nearpath_query *query, nearpath_paths **paths,
                              nearpath_error *error) {
    return open_stream(query, true, paths, error);
}

nearpath_status nearpath_sample(const nearpath_query *query, nearpath_paths **paths,
                                nearpath_error *error) {
    return open_stream(query, false, paths, error);
}

nearpath_status nearpath_paths_next(nearpath_paths *paths, const nearpath_path **path,
                                    nearpath_error *error) {
    *path = NULL;
    np_run *run = &paths->run;
    run->caller = pthread_self();
    np_route route = {0};
    /* Whatever the caller does with a path takes time too, so the clock is read every few. */
    if (!paths->status) {
        paths->status = np_run_spend(run, NP_COST_STREAMED_PATH);
    }
    if (!paths->status) {
        paths->status = np_path_source_next(&paths->source, run, &route);
    }
    if (paths->status) {
        return NP_FAIL(error, paths->status, "%s", paths->error.message);
    }
    if (route.count > 0) {
        np_show_path(&paths->shown, paths->source.query, &paths->source.problem,
                     &paths->source.summary, route);
        *path = &paths->shown.path;
    }
    return NEARPATH_OK;
}
