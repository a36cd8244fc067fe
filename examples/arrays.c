/* Builds a graph from arrays, and counts its shortest paths. The doubles mean the decimals that
 * they were written as, so 0.1 + 0.2 ties with 0.3. */
#include <stdio.h>

#include <nearpath.h>

int main(void) {
    const nearpath_id from[] = {0, 1, 0, 0}, to[] = {1, 2, 2, 2};
    const double km[] = {0.1, 0.2, 0.3, 0.4};
    const nearpath_array weights[] = {{NEARPATH_DOUBLES, km}};

    nearpath_error error;
    nearpath_builder *builder = NULL;
    nearpath_graph *graph = NULL;
    nearpath_query *query = NULL;
    nearpath_count_answer *answer = NULL;
    bool failed = nearpath_builder_new(1, &builder, &error) ||
                  nearpath_builder_edges(builder, 4, from, to, weights, NULL, false, &error);
    if (failed) {
        nearpath_builder_free(builder);
    }
    failed = failed || nearpath_builder_freeze(builder, &graph, &error) ||
             nearpath_query_new(graph, &query, &error) ||
             nearpath_query_limit(query, 0, NEARPATH_WITHIN, "0", &error) ||
             nearpath_count(query, &answer, &error);
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    } else {
        printf("%s paths of length %s\n", answer->count->estimate, answer->optimum[0]);
    }
    nearpath_count_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return failed;
}
