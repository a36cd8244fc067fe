#include "formats/graph/infinity.h"

int np_infinity_sign(np_span text) {
    text = np_span_trim(text);
    size_t minus = np_span_starts(text, "\u2212") ? strlen("\u2212") : np_span_starts(text, "-");
    text = np_span_from(text, minus ? minus : np_span_starts(text, "+"));
    /* Microsoft's C library pads its spelling to the precision: 1.#INF00. */
    while (np_span_starts(text, "1.#INF") && text.at[text.length - 1] == '0') {
        text.length--;
    }
    if (!np_span_rank(text, "inf infinity infinite infty \u221e 1.#inf 1,#inf .inf")) {
        return 0;
    }
    return minus ? -1 : 1;
}

bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings) {
    if (choice->asked) {
        return choice->asked == NP_LONGEST;
    }
    if (np_setting(settings, "longest") || np_setting(settings, "shortest")) {
        return np_setting(settings, "longest") != NULL;
    }
    return choice->stated ? choice->stated == NP_LONGEST : record->longest;
}
