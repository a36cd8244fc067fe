/* The exact mass of the paths to one vertex, by their length under one criterion. */
#ifndef NP_ENGINES_EXACT_TABLE_H
#define NP_ENGINES_EXACT_TABLE_H

#include "base/buffer_pool.h"
#include "engines/exact/cells.h"
#include "engines/sweep/sweep.h"

/* One array of the run holds all of it. A table without entries is NULL. */
typedef struct np_length_table {
    np_length low;  /* of a dense table: cell i is for the length low + i */
    np_column keys; /* of a sparse one: ascending lengths; else no items */
    mp_limb_t *cells;
    size_t size;
    size_t filled; /* at most so many cells are not 0 */
    np_cell_format format;
} np_length_table;

static inline np_length np_length_table_key(const np_length_table *table, size_t index) {
    return table->keys.items ? np_column_get(table->keys, index) : table->low + (np_length)index;
}

static inline mp_limb_t *np_length_table_cell(const np_length_table *table, size_t index) {
    return table->cells + index * table->format.width;
}

/* The number of entries with a length of at most `length`. */
size_t np_length_table_rank(const np_length_table *table, np_length length);

/* What one edge brings to a vertex: the entries begin .. end - 1 of the table at its tail, of which
 * those before `split` collapse. */
typedef struct np_inflow {
    const np_length_table *table;
    np_length shift;
    size_t begin, split, end;
    uint32_t edge;
} np_inflow;

/* Running sums of one table, from which the sum of any range is a difference. Starts as {0}. */
typedef struct np_prefixes {
    const np_length_table *of; /* set it to NULL before that table is freed */
    np_cell_format format;     /* of each sum */
    mp_limb_t *limbs;          /* an array of the run */
    size_t capacity;
} np_prefixes;

/* Costs nothing if they are of this table already. */
nearpath_status np_prefixes_set(np_prefixes *prefixes, const np_length_table *table, np_run *run);

/* The sum of the entries begin .. end - 1, valid until the next call. */
const mp_limb_t *np_prefixes_range(np_prefixes *prefixes, size_t begin, size_t end);

/* The tables of one sweep, made in order. */
typedef struct np_sweep {
    np_sweep_view view;
    np_run *run;
    np_length tightest; /* the lowest limit that will be asked about */
    bool keep;          /* tables outlive their last use */
    np_length_table **tables;
    uint32_t next; /* the first vertex without a table */
    double work;
    np_carrier carrier;
    np_buffer_pool pool;
    np_prefixes prefixes;
    np_inflow *inflows; /* of the vertex in hand */
    size_t inflow_count, inflow_capacity;
} np_sweep;

/* Close it whatever the status. One that is all zeros may be closed too. */
nearpath_status np_sweep_open(const np_problem *problem, bool from_target, np_length tightest,
                              np_run *run, np_sweep *sweep);
void np_sweep_close(np_sweep *sweep);

/* Makes the table of the next vertex. */
nearpath_status np_sweep_advance(np_sweep *sweep);

/* Merges the entries of the inflows that do not collapse, into a sparse table that has room for one
 * more entry before its first. */
nearpath_status np_merge_inflows(np_sweep *sweep, const np_cell_format *format,
                                 np_length_table **merged);

/* In place of a number of limits: always meet, and keep every table. */
#define NP_FOR_DRAWING ((size_t)0)

/* Sweeps from the source, and from the target too where that pays for `points` limits, until each
 * vertex has had a table. Close both sweeps whatever the status. */
nearpath_status np_sweep_both(const np_problem *problem, np_length tightest, size_t points,
                              np_run *run, np_sweep sweeps[2]);

/* Makes each interval the mass of the paths from the problem's floor up to its limit. */
nearpath_status np_join_sweeps(np_sweep sweeps[2], size_t count, const np_length *limits,
                               np_interval *intervals);

#endif
