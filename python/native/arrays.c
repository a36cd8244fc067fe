/* Builds a graph from arrays of whole vertices and machine numbers, without the GIL.
 *
 * The graph is the one that graph.c would build from the same values: its vertices are numbered in
 * the order in which they appear. */
#include "native.h"

enum { BATCH = 1 << 12, BATCHES_BETWEEN_SIGNALS = 64 };

typedef struct loading {
    size_t declared, count, weight_count;
    const int64_t *ends[2];
    nearpath_array columns[NP_MOST_WEIGHTS + 1]; /* the weights, then the masses if there are any */
    bool has_masses, undirected;
    nearpath_builder *builder;
    nearpath_id *known; /* the id plus 1 of each small label that has appeared, or 0 */
    size_t known_count;
    int64_t *labels; /* by id */
    size_t vertex_count;
    nearpath_error error;
} loading;

static size_t item_size(nearpath_type type) {
    return type == NEARPATH_FLOATS ? sizeof(float) : sizeof(double);
}

/* A small label has a place in `known`. For any other, the builder's names serve as the table. */
static nearpath_status find_or_add(loading *work, int64_t label, nearpath_id *id) {
    bool small = (uint64_t)label < work->known_count;
    char name[24];
    size_t start = sizeof name;
    for (uint64_t rest = label < 0 ? -(uint64_t)label : (uint64_t)label; !small && rest;
         rest /= 10) {
        name[--start] = (char)('0' + rest % 10);
    }
    if (label < 0) {
        name[--start] = '-';
    }
    nearpath_status status = nearpath_builder_vertex(work->builder, small ? NULL : name + start,
                                                     sizeof name - start, id, &work->error);
    if (!status && *id == work->vertex_count) {
        work->labels[work->vertex_count++] = label;
    }
    if (!status && small) {
        work->known[label] = *id + 1;
    }
    return status;
}

static inline nearpath_status find_vertex(loading *work, int64_t label, nearpath_id *id) {
    if ((uint64_t)label < work->known_count && work->known[label]) {
        *id = work->known[label] - 1;
        return NEARPATH_OK;
    }
    return find_or_add(work, label, id);
}

static nearpath_status add_batch(loading *work, size_t first, size_t count) {
    nearpath_id ids[2][BATCH];
    for (size_t row = 0; row < count; row++) {
        for (size_t end = 0; end < 2; end++) {
            nearpath_status status =
                find_vertex(work, work->ends[end][first + row], &ids[end][row]);
            if (status) {
                return status;
            }
        }
    }
    nearpath_array parts[NP_MOST_WEIGHTS + 1];
    for (size_t i = 0; i < work->weight_count + work->has_masses; i++) {
        parts[i] = work->columns[i];
        parts[i].values = (const char *)parts[i].values + first * item_size(parts[i].type);
    }
    return nearpath_builder_edges(work->builder, count, ids[0], ids[1], parts,
                                  work->has_masses ? &parts[work->weight_count] : NULL,
                                  work->undirected, &work->error);
}

static nearpath_status load(loading *work, nearpath_graph **graph) {
    nearpath_status status = nearpath_builder_new(work->weight_count, &work->builder, &work->error);
    for (size_t vertex = 0; !status && vertex < work->declared; vertex++) {
        status = find_vertex(work, (int64_t)vertex, &(nearpath_id){0});
    }
    for (size_t first = 0; !status && first < work->count; first += BATCH) {
        bool due = (first / BATCH + 1) % BATCHES_BETWEEN_SIGNALS == 0;
        size_t left = work->count - first;
        status = due && !np_check_signals(NULL, NULL, 0)
                     ? NEARPATH_CANCELLED
                     : add_batch(work, first, left < BATCH ? left : BATCH);
    }
    if (status) {
        nearpath_builder_free(work->builder);
        return status;
    }
    return nearpath_builder_freeze(work->builder, graph, &work->error);
}

/* Takes a pair (type, array). The caller's tuple keeps the array alive. */
static bool read_column(PyObject *pair, size_t count, nearpath_array *column) {
    int type = 0;
    const char *bytes = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(pair, "iy#", &type, &bytes, &size)) {
        return false;
    }
    *column = (nearpath_array){(nearpath_type)type, bytes};
    if (type == NEARPATH_NUMBERS || (size_t)size != count * item_size(column->type)) {
        PyErr_SetString(PyExc_ValueError, "the arrays differ in length");
        return false;
    }
    return true;
}

/* `columns` has the tails, the heads, the weights, and the masses if there are any. */
static bool read_columns(PyObject *columns, loading *work) {
    size_t size = (size_t)PyTuple_Size(columns), others = 2 + (size_t)work->has_masses;
    if (size < others || size > others + NP_MOST_WEIGHTS) {
        PyErr_Format(PyExc_ValueError, "a graph has at most %d weights", NP_MOST_WEIGHTS);
        return false;
    }
    work->weight_count = size - others;
    for (size_t i = 0; i < size; i++) {
        nearpath_array column;
        if (!read_column(PyTuple_GetItem(columns, (Py_ssize_t)i), work->count, &column)) {
            return false;
        }
        if (i < 2) {
            work->ends[i] = column.values;
        } else {
            work->columns[i - 2] = column;
        }
    }
    return true;
}

/* The graph, and the bytes of the label of each vertex. */
static PyObject *build_arrays(PyObject *module, PyObject *arguments) {
    Py_ssize_t declared = 0, count = 0;
    PyObject *columns = NULL;
    int has_masses = 0, undirected = 0;
    if (!PyArg_ParseTuple(arguments, "nnO!pp", &declared, &count, &PyTuple_Type, &columns,
                          &has_masses, &undirected)) {
        return NULL;
    }
    loading work = {.declared = (size_t)declared,
                    .count = (size_t)count,
                    .has_masses = has_masses,
                    .undirected = undirected,
                    .known_count = (size_t)declared + 2 * (size_t)count + 1};
    if (!read_columns(columns, &work)) {
        return NULL;
    }
    /* Both have room for as many vertices as there can be. Pages that stay untouched cost nothing.
     */
    work.known = calloc(work.known_count, sizeof *work.known);
    work.labels = calloc(work.known_count, sizeof *work.labels);
    PyObject *result = NULL;
    if (work.known && work.labels) {
        nearpath_graph *graph = NULL;
        nearpath_status status;
        NP_UNLOCKED(status = load(&work, &graph));
        if (!np_failed(status, &work.error)) {
            result = Py_BuildValue("Ny#", np_wrap_graph(graph), (const char *)work.labels,
                                   (Py_ssize_t)(work.vertex_count * sizeof *work.labels));
        }
    } else {
        PyErr_NoMemory();
    }
    free(work.known);
    free(work.labels);
    return result;
}

PyMethodDef np_array_methods[] = {
    {"build_arrays", build_arrays, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
