/* Seeded random numbers (xoshiro256++). Giving each unit of work a stream of its own makes results
 * independent of how the work is divided among threads. */
#ifndef NP_BASE_RANDOM_H
#define NP_BASE_RANDOM_H

#include <stdint.h>

typedef struct np_random {
    uint64_t state[4];
} np_random;

/* The SplitMix64 finaliser: a bijection that spreads every bit over the word. */
static inline uint64_t np_mix(uint64_t word) {
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9U;
    word = (word ^ (word >> 27)) * 0x94d049bb133111ebU;
    return word ^ (word >> 31);
}

static inline np_random np_random_stream(uint64_t seed, uint64_t stream) {
    np_random random;
    uint64_t word = np_mix(np_mix(seed + 0x9e3779b97f4a7c15U) + stream);
    for (int i = 0; i < 4; i++) {
        word += 0x9e3779b97f4a7c15U;
        random.state[i] = np_mix(word);
    }
    return random;
}

static inline uint64_t np_random_bits(np_random *random) {
    uint64_t *state = random->state;
    uint64_t sum = state[0] + state[3];
    uint64_t result = (sum << 23 | sum >> 41) + state[0];
    uint64_t shifted = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = state[3] << 45 | state[3] >> 19;
    return result;
}

/* Uniform on the multiples of 2^-53 in [0, 1). */
static inline double np_random_unit(np_random *random) {
    return (double)(np_random_bits(random) >> 11) * 0x1p-53;
}

/* Exactly uniform on 0 .. bound - 1, for bound > 0. */
static inline uint64_t np_random_below(np_random *random, uint64_t bound) {
    uint64_t biased = (0 - bound) % bound;
    uint64_t bits = np_random_bits(random);
    while (bits < biased) {
        bits = np_random_bits(random);
    }
    return bits % bound;
}

#endif
