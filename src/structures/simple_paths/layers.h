/* The nodes of a corridor: a copy of the network for each set of tracked vertices passed so far.
 * The via vertices are tracked, so that a walk has to pass them. So are critical vertices, which a
 * walk may then pass at most once (decremental state-space relaxation). */
#ifndef NP_STRUCTURES_SIMPLE_PATHS_LAYERS_H
#define NP_STRUCTURES_SIMPLE_PATHS_LAYERS_H

#include "structures/simple_paths/corridor.h"

enum { NP_MOST_TRACKED = 12 };

typedef struct np_critical {
    uint32_t vertices[NP_MOST_TRACKED], count;
    bool has_room; /* a result: one more could be tracked */
} np_critical;

/* Gives a corridor that has only its problem the nodes that the source reaches along the edges with
 * keep[edge], and their arcs. The excesses are allocated but not filled. */
nearpath_status np_lay_out_layers(const bool *keep, np_critical *critical, np_run *run,
                                  np_corridor *corridor);

#endif
