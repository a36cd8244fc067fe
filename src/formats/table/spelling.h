/* Numbers as spreadsheets write them: with a decimal comma, or with their digits in groups. */
#ifndef NP_FORMATS_TABLE_SPELLING_H
#define NP_FORMATS_TABLE_SPELLING_H

#include "base/words.h"

enum { NP_SPELLING_TEXT = 128 };

typedef enum np_spelling {
    NP_NO_NUMBER,
    NP_UNMARKED,     /* the same with either decimal mark */
    NP_WITH_POINT,   /* 1.5 or 1,234.5 */
    NP_WITH_COMMA,   /* 1,5 or 1.234,5 */
    NP_POINT_OR_SET, /* 1.234, which may be a thousand and more */
    NP_COMMA_OR_SET  /* 1,234 */
} np_spelling;

np_spelling np_spelling_of(np_span cell);

/* Rewrites a number whose decimal mark is `mark` in the plain form; false if it is none. */
bool np_respell(np_span cell, char mark, char text[NP_SPELLING_TEXT], np_span *plain);

/* Whether it is a number, or a word that programs write in place of one. */
bool np_is_numeric(np_span cell);

/* "2" for a whole number that is written as "2.0" or "2.00"; any other cell as it is. */
np_span np_without_zero_fraction(np_span cell);

/* The same with either decimal mark, where the cell is known to be one name and not a list. */
np_span np_whole_name(np_span cell);

#endif
