/* The encoding that a DOT file declares in its attribute "charset". */
#ifndef NP_FORMATS_BYTES_DOT_CHARSET_H
#define NP_FORMATS_BYTES_DOT_CHARSET_H

#include "base/words.h"

/* As iconv names it. Empty unless `raw`, the first bytes of a file, are DOT that declares another
 * encoding than UTF-8, and has not been saved as UTF-8 since. */
np_span np_dot_charset(np_span raw);

#endif
