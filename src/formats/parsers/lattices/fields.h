/* The fields of a line of an HTK lattice: name=value, with HTK's quotes and escapes. */
#ifndef NP_FORMATS_PARSERS_LATTICES_FIELDS_H
#define NP_FORMATS_PARSERS_LATTICES_FIELDS_H

#include "base/words.h"

typedef struct np_field {
    np_span name, value; /* a word without "=" has no name */
} np_field;

/* Takes a field off a line that may be written in, since escapes are resolved in place. False at
 * the end of the line, or at a comment. */
bool np_next_field(np_span *rest, np_field *field);

/* Case tells the fields apart. `other` is a second name for the same, or NULL. */
static inline bool np_field_is(np_field field, const char *name, const char *other) {
    return np_span_equal(field.name, np_span_of(name)) ||
           (other && np_span_equal(field.name, np_span_of(other)));
}

#endif
