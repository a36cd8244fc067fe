/* Turns the links of a task table into edges, so that the longest path is as long as the project
 * that a scheduling program makes of it. A path pays the duration of each task and the lag of each
 * edge, which is the least time from the end of one task to the start of the next. */
#include "formats/parsers/schedules/plan.h"
#include "number/decimal.h"

#define NO_ITEM SIZE_MAX

/* Between rows. */
typedef struct edge {
    nearpath_id ends[2];
    nearpath_number lag;
    size_t next[2]; /* the next edge that has the same tail; the same head */
    bool repeated;  /* an earlier edge has the same ends, and stands for both */
} edge;

/* An item of the list of a summary row's first tasks, or of its last. */
typedef struct member {
    nearpath_id task;
    size_t next;
} member;

/* Of one row. Index 0 is for a row as the earlier end of a link, and 1 for it as the later. */
typedef struct row_state {
    size_t edges[2];   /* the first edge with this tail; with this head */
    size_t members[2]; /* of a summary row: its last tasks; its first tasks */
    /* So many of the summary rows above it, from the top, also hold a task that a link makes end
     * no sooner than this row; start no later. */
    uint32_t shielded[2];
    size_t latest;  /* the last edge that was seen from this row, when repeats are sought */
    size_t waiting; /* edges that the walk in order has yet to pass */
    bool reached;   /* by some edge, which sets `time` */
    nearpath_number time;
    bool is_end[2]; /* a target; a source */
} row_state;

typedef struct network {
    np_plan *plan;
    row_state *rows;
    nearpath_id *order;
    nearpath_number *lags; /* by link */
    edge *edges;
    size_t edge_count, edge_capacity;
    member *members;
    size_t member_count, member_capacity;
    bool has_leads;
} network;

static bool is_negative(nearpath_number number) { return np_number_digits(number) < 0; }

static nearpath_number minus(nearpath_number a, nearpath_number b) {
    return np_number_add(a, np_number_make(-np_number_digits(b), b.exponent, b.inexact));
}

/* ---- Lags ---- */

/* A link from a task's start is one from its end with a lag that is less by its duration, and
 * likewise for a link to a task's end. */
static nearpath_status read_lag(np_plan *plan, const np_link *link, nearpath_number *lag) {
    const np_task *earlier = &plan->tasks[link->ends[0]];
    const np_task *later = &plan->tasks[link->ends[1]];
    bool from_start = link->kind == NP_START_TO_START || link->kind == NP_START_TO_FINISH;
    bool to_finish = link->kind == NP_FINISH_TO_FINISH || link->kind == NP_START_TO_FINISH;
    np_plan_point_at(plan, link->written);
    if ((from_start && earlier->summary) || (to_finish && later->summary)) {
        return NP_TEXT_FAIL(plan->draft->text,
                            "a link from the start of a summary row, or to its "
                            "finish, is not read; link one of its tasks instead");
    }
    np_span time = link->lag;
    nearpath_status status = np_plan_take_unit(plan, &time);
    if (!status && link->lag.length > 0) {
        status = np_table_number(plan->table, time, "a lag", lag);
    }
    if (!status && plan->duration_count > 1 && (link->kind || is_negative(*lag))) {
        return NP_TEXT_FAIL(plan->draft->text,
                            "a lead, or a link other than finish-to-start, needs one column of "
                            "durations; choose it with --weight");
    }
    *lag = from_start ? minus(*lag, earlier->duration) : *lag;
    *lag = to_finish ? minus(*lag, later->duration) : *lag;
    return status;
}

/* ---- Summary rows ---- */

/* A link to a summary row holds up all its tasks. It needs no edge to a task that another task of
 * the same summary holds up in any case, and such an edge would only add a path that skips a task.
 * The same holds backwards for a link from a summary row. */
static void shield(network *net, const np_link *link, nearpath_number lag) {
    const np_plan *plan = net->plan;
    nearpath_id common = np_plan_common_summary(plan, link->ends[0], link->ends[1]);
    for (size_t end = 0; common != NP_NO_TASK && end < 2; end++) {
        const np_task *other = &plan->tasks[link->ends[!end]];
        uint32_t *shielded = &net->rows[link->ends[end]].shielded[end];
        if (!is_negative(other->summary ? lag : np_number_add(lag, other->duration)) &&
            plan->tasks[common].depth + 1 > *shielded) {
            *shielded = plan->tasks[common].depth + 1;
        }
    }
}

