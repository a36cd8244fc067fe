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

/* A call on a claimed reader or record. `arguments` starts with its capsule. */
typedef PyObject *claimed_call(void *object, PyObject *capsule, PyObject *arguments);

static PyObject *call_claimed(claimed_call *call, const char *kind, PyObject *arguments) {
    PyObject *capsule = PyTuple_GetItem(arguments, 0);
    void *object = capsule ? np_claim(capsule, kind) : NULL;
    if (!object) {
        return NULL;
    }
    PyObject *result = call(object, capsule, arguments);
    np_unclaim(capsule);
    return result;
}

static PyObject *reader_option(void *reader, PyObject *capsule, PyObject *arguments) {
    const char *name = NULL, *value = NULL;
    if (!PyArg_ParseTuple(arguments, "Osz", &capsule, &name, &value)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_option(reader, name, value, &error), &error);
}

static PyObject *reader_file(void *reader, PyObject *capsule, PyObject *arguments) {
    const char *path = NULL;
    if (!PyArg_ParseTuple(arguments, "Oy", &capsule, &path)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_file(reader, path, &error), &error);
}

static PyObject *reader_bytes(void *reader, PyObject *capsule, PyObject *arguments) {
    const char *name = NULL, *bytes = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "Oyy#", &capsule, &name, &bytes, &size)) {
        return NULL;
    }
    nearpath_error error;
    return np_done(nearpath_reader_bytes(reader, name, bytes, (size_t)size, &error), &error);
}

/* The pair (record, name), or None at the end. */
static PyObject *reader_next(void *reader, PyObject *capsule, PyObject *arguments) {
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
static PyObject *record_query(void *record, PyObject *capsule, PyObject *arguments) {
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

static PyObject *record_fact(void *record, PyObject *capsule, PyObject *arguments) {
    Py_ssize_t index = 0;
    if (!PyArg_ParseTuple(arguments, "On", &capsule, &index)) {
        return NULL;
    }
    const nearpath_fact *fact = nearpath_record_fact(record, (size_t)index);
    if (!fact) {
        Py_RETURN_NONE;
    }
    return Py_BuildValue("NN", np_text(fact->key), np_text(fact->value));
}

static PyObject *record_warning(void *record, PyObject *capsule, PyObject *arguments) {
    Py_ssize_t index = 0;
    return PyArg_ParseTuple(arguments, "On", &capsule, &index)
               ? np_text(nearpath_record_warning(record, (size_t)index))
               : NULL;
}

static PyObject *record_criterion(void *record, PyObject *capsule, PyObject *arguments) {
    Py_ssize_t index = 0;
    return PyArg_ParseTuple(arguments, "On", &capsule, &index)
               ? np_text(nearpath_record_criterion(record, (size_t)index))
               : NULL;
}

static PyObject *record_assess(void *record, PyObject *capsule, PyObject *arguments) {
    nearpath_query *query = NULL;
    if (!PyArg_ParseTuple(arguments, "OO&", &capsule, np_to_query, &query)) {
        return NULL;
    }
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_record_assess(record, query, &error));
    return np_done(status, &error);
}

static PyObject *record_label(void *record, PyObject *capsule, PyObject *arguments) {
    nearpath_id edge = 0;
    return PyArg_ParseTuple(arguments, "OI", &capsule, &edge)
               ? np_text(nearpath_record_label(record, edge))
               : NULL;
}

static bool write_bytes(void *memory, const char *bytes, size_t size) {
    return fwrite(bytes, 1, size, memory) == size && np_check_signals(NULL, NULL, 0);
}

/* The bytes are gathered outside Python, so that no thread but the main one asks for the GIL. */
static PyObject *record_export(void *record, PyObject *capsule, PyObject *arguments) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&bytes, &size);
    if (!memory) {
        return PyErr_NoMemory();
    }
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_record_export(record, write_bytes, memory, &error));
    bool whole = fclose(memory) == 0 && bytes && status != NEARPATH_IO;
    PyObject *result = NULL;
    if (!whole && !PyErr_Occurred()) {
        PyErr_NoMemory();
    } else if (!np_failed(status, &error)) {
        result = PyBytes_FromStringAndSize(bytes, (Py_ssize_t)size);
    }
    free(bytes);
    return result;
}

#define CLAIMING(call, kind)                                                                       \
    static PyObject *claiming_##call(PyObject *module, PyObject *arguments) {                      \
        return call_claimed(call, kind, arguments);                                                \
    }

CLAIMING(reader_option, NP_READER)
CLAIMING(reader_file, NP_READER)
CLAIMING(reader_bytes, NP_READER)
CLAIMING(reader_next, NP_READER)
CLAIMING(record_query, NP_RECORD)
CLAIMING(record_fact, NP_RECORD)
CLAIMING(record_warning, NP_RECORD)
CLAIMING(record_criterion, NP_RECORD)
CLAIMING(record_assess, NP_RECORD)
CLAIMING(record_label, NP_RECORD)
CLAIMING(record_export, NP_RECORD)

PyMethodDef np_reader_methods[] = {
    {"reader_new", reader_new, METH_VARARGS, NULL},
    {"reader_option", claiming_reader_option, METH_VARARGS, NULL},
    {"reader_file", claiming_reader_file, METH_VARARGS, NULL},
    {"reader_bytes", claiming_reader_bytes, METH_VARARGS, NULL},
    {"reader_next", claiming_reader_next, METH_VARARGS, NULL},
    {"record_query", claiming_record_query, METH_VARARGS, NULL},
    {"record_fact", claiming_record_fact, METH_VARARGS, NULL},
    {"record_warning", claiming_record_warning, METH_VARARGS, NULL},
    {"record_criterion", claiming_record_criterion, METH_VARARGS, NULL},
    {"record_assess", claiming_record_assess, METH_VARARGS, NULL},
    {"record_label", claiming_record_label, METH_VARARGS, NULL},
    {"record_export", claiming_record_export, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
