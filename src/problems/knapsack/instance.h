/* A knapsack instance: its items, how they are read, and the best profit among them. */
#ifndef NP_PROBLEMS_KNAPSACK_INSTANCE_H
#define NP_PROBLEMS_KNAPSACK_INSTANCE_H

#include "formats/text/excerpt.h"

enum { NP_MOST_COPIES = 1000000 };

typedef struct np_item {
    nearpath_number weight, profit; /* the weight is not negative */
    int64_t copies;
    np_span name; /* empty where it has none */
} np_item;

typedef struct np_instance {
    np_item *items;
    size_t item_count;
    bool has_capacity, has_profits;
    nearpath_number capacity;
    const char *layout;
} np_instance;

/* Items get `copies` unless the file gives their own. They are kept with the record. */
nearpath_status np_instance_read(const np_excerpt *file, const np_settings *settings,
                                 int64_t copies, np_run *run, nearpath_record *record,
                                 np_instance *instance);

/* The parts of that. An instance comes to its table with room for an item a line, and an item
 * without a profit has a `profit.at` of NULL. */
nearpath_status np_instance_read_table(const np_excerpt *file, const np_settings *settings,
                                       np_run *run, nearpath_record *record, np_instance *instance);
nearpath_status np_item_read(const np_excerpt *file, np_span weight, np_span profit, np_item *item);

/* The greatest profit of a packing within the capacity, which is not negative. */
nearpath_status np_instance_optimum(const np_instance *instance, np_run *run,
                                    nearpath_number *optimum);

#endif
