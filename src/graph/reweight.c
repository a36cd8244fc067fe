/* Weights whose sizes differ too much for one 128-bit unit, such as 0.1 and the 1e308 that stands
 * for "impossible". Optima, pruning and reduced weights are worked out in big integers, so that
 * only the differences between the paths that remain have to fit the unit. */
#include <string.h>

#include "base/costs.h"
#include "graph/layout.h"

enum { CACHED_POWERS = 64 };

/* An optimum may have this many digits more than the unit and still fit: see np_scale_settle. */
enum { OFFSET_DIGITS = 25 };

/* A horizon of this many digits is far above the errors of weights that are merely inexact. */
enum { INEXACT_HORIZON_DIGITS = 20 };

/* All integers here count the finest digit of any weight. */
typedef struct reweighting {
    const np_problem *problem;
    np_run *run;
    size_t weight, claimed;
    np_scale scale;
    int sign;                /* -1 negates the weights, so that the longest path is the least */
    mpz_t *distance, *other; /* by vertex; `other` is the second half of one array */
    bool *near;              /* by edge */
    mpz_t value, error, part, bound;
    mpz_t powers[CACHED_POWERS];
    int exponents[CACHED_POWERS];
} reweighting;

/* Call finish whatever the status. */
static nearpath_status start(reweighting *self, const np_problem *problem, size_t weight,
                             np_run *run) {
    *self = (reweighting){.problem = problem, .run = run, .weight = weight, .sign = 1};
    self->scale = np_weight_scale(problem, weight);
    size_t count = 2 * (size_t)problem->vertex_count;
    size_t bytes =
        (count + CACHED_POWERS) * (48 + (size_t)(self->scale.top - self->scale.finest) / 2);
    self->claimed = np_run_claim(run, bytes) ? bytes : 0;
    self->distance = self->claimed ? np_run_array(run, count, sizeof(mpz_t)) : NULL;
    if (!self->distance) {
        return np_run_refused(run);
    }
    self->other = self->distance + problem->vertex_count;
    for (size_t i = 0; i < count; i++) {
        mpz_init(self->distance[i]);
    }
    for (size_t i = 0; i < CACHED_POWERS; i++) {
        mpz_init_set_ui(self->powers[i], 1);
    }
    mpz_inits(self->value, self->error, self->part, self->bound, NULL);
    return NEARPATH_OK;
}

static void finish(reweighting *self) {
    if (self->distance) {
        for (size_t i = 0; i < 2 * (size_t)self->problem->vertex_count; i++) {
            mpz_clear(self->distance[i]);
        }
        for (size_t i = 0; i < CACHED_POWERS; i++) {
            mpz_clear(self->powers[i]);
        }
        mpz_clears(self->value, self->error, self->part, self->bound, NULL);
    }
    np_run_free(self->run, self->near);
    np_run_free(self->run, self->distance);
    np_run_unclaim(self->run, self->claimed);
}

static mpz_srcptr power_of_ten(reweighting *self, int exponent) {
    int slot = exponent % CACHED_POWERS;
    if (self->exponents[slot] != exponent) {
        self->exponents[slot] = exponent;
        mpz_ui_pow_ui(self->powers[slot], 10, (unsigned long)exponent);
    }
    return self->powers[slot];
}

/* Sets `error` to that of an edge, and `value` to its signed weight plus `lean` errors. */
static void read_edge(reweighting *self, uint32_t edge, int lean) {
    nearpath_number parts[NP_MOST_PARTS];
    mpz_set_ui(self->value, 0);
    mpz_set_ui(self->error, 0);
    for (int i = np_problem_parts(self->problem, self->weight, edge, parts); i-- > 0;) {
        np_length digits = np_number_digits(parts[i]);
        if (digits != 0 || parts[i].inexact) {
            mpz_srcptr power = power_of_ten(self, parts[i].exponent - self->scale.finest);
            np_length_to_mpz(self->part, self->sign * digits + (parts[i].inexact ? lean : 0));
            mpz_addmul(self->value, self->part, power);
            mpz_addmul_ui(self->error, power, parts[i].inexact);
        }
    }
}

