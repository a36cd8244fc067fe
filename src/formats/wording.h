/* The labels of a graph that was read, and a path told in them. */
#ifndef NP_WORDING_H
#define NP_WORDING_H

#include "formats/input/words.h"
#include "formats/record.h"

typedef enum np_wording_part {
    NP_EDGE_WORDS,  /* by edge: its label, and the word that it says */
    NP_INPUT_WORDS, /* by edge: what a transducer reads */
    NP_START_WORDS, /* by vertex: the word of a path that starts there */
    NP_TASK_TITLES, /* by vertex */
    NP_WORDING_PARTS
} np_wording_part;

typedef struct np_wording np_wording;

/* Gives the record its hooks and an empty wording, which it owns; NULL if memory is short. */
np_wording *np_wording_attach(nearpath_record *record);

/* Makes paths print as their words. False if memory is short. */
bool np_wording_speak(nearpath_record *record, np_wording **wording);

bool np_wording_set(np_wording *wording, np_wording_part part, size_t index, np_span text);

#endif
