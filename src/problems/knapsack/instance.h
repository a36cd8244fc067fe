/* A knapsack instance: its items, how they are read, and the best profit among them. */
#ifndef NP_PROBLEMS_KNAPSACK_INSTANCE_H
#define NP_PROBLEMS_KNAPSACK_INSTANCE_H

#include "problems/common/scan.h"

enum { NP_MOST_COPIES = 1000000 };

typedef struct np_item {
    nearpath_number weight, profit; /* the weight is not negative */
    int64_t copies;
    const char *name, *name_end; /* in the file's text; empty where it has none */
} np_item;

typedef struct np_instance {
    np_item *items;
    size_t item_count;
    bool has_capacity, has_profits;
    nearpath_number capacity;
    const char *layout;
} np_instance;

/* Items get `copies` unless the file gives their own. They are kept in `pool`. */
nearpath_status np_instance_read(np_scan text, int64_t copies, np_run *run, np_pool *pool,
                                 np_instance *instance);

/* The greatest profit of a packing within the capacity, which is not negative. */
nearpath_status np_instance_optimum(const np_instance *instance, np_run *run,
                                    nearpath_number *optimum);

#endif
