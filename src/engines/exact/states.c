#include "engines/exact/states.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

enum { STATES_PER_POLL = 1 << 14 };

/* What becomes of a length at one vertex: outside bottom .. top it is dropped, and within
 * safe_low .. safe_high, where every suffix meets this criterion, it counts as safe_high. */
typedef struct gate {
    np_length bottom, top, safe_low, safe_high;
    uint64_t range;
} gate;

/* The states of one vertex, as they are found. */
typedef struct finder {
    gate gates[NP_MAX_CRITERIA];
    size_t criteria;
    bool direct; /* each possible state has a slot of its own; else they are hashed */
    size_t slot_count;
    uint32_t *slots;
    void *found;
    uint32_t size;
} finder;

/* Returns how many states are possible. */
static double set_gates(const np_states *states, uint32_t vertex, finder *find) {
    const np_problem *problem = &states->view.problem;
    double possible = 1;
    find->criteria = problem->criterion_count;
    for (size_t i = 0; i < find->criteria; i++) {
        const np_criterion *criterion = &problem->criteria[i];
        np_length least = states->view.least[i * problem->vertex_count + vertex];
        np_length most = states->view.most[i * problem->vertex_count + vertex];
        gate *at = &find->gates[i];
        *at = (gate){np_length_max(criterion->floor - most, 0), criterion->slack - least,
                     criterion->floor - least, criterion->slack - most, 0};
        np_length lowest = at->safe_low <= 0 ? np_length_max(at->safe_high, 0) : at->bottom;
        np_length range = np_length_max(at->top - lowest + 1, 1);
        at->range = (uint64_t)range;
        possible *= np_length_to_double(range);
    }
    return possible;
}

static inline __attribute__((always_inline)) uint32_t follow(finder *find, size_t criteria,
                                                             np_column from,
                                                             const np_length *weights,
                                                             size_t state) {
    np_column found = {find->found, from.wide};
    size_t fresh = find->size * criteria;
    uint64_t slot = 0;
    for (size_t i = 0; i < criteria; i++) {
        const gate *at = &find->gates[i];
        np_length length = np_column_get(from, state * criteria + i) + weights[i];
        if (length > at->top || length < at->bottom) {
            return NP_NO_STATE;
        }
        length = length < at->safe_high && length >= at->safe_low ? at->safe_high : length;
        np_column_set(found, fresh + i, length);
        slot = find->direct ? slot * at->range + (uint64_t)(at->top - length)
                            : np_mix(slot + (uint64_t)length + 3 * (uint64_t)(length >> 64));
    }
    size_t size = criteria * np_column_item_size(from.wide);
    const char *keys = find->found;
    for (; !find->direct; slot++) {
        slot &= find->slot_count - 1;
        uint32_t other = find->slots[slot];
        if (other == NP_NO_STATE || !memcmp(keys + other * size, keys + find->size * size, size)) {
            break;
        }
    }
    if (find->slots[slot] == NP_NO_STATE) {
        find->slots[slot] = find->size++;
    }
    return find->slots[slot];
}

static nearpath_status follow_edge(np_states *states, finder *find, uint32_t edge,
                                   uint32_t *links) {
    const np_problem *problem = &states->view.problem;
    const np_layer *from = &states->layers[problem->tail[edge]];
    np_length weights[NP_MAX_CRITERIA] = {0};
    for (size_t i = 0; i < find->criteria; i++) {
        weights[i] = np_problem_weight(problem, i, edge);
    }
    np_column narrow = {from->lengths, false};
    np_column any = {from->lengths, states->wide};
    size_t narrow_criteria = states->wide ? 0 : find->criteria;
    double each = (find->direct ? 3 : 25) + 4 * (double)find->criteria;
    nearpath_status status = np_run_spend(states->run, 40);
    for (size_t begin = 0; !status && begin < from->size; begin += STATES_PER_POLL) {
        size_t end = from->size - begin < STATES_PER_POLL ? from->size : begin + STATES_PER_POLL;
        for (size_t state = begin; state < end; state++) {
            links[state] = narrow_criteria == 1 ? follow(find, 1, narrow, weights, state)
                           : narrow_criteria == 2
                               ? follow(find, 2, narrow, weights, state)
                               : follow(find, find->criteria, any, weights, state);
        }
        status = np_run_spend(states->run, each * (double)(end - begin));
    }
    return status;
}

static size_t state_bytes(const np_states *states) {
    return states->view.problem.criterion_count * np_column_item_size(states->wide);
}

