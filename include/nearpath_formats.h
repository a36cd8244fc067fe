/* nearpath's readers: files of graphs, or of problems that hide a graph, become queries.
 *
 * Give a reader its options and its files, then take its records one by one. Most files hold one
 * record; an archive of lattices or a file of spectra holds many. The conventions are those of
 * nearpath.h. Link with -lnearpath-formats -lnearpath. */
#ifndef NEARPATH_FORMATS_H
#define NEARPATH_FORMATS_H

#include <nearpath.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct nearpath_reader nearpath_reader;
typedef struct nearpath_record nearpath_record;

NEARPATH_API nearpath_status nearpath_reader_new(nearpath_reader **reader, nearpath_error *error);
NEARPATH_API void nearpath_reader_free(nearpath_reader *reader);

/* Sets an option by its name on the command line, without the dashes: "format", "as", "weight",
 * "from", "within", "gap-open" and so on. `value` is NULL for a flag. */
NEARPATH_API nearpath_status nearpath_reader_option(nearpath_reader *reader, const char *name,
                                                    const char *value, nearpath_error *error);

typedef struct nearpath_reader_help {
    const char *name;
    const char *argument; /* a word that stands for the value, or NULL for a flag */
    const char *summary;
} nearpath_reader_help;

/* Walks the options from index 0; NULL past the last. With a NULL `problem` they are those of
 * every input, else those that "as" = `problem` adds. */
NEARPATH_API const nearpath_reader_help *nearpath_reader_options(const char *problem, size_t index);

/* Likewise walks the values of "format", and of "as", whose `argument` names its files. */
NEARPATH_API const nearpath_reader_help *nearpath_reader_formats(size_t index);
NEARPATH_API const nearpath_reader_help *nearpath_reader_problems(size_t index);

/* Adds an input, gzipped or not: a file ("-" is standard input), or bytes, which are copied and
 * go by `name` in messages. */
NEARPATH_API nearpath_status nearpath_reader_file(nearpath_reader *reader, const char *path,
                                                  nearpath_error *error);
NEARPATH_API nearpath_status nearpath_reader_bytes(nearpath_reader *reader, const char *name,
                                                   const void *bytes, size_t size,
                                                   nearpath_error *error);

/* Bounds the reading and the building of graphs. The arguments mean what NEARPATH_THREADS,
 * NEARPATH_SECONDS, NEARPATH_BYTES and nearpath_query_progress do for a query, except that
 * `progress` is called on whichever thread reads or builds. */
NEARPATH_API void nearpath_reader_budget(nearpath_reader *reader, size_t threads, double seconds,
                                         size_t bytes, nearpath_progress *progress, void *context);

/* The next record, or NULL at the end. A failure here ends the reading; one bad record among many
 * is handed out, and fails in nearpath_record_query. The reader must outlive its records. */
NEARPATH_API nearpath_status nearpath_reader_next(nearpath_reader *reader, nearpath_record **record,
                                                  nearpath_error *error);
NEARPATH_API void nearpath_record_free(nearpath_record *record);

/* Its key or title in a file of many, else NULL. */
NEARPATH_API const char *nearpath_record_name(const nearpath_record *record);

/* Builds the record's graph if that is still to do, and a query with the ends, criteria and limits
 * that the options and the format give. A problem may build only what can meet those limits, and
 * then sets NEARPATH_PRUNED. Free the query before the record. Different records may be worked on
 * in different threads. The calls below need this one to have succeeded. */
NEARPATH_API nearpath_status nearpath_record_query(nearpath_record *record, nearpath_query **query,
                                                   nearpath_error *error);
NEARPATH_API const nearpath_graph *nearpath_record_graph(const nearpath_record *record);

/* The name of the weight behind a criterion of that query; NULL past the last. */
NEARPATH_API const char *nearpath_record_criterion(const nearpath_record *record, size_t criterion);

/* A named piece of text, even where it is a number. This struct never grows. */
typedef struct nearpath_fact {
    const char *key, *value;
} nearpath_fact;

/* Walks what a user should be told of how the input was taken: its format, the column that gave
 * the weight, the subset that is counted. NULL past the last. The texts last as long as the record,
 * the struct until nearpath_record_assess. */
NEARPATH_API const nearpath_fact *nearpath_record_fact(const nearpath_record *record, size_t index);

/* Walks the doubts about how the input was taken: a guess on thin evidence, or a column that looks
 * like a weight and goes unused. Each names the file, and the option that settles it. NULL past the
 * last. The texts last as long as the record. */
NEARPATH_API const char *nearpath_record_warning(const nearpath_record *record, size_t index);

/* Adds the facts that take counting, such as the rank of a spectrum's annotated peptide. `query`
 * is the record's, and lends its eps and its budget. */
NEARPATH_API nearpath_status nearpath_record_assess(nearpath_record *record,
                                                    const nearpath_query *query,
                                                    nearpath_error *error);

/* A path in the user's own terms: words, an alignment and its CIGAR, a peptide. The facts end with
 * a NULL key, and stay valid until the next call. There are none for a plain graph. */
NEARPATH_API nearpath_status nearpath_record_describe(nearpath_record *record,
                                                      const nearpath_path *path,
                                                      const nearpath_fact **facts,
                                                      nearpath_error *error);

/* What an edge stands for, valid until the next call; NULL if the input gives it no meaning. */
NEARPATH_API const char *nearpath_record_label(nearpath_record *record, nearpath_id edge);

/* Receives output piece by piece; returns false if it could not be written. */
typedef bool nearpath_write(void *context, const char *bytes, size_t size);

/* Writes the graph as a CSV edge list that gives the same answers when it is read back: the ends,
 * senses and limits that the options and the format gave go with it. A false from `write` ends the
 * work with NEARPATH_IO. */
NEARPATH_API nearpath_status nearpath_record_export(nearpath_record *record, nearpath_write *write,
                                                    void *context, nearpath_error *error);

/* A point of a plot: `x` is a decimal, and the rest are base-10 logarithms, as in an interval.
 * `value` is NAN where only the bounds are known. This struct never grows. */
typedef struct nearpath_point {
    const char *x;
    double value, lower, upper;
} nearpath_point;

/* Writes points, given in order of x either way, as the SVG picture that the command draws of a
 * profile or a robust answer. `options` end with a NULL key, and may be NULL; one with a NULL value
 * is left out. They are "title", "subtitle", "x-title" and "y-title"; "style", which is "band" (the
 * default) or "bars" for points with nothing known between them; and "mark" and "second-mark", each
 * a vertical line, given as words that end in its x, such as "optimum 12.5". */
NEARPATH_API nearpath_status nearpath_plot(const nearpath_point *points, size_t count,
                                           const nearpath_fact *options, nearpath_write *write,
                                           void *context, nearpath_error *error);

#ifdef __cplusplus
}
#endif
#endif
