/* Turns the limits as typed into whole reduced lengths, in exact rational arithmetic. */
#include "graph/layout.h"

void np_limit_value(const np_asked_criterion *asked, nearpath_limit kind, mpq_t value) {
    asked->exact[kind] ? mpq_set(value, asked->exact[kind])
                       : np_number_to_mpq(value, asked->limit[kind]);
}

/* The worst length that NEARPATH_WITHIN admits. The optimum and that length are negated if the
 * optimum is the longest path. */
static void enclose_within(const np_asked_criterion *asked, np_enclosure *length) {
    np_enclosure gap;
    np_enclosure_init(&gap);
    np_limit_value(asked, NEARPATH_WITHIN, gap.low);
    mpq_set(gap.high, gap.low);
    if (asked->percent) {
        /* |optimum| is at least each of low, -high and 0, and at most the greater of high, -low. */
        mpq_t size;
        mpq_init(size);
        mpq_add(size, length->low, length->high);
        bool negative = mpq_sgn(size) < 0;
        mpq_abs(size, negative ? length->low : length->high);
        mpq_mul(gap.high, gap.high, size);
        mpq_abs(size, negative ? length->high : length->low);
        mpq_sgn(length->low) == mpq_sgn(length->high) ? mpq_mul(gap.low, gap.low, size)
                                                      : mpq_set_ui(gap.low, 0, 1);
        np_mpq_shift(gap.low, -2);
        np_mpq_shift(gap.high, -2);
        mpq_clear(size);
    }
    mpq_add(length->low, length->low, gap.low);
    mpq_add(length->high, length->high, gap.high);
    np_enclosure_clear(&gap);
}

static void tighten(np_criterion_summary *summary, nearpath_limit kind, const np_enclosure *limit) {
    mpq_ptr held[2] = {summary->limits[kind].low, summary->limits[kind].high};
    mpq_srcptr offered[2] = {limit->low, limit->high};
    for (int end = 0; end < 2; end++) {
        if (!summary->has[kind] ||
            (mpq_cmp(offered[end], held[end]) > 0) == (kind == NEARPATH_MIN)) {
            mpq_set(held[end], offered[end]);
        }
    }
    summary->has[kind] = summary->binding[kind] = true;
}

void np_resolve_limits(const np_asked_criterion *asked, np_criterion_summary *summary) {
    np_enclosure limit;
    np_enclosure_init(&limit);
    for (nearpath_limit kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
        summary->has[kind] = summary->binding[kind] = false;
        if (asked->has[kind]) {
            np_limit_value(asked, kind, limit.low);
            mpq_set(limit.high, limit.low);
            tighten(summary, kind, &limit);
        }
    }
    if (asked->has[NEARPATH_WITHIN] && summary->measured[np_best_side(asked)]) {
        const np_enclosure *optimum = &summary->extremes[np_best_side(asked)];
        mpq_set(limit.low, optimum->low);
        mpq_set(limit.high, optimum->high);
        if (asked->longest) {
            np_enclosure_negate(&limit);
        }
        enclose_within(asked, &limit);
        if (asked->longest) {
            np_enclosure_negate(&limit);
        }
        tighten(summary, np_worst_side(asked), &limit);
    }
    np_enclosure_clear(&limit);
}

void np_drop_idle_limits(np_criterion_summary *summary, const np_enclosure extremes[2]) {
    const np_enclosure *limits = summary->limits;
    summary->binding[NEARPATH_MAX] &=
        mpq_cmp(limits[NEARPATH_MAX].low, extremes[NEARPATH_MAX].high) < 0;
    summary->binding[NEARPATH_MIN] &=
        mpq_cmp(limits[NEARPATH_MIN].high, extremes[NEARPATH_MIN].low) > 0;
}

np_length np_units_above_offset(const np_criterion *criterion, const mpq_t origin,
                                const mpq_t length, bool up) {
    mpq_t units;
    mpq_init(units);
    criterion->negated ? mpq_sub(units, origin, length) : mpq_sub(units, length, origin);
    np_mpq_shift(units, -criterion->exponent);
    (up ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(units), mpq_numref(units), mpq_denref(units));
    np_length whole = np_length_from_mpz(mpq_numref(units));
    mpq_clear(units);
    return whole - criterion->offset;
}

void np_place_limits(const np_criterion_summary *summary, np_criterion *criterion) {
    criterion->slack = criterion->sure_slack = criterion->longest;
    for (nearpath_limit kind = NEARPATH_MAX; kind <= NEARPATH_MIN; kind++) {
        if (!summary->binding[kind]) {
            continue;
        }
        const np_enclosure *limit = &summary->limits[kind];
        bool is_floor = criterion->negated == (kind == NEARPATH_MAX);
        mpq_srcptr ends[2] = {limit->low, limit->high};
        np_length least =
            np_units_above_offset(criterion, summary->origin, ends[criterion->negated], is_floor) -
            criterion->margin;
        np_length most =
            np_units_above_offset(criterion, summary->origin, ends[!criterion->negated], is_floor) +
            criterion->margin;
        if (is_floor) {
            criterion->floor = np_length_max(0, least);
            criterion->sure_floor = np_length_max(0, most);
        } else {
            criterion->slack = np_length_min(criterion->longest, most);
            criterion->sure_slack = np_length_min(criterion->longest, least);
        }
    }
}
