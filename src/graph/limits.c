/* Turns the limits as typed into whole reduced lengths, in exact rational arithmetic. */
#include "graph/layout.h"

/* A limit lies within `doubt` of `value`, as seen from a path's stored length. Both are in the
 * criterion's units, and the value is counted from its offset. */
typedef struct place {
    mpq_t value, doubt;
} place;

static void set_length(mpq_t result, np_length length) {
    np_length_to_mpz(mpq_numref(result), length);
    mpz_set_ui(mpq_denref(result), 1);
}

static void add_length(mpq_t sum, np_length length) {
    mpq_t addend;
    mpq_init(addend);
    set_length(addend, length);
    mpq_add(sum, sum, addend);
    mpq_clear(addend);
}

/* The number times 10^shift, with its own error as the doubt. */
static void place_number(place *limit, nearpath_number number, int shift) {
    number.exponent += shift;
    np_number_to_mpq(limit->value, number);
    np_number_to_mpq(limit->doubt, np_number_make(number.inexact, number.exponent, false));
}

static void place_absolute(place *limit, nearpath_number number, const np_criterion *criterion) {
    number.negative ^= criterion->negated;
    place_number(limit, number, -criterion->exponent);
    add_length(limit->value, -criterion->offset);
    add_length(limit->doubt, criterion->margin);
}

/* The path and the optimum may each be off by the margin, and a percentage of the optimum too. */
static void place_within(place *limit, const np_asked_criterion *asked,
                         const np_criterion *criterion) {
    place_number(limit, asked->limit[NEARPATH_WITHIN], asked->percent ? -2 : -criterion->exponent);
    if (asked->percent) {
        np_length size = criterion->offset < 0 ? -criterion->offset : criterion->offset;
        mpq_t factor;
        mpq_init(factor);
        set_length(factor, size + criterion->margin);
        mpq_mul(limit->doubt, limit->doubt, factor);
        set_length(factor, criterion->margin);
        mpq_mul(factor, factor, limit->value);
        mpq_add(limit->doubt, limit->doubt, factor);
        set_length(factor, size);
        mpq_mul(limit->value, limit->value, factor);
        mpq_clear(factor);
    }
    add_length(limit->doubt, 2 * criterion->margin);
}

/* value + side * doubt, rounded up for a floor and down for a slack. */
static np_length whole(const place *limit, int side, bool up) {
    mpq_t edge;
    mpq_init(edge);
    (side > 0 ? mpq_add : mpq_sub)(edge, limit->value, limit->doubt);
    (up ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(edge), mpq_numref(edge), mpq_denref(edge));
    np_length result = np_length_from_mpz(mpq_numref(edge));
    mpq_clear(edge);
    return result;
}

static void lower_slack(np_criterion *criterion, const place *limit) {
    criterion->slack = np_length_min(criterion->slack, whole(limit, 1, false));
    criterion->sure_slack = np_length_min(criterion->sure_slack, whole(limit, -1, false));
}

static void raise_floor(np_criterion *criterion, const place *limit) {
    criterion->floor = np_length_max(0, whole(limit, -1, true));
    criterion->sure_floor = np_length_max(0, whole(limit, 1, true));
}

static nearpath_number within_as_number(const np_asked_criterion *asked,
                                        const np_criterion *criterion) {
    nearpath_number optimum = np_criterion_value(criterion, 0);
    nearpath_number gap = asked->limit[NEARPATH_WITHIN];
    if (asked->percent) {
        gap.exponent -= 2;
        gap = np_number_multiply(gap, optimum);
    }
    gap.negative = asked->longest;
    return np_number_add(optimum, gap);
}

static void describe(const np_asked_criterion *asked, const np_criterion *criterion,
                     np_criterion_summary *summary) {
    for (int kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
        bool has = asked->has[kind];
        nearpath_number limit = asked->limit[kind];
        if (asked->has[NEARPATH_WITHIN] && asked->longest == (kind == NEARPATH_MIN)) {
            nearpath_number near = within_as_number(asked, criterion);
            limit = has && (np_number_compare(limit, near) > 0) == asked->longest ? limit : near;
            has = true;
        }
        if (has) {
            (void)np_number_format(limit, kind == NEARPATH_MAX ? summary->max : summary->min);
        }
    }
}

void np_place_limits(const np_asked_criterion *asked, np_criterion *criterion,
                     np_criterion_summary *summary) {
    nearpath_limit upper = criterion->negated ? NEARPATH_MIN : NEARPATH_MAX;
    nearpath_limit lower = criterion->negated ? NEARPATH_MAX : NEARPATH_MIN;
    criterion->slack = criterion->sure_slack = criterion->longest;
    place limit;
    mpq_inits(limit.value, limit.doubt, NULL);
    if (asked->has[upper]) {
        place_absolute(&limit, asked->limit[upper], criterion);
        lower_slack(criterion, &limit);
    }
    if (asked->has[NEARPATH_WITHIN]) {
        place_within(&limit, asked, criterion);
        lower_slack(criterion, &limit);
    }
    if (asked->has[lower]) {
        place_absolute(&limit, asked->limit[lower], criterion);
        raise_floor(criterion, &limit);
    }
    mpq_clears(limit.value, limit.doubt, NULL);
    describe(asked, criterion, summary);
}
