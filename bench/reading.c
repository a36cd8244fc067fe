/* reading FILE: reads a graph through the library, asks nothing of it, and prints its size. */
#include <nearpath_formats.h>
#include <stdio.h>

int main(int count, char **arguments) {
    nearpath_reader *reader = NULL;
    nearpath_record *record = NULL;
    nearpath_query *query = NULL;
    nearpath_error error = {"usage: reading FILE"};
    bool read = count == 2 && !nearpath_reader_new(&reader, &error) &&
                !nearpath_reader_file(reader, arguments[1], &error) &&
                !nearpath_reader_next(reader, &record, &error) && record &&
                !nearpath_record_query(record, &query, &error);
    if (read) {
        (void)printf("{\"edges\": %zu}\n",
                     nearpath_graph_edge_count(nearpath_record_graph(record)));
    } else {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    nearpath_query_free(query);
    nearpath_record_free(record);
    nearpath_reader_free(reader);
    return !read;
}
