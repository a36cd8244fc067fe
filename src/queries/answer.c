#include "queries/answer.h"

#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum { LEAST_DIGITS = 5, MOST_DIGITS = 18 };

typedef struct holder {
    np_pool pool;
    alignas(max_align_t) char answer[];
} holder;

static holder *holder_of(void *answer) {
    return (holder *)((char *)answer - offsetof(holder, answer));
}

void *np_answer_new(size_t size) {
    holder *made = np_allocate_zeroed(1, sizeof *made + size);
    return made ? made->answer : NULL;
}

np_pool *np_answer_pool(void *answer) { return &holder_of(answer)->pool; }

void np_answer_free(void *answer) {
    if (answer) {
        np_pool_release(np_answer_pool(answer));
        free(holder_of(answer));
    }
}

nearpath_status np_answer_finish(void *answer, nearpath_status status, nearpath_status *stopped,
                                 nearpath_error *error) {
    if (stopped && np_is_stop(status)) {
        *stopped = status == NEARPATH_GAVE_UP ? NEARPATH_OK : status;
        status = NEARPATH_OK;
    }
    if (!status && np_answer_pool(answer)->failed) {
        status = NP_OUT_OF_MEMORY(error);
    }
    if (status) {
        np_answer_free(answer);
    }
    return status;
}

const char *np_answer_text(np_pool *pool, const char *text) {
    return *text ? np_pool_adopt(pool, np_copy_text(text, strlen(text))) : NULL;
}

static const char *length_text(np_pool *pool, const np_enclosure *length) {
    char text[NP_LENGTH_TEXT];
    np_enclosure_format(length, text);
    return np_answer_text(pool, text);
}

const char *np_answer_extreme(np_pool *pool, const np_criterion_summary *summary,
                              nearpath_limit side) {
    return summary->measured[side] ? length_text(pool, &summary->extremes[side]) : NULL;
}

const char *np_answer_limit(np_pool *pool, const np_criterion_summary *summary,
                            nearpath_limit side) {
    return summary->has[side] ? length_text(pool, &summary->limits[side]) : NULL;
}

static const char *bound_text(np_pool *pool, np_bound bound, int digits, np_rounding rounding) {
    char text[NP_BOUND_TEXT];
    np_bound_format(bound, digits, rounding, text);
    return np_answer_text(pool, text);
}

/* The significant digits at which a unit in the last place is at most this part of any number. */
static int digits_for(double part) {
    return part > 1e-17 ? (int)fmax(1, ceil(1 - log10(fmin(part, 1)))) : MOST_DIGITS;
}

static void describe_bounds(np_pool *pool, const np_interval *interval, double eps,
                            nearpath_interval *result) {
    np_bound ratio = np_bound_divide(interval->upper, interval->lower, NP_UP);
    double width = np_bound_to_double(ratio, NP_UP) - 1;
    /* Enough digits to show how narrow it is, and for the printed bounds to be within eps too. */
    double part = result->converged ? fmin(width / 2, (eps - width) / (1 + eps) / 3) : width / 2;
    int digits = digits_for(part) < LEAST_DIGITS ? LEAST_DIGITS : digits_for(part);
    result->lower = bound_text(pool, interval->lower, digits, NP_DOWN);
    result->upper = bound_text(pool, interval->upper, digits, NP_UP);
    /* The geometric mean is off by the least factor. A last place is under half the width, so
     * cutting digits off leaves it between the printed bounds. */
    bool bounded = isfinite(width);
    np_bound middle = np_bound_scale(interval->lower, bounded ? sqrt(1 + width) : 1, NP_DOWN);
    int shown = !bounded ? digits : digits_for(width / 3) < 3 ? 3 : digits_for(width / 3);
    result->estimate = bound_text(pool, middle, shown, NP_DOWN);
}

const nearpath_interval *np_answer_interval(np_pool *pool, const np_interval *interval,
                                            double eps) {
    nearpath_interval *result = np_pool_array(pool, 1, sizeof *result);
    if (!result) {
        return NULL;
    }
    *result = (nearpath_interval){.log10_lower = np_bound_log10(interval->lower, NP_DOWN),
                                  .log10_upper = np_bound_log10(interval->upper, NP_UP),
                                  .guarantee = interval->guarantee,
                                  .method = interval->method,
                                  .converged = np_interval_converged(interval, eps)};
    if (interval->guarantee == NEARPATH_EXACT) {
        result->lower = result->upper = result->estimate =
            np_pool_adopt(pool, np_decimal_text(interval->digits, interval->exponent));
    } else {
        describe_bounds(pool, interval, eps, result);
    }
    return pool->failed ? NULL : result;
}
