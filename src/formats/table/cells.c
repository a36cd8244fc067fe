#include "formats/table/cells.h"

enum { LONGEST_TUPLE = 256 };

static bool ends_line(char c) { return c == '\n' || c == '\r'; }

static bool ends_cell(char c, char delimiter) {
    return delimiter == ' ' ? np_is_blank(c) : c == delimiter || ends_line(c);
}

static const char *skip_padding(const char *at, const char *end, char delimiter) {
    while (at < end && (*at == ' ' || (np_is_blank(*at) && *at != delimiter && !ends_line(*at)))) {
        at++;
    }
    return at;
}

static const char *skip_line(const char *at, const char *end) {
    while (at < end && !ends_line(*at)) {
        at++;
    }
    return at;
}

static const char *skip_plain(const char *at, const char *end, char delimiter) {
    while (at < end && ((*at > ' ' && *at != delimiter) || !ends_cell(*at, delimiter))) {
        at++;
    }
    return at;
}

/* A name such as (0, 1), which is how NetworkX writes the vertices of a grid, stays in one piece.
 */
static const char *skip_tuple(const char *start, const char *end, char delimiter) {
    int depth = 0;
    for (const char *at = start; at - start < LONGEST_TUPLE; at++) {
        if (at == end || ends_line(*at) || (depth == 0 && ends_cell(*at, delimiter))) {
            return depth == 0 ? at : skip_plain(start, end, delimiter);
        }
        depth += (*at == '(') - (*at == ')' && depth > 0);
    }
    return skip_plain(start, end, delimiter);
}

/* The closing quote of the cell that opens at `at`, or `end`. */
static const char *find_closing(const char *at, const char *end, bool *doubled) {
    for (at++; at < end; at++) {
        if (*at == '"' && (at + 1 == end || at[1] != '"')) {
            break;
        }
        *doubled |= *at == '"';
        at += *at == '"';
    }
    return at;
}

/* Returns where the cell ends. Quotes that do not enclose the whole cell are part of it. */
static const char *take_cell(const char *at, const char *end, char delimiter, np_row *row) {
    np_span *cell = &row->cells[row->width];
    bool doubled = row->doubled[row->width] = false;
    const char *after = NULL;
    if (at < end && *at == '"') {
        const char *closing = find_closing(at, end, &doubled);
        row->unclosed = closing == end;
        after = closing == end ? end : closing + 1;
        after = delimiter == ' ' ? after : skip_padding(after, end, delimiter);
        if (after == end || ends_cell(*after, delimiter)) {
            *cell = (np_span){at + 1, (size_t)(closing - at - 1)};
            row->doubled[row->width] = doubled;
            return after;
        }
        after = NULL;
    } else if (at < end && *at == '(') {
        after = skip_tuple(at, end, delimiter);
    } else if (at < end && *at == '{' && row->width == 2) {
        after = skip_line(at, end);
        after = np_is_dictionary(np_span_trim((np_span){at, (size_t)(after - at)})) ? after : NULL;
    }
    after = after ? after : skip_plain(at, end, delimiter);
    *cell = np_span_trim((np_span){at, (size_t)(after - at)});
    return after;
}

size_t np_comment_mark(np_span line, np_dialect dialect) {
    if (dialect.comment) {
        return np_span_starts(line, dialect.comment) ? strlen(dialect.comment) : 0;
    }
    if (line.length == 0) {
        return 0;
    }
    return line.at[0] == '#' || line.at[0] == '%' ? 1 : np_span_starts(line, "//") ? 2 : 0;
}

/* Between blanks a comment may follow the cells, as NetworkX allows. */
static bool starts_remark(const char *at, const char *end, np_dialect dialect, size_t cells) {
    return dialect.delimiter == ' ' && cells >= 2 && (dialect.comment || *at == '#') &&
           np_comment_mark((np_span){at, (size_t)(end - at)}, dialect);
}

void np_row_split(np_span *rest, np_dialect dialect, np_row *row) {
    const char *at = rest->at;
    const char *end = at + rest->length;
    row->count = row->width = 0;
    row->unclosed = row->too_wide = false;
    for (bool more = true; more; at += more) {
        const char *start = at;
        at = skip_padding(at, end, dialect.delimiter);
        bool last = at == end || ends_line(*at);
        if (last ? dialect.delimiter == ' ' : starts_remark(at, end, dialect, row->width)) {
            break;
        }
        if (row->width == NP_MAX_COLUMNS) {
            /* A spreadsheet may pad its rows far to the right. */
            row->too_wide = !last && *at != dialect.delimiter;
            more = !last && !row->too_wide;
            continue;
        }
        row->indents[row->width] = (uint8_t)(at - start < UINT8_MAX ? at - start : UINT8_MAX);
        at = take_cell(at, end, dialect.delimiter, row);
        row->width++;
        row->count = row->cells[row->width - 1].length > 0 ? row->width : row->count;
        more = at < end && !ends_line(*at);
    }
    np_span line;
    *rest = (np_span){at, (size_t)(end - at)};
    (void)np_next_line(rest, &line);
}

bool np_row_next(np_span *rest, np_dialect dialect, np_row *row) {
    while (rest->length > 0) {
        np_span after = *rest;
        np_span line = {"", 0};
        if (dialect.comment || !(np_is_digit(*rest->at) || np_is_letter(*rest->at))) {
            (void)np_next_line(&after, &line);
        }
        if (line.length > 0 && np_comment_mark(np_span_trim(line), dialect)) {
            *rest = after;
            continue;
        }
        np_row_split(rest, dialect, row);
        if (row->count > 0) {
            return true;
        }
    }
    return false;
}

char np_list_separator(np_span cell) {
    for (const char *at = ";|\n"; *at; at++) {
        if (np_span_has(cell, *at)) {
            return *at;
        }
    }
    return ',';
}

np_span np_bare_item(np_span item) {
    item = np_span_trim(item);
    while (item.length > 0 && strchr("['\"", item.at[0])) {
        item = np_span_from(item, 1);
    }
    while (item.length > 0 && strchr("]'\"", item.at[item.length - 1])) {
        item.length--;
    }
    return item;
}

np_span np_undouble(np_span cell) {
    char *text = (char *)cell.at;
    size_t length = 0;
    for (size_t i = 0; i < cell.length; i += text[length++] == '"' ? 2 : 1) {
        text[length] = text[i];
    }
    return (np_span){text, length};
}
