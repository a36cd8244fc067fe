/* The tokens of GML: a file is a list of keys with values, and a value is a word, a string in
 * quotes, or such a list in square brackets. */
#ifndef NP_FORMATS_PARSERS_GRAPHS_GML_TOKENS_H
#define NP_FORMATS_PARSERS_GRAPHS_GML_TOKENS_H

#include "base/words.h"

typedef enum np_gml_kind {
    NP_GML_END,
    NP_GML_WORD,
    NP_GML_STRING,
    NP_GML_UNCLOSED, /* a string that the text ends in */
    NP_GML_OPEN,
    NP_GML_CLOSE
} np_gml_kind;

typedef struct np_gml_token {
    np_gml_kind kind;
    np_span text; /* without the quotes */
    size_t line;
} np_gml_token;

typedef struct np_gml_scanner {
    np_span rest;
    size_t line;
} np_gml_scanner;

np_gml_token np_gml_next(np_gml_scanner *scanner);

/* Replaces the entities of a string, such as &#233; and &eacute;, by UTF-8. It writes in the
 * string, which only gets shorter. */
np_span np_gml_decode(np_span string);

#endif
