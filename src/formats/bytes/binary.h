/* Binary formats that are recognised and not read. */
#ifndef NP_FORMATS_BYTES_BINARY_H
#define NP_FORMATS_BYTES_BINARY_H

#include <stddef.h>

/* What a file that starts so is and how to convert it, to follow "this is"; or NULL. */
const char *np_binary_format(const char *start, size_t length);

#endif
