/* Prints paths, at the rate at which the library finds them. */
#ifndef CLI_PATH_PRINTER_H
#define CLI_PATH_PRINTER_H

#include "session.h"

/* The text of an edge or a vertex, kept for when the next path passes it too. */
typedef struct spelling {
    char text[27];
    uint8_t size;
    uint32_t owner; /* the id plus 1 */
} spelling;

typedef struct path_printer {
    job *work;
    const nearpath_graph *graph;
    spelling *steps, *vertices; /* by id & mask */
    size_t mask;
    bool *parallel;  /* by edge; found when it is first needed */
    bool undirected; /* an edge may not say which vertex a path comes to */
    bool printed;
} path_printer;

/* Free the printer whether or not this succeeds. */
nearpath_status printer_start(path_printer *printer, job *work);
void printer_free(path_printer *printer);

/* The members of a path's JSON object. */
nearpath_status printer_json(path_printer *printer, const nearpath_path *path);
/* A line that starts with the lengths, or a block of rows if the path has several facts. */
nearpath_status printer_line(path_printer *printer, const nearpath_path *path);
/* Rows of a report. */
nearpath_status printer_rows(path_printer *printer, const nearpath_path *path);

#endif
