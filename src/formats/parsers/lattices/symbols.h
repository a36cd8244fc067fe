/* A symbol table of OpenFst or Kaldi: a word and its number on each line. */
#ifndef NP_FORMATS_PARSERS_LATTICES_SYMBOLS_H
#define NP_FORMATS_PARSERS_LATTICES_SYMBOLS_H

#include "formats/text/text.h"

typedef struct np_symbols np_symbols;

/* Free the symbols whatever the status. */
nearpath_status np_symbols_read(const char *path, const np_settings *settings, np_run *run,
                                np_symbols **symbols);
void np_symbols_free(np_symbols *symbols);

/* False if the table has no such number. */
bool np_symbols_find(const np_symbols *symbols, uint64_t number, np_span *word);

#endif
