#include "formats/table/arrows.h"

/* One that is a part of another comes after it. */
static const struct {
    const char *text;
    np_arrow kind;
} arrows[] = {
    {"<-->", NP_EITHER_WAY},   {"<->", NP_EITHER_WAY},  {"<=>", NP_EITHER_WAY},
    {"\u2194", NP_EITHER_WAY}, {"-->", NP_FORWARD},     {"->", NP_FORWARD},
    {"==>", NP_FORWARD},       {"=>", NP_FORWARD},      {"\u2192", NP_FORWARD},
    {"\u21d2", NP_FORWARD},    {"\u27f6", NP_FORWARD},  {"<--", NP_BACKWARD},
    {"<-", NP_BACKWARD},       {"\u2190", NP_BACKWARD},
};

enum { ARROW_COUNT = sizeof arrows / sizeof *arrows };

np_arrow np_arrow_of(np_span cell) {
    if (cell.length == 0 || np_is_letter(cell.at[0]) || np_is_digit(cell.at[0])) {
        return NP_NO_ARROW;
    }
    for (size_t i = 0; i < ARROW_COUNT; i++) {
        if (np_span_is(cell, arrows[i].text)) {
            return arrows[i].kind;
        }
    }
    return np_span_rank(cell, "> >>")                     ? NP_FORWARD
           : np_span_rank(cell, "- -- --- \u2013 \u2014") ? NP_EITHER_WAY
                                                          : NP_NO_ARROW;
}

static np_arrow split_at_first(np_span cell, np_span ends[2]) {
    for (size_t at = 0; at < cell.length; at++) {
        np_span rest = np_span_from(cell, at);
        for (size_t i = 0; strchr("<-=\xe2", cell.at[at]) && i < ARROW_COUNT; i++) {
            if (np_span_starts(rest, arrows[i].text)) {
                ends[0] = np_span_trim((np_span){cell.at, at});
                ends[1] = np_span_trim(np_span_from(rest, strlen(arrows[i].text)));
                return arrows[i].kind;
            }
        }
    }
    return NP_NO_ARROW;
}

np_arrow np_split_at_arrow(np_span cell, np_span ends[2]) {
    np_span further[2];
    np_arrow kind = split_at_first(cell, ends);
    return kind && ends[0].length > 0 && ends[1].length > 0 && !split_at_first(ends[1], further)
               ? kind
               : NP_NO_ARROW;
}
