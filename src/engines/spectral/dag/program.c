/* Compiles a tilted problem: slots, relative turns and cuts. */
#include "engines/spectral/dag/program.h"

#include <math.h>

#include "base/costs.h"
#include "engines/spectral/turn.h"

/* A cut costs about as much to check as its crossings would as edges, so cuts are spaced by several
 * times their size, and geometrically, which keeps them few. */
enum { LEAST_CUT_SPACING = 24, SPACING_PER_CROSSING = 3, CUT_GROWTH = 12 };

/* Reading a fan from a table of this size is still faster than working it out. */
enum { MOST_TABLED = 1 << 15 };

#define NO_VERTEX UINT32_MAX

typedef struct vertex_state {
    uint64_t phase[2];
    double crossed;   /* the probability of its edges out that are compiled */
    double roundings; /* the most on a path to it */
    uint32_t slot, uses_left, depth;
} vertex_state;

typedef struct compiler {
    const np_problem *problem;
    const np_tilt *tilt;
    np_period periods[2];
    np_transform *program;
    vertex_state *vertices;
    double *visits;
    uint32_t *holder; /* of each slot: its vertex, or NO_VERTEX */
    uint32_t *free_slots;
    uint32_t free_count;
    np_cut so_far;
    size_t cut_capacity, crossing_capacity;
} compiler;

/* The slot freed last is the likeliest to be in the cache. */
static uint32_t take_slot(compiler *work, uint32_t vertex) {
    uint32_t slot =
        work->free_count ? work->free_slots[--work->free_count] : work->program->slot_count++;
    work->holder[slot] = vertex;
    return slot;
}

static uint64_t phase_through(const compiler *work, size_t criterion, uint32_t edge) {
    return work->vertices[work->problem->tail[edge]].phase[criterion] -
           np_turn_of(&work->periods[criterion], np_problem_weight(work->problem, criterion, edge));
}

static void compile_edge(compiler *work, uint32_t edge, uint32_t vertex) {
    const np_problem *problem = work->problem;
    np_transform *program = work->program;
    vertex_state *head = &work->vertices[vertex];
    vertex_state *tail = &work->vertices[problem->tail[edge]];
    bool plain = edge == problem->first[vertex];
    uint32_t place = work->so_far.turned_edges;
    for (size_t i = 0; i < problem->criterion_count; i++) {
        if (plain) {
            head->phase[i] = phase_through(work, i, edge);
        } else {
            program->turns[i][place] = phase_through(work, i, edge) - head->phase[i];
        }
    }
    if (!plain) {
        program->slot[place] = tail->slot;
        program->factor[place] = work->tilt->factor[edge];
        work->so_far.turned_edges++;
    }
    head->roundings = tail->roundings > head->roundings ? tail->roundings : head->roundings;
    head->depth = tail->depth > head->depth ? tail->depth : head->depth;
    tail->crossed += work->tilt->factor[edge] * work->visits[vertex];
    if (--tail->uses_left == 0) {
        work->holder[tail->slot] = NO_VERTEX;
        work->free_slots[work->free_count++] = tail->slot;
    }
}

/* A vertex adds the error of its turning factors, and 2 sqrt 2 roundings for each term of its sum.
 * Errors that arrive are averaged by the factors, so they grow only along the worst path. */
static void note_step(compiler *work, np_instruction step, vertex_state *state) {
    state->roundings += (step.turned ? NP_RECURRENCE_ROUNDINGS : 0) + 3.0 * step.turned + 4;
    state->depth++;
    np_cut *so_far = &work->so_far;
    work->program->steps[so_far->steps++] = step;
    so_far->depth = state->depth > so_far->depth ? state->depth : so_far->depth;
    double rounding = 1.02 * NP_ROUNDOFF * state->roundings;
    so_far->rounding = rounding > so_far->rounding ? rounding : so_far->rounding;
}

static void compile_vertex(compiler *work, uint32_t vertex) {
    uint32_t begin = work->problem->first[vertex];
    uint32_t end = work->problem->first[vertex + 1];
    vertex_state *state = &work->vertices[vertex];
    state->slot = take_slot(work, vertex);
    np_instruction step = {work->tilt->factor[begin], state->slot,
                           work->vertices[work->problem->tail[begin]].slot, end - begin - 1};
    for (uint32_t edge = begin; edge < end; edge++) {
        compile_edge(work, edge, vertex);
    }
    note_step(work, step, state);
}

static void compile_ending(compiler *work) {
    np_transform *program = work->program;
    vertex_state *target = &work->vertices[work->problem->vertex_count - 1];
    uint32_t place = work->so_far.turned_edges++;
    program->slot[place] = target->slot;
    program->factor[place] = 1;
    for (size_t i = 0; i < work->problem->criterion_count; i++) {
        program->turns[i][place] =
            target->phase[i] + np_turn_of(&work->periods[i], work->problem->criteria[i].slack);
    }
    program->result_slot = take_slot(work, NO_VERTEX);
    note_step(work, (np_instruction){0, program->result_slot, target->slot, 1}, target);
}

