#include "formats/graph/measure.h"

#include "formats/graph/draft.h"

#define CURRENCIES "$ \u20ac \u00a3 \u00a5 usd eur gbp chf"

static np_span singular(np_span unit) {
    unit.length -= unit.length > 2 && unit.at[unit.length - 1] == '.';
    unit.length -= unit.length > 2 && unit.at[unit.length - 1] == 's';
    return unit;
}

static bool is_unit(np_span text) {
    static const char units[] =
        "ps ns us \u00b5s \u03bcs ms msec s sec second min minute h hr hour d day "
        "wk week month yr year cycle mm cm m km meter metre mi mile ft yd g kg t "
        "byte kb mb gb kib mib gib j kj wh kwh db % " CURRENCIES;
    return np_span_rank(text, units) || np_span_rank(singular(text), units);
}

static bool is_prefix(np_span text) {
    if (text.at[text.length - 1] != '=' && text.at[text.length - 1] != ':') {
        return np_span_rank(text, CURRENCIES);
    }
    text.length--;
    return np_standing_of(np_span_trim(text), false) == NP_LIKELY;
}

bool np_measure_parse(np_span text, np_measure *measure) {
    size_t start = 0;
    while (start < text.length && !np_is_digit(text.at[start]) && !strchr("+-.", text.at[start])) {
        start++;
    }
    size_t end = text.length;
    while (end > start && !np_is_digit(text.at[end - 1])) {
        end--;
    }
    *measure = (np_measure){np_span_trim((np_span){text.at, start}),
                            {text.at + start, end - start},
                            np_span_trim(np_span_from(text, end))};
    return end > start && measure->before.length + measure->after.length > 0 &&
           (!measure->before.length || is_prefix(measure->before)) &&
           (!measure->after.length || is_unit(measure->after)) &&
           np_span_is_number(measure->number);
}

bool np_measures_alike(np_measure a, np_measure b) {
    return np_span_equal(a.before, b.before) && np_span_equal(singular(a.after), singular(b.after));
}
