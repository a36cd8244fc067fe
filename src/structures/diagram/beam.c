/* Beam search for an order of the vertices. Beginnings of one length compete by the size of their
 * boundary, and then by what they have cost so far. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "structures/diagram/vertex_order.h"

enum { MOST_PER_EXTENSION = 24 };

typedef struct beginning {
    double cost;
    uint64_t hash; /* of the set of placed vertices */
    uint32_t boundary;
    uint32_t parent, vertex; /* the shorter beginning, and what was added to it */
} beginning;

/* All ways to add a vertex of one score to a beginning. */
typedef struct extension {
    double cost;
    uint32_t boundary, parent, score;
} extension;

typedef struct beam_vertex {
    uint32_t unseen_neighbours : 30, stage : 2;
} beam_vertex;

typedef struct beam {
    const np_neighbours *graph;
    size_t breadth;
    double growth;
    beginning *kept;          /* `breadth` for each length */
    extension *extensions;    /* of the latest length */
    beam_vertex *vertices[2]; /* a row for each kept beginning, by the parity of the length */
    size_t extension_count;
} beam;

static beam_vertex *row_of(const beam *self, size_t length, size_t index) {
    return self->vertices[length % 2] + index * ((size_t)self->graph->count + 1);
}

static uint32_t degree(const np_neighbours *graph, uint32_t vertex) {
    return (uint32_t)(graph->first[vertex + 1] - graph->first[vertex]);
}

/* One more than what placing a vertex adds to the boundary. Only those on the boundary or next to
 * it may be placed, unless it is empty. */
static uint32_t score(const beam *self, const beam_vertex *row, uint32_t vertex, bool anywhere) {
    beam_vertex entry = row[vertex];
    bool near = entry.stage == NP_ON_BOUNDARY ||
                (entry.stage == NP_UNSEEN &&
                 (anywhere || entry.unseen_neighbours < degree(self->graph, vertex)));
    return near ? (uint32_t)entry.unseen_neighbours + (entry.stage == NP_UNSEEN) : UINT32_MAX;
}

static void add_extensions(beam *self, size_t length, uint32_t index) {
    const beginning *parent = &self->kept[length * self->breadth + index];
    const beam_vertex *row = row_of(self, length, index);
    uint32_t best = UINT32_MAX;
    for (uint32_t vertex = 1; vertex <= self->graph->count; vertex++) {
        uint32_t own = score(self, row, vertex, parent->boundary == 0);
        best = own < best ? own : best;
    }
    /* A vertex that only shrinks the boundary can do no harm, so nothing else is tried. */
    for (uint32_t wanted = best; wanted <= best + (best > 0); wanted++) {
        uint32_t boundary = parent->boundary + wanted - 1;
        double cost = parent->cost + exp(fmin(self->growth * boundary, 600));
        self->extensions[self->extension_count++] = (extension){cost, boundary, index, wanted};
    }
}

static int compare_extensions(const void *a, const void *b) {
    const extension *first = a;
    const extension *second = b;
    if (first->boundary != second->boundary) {
        return first->boundary < second->boundary ? -1 : 1;
    }
    if (first->cost != second->cost) {
        return first->cost < second->cost ? -1 : 1;
    }
    return (first->parent > second->parent) - (first->parent < second->parent);
}

static void see(const np_neighbours *graph, beam_vertex *row, uint32_t vertex) {
    if (row[vertex].stage == NP_UNSEEN) {
        row[vertex].stage = NP_ON_BOUNDARY;
        for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
            row[graph->vertices[i]].unseen_neighbours--;
        }
    }
}

static void place(const np_neighbours *graph, beam_vertex *row, uint32_t vertex) {
    see(graph, row, vertex);
    row[vertex].stage = NP_PLACED;
    for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
        see(graph, row, graph->vertices[i]);
    }
}

/* Adds the beginnings of an extension whose sets of vertices are new to the `count` that are kept
 * of this length, and returns the new count. */
static size_t keep_extension(beam *self, size_t length, const extension *offered, size_t count) {
    const np_neighbours *graph = self->graph;
    const beginning *parent = &self->kept[(length - 1) * self->breadth + offered->parent];
    const beam_vertex *before = row_of(self, length - 1, offered->parent);
    beginning *kept = &self->kept[length * self->breadth];
    size_t room = offered->score == 0 ? 1 : MOST_PER_EXTENSION;
    for (uint32_t vertex = 1; vertex <= graph->count && room > 0 && count < self->breadth;
         vertex++) {
        if (score(self, before, vertex, parent->boundary == 0) != offered->score) {
            continue;
        }
        room--;
        uint64_t hash = parent->hash ^ np_mix(vertex);
        size_t same = 0;
        while (same < count && kept[same].hash != hash) {
            same++;
        }
        if (same == count) {
            beam_vertex *row = row_of(self, length, count);
            memcpy(row, before, ((size_t)graph->count + 1) * sizeof *row);
            place(graph, row, vertex);
            kept[count++] =
                (beginning){offered->cost, hash, offered->boundary, offered->parent, vertex};
        }
    }
    return count;
}

static nearpath_status search(beam *self, np_run *run, uint32_t *order) {
    const np_neighbours *graph = self->graph;
    self->kept[0] = (beginning){0};
    for (uint32_t vertex = 0; vertex <= graph->count; vertex++) {
        self->vertices[0][vertex] = (beam_vertex){degree(graph, vertex) & 0x3fffffff, NP_UNSEEN};
    }
    for (size_t length = 0, count = 1; length < graph->count; length++) {
        self->extension_count = 0;
        for (uint32_t index = 0; index < count; index++) {
            add_extensions(self, length, index);
        }
        qsort(self->extensions, self->extension_count, sizeof *self->extensions,
              compare_extensions);
        count = 0;
        for (size_t i = 0; i < self->extension_count && count < self->breadth; i++) {
            count = keep_extension(self, length + 1, &self->extensions[i], count);
        }
        nearpath_status status =
            np_run_spend(run, (double)count * np_beam_work(graph) / graph->count);
        if (status) {
            return status;
        }
    }
    for (size_t length = graph->count, index = 0; length > 0; length--) {
        order[length - 1] = self->kept[length * self->breadth + index].vertex;
        index = self->kept[length * self->breadth + index].parent;
    }
    return NEARPATH_OK;
}

nearpath_status np_order_by_beam(const np_neighbours *graph, size_t breadth, double growth,
                                 np_run *run, uint32_t *order) {
    size_t row = (size_t)graph->count + 1;
    beam self = {.graph = graph,
                 .breadth = breadth,
                 .growth = growth,
                 .kept = np_run_array(run, row, breadth * sizeof(beginning)),
                 .extensions = np_run_array(run, 2 * breadth, sizeof(extension)),
                 .vertices = {np_run_array(run, row, breadth * sizeof(beam_vertex)),
                              np_run_array(run, row, breadth * sizeof(beam_vertex))}};
    nearpath_status status = self.kept && self.extensions && self.vertices[0] && self.vertices[1]
                                 ? search(&self, run, order)
                                 : np_run_refused(run);
    np_run_free(run, self.kept);
    np_run_free(run, self.extensions);
    np_run_free(run, self.vertices[0]);
    np_run_free(run, self.vertices[1]);
    return status;
}