static bool add_cut(compiler *work, bool last, np_run *run) {
    np_transform *program = work->program;
    np_cut cut = work->so_far;
    if (!np_run_reserve(run, (void *)&program->cuts, &work->cut_capacity, program->cut_count + 1,
                        sizeof cut) ||
        !np_run_reserve(run, (void *)&program->crossings, &work->crossing_capacity,
                        cut.first_crossing + program->slot_count, sizeof(np_crossing))) {
        return false;
    }
    /* The visits are rounded up by no more than this, so a difference of them is off by less. */
    double doubt = 8 * (work->problem->edge_count + 4.0) * NP_ROUNDOFF;
    for (uint32_t slot = 0; !last && slot < program->slot_count; slot++) {
        uint32_t vertex = work->holder[slot];
        if (vertex != NO_VERTEX) {
            double probability =
                work->visits[vertex] * (1 + doubt) - work->vertices[vertex].crossed;
            program->crossings[cut.first_crossing + cut.crossing_count++] =
                (np_crossing){probability, slot};
            cut.probability += probability;
        }
    }
    work->so_far.first_crossing += cut.crossing_count;
    program->cuts[program->cut_count++] = cut;
    return true;
}

static nearpath_status compile(compiler *work, np_run *run) {
    const np_problem *problem = work->problem;
    np_tilt_visits(problem, work->tilt, work->visits);
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        work->vertices[problem->tail[edge]].uses_left++;
    }
    (void)take_slot(work, 0);
    size_t last_cut = 0;
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        size_t since = problem->first[vertex] - last_cut;
        if (since >= LEAST_CUT_SPACING && since >= last_cut / CUT_GROWTH &&
            since >= SPACING_PER_CROSSING * (size_t)work->program->slot_count) {
            last_cut = problem->first[vertex];
            if (!add_cut(work, false, run)) {
                return np_run_refused(run);
            }
        }
        compile_vertex(work, vertex);
    }
    compile_ending(work);
    return add_cut(work, true, run) ? np_run_spend(run, NP_COST_COMPILE * problem->edge_count)
                                    : np_run_refused(run);
}

static np_transform *allocate_program(const np_problem *problem, np_run *run) {
    np_transform *program = np_run_zeroed(run, 1, sizeof *program);
    if (!program) {
        return NULL;
    }
    size_t turned = (size_t)problem->edge_count - problem->vertex_count + 2;
    program->steps = np_run_array(run, problem->vertex_count, sizeof(np_instruction));
    program->slot = np_run_array(run, turned, sizeof(uint32_t));
    program->factor = np_run_array(run, turned, sizeof(double));
    bool complete = program->steps && program->slot && program->factor;
    for (size_t i = 0; i < problem->criterion_count && i < 2; i++) {
        program->turns[i] = np_run_zeroed(run, turned + NP_MOST_LANES, sizeof(uint64_t));
        complete = complete && program->turns[i];
    }
    if (!complete) {
        np_transform_free(program, run);
        return NULL;
    }
    return program;
}

static nearpath_status tabulate(np_transform *program, np_run *run) {
    program->kernel = run->options.kernel;
    np_kernel kernel = np_kernel_at(program->kernel);
    uint32_t turned = program->cuts[program->cut_count - 1].turned_edges;
    program->tabled = turned < MOST_TABLED ? turned : MOST_TABLED;
    program->fans = np_run_array(run, program->tabled, 2 * kernel.lanes * sizeof(double));
    for (size_t part = 0; part < 2; part++) {
        program->advances[part] =
            np_run_array(run, (size_t)program->tabled + NP_MOST_LANES, sizeof(double));
    }
    if (!program->fans || !program->advances[0] || !program->advances[1]) {
        return np_run_refused(run);
    }
    kernel.tabulate(program);
    return NEARPATH_OK;
}

nearpath_status np_transform_new(const np_problem *problem, const np_tilt *tilt,
                                 const np_length *periods, np_run *run, np_transform **transform) {
    size_t count = problem->vertex_count;
    compiler work = {.problem = problem,
                     .tilt = tilt,
                     .program = allocate_program(problem, run),
                     .vertices = np_run_zeroed(run, count, sizeof(vertex_state)),
                     .visits = np_run_array(run, count, sizeof(double)),
                     .holder = np_run_array(run, count + 1, sizeof(uint32_t)),
                     .free_slots = np_run_array(run, count, sizeof(uint32_t))};
    for (size_t i = 0; i < problem->criterion_count; i++) {
        work.periods[i] = np_period_make(periods[i]);
    }
    bool ready = work.program && work.vertices && work.visits && work.holder && work.free_slots;
    nearpath_status status = ready ? compile(&work, run) : np_run_refused(run);
    np_run_free(run, work.vertices);
    np_run_free(run, work.visits);
    np_run_free(run, work.holder);
    np_run_free(run, work.free_slots);
    status = status ? status : tabulate(work.program, run);
    if (status) {
        np_transform_free(work.program, run);
    }
    *transform = status ? NULL : work.program;
    return status;
}

void np_transform_free(np_transform *transform, np_run *run) {
    if (transform) {
        np_run_free(run, transform->steps);
        np_run_free(run, transform->slot);
        np_run_free(run, transform->factor);
        np_run_free(run, transform->turns[0]);
        np_run_free(run, transform->turns[1]);
        np_run_free(run, transform->fans);
        np_run_free(run, transform->advances[0]);
        np_run_free(run, transform->advances[1]);
        np_run_free(run, transform->cuts);
        np_run_free(run, transform->crossings);
        np_run_free(run, transform);
    }
}
