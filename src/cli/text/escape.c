#include "text/escape.h"

#include <stdio.h>
#include <string.h>

enum { STRAY_BYTE = 0x110000, SPELLING = 8 };

typedef struct character {
    uint32_t code; /* STRAY_BYTE if this is not UTF-8 */
    size_t size;
} character;

static character decode(const char *string) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const character stray = {STRAY_BYTE, 1};
    uint32_t code = (unsigned char)string[0];
    if (code < 0x80) {
        return (character){code, 1};
    }
    if (code < 0xc2 || code > 0xf4) {
        return stray;
    }
    size_t size = code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4;
    code &= 0x7fU >> size;
    for (size_t i = 1; i < size; i++) {
        if (((unsigned char)string[i] & 0xc0) != 0x80) {
            return stray;
        }
        code = code << 6 | ((unsigned char)string[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least[size] || code >= STRAY_BYTE || surrogate ? stray : (character){code, size};
}

/* Controls, line separators, the marks that reverse a line's direction, and what XML forbids. */
static bool is_hidden(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff ||
           code == STRAY_BYTE;
}

static void spell(const char *string, character hidden, char spelling[SPELLING]) {
    if (hidden.code == '\n' || hidden.code == '\t') {
        (void)snprintf(spelling, SPELLING, "\\%c", hidden.code == '\n' ? 'n' : 't');
    } else if (hidden.size == 1) {
        (void)snprintf(spelling, SPELLING, "\\x%02x", (unsigned char)*string);
    } else {
        (void)snprintf(spelling, SPELLING, "\\u%04x", hidden.code & 0xffff);
    }
}

/* Writes each of the `special` characters as the replacement of the same index. */
typedef struct dialect {
    const char *special;
    const char *replacements[4];
} dialect;

static void put_ascii(buffer *text, const char *string, size_t size, const dialect *rules) {
    for (size_t i = 0; i < size; i++) {
        const char *special = strchr(rules->special, string[i]);
        if (special) {
            put(text, rules->replacements[special - rules->special]);
        } else {
            put_bytes(text, string + i, 1);
        }
    }
}

static void put_escaped(buffer *text, const char *string, const dialect *rules) {
    while (*string) {
        character next = decode(string);
        if (is_hidden(next.code)) {
            char spelling[SPELLING];
            spell(string, next, spelling);
            put_ascii(text, spelling, strlen(spelling), rules);
        } else {
            put_ascii(text, string, next.size, rules);
        }
        string += next.size;
    }
}

static void put_quoted(buffer *text, const char *start, const char *string, const dialect *rules) {
    put(text, start);
    put_escaped(text, string, rules);
    put(text, "\"");
}

/* The length of the start of `string` that is printable ASCII and none of `special`. */
static size_t plain_span(const char *string, const char special[static 2]) {
    size_t size = 0;
    while (string[size] >= ' ' && string[size] <= '~' && string[size] != special[0] &&
           string[size] != special[1]) {
        size++;
    }
    return size;
}

void put_visible(buffer *text, const char *string) {
    size_t plain = plain_span(string, "\n\n");
    put_bytes(text, string, plain);
    put_escaped(text, string + plain, &(dialect){.special = ""});
}

void put_word(buffer *text, const char *string) {
    if (*string && *string != '[' && !strpbrk(string, " \"")) {
        put_visible(text, string);
    } else {
        put_quoted(text, "\"", string, &(dialect){"\"", {"\\\""}});
    }
}

void put_json_string(buffer *text, const char *string) {
    put(text, "\"");
    while (*string) {
        size_t size = plain_span(string, "\"\\");
        if (size) {
            put_bytes(text, string, size);
            string += size;
            continue;
        }
        character next = decode(string);
        if (is_hidden(next.code)) {
            put_format(text, "\\u%04x", next.code == STRAY_BYTE ? 0xfffd : next.code);
        } else {
            put(text, next.size == 1 ? "\\" : "");
            put_bytes(text, string, next.size);
        }
        string += next.size;
    }
    put(text, "\"");
}

void put_dot_string(buffer *text, const char *string) {
    /* Graphviz expands both backslash sequences and entities in a label. */
    put_quoted(text, "\"", string, &(dialect){"\"\\&", {"\\\"", "\\\\", "&amp;"}});
}

static bool is_formula(const char *string) {
    string += strspn(string, " ");
    if (*string == '+' || *string == '-') {
        return string[1 + strspn(string + 1, "0123456789.")] != '\0';
    }
    return *string == '=' || *string == '@';
}

void put_csv_cell(buffer *text, const char *string) {
    bool formula = is_formula(string);
    if (formula || strpbrk(string, ",;\"") || *string == ' ') {
        put_quoted(text, formula ? "\"'" : "\"", string, &(dialect){"\"", {"\"\""}});
    } else {
        put_visible(text, string);
    }
}

void put_xml(buffer *text, const char *string) {
    put_escaped(text, string, &(dialect){"&<>\"", {"&amp;", "&lt;", "&gt;", "&quot;"}});
}

bool is_plain(const char *string) { return string[plain_span(string, "\n\n")] == '\0'; }

size_t visible_width(const char *string) {
    size_t width = 0;
    while (*string) {
        character next = decode(string);
        char spelling[SPELLING] = " ";
        if (is_hidden(next.code)) {
            spell(string, next, spelling);
        }
        width += strlen(spelling);
        string += next.size;
    }
    return width;
}
