/* The verbs. Each answer comes back as a dict with the names of its struct's fields. */
#include "native.h"

static PyObject *make_text(const void *item) { return np_text(*(const char *const *)item); }
static PyObject *make_id(const void *item) { return PyLong_FromSize_t(*(const nearpath_id *)item); }
static PyObject *make_real(const void *item) { return PyFloat_FromDouble(*(const double *)item); }

static PyObject *interval(const nearpath_interval *count) {
    if (!count) {
        Py_RETURN_NONE;
    }
    return Py_BuildValue("{ss ss ss sd sd si si si}", "lower", count->lower, "upper", count->upper,
                         "estimate", count->estimate, "log10_lower", count->log10_lower,
                         "log10_upper", count->log10_upper, "guarantee", count->guarantee, "method",
                         count->method, "converged", count->converged);
}

static PyObject *make_interval(const void *item) {
    return interval(*(const nearpath_interval *const *)item);
}

static PyObject *texts(const char *const *array, size_t count) {
    return np_tuple((const void *)array, count, sizeof *array, make_text);
}

static PyObject *ids(const nearpath_id *array, size_t count) {
    return np_tuple(array, count, sizeof *array, make_id);
}

static PyObject *reals(const double *array, size_t count) {
    return np_tuple(array, count, sizeof *array, make_real);
}

static PyObject *path_tuple(const nearpath_path *path) {
    if (!path) {
        Py_RETURN_NONE;
    }
    return Py_BuildValue("NNN", ids(path->edges, path->edge_count),
                         ids(path->vertices, path->vertices ? path->edge_count + 1 : 0),
                         texts(path->lengths, path->criterion_count));
}

static PyObject *count(PyObject *module, PyObject *capsule) {
    nearpath_query *query = NULL;
    if (!np_to_query(capsule, &query)) {
        return NULL;
    }
    nearpath_count_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_count(query, &answer, &error));
    if (!np_failed(status, &error)) {
        size_t criteria = answer->criterion_count;
        result =
            Py_BuildValue("{sN sN si sN sN sN sd}", "count", interval(answer->count), "total",
                          interval(answer->total), "stopped", answer->stopped, "optimum",
                          texts(answer->optimum, criteria), "min", texts(answer->min, criteria),
                          "max", texts(answer->max, criteria), "stretch", answer->stretch);
    }
    nearpath_count_free(answer);
    return result;
}

static PyObject *info(PyObject *module, PyObject *capsule) {
    nearpath_query *query = NULL;
    if (!np_to_query(capsule, &query)) {
        return NULL;
    }
    nearpath_info_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_info(query, &answer, &error));
    if (!np_failed(status, &error)) {
        result = Py_BuildValue(
            "{sn sn sn sN sN sN sN sN}", "vertex_count", (Py_ssize_t)answer->vertex_count,
            "edge_count", (Py_ssize_t)answer->edge_count, "depth", (Py_ssize_t)answer->depth,
            "sources", ids(answer->sources, answer->source_count), "targets",
            ids(answer->targets, answer->target_count), "shortest",
            texts(answer->shortest, answer->criterion_count), "longest",
            texts(answer->longest, answer->criterion_count), "total", interval(answer->total));
    }
    nearpath_info_free(answer);
    return result;
}

static PyObject *profile(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    Py_ssize_t points = 0;
    if (!PyArg_ParseTuple(arguments, "O&n", np_to_query, &query, &points)) {
        return NULL;
    }
    nearpath_profile_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_profile(query, (size_t)points, &answer, &error));
    if (!np_failed(status, &error)) {
        result = Py_BuildValue("{sN sN ss si}", "limits",
                               texts(answer->limits, answer->point_count), "counts",
                               np_tuple((const void *)answer->counts, answer->point_count,
                                        sizeof(const nearpath_interval *), make_interval),
                               "optimum", answer->optimum, "stopped", answer->stopped);
    }
    nearpath_profile_free(answer);
    return result;
}

static PyObject *threshold(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    const char *amount = NULL;
    int fraction = 0;
    if (!PyArg_ParseTuple(arguments, "O&sp", np_to_query, &query, &amount, &fraction)) {
        return NULL;
    }
    nearpath_threshold_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_threshold(query, amount, fraction, &answer, &error));
    if (!np_failed(status, &error)) {
        result =
            Py_BuildValue("{ss ss ss si si si}", "lower", answer->lower, "upper", answer->upper,
                          "optimum", answer->optimum, "guarantee", answer->guarantee, "converged",
                          answer->converged, "stopped", answer->stopped);
    }
    nearpath_threshold_free(answer);
    return result;
}

