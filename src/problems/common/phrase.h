/* Text that grows. */
#ifndef NP_PHRASE_H
#define NP_PHRASE_H

#include "formats/record.h"
#include "number/decimal.h"

/* Starts as {0}. A failure is remembered, so one check at the end is enough. */
typedef struct np_phrase {
    char *bytes; /* terminated once anything was added; from malloc */
    size_t length, capacity;
    bool failed;
} np_phrase;

void np_phrase_add(np_phrase *phrase, const char *bytes, size_t length);
void np_phrase_print(np_phrase *phrase, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds `word`, after `separator` unless it is the first. */
void np_phrase_join(np_phrase *phrase, const char *separator, const char *word);

/* Adds the text to `facts` and empties the phrase; false if memory was short at any point. */
bool np_phrase_to_fact(np_phrase *phrase, np_facts *facts, const char *key);

/* The stored value of a number, for use within one expression. */
typedef struct np_numeral {
    char text[NP_NUMBER_TEXT];
} np_numeral;

np_numeral np_spell(nearpath_number number);

#endif
