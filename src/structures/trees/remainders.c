/* The determinant of one block. Its masses are scaled to whole numbers, a determinant in floating
 * point bounds the digits, and each prime adds NP_PRIME_BITS of them. */
#include <math.h>
#include <omp.h>

#include "engines/laplacian/elimination.h"
#include "structures/trees/costs.h"
#include "structures/trees/determinant.h"
#include "structures/trees/residues.h"

enum { MOST_BATCH = 32 };

typedef struct remainders {
    np_block *block;
    np_primes *primes;
    np_run *run;
    np_scratch scratch;
    np_fronts plan;
    nearpath_number *masses; /* NULL if all are 1 */
    int least_exponent;
    size_t numbers; /* the total, and then the numerators if they are wanted */
    double work;    /* for one prime */

    int team;
    np_residues *workers;
    uint64_t *batch; /* for each prime, the stored residues of the numbers */
    mpz_t product;   /* of the primes so far */
} remainders;

static bool find_primes(np_primes *primes, size_t count, np_run *run) {
    if (!np_run_reserve(run, &primes->items, &primes->capacity, count, sizeof *primes->items)) {
        return false;
    }
    mpz_t prime;
    mpz_init_set_ui(prime, primes->count > 0 ? primes->items[primes->count - 1]
                                             : (uint64_t)1 << NP_PRIME_BITS);
    while (primes->count < count) {
        mpz_nextprime(prime, prime);
        primes->items[primes->count++] = mpz_get_ui(prime);
    }
    mpz_clear(prime);
    return true;
}

static nearpath_status read_masses(remainders *self) {
    const np_problem *network = &self->block->network;
    if (!network->mass) {
        return NEARPATH_OK;
    }
    self->masses = np_scratch_array(&self->scratch, network->edge_count, sizeof *self->masses);
    if (!self->masses) {
        return np_run_refused(self->run);
    }
    self->least_exponent = INT32_MAX;
    for (uint32_t edge = 0; edge < network->edge_count; edge++) {
        int exponent = (self->masses[edge] = np_problem_mass(network, edge)).exponent;
        self->least_exponent = exponent < self->least_exponent ? exponent : self->least_exponent;
    }
    self->block->total.exponent = (int64_t)self->least_exponent * (network->vertex_count - 1);
    return NEARPATH_OK;
}

/* Bounds the bits of the mass of all trees, whatever their grades. The first spare bit covers the
 * roundings of the masses and of this sum. */
static nearpath_status bound_bits(remainders *self, double *bits) {
    const np_problem *network = &self->block->network;
    np_wide *conductances = np_run_array(self->run, network->edge_count, sizeof *conductances);
    if (!conductances) {
        return np_run_refused(self->run);
    }
    for (uint32_t edge = 0; edge < network->edge_count; edge++) {
        conductances[edge] = np_wide_normal((np_wide){network->mass ? network->mass[edge] : 1, 0});
    }
    np_stars stars;
    np_wide determinant = {1, 0};
    nearpath_status status =
        np_stars_make(&self->plan, conductances, false, self->run, &stars, &determinant);
    *bits = 1 + 2 * self->plan.real_error + log2(determinant.mantissa) +
            (double)determinant.exponent - (double)self->block->total.exponent * (M_LN10 / M_LN2);
    np_stars_release(&stars, self->run);
    np_run_free(self->run, conductances);
    return status;
}

static void set_edges(const remainders *self, np_residues *worker) {
    const np_modulus *modulus = &worker->modulus;
    uint64_t ten = np_modular_store(modulus, 10);
    for (uint32_t edge = 0; edge < self->block->network.edge_count; edge++) {
        uint64_t residue = modulus->one;
        if (self->masses) {
            nearpath_number mass = self->masses[edge];
            uint64_t digits = (uint64_t)((np_uint128)np_number_digits(mass) % modulus->prime);
            uint64_t shift = (uint64_t)(mass.exponent - self->least_exponent);
            residue = np_modular_multiply(modulus, np_modular_store(modulus, digits),
                                          np_modular_power(modulus, ten, shift));
        }
        worker->edges.residues[edge] = residue;
    }
}

static void eliminate(const remainders *self, np_residues *worker, uint64_t prime,
                      uint64_t *residues) {
    worker->modulus = np_modulus_of(prime);
    set_edges(self, worker);
    residues[0] = np_residues_determinant(worker);
    if (residues[0] != 0 && self->numbers > 1) {
        np_residues_shares(worker);
        for (size_t i = 1; i < self->numbers; i++) {
            residues[i] =
                np_modular_multiply(&worker->modulus, residues[0], worker->edges.residues[i - 1]);
        }
    }
}

