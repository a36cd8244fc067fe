#include "formats/table/excerpt.h"

#include <stdlib.h>

enum { MOST_CELLS = 1 << 16 };

static bool is_left_out(const np_table *table, const np_row *row, bool last) {
    return (last && np_is_total(row->cells[0]) && np_row_cell(row, 1).length == 0) ||
           np_table_repeats_header(table);
}

nearpath_status np_excerpt_take(np_table *table, np_sample body, np_excerpt *excerpt) {
    size_t width = table->width ? table->width : 1;
    size_t capacity = MOST_CELLS / width < NP_EXCERPT_ROWS ? MOST_CELLS / width : NP_EXCERPT_ROWS;
    capacity = capacity <= body.text.length / 2 ? capacity : body.text.length / 2 + 1;
    *excerpt = (np_excerpt){.table = table, .capacity = capacity};
    excerpt->cells = np_run_zeroed(table->run, width * capacity, sizeof(np_span));
    excerpt->hashes = np_run_zeroed(table->run, width * capacity, sizeof(uint64_t));
    excerpt->distinct = np_run_zeroed(table->run, width, sizeof(size_t));
    if (!excerpt->cells || !excerpt->hashes || !excerpt->distinct) {
        return np_run_refused(table->run);
    }
    while (excerpt->rows < capacity && np_row_next(&body.text, table->dialect, &table->row)) {
        if (!is_left_out(table, &table->row, body.text.length == 0)) {
            for (size_t column = 0; column < width; column++) {
                excerpt->cells[column * capacity + excerpt->rows] =
                    np_span_trim(np_row_cell(&table->row, column));
            }
            excerpt->rows++;
        }
    }
    excerpt->whole = body.whole && body.text.length == 0;
    for (size_t column = 0; column < width; column++) {
        excerpt->distinct[column] = SIZE_MAX;
    }
    return NEARPATH_OK;
}

void np_excerpt_release(np_excerpt *excerpt) {
    if (excerpt->table) {
        np_run_free(excerpt->table->run, excerpt->cells);
        np_run_free(excerpt->table->run, excerpt->hashes);
        np_run_free(excerpt->table->run, excerpt->distinct);
    }
}

size_t np_excerpt_count(const np_excerpt *excerpt, size_t column, np_cell_test *test) {
    size_t count = 0;
    for (size_t row = 0; row < excerpt->rows; row++) {
        count += test(np_excerpt_cell(excerpt, row, column));
    }
    return count;
}

size_t np_excerpt_count_equal(const np_excerpt *excerpt, size_t first, size_t second) {
    size_t count = 0;
    for (size_t row = 0; row < excerpt->rows; row++) {
        count += np_span_equal(np_excerpt_cell(excerpt, row, first),
                               np_excerpt_cell(excerpt, row, second));
    }
    return count;
}

bool np_excerpt_mostly(const np_excerpt *excerpt, size_t column, np_cell_test *test) {
    ptrdiff_t balance = 0;
    for (size_t row = 0; row < excerpt->rows; row++) {
        np_span cell = np_excerpt_cell(excerpt, row, column);
        balance += cell.length == 0 ? 0 : test(cell) ? 1 : -1;
    }
    return balance > 0;
}

/* FNV-1a. A collision only adds a little false evidence. */
static uint64_t hash_of(np_span name) {
    name = np_without_zero_fraction(name);
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < name.length; i++) {
        hash = (hash ^ (unsigned char)name.at[i]) * 0x100000001b3U;
    }
    return hash;
}

static int compare_hashes(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first;
    uint64_t b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static uint64_t *hashes_of(const np_excerpt *excerpt, size_t column) {
    return excerpt->hashes + column * excerpt->capacity;
}

size_t np_excerpt_distinct(const np_excerpt *excerpt, size_t column) {
    if (excerpt->distinct[column] != SIZE_MAX) {
        return excerpt->distinct[column];
    }
    uint64_t *hashes = hashes_of(excerpt, column);
    size_t count = 0;
    for (size_t row = 0; row < excerpt->rows; row++) {
        np_span cell = np_excerpt_cell(excerpt, row, column);
        hashes[count] = hash_of(cell);
        count += cell.length > 0;
    }
    qsort(hashes, count, sizeof *hashes, compare_hashes);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || hashes[kept - 1] != hashes[i]) {
            hashes[kept++] = hashes[i];
        }
    }
    return excerpt->distinct[column] = kept;
}

static bool holds_hash(const np_excerpt *excerpt, size_t column, uint64_t hash) {
    size_t count = np_excerpt_distinct(excerpt, column);
    return bsearch(&hash, hashes_of(excerpt, column), count, sizeof hash, compare_hashes) != NULL;
}

size_t np_excerpt_shared(const np_excerpt *excerpt, size_t first, size_t second) {
    size_t shared = 0;
    for (size_t i = np_excerpt_distinct(excerpt, first); i-- > 0;) {
        shared += holds_hash(excerpt, second, hashes_of(excerpt, first)[i]);
    }
    return shared;
}

bool np_excerpt_holds(const np_excerpt *excerpt, size_t column, np_span name) {
    return holds_hash(excerpt, column, hash_of(name));
}

bool np_is_nothing(np_span cell) {
    return cell.length == 0 ||
           np_span_rank(cell, "- -- --- \u2013 \u2014 none n/a na nan null nil []") > 0;
}

bool np_excerpt_is_serial(const np_excerpt *excerpt, size_t column, uint64_t *first) {
    for (size_t row = 0; row < excerpt->rows; row++) {
        uint64_t number = 0;
        if (!np_span_whole(np_excerpt_cell(excerpt, row, column), &number) ||
            (row > 0 && number != *first + row)) {
            return false;
        }
        *first = row == 0 ? number : *first;
    }
    return excerpt->rows > 1;
}
