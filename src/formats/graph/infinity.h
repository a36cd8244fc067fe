/* Infinite weights, whose meaning depends on the sense of the optimum. */
#ifndef NP_FORMATS_GRAPH_INFINITY_H
#define NP_FORMATS_GRAPH_INFINITY_H

#include "base/words.h"
#include "formats/common/record.h"

/* 1 or -1 if the text is an infinity as some language or spreadsheet prints it; else 0. */
int np_infinity_sign(np_span text);

/* Whether the optimum of one of the record's criteria is the longest path. */
bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings);

#endif
