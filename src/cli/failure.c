#include "failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void explain(nearpath_error *error, const char *format, ...) {
    /* The old message may be one of the arguments. */
    nearpath_error written;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(written.message, sizeof written.message, format, arguments);
    va_end(arguments);
    memcpy(error->message, written.message, strlen(written.message) + 1);
}

exit_code exit_code_of(nearpath_status status) {
    switch (status) {
    case NEARPATH_OK:
        return EXIT_ANSWERED;
    case NEARPATH_BAD_ARGUMENT:
        return EXIT_BAD_USAGE;
    case NEARPATH_NO_MEMORY:
    case NEARPATH_MEMORY_LIMIT:
    case NEARPATH_TIME_LIMIT:
    case NEARPATH_CANCELLED:
    case NEARPATH_GAVE_UP:
        return EXIT_STOPPED;
    default:
        return EXIT_BAD_INPUT;
    }
}

exit_code graver(exit_code first, exit_code second) {
    static const int gravity[] = {
        [EXIT_ANSWERED] = 0, [EXIT_STOPPED] = 1, [EXIT_BAD_USAGE] = 2, [EXIT_BAD_INPUT] = 3};
    return gravity[first] >= gravity[second] ? first : second;
}
