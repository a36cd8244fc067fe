/* Each vertex chooses a parent on its way to the root, which makes a spanning tree an arborescence.
 * The pivots come back from the last to the first. Whenever a vertex gets a parent, that entry is
 * traced to its origin, an edge or an earlier pivot, in proportion to what each added to it. A
 * pivot that comes back adopts the vertices whose entries came from it. */
#include "engines/laplacian/undo.h"

#include <math.h>
#include <string.h>

#include "engines/laplacian/costs.h"

/* Arrays by position, and then by orphan. */
enum { PARENT, ORPHANS, NEXT_ORPHAN, EDGE, VISIT, VISITOR, WALKER_AT, WALKER_FATE, ACTIVE, ARRAYS };

typedef struct undoing {
    const np_tree_drawer *drawer;
    const np_fronts *plan;
    np_random *random;
    uint32_t *parent;
    uint32_t *orphans, *next_orphan; /* the vertices whose entries came from each pivot */
    uint32_t *edge;
    uint32_t *visit, *visitor; /* the last pivot for which an orphan's walk came by, and whose */
    uint32_t *at, *fate, *active;
} undoing;

/* The search for the origin of an entry. Amounts are in units of 2^exponent. */
typedef struct tracing {
    double left;
    int64_t exponent;
    uint32_t edge, pivot; /* the last origin that added anything; the other is NP_NONE */
} tracing;

static void pass_pivots(const undoing *work, const np_front *front, uint32_t from, uint32_t to,
                        tracing *trace) {
    const np_stars *stars = &work->drawer->stars;
    uint32_t rows = from < to ? from : to;
    for (uint32_t k = rows < front->pivots ? rows : front->pivots; k-- > 0 && trace->left >= 0;) {
        size_t row = front->stars + np_rows_size(front->size, k) - k - 1;
        size_t inward = (work->plan->sides - 1) * work->plan->star_cells + row + from;
        np_wide pivot = stars->pivots[front->first + k];
        double term =
            stars->entries.mantissa[inward] * stars->entries.mantissa[row + to] *
            np_scale_of(stars->entries.exponent[inward] + stars->entries.exponent[row + to] -
                        pivot.exponent - trace->exponent);
        if (term > 0) {
            *trace = (tracing){trace->left - term / pivot.mantissa, trace->exponent, NP_NONE,
                               front->first + k};
        }
    }
}

/* The fronts that have both ends form a subtree under `top`, which this walks depth first. */
static void pass_descendants(const undoing *work, uint32_t top, uint32_t child, uint32_t parent,
                             tracing *trace) {
    const np_front *fronts = work->plan->fronts;
    for (uint32_t at = fronts[top].child; at != NP_NONE && trace->left >= 0;) {
        uint32_t from = np_front_find(work->plan, &fronts[at], child);
        uint32_t to = from == NP_NONE ? NP_NONE : np_front_find(work->plan, &fronts[at], parent);
        if (to != NP_NONE) {
            pass_pivots(work, &fronts[at], from, to, trace);
        }
        if (to != NP_NONE && fronts[at].child != NP_NONE) {
            at = fronts[at].child;
            continue;
        }
        while (fronts[at].sibling == NP_NONE && fronts[at].parent != top) {
            at = fronts[at].parent;
        }
        at = fronts[at].sibling;
    }
}

/* Gives member `from` of a front the parent `to`. The earlier of the two is a pivot there. */
static void attach(const undoing *work, uint32_t index, uint32_t from, uint32_t to) {
    const np_tree_drawer *drawer = work->drawer;
    const np_front *front = &work->plan->fronts[index];
    uint32_t child = work->plan->members[front->members + from];
    uint32_t parent = work->parent[child] = work->plan->members[front->members + to];
    np_branch entry = {0, from < to ? from : to, from < to ? to : from,
                       work->plan->sides == 2 && from > to};
    size_t cell = np_branch_cell(work->plan, front, entry);
    tracing trace = {np_random_unit(work->random) * drawer->stars.entries.mantissa[cell],
                     drawer->stars.entries.exponent[cell], NP_NONE, NP_NONE};
    for (uint32_t i = drawer->first_branch[cell]; i != NP_NONE && trace.left >= 0;
         i = drawer->next_branch[i]) {
        trace.edge = work->plan->branches[i].edge;
        np_wide own = drawer->circuit.conductances[trace.edge];
        trace.left -= own.mantissa * np_scale_of(own.exponent - trace.exponent);
    }
    pass_pivots(work, front, from, to, &trace);
    pass_descendants(work, index, child, parent, &trace);
    work->edge[child] = trace.edge;
    if (trace.pivot != NP_NONE) {
        work->next_orphan[child] = work->orphans[trace.pivot];
        work->orphans[trace.pivot] = child;
    }
}

