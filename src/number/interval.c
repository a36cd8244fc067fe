#include "number/interval.h"

#include <math.h>

void np_interval_init(np_interval *interval) {
    *interval = (np_interval){.upper = {INFINITY, 0}, .guarantee = NEARPATH_CERTIFIED};
    mpz_init(interval->digits);
}

void np_interval_clear(np_interval *interval) { mpz_clear(interval->digits); }

void np_interval_copy(np_interval *interval, const np_interval *source) {
    interval->lower = source->lower;
    interval->upper = source->upper;
    interval->guarantee = source->guarantee;
    interval->method = source->method;
    interval->exponent = source->exponent;
    mpz_set(interval->digits, source->digits);
}

void np_interval_narrow(np_interval *interval, np_bound lower, np_bound upper,
                        nearpath_method method) {
    bool raises = np_bound_compare(lower, interval->lower) > 0;
    bool lowers = np_bound_compare(upper, interval->upper) < 0;
    if (interval->guarantee == NEARPATH_EXACT || (!raises && !lowers)) {
        return;
    }
    /* Sampled bounds that contradict what is known are the rare failure, and are of no use. */
    bool sampled = method == NEARPATH_METHOD_SAMPLING;
    bool disjoint = np_bound_compare(lower, interval->upper) > 0 ||
                    np_bound_compare(upper, interval->lower) < 0;
    if (disjoint && sampled) {
        return;
    }
    if (disjoint && interval->guarantee == NEARPATH_PROBABILISTIC) {
        raises = lowers = true;
    }
    interval->lower = raises ? lower : interval->lower;
    interval->upper = lowers ? upper : interval->upper;
    interval->method = method;
    if (sampled || (raises && lowers)) {
        interval->guarantee = sampled ? NEARPATH_PROBABILISTIC : NEARPATH_CERTIFIED;
    }
    if (!sampled && upper.mantissa == 0) {
        mpz_set_ui(interval->digits, 0);
        np_interval_set_exact(interval, interval->digits, 0, method);
    }
}

void np_interval_cap(np_interval *interval, np_bound upper) {
    nearpath_method method = interval->method;
    np_interval_narrow(interval, np_bound_make(0, 0), upper, NEARPATH_METHOD_EXACT);
    interval->method = method;
}

void np_interval_set_exact(np_interval *interval, const mpz_t digits, int64_t exponent,
                           nearpath_method method) {
    mpz_set(interval->digits, digits);
    interval->exponent = exponent;
    interval->lower = np_bound_from_decimal(digits, exponent, NP_DOWN);
    interval->upper = np_bound_from_decimal(digits, exponent, NP_UP);
    interval->guarantee = NEARPATH_EXACT;
    interval->method = method;
}

void np_interval_make_whole(np_interval *interval) {
    np_bound lower = np_bound_whole(interval->lower, NP_UP);
    np_bound upper = np_bound_whole(interval->upper, NP_DOWN);
    int order = np_bound_compare(lower, upper);
    if (interval->guarantee == NEARPATH_EXACT ||
        (order > 0 && interval->guarantee == NEARPATH_PROBABILISTIC)) {
        return;
    }
    interval->lower = lower;
    interval->upper = upper;
    if (order == 0 && interval->guarantee == NEARPATH_CERTIFIED && lower.exponent < 1000) {
        mpz_set_d(interval->digits, np_bound_to_double(lower, NP_DOWN));
        np_interval_set_exact(interval, interval->digits, 0, interval->method);
    }
}

bool np_interval_converged(const np_interval *interval, double eps) {
    np_bound room = np_bound_scale(interval->lower, 0.999 * eps, NP_DOWN);
    return interval->guarantee == NEARPATH_EXACT ||
           np_bound_compare(interval->upper, np_bound_add(interval->lower, room, NP_DOWN)) <= 0;
}
