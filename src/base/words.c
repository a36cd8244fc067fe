#include "base/words.h"

#include <nearpath.h>
#include <stdarg.h>
#include <stdio.h>

size_t np_span_fit(np_span span, size_t most) {
    size_t length = span.length < most ? span.length : most;
    while (length > 0 && length < span.length && (span.at[length] & 0xc0) == 0x80) {
        length--;
    }
    return length;
}

int np_span_shown(np_span span) { return (int)np_span_fit(span, 100); }

static bool alike(const char *a, const char *b, size_t length) {
    size_t i = 0;
    while (i < length && np_lower(a[i]) == np_lower(b[i])) {
        i++;
    }
    return i == length;
}

bool np_span_alike(np_span a, np_span b) {
    return a.length == b.length && alike(a.at, b.at, a.length);
}

bool np_span_is(np_span span, const char *text) {
    return span.length == strlen(text) && alike(span.at, text, span.length);
}

bool np_span_starts(np_span span, const char *prefix) {
    size_t length = strlen(prefix);
    return span.length >= length && alike(span.at, prefix, length);
}

bool np_span_contains(np_span span, const char *part) {
    size_t length = strlen(part);
    for (size_t i = 0; i + length <= span.length; i++) {
        if (alike(span.at + i, part, length)) {
            return true;
        }
    }
    return false;
}

bool np_span_holds(np_span span, np_span part) {
    while (part.length > 0 && span.length >= part.length) {
        const char *found = memchr(span.at, part.at[0], span.length - part.length + 1);
        if (!found || (found[part.length - 1] == part.at[part.length - 1] &&
                       memcmp(found, part.at, part.length) == 0)) {
            return found != NULL;
        }
        span = np_span_from(span, (size_t)(found + 1 - span.at));
    }
    return false;
}

size_t np_span_rank(np_span span, const char *choices) {
    for (size_t rank = 1; *choices; rank++) {
        size_t length = strcspn(choices, " ");
        if (length > 0 && length == span.length && alike(choices, span.at, length)) {
            return rank;
        }
        choices += length + (choices[length] == ' ');
    }
    return 0;
}

bool np_span_skip(np_span *rest, const char *prefix) {
    np_span ahead = *rest;
    while (ahead.length > 0 && np_is_blank(*ahead.at)) {
        ahead = np_span_from(ahead, 1);
    }
    bool found = np_span_starts(ahead, prefix);
    *rest = found ? np_span_from(ahead, strlen(prefix)) : *rest;
    return found;
}

size_t np_span_count(np_span span, char wanted) {
    size_t count = 0;
    for (size_t i = 0; i < span.length; i++) {
        count += span.at[i] == wanted;
    }
    return count;
}

/* The size of the blank at one end of a span that is not empty, or 0. */
static size_t blank_size(np_span span, bool at_end) {
    static const char *const wide[] = {"\u00a0", "\u200b", "\u202f", "\u3000", "\ufeff"};
    char outer = span.at[at_end ? span.length - 1 : 0];
    if (!(outer & 0x80)) {
        return np_is_blank(outer);
    }
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++) {
        size_t size = strlen(wide[i]);
        if (size <= span.length &&
            memcmp(span.at + (at_end ? span.length - size : 0), wide[i], size) == 0) {
            return size;
        }
    }
    return 0;
}

np_span np_span_trim(np_span span) {
    if (span.length > 0 && (signed char)span.at[0] > ' ' &&
        (signed char)span.at[span.length - 1] > ' ') {
        return span;
    }
    for (size_t size = 1; size > 0 && span.length > 0; span = np_span_from(span, size)) {
        size = blank_size(span, false);
    }
    for (size_t size = 1; size > 0 && span.length > 0; span.length -= size) {
        size = blank_size(span, true);
    }
    return span;
}

np_span np_span_cut(np_span *rest, char separator) {
    const char *found = rest->length ? memchr(rest->at, separator, rest->length) : NULL;
    np_span first = {rest->at, found ? (size_t)(found - rest->at) : rest->length};
    *rest = np_span_from(*rest, first.length + (found != NULL));
    return first;
}

