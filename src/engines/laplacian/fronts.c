/* Symbolic analysis: the elimination tree, its postorder, the fronts, and where each lies. */
#include "engines/laplacian/fronts.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "engines/laplacian/costs.h"
#include "engines/tilt/chernoff.h"

/* Arrays by position. */
enum { PARENT, BELOW, MARK, SPARE, SPARE_TOO, ARRAYS };

typedef struct analysis {
    const np_problem *problem;
    const bool *keep;
    np_fronts *plan;
    uint32_t count;  /* of pivots, and so the root's position */
    uint32_t *first; /* of the edges whose later end is at each position */
    uint32_t *edges;
    uint32_t *parent; /* in the elimination tree, which leaves out the root */
    uint32_t *below;  /* the size of each star, less the root */
    uint32_t *mark, *spare, *spare_too;
} analysis;

static uint32_t end_of(const analysis *work, uint32_t edge, bool later) {
    uint32_t tail = work->plan->position[work->problem->tail[edge]];
    uint32_t head = work->plan->position[work->problem->head[edge]];
    return (tail > head) == later ? tail : head;
}

static void sort_edges(analysis *work) {
    memset(work->first, 0, (work->count + 2) * sizeof *work->first);
    for (uint32_t edge = 0; edge < work->problem->edge_count; edge++) {
        work->first[end_of(work, edge, true)] += !work->keep || work->keep[edge];
    }
    for (uint32_t i = 0; i <= work->count; i++) {
        work->first[i + 1] += work->first[i];
    }
    for (uint32_t edge = work->problem->edge_count; edge-- > 0;) {
        if (!work->keep || work->keep[edge]) {
            work->edges[--work->first[end_of(work, edge, true)]] = edge;
        }
    }
}

/* A vertex is in the star of every pivot on the tree's paths up to it from its neighbours. */
static nearpath_status grow_tree(analysis *work, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    for (uint32_t later = 0; !status && later < work->count; later++) {
        work->parent[later] = NP_NONE;
        work->below[later] = 0;
        work->mark[later] = later;
        double steps = 1;
        for (uint32_t i = work->first[later]; i < work->first[later + 1]; i++) {
            uint32_t at = end_of(work, work->edges[i], false);
            for (; work->mark[at] != later; at = work->parent[at], steps++) {
                work->mark[at] = later;
                work->below[at]++;
                work->parent[at] = work->parent[at] == NP_NONE ? later : work->parent[at];
            }
        }
        status = np_run_spend(run, NP_COST_FILL * steps);
    }
    return status;
}

static void permute(const analysis *work, const uint32_t *moved, uint32_t *values) {
    for (uint32_t i = 0; i < work->count; i++) {
        work->spare[moved[i]] = values[i];
    }
    memcpy(values, work->spare, work->count * sizeof *values);
}

/* Renumbers so that each subtree is consecutive. The child with the largest star comes last, where
 * it can share its parent's front. */
static void postorder(analysis *work) {
    uint32_t *size = work->spare;
    uint32_t *heir = work->spare_too; /* and, once it is placed, where the other children end */
    uint32_t *moved = work->mark;
    for (uint32_t i = 0; i < work->count; i++) {
        size[i] = 1;
        heir[i] = moved[i] = NP_NONE;
    }
    for (uint32_t i = 0; i < work->count; i++) {
        uint32_t parent = work->parent[i];
        if (parent != NP_NONE) {
            size[parent] += size[i];
            bool larger = heir[parent] == NP_NONE || work->below[i] >= work->below[heir[parent]];
            heir[parent] = larger ? i : heir[parent];
        }
    }
    uint32_t top = work->count;
    for (uint32_t i = work->count; i-- > 0;) {
        if (moved[i] == NP_NONE) {
            uint32_t *end = work->parent[i] == NP_NONE ? &top : &heir[work->parent[i]];
            moved[i] = *end - 1;
            *end -= size[i];
        }
        if (heir[i] != NP_NONE) {
            moved[heir[i]] = moved[i] - 1;
            heir[i] = moved[i] - size[heir[i]];
        }
        work->parent[i] = work->parent[i] == NP_NONE ? NP_NONE : moved[work->parent[i]];
    }
    permute(work, moved, work->parent);
    permute(work, moved, work->below);
    for (uint32_t vertex = 1; vertex <= work->count; vertex++) {
        work->plan->position[vertex] = moved[work->plan->position[vertex]];
    }
}

