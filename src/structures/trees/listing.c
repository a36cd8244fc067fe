/* Exact counts and shares, from a depth-first visit of the qualifying trees. */
#include "structures/trees/listing.h"

#include <math.h>

#include "base/attempt.h"
#include "engines/laplacian/laplacian.h"
#include "number/wide.h"
#include "structures/trees/amount.h"
#include "structures/trees/costs.h"
#include "structures/trees/search.h"

/* Starts as {0}, and must not move. */
typedef struct listing {
    np_scratch scratch;
    np_surrogate surrogate;
    np_tree_search search;
} listing;

/* Exchanges may show only a small part of the trees. Before much work is staked on there being few,
 * a little goes into a rough count of them, whatever their masses. */
static nearpath_status count_roughly(const np_problem *problem, np_run *run, double *log_count) {
    np_problem view = *problem;
    view.criterion_count = 1;
    view.mass = NULL;
    np_interval count;
    np_interval_init(&count);
    np_attempt attempt = np_attempt_within(run, (run->work_limit - run->work) / 16);
    attempt.options.eps = 4;
    nearpath_status status = NP_ATTEMPT(
        &attempt, np_laplacian_curve(&view, run, (np_curve){1, &view.criteria[0].slack, &count}));
    *log_count = np_bound_log(count.lower);
    np_interval_clear(&count);
    return np_optional(run, status);
}

static nearpath_status afford_visits(const np_surrogate *surrogate, double log_count, np_run *run) {
    np_length reach = np_surrogate_reach(surrogate);
    double size = 0;
    for (uint32_t edge = 0; edge < surrogate->problem->edge_count; edge++) {
        size += surrogate->margin[edge] > reach ? 0 : surrogate->optimum.chosen[edge] ? 2 : 1;
    }
    double each = np_visit_work(np_is_directed(surrogate->problem->structure), size);
    return np_run_afford(run, exp(fmin(log_count, 100)) * each);
}

/* Gives up unless there is time for the trees that are known to be there. */
static nearpath_status foresee(const np_surrogate *surrogate, double log_known, np_run *run) {
    double log_count = 0;
    nearpath_status status = np_surrogate_least_log_count(surrogate, run, &log_count);
    status = status ? status : afford_visits(surrogate, fmax(log_count, log_known), run);
    double stake = run->work_limit - run->work;
    if (status || surrogate->limit_count > 0 || stake < 2 * NP_WORK_TREES_EXACT || isinf(stake)) {
        return status;
    }
    status = count_roughly(surrogate->problem, run, &log_count);
    return status ? status : afford_visits(surrogate, log_count, run);
}

/* At least e^log_known trees qualify. */
static nearpath_status start(listing *self, const np_problem *problem, double log_known,
                             np_run *run) {
    self->scratch.run = run;
    nearpath_status status = np_surrogate_make(problem, &self->scratch, &self->surrogate);
    np_length reach = np_surrogate_reach(&self->surrogate);
    if (status || reach < 0 || (status = foresee(&self->surrogate, log_known, run))) {
        return status;
    }
    return np_tree_search_start(&self->search, &self->surrogate, reach, NP_DEPTH_FIRST, run);
}

static void finish(listing *self) {
    np_tree_search_release(&self->search);
    np_scratch_release(&self->scratch);
}

/* Loads the next qualifying tree and sets its length, or -1 at the end. */
static nearpath_status next_tree(listing *self, np_run *run, np_length *length) {
    np_length slack = self->surrogate.problem->criteria[0].slack;
    nearpath_status status = NEARPATH_OK;
    *length = -1;
    while (!status && *length < 0 && self->search.open.count > 0) {
        status = np_tree_search_visit(&self->search, run, length);
        *length = status || *length > slack ? -1 : *length;
    }
    return status;
}

nearpath_status np_trees_afford_listing(const np_problem *problem, np_run *run) {
    listing self = {0};
    nearpath_status status = start(&self, problem, 0, run);
    finish(&self);
    return status;
}

