#include "engines/sampling/betting.h"

#include <math.h>

static const double highest_stake = 0.8;

/* Covers the rounding of the sums, each of which has under 10^8 positive terms on any one route. */
static const double rounding = 2e-8;

/* Half of the risk is the first strategy's, and each one's is split between its two bounds. */
static double threshold(const np_betting *betting, int strategy) {
    return log((strategy == 0 ? 4.0 : 4.0 * (NP_STRATEGIES - 1)) / betting->risk);
}

/* At least -ln(1 - stake) - stake, whose series this sums with a 3 for every later divisor. */
static double psi(double stake) { return stake * stake * (0.5 + stake / (3 * (1 - stake))); }

double np_betting_centre(const np_betting *betting) {
    const np_sample_sums *total = &betting->total;
    return total->count > 0 ? fmin(total->sum / total->count, 1) : 0;
}

/* About the stake that reaches the width soonest. */
static double best_stake(const np_betting *betting) {
    const np_sample_sums *total = &betting->total;
    double reach = betting->width * (total->sum + 0.5);
    return fmin(reach / (total->squares + 0.25 + reach), highest_stake);
}

void np_betting_add(np_betting *betting, np_sample_sums batch) {
    for (int i = 0; i < NP_STRATEGIES; i++) {
        /* A stake may depend on earlier batches only. */
        double stake = i == 0 ? best_stake(betting) : ldexp(highest_stake, -2 * (i - 1));
        np_strategy *strategy = &betting->strategies[i];
        strategy->staked += stake * batch.count;
        strategy->won += stake * batch.sum;
        strategy->penalty += psi(stake) * batch.squares;
    }
    betting->total.count += batch.count;
    betting->total.sum += batch.sum;
    betting->total.squares += batch.squares;
}

void np_betting_bounds(const np_betting *betting, double *lower, double *upper) {
    *lower = 0;
    *upper = 1;
    for (int i = 0; i < NP_STRATEGIES && betting->total.count > 0; i++) {
        const np_strategy *strategy = &betting->strategies[i];
        double margin = strategy->penalty + threshold(betting, i);
        margin += rounding * (margin + strategy->won);
        *lower = fmax(*lower, (strategy->won - margin) / strategy->staked);
        *upper = fmin(*upper, (strategy->won + margin) / strategy->staked);
    }
}

double np_betting_need(const np_betting *betting) {
    const np_sample_sums *total = &betting->total;
    double stake = best_stake(betting);
    double gain = stake * betting->width * total->sum - psi(stake) * total->squares;
    /* While the values seen are few or tiny, the best stake is not yet known. */
    double least = stake * betting->width * total->sum / 4;
    return total->sum > 0 ? total->count * threshold(betting, 0) / fmax(gain, least) : INFINITY;
}
