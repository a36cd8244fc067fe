/* Collects a question and checks each part of it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "graph/graph.h"
#include "graph/question.h"
#include "structures/structures.h"

const char *nearpath_version(void) { return NEARPATH_VERSION; }

size_t nearpath_available_memory(void) { return np_available_memory(); }

nearpath_status nearpath_query_new(const nearpath_graph *graph, nearpath_query **query,
                                   nearpath_error *error) {
    *query = np_allocate(1, sizeof **query);
    if (!*query) {
        return NP_OUT_OF_MEMORY(error);
    }
    **query = (nearpath_query){.graph = graph,
                               .criterion_count = 1,
                               .default_criterion = true,
                               .criteria[0].weight = graph->weight_count ? 0 : NEARPATH_HOPS,
                               .options = np_default_options()};
    return NEARPATH_OK;
}

static void free_exact(mpq_srcptr exact) {
    if (exact) {
        mpq_clear((mpq_ptr)exact);
        free((mpq_ptr)exact);
    }
}

void nearpath_query_free(nearpath_query *query) {
    if (query) {
        for (size_t i = 0; i < query->criterion_count * NP_LIMIT_KINDS; i++) {
            free_exact(query->criteria[i / NP_LIMIT_KINDS].exact[i % NP_LIMIT_KINDS]);
        }
        free(query->ends[NEARPATH_SOURCE].vertices);
        free(query->ends[NEARPATH_TARGET].vertices);
        free(query->via.vertices);
        free(query->avoid.vertices);
        free(query);
    }
}

void np_query_start(const nearpath_query *query, np_run *run, nearpath_error *error) {
    np_run_start(run, &query->options, query->graph->bytes, error);
}

nearpath_query np_query_unlimited(const nearpath_query *query) {
    nearpath_query copy = *query;
    for (size_t i = 0; i < copy.criterion_count; i++) {
        const np_asked_criterion *asked = &query->criteria[i];
        copy.criteria[i] = (np_asked_criterion){.weight = asked->weight, .longest = asked->longest};
    }
    return copy;
}

nearpath_status np_query_require_whole(const nearpath_query *query, const char *what,
                                       nearpath_error *error) {
    return query->pruned ? NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                                   "%s needs paths that this graph may lack, since it was built "
                                   "for its limits; build it with other limits, or with none",
                                   what)
                         : NEARPATH_OK;
}

static nearpath_status add_vertex(nearpath_query *query, np_vertex_list *list, nearpath_id vertex,
                                  const char *what, nearpath_error *error) {
    if (vertex >= query->graph->vertex_count) {
        return np_no_such_vertex(vertex, error);
    }
    if (np_query_require_whole(query, what, error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    if (!np_reserve((void *)&list->vertices, &list->capacity, list->count + 1, sizeof vertex)) {
        return NP_OUT_OF_MEMORY(error);
    }
    list->vertices[list->count++] = vertex;
    return NEARPATH_OK;
}

nearpath_status nearpath_query_end(nearpath_query *query, nearpath_role role, nearpath_id vertex,
                                   nearpath_error *error) {
    if (role != NEARPATH_SOURCE && role != NEARPATH_TARGET) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "an end is a source or a target");
    }
    return add_vertex(query, &query->ends[role], vertex, "another end", error);
}

nearpath_status nearpath_query_via(nearpath_query *query, nearpath_id vertex,
                                   nearpath_error *error) {
    return add_vertex(query, &query->via, vertex, "a vertex to pass", error);
}

nearpath_status nearpath_query_avoid(nearpath_query *query, nearpath_id vertex,
                                     nearpath_error *error) {
    return add_vertex(query, &query->avoid, vertex, "a vertex to avoid", error);
}

nearpath_status nearpath_query_of(nearpath_query *query, nearpath_structure structure,
                                  nearpath_error *error) {
    if ((unsigned)structure > NEARPATH_PERFECT_MATCHINGS) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no structure %d", (int)structure);
    }
    if (structure != query->structure &&
        np_query_require_whole(query, "another structure", error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    query->structure = structure;
    query->family = np_family_of(structure);
    return NEARPATH_OK;
}

nearpath_structure nearpath_query_get_structure(const nearpath_query *query) {
    return query->structure;
}

nearpath_status nearpath_query_criterion(nearpath_query *query, size_t weight, bool longest,
                                         nearpath_error *error) {
    if (weight != NEARPATH_HOPS && weight >= query->graph->weight_count) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no weight %zu: the graph has %zu",
                       weight, query->graph->weight_count);
    }
    if (query->criterion_count == NP_MAX_CRITERIA) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "more than %d criteria", NP_MAX_CRITERIA);
    }
    if (query->default_criterion && np_query_require_whole(query, "another criterion", error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    query->criterion_count += !query->default_criterion;
    query->default_criterion = false;
    query->criteria[query->criterion_count - 1].weight = weight;
    query->criteria[query->criterion_count - 1].longest = longest;
    return NEARPATH_OK;
}

static bool may_loosen(const np_asked_criterion *old, const np_asked_criterion *asked,
                       nearpath_limit limit) {
    if (!old->has[limit] || !asked->has[limit]) {
        return old->has[limit];
    }
    mpq_t before, after;
    mpq_inits(before, after, NULL);
    np_limit_value(old, limit, before);
    np_limit_value(asked, limit, after);
    int order = mpq_cmp(after, before);
    mpq_clears(before, after, NULL);
    return limit == NEARPATH_MIN ? order < 0 : order > 0 || old->percent != asked->percent;
}

/* For a limit that is infinite or has more digits than a number holds. NULL if memory is short. */
static mpq_srcptr new_exact(const char *text, size_t length, int infinity) {
    mpq_ptr exact = np_allocate(1, sizeof *exact);
    if (exact) {
        int64_t exponent = NP_INFINITE_EXPONENT;
        mpq_init(exact);
        mpq_set_si(exact, infinity, 1);
        if (!infinity) {
            (void)np_decimal_parse(text, length, mpq_numref(exact), &exponent);
        }
        np_mpq_shift(exact, exponent);
    }
    return exact;
}

