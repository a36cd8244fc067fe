/* The families of solutions other than the paths of a DAG. */
#ifndef NP_STRUCTURES_STRUCTURES_H
#define NP_STRUCTURES_STRUCTURES_H

#include "graph/family.h"

extern const np_family np_simple_paths_family;
extern const np_family np_trees_family;     /* and arborescences */
extern const np_family np_matchings_family; /* perfect ones too */

/* NULL for the paths of a DAG. */
static inline const np_family *np_family_of(nearpath_structure structure) {
    switch (structure) {
    case NEARPATH_SIMPLE_PATHS:
        return &np_simple_paths_family;
    case NEARPATH_TREES:
    case NEARPATH_ARBORESCENCES:
        return &np_trees_family;
    case NEARPATH_MATCHINGS:
    case NEARPATH_PERFECT_MATCHINGS:
        return &np_matchings_family;
    default:
        return NULL;
    }
}

#endif
