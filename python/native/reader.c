/* The reader of nearpath_formats.h, and its records. */
#include "native.h"

static void release_reader(void *reader) { nearpath_reader_free(reader); }
static void release_record(void *record) { nearpath_record_free(record); }

static PyObject *reader_new(PyObject *module, PyObject *arguments) {
    Py_ssize_t threads = 0, bytes = 0;
    double seconds = 0;
    nearpath_reader *reader = NULL;
    nearpath_error error;
    if (!PyArg_ParseTuple(arguments, "ndn", &threads, &seconds, &bytes) ||
        np_failed(nearpath_reader_new(&reader, &error), &error)) {
        return NULL;
    }
    nearpath_reader_budget(reader, (size_t)threads, seconds, (size_t)bytes, np_check_signals, NULL);
    return np_wrap(reader, NP_READER, release_reader, NULL);
}

static PyObject *reader_option(PyObject *module, PyObject *arguments) {
    nearpath_reader *reader = NULL;
    const char *name = NULL, *value = NULL;
    if (!PyArg_ParseTuple(arguments, "O&sz", np_to_reader, &reader, &name, &value)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_option(reader, name, value, &error), &error);
}

static PyObject *reader_file(PyObject *module, PyObject *arguments) {
    nearpath_reader *reader = NULL;
    const char *path = NULL;
    if (!PyArg_ParseTuple(arguments, "O&y", np_to_reader, &reader, &path)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_file(reader, path, &error), &error);
}

static PyObject *reader_bytes(PyObject *module, PyObject *arguments) {
    nearpath_reader *reader = NULL;
    const char *name = NULL, *bytes = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "O&sy#", np_to_reader, &reader, &name, &bytes, &size)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_bytes(reader, name, bytes, (size_t)size, &error), &error);
}

static PyObject *reader_next(PyObject *module, PyObject *capsule) {
    nearpath_reader *reader = NULL;
    if (!np_to_reader(capsule, &reader)) {
        return NULL;
    }
    nearpath_record *record = NULL;
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_reader_next(reader, &record, &error));
    if (np_failed(status, &error)) {
        nearpath_record_free(record);
        return NULL;
    }
    if (!record) {
        Py_RETURN_NONE;
    }
    PyObject *name = np_text(nearpath_record_name(record));
    return Py_BuildValue("NN", np_wrap(record, NP_RECORD, release_record, capsule), name);
}

/* The pair (graph, query). */
static PyObject *record_query(PyObject *module, PyObject *capsule) {
    nearpath_record *record = NULL;
    if (!np_to_record(capsule, &record)) {
        return NULL;
    }
    nearpath_query *query = NULL;
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_record_query(record, &query, &error));
    if (np_failed(status, &error)) {
        nearpath_query_free(query);
        return NULL;
    }
    return Py_BuildValue("NN",
                         np_wrap((void *)nearpath_record_graph(record), NP_GRAPH, NULL, capsule),
                         np_wrap_query(query, capsule));
}

static PyObject *record_fact(PyObject *module, PyObject *arguments) {
    nearpath_record *record = NULL;
    Py_ssize_t index = 0;
    if (!PyArg_ParseTuple(arguments, "O&n", np_to_record, &record, &index)) {
        return NULL;
    }
    const nearpath_fact *fact = nearpath_record_fact(record, (size_t)index);
    if (!fact) {
        Py_RETURN_NONE;
    }
    return Py_BuildValue("NN", np_text(fact->key), np_text(fact->value));
}

static PyObject *record_assess(PyObject *module, PyObject *arguments) {
    nearpath_record *record = NULL;
    nearpath_query *query = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O&", np_to_record, &record, np_to_query, &query)) {
        return NULL;
    }
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_record_assess(record, query, &error));
    return np_done(status, &error);
}

static PyObject *record_label(PyObject *module, PyObject *arguments) {
    nearpath_record *record = NULL;
    nearpath_id edge = 0;
    if (!PyArg_ParseTuple(arguments, "O&I", np_to_record, &record, &edge)) {
        return NULL;
    }
    return np_text(nearpath_record_label(record, edge));
}

static bool write_bytes(void *write, const char *bytes, size_t size) {
    PyGILState_STATE state = PyGILState_Ensure();
    if (!PyErr_Occurred() && PyErr_CheckSignals() == 0) {
        Py_XDECREF(PyObject_CallFunction(write, "y#", bytes, (Py_ssize_t)size));
    }
    bool written = !PyErr_Occurred();
    PyGILState_Release(state);
    return written;
}

static PyObject *record_export(PyObject *module, PyObject *arguments) {
    nearpath_record *record = NULL;
    PyObject *write = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O", np_to_record, &record, &write)) {
        return NULL;
    }
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_record_export(record, write_bytes, write, &error));
    return np_done(status, &error);
}

PyMethodDef np_reader_methods[] = {
    {"reader_new", reader_new, METH_VARARGS, NULL},
    {"reader_option", reader_option, METH_VARARGS, NULL},
    {"reader_file", reader_file, METH_VARARGS, NULL},
    {"reader_bytes", reader_bytes, METH_VARARGS, NULL},
    {"reader_next", reader_next, METH_O, NULL},
    {"record_query", record_query, METH_O, NULL},
    {"record_fact", record_fact, METH_VARARGS, NULL},
    {"record_assess", record_assess, METH_VARARGS, NULL},
    {"record_label", record_label, METH_VARARGS, NULL},
    {"record_export", record_export, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