/* An infinite limit is none, unless it lies on the side that admits nothing. */
static nearpath_status read_limit(np_asked_criterion *asked, nearpath_limit limit, const char *text,
                                  nearpath_error *error) {
    size_t length = strlen(text);
    bool percent = limit == NEARPATH_WITHIN && length > 1 && text[length - 1] == '%';
    int infinity = np_parse_infinity(text, length - percent);
    nearpath_number number =
        np_number_make(infinity * (np_power_of_ten(NP_MAX_DIGITS) - 1), NP_MAX_EXPONENT, true);
    if (!infinity && nearpath_number_parse(text, length - percent, &number, error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    if (!infinity && limit == NEARPATH_WITHIN && number.negative) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "'%.60s' is negative, and no path is better than the optimum", text);
    }
    asked->has[limit] = infinity != (limit == NEARPATH_MIN ? -1 : 1);
    asked->limit[limit] = number;
    asked->percent = limit == NEARPATH_WITHIN ? percent && !infinity : asked->percent;
    bool long_form = asked->has[limit] && number.inexact;
    asked->exact[limit] = long_form ? new_exact(text, length - percent, infinity) : NULL;
    return long_form && !asked->exact[limit] ? NP_OUT_OF_MEMORY(error) : NEARPATH_OK;
}

nearpath_status nearpath_query_limit(nearpath_query *query, size_t criterion, nearpath_limit limit,
                                     const char *value, nearpath_error *error) {
    if (criterion >= query->criterion_count || (unsigned)limit >= NP_LIMIT_KINDS) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no criterion %zu with a limit %d",
                       criterion, (int)limit);
    }
    np_asked_criterion *old = &query->criteria[criterion];
    np_asked_criterion asked = *old;
    nearpath_status status = read_limit(&asked, limit, value, error);
    if (status) {
        return status;
    }
    if (may_loosen(old, &asked, limit) && np_query_require_whole(query, "a looser limit", error)) {
        free_exact(asked.exact[limit]);
        return NEARPATH_BAD_ARGUMENT;
    }
    free_exact(old->exact[limit]);
    *old = asked;
    return NEARPATH_OK;
}

bool nearpath_query_get_criterion(const nearpath_query *query, size_t criterion, size_t *weight,
                                  bool *longest) {
    if (criterion >= query->criterion_count) {
        return false;
    }
    *weight = query->criteria[criterion].weight;
    *longest = query->criteria[criterion].longest;
    return true;
}

