/* Edge lists whose third cell is a Python dictionary, as in: a b {'weight': 3} */
#ifndef NP_FORMATS_PARSERS_EDGES_DICTIONARY_H
#define NP_FORMATS_PARSERS_EDGES_DICTIONARY_H

#include "formats/graph/tabular.h"

nearpath_status np_read_dictionaries(np_draft *draft, np_table *table);

#endif