static PyObject *edges(PyObject *module, PyObject *capsule) {
    nearpath_query *query = NULL;
    if (!np_to_query(capsule, &query)) {
        return NULL;
    }
    nearpath_edges_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_edges(query, &answer, &error));
    if (!np_failed(status, &error)) {
        size_t size = answer->edge_count;
        result = Py_BuildValue("{sN sN sN sN si si si}", "edges", ids(answer->edges, size), "share",
                               reals(answer->share, size), "lower", reals(answer->lower, size),
                               "upper", reals(answer->upper, size), "guarantee", answer->guarantee,
                               "converged", answer->converged, "stopped", answer->stopped);
    }
    nearpath_edges_free(answer);
    return result;
}

static PyObject *robust(PyObject *module, PyObject *arguments) {
    nearpath_query *query = NULL;
    Py_ssize_t points = 0;
    int additive = 0;
    if (!PyArg_ParseTuple(arguments, "O&np", np_to_query, &query, &points, &additive)) {
        return NULL;
    }
    nearpath_robust_answer *answer = NULL;
    nearpath_error error;
    nearpath_status status;
    PyObject *result = NULL;
    NP_UNLOCKED(status = nearpath_robust(query, (size_t)points, additive, &answer, &error));
    if (!np_failed(status, &error)) {
        size_t size = answer->point_count;
        result = Py_BuildValue(
            "{sN sN sN sN sN sN sN sn ss ss sN si si si}", "ratios", texts(answer->ratios, size),
            "similarity", reals(answer->similarity, size), "lower", reals(answer->lower, size),
            "upper", reals(answer->upper, size), "log10_similarity",
            reals(answer->log10_similarity, size), "log10_lower", reals(answer->log10_lower, size),
            "log10_upper", reals(answer->log10_upper, size), "best", (Py_ssize_t)answer->best,
            "meet_lower", answer->meet_lower, "meet_upper", answer->meet_upper, "path",
            path_tuple(answer->path), "guarantee", answer->guarantee, "converged",
            answer->converged, "stopped", answer->stopped);
    }
    nearpath_robust_free(answer);
    return result;
}

typedef struct stream {
    nearpath_paths *paths;
    const nearpath_path *latest; /* valid until the next path is taken */
} stream;

static void release_stream(void *pointer) {
    stream *open = pointer;
    nearpath_paths_free(open->paths);
    PyMem_Free(open);
}

static PyObject *paths_open(PyObject *module, PyObject *arguments) {
    PyObject *capsule = NULL;
    nearpath_query *query = NULL;
    int sampled = 0;
    if (!PyArg_ParseTuple(arguments, "Op", &capsule, &sampled) || !np_to_query(capsule, &query)) {
        return NULL;
    }
    stream *open = PyMem_Malloc(sizeof *open);
    if (!open) {
        return PyErr_NoMemory();
    }
    *open = (stream){0};
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = (sampled ? nearpath_sample : nearpath_list)(query, &open->paths, &error));
    if (np_failed(status, &error)) {
        release_stream(open);
        return NULL;
    }
    return np_wrap(open, NP_PATHS, release_stream, capsule);
}

/* The next path, or None at the end. */
static PyObject *paths_next(PyObject *module, PyObject *capsule) {
    stream *open = np_claim(capsule, NP_PATHS);
    if (!open) {
        return NULL;
    }
    open->latest = NULL;
    nearpath_error error;
    nearpath_status status;
    NP_UNLOCKED(status = nearpath_paths_next(open->paths, &open->latest, &error));
    PyObject *result = np_failed(status, &error) ? NULL : path_tuple(open->latest);
    np_unclaim(capsule);
    return result;
}

static PyObject *describe(PyObject *capsule, const nearpath_path *path) {
    nearpath_record *record = np_claim(capsule, NP_RECORD);
    if (!record) {
        return NULL;
    }
    const nearpath_fact *facts = NULL;
    nearpath_error error;
    nearpath_status status =
        path ? nearpath_record_describe(record, path, &facts, &error) : NEARPATH_OK;
    PyObject *result = np_failed(status, &error) ? NULL : np_fact_dict(facts);
    np_unclaim(capsule);
    return result;
}

/* The latest path of a stream in the terms of its record. */
static PyObject *paths_describe(PyObject *module, PyObject *arguments) {
    PyObject *capsule = NULL, *record = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &capsule, &record)) {
        return NULL;
    }
    const stream *open = np_claim(capsule, NP_PATHS);
    if (!open) {
        return NULL;
    }
    PyObject *result = describe(record, open->latest);
    np_unclaim(capsule);
    return result;
}

PyMethodDef np_verb_methods[] = {
    {"count", count, METH_O, NULL},
    {"info", info, METH_O, NULL},
    {"profile", profile, METH_VARARGS, NULL},
    {"threshold", threshold, METH_VARARGS, NULL},
    {"edges", edges, METH_O, NULL},
    {"robust", robust, METH_VARARGS, NULL},
    {"paths_open", paths_open, METH_VARARGS, NULL},
    {"paths_next", paths_next, METH_O, NULL},
    {"paths_describe", paths_describe, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