bool nearpath_query_get_limit(const nearpath_query *query, size_t criterion, nearpath_limit limit,
                              nearpath_number *value, bool *percent) {
    if (criterion >= query->criterion_count || (unsigned)limit >= NP_LIMIT_KINDS ||
        !query->criteria[criterion].has[limit]) {
        return false;
    }
    *value = query->criteria[criterion].limit[limit];
    *percent = limit == NEARPATH_WITHIN && query->criteria[criterion].percent;
    return true;
}

typedef struct range {
    const char *name, *allowed;
    double least, most;
    bool whole;
} range;

static const range ranges[] = {
    [NEARPATH_EPS] = {"eps", "between 1e-12 and 1e6", 1e-12, 1e6, false},
    [NEARPATH_METHOD] = {"the method", "a known one", 0, NEARPATH_METHOD_SAMPLING, true},
    [NEARPATH_THREADS] = {"the number of threads", "a whole number up to 1024", 0, 1024, true},
    [NEARPATH_SECONDS] = {"the time limit", "0 or more", 0, INFINITY, false},
    [NEARPATH_BYTES] = {"the memory limit", "0 or more", 0, INFINITY, false},
    [NEARPATH_DELTA] = {"delta", "between 0 and 1e6", 0, 1e6, false},
    [NEARPATH_CONFIDENCE] = {"the confidence", "above 0 and below 1", 1e-300, 1 - 0x1p-53, false},
    [NEARPATH_SEED] = {"the seed", "a whole number up to 2^53", 0, 0x1p53, true},
    [NEARPATH_EFFICIENT] = {"efficient", "0 or 1", 0, 1, true},
    [NEARPATH_PRUNED] = {"pruned", "0 or 1", 0, 1, true},
};

static void store_option(nearpath_query *query, nearpath_option option, double value) {
    np_options *options = &query->options;
    switch (option) {
    case NEARPATH_EPS:
        options->eps = value;
        break;
    case NEARPATH_METHOD:
        options->method = (nearpath_method)value;
        break;
    case NEARPATH_THREADS:
        options->threads = (int)value;
        break;
    case NEARPATH_SECONDS:
        options->seconds = value;
        break;
    case NEARPATH_BYTES:
        options->bytes = (size_t)ceil(fmin(value, 0x1p62));
        break;
    case NEARPATH_DELTA:
        options->delta = value;
        break;
    case NEARPATH_CONFIDENCE:
        options->confidence = value;
        break;
    case NEARPATH_SEED:
        options->seed = (uint64_t)value;
        break;
    case NEARPATH_EFFICIENT:
        query->efficient = value != 0;
        break;
    case NEARPATH_PRUNED:
        query->pruned = value != 0;
        break;
    }
}

nearpath_status nearpath_query_set(nearpath_query *query, nearpath_option option, double value,
                                   nearpath_error *error) {
    if ((size_t)option >= sizeof ranges / sizeof *ranges) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no option %d", (int)option);
    }
    const range *rule = &ranges[option];
    if (!(value >= rule->least && value <= rule->most) || (rule->whole && value != floor(value))) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "%s must be %s, not %g", rule->name,
                       rule->allowed, value);
    }
    if (option == NEARPATH_EFFICIENT && (value != 0) != query->efficient &&
        np_query_require_whole(query, "the choice of efficient paths", error)) {
        return NEARPATH_BAD_ARGUMENT;
    }
    store_option(query, option, value);
    return NEARPATH_OK;
}

void nearpath_query_copy_options(nearpath_query *query, const nearpath_query *model) {
    query->options = model->options;
}

void nearpath_query_progress(nearpath_query *query, nearpath_progress *progress, void *context) {
    query->options.progress = progress;
    query->options.progress_context = context;
}

nearpath_status nearpath_query_cluster(nearpath_query *query, size_t rank, size_t size,
                                       nearpath_sum *sum, void *context, nearpath_error *error) {
    if (rank >= size || (size > 1 && !sum)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "a cluster needs a rank below its size, and a way to sum");
    }
    query->options.rank = rank;
    query->options.ranks = size;
    query->options.sum = sum;
    query->options.sum_context = context;
    return NEARPATH_OK;
}
