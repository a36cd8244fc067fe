/* The module itself, and what its functions share: capsules, exceptions and conversions. */
#include "native.h"

#include <omp.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

typedef struct ownership {
    void (*release)(void *);
    PyObject *owner;
    bool claimed; /* guarded by the GIL */
} ownership;

static void destroy(PyObject *capsule) {
    ownership *held = PyCapsule_GetContext(capsule);
    /* Only a fork leaves a claim behind, and the object may then be in no state to be freed. */
    if (held->release && !held->claimed) {
        held->release(PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)));
    }
    Py_XDECREF(held->owner);
    PyMem_Free(held);
}

PyObject *np_wrap(void *pointer, const char *kind, void (*release)(void *), PyObject *owner) {
    ownership *held = PyMem_Malloc(sizeof *held);
    PyObject *capsule = held ? PyCapsule_New(pointer, kind, destroy) : PyErr_NoMemory();
    if (!held || !capsule) {
        PyMem_Free(held);
        if (release) {
            release(pointer);
        }
        return NULL;
    }
    Py_XINCREF(owner);
    *held = (ownership){.release = release, .owner = owner};
    PyCapsule_SetContext(capsule, held);
    return capsule;
}

void *np_claim(PyObject *capsule, const char *kind) {
    void *pointer = PyCapsule_GetPointer(capsule, kind);
    if (!pointer) {
        return NULL;
    }
    ownership *held = PyCapsule_GetContext(capsule);
    if (held->claimed) {
        PyErr_Format(PyExc_RuntimeError,
                     "this %s is in the middle of a call that a signal or a fork interrupted",
                     kind);
        return NULL;
    }
    held->claimed = true;
    return pointer;
}

void np_unclaim(PyObject *capsule) {
    ownership *held = PyCapsule_GetContext(capsule);
    held->claimed = false;
}

static int unwrap(PyObject *capsule, const char *kind, void *result) {
    void *pointer = PyCapsule_GetPointer(capsule, kind);
    memcpy(result, (const void *)&pointer, sizeof pointer);
    return pointer != NULL;
}

int np_to_graph(PyObject *capsule, void *graph) { return unwrap(capsule, NP_GRAPH, graph); }
int np_to_query(PyObject *capsule, void *query) { return unwrap(capsule, NP_QUERY, query); }

PyObject *np_text(const char *text) {
    if (!text) {
        Py_RETURN_NONE;
    }
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "surrogateescape");
}

bool np_failed(nearpath_status status, const nearpath_error *error) {
    if (PyErr_Occurred()) {
        return true; /* left by a signal handler, and more to the point than "cancelled" */
    }
    if (status == NEARPATH_OK) {
        return false;
    }
    PyObject *errors = PyImport_ImportModule("nearpath._errors");
    if (errors) {
        Py_XDECREF(PyObject_CallMethod(errors, "fail", "iN", (int)status, np_text(error->message)));
        Py_DECREF(errors);
    }
    return true;
}

PyObject *np_done(nearpath_status status, const nearpath_error *error) {
    if (np_failed(status, error)) {
        return NULL;
    }
    Py_RETURN_NONE;
}

bool np_check_signals(void *context, const char *stage, double fraction) {
    (void)context, (void)stage, (void)fraction;
    /* Handlers run on the main thread only. Any other must leave the GIL alone: when the
     * interpreter shuts down, asking for it ends a daemon thread on the spot, under its OpenMP
     * team's feet. */
    if (syscall(SYS_gettid) != getpid()) {
        return true;
    }
    PyGILState_STATE state = PyGILState_Ensure();
    bool go_on = !PyErr_Occurred() && PyErr_CheckSignals() == 0;
    PyGILState_Release(state);
    return go_on;
}

PyObject *np_tuple(const void *array, size_t count, size_t size, PyObject *(*make)(const void *)) {
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t index = 0; tuple && index < count; index++) {
        PyObject *item = make((const char *)array + index * size);
        if (!item || PyTuple_SetItem(tuple, (Py_ssize_t)index, item) < 0) {
            Py_CLEAR(tuple);
        }
    }
    return tuple;
}

PyObject *np_fact_dict(const nearpath_fact *facts) {
    PyObject *dict = PyDict_New();
    for (; dict && facts && facts->key; facts++) {
        PyObject *value = np_text(facts->value);
        if (!value || PyDict_SetItemString(dict, facts->key, value) < 0) {
            Py_CLEAR(dict);
        }
        Py_XDECREF(value);
    }
    return dict;
}

/* GCC's OpenMP keeps a pool of workers for each thread, and a forked child would wait for ever for
 * workers that it does not have. Pausing ends the pool of the calling thread alone, which is the
 * only thread of the child; the next parallel region starts a new pool. LLVM's runtime, whose
 * header defines KMP_VERSION_MAJOR, has fork handlers of its own. */
static PyObject *end_workers(PyObject *module, PyObject *unused) {
#ifndef KMP_VERSION_MAJOR
    (void)omp_pause_resource_all(omp_pause_soft);
#endif
    Py_RETURN_NONE;
}

static PyMethodDef process_methods[] = {
    {"end_workers", end_workers, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static int fill_module(PyObject *module) {
    PyMethodDef *tables[] = {np_graph_methods,  np_array_methods, np_plot_methods, np_query_methods,
                             np_reader_methods, np_verb_methods,  process_methods};
    for (size_t index = 0; index < sizeof tables / sizeof *tables; index++) {
        if (PyModule_AddFunctions(module, tables[index]) < 0) {
            return -1;
        }
    }
    return PyModule_AddStringConstant(module, "version", nearpath_version());
}

PyMODINIT_FUNC PyInit__native(void) {
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "nearpath._native"};
    PyObject *module = PyModule_Create(&definition);
    if (module && fill_module(module) < 0) {
        Py_CLEAR(module);
    }
    return module;
}
