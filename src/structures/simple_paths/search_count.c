/* Exact counts from the depth-first search. Each path is added to the tightest limit that admits
 * it, and the sums are accumulated at the end. */
#include <math.h>

#include "base/error.h"
#include "engines/exact/cells.h"
#include "structures/simple_paths/costs.h"
#include "structures/simple_paths/search.h"

/* The exact mass of a prefix of the path: limbs start .. start + size - 1, times 10^exponent. */
typedef struct product {
    size_t start, size;
    int64_t exponent;
} product;

typedef struct tally {
    np_path_search search;
    np_curve curve;
    size_t active;       /* the limits that the search still covers */
    mp_limb_t *paths;    /* by limit, if there are no masses */
    np_cell_total *mass; /* by limit */
    product *prefixes;   /* by number of arcs */
    mp_limb_t *limbs;
    size_t limb_capacity;
} tally;

static size_t tightest_limit(np_curve curve, np_length length) {
    size_t low = 0;
    for (size_t high = curve.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (curve.limits[middle] < length) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Brings the products up to date with the arcs that have changed since the last path. */
static nearpath_status multiply_masses(tally *self, np_run *run, double *work) {
    const np_path_search *search = &self->search;
    for (uint32_t i = search->unchanged; i < search->count; i++) {
        nearpath_number mass =
            np_problem_mass(&search->corridor->problem, search->corridor->edge[search->arcs[i]]);
        mp_limb_t factor[2] = {mass.low, mass.high};
        product before = self->prefixes[i];
        product after = {before.start + before.size, before.size + 2,
                         before.exponent + mass.exponent};
        if (mass.low == 1 && mass.high == 0) {
            self->prefixes[i + 1] = (product){before.start, before.size, after.exponent};
            continue;
        }
        if (!np_run_reserve(run, &self->limbs, &self->limb_capacity, after.start + after.size,
                            sizeof *self->limbs)) {
            return np_run_refused(run);
        }
        const mp_limb_t *from = self->limbs + before.start;
        mp_limb_t *to = self->limbs + after.start;
        to[before.size] = mpn_mul_1(to, from, (mp_size_t)before.size, factor[0]);
        to[before.size + 1] = mpn_addmul_1(to + 1, from, (mp_size_t)before.size, factor[1]);
        while (after.size > 1 && to[after.size - 1] == 0) {
            after.size--;
        }
        self->prefixes[i + 1] = after;
        *work += 2 * NP_COST_SEARCH_STEP + 2.0 * (double)after.size;
    }
    return NEARPATH_OK;
}

static nearpath_status add_path(tally *self, np_run *run, double *work) {
    size_t limit = tightest_limit(self->curve, np_path_search_length(&self->search));
    if (!self->prefixes) {
        self->paths[limit]++;
        return NEARPATH_OK;
    }
    nearpath_status status = multiply_masses(self, run, work);
    if (status || limit == self->curve.count) {
        return status;
    }
    product mass = self->prefixes[self->search.count];
    *work += NP_COST_EXACT_MASS + 20.0 * (double)mass.size;
    return np_cell_total_add(&self->mass[limit], self->limbs + mass.start, mass.size, mass.exponent,
                             nearpath_integer(1), run);
}

static void cover(tally *self, size_t active) {
    const np_excess *excess = &self->search.corridor->excess[0];
    self->active = excess->cuts ? active : self->curve.count;
    if (excess->cuts) {
        self->search.cut[0] =
            np_length_min(excess->slack, self->curve.limits[active - 1] - excess->shift);
    }
}

/* Each time half of the work that was left is gone, half of the limits are given up. The search has
 * so far covered more than the others need, so their counts stay right. */
static nearpath_status search_all(tally *self, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    double halfway = (run->work + run->work_limit) / 2;
    cover(self, self->curve.count);
    for (np_search_event event = NP_SEARCH_PAUSED; !status && event != NP_SEARCH_DONE;) {
        double work = 0;
        if ((event = np_path_search_next(&self->search, &work)) == NP_PATH_FOUND) {
            status = add_path(self, run, &work);
        }
        status = status ? status : np_run_spend(run, work);
        if (event != NP_SEARCH_DONE && run->work > halfway) {
            cover(self, (self->active + 1) / 2);
            halfway = (run->work + run->work_limit) / 2;
        }
    }
    return status;
}

/* What was found is a lower bound, wherever the search stopped. */
static void raise_lower_bounds(const tally *self) {
    np_bound sum = np_bound_make(0, 0);
    for (size_t i = 0; i < self->curve.count; i++) {
        const np_cell_total *own = &self->mass[i];
        np_bound found = self->prefixes ? np_bound_from_decimal(own->digits, own->exponent, NP_DOWN)
                                        : np_bound_make((double)self->paths[i], 0);
        sum = np_bound_add(sum, found, NP_DOWN);
        np_interval_narrow(&self->curve.intervals[i], sum, np_bound_make(INFINITY, 0),
                           NEARPATH_METHOD_EXACT);
    }
}

static nearpath_status set_exact_counts(tally *self, np_run *run) {
    nearpath_number one = nearpath_integer(1);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < self->active; i++) {
        np_cell_total *own = &self->mass[i];
        np_interval *interval = &self->curve.intervals[i];
        status = np_cell_total_add(own, &self->paths[i], 1, 0, one, run);
        if (!status && i > 0) {
            status =
                np_cell_total_add(own, mpz_limbs_read(interval[-1].digits),
                                  mpz_size(interval[-1].digits), interval[-1].exponent, one, run);
        }
        status = status ? status : np_cell_total_finish(own, run, interval);
    }
    return status;
}

static bool start_products(tally *self, const np_corridor *corridor, np_run *run) {
    self->prefixes = np_run_array(run, corridor->node_count, sizeof *self->prefixes);
    if (!self->prefixes ||
        !np_run_reserve(run, &self->limbs, &self->limb_capacity, 1, sizeof *self->limbs)) {
        return false;
    }
    self->prefixes[0] = (product){.size = 1};
    self->limbs[0] = 1;
    return true;
}

static nearpath_status count(tally *self, np_run *run) {
    for (size_t i = 0; i < self->curve.count; i++) {
        np_cell_total_init(&self->mass[i]);
    }
    nearpath_status status = search_all(self, run);
    raise_lower_bounds(self);
    status = status ? status : set_exact_counts(self, run);
    for (size_t i = 0; i < self->curve.count; i++) {
        np_cell_total_clear(&self->mass[i]);
    }
    return status || self->active == self->curve.count
               ? status
               : NP_FAIL(run->error, NEARPATH_GAVE_UP, "too many simple paths to visit one by one");
}

nearpath_status np_search_curve(const np_corridor *corridor, np_run *run, np_curve curve) {
    tally self = {.curve = curve,
                  .paths = np_run_zeroed(run, curve.count + 1, sizeof *self.paths),
                  .mass = np_run_array(run, curve.count, sizeof *self.mass)};
    nearpath_status status = np_path_search_start(&self.search, corridor, run);
    if (!status) {
        bool room = self.paths && self.mass &&
                    (!corridor->problem.mass || start_products(&self, corridor, run));
        status = room ? count(&self, run) : np_run_refused(run);
    }
    np_path_search_release(&self.search, run);
    np_run_free(run, self.paths);
    np_run_free(run, self.mass);
    np_run_free(run, self.prefixes);
    np_run_free(run, self.limbs);
    return status;
}
