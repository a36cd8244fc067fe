/* Failures: a status for programs and a message for people. */
#ifndef NP_BASE_ERROR_H
#define NP_BASE_ERROR_H

#include <nearpath.h>

/* Writes the message, if `error` is not NULL. */
void np_explain(nearpath_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Puts text, such as a file and a line, before the message that is already there. */
void np_prefix(nearpath_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Explains a failure and yields its status. A macro, so that analysers see the status. */
#define NP_FAIL(error, status, ...) (np_explain((error), __VA_ARGS__), (nearpath_status)(status))
#define NP_OUT_OF_MEMORY(error) NP_FAIL((error), NEARPATH_NO_MEMORY, "out of memory")

#endif
