#include "support/verbs.h"

#include <stdio.h>

#include "base/random.h"
#include "graph/question.h"

bool verb_takes(verb which, size_t criteria) {
    return which == VERB_ROBUST ? criteria == 2 : which < VERB_PROFILE || criteria == 1;
}

static void note(char digest[VERB_DIGEST], const char *first, const char *second) {
    (void)snprintf(digest, VERB_DIGEST, "%.100s %.100s", first ? first : "", second ? second : "");
}

static nearpath_status ask_paths(verb which, const nearpath_query *query, char digest[VERB_DIGEST],
                                 nearpath_error *error) {
    nearpath_paths *paths = NULL;
    nearpath_status status =
        (which == VERB_LIST ? nearpath_list : nearpath_sample)(query, &paths, error);
    for (int i = 0; !status && i < 40; i++) {
        const nearpath_path *path;
        status = nearpath_paths_next(paths, &path, error);
        if (!status && path) {
            note(digest, path->lengths[0], NULL);
        }
    }
    nearpath_paths_free(paths);
    return status;
}

/* It chooses its own limits. */
static nearpath_status ask_robust(const nearpath_query *query, nearpath_robust_answer **answer,
                                  nearpath_error *error) {
    nearpath_query unlimited = *query;
    unlimited.criteria[0].has[NEARPATH_WITHIN] = unlimited.criteria[1].has[NEARPATH_WITHIN] = false;
    return nearpath_robust(&unlimited, 3, false, answer, error);
}

nearpath_status verb_ask(verb which, const nearpath_query *query, char digest[VERB_DIGEST],
                         nearpath_error *error) {
    nearpath_count_answer *count = NULL;
    nearpath_info_answer *info = NULL;
    nearpath_edges_answer *edges = NULL;
    nearpath_profile_answer *profile = NULL;
    nearpath_threshold_answer *threshold = NULL;
    nearpath_robust_answer *robust = NULL;
    nearpath_status status = NEARPATH_OK;
    digest[0] = '\0';
    if (which == VERB_LIST || which == VERB_SAMPLE) {
        status = ask_paths(which, query, digest, error);
    } else if (which == VERB_COUNT && !(status = nearpath_count(query, &count, error))) {
        note(digest, count->count->lower, count->count->upper);
    } else if (which == VERB_INFO && !(status = nearpath_info(query, &info, error))) {
        note(digest, info->total->lower, info->longest[0]);
    } else if (which == VERB_EDGES && !(status = nearpath_edges(query, &edges, error))) {
        (void)snprintf(digest, VERB_DIGEST, "%a", edges->edge_count ? edges->share[0] : 0);
    } else if (which == VERB_PROFILE && !(status = nearpath_profile(query, 4, &profile, error))) {
        note(digest, profile->point_count > 2 ? profile->counts[2]->lower : NULL, NULL);
    } else if (which == VERB_THRESHOLD &&
               !(status = nearpath_threshold(query, "0.3", true, &threshold, error))) {
        note(digest, threshold->lower, threshold->upper);
    } else if (which == VERB_ROBUST && !(status = ask_robust(query, &robust, error))) {
        note(digest, robust->point_count ? robust->ratios[robust->best] : NULL, robust->meet_upper);
    }
    nearpath_count_free(count);
    nearpath_info_free(info);
    nearpath_edges_free(edges);
    nearpath_profile_free(profile);
    nearpath_threshold_free(threshold);
    nearpath_robust_free(robust);
    return status;
}

static nearpath_status named(nearpath_builder *builder, uint32_t index, nearpath_id *vertex,
                             nearpath_error *error) {
    char name[16];
    int length = snprintf(name, sizeof name, "%u", index);
    return nearpath_builder_vertex(builder, name, (size_t)length, vertex, error);
}

nearpath_status verb_grid(uint32_t side, size_t weight_count, uint64_t top, bool masses,
                          nearpath_graph **graph, nearpath_error *error) {
    np_random random = np_random_stream(side, top);
    nearpath_builder *builder;
    *graph = NULL;
    nearpath_status status = nearpath_builder_new(weight_count, &builder, error);
    for (uint32_t i = 0; !status && i < 2 * side * side; i++) {
        uint32_t from = i / 2;
        if (i % 2 ? from / side + 1 == side : from % side + 1 == side) {
            continue;
        }
        nearpath_number weights[4];
        uint64_t truth = np_random_below(&random, top);
        for (size_t k = 0; k < weight_count; k++) {
            weights[k] =
                nearpath_integer((int64_t)(1 + (truth + np_random_below(&random, top)) / 2));
        }
        nearpath_number mass = {.low = 5 + np_random_below(&random, 9), .exponent = -1};
        nearpath_id tail, head;
        status = named(builder, from, &tail, error);
        status = status ? status : named(builder, from + (i % 2 ? side : 1), &head, error);
        if (!status) {
            status =
                nearpath_builder_edge(builder, tail, head, weights, masses ? &mass : NULL, error);
        }
    }
    if (status) {
        nearpath_builder_free(builder);
        return status;
    }
    return nearpath_builder_freeze(builder, graph, error);
}

nearpath_status verb_query(const nearpath_graph *graph, size_t weight_count, const char *gap,
                           nearpath_query **query, nearpath_error *error) {
    nearpath_status status = nearpath_query_new(graph, query, error);
    for (size_t k = 0; !status && k < weight_count; k++) {
        status = nearpath_query_criterion(*query, k, false, error);
        status = status ? status : nearpath_query_limit(*query, k, NEARPATH_WITHIN, gap, error);
    }
    return status;
}
