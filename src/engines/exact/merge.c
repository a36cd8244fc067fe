/* Sparse tables: merges the sorted lists that flow into a vertex, two at a time. */
#include <string.h>

#include "engines/exact/table.h"

enum { ENTRIES_PER_POLL = 1 << 16, MOST_PENDING = 34 };

/* Sorted entries in the format of the table in the making. */
typedef struct operand {
    np_column keys;
    const mp_limb_t *cells;
    np_length shift;
    size_t next, end;
    np_length_table *owned; /* what to free afterwards, or NULL */
} operand;

/* Empty, with room for `capacity` entries and one before them. */
static np_length_table *new_sparse(np_sweep *sweep, size_t capacity, const np_cell_format *format) {
    bool wide = sweep->view.problem.criteria[0].slack > INT64_MAX / 2;
    size_t key_size = np_column_item_size(wide);
    size_t entry_size = key_size + format->width * sizeof(mp_limb_t);
    size_t header_entries = (sizeof(np_length_table) + entry_size - 1) / entry_size;
    np_length_table *table =
        np_buffer_pool_take(&sweep->pool, sweep->run, header_entries + capacity + 1, entry_size);
    if (table) {
        char *keys = (char *)(table + 1) + key_size;
        *table =
            (np_length_table){.keys = {keys, wide},
                              .cells = (mp_limb_t *)(keys + capacity * key_size) + format->width,
                              .format = *format};
    }
    return table;
}

static operand operand_of(np_length_table *table) {
    table->filled = table->size;
    return (operand){table->keys, table->cells, 0, 0, table->size, table};
}

/* The inflow as it stands where it can be read in place, else a converted copy. */
static nearpath_status open_operand(np_sweep *sweep, const np_inflow *in,
                                    const np_cell_format *format, operand *opened) {
    const np_length_table *from = in->table;
    np_carrier *carrier = &sweep->carrier;
    *opened = (operand){from->keys, from->cells, in->shift, in->split, in->end, NULL};
    nearpath_status status =
        np_carrier_set(carrier, &from->format, format, &sweep->view.problem, in->edge, sweep->run);
    if (status || (carrier->plain && from->keys.items)) {
        return status;
    }
    np_length_table *copy = new_sparse(sweep, in->end - in->split, format);
    if (!copy) {
        return np_run_refused(sweep->run);
    }
    for (size_t begin = in->split; !status && begin < in->end; begin += ENTRIES_PER_POLL) {
        size_t end = in->end - begin < ENTRIES_PER_POLL ? in->end : begin + ENTRIES_PER_POLL;
        memset(np_length_table_cell(copy, copy->size), 0,
               (end - begin) * format->width * sizeof(mp_limb_t));
        for (size_t i = begin; i < end; i++) {
            if (!mpn_zero_p(np_length_table_cell(from, i), (mp_size_t)carrier->from_used)) {
                np_column_set(copy->keys, copy->size, np_length_table_key(from, i) + in->shift);
                np_carry_cell(carrier, np_length_table_cell(copy, copy->size++),
                              np_length_table_cell(from, i));
            }
        }
        status = np_run_spend(sweep->run, (3 + carrier->work) * (double)(end - begin));
    }
    *opened = operand_of(copy);
    return status;
}

/* Takes `steps` entries, which neither operand may run out of. Random lengths defeat branch
 * prediction, so the smaller key is chosen by arithmetic. */
static inline __attribute__((always_inline)) void
merge_narrow(operand *left, operand *right, size_t steps, size_t width, np_length_table *merged) {
    const int64_t *left_keys = left->keys.items;
    const int64_t *right_keys = right->keys.items;
    const mp_limb_t *left_cells = left->cells;
    const mp_limb_t *right_cells = right->cells;
    int64_t left_shift = (int64_t)left->shift;
    int64_t right_shift = (int64_t)right->shift;
    int64_t *keys = (int64_t *)merged->keys.items + merged->size;
    mp_limb_t *cell = np_length_table_cell(merged, merged->size);
    size_t i = left->next;
    size_t j = right->next;
    for (size_t step = 0; step < steps; step++, cell += width) {
        int64_t a = left_keys[i] + left_shift;
        int64_t b = right_keys[j] + right_shift;
        mp_limb_t from_left = a <= b;
        mp_limb_t from_right = b <= a;
        np_uint128 sum = 0;
        for (size_t limb = 0; limb < width; limb++) {
            sum += (np_uint128)(left_cells[i * width + limb] & -from_left) +
                   (right_cells[j * width + limb] & -from_right);
            cell[limb] = (mp_limb_t)sum;
            sum >>= 64;
        }
        keys[step] = a < b ? a : b;
        i += from_left;
        j += from_right;
    }
    left->next = i;
    right->next = j;
    merged->size += steps;
}