static nearpath_status enrol(network *net, nearpath_id task, size_t end) {
    const np_plan *plan = net->plan;
    uint32_t shielded = net->rows[task].shielded[end];
    for (nearpath_id at = plan->tasks[task].parent;
         at != NP_NO_TASK && plan->tasks[at].depth >= shielded; at = plan->tasks[at].parent) {
        if (!np_run_reserve(plan->draft->run, (void *)&net->members, &net->member_capacity,
                            net->member_count + 1, sizeof(member))) {
            return np_run_refused(plan->draft->run);
        }
        row_state *summary = &net->rows[at];
        net->members[net->member_count] = (member){task, summary->members[end]};
        summary->members[end] = net->member_count++;
        shielded = summary->shielded[end] > shielded ? summary->shielded[end] : shielded;
    }
    return NEARPATH_OK;
}

/* ---- Edges ---- */

static nearpath_status add_edge(network *net, nearpath_id from, nearpath_id to,
                                nearpath_number lag) {
    np_run *run = net->plan->draft->run;
    if (!np_run_reserve(run, (void *)&net->edges, &net->edge_capacity, net->edge_count + 1,
                        sizeof(edge))) {
        return np_run_refused(run);
    }
    net->edges[net->edge_count++] = (edge){.ends = {from, to}, .lag = lag};
    net->has_leads |= is_negative(lag);
    return np_run_spend(run, 100);
}

/* The first of the tasks that a row stands for at one end of a link. */
static member first_member(const network *net, nearpath_id row, size_t end) {
    return net->plan->tasks[row].summary ? (member){NP_NO_TASK, net->rows[row].members[end]}
                                         : (member){row, NO_ITEM};
}

/* Takes the next task off a list that first_member began; false at its end. */
static bool next_task(const network *net, member *list, nearpath_id *task) {
    if (list->task == NP_NO_TASK && list->next != NO_ITEM && net->members) {
        *list = net->members[list->next];
    }
    *task = list->task;
    list->task = NP_NO_TASK;
    return *task != NP_NO_TASK;
}

static nearpath_status expand(network *net, const np_link *link, nearpath_number lag) {
    nearpath_status status = NEARPATH_OK;
    nearpath_id from = 0;
    nearpath_id to = 0;
    for (member tails = first_member(net, link->ends[0], 0); next_task(net, &tails, &from);) {
        for (member heads = first_member(net, link->ends[1], 1);
             !status && next_task(net, &heads, &to);) {
            status = add_edge(net, from, to, lag);
        }
    }
    return status;
}

/* Lists each row's edges in order. Of several edges between two tasks the longest lag counts. */
static void merge_repeats(network *net) {
    for (size_t i = net->edge_count; i-- > 0;) {
        for (size_t end = 0; end < 2; end++) {
            size_t *first = &net->rows[net->edges[i].ends[end]].edges[end];
            net->edges[i].next[end] = *first;
            *first = i;
        }
    }
    for (size_t row = 0; row < net->plan->task_count; row++) {
        for (size_t i = net->rows[row].edges[1]; i != NO_ITEM; i = net->edges[i].next[1]) {
            edge *own = &net->edges[i];
            size_t *latest = &net->rows[own->ends[0]].latest;
            own->repeated = *latest != NO_ITEM && net->edges[*latest].ends[1] == row;
            if (!own->repeated) {
                *latest = i;
            } else if (np_number_compare(own->lag, net->edges[*latest].lag) > 0) {
                net->edges[*latest].lag = own->lag;
            }
        }
    }
}

/* ---- Leads ---- */

static void pass_edge(network *net, const edge *link, size_t end, nearpath_number time) {
    row_state *next = &net->rows[link->ends[end]];
    time = np_number_add(time, link->lag);
    next->time = !next->reached || np_number_compare(time, next->time) > 0 ? time : next->time;
    next->reached = true;
}

/* No task starts before the project does. So where its links would let a task start earlier, a path
 * may start with that task; this is the forward pass of the critical path method, with `end` 1. The
 * backward pass, with `end` 0, finds each task that ends after all that follow it, where a path may
 * end. False if the tasks form a cycle. */
