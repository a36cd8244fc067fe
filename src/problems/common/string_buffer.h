/* Text that grows. */
#ifndef NP_PROBLEMS_COMMON_STRING_BUFFER_H
#define NP_PROBLEMS_COMMON_STRING_BUFFER_H

#include "formats/common/record.h"
#include "number/decimal.h"

/* Starts as {0}. A failure is remembered, so one check at the end is enough. */
typedef struct np_string_buffer {
    char *bytes; /* terminated once anything was added; from malloc */
    size_t length, capacity;
    bool failed;
} np_string_buffer;

void np_string_buffer_add(np_string_buffer *buffer, const char *bytes, size_t length);
void np_string_buffer_print(np_string_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds `word`, after `separator` unless it is the first. */
void np_string_buffer_join(np_string_buffer *buffer, const char *separator, const char *word);

/* Adds the text to `facts` and empties the buffer; false if memory was short at any point. */
bool np_string_buffer_to_fact(np_string_buffer *buffer, np_facts *facts, const char *key);

/* The stored value of a number, for use within one expression. */
typedef struct np_numeral {
    char text[NP_NUMBER_TEXT];
} np_numeral;

np_numeral np_spell(nearpath_number number);

#endif
