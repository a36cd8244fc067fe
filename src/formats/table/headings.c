#include "formats/table/headings.h"

static np_span squeezed(np_span name, char plain[64]) {
    size_t length = 0;
    for (size_t i = 0; i < name.length && length < 64; i++) {
        char letter = name.at[i];
        if (length > 0 && (letter == '(' || letter == '[')) {
            break;
        }
        if (np_is_letter(letter) || np_is_digit(letter) || letter & 0x80) {
            plain[length++] = np_lower(letter);
        }
    }
    return (np_span){plain, length};
}

size_t np_heading_rank(np_span heading, const char *choices) {
    char text[64];
    return np_span_rank(squeezed(heading, text), choices);
}

static size_t name_rank(np_span name, const char *choices, bool loosely) {
    static const char *const extras[] = {"id", "name", "node", "vertex", "station", "city"};
    char text[64];
    np_span plain = squeezed(name, text);
    size_t rank = np_span_rank(plain, choices);
    for (size_t i = 0; loosely && !rank && i < sizeof extras / sizeof *extras; i++) {
        size_t length = strlen(extras[i]);
        if (plain.length > length + 1 &&
            np_span_is(np_span_from(plain, plain.length - length), extras[i])) {
            plain.length -= length;
        } else if (plain.length > length && i > 1 && np_span_starts(plain, extras[i])) {
            plain = np_span_from(plain, length);
        }
        rank = np_span_rank(plain, choices);
    }
    return rank;
}

size_t np_find_column(const np_span *names, size_t count, const char *choices, bool loosely) {
    size_t best = NP_NO_COLUMN;
    size_t best_rank = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        bool worded = names[i].length > 0 && !np_is_digit(names[i].at[0]);
        size_t rank = worded ? name_rank(names[i], choices, loosely) : 0;
        if (rank > 0 && rank < best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

bool np_names_weight(np_span heading) {
    static const char weights[] =
        "weight weights w wt edgeweight cost costs length len value distance dist duration delay "
        "time traveltime latency score price gewicht kosten länge wert poids coût longueur peso";
    return np_heading_rank(heading, weights) > 0;
}

bool np_is_total(np_span cell) {
    return np_heading_rank(cell, "total totals grandtotal sum summe gesamt") > 0;
}
