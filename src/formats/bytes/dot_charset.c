#include "formats/bytes/dot_charset.h"

static bool shows_utf8(np_span raw) {
    for (size_t at = 0; at < raw.length; at++) {
        if (raw.at[at] & 0x80) {
            return np_utf8_length((const unsigned char *)raw.at + at, raw.length - at) > 0;
        }
    }
    return false;
}

/* The word after the sign of equality with which `rest` starts; empty if there is none. */
static np_span assigned_word(np_span rest) {
    size_t start = 0;
    size_t signs = 0;
    for (; start < rest.length &&
           (np_is_blank(rest.at[start]) || rest.at[start] == '"' || rest.at[start] == '=');
         start++) {
        signs += rest.at[start] == '=';
    }
    size_t end = start;
    while (signs == 1 && end < rest.length &&
           (np_is_letter(rest.at[end]) || np_is_digit(rest.at[end]) || rest.at[end] == '-' ||
            rest.at[end] == '_')) {
        end++;
    }
    return (np_span){rest.at + start, end - start};
}

np_span np_dot_charset(np_span raw) {
    static const char key[] = "charset";
    np_span body = raw;
    np_span opening = np_span_cut(&body, '{');
    if (body.length == 0 || !np_span_contains(opening, "graph") || shows_utf8(raw)) {
        return np_span_of("");
    }
    for (; body.length > 0; body = np_span_from(body, 1)) {
        if (body.at[0] != key[0] || !np_span_starts(body, key)) {
            continue;
        }
        /* These are the names that Graphviz knows. */
        np_span name = assigned_word(np_span_from(body, strlen(key)));
        if (np_span_rank(name, "latin1 latin-1 l1 iso-8859-1 iso_8859-1 iso8859-1 iso-ir-100")) {
            return np_span_of("ISO-8859-1");
        }
        if (np_span_rank(name, "big-5 big5")) {
            return np_span_of("BIG5");
        }
    }
    return np_span_of("");
}