/* A pivot joins the front before it if the zeros that this adds to the earlier stars cost less
 * than handing that front's triangle on. */
static bool extends(const analysis *work, uint32_t position, uint32_t pivots) {
    if (position == 0 || work->parent[position - 1] != position) {
        return false;
    }
    double rest = work->below[position - 1];
    double zeros = pivots * (work->below[position] + 1 - rest);
    return zeros * (pivots / 2.0 + rest + 16) <= 2 * rest * rest + 32;
}

/* Leaves each front with only its pivots as members, and returns the room that all will need. */
static size_t form_fronts(analysis *work) {
    np_fronts *plan = work->plan;
    for (uint32_t position = 0; position < work->count; position++) {
        plan->fronts[plan->front_of[position]].pivots++;
    }
    size_t members = 0;
    for (uint32_t index = 0, first = 0; index < plan->front_count; index++) {
        np_front *front = &plan->fronts[index];
        front->first = first;
        front->size = front->pivots;
        front->members = members;
        front->child = front->sibling = NP_NONE;
        first += front->pivots;
        uint32_t parent = work->parent[first - 1];
        front->parent = parent == NP_NONE ? NP_NONE : plan->front_of[parent];
        members += (size_t)front->pivots + work->below[first - 1] + 1;
    }
    for (uint32_t index = 0; index < plan->front_count; index++) {
        np_front *front = &plan->fronts[index];
        if (front->parent != NP_NONE) {
            front->sibling = plan->fronts[front->parent].child;
            plan->fronts[front->parent].child = index;
        }
    }
    return members;
}

/* Makes `later` a member of this front and of those above it, and returns its index here. Positions
 * come in order, so one that is a member already is the last. */
static uint32_t enrol(np_fronts *plan, uint32_t index, uint32_t later) {
    uint32_t found = 0;
    for (uint32_t *place = &found; index != NP_NONE; index = plan->fronts[index].parent) {
        np_front *front = &plan->fronts[index];
        size_t end = front->members + front->size;
        if (index == plan->front_of[later] || plan->members[end - 1] == later) {
            *place = index == plan->front_of[later] ? later - front->first : front->size - 1;
            break;
        }
        plan->members[end] = later;
        *place = front->size++;
        place = &plan->places[end];
    }
    return found;
}

static void fill_fronts(analysis *work) {
    np_fronts *plan = work->plan;
    for (uint32_t position = 0; position < work->count; position++) {
        const np_front *front = &plan->fronts[plan->front_of[position]];
        plan->members[front->members + position - front->first] = position;
    }
    uint32_t *next = memset(work->spare, 0, plan->front_count * sizeof *next);
    for (uint32_t i = 0; i < plan->branch_count; i++) {
        next[plan->front_of[end_of(work, work->edges[i], false)]]++;
    }
    for (uint32_t index = 0; index < plan->front_count; index++) {
        plan->fronts[index + 1].first_branch = plan->fronts[index].first_branch + next[index];
        next[index] = plan->fronts[index].first_branch;
    }
    for (uint32_t i = 0; i < plan->branch_count; i++) {
        uint32_t edge = work->edges[i];
        uint32_t earlier = end_of(work, edge, false);
        uint32_t index = plan->front_of[earlier];
        plan->branches[next[index]++] = (np_branch){
            edge, earlier - plan->fronts[index].first, enrol(plan, index, end_of(work, edge, true)),
            plan->sides == 2 && plan->position[work->problem->head[edge]] != earlier};
    }
}

/* Fronts at even and at odd depths have a stack each. A front's children are then on top of the
 * other stack, and nothing is ever moved. */
