#include "formats/parsers/edges/plain_rows.h"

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
static inline const char *take_text(const char *at, char delimiter, np_span *cell) {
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

/* What the scan reads for every cell, where the compiler can see that no store changes it. */
typedef struct scanner {
    const np_row_form *form;
    const char *text;
    size_t width;
    char delimiter;
    bool has_points; /* a point in a number is its decimal mark */
} scanner;

/* A number of up to 19 digits without a sign or an exponent; NULL for anything else. */
static inline const char *take_decimal(scanner scan, const char *at, nearpath_number *number) {
    uint64_t whole = 0;
    size_t length = take_whole(at, &whole);
    if (at[length] == '.' && scan.has_points) {
        return length ? take_fraction(at + length + 1, whole, length, number) : NULL;
    }
    *number = (nearpath_number){.low = whole};
    return length ? at + length : NULL;
}

static inline const char *take_value(scanner scan, const char *at, nearpath_number *number) {
    const char *end = take_decimal(scan, at, number);
    if (end && ends_cell(*end, scan.delimiter)) {
        return end;
    }
    np_span cell;
    end = take_text(at, scan.delimiter, &cell);
    return end && np_table_plain_number(scan.form->table, cell, number) ? end : NULL;
}

static inline np_plain_end end_at(scanner scan, np_span name, uint32_t number) {
    return (np_plain_end){number, (uint16_t)(name.at - scan.text), (uint16_t)name.length};
}

static inline const char *take_end(scanner scan, const char *at, np_plain_end *end) {
    uint64_t number = 0;
    np_span cell = {at, np_is_digit(*at) ? take_digits(at, &number) : 0};
    if (cell.length > 0 && ends_cell(at[cell.length], scan.delimiter)) {
        *end = end_at(scan, cell, *at != '0' || cell.length == 1 ? (uint32_t)number : NP_NAMED);
        return at + cell.length;
    }
    at = take_text(at, scan.delimiter, &cell);
    if (!at || cell.length == 0) {
        return NULL;
    }
    *end = end_at(scan, scan.form->whole_names ? np_whole_name(cell) : cell, NP_NAMED);
    return at;
}

static inline const char *take_line_end(const char *at) {
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

/* Returns where the next row starts, or NULL. */
static inline const char *take_row(scanner scan, const char *at, np_plain_end ends[2],
                                   nearpath_number *values) {
    for (size_t column = 0;; at++) {
        size_t use = scan.form->uses[column++];
        if (use < NP_UNUSED) {
            at = take_end(scan, at, &ends[use]);
        } else if (use > NP_UNUSED) {
            at = take_value(scan, at, &values[use - NP_VALUE]);
        } else {
            np_span cell;
            at = take_text(at, scan.delimiter, &cell);
            at = at && (cell.length > 0 || scan.delimiter != ' ') ? at : NULL;
        }
        if (!at || column == scan.width) {
            return at ? take_line_end(at) : NULL;
        }
        if (*at != scan.delimiter && (*at != '\t' || scan.delimiter != ' ')) {
            return NULL;
        }
    }
}

/* The commonest row of all large files: two numbered vertices and one weight. */
static inline const char *take_numbered_row(scanner scan, const char *at, np_plain_end ends[2],
                                            nearpath_number *weight) {
    for (size_t end = 0; end < 2; end++) {
        uint64_t number = 0;
        size_t length = take_digits(at, &number);
        if (length == 0 || at[length] != scan.delimiter || (*at == '0' && length > 1)) {
            return NULL;
        }
        ends[end] = end_at(scan, (np_span){at, length}, (uint32_t)number);
        at += length + 1;
    }
    at = take_decimal(scan, at, weight);
    return at ? take_line_end(at) : NULL;
}

static inline bool may_repeat_header(const np_table *table, const char *at) {
    np_span first = table->names[0];
    at += *at == '"';
    return table->has_header && *at == first.at[0] && (first.length < 2 || at[1] == first.at[1]) &&
           strncmp(at, first.at, first.length) == 0;
}

static inline bool is_same_name(const char *text, np_plain_end first, np_plain_end second) {
    if (first.length != second.length || first.length > 16) {
        return first.length == second.length &&
               memcmp(text + first.offset, text + second.offset, first.length) == 0;
    }
    size_t last = first.length > 8 ? first.length - 8U : 0;
    uint64_t unlike = (load(text + first.offset) ^ load(text + second.offset)) |
                      (load(text + first.offset + last) ^ load(text + second.offset + last));
    return unlike << (first.length < 8 ? 64 - 8 * first.length : 0) == 0;
}

/* Scans from `at` on while the rows are numbered ones, or else while they are plain at all. */
__attribute__((always_inline)) static inline const char *
take_rows(scanner scan, const char *at, const char *end, bool numbered, np_batch *batch) {
    size_t step = scan.form->value_count;
    size_t count = batch->count;
    np_plain_end(*ends)[2] = batch->ends + count;
    nearpath_number *values = batch->values + count * step;
    for (size_t most = batch->capacity; at < end && count < most; count++, ends++, values += step) {
        const char *next = numbered ? take_numbered_row(scan, at, *ends, values)
                           : may_repeat_header(scan.form->table, at)
                               ? NULL
                               : take_row(scan, at, *ends, values);
        if (!next || next - scan.text > UINT16_MAX) {
            batch->stopped = !numbered;
            break;
        }
        /* The edges out of one vertex mostly come together. */
        if (!numbered && count > 0 && ends[0][0].number == NP_NAMED &&
            is_same_name(scan.text, ends[0][0], ends[-1][0])) {
            ends[0][0].number = NP_SAME_TAIL;
        }
        at = next;
    }
    batch->count = count;
    return at;
}

void np_scan_rows(const np_row_form *form, const char *text, size_t size, np_batch *batch) {
    const np_table *table = form->table;
    char delimiter = table->dialect.delimiter;
    scanner scan = {form, text, table->width, delimiter, table->mark == '.' && delimiter != '.'};
    bool numbered = table->width == 3 && form->uses[0] == NP_TAIL && form->uses[1] == NP_HEAD &&
                    form->uses[2] == NP_VALUE &&
                    !(table->has_header && np_is_digit(table->names[0].at[0]));
    batch->count = 0;
    batch->stopped = false;
    const char *at = numbered ? take_rows(scan, text, text + size, true, batch) : text;
    batch->bytes = (size_t)(take_rows(scan, at, text + size, false, batch) - text);
}
