#include "engines/staircase/rows.h"

#include <math.h>

#include "number/bound.h"

enum { STEPS_PER_POLL = 1 << 16 };

/* How many leading lengths are equal. */
static inline size_t agreement(const np_word *a, const np_word *b, size_t lengths) {
    size_t same = 0;
    while (same < lengths && a[same].length == b[same].length) {
        same++;
    }
    return same;
}

static inline bool precedes(const np_word *a, const np_word *b, size_t lengths) {
    size_t place = agreement(a, b, lengths - 1);
    return a[place].length < b[place].length;
}

static inline void copy_step(np_word *to, const np_word *from, size_t lengths) {
    for (size_t i = 0; i <= lengths; i++) {
        to[i] = from[i];
    }
}

static size_t run_end(const np_steps *steps, size_t begin) {
    size_t end = begin + (begin < steps->count);
    while (end < steps->count &&
           !precedes(np_step_at(steps, end), np_step_at(steps, end - 1), steps->lengths)) {
        end++;
    }
    return end;
}

static nearpath_status merge(const np_steps *from, size_t begin, size_t middle, size_t end,
                             np_steps *to, np_run *run) {
    size_t left = begin;
    size_t right = middle;
    nearpath_status status = NEARPATH_OK;
    for (size_t place = begin; !status && place < end; place++) {
        bool second = left == middle ||
                      (right < end &&
                       precedes(np_step_at(from, right), np_step_at(from, left), from->lengths));
        copy_step(np_step_at(to, place), np_step_at(from, second ? right : left), from->lengths);
        right += second;
        left += !second;
        status = (place + 1) % STEPS_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    return status;
}

static nearpath_status spend_on_pass(const np_steps *steps, np_run *run) {
    return np_run_spend(run, 1 + NP_COST_ROW_WORD * (double)(steps->count * (steps->lengths + 2)));
}

nearpath_status np_steps_sort(np_steps *steps, np_steps *spare, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    size_t middle = run_end(steps, 0);
    while (!status && middle < steps->count) {
        if (!np_steps_reserve(spare, steps->count, run)) {
            return np_run_refused(run);
        }
        size_t first_end = 0;
        for (size_t begin = 0; !status && begin < steps->count;) {
            size_t end = run_end(steps, middle);
            status = merge(steps, begin, middle, end, spare, run);
            first_end = begin == 0 ? end : first_end;
            begin = end;
            middle = run_end(steps, begin);
        }
        np_steps merged = *spare;
        merged.count = steps->count;
        *spare = *steps;
        *steps = merged;
        middle = first_end;
        status = status ? status : spend_on_pass(steps, run);
    }
    return status;
}

static inline np_wide plus(np_wide a, np_wide b) { return np_wide_normal(np_wide_add(a, b)); }

/* a / b, or at least 2^99 where that is larger still. */
static inline double ratio(np_wide a, np_wide b) {
    int64_t power = a.exponent - b.exponent;
    return a.mantissa / b.mantissa * np_power_of_two(power < 100 ? power : 100);
}

nearpath_status np_steps_thin(np_steps *steps, double allowance, np_run *run,
                              np_row_thinning *done) {
    size_t lengths = steps->lengths;
    np_wide kept = NP_WIDE_ZERO;
    np_wide waiting = NP_WIDE_ZERO;
    size_t count = 0;
    size_t row_begin = 0;
    *done = (np_row_thinning){0};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < steps->count; i++) {
        const np_word *step = np_step_at(steps, i);
        size_t same = i + 1 < steps->count ? agreement(step, step + lengths + 1, lengths) : 0;
        waiting = plus(waiting, step[lengths].mass);
        double loss = kept.mantissa > 0 ? ratio(waiting, kept) : INFINITY;
        if (same + 1 == lengths && loss <= allowance) {
            done->loss = loss > done->loss ? loss : done->loss;
        } else if (same < lengths) {
            copy_step(np_step_at(steps, count), step, lengths);
            np_step_at(steps, count++)[lengths].mass = waiting;
            kept = same + 1 == lengths ? plus(kept, waiting) : NP_WIDE_ZERO;
            waiting = NP_WIDE_ZERO;
        }
        if (same + 1 < lengths) {
            done->additions = fmax(done->additions, (double)(i + 1 - row_begin));
            row_begin = i + 1;
        }
        status = (i + 1) % STEPS_PER_POLL ? NEARPATH_OK : np_run_spend(run, 0);
    }
    /* The ratio is of two rounded sums. */
    done->loss *= 1 + 4 * (done->additions + 2) * NP_ROUNDOFF;
    status = status ? status : spend_on_pass(steps, run);
    steps->count = count;
    return status;
}
