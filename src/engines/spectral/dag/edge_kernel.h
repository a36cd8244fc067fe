/* The part of every kernel that finds phi edge by edge: a forward pass that keeps all of its
 * values, and a backward pass that meets them. It follows spectral/vectors.h, and gives
 * `run_edge_pass`. */

enum { VERTICES_PER_POLL = 4096 };

/* An edge's factor at one vector of frequencies, and what takes it to the next vector. */
typedef struct turning {
    phasor factor, advance;
} turning;

INLINE turning start_turning(const np_edge_pass *pass, size_t vectors, uint64_t turn, double size) {
    turns frequencies;
    for (size_t lane = 0; lane < LANES; lane++) {
        frequencies[lane] = (uint64_t)pass->first + lane;
    }
    turning edge = {phasor_of(frequencies * turn, splat(size)), {splat(1), splat(0)}};
    if (vectors > 1) {
        edge.advance = phasor_of((turns){0} + turn * LANES, splat(1));
    }
    return edge;
}

INLINE phasor take_factor(turning *edge) {
    phasor factor = edge->factor;
    edge->factor = product(factor, edge->advance);
    return factor;
}

INLINE phasor sum_of(phasor a, phasor b) {
    return (phasor){a.real + b.real, a.imaginary + b.imaginary};
}

INLINE vector load_vector(const double *from) {
    vector several;
    memcpy(&several, from, sizeof several);
    return several;
}

/* Adds the real parts of phi times the two coefficients, at vector k. */
INLINE void weigh(const np_edge_pass *pass, size_t k, phasor phi, vector sums[2]) {
    vector both = load_vector(pass->imaginary + k * LANES) * phi.imaginary;
    sums[0] += FUSED_MINUS(load_vector(pass->low + k * LANES), phi.real, both);
    sums[1] += FUSED_MINUS(load_vector(pass->high + k * LANES), phi.real, both);
}

INLINE double sum_of_lanes(vector value) {
    double parts[LANES];
    memcpy(parts, &value, sizeof parts);
    UNROLLED for (size_t half = LANES / 2; half > 0; half /= 2) {
        UNROLLED for (size_t lane = 0; lane < half; lane++) { parts[lane] += parts[lane + half]; }
    }
    return parts[0];
}

INLINE void edges_forward(const np_edge_pass *pass, size_t vectors, uint32_t vertex) {
    const np_problem *problem = pass->problem;
    phasor *out = (phasor *)pass->forward + vertex * vectors;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        const phasor *in = (phasor *)pass->forward + problem->tail[edge] * vectors;
        turning own = start_turning(pass, vectors, pass->turns[edge], pass->factor[edge]);
        bool opening = edge == problem->first[vertex];
        for (size_t k = 0; k < vectors; k++) {
            phasor term = product(take_factor(&own), in[k]);
            out[k] = opening ? term : sum_of(out[k], term);
        }
    }
}

/* Leaves the vertex's place in the ring at 0 for the next. */
INLINE void edges_backward(const np_edge_pass *pass, size_t vectors, uint32_t vertex) {
    const np_problem *problem = pass->problem;
    phasor *in = (phasor *)pass->backward + (vertex & pass->mask) * vectors;
    for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
        const phasor *before = (phasor *)pass->forward + problem->tail[edge] * vectors;
        phasor *out = (phasor *)pass->backward + (problem->tail[edge] & pass->mask) * vectors;
        turning own = start_turning(pass, vectors, pass->turns[edge], pass->factor[edge]);
        vector sums[2] = {splat(0), splat(0)};
        for (size_t k = 0; k < vectors; k++) {
            phasor after = product(take_factor(&own), in[k]);
            out[k] = sum_of(out[k], after);
            weigh(pass, k, product(before[k], after), sums);
        }
        pass->sums[edge] = (np_edge_sums){sum_of_lanes(sums[0]), sum_of_lanes(sums[1])};
    }
    for (size_t k = 0; k < vectors; k++) {
        in[k] = (phasor){splat(0), splat(0)};
    }
}

/* The slack turns the target's value, as if by one more edge, which all paths use. */
INLINE void turn_at_target(const np_edge_pass *pass, size_t vectors) {
    uint32_t target = pass->problem->vertex_count - 1;
    uint32_t edge = pass->problem->edge_count;
    const phasor *before = (phasor *)pass->forward + target * vectors;
    phasor *out = (phasor *)pass->backward + (target & pass->mask) * vectors;
    turning own = start_turning(pass, vectors, pass->turns[edge], 1);
    vector sums[2] = {splat(0), splat(0)};
    for (size_t k = 0; k < vectors; k++) {
        out[k] = take_factor(&own);
        weigh(pass, k, product(before[k], out[k]), sums);
    }
    pass->sums[edge] = (np_edge_sums){sum_of_lanes(sums[0]), sum_of_lanes(sums[1])};
}

INLINE void pass_both_ways(const np_edge_pass *pass, size_t vectors) {
    uint32_t count = pass->problem->vertex_count;
    for (size_t k = 0; k < vectors; k++) {
        ((phasor *)pass->forward)[k] = (phasor){splat(1), splat(0)};
    }
    for (uint32_t vertex = 1; vertex < count; vertex++) {
        edges_forward(pass, vectors, vertex);
        if (vertex % VERTICES_PER_POLL == 0 && np_run_halted(pass->run)) {
            return;
        }
    }
    turn_at_target(pass, vectors);
    for (uint32_t vertex = count; vertex-- > 0;) {
        edges_backward(pass, vectors, vertex);
        if (vertex % VERTICES_PER_POLL == 0 && np_run_halted(pass->run)) {
            return;
        }
    }
}

static TARGET void run_edge_pass(const np_edge_pass *pass) {
    size_t vectors = NP_GROUP / LANES;
    pass->groups == 1 ? pass_both_ways(pass, vectors)
                      : pass_both_ways(pass, pass->groups * vectors);
}