static uint32_t choose_parent(const undoing *work, const np_front *front, uint32_t row) {
    const np_stars *stars = &work->drawer->stars;
    np_wide pivot = stars->pivots[front->first + row];
    double left = np_random_unit(work->random) * pivot.mantissa;
    size_t cell = front->stars + np_rows_size(front->size, row);
    uint32_t chosen = 0;
    for (uint32_t j = row + 1; j < front->size && left >= 0; j++, cell++) {
        double term = stars->entries.mantissa[cell] *
                      np_scale_of(stars->entries.exponent[cell] - pivot.exponent);
        chosen = term > 0 ? j : chosen;
        left -= term;
    }
    return chosen;
}

/* Walks up from all orphans in step, until only one has met neither an orphan nor another's trail.
 * Some orphan's parent leads to the root without another orphan, so that one does. */
static uint32_t race(const undoing *work, uint32_t pivot) {
    uint32_t count = 0;
    for (uint32_t orphan = work->orphans[pivot]; orphan != NP_NONE;
         orphan = work->next_orphan[orphan]) {
        work->visit[orphan] = pivot;
        work->visitor[orphan] = NP_NONE;
        work->at[orphan] = work->fate[orphan] = work->active[count++] = orphan;
    }
    for (uint32_t i = 0; count > 1; i = i + 1 < count ? i + 1 : 0) {
        uint32_t walker = work->active[i];
        uint32_t next = work->parent[work->at[walker]];
        if (next != NP_NONE && work->visit[next] == pivot) {
            work->fate[walker] = work->visitor[next];
            work->active[i] = work->active[--count];
        } else if (next != NP_NONE) {
            work->visit[next] = pivot;
            work->visitor[next] = walker;
            work->at[walker] = next;
        }
    }
    return work->active[0];
}

/* The orphans' parents that lead straight to the root are independent, and each is distributed as
 * the pivot's parent must be. Any rule that does not look at them can pick one. */
static uint32_t inherit_parent(const undoing *work, uint32_t pivot) {
    uint32_t winner = race(work, pivot);
    uint32_t lowest = winner;
    for (uint32_t orphan = work->orphans[pivot]; orphan != NP_NONE;
         orphan = work->next_orphan[orphan]) {
        uint32_t fate = orphan;
        while (orphan < lowest && fate != NP_NONE && fate != winner) {
            fate = work->fate[fate];
        }
        lowest = fate == winner && orphan < lowest ? orphan : lowest;
    }
    return work->parent[lowest];
}

static void bring_back(const undoing *work, uint32_t pivot) {
    uint32_t index = work->plan->front_of[pivot];
    const np_front *front = &work->plan->fronts[index];
    uint32_t row = pivot - front->first;
    uint32_t orphan = work->orphans[pivot];
    attach(work, index, row,
           orphan == NP_NONE ? choose_parent(work, front, row)
                             : np_front_find(work->plan, front, inherit_parent(work, pivot)));
    while (orphan != NP_NONE) {
        uint32_t next = work->next_orphan[orphan];
        attach(work, index, np_front_find(work->plan, front, orphan), row);
        orphan = next;
    }
}

static double value_of(const np_tree_drawer *drawer, const uint32_t *edges, uint32_t count) {
    double power = 0;
    for (size_t i = 0; i < drawer->circuit.criterion_count; i++) {
        const np_criterion *criterion = &drawer->problem.criteria[i];
        const np_tree_weights *weights = &drawer->circuit.weights[i];
        np_length length = -weights->base;
        for (uint32_t k = 0; k < count; k++) {
            length += weights->weight[edges[k]];
        }
        if (length < criterion->floor || length > criterion->slack) {
            return 0;
        }
        double rate = drawer->circuit.rates[i];
        power += rate * np_length_to_double(np_anchor(criterion, rate) - length);
    }
    return fmax(exp(-power), 0x1p-300);
}

