/* The state of a matching is one bit for each vertex of the frontier: whether it is matched. */
#include "structures/diagram/rule.h"

static np_outcome advance(const np_step *step, uint32_t width, bool take, uint8_t *state) {
    (void)width;
    for (int i = 0; i < 2; i++) {
        const np_step_end *end = &step->ends[i];
        uint8_t *byte = &state[end->slot / 8];
        uint8_t bit = (uint8_t)(1U << end->slot % 8);
        bool matched = *byte & bit;
        if (take ? matched : !matched && end->required && !end->stays) {
            return NP_DEAD;
        }
        *byte = (uint8_t)((take || matched) && end->stays ? *byte | bit : *byte & ~bit);
    }
    return NP_OPEN;
}

const np_rule np_matching_rule = {.slot_bits = 1, .most_slots = NP_MOST_SLOTS, .advance = advance};
