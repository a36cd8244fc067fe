#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void np_explain(nearpath_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void np_prefix(nearpath_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    nearpath_error rest = *error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    size_t used = strlen(error->message);
    (void)snprintf(error->message + used, sizeof error->message - used, "%s", rest.message);
}