/* Garner's step: adds to each number the multiple of the product that gives it its residue. */
static void take_in(remainders *self, uint64_t prime, const uint64_t *residues) {
    np_modulus modulus = np_modulus_of(prime);
    uint64_t inverse =
        np_modular_invert(&modulus, np_modular_store(&modulus, mpz_fdiv_ui(self->product, prime)));
    if (residues[0] == 0 || inverse == 0) {
        return;
    }
    for (size_t i = 0; i < self->numbers; i++) {
        mpz_ptr number = i == 0 ? self->block->total.digits : self->block->numerators[i - 1];
        uint64_t missing = np_modular_subtract(&modulus, np_modular_reduce(&modulus, residues[i]),
                                               mpz_fdiv_ui(number, prime));
        mpz_addmul_ui(number, self->product, np_modular_multiply(&modulus, missing, inverse));
    }
    mpz_mul_ui(self->product, self->product, prime);
}

static nearpath_status run_batch(remainders *self, size_t first, size_t count) {
    if (!find_primes(self->primes, first + count, self->run)) {
        return np_run_refused(self->run);
    }
    const uint64_t *primes = self->primes->items + first;
#pragma omp parallel for schedule(dynamic) num_threads(self->team) if (self->team > 1)
    for (size_t i = 0; i < count; i++) {
        eliminate(self, &self->workers[omp_get_thread_num()], primes[i],
                  self->batch + i * self->numbers);
    }
    nearpath_status status = np_run_spend(self->run, self->work * (double)count);
    for (size_t i = 0; !status && i < count; i++) {
        take_in(self, primes[i], self->batch + i * self->numbers);
    }
    return status;
}

static nearpath_status make_room(remainders *self, double primes) {
    np_block *block = self->block;
    bool with_shares = block->numerators != NULL;
    size_t claim = (size_t)fmin(8 * (primes + 4) * ((double)self->numbers + 2), 0x1p62);
    if (!np_run_claim(self->run, claim)) {
        return np_run_refused(self->run);
    }
    block->claimed = claim;
    size_t batch = (size_t)fmin(primes, MOST_BATCH);
    self->batch = np_scratch_array(&self->scratch, batch * self->numbers, sizeof *self->batch);
    self->team = np_team_size(self->run, batch, self->work,
                              np_residues_bytes(&self->plan, block->grades != NULL, with_shares));
    self->workers = np_scratch_array(&self->scratch, (size_t)self->team, sizeof *self->workers);
    for (int i = 0; self->workers && i < self->team; i++) {
        np_residues_allocate(&self->workers[i], &self->plan, block->network.edge_count,
                             block->grades, with_shares, &self->scratch);
    }
    return np_scratch_status(&self->scratch);
}

static double primes_needed(const remainders *self, double bits) {
    return ceil((bits + 1 - (double)mpz_sizeinbase(self->product, 2)) / NP_PRIME_BITS);
}

static nearpath_status solve(remainders *self, double bits) {
    const np_block *block = self->block;
    double primes = primes_needed(self, bits);
    self->work = np_residues_work(&self->plan, block->grades != NULL, block->numerators != NULL) +
                 (double)self->numbers * (NP_COST_REMAINDER + NP_COST_REMAINDER_LIMB * primes) +
                 (self->masses ? NP_COST_TREE_MASS * block->network.edge_count : 0);
    nearpath_status status = np_elimination_afford(self->run, primes * self->work);
    status = status ? status : make_room(self, primes);
    for (size_t used = 0; !status && primes_needed(self, bits) > 0;) {
        size_t count = (size_t)fmin(primes_needed(self, bits), MOST_BATCH);
        np_run_report(self->run, "exact determinant", (double)used / primes);
        status = run_batch(self, used, count);
        used += count;
    }
    return status;
}

nearpath_status np_block_by_remainders(np_block *block, np_primes *primes, np_run *run) {
    const np_problem *network = &block->network;
    remainders self = {.block = block,
                       .primes = primes,
                       .run = run,
                       .scratch = {.run = run},
                       .numbers = 1 + (block->numerators ? (size_t)network->edge_count : 0)};
    /* Before a large block is ordered: an independent cycle is worth about a bit or more. */
    double vertices = network->vertex_count;
    double passes = 1 + fmin(network->edge_count + 1 - vertices, vertices) / NP_PRIME_BITS;
    nearpath_status status = np_elimination_afford(run, passes * vertices * NP_COST_INVERSE);
    status = status ? status : read_masses(&self);
    status = status ? status
                    : np_fronts_make(network, NULL, 4 * sizeof(uint64_t), passes, run, &self.plan);
    double bits = 0;
    status = status ? status : bound_bits(&self, &bits);
    mpz_init_set_ui(self.product, 1);
    status = status ? status : solve(&self, bits);
    mpz_clear(self.product);
    np_fronts_release(&self.plan, run);
    np_scratch_release(&self.scratch);
    return status;
}