static nearpath_status start_finder(np_states *states, uint32_t vertex, finder *find) {
    np_run *run = states->run;
    double links = (double)states->layers[vertex].link_count;
    double possible = set_gates(states, vertex, find);
    double most = fmin(possible, links);
    nearpath_status status = np_run_afford(run, 7 * links);
    if (status) {
        return status;
    }
    if (most >= NP_NO_STATE) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP, "too many different lengths to count exactly");
    }
    find->direct = possible <= 8 * links;
    find->slot_count = find->direct ? (size_t)possible : 1;
    while (!find->direct && (double)find->slot_count <= 1.5 * most) {
        find->slot_count *= 2;
    }
    if (!np_run_reserve(run, (void *)&states->slots, &states->slot_capacity, find->slot_count,
                        sizeof *states->slots) ||
        !np_run_reserve(run, (void *)&states->found, &states->found_capacity, (size_t)most + 1,
                        state_bytes(states))) {
        return np_run_refused(run);
    }
    find->slots = memset(states->slots, 0xff, find->slot_count * sizeof *states->slots);
    find->found = states->found;
    find->size = 0;
    return NEARPATH_OK;
}

static nearpath_status find_states(np_states *states, uint32_t vertex) {
    const np_problem *problem = &states->view.problem;
    np_layer *layer = &states->layers[vertex];
    finder find;
    nearpath_status status = start_finder(states, vertex, &find);
    if (status) {
        return status;
    }
    uint32_t *links = layer->links = np_run_array(states->run, layer->link_count, sizeof *links);
    if (!links) {
        return np_run_refused(states->run);
    }
    for (uint32_t edge = problem->first[vertex]; !status && edge < problem->first[vertex + 1];
         edge++) {
        status = follow_edge(states, &find, edge, links);
        links += states->layers[problem->tail[edge]].size;
    }
    if (status) {
        return status;
    }
    layer->lengths = np_run_array(states->run, find.size, state_bytes(states));
    if (!layer->lengths) {
        return np_run_refused(states->run);
    }
    memcpy(layer->lengths, find.found, find.size * state_bytes(states));
    layer->size = find.size;
    return NEARPATH_OK;
}

nearpath_status np_states_enter(np_states *states, uint32_t vertex) {
    const np_problem *problem = &states->view.problem;
    np_run *run = states->run;
    uint32_t end = problem->first[vertex + 1];
    for (uint32_t edge = problem->first[vertex]; edge < end; edge++) {
        states->layers[vertex].link_count += states->layers[problem->tail[edge]].size;
    }
    nearpath_status status = find_states(states, vertex);
    for (uint32_t edge = problem->first[vertex]; edge < end; edge++) {
        np_layer *from = &states->layers[problem->tail[edge]];
        if (--states->view.uses[problem->tail[edge]] == 0) {
            np_run_free(run, from->lengths);
            from->lengths = NULL;
        }
    }
    /* The edges to come will hardly cost less than a quarter of the average so far. */
    double fraction = (double)end / problem->edge_count;
    np_run_report(run, "counting exactly", fraction);
    double ahead = 0.25 * (run->work - states->began) * (1 / fraction - 1);
    return status ? status : np_run_afford(run, ahead);
}

nearpath_status np_states_open(const np_problem *problem, np_run *run, np_states *states) {
    *states = (np_states){.run = run};
    for (size_t i = 0; i < problem->criterion_count; i++) {
        states->wide |= problem->criteria[i].slack > INT64_MAX;
    }
    nearpath_status status = np_sweep_view_open(problem, false, run, &states->view);
    if (status) {
        return status;
    }
    states->began = run->work;
    np_layer *layers = states->layers = np_run_zeroed(run, problem->vertex_count, sizeof *layers);
    void *zeros = layers ? np_run_zeroed(run, 1, state_bytes(states)) : NULL;
    if (!zeros) {
        return np_run_refused(run);
    }
    layers[0] = (np_layer){.lengths = zeros, .size = 1};
    return NEARPATH_OK;
}

void np_states_close(np_states *states) {
    np_run *run = states->run;
    for (uint32_t i = 0; states->layers && i < states->view.problem.vertex_count; i++) {
        np_run_free(run, states->layers[i].lengths);
        np_run_free(run, states->layers[i].links);
        np_run_free(run, states->layers[i].values);
    }
    np_run_free(run, states->layers);
    np_run_free(run, states->slots);
    np_run_free(run, states->found);
    np_sweep_view_close(&states->view, run);
}
