/* The labels of a graph that was read, and a path told in them. */
#ifndef NP_FORMATS_GRAPH_LABELS_H
#define NP_FORMATS_GRAPH_LABELS_H

#include "base/words.h"
#include "formats/common/record.h"

typedef enum np_labels_part {
    NP_EDGE_WORDS,  /* by edge: its label, and the word that it says */
    NP_INPUT_WORDS, /* by edge: what a transducer reads */
    NP_START_WORDS, /* by vertex: the word of a path that starts there */
    NP_TASK_TITLES, /* by vertex */
    NP_LABELS_PARTS
} np_labels_part;

typedef struct np_labels np_labels;

/* Gives the record its hooks and empty labels, which it owns; NULL if memory is short. */
np_labels *np_labels_attach(nearpath_record *record);

/* Makes paths print as their words. False if memory is short. */
bool np_labels_speak(nearpath_record *record, np_labels **labels);

/* Makes the labels of a solution's edges its fact "labels". */
void np_labels_list(np_labels *labels);

bool np_labels_set(np_labels *labels, np_labels_part part, size_t index, np_span text);

#endif
