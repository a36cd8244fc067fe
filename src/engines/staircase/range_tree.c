#include "engines/staircase/range_tree.h"

#include <math.h>

/* The nodes of one axis that take part in an operation, as offsets. */
typedef struct node_list {
    size_t offsets[128];
    size_t count, at;
} node_list;

bool np_range_tree_arrange(np_range_tree *tree, np_meter *meter) {
    tree->node_count = 1;
    tree->visits = 1;
    for (size_t i = tree->axis_count; i-- > 0;) {
        const np_tree_axis *axis = &tree->axes[i];
        tree->strides[i] = tree->node_count;
        tree->node_count *= axis->size * (axis->has_floor ? 2 : 1);
        tree->visits *= 1 + log2((double)axis->size) * (axis->has_floor ? 1 : 0.5);
    }
    if (tree->node_count <= tree->capacity) {
        return true;
    }
    np_run_free(meter->run, tree->nodes);
    tree->nodes = NULL;
    tree->capacity = 0;
    if (!np_meter_spend(meter, 8 * (double)tree->node_count)) {
        return false;
    }
    tree->nodes = np_meter_array(meter, tree->node_count, sizeof *tree->nodes);
    if (tree->nodes) {
        tree->capacity = tree->node_count;
        np_range_tree_empty(tree);
    }
    return tree->nodes != NULL;
}

void np_range_tree_empty(np_range_tree *tree) {
    for (size_t node = 0; node < tree->node_count; node++) {
        tree->nodes[node] = NP_NO_MASSES;
    }
}

static inline void list_holding(np_tree_axis axis, size_t stride, size_t place, node_list *list) {
    size_t count = 0;
    for (size_t node = place + axis.size; axis.has_floor && node > 0; node /= 2) {
        list->offsets[count++] = node * stride;
    }
    for (size_t node = place; !axis.has_floor && node < axis.size; node |= node + 1) {
        list->offsets[count++] = node * stride;
    }
    list->count = count;
    list->at = 0;
}

static inline void list_covering(np_tree_axis axis, size_t stride, size_t begin, size_t end,
                                 node_list *list) {
    size_t count = 0;
    for (size_t node = end; !axis.has_floor && node > 0; node &= node - 1) {
        list->offsets[count++] = (node - 1) * stride;
    }
    for (begin += axis.size, end += axis.size; axis.has_floor && begin < end;
         begin /= 2, end /= 2) {
        if (begin % 2) {
            list->offsets[count++] = begin++ * stride;
        }
        if (end % 2) {
            list->offsets[count++] = --end * stride;
        }
    }
    list->count = count;
    list->at = 0;
}

/* The offset that the first `count` lists stand at. */
static inline size_t offset_of(const node_list *lists, size_t count) {
    size_t offset = 0;
    for (size_t i = 0; i < count; i++) {
        offset += lists[i].offsets[lists[i].at];
    }
    return offset;
}

/* Moves them on like an odometer, and says whether there was a further combination. */
static inline bool move_on(node_list *lists, size_t count) {
    while (count-- > 0) {
        if (++lists[count].at < lists[count].count) {
            return true;
        }
        lists[count].at = 0;
    }
    return false;
}

static inline np_mass_pair plus(np_mass_pair a, const np_mass_pair *b) {
    return (np_mass_pair){
        {np_wide_add(a.masses[0], b->masses[0]), np_wide_add(a.masses[1], b->masses[1])}};
}

void np_range_tree_enter(np_range_tree *tree, const size_t *point, const np_mass_pair *masses) {
    node_list lists[NP_MAX_CRITERIA];
    size_t last = tree->axis_count - 1;
    for (size_t i = 0; i <= last; i++) {
        list_holding(tree->axes[i], tree->strides[i], point[i], &lists[i]);
        if (lists[i].count == 0) {
            return;
        }
    }
    do {
        np_mass_pair *nodes = tree->nodes + offset_of(lists, last);
        for (size_t i = 0; i < lists[last].count; i++) {
            np_mass_pair *node = &nodes[lists[last].offsets[i]];
            *node = masses ? plus(*node, masses) : NP_NO_MASSES;
        }
    } while (move_on(lists, last));
}

np_mass_pair np_range_tree_sum(const np_range_tree *tree, const size_t *begin, const size_t *end) {
    node_list lists[NP_MAX_CRITERIA];
    size_t last = tree->axis_count - 1;
    np_mass_pair sum = NP_NO_MASSES;
    for (size_t i = 0; i <= last; i++) {
        list_covering(tree->axes[i], tree->strides[i], begin[i], end[i], &lists[i]);
        if (begin[i] >= end[i] || lists[i].count == 0) {
            return sum;
        }
    }
    do {
        const np_mass_pair *nodes = tree->nodes + offset_of(lists, last);
        for (size_t i = 0; i < lists[last].count; i++) {
            const np_mass_pair *node = &nodes[lists[last].offsets[i]];
            sum = node->masses[0].mantissa > 0 ? plus(sum, node) : sum;
        }
    } while (move_on(lists, last));
    return sum;
}
