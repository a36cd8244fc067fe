/* A confidence sequence for the mean of independent values from 0 to 1: bounds that hold after
 * every batch at once, so any rule may decide when to stop. docs/sampling.md has the proof. */
#ifndef NP_ENGINES_SAMPLING_BETTING_H
#define NP_ENGINES_SAMPLING_BETTING_H

/* Sums over a batch. `squares` is about the centre that np_betting_centre gave before it. */
typedef struct np_sample_sums {
    double count, sum, squares;
} np_sample_sums;

/* Sums over all values of stake, stake * value and psi(stake) * (value - centre)^2. */
typedef struct np_strategy {
    double staked, won, penalty;
} np_strategy;

/* The first betting strategy aims at the width that is wanted. The others keep fixed stakes of all
 * sizes, so that the bounds are good too when work stops far short of it. */
enum { NP_STRATEGIES = 13 };

typedef struct np_betting {
    double risk;  /* the chance that the bounds are ever wrong */
    double width; /* wanted on each side, relative to the mean */
    np_sample_sums total;
    np_strategy strategies[NP_STRATEGIES];
} np_betting;

/* Start an np_betting with its risk and width, and the rest 0. */
double np_betting_centre(const np_betting *betting);
void np_betting_add(np_betting *betting, np_sample_sums batch);
void np_betting_bounds(const np_betting *betting, double *lower, double *upper);

/* An estimate of how many values the width takes in all; infinite while all have been 0. */
double np_betting_need(const np_betting *betting);

#endif
