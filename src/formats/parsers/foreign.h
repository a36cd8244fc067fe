/* Formats that are recognised and not read. Taken for edge lists, they would give wrong answers. */
#ifndef NP_FORMATS_PARSERS_FOREIGN_H
#define NP_FORMATS_PARSERS_FOREIGN_H

#include "formats/text/text.h"

/* What the text is and how to convert it, to follow "this is"; NULL if it is none of these.
 * `ending` is that of the file's name. */
const char *np_foreign_format(np_span ending, np_sample sample);

#endif
