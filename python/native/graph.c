/* Builds a graph from columns of Python objects, and looks into one. */
#include "native.h"

#include <math.h>
#include <strings.h>

enum { SIGNAL_PERIOD = 1 << 14 };

typedef struct building {
    nearpath_builder *builder;
    PyObject *ids;    /* a dict from the user's vertices to their ids */
    PyObject *senses; /* a tuple that says of each weight whether its optimum is the longest */
    int undirected;
    nearpath_error error;
} building;

/* The bytes of str(value). */
static PyObject *printed(PyObject *value) {
    PyObject *text = PyObject_Str(value);
    PyObject *bytes = text ? PyUnicode_AsEncodedString(text, "utf-8", "backslashreplace") : NULL;
    Py_XDECREF(text);
    return bytes;
}

/* Raises a RowError, unless another exception is set. `column` may be NULL. */
static bool refuse(const char *kind, Py_ssize_t row, const char *column, const char *cause) {
    PyObject *errors = PyErr_Occurred() ? NULL : PyImport_ImportModule("nearpath._errors");
    if (errors) {
        Py_XDECREF(
            PyObject_CallMethod(errors, "fail_at", "snzN", kind, row, column, np_text(cause)));
        Py_DECREF(errors);
    }
    return false;
}

/* Python's equality decides which vertices are the same; the name only serves messages. So where
 * the library refuses a name, or has it already (1 and "1"), the vertex goes without. */
static bool add_vertex(building *work, PyObject *vertex, nearpath_id *id) {
    PyObject *name = printed(vertex);
    if (!name) {
        return false;
    }
    nearpath_status status = nearpath_builder_vertex(work->builder, PyBytes_AsString(name),
                                                     (size_t)PyBytes_Size(name), id, &work->error);
    Py_DECREF(name);
    if (status != NEARPATH_OK || *id != PyDict_Size(work->ids)) {
        status = nearpath_builder_vertex(work->builder, NULL, 0, id, &work->error);
    }
    PyObject *number = np_failed(status, &work->error) ? NULL : PyLong_FromUnsignedLong(*id);
    bool added = number && PyDict_SetItem(work->ids, vertex, number) == 0;
    Py_XDECREF(number);
    return added;
}

static bool read_vertex(building *work, PyObject *column, const char *kind, Py_ssize_t row,
                        nearpath_id *id) {
    PyObject *vertex = PySequence_GetItem(column, row);
    if (!vertex) {
        return false;
    }
    PyObject *known = PyDict_GetItemWithError(work->ids, vertex);
    bool found = known != NULL;
    if (known) {
        *id = (nearpath_id)PyLong_AsUnsignedLong(known);
    } else if (vertex == Py_None || (PyFloat_Check(vertex) && isnan(PyFloat_AsDouble(vertex)))) {
        refuse(kind, row, NULL, "a vertex is missing");
    } else if (!PyErr_Occurred()) {
        found = add_vertex(work, vertex, id);
    }
    Py_DECREF(vertex);
    return found;
}

/* 1 or -1 for an infinity, as floats, Decimals and people spell it; else 0. */
static int infinite_sign(const char *text) {
    const char *word = text + (*text == '-' || *text == '+');
    if (strcasecmp(word, "inf") != 0 && strcasecmp(word, "infinity") != 0) {
        return 0;
    }
    return *text == '-' ? -1 : 1;
}

/* A number means the decimal that it prints as. An infinity is 0, and leaves its sign in
 * `infinite`. */
