/* Puts a query together. Enums come as the numbers that nearpath.h fixes. */
#include "native.h"

static void release_query(void *query) { nearpath_query_free(query); }

PyObject *np_wrap_query(nearpath_query *query, PyObject *owner) {
    nearpath_query_progress(query, np_check_signals, NULL);
    return np_wrap(query, NP_QUERY, release_query, owner);
}

static PyObject *query_new(PyObject *module, PyObject *capsule) {
    nearpath_graph *graph = NULL;
    nearpath_query *query = NULL;
    nearpath_error error;
    if (!np_to_graph(capsule, &graph) ||
        np_failed(nearpath_query_new(graph, &query, &error), &error)) {
        return NULL;
    }
    return np_wrap_query(query, capsule);
}

static PyObject *query_forget(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    int list = 0;
    if (!PyArg_ParseTuple(arguments, "O&i", np_to_query, &query, &list)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_query_forget(query, (nearpath_vertex_list)list, &error), &error);
}

static PyObject *query_structure(PyObject *module, PyObject *capsule) {
    nearpath_query *query = NULL;
    return np_to_query(capsule, &query) ? PyLong_FromLong(nearpath_query_get_structure(query))
                                        : NULL;
}

static PyObject *query_end(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    int role = 0;
    nearpath_id vertex = 0;
    if (!PyArg_ParseTuple(arguments, "O&iI", np_to_query, &query, &role, &vertex)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_query_end(query, (nearpath_role)role, vertex, &error), &error);
}

static PyObject *query_of(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    int structure = 0;
    if (!PyArg_ParseTuple(arguments, "O&i", np_to_query, &query, &structure)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_query_of(query, (nearpath_structure)structure, &error), &error);
}

static PyObject *query_via(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    int avoided = 0;
    nearpath_id vertex = 0;
    if (!PyArg_ParseTuple(arguments, "O&pI", np_to_query, &query, &avoided, &vertex)) {
        return NULL;
    }
    nearpath_error error;
    return np_done((avoided ? nearpath_query_avoid : nearpath_query_via)(query, vertex, &error),
                   &error);
}

static PyObject *query_criterion(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    Py_ssize_t given = 0;
    int longest = 0;
    if (!PyArg_ParseTuple(arguments, "O&np", np_to_query, &query, &given, &longest)) {
        return NULL;
    }
    nearpath_error error;
    size_t weight = given < 0 ? NEARPATH_HOPS : (size_t)given;
    return np_done(nearpath_query_criterion(query, weight, longest, &error), &error);
}

static PyObject *query_limit(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    Py_ssize_t criterion = 0;
    int kind = 0;
    const char *value = NULL;
    if (!PyArg_ParseTuple(arguments, "O&nis", np_to_query, &query, &criterion, &kind, &value)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(
        nearpath_query_limit(query, (size_t)criterion, (nearpath_limit)kind, value, &error),
        &error);
}

static PyObject *query_set(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    int option = 0;
    double value = 0;
    if (!PyArg_ParseTuple(arguments, "O&id", np_to_query, &query, &option, &value)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_query_set(query, (nearpath_option)option, value, &error), &error);
}

PyMethodDef np_query_methods[] = {
    {"query_new", query_new, METH_O, NULL},
    {"query_forget", query_forget, METH_VARARGS, NULL},
    {"query_structure", query_structure, METH_O, NULL},
    {"query_end", query_end, METH_VARARGS, NULL},
    {"query_of", query_of, METH_VARARGS, NULL},
    {"query_via", query_via, METH_VARARGS, NULL},
    {"query_criterion", query_criterion, METH_VARARGS, NULL},
    {"query_limit", query_limit, METH_VARARGS, NULL},
    {"query_set", query_set, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
