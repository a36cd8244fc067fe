#include "formats/parsers/graphs/gml_tokens.h"

enum { LONGEST_ENTITY = 10 };

static void advance(np_gml_scanner *scanner) {
    np_span rest = scanner->rest;
    scanner->line +=
        *rest.at == '\n' || (*rest.at == '\r' && (rest.length < 2 || rest.at[1] != '\n'));
    scanner->rest = np_span_from(rest, 1);
}

static void skip_blanks_and_comments(np_gml_scanner *scanner) {
    for (bool comment = false; scanner->rest.length > 0; advance(scanner)) {
        char next = *scanner->rest.at;
        comment = next == '#' || (comment && next != '\n' && next != '\r');
        if (!comment && !np_is_blank(next)) {
            return;
        }
    }
}

static bool ends_word(char next) {
    return np_is_blank(next) || next == '[' || next == ']' || next == '"';
}

np_gml_token np_gml_next(np_gml_scanner *scanner) {
    skip_blanks_and_comments(scanner);
    np_gml_token token = {NP_GML_END, {scanner->rest.at, 0}, scanner->line};
    if (scanner->rest.length == 0) {
        return token;
    }
    char first = *scanner->rest.at;
    advance(scanner);
    if (first == '[' || first == ']') {
        token.kind = first == '[' ? NP_GML_OPEN : NP_GML_CLOSE;
        token.text.length = 1;
        return token;
    }
    bool quoted = first == '"';
    while (scanner->rest.length > 0 &&
           (quoted ? *scanner->rest.at != '"' : !ends_word(*scanner->rest.at))) {
        advance(scanner);
    }
    token.text.at += quoted;
    token.text.length = (size_t)(scanner->rest.at - token.text.at);
    token.kind = !quoted ? NP_GML_WORD : scanner->rest.length ? NP_GML_STRING : NP_GML_UNCLOSED;
    if (token.kind == NP_GML_STRING) {
        advance(scanner);
    }
    return token;
}

/* The number of a character from what follows "&#"; 0 if it is none. */
static uint32_t numbered_character(np_span digits) {
    uint32_t base = np_span_starts(digits, "x") ? 16 : 10;
    uint32_t code = 0;
    for (size_t i = base == 16; i < digits.length; i++) {
        char digit = np_lower(digits.at[i]);
        uint32_t value = np_is_digit(digit)    ? (uint32_t)(digit - '0')
                         : np_is_letter(digit) ? (uint32_t)(digit - 'a' + 10)
                                               : base;
        code = code * base + value;
        if (value >= base || code > 0x10ffff) {
            return 0;
        }
    }
    return code >= 0xd800 && code < 0xe000 ? 0 : code;
}

static uint32_t named_character(np_span name) {
    /* ISO 8859-1 from 0xa0 on, by the names of HTML. */
    static const char latin[] =
        "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
        "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
        "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave "
        "Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute "
        "Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave "
        "eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml "
        "divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    size_t rank = np_span_rank(name, "quot amp lt gt apos");
    if (rank > 0) {
        return (uint32_t)"\"&<>'"[rank - 1];
    }
    np_span rest = np_span_of(latin);
    np_span known;
    for (uint32_t code = 0xa0; np_next_word(&rest, &known); code++) {
        if (np_span_equal(name, known)) {
            return code;
        }
    }
    return 0;
}

static size_t put_utf8(char *at, uint32_t code) {
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        at[i] = (char)(0x80 | (code & 0x3f));
    }
    at[0] = (char)(length == 1 ? code : 0xff00U >> length | code);
    return length;
}

np_span np_gml_decode(np_span string) {
    char *text = (char *)string.at;
    size_t length = 0;
    for (np_span rest = string; rest.length > 0;) {
        size_t reach = rest.length < LONGEST_ENTITY ? rest.length : LONGEST_ENTITY;
        const char *end = *rest.at == '&' ? memchr(rest.at, ';', reach) : NULL;
        np_span name = {rest.at + 1, end ? (size_t)(end - rest.at) - 1 : 0};
        uint32_t code = name.length == 0  ? 0
                        : *name.at == '#' ? numbered_character(np_span_from(name, 1))
                                          : named_character(name);
        if (code) {
            length += put_utf8(text + length, code);
        } else {
            text[length++] = *rest.at;
        }
        rest = np_span_from(rest, code ? name.length + 2 : 1);
    }
    return (np_span){text, length};
}