static bool to_number(PyObject *value, nearpath_number *number, int *infinite,
                      nearpath_error *error) {
    if (PyLong_Check(value)) {
        int overflow = 0;
        *number = nearpath_integer(PyLong_AsLongLongAndOverflow(value, &overflow));
        if (!overflow) {
            return true;
        }
    }
    if (PyFloat_CheckExact(value) && isfinite(PyFloat_AsDouble(value))) {
        return nearpath_number_from_double(PyFloat_AsDouble(value), number, error) == NEARPATH_OK;
    }
    if (value == Py_None) {
        PyOS_snprintf(error->message, sizeof error->message, "the value is missing");
        return false;
    }
    PyObject *text = printed(value);
    if (!text) {
        return false;
    }
    const char *bytes = PyBytes_AsString(text);
    *number = nearpath_integer(0);
    *infinite = infinite_sign(bytes);
    bool parsed = *infinite || nearpath_number_parse(bytes, (size_t)PyBytes_Size(text), number,
                                                     error) == NEARPATH_OK;
    Py_DECREF(text);
    return parsed;
}

/* Why a weight cannot be the infinity of this sign, or NULL if that closes its edge. */
static const char *infinity_fault(const building *work, Py_ssize_t weight, int sign) {
    if (PyTuple_GetItem(work->senses, weight) == Py_True) {
        return sign < 0 ? NULL : "inf would be the longest path; -inf closes an edge";
    }
    return sign > 0 ? NULL : "-inf would be the shortest path; inf closes an edge";
}

/* Reads one row of `columns`, a tuple of pairs (name, values). An infinite value sets `closed`, or
 * is refused if that is NULL. */
static bool read_numbers(building *work, PyObject *columns, const char *kind, Py_ssize_t row,
                         nearpath_number *numbers, bool *closed) {
    for (Py_ssize_t index = 0; index < PyTuple_Size(columns); index++) {
        const char *name = NULL;
        PyObject *values = NULL;
        if (!PyArg_ParseTuple(PyTuple_GetItem(columns, index), "sO", &name, &values)) {
            return false;
        }
        PyObject *value = PySequence_GetItem(values, row);
        int infinite = 0;
        bool read = value && to_number(value, &numbers[index], &infinite, &work->error);
        Py_XDECREF(value);
        if (!read) {
            return refuse(kind, row, name, work->error.message);
        }
        if (infinite) {
            const char *fault = closed ? infinity_fault(work, index, infinite)
                                       : "only the weight of an edge can be infinite";
            if (fault) {
                return refuse(kind, row, name, fault);
            }
            *closed = true;
        }
    }
    return true;
}

static bool add_vertices(building *work, PyObject *vertices, PyObject *weights) {
    for (Py_ssize_t row = 0; row < PyList_Size(vertices); row++) {
        nearpath_id id = 0;
        nearpath_number numbers[NP_MOST_WEIGHTS];
        if (!read_vertex(work, vertices, "vertex", row, &id) ||
            !read_numbers(work, weights, "vertex", row, numbers, NULL)) {
            return false;
        }
        if (PyTuple_Size(weights) > 0 &&
            np_failed(
                nearpath_builder_mark(work->builder, id, NEARPATH_VISIT, numbers, &work->error),
                &work->error)) {
            return false;
        }
    }
    return true;
}

static bool add_edges(building *work, PyObject *tails, PyObject *heads, PyObject *weights,
                      PyObject *masses) {
    for (Py_ssize_t row = 0; row < PyList_Size(tails); row++) {
        nearpath_id from = 0, to = 0;
        nearpath_number numbers[NP_MOST_WEIGHTS], mass;
        bool closed = false;
        if ((row % SIGNAL_PERIOD == 0 && PyErr_CheckSignals() < 0) ||
            !read_vertex(work, tails, "edge", row, &from) ||
            !read_vertex(work, heads, "edge", row, &to) ||
            !read_numbers(work, weights, "edge", row, numbers, &closed) ||
            !read_numbers(work, masses, "edge", row, &mass, NULL)) {
            return false;
        }
        /* A closed edge keeps its number, and its say in which vertices are the default ends. */
        if (closed) {
            mass = nearpath_integer(0);
        }
        nearpath_status status =
            (work->undirected ? nearpath_builder_undirected_edge : nearpath_builder_edge)(
                work->builder, from, to, numbers, closed || PyTuple_Size(masses) ? &mass : NULL,
                &work->error);
        if (status == NEARPATH_BAD_INPUT || status == NEARPATH_BAD_ARGUMENT) {
            return refuse("edge", row, NULL, work->error.message);
        }
        if (np_failed(status, &work->error)) {
            return false;
        }
    }
    return true;
}

