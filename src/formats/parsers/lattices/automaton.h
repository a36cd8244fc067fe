/* What the text forms of OpenFst and Kaldi share: numbered states, of which the first that is
 * mentioned is the start, labels, and final states. */
#ifndef NP_FORMATS_PARSERS_LATTICES_AUTOMATON_H
#define NP_FORMATS_PARSERS_LATTICES_AUTOMATON_H

#include "formats/graph/draft.h"

/* Starts as {.draft = draft}. */
typedef struct np_automaton {
    np_draft *draft;
    bool numbered_labels; /* so that 0 is the empty label, as is k2's -1 */
    bool *is_final;
    size_t capacity;
    size_t final_count;
    bool repeats_final; /* some state was made final twice */
} np_automaton;

/* Sets a cost. The semiring's zero, Infinity, closes its arc or makes its state not final,
 * whichever sense is asked for. */
nearpath_status np_automaton_cost(np_draft *draft, np_attribute *attribute, np_span cost);

bool np_is_empty_label(const np_automaton *automaton, np_span label);

/* These take the draft's current values, and its `impassable`. `input` is NULL unless it is kept.
 */
nearpath_status np_automaton_arc(np_automaton *automaton, const np_span states[2],
                                 const np_span *input, np_span output);
nearpath_status np_automaton_final(np_automaton *automaton, np_span state);

/* Completes the graph unless `status` is a failure, and releases the rest. */
nearpath_status np_automaton_close(np_automaton *automaton, nearpath_status status);

/* Chooses the weights, and makes paths print as their words. */
nearpath_status np_lattice_begin(np_draft *draft);

/* Says how a lattice's total is made of its parts, as "1 * graph + 0.1 * acoustic". */
void np_append_term(char *text, size_t size, size_t *used, nearpath_number scale, const char *name);

#endif
