#include "engines/staircase/thin.h"

#include <math.h>
#include <string.h>

#include "graph/wide_mass.h"

/* A lower bound below this part of its upper bound becomes 0. What is kept is then so far above
 * 2^-900, where np_power_of_two stops, that this floor is lost in one roundoff. */
static const double least_lower = 0x1p-200;

/* 2^power within 7%, but no less than 2^-900 and no more than 2^800. */
static inline double rough_power(double power) {
    power = power < -900 ? -900 : power > 800 ? 800 : power;
    int64_t bits = (int64_t)((power + 1023) * 0x1p52);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* F only grows, so the first lower bound and the last upper one hold for the whole group. */
static inline np_step join_group(const np_step *first, const np_step *last) {
    np_wide upper = np_wide_normal((np_wide){last->upper, last->exponent});
    double lower = np_wide_in_units((np_wide){first->lower, first->exponent}, upper.exponent);
    return (np_step){first->length, lower < least_lower ? 0 : lower, upper.mantissa,
                     upper.exponent};
}

/* The growth that the rule allows at this step whatever its height, in units of 2^exponent. */
static inline double least_growth(const np_thinning *rule, const np_step *step, int64_t exponent) {
    double power = rule->base + rule->slope * np_length_to_double(step->length);
    return rough_power(power - (double)exponent);
}

static inline double grown(double upper, double ratio, double least) {
    return upper + (least > ratio * upper ? least : ratio * upper);
}

static inline double reach_of(const np_thinning *rule, const np_step *first) {
    return grown(first->upper, rule->ratio, least_growth(rule, first, first->exponent));
}

/* Positive doubles are ordered as their bits are. */
static inline int64_t bits_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Whether a group is open, and the steps are so near its first that one scale and one least growth
 * serve them all. */
static bool is_flat(const np_thinner *self, const np_step *steps, size_t count) {
    const np_step *last = &steps[count - 1];
    return self->reach > 0 && steps->length > self->safe &&
           last->exponent - self->first.exponent < 100 &&
           (self->rule.base == -INFINITY ||
            self->rule.slope * np_length_to_double(last->length - steps->length) < 0.2);
}

/* Where groups end is as good as random, so this finds them first, without a branch. */
static void thin_flat(np_thinner *self, const np_step *steps, size_t count) {
    int64_t unit = self->first.exponent;
    double ratio = self->rule.ratio;
    double least = least_growth(&self->rule, steps, unit);
    int64_t reach = bits_of(self->reach);
    uint16_t starts[NP_BATCH + 1] = {0};
    size_t groups = 0;
    for (size_t i = 0; i < count; i++) {
        double upper = np_wide_in_units((np_wide){steps[i].upper, steps[i].exponent}, unit);
        int64_t starts_one = (reach - bits_of(upper)) >> 63;
        reach ^= (reach ^ bits_of(grown(upper, ratio, least))) & starts_one;
        starts[groups] = (uint16_t)i;
        groups -= (size_t)starts_one;
    }
    const np_step *first = &self->first;
    np_step *out = self->out;
    for (size_t group = 0; group < groups; group++) {
        const np_step *next = &steps[starts[group]];
        *out++ = join_group(first, next > steps ? next - 1 : &self->last);
        first = next;
    }
    *self = (np_thinner){self->rule, self->safe,       out,
                         *first,     steps[count - 1], reach_of(&self->rule, first)};
}

static void thin_steep(np_thinner *self, const np_step *steps, size_t count) {
    const np_thinning rule = self->rule;
    const np_step *step = steps;
    const np_step *first = &self->first;
    const np_step *last = &self->last;
    double reach = self->reach;
    np_step *out = self->out;
    for (; step < steps + count && (reach == 0 || step->length <= self->safe); step++) {
        first = last = step;
        reach = reach_of(&rule, first);
    }
    for (; step < steps + count; last = step++) {
        int64_t rise = step->exponent - first->exponent;
        if (step->upper * np_power_of_two(rise < 900 ? rise : 900) > reach) {
            *out++ = join_group(first, last);
            first = step;
            reach = reach_of(&rule, first);
        }
    }
    *self = (np_thinner){rule, self->safe, out, *first, *last, reach};
}

void np_thin(np_thinner *self, const np_step *steps, size_t count) {
    (is_flat(self, steps, count) ? thin_flat : thin_steep)(self, steps, count);
}

void np_thin_finish(np_thinner *self) {
    if (self->reach > 0) {
        *self->out++ = join_group(&self->first, &self->last);
    }
}
