/* The command explains its own failures the way the library does. */
#ifndef CLI_FAILURE_H
#define CLI_FAILURE_H

#include <nearpath.h>

void explain(nearpath_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define FAIL(error, status, ...) (explain((error), __VA_ARGS__), (nearpath_status)(status))
#define MISUSE(error, ...) FAIL((error), NEARPATH_BAD_ARGUMENT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL((error), NEARPATH_NO_MEMORY, "out of memory")

typedef enum exit_code {
    EXIT_ANSWERED = 0,
    EXIT_BAD_INPUT = 1,
    EXIT_BAD_USAGE = 2,
    EXIT_STOPPED = 3
} exit_code;

exit_code exit_code_of(nearpath_status status);

/* The one to exit with when both came up: an error outweighs a stop. */
exit_code graver(exit_code first, exit_code second);

#endif
