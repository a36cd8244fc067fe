#include "problems/common/scan.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "formats/text/words.h"
#include "problems/common/real.h"

enum { MOST_QUOTED = 60 };

static bool continues_character(char byte) { return ((unsigned char)byte & 0xc0) == 0x80; }

int np_scan_quoted_length(np_scan scan) {
    return (int)np_span_fit((np_span){scan.at, np_scan_length(scan)}, MOST_QUOTED);
}

void np_scan_explain(np_scan scan, const char *format, ...) {
    char message[sizeof(nearpath_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (scan.line) {
        np_explain(scan.error, "%s:%zu: %s", scan.origin, scan.line, message);
    } else {
        np_explain(scan.error, "--%s: %s", scan.origin, message);
    }
}

static bool among(char byte, const char *bytes) { return byte && *bytes && strchr(bytes, byte); }

static void skip_separators(np_scan *rest, const char *separators) {
    for (; rest->at < rest->end && (np_ascii_blank(*rest->at) || among(*rest->at, separators));
         rest->at++) {
        rest->line += rest->line && *rest->at == '\n';
    }
}

np_scan np_scan_trimmed(np_scan scan) {
    skip_separators(&scan, "");
    while (scan.end > scan.at && np_ascii_blank(scan.end[-1])) {
        scan.end--;
    }
    return scan;
}

np_scan np_scan_until(np_scan *rest, char mark) {
    np_scan piece = *rest;
    const char *found = rest->at < rest->end ? memchr(rest->at, mark, np_scan_length(*rest)) : NULL;
    piece.end = found ? found : rest->end;
    rest->at = found ? found + 1 : rest->end;
    rest->line += found && mark == '\n';
    return np_scan_trimmed(piece);
}

bool np_scan_line(np_scan *rest, np_scan *line) {
    while (rest->at < rest->end) {
        np_scan next = np_scan_until(rest, '\n');
        if (next.at < next.end && !among(*next.at, rest->comments)) {
            *line = next;
            return true;
        }
    }
    return false;
}

bool np_scan_word(np_scan *rest, const char *separators, np_scan *word) {
    skip_separators(rest, separators);
    *word = *rest;
    while (rest->at < rest->end && !np_ascii_blank(*rest->at) && !among(*rest->at, separators)) {
        rest->at++;
    }
    word->end = rest->at;
    return word->at < word->end;
}

bool np_scan_character(np_scan *rest, np_scan *character) {
    *character = *rest;
    if (rest->at == rest->end) {
        return false;
    }
    do {
        rest->at++;
    } while (rest->at < rest->end && continues_character(*rest->at));
    character->end = rest->at;
    return true;
}

size_t np_scan_word_count(np_scan scan, const char *separators) {
    size_t count = 0;
    for (np_scan word; np_scan_word(&scan, separators, &word);) {
        count++;
    }
    return count;
}

size_t np_scan_line_count(np_scan scan) {
    size_t count = 1;
    for (; scan.at < scan.end; scan.at++) {
        count += *scan.at == '\n';
    }
    return count;
}

bool np_scan_skip(np_scan *rest, const char *prefix) {
    np_scan ahead = *rest;
    skip_separators(&ahead, "");
    for (; *prefix; prefix++, ahead.at++) {
        if (ahead.at == ahead.end || np_ascii_upper(*ahead.at) != np_ascii_upper(*prefix)) {
            return false;
        }
    }
    *rest = ahead;
    return true;
}

bool np_scan_is(np_scan scan, const char *text) {
    return np_scan_skip(&scan, text) && scan.at == scan.end;
}

nearpath_status np_scan_number(np_scan word, const char *what, nearpath_number *number) {
    if (word.at == word.end) {
        return NP_SCAN_FAIL(word, "%s is missing", what);
    }
    nearpath_error cause;
    if (nearpath_number_parse(word.at, np_scan_length(word), number, &cause) != NEARPATH_OK) {
        bool comma = memchr(word.at, ',', np_scan_length(word)) != NULL;
        return NP_SCAN_FAIL(word, "expected %s: %s%s", what, cause.message,
                            comma ? "; write decimals with a point, and no groups of digits" : "");
    }
    if (number->inexact) {
        return NP_SCAN_FAIL(word, "%s has more than %d digits: '%.*s'", what, NP_MAX_DIGITS,
                            NP_QUOTED(word));
    }
    return NEARPATH_OK;
}

nearpath_status np_scan_whole(np_scan word, const char *what, int64_t least, int64_t most,
                              int64_t *value) {
    nearpath_number number;
    nearpath_status status = np_scan_number(word, what, &number);
    if (status != NEARPATH_OK) {
        return status;
    }
    np_length whole = 0;
    if (!np_real_in_units(number, 0, &whole) || whole < least || whole > most) {
        return NP_SCAN_FAIL(word,
                            "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%.*s'",
                            what, least, most, NP_QUOTED(word));
    }
    *value = (int64_t)whole;
    return NEARPATH_OK;
}

const char *np_scan_keep(np_scan scan, np_pool *pool) {
    return np_pool_adopt(pool, np_copy_text(scan.at, np_scan_length(scan)));
}

np_scan np_scan_value(const char *name, const char *text, nearpath_error *error) {
    return np_scan_trimmed((np_scan){text, text + strlen(text), name, 0, "", error});
}

bool np_scan_option(const np_settings *settings, const char *name, nearpath_error *error,
                    np_scan *value) {
    const char *text = np_setting(settings, name);
    *value = np_scan_value(name, text ? text : "", error);
    return text != NULL;
}

nearpath_status np_scan_option_number(const np_settings *settings, const char *name,
                                      nearpath_error *error, nearpath_number *number) {
    np_scan value;
    return np_scan_option(settings, name, error, &value) ? np_scan_number(value, "a number", number)
                                                         : NEARPATH_OK;
}