/* ---- Counts ---- */

/* By limit: the trees that meet it and no earlier one, less the masses of the contracted edges. */
typedef struct tally {
    np_curve curve;
    np_amount *sums;
    np_amount mass, factor;
} tally;

static size_t first_limit_met(np_curve curve, np_length length) {
    size_t low = 0;
    for (size_t high = curve.count - 1; low < high;) {
        size_t middle = low + (high - low) / 2;
        *(length <= curve.limits[middle] ? &high : &low) = middle + (length > curve.limits[middle]);
    }
    return low;
}

static nearpath_status add_tree(tally *counts, const listing *self, np_length length, np_run *run) {
    const np_problem *problem = self->surrogate.problem;
    const np_tree_search *search = &self->search;
    uint32_t edges = problem->mass ? search->minor.vertex_count - 1 : 0;
    mpz_set_ui(counts->mass.digits, 1);
    counts->mass.exponent = 0;
    for (uint32_t i = 0; i < edges; i++) {
        np_amount_set_mass(&counts->factor, problem, search->origin[search->tree[i]]);
        np_amount_multiply(&counts->mass, &counts->factor);
    }
    np_amount *sum = &counts->sums[first_limit_met(counts->curve, length)];
    np_amount_add(sum, &counts->mass);
    return np_run_spend(run, 1 + edges * (NP_COST_TREE_MASS + (double)mpz_size(sum->digits)));
}

/* An unfinished tally still gives lower bounds. */
static void report(tally *counts, const listing *self, bool finished) {
    const np_problem *problem = self->surrogate.problem;
    np_product fixed;
    np_product_init(&fixed);
    for (uint32_t i = 0; problem->mass && i < self->search.fixed_count; i++) {
        np_amount_set_mass(&counts->factor, problem, self->search.route[i]);
        np_product_include(&fixed, &counts->factor);
    }
    mpz_set_ui(counts->factor.digits, 1);
    counts->factor.exponent = 0;
    np_product_finish(&fixed, &counts->factor);
    mpz_set_ui(counts->mass.digits, 0);
    for (size_t i = 0; i < counts->curve.count; i++) {
        np_amount *sum = &counts->sums[i];
        np_interval *interval = &counts->curve.intervals[i];
        np_amount_add(&counts->mass, sum);
        mpz_mul(sum->digits, counts->mass.digits, counts->factor.digits);
        sum->exponent = counts->mass.exponent + counts->factor.exponent;
        if (finished) {
            np_amount_report(sum, interval);
        } else {
            np_interval_narrow(interval, np_bound_from_decimal(sum->digits, sum->exponent, NP_DOWN),
                               np_bound_make(INFINITY, 0), NEARPATH_METHOD_EXACT);
        }
    }
}

static nearpath_status count_trees(listing *self, np_curve curve, np_run *run) {
    tally counts = {.curve = curve,
                    .sums = np_scratch_array(&self->scratch, curve.count, sizeof(np_amount))};
    if (!counts.sums) {
        return np_run_refused(run);
    }
    np_amount_init(&counts.mass, 0);
    np_amount_init(&counts.factor, 0);
    for (size_t i = 0; i < curve.count; i++) {
        np_amount_init(&counts.sums[i], 0);
    }
    np_length length = -1;
    nearpath_status status = NEARPATH_OK;
    while (!status && !(status = next_tree(self, run, &length)) && length >= 0) {
        status = add_tree(&counts, self, length, run);
    }
    report(&counts, self, !status);
    for (size_t i = 0; i < curve.count; i++) {
        np_amount_clear(&counts.sums[i]);
    }
    np_amount_clear(&counts.mass);
    np_amount_clear(&counts.factor);
    return status;
}

