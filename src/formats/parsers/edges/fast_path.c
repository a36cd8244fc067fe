#include "formats/parsers/edges/fast_path.h"

static const uint64_t every_byte = 0x0101010101010101U;

static const uint64_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

/* The first byte is the lowest. */
static inline uint64_t load(const char *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Reads up to eight digits at once, and returns how many there are. */
static inline size_t take_digits(const char *at, uint64_t *value) {
    uint64_t digits = load(at) ^ (every_byte * '0');
    uint64_t others = (digits | (digits + every_byte * 6)) & (every_byte * 0xf0);
    size_t count = others ? (size_t)__builtin_ctzll(others) / 8 : 8;
    /* Shifting pads them with leading zeros; then neighbours are joined, in twos, fours, eights. */
    digits = count ? digits << (64 - 8 * count) : 0;
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ffU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffffU;
    *value = (digits * 10000 + (digits >> 32)) & 0xffffffffU;
    return count;
}

/* Up to sixteen. */
static inline size_t take_whole(const char *at, uint64_t *value) {
    size_t count = take_digits(at, value);
    if (count == 8) {
        uint64_t rest = 0;
        size_t more = take_digits(at + 8, &rest);
        *value = *value * powers[more] + rest;
        count += more;
    }
    return count;
}

static inline bool ends_cell(char c, char delimiter) {
    return c == delimiter || c == '\n' || c == '\r' || (delimiter == ' ' && c == '\t');
}

/* The first byte that is `end`, a control character or not ASCII, eight bytes at a time. */
static inline const char *pass_ordinary(const char *at, char end) {
    for (;; at += 8) {
        uint64_t word = load(at);
        uint64_t unlike = word ^ (every_byte * (unsigned char)end);
        uint64_t stops = (word | (word - every_byte * ' ') | ((unlike - every_byte) & ~unlike)) &
                         (every_byte * 0x80);
        if (stops) {
            return at + __builtin_ctzll(stops) / 8;
        }
    }
}

/* Returns the end of a cell that needs neither trimming nor more than its quotes taken off; NULL
 * for any other. It stops short of what may be a no-break space, and so fails the row. */
static const char *take_text(const char *at, char delimiter, np_span *cell) {
    bool quoted = *at == '"';
    if (*at == '#' || *at == '%' || *at == '/' || *at == '(' || *at == '{') {
        return NULL;
    }
    cell->at = at += quoted;
    char end = (char)(quoted ? '"' : delimiter);
    for (at = pass_ordinary(at, end); (unsigned char)*at >= ' ' && *at != end && *at != '\xc2';) {
        at++;
    }
    cell->length = (size_t)(at - cell->at);
    bool plain = cell->length == 0 ||
                 (cell->at[0] > ' ' && at[-1] > ' ' && !((cell->at[0] | at[-1]) & 0x80)) ||
                 np_span_trim(*cell).length == cell->length;
    return plain && (!quoted || *at == '"') ? at + quoted : NULL;
}

/* Appends the digits after a point to `whole`, which has `count`; NULL past 19 in all. */
static inline const char *take_fraction(const char *at, uint64_t whole, size_t count,
                                        nearpath_number *number) {
    int exponent = 0;
    for (size_t more = 8; more == 8; at += more) {
        uint64_t part = 0;
        more = take_digits(at, &part);
        count += more;
        if (count > 19) {
            return NULL;
        }
        whole = whole * powers[more] + part;
        exponent -= (int)more;
    }
    for (; exponent < 0 && whole % 10 == 0; exponent++) {
        whole /= 10;
    }
    *number = (nearpath_number){.low = whole, .exponent = exponent};
    return at;
}

typedef struct plain_row {
    np_span names[2];
    uint64_t numbers[2]; /* UINT64_MAX unless the name is just that number */
} plain_row;

static inline const char *take_cell(const np_fast_path *fast, size_t column, const char *at,
                                    plain_row *row) {
    char delimiter = fast->table->dialect.delimiter;
    np_use use = fast->uses[column];
    uint64_t value = 0;
    np_span cell = {at, take_whole(at, &value)};
    if (use == NP_VALUE && cell.length > 0 && at[cell.length] == '.' && fast->table->mark == '.' &&
        delimiter != '.') {
        const char *end =
            take_fraction(at + cell.length + 1, value, cell.length, fast->values[column]);
        if (end && ends_cell(*end, delimiter)) {
            return end;
        }
    }
    bool whole = cell.length > 0 && ends_cell(at[cell.length], delimiter);
    at = whole ? at + cell.length : take_text(at, delimiter, &cell);
    if (!whole && at && fast->whole_names && use != NP_VALUE) {
        cell = np_whole_name(cell);
    }
    if (!at || (cell.length == 0 && (use != NP_UNUSED || delimiter == ' '))) {
        return NULL;
    }
    if (use == NP_TAIL || use == NP_HEAD) {
        row->names[use == NP_HEAD] = cell;
        row->numbers[use == NP_HEAD] =
            whole && (cell.at[0] != '0' || cell.length == 1) ? value : UINT64_MAX;
    } else if (use == NP_VALUE && whole) {
        *fast->values[column] = (nearpath_number){.low = value};
    } else if (use == NP_VALUE && !np_table_plain_number(fast->table, cell, fast->values[column])) {
        return NULL;
    }
    return at;
}

/* Returns where the next row starts, or NULL. A zero follows the buffer, and is never plain. */
__attribute__((noinline)) static const char *take_row(const np_fast_path *fast, const char *at,
                                                      plain_row *row) {
    const np_table *table = fast->table;
    if (table->has_header && *at == table->names[0].at[0] &&
        (table->names[0].length < 2 || at[1] == table->names[0].at[1]) &&
        strncmp(at, table->names[0].at, table->names[0].length) == 0) {
        return NULL;
    }
    for (size_t column = 0;; at++) {
        at = take_cell(fast, column++, at, row);
        if (!at || column == table->width) {
            break;
        }
        if (*at == '\n' || *at == '\r' || !ends_cell(*at, table->dialect.delimiter)) {
            return NULL;
        }
    }
    at = at && *at == '\r' ? at + 1 : at;
    return at && *at == '\n' ? at + 1 : NULL;
}

/* The commonest row of all large files: two numbered vertices and then whole weights. */
static inline const char *take_whole_row(const np_fast_path *fast, const char *at, char delimiter,
                                         size_t width, plain_row *row) {
    for (size_t end = 0; end < 2; end++) {
        size_t length = take_digits(at, &row->numbers[end]);
        row->names[end] = (np_span){at, length};
        if (length == 0 || at[length] != delimiter || (*at == '0' && length > 1)) {
            return NULL;
        }
        at += length + 1;
    }
    for (size_t column = 2; column < width; column++) {
        uint64_t value = 0;
        size_t length = take_whole(at, &value);
        if (length == 0 || at[length] != (column + 1 < width ? delimiter : '\n')) {
            return NULL;
        }
        if (fast->values[column]) {
            *fast->values[column] = (nearpath_number){.low = value};
        }
        at += length + 1;
    }
    return at;
}

nearpath_status np_fast_path_run(const np_fast_path *fast) {
    np_draft *draft = fast->draft;
    char delimiter = fast->table->dialect.delimiter;
    size_t width = fast->table->width;
    bool whole = width > 2 && fast->uses[0] == NP_TAIL && fast->uses[1] == NP_HEAD;
    nearpath_status status = NEARPATH_OK;
    plain_row row = {0};
    np_span last_tail = {0};
    nearpath_id ends[2] = {0};
    for (const char *at = np_text_ahead(draft->text); !status;) {
        const char *next = whole ? take_whole_row(fast, at, delimiter, width, &row) : NULL;
        whole = next != NULL;
        at = next ? next : take_row(fast, at, &row);
        if (!at) {
            break;
        }
        np_text_pass_line(draft->text, at);
        /* The edges out of one vertex mostly come together. */
        bool same_tail = row.numbers[0] == UINT64_MAX && np_span_equal(row.names[0], last_tail);
        last_tail = row.names[0];
        for (size_t end = same_tail; !status && end < 2; end++) {
            status = row.numbers[end] == UINT64_MAX
                         ? np_draft_vertex(draft, row.names[end], &ends[end])
                         : np_draft_spelt(draft, row.numbers[end], row.names[end], &ends[end]);
        }
        status = status ? status : np_draft_edge(draft, ends[0], ends[1], (np_span){0});
    }
    return status;
}