static nearpath_status spend_on(const reweighting *self, uint32_t vertex) {
    const uint32_t *first = self->problem->first;
    return np_run_spend(self->run, NP_COST_TYPED_EDGE * (first[vertex + 1] - first[vertex]));
}

static nearpath_status find_distances(reweighting *self, int lean) {
    const np_problem *problem = self->problem;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            read_edge(self, edge, lean);
            mpz_add(self->value, self->value, self->distance[problem->tail[edge]]);
            if (edge == problem->first[vertex] ||
                mpz_cmp(self->value, self->distance[vertex]) < 0) {
                mpz_set(self->distance[vertex], self->value);
            }
        }
        status = spend_on(self, vertex);
    }
    return status;
}

static void to_length(const reweighting *self, const mpz_t value, mpq_t length) {
    mpq_set_z(length, value);
    np_mpq_shift(length, self->scale.finest);
}

/* Sets `bound` to the length, rounded down. */
static void set_bound(reweighting *self, const mpq_t length) {
    mpq_t shifted;
    mpq_init(shifted);
    mpq_set(shifted, length);
    np_mpq_shift(shifted, -self->scale.finest);
    mpz_fdiv_q(self->bound, mpq_numref(shifted), mpq_denref(shifted));
    mpq_clear(shifted);
}

static nearpath_status find_extreme(reweighting *self, nearpath_limit kind, np_enclosure *extreme) {
    mpz_srcptr least = self->distance[self->problem->vertex_count - 1];
    self->sign = kind == NEARPATH_MIN ? 1 : -1;
    nearpath_status status = find_distances(self, -1);
    to_length(self, least, extreme->low);
    status = status || !self->scale.inexact ? status : find_distances(self, 1);
    to_length(self, least, extreme->high);
    if (self->sign < 0) {
        np_enclosure_negate(extreme);
    }
    return status;
}

nearpath_status np_exact_extremes(const np_problem *problem, size_t weight, np_run *run,
                                  np_enclosure extremes[2]) {
    reweighting self;
    nearpath_status status = start(&self, problem, weight, run);
    for (nearpath_limit kind = NEARPATH_MAX; !status && kind <= NEARPATH_MIN; kind++) {
        status = find_extreme(&self, kind, &extremes[kind]);
    }
    finish(&self);
    return status;
}

/* Needs the distances by the least that each weight may be. `other` becomes the most that a path
 * may have spent on reaching each vertex; it starts 1 below the distance, which no path meets. */
static nearpath_status keep_within_bound(reweighting *self, bool *keep) {
    const np_problem *problem = self->problem;
    uint32_t last = problem->vertex_count - 1;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 0; vertex < last; vertex++) {
        mpz_sub_ui(self->other[vertex], self->distance[vertex], 1);
    }
    mpz_set(self->other[last], self->bound);
    for (uint32_t vertex = last; !status && vertex > 0; vertex--) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            uint32_t tail = problem->tail[edge];
            read_edge(self, edge, -1);
            mpz_sub(self->value, self->other[vertex], self->value);
            keep[edge] &= mpz_cmp(self->value, self->distance[tail]) >= 0;
            if (mpz_cmp(self->value, self->other[tail]) > 0) {
                mpz_set(self->other[tail], self->value);
            }
        }
        status = spend_on(self, vertex);
    }
    return status;
}

nearpath_status np_exact_prune(const np_problem *problem, size_t weight,
                               const np_criterion_summary *summary, np_run *run, bool *keep) {
    reweighting self;
    nearpath_status status = start(&self, problem, weight, run);
    mpq_t limit;
    mpq_init(limit);
    for (nearpath_limit kind = NEARPATH_MAX; !status && kind <= NEARPATH_MIN; kind++) {
        if (summary->binding[kind]) {
            self.sign = kind == NEARPATH_MAX ? 1 : -1;
            kind == NEARPATH_MAX ? mpq_set(limit, summary->limits[kind].high)
                                 : mpq_neg(limit, summary->limits[kind].low);
            set_bound(&self, limit);
            status = find_distances(&self, -1);
            status = status ? status : keep_within_bound(&self, keep);
        }
    }
    mpq_clear(limit);
    finish(&self);
    return status;
}

