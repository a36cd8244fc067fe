#include "text/figures.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Past this many characters nobody sees the size of a number. */
enum { READABLE_DIGITS = 9 };

/* Past this many, a number does not fit a line beside its label. */
enum { LONGEST_NUMBER = 45, ABRIDGED_DIGITS = 12 };

const char *guarantee_name(nearpath_guarantee guarantee) {
    static const char *const names[] = {"exact", "certified", "probabilistic"};
    return names[guarantee];
}

const char *method_name(size_t method) {
    static const char *const names[] = {"auto", "exact", "staircase", "spectral", "sampling"};
    return method < sizeof names / sizeof *names ? names[method] : NULL;
}

void put_double(buffer *text, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        (void)snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value) {
            break;
        }
    }
    put(text, digits);
}

void put_power(buffer *text, double logarithm, int digits, int side) {
    if (!isfinite(logarithm)) {
        put(text, logarithm < 0 ? "0" : "inf");
        return;
    }
    double exponent = floor(logarithm), unit = pow(10, 1 - digits);
    double units = pow(10, logarithm - exponent + side * 1e-14 * (1 + fabs(logarithm))) / unit;
    double mantissa = unit * (side < 0 ? floor(units) : side > 0 ? ceil(units) : round(units));
    if (exponent >= -4 && exponent < digits) {
        put_format(text, "%.*g", digits + 1, mantissa * pow(10, exponent));
    } else {
        bool carried = mantissa > 10 - unit / 2;
        put_format(text, "%.*ge%+03.0f", digits, carried ? 1 : mantissa, exponent + carried);
    }
}

void put_magnitude(buffer *text, double logarithm) { put_power(text, logarithm, 3, 0); }

void put_share(buffer *text, double logarithm) {
    double percent = pow(10, fmin(logarithm, 0) + 2);
    if (percent >= 0.001 || logarithm == -INFINITY) {
        put_format(text, "%.3g%%", percent);
    } else {
        put_power(text, logarithm, 3, 0);
    }
}

void put_error_percentage(buffer *text, double error) {
    double percent = 100 * error;
    double unit = percent > 1e-300 ? pow(10, floor(log10(percent)) - 1) : 1e-300;
    put_format(text, "%g%%", ceil(percent / unit) * unit);
}

double log10_estimate(const nearpath_interval *count) {
    if (!isfinite(count->log10_lower) || !isfinite(count->log10_upper)) {
        return isfinite(count->log10_upper) ? count->log10_upper : count->log10_lower;
    }
    return (count->log10_lower + count->log10_upper) / 2;
}

double relative_width(const nearpath_interval *count) {
    if (count->guarantee == NEARPATH_EXACT) {
        return 0;
    }
    return expm1((count->log10_upper - count->log10_lower) * M_LN10);
}

void put_readable(buffer *text, const char *decimal) {
    if (strlen(decimal) <= LONGEST_NUMBER) {
        put(text, decimal);
        return;
    }
    const char *digits = decimal + strspn(decimal, "-0.");
    const char *point = decimal + strcspn(decimal, ".e");
    const char *power = strchr(decimal, 'e');
    long exponent = point - digits - (digits < point) + (power ? strtol(power + 1, NULL, 10) : 0);
    char leading[ABRIDGED_DIGITS + 4] = "";
    for (size_t count = 0; *digits && *digits != 'e' && count + 1 < sizeof leading; digits++) {
        leading[count] = *digits;
        count += *digits != '.';
    }
    double mantissa = strtod(leading, NULL) / pow(10, (double)strlen(leading) - 1);
    bool carried = mantissa > 10 - 5 * pow(10, -ABRIDGED_DIGITS);
    put_format(text, "about %s%.*g", *decimal == '-' ? "-" : "", ABRIDGED_DIGITS,
               carried ? 1 : mantissa);
    if (exponent + carried != 0) {
        put_format(text, "e%+03ld", exponent + carried);
    }
}

static void put_range(buffer *text, const nearpath_interval *count) {
    if (count->log10_upper < INFINITY) {
        put_format(text, "between %s and %s", count->lower, count->upper);
    } else if (count->log10_lower > -INFINITY) {
        put_format(text, "at least %s", count->lower);
    } else {
        put(text, "unknown");
    }
}

void put_count(buffer *text, const nearpath_interval *count) {
    if (count->guarantee == NEARPATH_EXACT) {
        put(text, count->lower);
        if (strlen(count->lower) > READABLE_DIGITS && !strchr(count->lower, 'e')) {
            put(text, " (");
            put_magnitude(text, log10_estimate(count));
            put(text, ")");
        }
    } else if (count->converged) {
        put_format(text, "%s (%s to %s)", count->estimate, count->lower, count->upper);
    } else {
        put_range(text, count);
    }
}

void put_brief_count(buffer *text, const nearpath_interval *count) {
    if (count->guarantee == NEARPATH_EXACT && strlen(count->lower) <= READABLE_DIGITS) {
        put(text, count->lower);
    } else if (count->converged && relative_width(count) < 0.25) {
        put_magnitude(text, log10_estimate(count));
    } else {
        put_range(text, count);
    }
}

void put_enclosure(buffer *text, const char *lower, const char *upper) {
    if (!lower || !upper) {
        put_format(text, lower ? "at least %s" : "at most %s", lower ? lower : upper);
    } else if (strcmp(lower, upper) == 0) {
        put(text, lower);
    } else {
        put_format(text, "between %s and %s", lower, upper);
    }
}
