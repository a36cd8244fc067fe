/* Edge lists whose third cell is a Python dictionary, as in: a b {'weight': 3} */
#ifndef NP_DICTIONARY_H
#define NP_DICTIONARY_H

#include "formats/tables/table.h"

nearpath_status np_read_dictionaries(np_table *table);

#endif
