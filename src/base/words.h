/* Pieces of text that are not terminated, and the lines and words in them. Case is ASCII's, so that
 * nothing depends on the locale. */
#ifndef NP_BASE_WORDS_H
#define NP_BASE_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct np_span {
    const char *at;
    size_t length;
} np_span;

/* The length of its longest start that has at most `most` bytes and ends between characters. */
size_t np_span_fit(np_span span, size_t most);

/* The arguments of "%.*s", cut to a length that suits a message. */
#define NP_SHOW(span) np_span_shown(span), (span).at
int np_span_shown(np_span span);

static inline np_span np_span_of(const char *text) { return (np_span){text, strlen(text)}; }

static inline np_span np_span_from(np_span span, size_t offset) {
    return (np_span){span.at + offset, span.length - offset};
}

static inline bool np_span_equal(np_span a, np_span b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.at, b.at, a.length) == 0);
}

static inline bool np_span_has(np_span span, char wanted) {
    return span.length > 0 && memchr(span.at, wanted, span.length);
}

static inline bool np_is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline bool np_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline char np_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }
static inline char np_upper(char c) { return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c); }
static inline bool np_is_letter(char c) { return np_lower(c) >= 'a' && np_lower(c) <= 'z'; }

/* These five ignore case. `choices` are separated by spaces; the rank of the first is 1, and that
 * of anything else 0. */
bool np_span_alike(np_span a, np_span b);
bool np_span_is(np_span span, const char *text);
bool np_span_starts(np_span span, const char *prefix);
bool np_span_contains(np_span span, const char *part);
size_t np_span_rank(np_span span, const char *choices);

/* Whether `part` is not empty and occurs in it, byte for byte. */
bool np_span_holds(np_span span, np_span part);

/* Moves past blanks and then `prefix`, whatever its case, if that is next. */
bool np_span_skip(np_span *rest, const char *prefix);

/* How many of its bytes are `wanted`. */
size_t np_span_count(np_span span, char wanted);

/* Without blanks at either end, no-break and zero-width spaces included. */
np_span np_span_trim(np_span span);

/* Takes what precedes the first `separator` off `rest`, with the separator; or else all of it. */
np_span np_span_cut(np_span *rest, char separator);

/* Take the next line or word off `rest`; false at its end. */
bool np_next_line(np_span *rest, np_span *line);
bool np_next_word(np_span *rest, np_span *word);

/* Takes off the next word, where `separators` count as blanks; it is empty at the end. */
np_span np_take_word(np_span *rest, const char *separators);
size_t np_count_words(np_span span, const char *separators);

/* Takes off the next UTF-8 character; it is empty at the end. */
np_span np_take_character(np_span *rest);

/* The next line, trimmed, that is not empty and starts with none of the characters `comments`. */
bool np_next_content(np_span *rest, const char *comments, np_span *line);

/* Stores up to `most` words, and returns how many there are in all. */
size_t np_split_words(np_span line, np_span *words, size_t most);

/* Whether it is a whole number of up to 18 digits, without a sign. `value` may be NULL. */
bool np_span_whole(np_span span, uint64_t *value);
bool np_span_is_number(np_span span);

/* 1 or -1 if the text is an infinity as some language or spreadsheet prints it; else 0. */
int np_infinity_sign(np_span text);

/* The length of the UTF-8 character that starts with a byte past ASCII, which may be more than is
 * `left`; 0 if it is invalid. */
size_t np_utf8_length(const unsigned char *at, size_t left);

/* Prints at `*used` in a buffer of `size` bytes, and moves it on. What does not fit is cut off. */
void np_append(char *text, size_t size, size_t *used, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