static void stack_fronts(np_fronts *plan, uint32_t *odd) {
    for (uint32_t index = plan->front_count; index-- > 0;) {
        uint32_t parent = plan->fronts[index].parent;
        odd[index] = parent != NP_NONE && !odd[parent];
    }
    size_t top[2] = {0};
    size_t most[2] = {0};
    for (uint32_t index = 0; index < plan->front_count; index++) {
        np_front *front = &plan->fronts[index];
        front->stack = top[odd[index]];
        size_t end = front->stack + np_rows_size(front->size, front->size);
        most[odd[index]] = end > most[odd[index]] ? end : most[odd[index]];
        top[odd[index]] = front->parent == NP_NONE ? front->stack : end;
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            top[!odd[index]] = plan->fronts[child].stack;
        }
    }
    for (uint32_t index = 0; index < plan->front_count; index++) {
        plan->fronts[index].stack += odd[index] ? most[0] : 0;
    }
    plan->stack_cells = most[0] + most[1];
}

/* The most additions that a term meets on its way to a star. In a front, an entry gets one for each
 * panel, child and parallel branch. Branches come by column. `above` is scratch. */
static double most_additions(const np_fronts *plan, uint32_t *above) {
    uint32_t most = 0;
    for (uint32_t index = plan->front_count; index-- > 0;) {
        const np_front *front = &plan->fronts[index];
        uint32_t parallel = 0;
        for (uint32_t i = front->first_branch, run = 0; i < front[1].first_branch; i++) {
            run = run && plan->branches[i].column == plan->branches[i - 1].column ? run + 1 : 1;
            parallel = run > parallel ? run : parallel;
        }
        above[index] =
            (front->parent == NP_NONE ? 0 : above[front->parent]) + front->pivots + parallel;
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            above[index]++;
        }
        most = above[index] > most ? above[index] : most;
    }
    return most;
}

/* docs/determinants.md derives the errors. `widest` is scratch, for the size of the largest
 * front in each subtree, which no star that adds to an entry there exceeds. */
static void count_operations(np_fronts *plan, uint32_t *widest) {
    double updates = 0;
    double handed = 0;
    double roundings = 0;
    for (uint32_t index = 0; index < plan->front_count; index++) {
        np_front *front = &plan->fronts[index];
        front->stars = plan->star_cells;
        plan->star_cells += np_rows_size(front->size, front->pivots);
        widest[index] = front->size;
        for (uint32_t child = front->child; child != NP_NONE; child = plan->fronts[child].sibling) {
            widest[index] = widest[child] > widest[index] ? widest[child] : widest[index];
        }
        roundings += (double)(plan->star_cells - front->stars) * (3.0 * widest[index] + 64);
        plan->largest = front->size > plan->largest ? front->size : plan->largest;
        for (uint32_t pivot = 1; pivot <= front->pivots; pivot++) {
            updates += (double)np_rows_size(front->size - pivot, front->size - pivot);
        }
        handed += (double)np_rows_size(front->size - front->pivots, front->size - front->pivots);
    }
    double sides = (double)plan->sides;
    double entries = (double)plan->star_cells;
    double additions = sides * (updates + handed) + plan->branch_count;
    plan->real_error = 1.01 * NP_ROUNDOFF * (2 * updates + 12 * entries + plan->branch_count);
    plan->backward_error = 1.1 * NP_ROUNDOFF * (3 * additions + sides * roundings);
    plan->term_error =
        1.1 * NP_ROUNDOFF * (most_additions(plan, widest) + 3.0 * plan->largest + 160);
    plan->real_work = NP_COST_CONDUCTANCE * plan->branch_count +
                      sides * (NP_COST_UPDATE * updates + NP_COST_ENTRY * (entries + handed));
    plan->complex_work =
        NP_COST_COMPLEX_EDGE * plan->branch_count +
        sides * (NP_COST_COMPLEX_UPDATE * updates + NP_COST_COMPLEX_ENTRY * (entries + handed));
}

static nearpath_status lay_out(analysis *work, np_run *run) {
    np_fronts *plan = work->plan;
    for (uint32_t position = 0, pivots = 0; position < work->count; position++) {
        pivots = extends(work, position, pivots) ? pivots + 1 : 1;
        plan->front_count += pivots == 1;
        plan->front_of[position] = plan->front_count - 1;
    }
    plan->front_of[work->count] = NP_NONE;
    plan->fronts = np_run_zeroed(run, (size_t)plan->front_count + 1, sizeof(np_front));
    if (!plan->fronts) {
        return np_run_refused(run);
    }
    size_t members = form_fronts(work);
    plan->members = np_run_array(run, members, sizeof(uint32_t));
    plan->places = np_run_array(run, members, sizeof(uint32_t));
    plan->branches = np_run_array(run, plan->branch_count, sizeof(np_branch));
    if (!plan->members || !plan->places || !plan->branches) {
        return np_run_refused(run);
    }
    fill_fronts(work);
    stack_fronts(plan, work->spare);
    count_operations(plan, work->spare);
    return np_run_spend(run, NP_COST_ORDER * plan->branch_count);
}

