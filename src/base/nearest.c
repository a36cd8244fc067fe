#include "base/nearest.h"

#include <stdint.h>
#include <string.h>

/* Only this much of a name is compared, which bounds the cost of a search among millions. */
enum { COMPARED = 64 };

static int folded(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein's distance, an edit costing 2 and a change of case 1; at least `cutoff` if more. */
static size_t distance(const char *a, const char *b, size_t cutoff) {
    size_t a_length = strnlen(a, COMPARED);
    size_t b_length = strnlen(b, COMPARED);
    size_t row[COMPARED + 1];
    for (size_t j = 0; j <= b_length; j++) {
        row[j] = 2 * j;
    }
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0];
        size_t lowest = row[0] = 2 * (i + 1);
        for (size_t j = 0; j < b_length; j++) {
            size_t change = a[i] == b[j] ? 0 : folded(a[i]) == folded(b[j]) ? 1 : 2;
            size_t cost = least(diagonal + change, least(row[j], row[j + 1]) + 2);
            diagonal = row[j + 1];
            row[j + 1] = cost;
            lowest = least(lowest, cost);
        }
        if (lowest >= cutoff) {
            return cutoff;
        }
    }
    return row[b_length];
}

void np_nearest_offer(np_nearest *nearest, const char *candidate) {
    size_t cutoff = nearest->best ? nearest->distance : SIZE_MAX;
    size_t found = distance(nearest->wanted, candidate, cutoff);
    if (found < cutoff) {
        nearest->best = candidate;
        nearest->distance = found;
    }
}