static void release_graph(void *graph) { nearpath_graph_free(graph); }

PyObject *np_wrap_graph(nearpath_graph *graph) {
    return np_wrap(graph, NP_GRAPH, release_graph, NULL);
}

static PyObject *build(PyObject *module, PyObject *arguments) {
    PyObject *vertices, *vertex_weights, *tails, *heads, *weights, *senses, *masses;
    int undirected = 0;
    if (!PyArg_ParseTuple(arguments, "O!O!O!O!O!O!O!p", &PyList_Type, &vertices, &PyTuple_Type,
                          &vertex_weights, &PyList_Type, &tails, &PyList_Type, &heads,
                          &PyTuple_Type, &weights, &PyTuple_Type, &senses, &PyTuple_Type, &masses,
                          &undirected)) {
        return NULL;
    }
    Py_ssize_t count = PyTuple_Size(weights), on_vertices = PyTuple_Size(vertex_weights);
    if (count > NP_MOST_WEIGHTS || PyTuple_Size(senses) != count || PyTuple_Size(masses) > 1 ||
        (on_vertices && on_vertices != count)) {
        return PyErr_Format(PyExc_ValueError, "a graph has at most %d weights", NP_MOST_WEIGHTS);
    }
    building work = {.ids = PyDict_New(), .senses = senses, .undirected = undirected};
    PyObject *result = NULL;
    if (work.ids &&
        !np_failed(nearpath_builder_new((size_t)count, &work.builder, &work.error), &work.error) &&
        add_vertices(&work, vertices, vertex_weights) &&
        add_edges(&work, tails, heads, weights, masses)) {
        nearpath_graph *graph = NULL;
        nearpath_status status;
        NP_UNLOCKED(status = nearpath_builder_freeze(work.builder, &graph, &work.error));
        work.builder = NULL;
        if (!np_failed(status, &work.error)) {
            result = Py_BuildValue("NO", np_wrap_graph(graph), work.ids);
        }
    }
    nearpath_builder_free(work.builder);
    Py_XDECREF(work.ids);
    return result;
}

static PyObject *graph_name(PyObject *module, PyObject *arguments) {
    nearpath_graph *graph = NULL;
    nearpath_id vertex = 0;
    if (!PyArg_ParseTuple(arguments, "O&I", np_to_graph, &graph, &vertex)) {
        return NULL;
    }
    return np_text(nearpath_graph_name(graph, vertex));
}

/* The vertex of a name, or None. */
static PyObject *graph_find(PyObject *module, PyObject *arguments) {
    nearpath_graph *graph = NULL;
    const char *name = NULL;
    nearpath_id vertex = 0;
    if (!PyArg_ParseTuple(arguments, "O&y", np_to_graph, &graph, &name)) {
        return NULL;
    }
    if (nearpath_graph_find(graph, name, &vertex, NULL)) {
        Py_RETURN_NONE;
    }
    return PyLong_FromUnsignedLong(vertex);
}

static PyObject *graph_edge(PyObject *module, PyObject *arguments) {
    nearpath_graph *graph = NULL;
    nearpath_id edge = 0, from = 0, to = 0;
    if (!PyArg_ParseTuple(arguments, "O&I", np_to_graph, &graph, &edge)) {
        return NULL;
    }
    if (!nearpath_graph_edge(graph, edge, &from, &to)) {
        return PyErr_Format(PyExc_IndexError, "there is no edge %u", edge);
    }
    return Py_BuildValue("II", from, to);
}

PyMethodDef np_graph_methods[] = {
    {"build", build, METH_VARARGS, NULL},
    {"graph_name", graph_name, METH_VARARGS, NULL},
    {"graph_find", graph_find, METH_VARARGS, NULL},
    {"graph_edge", graph_edge, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
