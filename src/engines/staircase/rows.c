#include "engines/staircase/rows.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

/* Chernoff weights are kept within 2^+-FARTHEST. Steps are dropped by the power of two of their
 * weight, from that of the whole loss down to 2^-BINS of it. */
enum { FARTHEST = 800, BINS = 48 };

struct np_step_note {
    double unit;   /* the Chernoff weight of a mass of 2^exponent, the step's upper one */
    double weight; /* of the step; negative once it is dropped */
    bool ends_row;
};

/* How many leading lengths are equal. */
INLINE size_t agreement(const np_word *a, const np_word *b, size_t lengths) {
    size_t same = 0;
    while (same < lengths && a[same].length == b[same].length) {
        same++;
    }
    return same;
}

INLINE bool precedes(const np_word *a, const np_word *b, size_t lengths) {
    size_t place = agreement(a, b, lengths - 1);
    return a[place].length < b[place].length;
}

INLINE void copy_step(np_word *to, const np_word *from, size_t lengths) {
    for (size_t i = 0; i < lengths + 2; i++) {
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

INLINE bool merge(const np_word *left, size_t left_count, size_t count, np_word *to, size_t lengths,
                  np_meter *meter) {
    size_t width = lengths + 2;
    const np_word *middle = left + left_count * width;
    const np_word *right = middle;
    const np_word *end = left + count * width;
    for (size_t place = 0; place < count; place++, to += width) {
        bool second = left == middle || (right < end && precedes(right, left, lengths));
        copy_step(to, second ? right : left, lengths);
        right += second ? width : 0;
        left += second ? 0 : width;
        if (!np_steps_poll(meter, place, count, NP_COST_ROW_WORD * (double)width)) {
            return false;
        }
    }
    return true;
}

bool np_steps_sort(np_steps *steps, np_steps *spare, np_meter *meter) {
    size_t middle = run_end(steps, 0);
    while (middle < steps->count) {
        bool going = np_steps_reserve(spare, steps->count, meter);
        size_t first_end = 0;
        for (size_t begin = 0; going && begin < steps->count;) {
            size_t end = run_end(steps, middle);
            const np_word *from = np_step_at(steps, begin);
            np_word *to = np_step_at(spare, begin);
            going = steps->lengths == 2
                        ? merge(from, middle - begin, end - begin, to, 2, meter)
                        : merge(from, middle - begin, end - begin, to, steps->lengths, meter);
            first_end = begin == 0 ? end : first_end;
            begin = end;
            middle = run_end(steps, begin);
        }
        if (!going) {
            return false;
        }
        np_steps merged = *spare;
        merged.count = steps->count;
        *spare = *steps;
        *steps = merged;
        middle = first_end;
    }
    return true;
}

INLINE np_wide plus(np_wide a, np_wide b) { return np_wide_normal(np_wide_add(a, b)); }

/* The number over 2^exponent, or at least 2^99 where that is larger still. */
INLINE double relative(np_wide number, int64_t exponent) {
    int64_t power = number.exponent - exponent;
    return number.mantissa * np_power_of_two(power < 100 ? power : 100);
}

/* At least 2^power, unless that is above 2^FARTHEST: the chord 1 + f lies above 2^f. */
INLINE double power_above(double power) {
    power = power < -FARTHEST ? -FARTHEST : power > FARTHEST ? FARTHEST : power;
    int64_t whole = (int64_t)(power + FARTHEST) - FARTHEST;
    return (1 + (power - (double)whole)) * np_power_of_two(whole);
}

INLINE np_step_note note_of(const np_word *step, size_t lengths, const np_row_rule *rule) {
    if (!rule->slopes) {
        return (np_step_note){.unit = INFINITY};
    }
    np_wide upper = step[lengths + NP_UP].mass;
    double power = rule->power + (double)upper.exponent;
    for (size_t i = 0; i < lengths; i++) {
        power -= rule->slopes[i] * np_length_to_double(step[i].length);
    }
    double unit = power_above(power);
    return (np_step_note){.unit = unit, .weight = unit * upper.mantissa};
}

INLINE bool join_equal(np_steps *steps, size_t lengths, const np_row_rule *rule,
                       np_row_thinner *thinner, np_meter *meter) {
    size_t width = lengths + 2;
    size_t total = steps->count;
    size_t count = 0;
    size_t equal = 0;
    size_t most_equal = 0;
    for (size_t i = 0; i < total; i++) {
        np_word *step = steps->words + i * width;
        size_t same = i + 1 < total ? agreement(step, step + width, lengths) : 0;
        if (same == lengths) {
            for (size_t mass = lengths; mass < width; mass++) {
                step[width + mass].mass = plus(step[width + mass].mass, step[mass].mass);
            }
            most_equal = ++equal > most_equal ? equal : most_equal;
        } else {
            equal = 0;
            thinner->notes[count] = note_of(step, lengths, rule);
            thinner->notes[count].ends_row = same + 1 < lengths;
            copy_step(steps->words + count++ * width, step, lengths);
        }
        if (!np_steps_poll(meter, i, total, 3 * NP_COST_ROW_WORD * (double)width)) {
            return false;
        }
    }
    steps->count = count;
    thinner->additions = (double)most_equal;
    return true;
}

/* A weight such that the lighter steps together weigh at most `loss`. */
static double dropping_threshold(const np_step_note *notes, size_t count, double loss) {
    double bins[BINS + 1] = {0};
    int64_t top = np_wide_normal((np_wide){loss, 0}).exponent;
    for (size_t i = 0; i < count; i++) {
        int64_t below = top - np_wide_normal((np_wide){notes[i].weight, 0}).exponent;
        bins[below < 0 ? 0 : below > BINS ? BINS : below] += notes[i].weight;
    }
    int bin = BINS;
    for (double sum = bins[bin]; bin > 0 && sum <= loss;) {
        sum += bins[--bin];
    }
    return bin == BINS ? 0 : np_power_of_two(top - bin);
}

/* Marks the lightest steps as dropped. Returns the sum of the roots of the rows' weights. */
static double drop_lightest(np_row_thinner *thinner, size_t count, double loss) {
    double threshold = dropping_threshold(thinner->notes, count, loss);
    double lost = 0;
    double roots = 0;
    double row = 0;
    for (np_step_note *note = thinner->notes; note < thinner->notes + count; note++) {
        bool light = note->weight < threshold;
        lost += light ? note->weight : 0;
        row += light ? 0 : note->weight;
        note->weight = light ? -1 : note->weight;
        if (note->ends_row) {
            roots += sqrt(row);
            row = 0;
        }
    }
    thinner->lost += lost;
    return roots;
}

/* The steps of one row that were not dropped lie from `begin` to `last`. */
typedef struct row_range {
    size_t begin, last;
    double error;
} row_range;

/* A run's upper masses go to its first step, and the lower masses of its other steps go to the
 * first step of the next run. The last step starts a run of its own. Returns the new count. */
INLINE size_t thin_row(np_word *words, size_t lengths, row_range row, size_t count, double growth,
                       np_row_thinner *thinner) {
    size_t width = lengths + 2;
    np_wide before = NP_WIDE_ZERO; /* the upper mass up to the run's first step */
    np_wide moved[2] = {NP_WIDE_ZERO, NP_WIDE_ZERO};
    np_word *first = words + count * width;
    int64_t exponent = 0;
    double room = 0; /* for the run's upper mass, over 2^exponent */
    for (size_t i = row.begin; i <= row.last; i++) {
        const np_word *step = words + i * width;
        const np_step_note *note = &thinner->notes[i];
        if (note->weight < 0) {
            continue;
        }
        np_wide upper = step[lengths + NP_UP].mass;
        room -= relative(upper, exponent);
        moved[NP_DOWN] = np_wide_add(moved[NP_DOWN], step[lengths + NP_DOWN].mass);
        if (room > 0 && i < row.last) {
            moved[NP_UP] = np_wide_add(moved[NP_UP], upper);
            continue;
        }
        if (moved[NP_UP].mantissa > 0) {
            first[lengths + NP_UP].mass = plus(first[lengths + NP_UP].mass, moved[NP_UP]);
            before = np_wide_add(before, moved[NP_UP]);
        }
        before = plus(before, upper);
        first = words + count++ * width;
        copy_step(first, step, lengths);
        first[lengths + NP_DOWN].mass = np_wide_normal(moved[NP_DOWN]);
        moved[NP_DOWN] = moved[NP_UP] = NP_WIDE_ZERO;
        exponent = before.exponent;
        double guided = row.error / note->unit * relative((np_wide){1, upper.exponent}, exponent);
        room = guided > 0x1p90 ? 0x1p90 : guided;
        room = room > growth * before.mantissa ? room : growth * before.mantissa;
    }
    return count;
}

/* The rows share the error by the roots of their weights, which keeps the fewest steps in all. */
INLINE bool thin(np_steps *steps, size_t lengths, const np_row_rule *rule, np_row_thinner *thinner,
                 np_meter *meter) {
    if (!join_equal(steps, lengths, rule, thinner, meter)) {
        return false;
    }
    double roots = rule->slopes ? drop_lightest(thinner, steps->count, rule->loss) : 0;
    size_t count = 0;
    size_t longest = 0;
    row_range row = {0};
    double weight = -1; /* until the row has a step that was not dropped */
    for (size_t i = 0; i < steps->count; i++) {
        const np_step_note *note = &thinner->notes[i];
        if (note->weight >= 0) {
            row.begin = weight < 0 ? i : row.begin;
            row.last = i;
            weight = (weight < 0 ? 0 : weight) + note->weight;
        }
        if (note->ends_row && weight >= 0) {
            row.error = roots > 0 ? rule->error * sqrt(weight) / roots : 0;
            count = thin_row(steps->words, lengths, row, count, rule->growth, thinner);
            longest = row.last - row.begin > longest ? row.last - row.begin : longest;
            weight = -1;
        }
        if (!np_steps_poll(meter, i, steps->count, 10 * NP_COST_ROW_WORD)) {
            return false;
        }
    }
    steps->count = count;
    thinner->additions += (double)longest + 1;
    return true;
}

bool np_steps_thin(np_steps *steps, const np_row_rule *rule, np_row_thinner *thinner,
                   np_meter *meter) {
    if (!np_run_reserve(meter->run, &thinner->notes, &thinner->capacity, steps->count,
                        sizeof(np_step_note))) {
        meter->refused = true;
        return false;
    }
    return steps->lengths == 2 ? thin(steps, 2, rule, thinner, meter)
                               : thin(steps, steps->lengths, rule, thinner, meter);
}
