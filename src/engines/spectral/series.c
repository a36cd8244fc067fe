#include "engines/spectral/series.h"

#include <math.h>

#include "base/costs.h"
#include "engines/spectral/turn.h"

/* The first blocks go alone, to show what the rest will cost. */
enum { FIRST_BATCH = 2, LARGEST_BATCH = 1024, BLOCKS_PER_POLL = 256 };

double np_series_cost(const np_series *series, double terms) {
    double blocks = fmax(0, terms / NP_BLOCK - (double)series->block_count);
    double each = series->block_count ? series->blocks[series->block_count - 1].work : 0;
    return blocks * (each + NP_BLOCK * NP_COST_TERM / 4);
}

static size_t batch_size(const np_series *series, size_t wanted, const np_run *run) {
    double workers = (double)run->options.ranks * 64;
    double size =
        series->block_count < FIRST_BATCH
            ? FIRST_BATCH
            : fmax(workers, NP_WORK_SPECTRAL_BATCH / series->blocks[series->block_count - 1].work);
    return (size_t)fmin(fmin(size, LARGEST_BATCH), (double)(wanted - series->block_count));
}

nearpath_status np_series_extend(np_series *series, np_generating *function, int64_t terms,
                                 double tolerance) {
    np_run *run = function->run;
    size_t wanted = ((size_t)terms + NP_BLOCK - 1) / NP_BLOCK;
    size_t began = series->block_count;
    nearpath_status status = NEARPATH_OK;
    while (!status && series->block_count < wanted) {
        size_t done = series->block_count;
        size_t count = batch_size(series, wanted, run);
        np_run_report(run, "frequencies", (double)(done - began) / (double)(wanted - began));
        status =
            np_run_afford(run, done >= FIRST_BATCH ? np_series_cost(series, (double)terms) : 0);
        if (!status && !np_run_reserve(run, (void *)&series->blocks, &series->capacity,
                                       done + count, sizeof(np_phasors))) {
            status = np_run_refused(run);
        }
        if (status) {
            break;
        }
        np_block blocks[LARGEST_BATCH];
        for (size_t i = 0; i < count; i++) {
            blocks[i] = (np_block){(int64_t)((done + i) * NP_BLOCK), 0, NP_BLOCK, tolerance};
        }
        status = function->evaluate(function, blocks, count, series->blocks + done);
        series->block_count += status ? 0 : count;
    }
    return status;
}

/* Bounds the size of both coefficients at every frequency from `first` >= 1 through one block, or
 * is infinite. For t <= 1/2, |S| <= 1 / (2 sin(pi t)) <= 1 / (4 t), and (1 - t) |S| <= 1 / 2
 * beyond; a |S| <= a / (e^a - 1) <= 1. */
static double coefficient_ceiling(const np_sandwich *sandwich, int64_t first) {
    double share = 1 / (double)sandwich->degree;
    return 1.001 * (fmax(0.25 / (double)first, 0.5 * share) + (1 + 1 / M_PI) * share);
}

/* Whether the whole block was proved small rather than computed; if so, the sum of its radii. */
static bool has_faded(const np_phasors *block, double *radii) {
    bool faded = true;
    for (size_t i = 0; i < NP_BLOCK; i++) {
        faded &= block->real[i] == 0 && block->imaginary[i] == 0;
        *radii += block->radius[i];
    }
    return faded;
}

typedef struct partial {
    np_sums sums;
    double size; /* of the terms */
} partial;

static void add_term(partial *total, const np_sandwich *sandwich, const np_phasors *block,
                     int64_t j, uint64_t turn) {
    np_coefficient coefficient = np_sandwich_coefficient(sandwich, j);
    double real = block->real[j % NP_BLOCK];
    double imaginary = block->imaginary[j % NP_BLOCK];
    double radius = block->radius[j % NP_BLOCK];
    double size = fabs(real) + fabs(imaginary);
    if (turn) {
        double angle = (double)(int64_t)((uint64_t)j * turn) * (-M_PI * 0x1p-63);
        double cosine = cos(angle);
        double sine = sin(angle);
        double turned = real * cosine - imaginary * sine;
        imaginary = real * sine + imaginary * cosine;
        real = turned;
        radius += size * (32 * NP_ROUNDOFF + (double)j * NP_TURN_ERROR);
    }
    /* The frequencies j and -j are conjugate, and add up to twice the real part. */
    double both = j ? 2 : 1;
    double largest = fmax(fabs(coefficient.low_real), fabs(coefficient.high_real)) +
                     fabs(coefficient.imaginary) + coefficient.error;
    total->sums.low += both * (coefficient.low_real * real - coefficient.imaginary * imaginary);
    total->sums.high += both * (coefficient.high_real * real - coefficient.imaginary * imaginary);
    total->sums.error += both * (largest * radius + coefficient.error * size);
    total->size += both * largest * size;
}

nearpath_status np_series_sum(const np_series *series, const np_sandwich *sandwich, uint64_t turn,
                              np_run *run, np_sums *sums) {
    *sums = (np_sums){0};
    double size = 0;
    double additions = NP_BLOCK + 8;
    for (int64_t first = 0; first < sandwich->terms; first += NP_BLOCK) {
        const np_phasors *block = &series->blocks[first / NP_BLOCK];
        double radii = 0;
        if (first > 0 && has_faded(block, &radii)) {
            sums->error += 2 * radii * coefficient_ceiling(sandwich, first);
            continue;
        }
        partial total = {0};
        for (int64_t j = first; j < first + NP_BLOCK && j < sandwich->terms; j++) {
            add_term(&total, sandwich, block, j, turn);
        }
        sums->low += total.sums.low;
        sums->high += total.sums.high;
        sums->error += total.sums.error;
        size += total.size;
        additions++;
        run->work += NP_BLOCK * NP_COST_TERM;
        if (first / NP_BLOCK % BLOCKS_PER_POLL == BLOCKS_PER_POLL - 1 && np_run_halted(run)) {
            return np_run_spend(run, 0);
        }
    }
    /* The last percent covers the roundings in the error itself, and in adding it to a sum. */
    sums->error = 1.01 * (sums->error + additions * NP_ROUNDOFF * size);
    return NEARPATH_OK;
}
