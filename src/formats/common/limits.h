/* What the readers refuse to go past. docs/formats.md states each. */
#ifndef NP_FORMATS_COMMON_LIMITS_H
#define NP_FORMATS_COMMON_LIMITS_H

#include <stdint.h>

#define NP_MAX_INPUT_BYTES ((uint64_t)64 << 30)

enum {
    NP_MAX_EXPANSION = 100,       /* of gzip data ... */
    NP_FREE_EXPANSION = 32 << 20, /* ... once it has given this many bytes */
    NP_MAX_LINE = 64 << 20,
    NP_MAX_TAG = 4 << 20, /* of XML */
    NP_MAX_NAME = 1 << 16,
    NP_MAX_COLUMNS = 1024,      /* or attributes */
    NP_MAX_ROW_LINES = 1000,    /* of a row with line ends inside quotes ... */
    NP_MAX_ROW_BYTES = 1 << 20, /* ... and its size */
    NP_MAX_NESTING = 100,
    NP_MAX_JOINED = 1000000,      /* edges between two groups of DOT */
    NP_MAX_CLAIMED = 1000000000,  /* vertices or edges that a header announces */
    NP_MAX_UNMENTIONED = 10000000 /* vertices that only a header's count speaks of */
};

#endif
