/* Takes one fuzzing input through the readers. An input is lines such as "--weight=cost" or
 * "--longest", and then the files, with a line "--" between any two. */
#ifndef TESTS_SPECIMEN_H
#define TESTS_SPECIMEN_H

#include <nearpath_formats.h>

/* Walks the targets: the formats, the problems, and "any", which leaves the format to be detected.
 * NULL past the last. tests/fuzz/seeds has a folder for each. */
const char *specimen_target(size_t index);

/* Reads the first records, describes a path of each, and reads its export back. Returns the first
 * failure. Aborts if a failure has no message, or if an export does not give the same graph. */
nearpath_status specimen_read(const char *target, const char *bytes, size_t size,
                              nearpath_error *error);

#endif
