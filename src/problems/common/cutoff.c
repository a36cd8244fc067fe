#include "problems/common/cutoff.h"

#include <math.h>

#include "formats/text/excerpt.h"

bool np_cutoff_wanted(const np_settings *settings) {
    /* With any of these, the limits or the paths are no longer those of the best score. */
    static const char *const others[] = {"weight", "shortest", "efficient"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        if (np_setting(settings, others[i])) {
            return false;
        }
    }
    return np_setting(settings, "min") || np_setting(settings, "within");
}

/* A value that does not parse cuts nothing off; the query will say what is wrong with it. */
static bool parse(np_span text, int exponent, double *value) {
    nearpath_number number;
    if (!text.at || nearpath_number_parse(text.at, text.length, &number, NULL) || number.inexact) {
        return false;
    }
    number.exponent -= exponent;
    *value = np_number_to_double(number);
    return isfinite(*value);
}

/* A little below a - b, by more than the rounding errors in both. */
static double below(double a, double b) { return a - b - 1e-14 * (fabs(a) + fabs(b)); }

int64_t np_cutoff(const np_settings *settings, int64_t best, int exponent) {
    if (!np_cutoff_wanted(settings)) {
        return NP_NO_SCORE;
    }
    double least = (double)NP_NO_SCORE;
    double value = 0;
    if (parse(np_option(settings, "min", NULL).text, exponent, &value)) {
        least = fmax(least, below(value, 0));
    }
    np_span gap = np_option(settings, "within", NULL).text;
    bool percent = gap.length > 0 && gap.at[gap.length - 1] == '%';
    gap.length -= percent;
    if (parse(gap, percent ? 2 : exponent, &value)) {
        least = fmax(least, below((double)best, percent ? value * fabs((double)best) : value));
    }
    int64_t cutoff = (int64_t)ceil(fmin(least, -(double)NP_NO_SCORE));
    return cutoff < best ? cutoff : best;
}