double np_tree_draw(const np_tree_drawer *drawer, np_random *random, uint32_t *edges) {
    size_t slot = 0;
    while (atomic_exchange(&drawer->busy[slot], true)) {
        slot = (slot + 1) % drawer->scratch_count;
    }
    size_t size = drawer->problem.vertex_count;
    uint32_t *memory = drawer->scratch + slot * ARRAYS * size;
    undoing work = {drawer,
                    &drawer->circuit.plan,
                    random,
                    memory + PARENT * size,
                    memory + ORPHANS * size,
                    memory + NEXT_ORPHAN * size,
                    memory + EDGE * size,
                    memory + VISIT * size,
                    memory + VISITOR * size,
                    memory + WALKER_AT * size,
                    memory + WALKER_FATE * size,
                    memory + ACTIVE * size};
    uint32_t count = drawer->problem.vertex_count - 1;
    memset(work.orphans, 0xff, size * sizeof(uint32_t));
    memset(work.visit, 0xff, size * sizeof(uint32_t));
    work.parent[count] = NP_NONE;
    for (uint32_t pivot = count; pivot-- > 0;) {
        bring_back(&work, pivot);
    }
    double value = value_of(drawer, work.edge, count);
    if (edges) {
        uint32_t added = work.plan->position[drawer->problem.head[0]];
        memcpy(edges, work.edge, count * sizeof *edges);
        edges[added] = edges[0];
        edges[0] = work.edge[added];
    }
    atomic_store(&drawer->busy[slot], false);
    return value;
}

static nearpath_status index_branches(np_tree_drawer *drawer, np_run *run) {
    const np_fronts *plan = &drawer->circuit.plan;
    size_t cells = plan->sides * plan->star_cells;
    drawer->first_branch = np_run_array(run, cells, sizeof(uint32_t));
    drawer->next_branch = np_run_array(run, plan->branch_count, sizeof(uint32_t));
    drawer->scratch_count = (size_t)run->options.threads;
    drawer->scratch =
        np_run_array(run, drawer->scratch_count * ARRAYS, plan->vertex_count * sizeof(uint32_t));
    drawer->busy = np_run_zeroed(run, drawer->scratch_count, sizeof(atomic_bool));
    if (!drawer->first_branch || !drawer->next_branch || !drawer->scratch || !drawer->busy) {
        return np_run_refused(run);
    }
    memset(drawer->first_branch, 0xff, cells * sizeof(uint32_t));
    for (const np_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (uint32_t i = front->first_branch; i < front[1].first_branch; i++) {
            uint32_t *first = &drawer->first_branch[np_branch_cell(plan, front, plan->branches[i])];
            drawer->next_branch[i] = *first;
            *first = i;
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_tree_drawer_make(const np_problem *problem, double budget, np_run *run,
                                    np_tree_drawer *drawer) {
    *drawer = (np_tree_drawer){.problem = *problem};
    np_circuit *circuit = &drawer->circuit;
    const np_fronts *plan = &circuit->plan;
    double rates[NP_MAX_CRITERIA];
    nearpath_status status =
        np_circuit_make(&drawer->problem, problem->criterion_count, 0, run, circuit);
    status = status || circuit->empty ? status : np_circuit_rates(circuit, rates);
    if (status || circuit->empty) {
        return status;
    }
    np_wide determinant;
    status = np_circuit_tilt(circuit, rates, budget);
    if (!status) {
        status =
            np_stars_make(plan, circuit->conductances, false, run, &drawer->stars, &determinant);
    }
    if (status) {
        return status;
    }
    np_partition *sum = &drawer->partition;
    *sum = np_circuit_partition(circuit, rates, determinant);
    sum->lower = np_bound_multiply(sum->lower, np_bound_exp(-plan->real_error, NP_DOWN), NP_DOWN);
    sum->upper = np_bound_multiply(sum->upper, np_bound_exp(plan->real_error, NP_UP), NP_UP);
    drawer->bias = 2 * (plan->real_error + plan->backward_error) + 64 * NP_ROUNDOFF;
    drawer->work =
        NP_COST_DRAWN_VERTEX * plan->vertex_count + NP_COST_DRAWN_ENTRY * (double)plan->star_cells;
    return index_branches(drawer, run);
}

void np_tree_drawer_release(np_tree_drawer *drawer, np_run *run) {
    drawer->circuit.run = run;
    np_circuit_release(&drawer->circuit);
    np_stars_release(&drawer->stars, run);
    np_run_free(run, drawer->first_branch);
    np_run_free(run, drawer->next_branch);
    np_run_free(run, drawer->scratch);
    np_run_free(run, drawer->busy);
}