nearpath_status np_elimination_afford(np_run *run, double work) {
    nearpath_status status = np_run_afford(run, work);
    if (!status && work > fmax(NP_WORK_ELIMINATION_REACH, np_timed_work(run))) {
        return NP_FAIL(run->error, NEARPATH_GAVE_UP,
                       "the determinants of this graph would take about %.2g hours of one core",
                       work / 3.6e12);
    }
    return status;
}

nearpath_status np_elimination_room(np_run *run, double bytes, double largest) {
    size_t claim = (size_t)fmin(bytes, 0x1p62);
    if (!np_run_claim(run, claim)) {
        nearpath_status status = np_run_refused(run);
        np_prefix(run->error,
                  "eliminating this graph fills in a block of %.0f vertices (%.2g GB): ", largest,
                  bytes / 1e9);
        return status;
    }
    np_run_unclaim(run, claim);
    return NEARPATH_OK;
}

static nearpath_status foresee(np_fill fill, double sides, size_t cell_bytes, double passes,
                               np_run *run) {
    double cells = sides * fill.largest * fill.largest / 2;
    nearpath_status status = np_elimination_room(run, cells * (double)cell_bytes, fill.largest);
    double each = NP_COST_UPDATE * fill.updates + NP_COST_ENTRY * fill.entries;
    return status ? status : np_elimination_afford(run, passes * sides * each);
}

nearpath_status np_fronts_make(const np_problem *problem, const bool *keep, size_t cell_bytes,
                               double passes, np_run *run, np_fronts *plan) {
    size_t count = problem->vertex_count;
    *plan = (np_fronts){.sides = np_is_directed(problem->structure) ? 2 : 1,
                        .vertex_count = problem->vertex_count,
                        .position = np_run_array(run, count, sizeof(uint32_t)),
                        .front_of = np_run_array(run, count, sizeof(uint32_t))};
    if (!plan->position || !plan->front_of) {
        return np_run_refused(run);
    }
    np_fill fill;
    nearpath_status status = np_order_vertices(problem, keep, run, plan->position, &fill);
    status = status ? status : foresee(fill, (double)plan->sides, cell_bytes, passes, run);
    if (status) {
        return status;
    }
    uint32_t *memory =
        np_run_array(run, (ARRAYS + 1) * count + 1 + problem->edge_count, sizeof(uint32_t));
    if (!memory) {
        return np_run_refused(run);
    }
    analysis work = {.problem = problem,
                     .keep = keep,
                     .plan = plan,
                     .count = problem->vertex_count - 1,
                     .parent = memory + PARENT * count,
                     .below = memory + BELOW * count,
                     .mark = memory + MARK * count,
                     .spare = memory + SPARE * count,
                     .spare_too = memory + SPARE_TOO * count,
                     .first = memory + ARRAYS * count,
                     .edges = memory + (ARRAYS + 1) * count + 1};
    sort_edges(&work);
    plan->branch_count = work.first[count];
    status = grow_tree(&work, run);
    if (!status) {
        postorder(&work);
        sort_edges(&work);
        status = lay_out(&work, run);
    }
    np_run_free(run, memory);
    return status;
}

void np_fronts_release(np_fronts *plan, np_run *run) {
    np_run_free(run, plan->fronts);
    np_run_free(run, plan->branches);
    np_run_free(run, plan->position);
    np_run_free(run, plan->front_of);
    np_run_free(run, plan->members);
    np_run_free(run, plan->places);
    *plan = (np_fronts){0};
}

uint32_t np_front_find(const np_fronts *plan, const np_front *front, uint32_t position) {
    const uint32_t *members = plan->members + front->members;
    uint32_t low = 0;
    for (uint32_t left = front->size; left > 1; left -= left / 2) {
        low += members[low + left / 2] <= position ? left / 2 : 0;
    }
    return members[low] == position ? low : NP_NONE;
}
