/* read FILE WITHIN: counts the near-optimal paths of each graph in a file of any format.
 * It is valid C and C++:  cc read.c $(pkg-config --cflags --libs nearpath-formats) */
#include <stdio.h>

#include <nearpath_formats.h>

static bool count_record(nearpath_record *record, nearpath_error *error) {
    nearpath_query *query = NULL;
    nearpath_count_answer *answer = NULL;
    bool failed =
        nearpath_record_query(record, &query, error) || nearpath_count(query, &answer, error);
    if (!failed) {
        printf("between %s and %s paths\n", answer->count->lower, answer->count->upper);
    }
    nearpath_count_free(answer);
    nearpath_query_free(query);
    return !failed;
}

int main(int count, char **arguments) {
    nearpath_error error = {"usage: read FILE WITHIN"};
    nearpath_reader *reader = NULL;
    nearpath_record *record = NULL;
    bool failed = count != 3 || nearpath_reader_new(&reader, &error) ||
                  nearpath_reader_option(reader, "within", arguments[2], &error) ||
                  nearpath_reader_file(reader, arguments[1], &error) ||
                  nearpath_reader_next(reader, &record, &error);
    while (!failed && record) {
        failed = !count_record(record, &error);
        nearpath_record_free(record);
        failed = failed || nearpath_reader_next(reader, &record, &error);
    }
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    nearpath_reader_free(reader);
    return failed;
}
