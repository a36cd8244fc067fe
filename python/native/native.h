/* nearpath._native: the public C calls, one for one, for the Python package to build on.
 *
 * Library objects travel as capsules. A capsule holds a reference to the one that must outlive it,
 * so Python's counting frees them in a valid order, and never under a call that uses them.
 *
 * Graphs and finished queries are only read, so threads share them freely. A call on a reader, a
 * record or a stream of paths changes it, and so claims it first. The package makes threads take
 * turns; a claim catches what a lock cannot, which is a signal handler or a forked child that finds
 * a call half done. */
#ifndef NP_NATIVE_H
#define NP_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <nearpath_formats.h>

#define NP_GRAPH "nearpath.graph"
#define NP_QUERY "nearpath.query"
#define NP_PATHS "nearpath.paths"
#define NP_READER "nearpath.reader"
#define NP_RECORD "nearpath.record"

enum { NP_MOST_WEIGHTS = 64 };

/* Takes over `pointer`, which `release` frees, even on failure. `owner` may be NULL. */
PyObject *np_wrap(void *pointer, const char *kind, void (*release)(void *), PyObject *owner);

/* The object in a capsule, for the caller alone until np_unclaim. NULL, with an exception, if the
 * capsule is of another kind or is claimed already. */
void *np_claim(PyObject *capsule, const char *kind);
void np_unclaim(PyObject *capsule);

/* Converters for the "O&" of PyArg_ParseTuple. */
int np_to_graph(PyObject *capsule, void *graph);
int np_to_query(PyObject *capsule, void *query);

/* Whether a call failed or was interrupted; if so, the fitting exception is set. */
bool np_failed(nearpath_status status, const nearpath_error *error);

/* None, or NULL if np_failed. */
PyObject *np_done(nearpath_status status, const nearpath_error *error);

/* A nearpath_progress that runs Python's signal handlers, and cancels if one raises. */
bool np_check_signals(void *context, const char *stage, double fraction);

/* A str, or None for NULL. Bytes that are not UTF-8 become surrogates, as in file names. */
PyObject *np_text(const char *text);

/* A tuple of `count` items, each made from `size` bytes of an array. */
PyObject *np_tuple(const void *array, size_t count, size_t size, PyObject *(*make)(const void *));

/* A dict of the facts before the NULL key. */
PyObject *np_fact_dict(const nearpath_fact *facts);

/* Runs a statement that touches no Python object while other Python threads go on. */
#define NP_UNLOCKED(statement)                                                                     \
    do {                                                                                           \
        PyThreadState *saved_thread = PyEval_SaveThread();                                         \
        statement;                                                                                 \
        PyEval_RestoreThread(saved_thread);                                                        \
    } while (0)

extern PyMethodDef np_graph_methods[], np_array_methods[], np_query_methods[], np_reader_methods[],
    np_verb_methods[], np_plot_methods[];

/* Takes over a graph. */
PyObject *np_wrap_graph(nearpath_graph *graph);

/* Wraps a query of the graph or record `owner`, and lets Ctrl-C stop its work. */
PyObject *np_wrap_query(nearpath_query *query, PyObject *owner);

#endif
