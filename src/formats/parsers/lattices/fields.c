#include "formats/parsers/lattices/fields.h"

static bool is_octal(const char *at) {
    return at[0] >= '0' && at[0] <= '3' && at[1] >= '0' && at[1] <= '7' && at[2] >= '0' &&
           at[2] <= '7';
}

/* Where a quoted value closes, or 0. Many lattices leave words such as 'EM unescaped, so a quote
 * counts only if it closes at the end of a field, and an apostrophe only before the next field. */
static size_t closing_quote(np_span rest) {
    if (rest.length == 0 || (rest.at[0] != '"' && rest.at[0] != '\'')) {
        return 0;
    }
    for (size_t at = 1; at < rest.length && (rest.at[0] == '"' || rest.at[at] != '='); at++) {
        if (rest.at[at] == rest.at[0]) {
            return at + 1 == rest.length || np_is_blank(rest.at[at + 1]) ? at : 0;
        }
        at += rest.at[at] == '\\';
    }
    return 0;
}

static np_span take_value(np_span *rest) {
    char *text = (char *)rest->at;
    size_t closing = closing_quote(*rest);
    size_t end = closing ? closing : rest->length;
    size_t length = 0;
    size_t at = closing > 0;
    while (at < end && (closing || !np_is_blank(text[at]))) {
        if (text[at] == '\\' && at + 3 < end && is_octal(text + at + 1)) {
            int code = (text[at + 1] - '0') << 6 | (text[at + 2] - '0') << 3 | (text[at + 3] - '0');
            text[length++] = (char)(code ? code : '?');
            at += 4;
        } else {
            at += text[at] == '\\' && at + 1 < end;
            text[length++] = text[at++];
        }
    }
    *rest = np_span_from(*rest, at + (closing > 0));
    return (np_span){text, length};
}

bool np_next_field(np_span *rest, np_field *field) {
    np_span word;
    np_span after = *rest;
    if (!np_next_word(&after, &word) || word.at[0] == '#') {
        return false;
    }
    if (!np_span_has(word, '=')) {
        *field = (np_field){np_span_of(""), word};
        *rest = after;
        return true;
    }
    *rest = np_span_from(*rest, (size_t)(word.at - rest->at));
    field->name = np_span_cut(rest, '=');
    field->value = take_value(rest);
    return true;
}
