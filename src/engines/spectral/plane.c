/* The term at (-j1, -j2) is the conjugate of that at (j1, j2), so only j1 >= 0 is evaluated. */
#include "engines/spectral/plane.h"

#include <math.h>

#include "base/costs.h"

enum { BATCH = 256, TERMS_PER_POLL = 1 << 16 };

/* The coefficients of one sandwich at one frequency. The gap's is real. */
typedef struct term {
    double real, imaginary, gap;
    double size;  /* at least the modulus of the true high and low ones */
    double error; /* of either, and so half that of the gap */
} term;

typedef struct plane {
    np_generating *function;
    np_run *run;
    term *terms[2];
    int64_t counts[2];
    double *weights;  /* for each block of j1, the sum of its sizes */
    int64_t columns;  /* blocks in a row */
    double fading;    /* of one block */
    double magnitude; /* of all that has been added up */
    double outer_work, outer_blocks;
    np_plane_sums sums;
} plane;

double np_plane_blocks(const double terms[2]) {
    return ceil(terms[0] / (double)NP_BLOCK) * (2 * terms[1] - 1);
}

static nearpath_status tabulate(const np_sandwich *sandwich, bool doubled, np_run *run,
                                term *terms) {
    nearpath_status status = NEARPATH_OK;
    for (int64_t j = 0; !status && j < sandwich->terms; j++) {
        np_coefficient found = np_sandwich_coefficient(sandwich, j);
        double both = doubled && j > 0 ? 2 : 1;
        double real = fmax(fabs(found.low_real), fabs(found.high_real));
        terms[j] = (term){both * found.high_real, both * found.imaginary,
                          both * (found.high_real - found.low_real),
                          both * (hypot(real, found.imaginary) + found.error), both * found.error};
        status = (j + 1) % TERMS_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    return status ? status : np_run_spend(run, NP_COST_PLANE_COEFFICIENT * (double)sandwich->terms);
}

static term second_term(const plane *work, int64_t j) {
    term found = work->terms[1][j < 0 ? -j : j];
    found.imaginary = j < 0 ? -found.imaginary : found.imaginary;
    return found;
}

/* The lower bound's coefficient is low1 high2 - high1 gap2, so both are within size1 times this. */
static double reach_of(term second) { return second.size + second.gap + 2 * second.error; }

/* Every block may add the same error. Those of high frequencies have small coefficients, and so
 * may stop early. */
static np_block block_at(const plane *work, int64_t index) {
    int64_t column = index % work->columns;
    int64_t second = index / work->columns - (work->counts[1] - 1);
    int64_t left = work->counts[0] - column * NP_BLOCK;
    double weight = work->weights[column] * reach_of(second_term(work, second));
    return (np_block){column * NP_BLOCK, second, (uint32_t)(left < NP_BLOCK ? left : NP_BLOCK),
                      fmin(work->fading / weight, 2)};
}

static void add_block(plane *work, np_block block, const np_phasors *phasors) {
    term high = {0};
    term gap = {0};
    double radius = 0;
    for (uint32_t i = 0; i < block.count; i++) {
        const term *first = &work->terms[0][block.first + i];
        double real = phasors->real[i];
        double imaginary = phasors->imaginary[i];
        high.real += first->real * real - first->imaginary * imaginary;
        high.imaginary += first->real * imaginary + first->imaginary * real;
        gap.real += first->gap * real;
        gap.imaginary += first->gap * imaginary;
        high.size += first->size * (fabs(real) + fabs(imaginary));
        high.error += first->error * (fabs(real) + fabs(imaginary));
        radius += first->size * phasors->radius[i];
    }
    term second = second_term(work, block.second);
    np_plane_sums *sums = &work->sums;
    sums->high += high.real * second.real - high.imaginary * second.imaginary;
    sums->gaps[0] += gap.real * second.real - gap.imaginary * second.imaginary;
    sums->gaps[1] += high.real * second.gap;
    sums->error += (radius + high.error) * reach_of(second) + 3 * high.size * second.error;
    work->magnitude += 8 * high.size * second.size;
    double spent = phasors->work + NP_COST_PLANE_SUM;
    sums->work += spent;
    if (2 * (block.second < 0 ? -block.second : block.second) >= work->counts[1] - 1 ||
        2 * block.first >= work->counts[0]) {
        work->outer_work += spent;
        work->outer_blocks++;
    }
}

static nearpath_status sum_blocks(plane *work, np_phasors *phasors) {
    int64_t total = work->columns * (2 * work->counts[1] - 1);
    work->fading /= (double)total;
    nearpath_status status = NEARPATH_OK;
    for (int64_t done = 0; !status && done < total; done += BATCH) {
        size_t count = total - done < BATCH ? (size_t)(total - done) : BATCH;
        np_block blocks[BATCH];
        for (size_t i = 0; i < count; i++) {
            blocks[i] = block_at(work, done + (int64_t)i);
        }
        np_run_report(work->run, "frequencies", (double)done / (double)total);
        status = work->function->evaluate(work->function, blocks, count, phasors);
        for (size_t i = 0; !status && i < count; i++) {
            add_block(work, blocks[i], &phasors[i]);
        }
        work->run->work += NP_COST_PLANE_SUM * (double)count;
    }
    /* The last percent covers the roundings in the error itself, and in the sizes. */
    double additions = (double)(total + NP_BLOCK + 16);
    work->sums.error = 1.01 * (work->sums.error + additions * NP_ROUNDOFF * work->magnitude);
    work->sums.work_per_block = work->outer_work / fmax(work->outer_blocks, 1);
    return status;
}

nearpath_status np_plane_sum(np_generating *function, const np_sandwich sandwiches[2],
                             double fading, np_plane_sums *sums) {
    np_run *run = function->run;
    plane work = {.function = function, .run = run, .fading = fading};
    for (size_t i = 0; i < 2; i++) {
        work.counts[i] = sandwiches[i].terms;
        work.terms[i] = np_run_array(run, (size_t)work.counts[i], sizeof(term));
    }
    work.columns = (work.counts[0] + NP_BLOCK - 1) / NP_BLOCK;
    work.weights = np_run_zeroed(run, (size_t)work.columns, sizeof(double));
    np_phasors *phasors = np_run_array(run, BATCH, sizeof *phasors);
    bool ready = work.terms[0] && work.terms[1] && work.weights && phasors;
    nearpath_status status = ready ? NEARPATH_OK : np_run_refused(run);
    for (size_t i = 0; !status && i < 2; i++) {
        status = tabulate(&sandwiches[i], i == 0, run, work.terms[i]);
    }
    for (int64_t j = 0; !status && j < work.counts[0]; j++) {
        work.weights[j / NP_BLOCK] += work.terms[0][j].size;
    }
    if (!status) {
        status = sum_blocks(&work, phasors);
    }
    *sums = work.sums;
    np_run_free(run, work.terms[0]);
    np_run_free(run, work.terms[1]);
    np_run_free(run, work.weights);
    np_run_free(run, phasors);
    return status;
}
