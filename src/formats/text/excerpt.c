#include "formats/text/excerpt.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

np_excerpt np_option(const np_settings *settings, const char *name, nearpath_error *error) {
    const char *value = np_setting(settings, name);
    return (np_excerpt){value ? np_span_trim(np_span_of(value)) : (np_span){0}, name, 0, error};
}

size_t np_excerpt_line(const np_excerpt *excerpt, np_span place) {
    size_t offset = (size_t)((uintptr_t)place.at - (uintptr_t)excerpt->text.at);
    np_span before = {excerpt->text.at, offset <= excerpt->text.length ? offset : 0};
    return excerpt->line + np_span_count(before, '\n');
}

void np_excerpt_explain(const np_excerpt *excerpt, np_span place, const char *format, ...) {
    char message[sizeof(nearpath_error)];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (excerpt->line) {
        np_explain(excerpt->error, "%s:%zu: %s", excerpt->origin, np_excerpt_line(excerpt, place),
                   message);
    } else {
        np_explain(excerpt->error, "--%s: %s", excerpt->origin, message);
    }
}

nearpath_status np_excerpt_number(const np_excerpt *excerpt, np_span word, const char *what,
                                  nearpath_number *number) {
    if (word.length == 0) {
        return NP_FAIL_AT(excerpt, word, "%s is missing", what);
    }
    nearpath_error cause;
    if (nearpath_number_parse(word.at, word.length, number, &cause)) {
        return NP_FAIL_AT(
            excerpt, word, "expected %s: %s%s", what, cause.message,
            np_span_has(word, ',') ? "; write decimals with a point, and no groups of digits" : "");
    }
    if (number->inexact) {
        return NP_FAIL_AT(excerpt, word, "%s has more than %d digits: '%.*s'", what, NP_MAX_DIGITS,
                          NP_SHOW(word));
    }
    return NEARPATH_OK;
}

nearpath_status np_excerpt_whole(const np_excerpt *excerpt, np_span word, const char *what,
                                 int64_t least, int64_t most, int64_t *value) {
    nearpath_number number;
    nearpath_status status = np_excerpt_number(excerpt, word, what, &number);
    if (status) {
        return status;
    }
    double rounded = round(np_number_to_double(number));
    if (!(rounded >= (double)least && rounded <= (double)most) ||
        np_number_compare(number, nearpath_integer((int64_t)rounded)) != 0) {
        return NP_FAIL_AT(excerpt, word,
                          "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%.*s'",
                          what, least, most, NP_SHOW(word));
    }
    *value = (int64_t)rounded;
    return NEARPATH_OK;
}

nearpath_status np_option_number(const np_settings *settings, const char *name,
                                 nearpath_error *error, nearpath_number *number) {
    np_excerpt value = np_option(settings, name, error);
    return value.text.at ? np_excerpt_number(&value, value.text, "a number", number) : NEARPATH_OK;
}

nearpath_status np_option_choice(const np_settings *settings, const char *name, const char *choices,
                                 nearpath_error *error, size_t *rank) {
    np_excerpt value = np_option(settings, name, error);
    *rank = np_span_rank(value.text, choices);
    return *rank || !value.text.at
               ? NEARPATH_OK
               : NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s takes one of: %s, not '%.*s'", name,
                         choices, NP_SHOW(value.text));
}
