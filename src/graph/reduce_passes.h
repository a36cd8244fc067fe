/* The one source of the passes for both widths of weights. The file that includes it first defines
 * LENGTH, their type, which holds any sum along a path, and NAMED, which names a pass for it.
 * Scratch arrays come from the caller. */

/* The scratch has two lengths for each place of the ring: the distance, and the longest length. */
NP_SPECIALISED void NAMED(reduce_vertex)(const uint32_t *tail, LENGTH *weight, LENGTH sign,
                                         uint32_t mask, LENGTH (*known)[2], uint32_t vertex,
                                         size_t degree) {
    LENGTH distance = known[tail[0] & mask][0] + sign * weight[0];
    for (size_t i = 1; i < degree; i++) {
        LENGTH through = known[tail[i] & mask][0] + sign * weight[i];
        distance = through < distance ? through : distance;
    }
    LENGTH longest = 0;
    for (size_t i = 0; i < degree; i++) {
        const LENGTH *before = known[tail[i] & mask];
        LENGTH reduced = before[0] + sign * weight[i] - distance;
        longest = before[1] + reduced > longest ? before[1] + reduced : longest;
        weight[i] = reduced;
    }
    known[vertex & mask][0] = distance;
    known[vertex & mask][1] = longest;
}

static void NAMED(reduce)(const np_problem *problem, np_criterion *criterion, uint32_t mask,
                          LENGTH (*known)[2]) {
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    LENGTH *weight = criterion->weight.items;
    LENGTH sign = criterion->negated ? -1 : 1;
    uint32_t last = problem->vertex_count - 1;
    known[0][0] = known[0][1] = 0;
    for (uint32_t vertex = 1; vertex <= last; vertex++) {
        uint32_t edge = first[vertex];
        NP_BY_DEGREE(first[vertex + 1] - edge, NAMED(reduce_vertex), tail + edge, weight + edge,
                     sign, mask, known, vertex);
    }
    criterion->offset = known[last & mask][0];
    criterion->longest = known[last & mask][1];
}

/* A vertex's room is 1 more than the slack leaves after the shortest way from it to the target, or
 * 0 if that way is too long. The rooms start at 0. */
NP_SPECIALISED bool NAMED(flag_vertex)(const uint32_t *tail, const LENGTH *weight, bool *keep,
                                       LENGTH *rooms, LENGTH room, size_t degree) {
    bool all = true;
    for (size_t i = 0; i < degree; i++) {
        LENGTH left = room - weight[i];
        rooms[tail[i]] = left > rooms[tail[i]] ? left : rooms[tail[i]];
        keep[i] &= left > 0;
        all &= left > 0;
    }
    return all;
}

static bool NAMED(flag_far)(const np_problem *problem, const np_criterion *criterion, bool *keep,
                            LENGTH *rooms) {
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    const LENGTH *weight = criterion->weight.items;
    bool all = true;
    rooms[problem->vertex_count - 1] =
        (LENGTH)np_length_min(criterion->slack, criterion->longest) + 1;
    for (uint32_t vertex = problem->vertex_count - 1; vertex > 0; vertex--) {
        uint32_t edge = first[vertex];
        all &= NP_BY_DEGREE(first[vertex + 1] - edge, NAMED(flag_vertex), tail + edge,
                            weight + edge, keep + edge, rooms, rooms[vertex]);
    }
    return !all;
}

NP_SPECIALISED LENGTH NAMED(longest_at)(const uint32_t *tail, const LENGTH *weight, uint32_t mask,
                                        const LENGTH *known, size_t degree) {
    LENGTH longest = 0;
    for (size_t i = 0; i < degree; i++) {
        LENGTH through = known[tail[i] & mask] + weight[i];
        longest = through > longest ? through : longest;
    }
    return longest;
}

static LENGTH NAMED(longest)(const np_problem *problem, const LENGTH *weight, uint32_t mask,
                             LENGTH *known) {
    const uint32_t *first = problem->first;
    const uint32_t *tail = problem->tail;
    LENGTH longest = known[0] = 0;
    for (uint32_t vertex = 1, end = problem->vertex_count; vertex < end; vertex++) {
        uint32_t edge = first[vertex];
        longest = NP_BY_DEGREE(first[vertex + 1] - edge, NAMED(longest_at), tail + edge,
                               weight + edge, mask, known);
        known[vertex & mask] = longest;
    }
    return longest;
}

#undef LENGTH
#undef NAMED