/* Drops the limits that no remaining path fails, and measures from the extreme that is nearer to
 * the others. `bound` becomes the distance from that extreme to the further of them. */
static nearpath_status face_limits(reweighting *self, np_criterion_summary *summary) {
    mpq_t gaps[2], gap;
    np_enclosure extremes[2];
    nearpath_status status = NEARPATH_OK;
    mpq_inits(gaps[0], gaps[1], gap, NULL);
    for (nearpath_limit kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
        np_enclosure_init(&extremes[kind]);
        if (!status && (summary->binding[0] || summary->binding[1])) {
            status = find_extreme(self, kind, &extremes[kind]);
        }
    }
    np_drop_idle_limits(summary, extremes);
    for (int i = 0; i < 4; i++) {
        const np_enclosure *limit = &summary->limits[i / 2];
        i % 2 == NEARPATH_MIN ? mpq_sub(gap, limit->high, extremes[NEARPATH_MIN].low)
                              : mpq_sub(gap, extremes[NEARPATH_MAX].high, limit->low);
        if (summary->binding[i / 2] && mpq_cmp(gap, gaps[i % 2]) > 0) {
            mpq_set(gaps[i % 2], gap);
        }
    }
    bool from_longest = mpq_cmp(gaps[NEARPATH_MAX], gaps[NEARPATH_MIN]) < 0;
    self->sign = from_longest ? -1 : 1;
    set_bound(self, gaps[from_longest ? NEARPATH_MAX : NEARPATH_MIN]);
    mpq_clears(gaps[0], gaps[1], gap, NULL);
    np_enclosure_clear(&extremes[0]);
    np_enclosure_clear(&extremes[1]);
    return status;
}

/* Sets `value` to the reduced weight of an edge. */
static void reduce_edge(reweighting *self, uint32_t edge, uint32_t head) {
    read_edge(self, edge, 0);
    mpz_add(self->value, self->value, self->distance[self->problem->tail[edge]]);
    mpz_sub(self->value, self->value, self->distance[head]);
}

/* An edge is far if every path through it is worse than the optimum by more than `bound`, unless
 * that is negative. It is then stored as twice that, and 2, whatever it weighs. */
static nearpath_status find_far_edges(reweighting *self, mpz_t far) {
    const np_problem *problem = self->problem;
    memset(self->near, true, problem->edge_count);
    nearpath_status status = find_distances(self, -1);
    if (status || mpz_sgn(self->bound) < 0) {
        return status;
    }
    mpz_add_ui(far, self->bound, 1);
    mpz_add(self->bound, self->bound, self->distance[problem->vertex_count - 1]);
    status = keep_within_bound(self, self->near);
    mpz_mul_ui(far, far, memchr(self->near, false, problem->edge_count) ? 2 : 0);
    return status;
}

/* The unit must hold the longest path of near edges, and what stands in for a far one. */
static nearpath_status choose_unit(reweighting *self, const mpz_t far,
                                   np_criterion_summary *summary, np_scale *scale) {
    const np_problem *problem = self->problem;
    nearpath_status status = NEARPATH_OK;
    mpz_set_ui(self->other[0], 0);
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        mpz_set_ui(self->other[vertex], 0);
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            reduce_edge(self, edge, vertex);
            mpz_add(self->value, self->value, self->error);
            mpz_add(self->value, self->value, self->other[problem->tail[edge]]);
            if (self->near[edge] && mpz_cmp(self->value, self->other[vertex]) > 0) {
                mpz_set(self->other[vertex], self->value);
            }
        }
        status = spend_on(self, vertex);
    }
    mpz_srcptr reach = self->other[problem->vertex_count - 1];
    to_length(self, reach, summary->reach);
    *scale = self->scale;
    scale->top = scale->finest + (int)mpz_sizeinbase(mpz_cmp(far, reach) > 0 ? far : reach, 10);
    np_scale_settle(scale, 2 * (size_t)problem->depth);
    return status;
}