static inline np_length next_key(const operand *from) {
    return from->next < from->end ? np_column_get(from->keys, from->next) + from->shift
                                  : NP_LENGTH_FAR;
}

/* For keys of any size, and where one operand has run out. */
static void merge_any(operand *left, operand *right, size_t steps, np_length_table *merged) {
    size_t width = merged->format.width;
    for (size_t step = 0; step < steps; step++) {
        np_length a = next_key(left);
        np_length b = next_key(right);
        operand *first = a <= b ? left : right;
        mp_limb_t *cell = np_length_table_cell(merged, merged->size);
        np_column_set(merged->keys, merged->size++, np_length_min(a, b));
        const mp_limb_t *from = first->cells + first->next++ * width;
        for (size_t limb = 0; limb < width; limb++) {
            cell[limb] = from[limb];
        }
        if (a == b) {
            np_add_cell(cell, cell, right->cells + right->next++ * width, width);
        }
    }
}

static size_t merge_some(operand *left, operand *right, np_length_table *merged) {
    size_t a = left->end - left->next;
    size_t b = right->end - right->next;
    size_t fewer = a < b ? a : b;
    bool narrow = fewer >= 8 && !merged->keys.wide;
    size_t steps = narrow ? fewer : a + b - fewer;
    steps = steps < ENTRIES_PER_POLL ? steps : ENTRIES_PER_POLL;
    size_t width = merged->format.width;
    if (!narrow) {
        merge_any(left, right, steps, merged);
    } else if (width == 1) {
        merge_narrow(left, right, steps, 1, merged);
    } else if (width == 2) {
        merge_narrow(left, right, steps, 2, merged);
    } else {
        merge_narrow(left, right, steps, width, merged);
    }
    return steps;
}

/* Leaves the result in `left`, and nothing to free in `right`. */
static nearpath_status merge_pair(np_sweep *sweep, const np_cell_format *format, operand *left,
                                  operand *right) {
    np_length_table *merged =
        new_sparse(sweep, left->end - left->next + right->end - right->next, format);
    nearpath_status status = merged ? NEARPATH_OK : np_run_refused(sweep->run);
    while (!status && (left->next < left->end || right->next < right->end)) {
        size_t steps = merge_some(left, right, merged);
        status = np_run_spend(sweep->run, (double)(steps * (4 + 2 * format->width)));
    }
    np_buffer_pool_return(&sweep->pool, sweep->run, left->owned);
    np_buffer_pool_return(&sweep->pool, sweep->run, right->owned);
    *left = merged ? operand_of(merged) : (operand){0};
    *right = (operand){0};
    return status;
}

nearpath_status np_merge_inflows(np_sweep *sweep, const np_cell_format *format,
                                 np_length_table **merged) {
    /* Operands pair up like the bits of a counter, so an entry is merged log(in-degree) times. */
    operand pending[MOST_PENDING];
    size_t height = 0;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < sweep->inflow_count; i++) {
        status = open_operand(sweep, &sweep->inflows[i], format, &pending[height++]);
        bool last = i + 1 == sweep->inflow_count;
        for (size_t bits = i; !status && height > 1 && (last || bits % 2); bits /= 2) {
            height--;
            status = merge_pair(sweep, format, &pending[height - 1], &pending[height]);
        }
    }
    if (!status && height == 1 && !pending[0].owned) {
        operand spent = pending[0];
        spent.next = spent.end;
        status = merge_pair(sweep, format, &pending[0], &spent);
    }
    *merged = height > 0 ? pending[0].owned : NULL;
    for (size_t i = 1; i < height; i++) {
        np_run_free(sweep->run, pending[i].owned);
    }
    return status;
}
