/* The bytes of one input: from a file or from memory, out of gzip, and out of a tar of one file. */
#ifndef NP_FORMATS_BYTES_SOURCE_H
#define NP_FORMATS_BYTES_SOURCE_H

#include "base/run.h"

/* A file, unless it has `bytes`. */
typedef struct np_input {
    char *name, *bytes;
    size_t size;
} np_input;

typedef struct np_source np_source;

/* The input's bytes must outlive the source. Messages leave the name to the caller. */
nearpath_status np_source_open(const np_input *input, np_run *run, np_source **source);
void np_source_close(np_source *source);

/* Reads `size` bytes, or fewer at the end. */
nearpath_status np_source_read(np_source *source, char *bytes, size_t size, size_t *count);

#endif