/* The leading digits of the optimum become the origin, and the rest is left in `rest`. */
static void split_optimum(reweighting *self, np_scale *scale, mpq_t origin, mpz_t rest) {
    mpz_srcptr optimum = self->distance[self->problem->vertex_count - 1];
    mpz_srcptr grain = power_of_ten(self, scale->exponent - scale->finest + OFFSET_DIGITS);
    mpz_fdiv_q_2exp(self->part, grain, 1);
    mpz_add(rest, optimum, self->part);
    mpz_fdiv_r(rest, rest, grain);
    mpz_sub(rest, rest, self->part);
    mpz_sub(self->part, optimum, rest);
    mpz_mul_si(self->part, self->part, self->sign);
    to_length(self, self->part, origin);
    scale->wide = scale->wide || mpz_sizeinbase(rest, 2) > 60;
}

/* Every path takes one edge into the target, and so carries the rest of the optimum once. */
static nearpath_status store(reweighting *self, const mpz_t far, const mpz_t rest,
                             np_criterion *criterion) {
    const np_problem *problem = self->problem;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t vertex = 1; !status && vertex < problem->vertex_count; vertex++) {
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            bool is_far = !self->near[edge];
            reduce_edge(self, edge, vertex);
            if (is_far) {
                mpz_set(self->value, far);
            }
            mpz_addmul_ui(self->value, rest, vertex + 1 == problem->vertex_count);
            mpz_srcptr unit = power_of_ten(self, criterion->exponent - self->scale.finest);
            mpz_fdiv_qr(self->value, self->part, self->value, unit);
            mpz_add(self->error, self->error, self->part);
            mpz_cdiv_q(self->error, self->error, unit);
            np_column_set(criterion->weight, edge, self->sign * np_length_from_mpz(self->value));
            np_length error = is_far ? 0 : np_length_from_mpz(self->error);
            criterion->margin = np_length_max(criterion->margin, error * problem->depth);
        }
        status = spend_on(self, vertex);
    }
    return status;
}

/* A path with a far edge lies beyond the horizon both by its true length and by the stored one, so
 * no limit within the horizon can tell the two apart. */
static nearpath_status choose_horizon(reweighting *self, const np_asked_criterion *asked,
                                      bool limits_only, np_criterion_summary *summary) {
    nearpath_status status = face_limits(self, summary);
    if (!limits_only) {
        self->sign = asked->longest ? -1 : 1;
        asked->horizon ? set_bound(self, asked->horizon) : mpz_set_si(self->bound, -1);
    } else if (self->scale.inexact) {
        mpz_add(self->bound, self->bound, power_of_ten(self, INEXACT_HORIZON_DIGITS));
    }
    return status;
}

nearpath_status np_reweight(np_problem *problem, size_t index, const np_asked_criterion *asked,
                            bool limits_only, np_run *run, np_criterion_summary *summary) {
    reweighting self;
    np_scale scale;
    mpz_t far, rest;
    mpz_inits(far, rest, NULL);
    nearpath_status status = start(&self, problem, asked->weight, run);
    if (!status && !(self.near = np_run_array(run, problem->edge_count, sizeof(bool)))) {
        status = np_run_refused(run);
    }
    status = status ? status : choose_horizon(&self, asked, limits_only, summary);
    status = status ? status : find_far_edges(&self, far);
    status = status ? status : choose_unit(&self, far, summary, &scale);
    if (!status) {
        split_optimum(&self, &scale, summary->origin, rest);
        status = np_start_criterion(problem, index, &scale, run);
    }
    status = status ? status : store(&self, far, rest, &problem->criteria[index]);
    mpz_clears(far, rest, NULL);
    finish(&self);
    return status;
}
