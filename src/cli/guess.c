/* The nearest match to a misspelt verb or option. */
#include <ctype.h>
#include <string.h>

#include "command.h"

enum { LONGEST_WORD = 32 };

static size_t smaller(size_t first, size_t second) { return first < second ? first : second; }

/* Edits, where swapping two neighbours is one: that is the commonest slip of the fingers. */
static size_t edits(const char *typed, const char *known) {
    size_t rows = strnlen(typed, LONGEST_WORD), columns = strnlen(known, LONGEST_WORD);
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differs = tolower((unsigned char)typed[i - 1]) != known[j - 1];
            size_t best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = smaller(best, cost[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && typed[i - 1] == known[j - 2] && typed[i - 2] == known[j - 1]) {
                best = smaller(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

void guess_offer(guess *nearest, const char *candidate) {
    const char *wanted = nearest->wanted;
    size_t distance = 2 * edits(wanted, candidate);
    /* An abbreviation, or a word spelled out in full, is nearer than two slips. */
    size_t shared = smaller(strlen(wanted), strlen(candidate));
    if (shared >= 3 && (strstr(candidate, wanted) || strncmp(wanted, candidate, shared) == 0)) {
        distance = smaller(distance, 3);
    }
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
