/* Where answers go: standard output, or a file that is written whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <nearpath.h>
#include <stdatomic.h>

#include "text/buffer.h"

/* One that is {0} swallows what it is given. */
typedef struct output {
    const char *name;
    char *path, *draft; /* the draft replaces the path at the end; both NULL if written directly */
    int descriptor;
    bool open, terminal;
    atomic_int failure; /* the errno of the first write that failed */
} output;

/* A NULL path, or "-", is standard output. */
nearpath_status output_open(output *destination, const char *path, nearpath_error *error);
void output_write(output *destination, const char *bytes, size_t size);

/* Puts the file in place if `keep`, and reports what went wrong with any write. A reader that has
 * closed its pipe has all it wants, so that is no failure. */
nearpath_status output_close(output *destination, bool keep, nearpath_error *error);

#endif
