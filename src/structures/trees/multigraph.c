#include "structures/trees/multigraph.h"

#include <string.h>

#include "structures/trees/costs.h"

enum { FEW_KEYS = 48, MANY_KEYS = 4096, WIDEST_DIGIT = 11 };

static void sort_by_insertion(const np_length *keys, uint32_t count, uint32_t *order) {
    for (uint32_t index = 0; index < count; index++) {
        uint32_t place = index;
        for (; place > 0 && keys[order[place - 1]] > keys[index]; place--) {
            order[place] = order[place - 1];
        }
        order[place] = index;
    }
}

/* An item has an index in its low half and 32 bits of that key in its high half. */
static void sort_by_digit(const uint64_t *from, uint64_t *to, uint32_t count, int shift, int bits) {
    uint32_t places[1 << WIDEST_DIGIT];
    uint32_t mask = (1U << bits) - 1;
    memset(places, 0, (mask + 1) * sizeof *places);
    for (uint32_t i = 0; i < count; i++) {
        places[from[i] >> shift & mask]++;
    }
    for (uint32_t digit = 0, start = 0; digit <= mask; digit++) {
        start += places[digit];
        places[digit] = start - places[digit];
    }
    for (uint32_t i = 0; i < count; i++) {
        to[places[from[i] >> shift & mask]++] = from[i];
    }
}

/* A radix sort, from the least digit up, of the keys' distances from the least key. */
static void sort_by_digits(const np_length *keys, uint32_t count, uint64_t *from, uint64_t *to,
                           uint32_t *order) {
    np_length least = keys[0];
    np_length most = keys[0];
    for (uint32_t index = 0; index < count; index++) {
        least = np_length_min(least, keys[index]);
        most = np_length_max(most, keys[index]);
        from[index] = index;
    }
    int bits = count < MANY_KEYS ? 8 : WIDEST_DIGIT;
    for (int word = 0; word < 128 && (most - least) >> word != 0; word += 32) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t index = (uint32_t)from[i];
            from[i] = (uint64_t)((keys[index] - least) >> word) << 32 | index;
        }
        for (int shift = 0; shift < 32 && (most - least) >> word >> shift != 0; shift += bits) {
            sort_by_digit(from, to, count, 32 + shift, bits);
            uint64_t *sorted = to;
            to = from;
            from = sorted;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        order[i] = (uint32_t)from[i];
    }
}

nearpath_status np_sort_lengths(const np_length *keys, uint32_t count, np_run *run,
                                uint32_t *order) {
    if (count <= FEW_KEYS) {
        sort_by_insertion(keys, count, order);
    } else {
        uint64_t *items = np_run_array(run, count, 2 * sizeof *items);
        if (!items) {
            return np_run_refused(run);
        }
        sort_by_digits(keys, count, items, items + count, order);
        np_run_free(run, items);
    }
    return np_run_spend(run, NP_COST_SORT * count);
}

nearpath_status np_adjacency_make(const np_multigraph *graph, bool both_ways, np_scratch *scratch,
                                  np_adjacency *adjacency) {
    size_t ends = (size_t)graph->edge_count * (both_ways ? 2 : 1);
    size_t *first = np_scratch_array(scratch, (size_t)graph->vertex_count + 1, sizeof *first);
    uint32_t *edges = np_scratch_array(scratch, ends, sizeof *edges);
    *adjacency = (np_adjacency){first, edges};
    if (scratch->refused) {
        return np_run_refused(scratch->run);
    }
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        first[graph->tail[edge]]++;
        first[graph->head[edge]] += both_ways;
    }
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        first[vertex + 1] += first[vertex];
    }
    for (uint32_t edge = graph->edge_count; edge-- > 0;) {
        edges[--first[graph->tail[edge]]] = edge;
        if (both_ways) {
            edges[--first[graph->head[edge]]] = edge;
        }
    }
    return np_run_spend(scratch->run, NP_COST_TREE_PASS * graph->edge_count);
}

void np_rooted_tree_allocate(np_rooted_tree *tree, uint32_t vertex_count, np_scratch *scratch) {
    tree->order = np_scratch_array(scratch, vertex_count, sizeof(uint32_t));
    tree->entry = np_scratch_array(scratch, vertex_count, sizeof(uint32_t));
    tree->first = np_scratch_array(scratch, vertex_count, sizeof(uint32_t));
    tree->size = np_scratch_array(scratch, vertex_count, sizeof(uint32_t));
}

/* Peels leaves. The exclusive or of the edges that are left at a leaf is its one edge. */
void np_root_tree(np_rooted_tree *tree, const np_multigraph *graph, const bool *chosen) {
    uint32_t *degree = tree->first;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        degree[vertex] = tree->entry[vertex] = 0;
        tree->size[vertex] = 1;
    }
    for (uint32_t edge = 0; edge < graph->edge_count; edge++) {
        if (chosen[edge]) {
            degree[graph->tail[edge]]++;
            degree[graph->head[edge]]++;
            tree->entry[graph->tail[edge]] ^= edge;
            tree->entry[graph->head[edge]] ^= edge;
        }
    }
    uint32_t peeled = 0;
    for (uint32_t start = 1; start < graph->vertex_count; start++) {
        for (uint32_t leaf = start; leaf != 0 && degree[leaf] == 1;) {
            uint32_t parent = np_other_end(graph, tree->entry[leaf], leaf);
            tree->order[peeled++] = leaf;
            tree->first[leaf] = 0;
            tree->entry[parent] ^= tree->entry[leaf];
            tree->size[parent] += tree->size[leaf];
            degree[parent]--;
            leaf = parent;
        }
    }
    tree->order[peeled] = 0;
    /* Each subtree is placed at the end of what is left of its parent's, which leaves the first
     * place to the parent. */
    tree->first[0] = graph->vertex_count - 1;
    while (peeled-- > 0) {
        uint32_t vertex = tree->order[peeled];
        uint32_t parent = np_other_end(graph, tree->entry[vertex], vertex);
        tree->first[vertex] = tree->first[parent];
        tree->first[parent] -= tree->size[vertex];
    }
}