bool np_next_line(np_span *rest, np_span *line) {
    size_t length = 0;
    while (length < rest->length && rest->at[length] != '\n' && rest->at[length] != '\r') {
        length++;
    }
    bool found = rest->length > 0;
    *line = (np_span){rest->at, length};
    *rest = np_span_from(*rest, length);
    bool pair = rest->length > 1 && rest->at[0] == '\r' && rest->at[1] == '\n';
    *rest = np_span_from(*rest, pair ? 2 : rest->length > 0);
    return found;
}

static inline bool separates(char c, const char *separators) {
    return np_is_blank(c) || (*separators && strchr(separators, c));
}

static inline np_span take_word(np_span *rest, const char *separators) {
    const char *at = rest->at;
    const char *end = at + rest->length;
    while (at < end && separates(*at, separators)) {
        at++;
    }
    const char *start = at;
    while (at < end && !separates(*at, separators)) {
        at++;
    }
    *rest = (np_span){at, (size_t)(end - at)};
    return (np_span){start, (size_t)(at - start)};
}

bool np_next_word(np_span *rest, np_span *word) {
    *word = take_word(rest, "");
    return word->length > 0;
}

np_span np_take_word(np_span *rest, const char *separators) { return take_word(rest, separators); }

size_t np_count_words(np_span span, const char *separators) {
    size_t count = 0;
    while (np_take_word(&span, separators).length > 0) {
        count++;
    }
    return count;
}

np_span np_take_character(np_span *rest) {
    np_span character = {rest->at, rest->length > 0};
    while (character.length < rest->length && (rest->at[character.length] & 0xc0) == 0x80) {
        character.length++;
    }
    *rest = np_span_from(*rest, character.length);
    return character;
}

bool np_next_content(np_span *rest, const char *comments, np_span *line) {
    while (np_next_line(rest, line)) {
        *line = np_span_trim(*line);
        if (line->length > 0 && !strchr(comments, line->at[0])) {
            return true;
        }
    }
    return false;
}

size_t np_split_words(np_span line, np_span *words, size_t most) {
    size_t count = 0;
    for (np_span word; np_next_word(&line, &word); count++) {
        if (count < most) {
            words[count] = word;
        }
    }
    for (size_t i = count; i < most; i++) {
        words[i] = np_span_of("");
    }
    return count;
}

bool np_span_whole(np_span span, uint64_t *value) {
    uint64_t sum = 0;
    size_t i = 0;
    for (; i < span.length && i < 18 && np_is_digit(span.at[i]); i++) {
        sum = sum * 10 + (uint64_t)(span.at[i] - '0');
    }
    if (value) {
        *value = sum;
    }
    return i > 0 && i == span.length;
}

bool np_span_is_number(np_span span) {
    nearpath_number number;
    return !nearpath_number_parse(span.at, span.length, &number, NULL);
}

int np_infinity_sign(np_span text) {
    text = np_span_trim(text);
    size_t minus = np_span_starts(text, "\u2212") ? strlen("\u2212") : np_span_starts(text, "-");
    text = np_span_from(text, minus ? minus : np_span_starts(text, "+"));
    /* Microsoft's C library pads its spelling to the precision: 1.#INF00. */
    while (np_span_starts(text, "1.#INF") && text.at[text.length - 1] == '0') {
        text.length--;
    }
    if (!np_span_rank(text, "inf infinity infinite infty \u221e 1.#inf 1,#inf .inf")) {
        return 0;
    }
    return minus ? -1 : 1;
}

void np_append(char *text, size_t size, size_t *used, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text + *used, size - *used, format, arguments);
    va_end(arguments);
    *used += length > 0 ? (size_t)length : 0;
    *used = *used < size ? *used : size - 1;
}

size_t np_utf8_length(const unsigned char *at, size_t left) {
    size_t length = at[0] < 0xc2 || at[0] > 0xf4 ? 0 : at[0] < 0xe0 ? 2 : at[0] < 0xf0 ? 3 : 4;
    int least = at[0] == 0xe0 ? 0xa0 : at[0] == 0xf0 ? 0x90 : 0x80;
    int most = at[0] == 0xed ? 0x9f : at[0] == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length && i < left; i++, least = 0x80, most = 0xbf) {
        if (at[i] < least || at[i] > most) {
            return 0;
        }
    }
    return length;
}