nearpath_status np_trees_listed_curve(const np_problem *problem, np_run *run, np_curve curve) {
    if (curve.count == 0) {
        return NEARPATH_OK;
    }
    np_problem view = *problem;
    view.criteria[0].slack = curve.limits[curve.count - 1];
    double bytes = problem->mass ? np_amount_bytes(problem) * (2.0 * (double)curve.count + 8) : 0;
    size_t claim = (size_t)fmin(bytes, 0x1p62);
    if (!np_run_claim(run, claim)) {
        return np_run_refused(run);
    }
    listing self = {0};
    double log_known = problem->mass ? 0 : np_bound_log(curve.intervals[curve.count - 1].lower);
    nearpath_status status = start(&self, &view, log_known, run);
    status = status ? status : count_trees(&self, curve, run);
    finish(&self);
    np_run_unclaim(run, claim);
    return status;
}

/* ---- Shares ---- */

/* Some trees, less the masses of the contracted edges. */
typedef struct subset {
    np_wide mass;
    uint64_t count;
} subset;

static void include_tree(subset *trees, np_wide mass) {
    trees->mass = trees->count++ > 0 ? np_wide_add(trees->mass, mass) : mass;
}

static void add_to_subsets(const listing *self, subset *all, subset *through) {
    const np_tree_search *search = &self->search;
    const double *masses = self->surrogate.problem->mass;
    np_wide mass = {1, 0};
    for (uint32_t i = 0; masses && i + 1 < search->minor.vertex_count; i++) {
        np_wide factor = {masses[search->origin[search->tree[i]]], 0};
        mass = np_wide_normal(np_wide_multiply(mass, np_wide_normal(factor)));
    }
    include_tree(all, mass);
    for (uint32_t i = 0; i + 1 < search->minor.vertex_count; i++) {
        include_tree(&through[search->tree[i]], mass);
    }
}

static double share_of(subset part, subset all, double error, np_rounding rounding) {
    if (part.count == 0 || part.count == all.count) {
        return part.count > 0;
    }
    np_bound share = np_bound_divide(np_bound_make(part.mass.mantissa, part.mass.exponent),
                                     np_bound_make(all.mass.mantissa, all.mass.exponent), rounding);
    share = np_bound_scale(share, rounding == NP_UP ? 1 + error : 1 - error, rounding);
    return fmin(np_bound_to_double(share, rounding), 1);
}

static void write_shares(const listing *self, subset all, const subset *through, double *lower,
                         double *upper) {
    const np_problem *problem = self->surrogate.problem;
    const np_tree_search *search = &self->search;
    /* A factor is off by three roundoffs and a sum by one, above and below the line. */
    double roundings = 3.0 * search->minor.vertex_count + (double)all.count;
    double error = problem->mass ? 2.1 * NP_ROUNDOFF * roundings : 0;
    for (uint32_t edge = 0; edge < problem->edge_count; edge++) {
        lower[edge] = upper[edge] = 0;
    }
    for (uint32_t i = 0; all.count > 0 && i < search->fixed_count; i++) {
        lower[search->route[i]] = upper[search->route[i]] = 1;
    }
    for (uint32_t edge = 0; edge < search->minor.edge_count; edge++) {
        lower[search->origin[edge]] = share_of(through[edge], all, error, NP_DOWN);
        upper[search->origin[edge]] = share_of(through[edge], all, error, NP_UP);
    }
}

nearpath_status np_trees_listed_shares(const np_problem *problem, np_run *run, double *lower,
                                       double *upper) {
    listing self = {0};
    nearpath_status status = start(&self, problem, 0, run);
    subset all = {0};
    subset *through =
        status ? NULL
               : np_scratch_array(&self.scratch, self.search.minor.edge_count, sizeof *through);
    status = status || through ? status : np_run_refused(run);
    np_length length = -1;
    while (!status && !(status = next_tree(&self, run, &length)) && length >= 0) {
        add_to_subsets(&self, &all, through);
    }
    if (!status) {
        write_shares(&self, all, through, lower, upper);
    }
    finish(&self);
    return status;
}
