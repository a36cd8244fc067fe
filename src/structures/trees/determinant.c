/* The mass of the trees is a product over the blocks, and each block decides its own shares. */
#include "structures/trees/determinant.h"

#include <math.h>

#include "structures/trees/blocks.h"
#include "structures/trees/costs.h"

typedef struct factoring {
    const np_problem *network;
    const int64_t *grades;
    np_run *run;
    double *lower, *upper;
    np_blocks blocks;
    np_primes primes;
    np_product product;
    /* Room for any block. */
    np_block block;
    int64_t *block_grades;
} factoring;

static void load_block(factoring *self, uint32_t index) {
    const np_blocks *blocks = &self->blocks;
    size_t first = blocks->members.first[index];
    np_problem *part = &self->block.network;
    part->vertex_count = blocks->vertex_counts[index];
    part->edge_count = (uint32_t)(blocks->members.first[index + 1] - first);
    part->tail = blocks->tail + first;
    part->head = blocks->head + first;
    bool graded = false;
    for (uint32_t i = 0; i < part->edge_count; i++) {
        uint32_t edge = blocks->members.edges[first + i];
        part->origin[i] = self->network->origin[edge];
        if (part->mass) {
            part->mass[i] = self->network->mass[edge];
        }
        if (self->grades) {
            self->block_grades[i] = self->grades[edge];
            graded |= self->block_grades[i] != self->block_grades[0];
        }
    }
    self->block.grades = graded ? self->block_grades : NULL;
}

/* A block of two vertices is a bundle of parallel edges, or a bridge. */
static nearpath_status add_bundle(np_block *block, np_run *run) {
    const np_problem *part = &block->network;
    int64_t least = INT64_MAX;
    for (uint32_t edge = 0; block->grades && edge < part->edge_count; edge++) {
        least = block->grades[edge] < least ? block->grades[edge] : least;
    }
    np_amount mass;
    np_amount_init(&mass, 0);
    for (uint32_t edge = 0; edge < part->edge_count; edge++) {
        if (!block->grades || block->grades[edge] == least) {
            np_amount_set_mass(&mass, part, edge);
            np_amount_add(&block->total, &mass);
        }
    }
    for (uint32_t edge = 0; block->numerators && edge < part->edge_count; edge++) {
        if (!block->grades || block->grades[edge] == least) {
            np_amount_set_mass(&mass, part, edge);
            mpz_ui_pow_ui(block->numerators[edge], 10,
                          (unsigned long)(mass.exponent - block->total.exponent));
            mpz_mul(block->numerators[edge], block->numerators[edge], mass.digits);
        }
    }
    np_amount_clear(&mass);
    return np_run_spend(run, 4 * NP_COST_TREE_MASS * part->edge_count);
}

static void write_shares(const factoring *self, uint32_t index) {
    const np_block *block = &self->block;
    const uint32_t *edges = self->blocks.members.edges + self->blocks.members.first[index];
    np_bound least = np_bound_from_decimal(block->total.digits, 0, NP_DOWN);
    np_bound most = np_bound_from_decimal(block->total.digits, 0, NP_UP);
    for (uint32_t i = 0; i < block->network.edge_count; i++) {
        mpz_srcptr part = block->numerators[i];
        np_bound lower = np_bound_divide(np_bound_from_decimal(part, 0, NP_DOWN), most, NP_DOWN);
        np_bound upper = np_bound_divide(np_bound_from_decimal(part, 0, NP_UP), least, NP_UP);
        bool whole = mpz_cmp(part, block->total.digits) == 0;
        self->lower[edges[i]] = whole ? 1 : np_bound_to_double(lower, NP_DOWN);
        self->upper[edges[i]] = fmin(np_bound_to_double(upper, NP_UP), 1);
    }
}

static nearpath_status solve_block(factoring *self, uint32_t index, bool with_total) {
    np_block *block = &self->block;
    load_block(self, index);
    uint32_t numerators = block->numerators ? block->network.edge_count : 0;
    np_amount_init(&block->total, 0);
    for (uint32_t i = 0; i < numerators; i++) {
        mpz_init(block->numerators[i]);
    }
    block->claimed = 0;
    nearpath_status status = block->network.vertex_count == 2
                                 ? add_bundle(block, self->run)
                                 : np_block_by_remainders(block, &self->primes, self->run);
    if (!status && block->numerators) {
        write_shares(self, index);
    }
    if (!status && with_total) {
        np_product_include(&self->product, &block->total);
    }
    for (uint32_t i = 0; i < numerators; i++) {
        mpz_clear(block->numerators[i]);
    }
    np_amount_clear(&block->total);
    np_run_unclaim(self->run, block->claimed);
    return status;
}

static nearpath_status solve_blocks(factoring *self, np_interval *total) {
    size_t claim = total ? (size_t)fmin(6 * np_amount_bytes(self->network), 0x1p62) : 0;
    nearpath_status status = np_run_spend(self->run, NP_COST_PRODUCT_BYTE * (double)claim / 6);
    if (status || !np_run_claim(self->run, claim)) {
        return status ? status : np_run_refused(self->run);
    }
    for (uint32_t edge = 0; self->lower && edge < self->network->edge_count; edge++) {
        self->lower[edge] = self->upper[edge] = 0;
    }
    np_product_init(&self->product);
    for (uint32_t index = 0; !status && index < self->blocks.count; index++) {
        status = solve_block(self, index, total != NULL);
    }
    np_amount result;
    np_amount_init(&result, status ? 0 : 1);
    np_product_finish(&self->product, &result);
    if (!status && total) {
        np_amount_report(&result, total);
    }
    np_amount_clear(&result);
    np_run_unclaim(self->run, claim);
    return status;
}

nearpath_status np_trees_by_determinants(const np_problem *network, const int64_t *grades,
                                         np_run *run, np_interval *total, double *lower,
                                         double *upper) {
    factoring self = {.network = network, .grades = grades, .run = run};
    self.lower = lower;
    self.upper = upper;
    np_scratch scratch = {.run = run};
    uint32_t edges = network->edge_count;
    np_problem *part = &self.block.network;
    *part = (np_problem){.structure = network->structure, .graph = network->graph};
    part->origin = np_scratch_array(&scratch, edges, sizeof(uint32_t));
    part->mass = network->mass ? np_scratch_array(&scratch, edges, sizeof(double)) : NULL;
    self.block_grades = grades ? np_scratch_array(&scratch, edges, sizeof(int64_t)) : NULL;
    self.block.numerators = lower ? np_scratch_array(&scratch, edges, sizeof(mpz_t)) : NULL;
    nearpath_status status = np_blocks_find(np_multigraph_of(network), &scratch, &self.blocks);
    status = status ? status : solve_blocks(&self, total);
    np_run_free(run, self.primes.items);
    np_scratch_release(&scratch);
    return status;
}
