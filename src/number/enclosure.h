/* A length of any size in the user's terms, enclosed by two exact decimals. */
#ifndef NP_NUMBER_ENCLOSURE_H
#define NP_NUMBER_ENCLOSURE_H

#include "number/decimal.h"

/* Room for the longest text of a length, which is that of a percentage of a sum of weights. */
enum { NP_LENGTH_TEXT = 4 * NP_MAX_EXPONENT + 2 * NP_MAX_NUMBER_TEXT };

/* This power of ten is beyond every length, and stands for infinity. */
enum { NP_INFINITE_EXPONENT = 3 * NP_MAX_EXPONENT };

typedef struct np_enclosure {
    mpq_t low, high;
} np_enclosure;

/* Starts as exactly 0. */
static inline void np_enclosure_init(np_enclosure *self) { mpq_inits(self->low, self->high, NULL); }
static inline void np_enclosure_clear(np_enclosure *self) {
    mpq_clears(self->low, self->high, NULL);
}

/* Adds (digits +- error) * 10^exponent. */
void np_enclosure_add(np_enclosure *self, np_length digits, np_length error, int exponent);
void np_enclosure_negate(np_enclosure *self);

/* Writes every digit if the ends are equal, and otherwise only the digits that are known. */
void np_enclosure_format(const np_enclosure *self, char text[NP_LENGTH_TEXT]);

/* The decimal places that write the value exactly, or -1 if none do. */
long np_decimal_places(const mpq_t value);

/* Writes a finite decimal exactly. */
void np_rational_format(mpq_srcptr value, char text[NP_LENGTH_TEXT]);

#endif
