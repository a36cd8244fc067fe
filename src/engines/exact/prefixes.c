#include <string.h>

#include "engines/exact/table.h"

enum { ENTRIES_PER_POLL = 1 << 14 };

/* Sum 0 is the empty one, and the place after the last holds the latest difference. */
static mp_limb_t *sum_at(const np_prefixes *prefixes, size_t index) {
    return prefixes->limbs + index * prefixes->format.width;
}

static void add_entry(const np_prefixes *prefixes, const np_length_table *table, size_t used,
                      size_t index) {
    const mp_limb_t *before = sum_at(prefixes, index);
    const mp_limb_t *cell = np_length_table_cell(table, index);
    mp_limb_t *after = sum_at(prefixes, index + 1);
    np_uint128 sum = 0;
    for (size_t limb = 0; limb < prefixes->format.width; limb++) {
        sum += (np_uint128)before[limb] + (limb < used ? cell[limb] : 0);
        after[limb] = (mp_limb_t)sum;
        sum >>= 64;
    }
}

static void add_entries(const np_prefixes *prefixes, const np_length_table *table, size_t begin,
                        size_t end) {
    if (prefixes->format.width > 1) {
        for (size_t i = begin; i < end; i++) {
            add_entry(prefixes, table, np_limbs_for(table->format.bits), i);
        }
        return;
    }
    mp_limb_t *sums = prefixes->limbs;
    const mp_limb_t *cells = table->cells;
    size_t stride = table->format.width;
    mp_limb_t sum = sums[begin];
    for (size_t i = begin; i < end; i++) {
        sums[i + 1] = sum += cells[i * stride];
    }
}

nearpath_status np_prefixes_set(np_prefixes *prefixes, const np_length_table *table, np_run *run) {
    if (prefixes->of == table) {
        return NEARPATH_OK;
    }
    prefixes->of = NULL;
    prefixes->format = table->format;
    np_cell_format_close(&prefixes->format, table->size);
    size_t width = prefixes->format.width;
    if (!np_run_reserve(run, (void *)&prefixes->limbs, &prefixes->capacity,
                        (table->size + 2) * width, sizeof(mp_limb_t))) {
        return np_run_refused(run);
    }
    memset(prefixes->limbs, 0, width * sizeof(mp_limb_t));
    nearpath_status status = NEARPATH_OK;
    for (size_t begin = 0; !status && begin < table->size; begin += ENTRIES_PER_POLL) {
        size_t end =
            table->size - begin < ENTRIES_PER_POLL ? table->size : begin + ENTRIES_PER_POLL;
        add_entries(prefixes, table, begin, end);
        status = np_run_spend(run, (double)((end - begin) * (2 + 2 * width)));
    }
    prefixes->of = status ? NULL : table;
    return status;
}

const mp_limb_t *np_prefixes_range(np_prefixes *prefixes, size_t begin, size_t end) {
    if (begin == 0) {
        return sum_at(prefixes, end);
    }
    mp_limb_t *difference = sum_at(prefixes, prefixes->of->size + 1);
    (void)mpn_sub_n(difference, sum_at(prefixes, end), sum_at(prefixes, begin),
                    (mp_size_t)prefixes->format.width);
    return difference;
}
