/* The library's plot writer. */
#include "native.h"

enum { MOST_OPTIONS = 16 };

static bool append(void *picture, const char *bytes, size_t size) {
    PyBytes_ConcatAndDel(picture, PyBytes_FromStringAndSize(bytes, (Py_ssize_t)size));
    return *(PyObject **)picture != NULL;
}

/* Takes a tuple of (x, value, lower, upper), and a tuple of (key, value). All texts are bytes. */
static PyObject *plot(PyObject *module, PyObject *arguments) {
    PyObject *rows = NULL, *pairs = NULL;
    if (!PyArg_ParseTuple(arguments, "O!O!", &PyTuple_Type, &rows, &PyTuple_Type, &pairs)) {
        return NULL;
    }
    nearpath_fact options[MOST_OPTIONS + 1] = {{NULL, NULL}};
    for (Py_ssize_t i = 0; i < PyTuple_Size(pairs) && i < MOST_OPTIONS; i++) {
        if (!PyArg_ParseTuple(PyTuple_GetItem(pairs, i), "yy", &options[i].key,
                              &options[i].value)) {
            return NULL;
        }
    }
    Py_ssize_t count = PyTuple_Size(rows);
    nearpath_point *points = PyMem_New(nearpath_point, (size_t)count);
    PyObject *picture = points ? PyBytes_FromString("") : PyErr_NoMemory();
    for (Py_ssize_t i = 0; points && picture && i < count; i++) {
        nearpath_point *point = &points[i];
        if (!PyArg_ParseTuple(PyTuple_GetItem(rows, i), "yddd", &point->x, &point->value,
                              &point->lower, &point->upper)) {
            Py_CLEAR(picture);
        }
    }
    nearpath_error error;
    if (picture &&
        np_failed(nearpath_plot(points, (size_t)count, options, append, (void *)&picture, &error),
                  &error)) {
        Py_CLEAR(picture);
    }
    PyMem_Free(points);
    return picture;
}

PyMethodDef np_plot_methods[] = {
    {"plot", plot, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
