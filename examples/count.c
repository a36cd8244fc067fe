/* Counts the paths across a grid that are within 10% of the shortest, and prints the best three.
 * It is valid C and C++:  cc count.c $(pkg-config --cflags --libs nearpath) */
#include <stdio.h>

#include <nearpath.h>

enum { SIDE = 12 };

static nearpath_status add_edge(nearpath_builder *builder, nearpath_id from, nearpath_id to,
                                nearpath_error *error) {
    nearpath_number weight = nearpath_integer(10 + from * to % 17);
    return nearpath_builder_edge(builder, from, to, &weight, NULL, error);
}

static nearpath_status make_grid(nearpath_graph **graph, nearpath_error *error) {
    nearpath_builder *builder = NULL;
    nearpath_status status = nearpath_builder_new(1, &builder, error);
    for (int index = 0; !status && index < SIDE * SIDE; index++) {
        nearpath_id vertex = 0;
        status = nearpath_builder_vertex(builder, NULL, 0, &vertex, error);
        if (!status && vertex % SIDE > 0) {
            status = add_edge(builder, vertex - 1, vertex, error);
        }
        if (!status && vertex >= SIDE) {
            status = add_edge(builder, vertex - SIDE, vertex, error);
        }
    }
    if (status) {
        nearpath_builder_free(builder);
        return status;
    }
    return nearpath_builder_freeze(builder, graph, error);
}

static nearpath_status print_best(const nearpath_query *query, int most, nearpath_error *error) {
    nearpath_paths *paths = NULL;
    const nearpath_path *path = NULL;
    nearpath_status status = nearpath_list(query, &paths, error);
    while (!status && most-- > 0 && !(status = nearpath_paths_next(paths, &path, error)) && path) {
        printf("length %s in %zu edges\n", path->lengths[0], path->edge_count);
    }
    nearpath_paths_free(paths);
    return status;
}

int main(void) {
    nearpath_error error;
    nearpath_graph *graph = NULL;
    nearpath_query *query = NULL;
    nearpath_count_answer *answer = NULL;
    bool failed = make_grid(&graph, &error) || nearpath_query_new(graph, &query, &error) ||
                  nearpath_query_limit(query, 0, NEARPATH_WITHIN, "10%", &error) ||
                  nearpath_count(query, &answer, &error);
    if (!failed) {
        printf("between %s and %s of %s paths\n", answer->count->lower, answer->count->upper,
               answer->total->estimate);
        failed = print_best(query, 3, &error) != NEARPATH_OK;
    }
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    nearpath_count_free(answer);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return failed;
}