static bool find_ends(network *net, size_t end) {
    const np_plan *plan = net->plan;
    size_t count = 0;
    for (nearpath_id row = 0; row < plan->task_count; row++) {
        row_state *state = &net->rows[row];
        state->reached = false;
        for (size_t i = state->edges[end]; i != NO_ITEM; i = net->edges[i].next[end]) {
            state->waiting++;
        }
        net->order[count] = row;
        count += state->waiting == 0;
    }
    for (size_t at = 0; at < count; at++) {
        row_state *state = &net->rows[net->order[at]];
        nearpath_number time = plan->tasks[net->order[at]].duration;
        state->is_end[end] = !state->reached || is_negative(state->time);
        time = state->is_end[end] ? time : np_number_add(time, state->time);
        for (size_t i = state->edges[!end]; i != NO_ITEM; i = net->edges[i].next[!end]) {
            pass_edge(net, &net->edges[i], end, time);
            if (--net->rows[net->edges[i].ends[end]].waiting == 0) {
                net->order[count++] = net->edges[i].ends[end];
            }
        }
    }
    return count == plan->task_count;
}

/* A cycle leaves the default ends, under which it is refused. */
static nearpath_status mark_ends(network *net) {
    const np_plan *plan = net->plan;
    nearpath_status status = NEARPATH_OK;
    for (size_t end = 0; end < 2 && net->has_leads && find_ends(net, end); end++) {
        bool further = false;
        for (size_t row = 0; row < plan->task_count; row++) {
            further |= net->rows[row].is_end[end] && net->rows[row].reached;
        }
        for (size_t row = 0; !status && further && row < plan->task_count; row++) {
            if (net->rows[row].is_end[end] && plan->tasks[row].vertex != NP_NO_TASK) {
                status = np_draft_mark(plan->draft, plan->tasks[row].vertex,
                                       end ? NEARPATH_SOURCE : NEARPATH_TARGET, false);
            }
        }
    }
    return status;
}

/* ---- All together ---- */

static nearpath_status pass_on(const network *net, const edge *link) {
    const np_plan *plan = net->plan;
    for (size_t i = 0; i < plan->weight_count; i++) {
        if (plan->weights[i]->brings_next) {
            plan->weights[i][1].value = link->lag;
        }
    }
    return np_draft_edge(plan->draft, plan->tasks[link->ends[0]].vertex,
                         plan->tasks[link->ends[1]].vertex, np_span_of(""));
}

static nearpath_status connect_tasks(network *net) {
    np_plan *plan = net->plan;
    nearpath_status status = NEARPATH_OK;
    for (size_t row = 0; row < plan->task_count; row++) {
        net->rows[row] = (row_state){
            .edges = {NO_ITEM, NO_ITEM}, .members = {NO_ITEM, NO_ITEM}, .latest = NO_ITEM};
    }
    for (size_t i = 0; !status && i < plan->link_count; i++) {
        status =
            plan->duration_count ? read_lag(plan, &plan->links[i], &net->lags[i]) : NEARPATH_OK;
        shield(net, &plan->links[i], net->lags[i]);
    }
    for (size_t i = 2 * plan->task_count; !status && i-- > 0;) {
        status = plan->tasks[i / 2].vertex == NP_NO_TASK ? NEARPATH_OK
                                                         : enrol(net, (nearpath_id)(i / 2), i % 2);
    }
    for (size_t i = 0; !status && i < plan->link_count; i++) {
        status = expand(net, &plan->links[i], net->lags[i]);
    }
    if (status) {
        return status;
    }
    merge_repeats(net);
    np_text_point_at(plan->draft->text, 0);
    for (size_t i = 0; !status && i < net->edge_count; i++) {
        status = net->edges[i].repeated ? NEARPATH_OK : pass_on(net, &net->edges[i]);
    }
    return status ? status : mark_ends(net);
}

nearpath_status np_plan_add_edges(np_plan *plan) {
    np_run *run = plan->draft->run;
    network net = {.plan = plan,
                   .rows = np_run_zeroed(run, plan->task_count + 1, sizeof(row_state)),
                   .order = np_run_zeroed(run, plan->task_count + 1, sizeof(nearpath_id)),
                   .lags = np_run_zeroed(run, plan->link_count + 1, sizeof(nearpath_number))};
    nearpath_status status =
        net.rows && net.order && net.lags ? connect_tasks(&net) : np_run_refused(run);
    np_run_free(run, net.rows);
    np_run_free(run, net.order);
    np_run_free(run, net.lags);
    np_run_free(run, net.edges);
    np_run_free(run, net.members);
    return status;
}
