/* A rule says what a search must remember about the edges that it has taken, and which choices lead
 * to solutions. Two sets of edges with the same state have the same completions. */
#ifndef NP_STRUCTURES_DIAGRAM_RULE_H
#define NP_STRUCTURES_DIAGRAM_RULE_H

#include "structures/diagram/steps.h"

typedef enum np_outcome {
    NP_DEAD,     /* no solution has these choices */
    NP_COMPLETE, /* the edges taken are a solution, to which no later edge can be added */
    NP_OPEN
} np_outcome;

/* Weights for pruning are scaled until the sum of their sizes is below 2^52. This is beyond any
 * such sum, and can be added up over all slots. */
#define NP_UNREACHABLE ((int64_t)1 << 55)

/* What the undecided edges offer before some step. The rule gives the meanings. */
typedef struct np_remainder {
    int64_t fixed;
    int64_t between[]; /* by two slots, as a square matrix */
} np_remainder;

typedef struct np_rule {
    uint32_t slot_bits, most_slots;
    /* Changes the first state from zeros, unless NULL. */
    void (*start)(uint8_t *state);
    /* Takes or leaves the step's edge. A state that is open after the last step is a solution. */
    np_outcome (*advance)(const np_step *step, uint32_t width, bool take, uint8_t *state);

    /* The rest are NULL if the rule does not prune by length. */

    /* Turns the remainder after a step into that before it. */
    void (*retreat)(const np_step *step, uint32_t width, int64_t weight, np_remainder *remainder);
    /* A lower bound on the weight of the edges that complete a state, or about NP_UNREACHABLE. */
    int64_t (*least_rest)(const np_remainder *remainder, uint32_t width, const uint8_t *state);
} np_rule;

extern const np_rule np_path_rule;
extern const np_rule np_matching_rule; /* perfect ones too */
extern const np_rule np_tree_rule;
extern const np_rule np_arborescence_rule;

static inline int64_t np_lesser(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t np_greater(int64_t a, int64_t b) { return a > b ? a : b; }

/* Parts a slot from all others, and puts `own` on the diagonal. */
static inline void np_remainder_isolate(np_remainder *remainder, uint32_t width, uint32_t slot,
                                        int64_t own) {
    for (uint32_t other = 0; other < width; other++) {
        remainder->between[slot * width + other] = NP_UNREACHABLE;
        remainder->between[other * width + slot] = NP_UNREACHABLE;
    }
    remainder->between[slot * width + slot] = own;
}

#endif
