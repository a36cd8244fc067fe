#include "formats/parsers/graphs/json_tree.h"

#include "base/error.h"
#include "formats/common/limits.h"

/* What json-c takes for an object, an array and a member, claimed before it does. */
enum { OBJECT_BYTES = 800, ARRAY_BYTES = 400, MEMBER_BYTES = 160, PIECE_BYTES = 1 << 16 };

/* json-c clamps an integer that outgrows 64 bits, but keeps the text of a number with an exponent.
 * So such integers are given one. */
enum { SAFE_DIGITS = 18 };
static const char exponent[] = "e0";

typedef struct piece {
    size_t length, bytes;
    bool long_integer; /* it ends with one */
} piece;

static size_t string_end(np_span text, size_t opening) {
    size_t at = opening + 1;
    while (at < text.length && text.at[at] != text.at[opening]) {
        at += text.at[at] == '\\' && at + 1 < text.length ? 2 : 1;
    }
    return at + (at < text.length);
}

/* A piece ends between tokens. */
static piece next_piece(np_span text) {
    piece next = {0};
    while (next.length < text.length && next.length < PIECE_BYTES && !next.long_integer) {
        const char *at = text.at + next.length;
        size_t word = *at == '-' || np_is_digit(*at) ? strspn(at, "0123456789+-.eE") : 0;
        next.long_integer = word > SAFE_DIGITS && 1 + strspn(at + 1, "0123456789") == word;
        next.bytes += *at == '{'   ? OBJECT_BYTES
                      : *at == '[' ? ARRAY_BYTES
                      : *at == ',' ? MEMBER_BYTES
                                   : 0;
        next.length = *at == '"' || *at == '\'' ? string_end(text, next.length)
                                                : next.length + (word ? word : 1);
    }
    next.bytes += 2 * next.length;
    return next;
}

static nearpath_status refuse(np_text *text, np_span all, const char *place, const char *reason) {
    size_t number = np_text_line_number(text);
    for (np_span line; all.at <= place && np_next_line(&all, &line);) {
        number++;
    }
    np_text_point_at(text, number);
    return NP_TEXT_FAIL(text, "bad JSON: %s", reason);
}

static nearpath_status feed(np_text *text, np_run *run, size_t *claimed, json_tokener *tokener,
                            np_span all, json_object **tree) {
    np_span rest = all;
    enum json_tokener_error result = json_tokener_continue;
    while (result == json_tokener_continue && rest.length > 0) {
        piece next = next_piece(rest);
        if (next.length > NP_MAX_LINE) {
            return refuse(text, all, rest.at, "a string or a number is too long");
        }
        if (!np_run_claim(run, next.bytes)) {
            return np_run_refused(run);
        }
        *claimed += next.bytes;
        nearpath_status status = np_run_spend(run, 0);
        if (status) {
            return status;
        }
        *tree = json_tokener_parse_ex(tokener, rest.at, (int)next.length);
        result = json_tokener_get_error(tokener);
        bool goes_on = result == json_tokener_continue;
        rest = np_span_from(rest, goes_on ? next.length : json_tokener_get_parse_end(tokener));
        if (goes_on && next.long_integer) {
            *tree = json_tokener_parse_ex(tokener, exponent, sizeof exponent - 1);
            result = json_tokener_get_error(tokener);
        }
    }
    if (result != json_tokener_success) {
        return refuse(text, all, rest.at,
                      result == json_tokener_continue ? "it ends early"
                                                      : json_tokener_error_desc(result));
    }
    rest = np_span_trim(rest);
    return rest.length > 0 ? refuse(text, all, rest.at, "more follows its end") : NEARPATH_OK;
}

nearpath_status np_json_read(np_text *text, np_run *run, bool strict, size_t *claimed,
                             json_object **tree) {
    *tree = NULL;
    char *rest = NULL;
    size_t length = 0;
    nearpath_status status = np_text_rest(text, &rest, &length);
    if (status) {
        return status;
    }
    json_tokener *tokener = json_tokener_new_ex(NP_MAX_NESTING);
    if (!tokener) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    json_tokener_set_flags(tokener, strict ? JSON_TOKENER_STRICT : 0);
    status = feed(text, run, claimed, tokener, (np_span){rest, length}, tree);
    json_tokener_free(tokener);
    return status;
}

np_span np_json_spelling(json_object *value) {
    if (!value || json_object_is_type(value, json_type_string)) {
        return value ? (np_span){json_object_get_string(value),
                                 (size_t)json_object_get_string_len(value)}
                     : np_span_of("");
    }
    np_span text = {0};
    text.at = json_object_to_json_string_length(value, JSON_C_TO_STRING_PLAIN, &text.length);
    size_t added = sizeof exponent - 1;
    if (text.at && text.length > SAFE_DIGITS + added &&
        strcmp(text.at + text.length - added, exponent) == 0) {
        text.length -= added;
    }
    return text;
}

nearpath_status np_json_parse(np_draft *draft, json_object **tree) {
    return np_json_read(draft->text, draft->run, true, &draft->claimed, tree);
}

nearpath_status np_json_text(np_draft *draft, json_object *value, np_span *text) {
    *text = np_json_spelling(value);
    if (!text->at) {
        *text = np_span_of("");
        return NP_OUT_OF_MEMORY(draft->run->error);
    }
    return !value || json_object_is_type(value, json_type_string)
               ? NEARPATH_OK
               : np_draft_charge(draft, MEMBER_BYTES + text->length);
}
