/* Turns a record and the options into a query. */
#include <stdio.h>

#include "base/error.h"
#include "base/nearest.h"
#include "formats/query/reader.h"

static nearpath_status find_weight(const nearpath_record *record, np_span item, size_t *weight,
                                   nearpath_error *error) {
    char wanted[128];
    (void)snprintf(wanted, sizeof wanted, "%.*s", NP_SHOW(item));
    np_nearest nearest = {.wanted = wanted};
    uint64_t number = 0;
    bool numbered = np_span_whole(item, &number);
    for (*weight = 0; *weight < NP_RECORD_WEIGHTS && record->weights[*weight]; ++*weight) {
        if (np_span_is(item, record->weights[*weight]) || (numbered && number == *weight + 1)) {
            return NEARPATH_OK;
        }
        np_nearest_offer(&nearest, record->weights[*weight]);
    }
    *weight = NEARPATH_HOPS;
    np_nearest_offer(&nearest, "hops");
    return np_span_is(item, "hops")
               ? NEARPATH_OK
               : NP_FAIL(error, NEARPATH_BAD_INPUT, "there is no weight '%s'; the nearest is '%s'",
                         wanted, nearest.best);
}

/* For a problem, whose graph has all its weights whatever is asked. */
static nearpath_status choose_weights(nearpath_record *record, nearpath_error *error) {
    const char *value = np_setting(&record->reader->settings, "weight");
    np_list list = np_list_of(value ? value : record->weights[0] ? "1" : "hops");
    for (size_t i = 0; i < list.count; i++) {
        np_choice *choice = &record->choices[i];
        choice->asked = np_take_sense(&list.items[i]);
        nearpath_status status = find_weight(record, list.items[i], &choice->weight, error);
        if (status) {
            return status;
        }
    }
    record->choice_count = list.count;
    return NEARPATH_OK;
}

static nearpath_status add_criteria(nearpath_record *record, nearpath_query *query,
                                    nearpath_error *error) {
    nearpath_status status = record->choice_count ? NEARPATH_OK : choose_weights(record, error);
    for (size_t i = 0; !status && i < record->choice_count; i++) {
        const np_choice *choice = &record->choices[i];
        record->criteria[i] =
            choice->weight == NEARPATH_HOPS ? "hops" : record->weights[choice->weight];
        status = nearpath_query_criterion(
            query, choice->weight, np_choice_is_longest(record, choice, &record->reader->settings),
            error);
        for (nearpath_limit limit = 0; !status && limit <= NEARPATH_WITHIN; limit++) {
            if (choice->limits[limit] &&
                nearpath_query_limit(query, i, limit, choice->limits[limit], error)) {
                np_prefix(error, "the file's limit on '%.100s': ", record->criteria[i]);
                status = NEARPATH_BAD_INPUT;
            }
        }
    }
    return status ? status
                  : np_record_apply_limits(&record->reader->settings, record->choice_count, query,
                                           error);
}

nearpath_status np_record_vertex(const nearpath_record *record, np_vertex_option which,
                                 size_t index, nearpath_id *vertex, bool *found,
                                 nearpath_error *error) {
    static const char *const options[NP_VERTEX_OPTIONS] = {"from", "to", "via", "avoid"};
    const np_settings *settings = &record->reader->settings;
    if (which >= NP_OPTION_VIA && !np_setting(settings, options[which])) {
        const np_vertices *own = &record->restrictions[which - NP_OPTION_VIA];
        *found = index < own->count;
        *vertex = *found ? own->items[index] : 0;
        return NEARPATH_OK;
    }
    const char *name = np_setting_at(settings, options[which], index);
    nearpath_status status =
        name ? nearpath_graph_find(record->graph, name, vertex, error) : NEARPATH_OK;
    if (status) {
        np_prefix(error, "%s: --%s: ", np_text_name(record->reader->texts[0]), options[which]);
    }
    *found = name && !status;
    return status;
}

static nearpath_status add_vertices(const nearpath_record *record, np_vertex_option which,
                                    nearpath_query *query, nearpath_error *error) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status; i++) {
        nearpath_id vertex = 0;
        bool found = false;
        status = np_record_vertex(record, which, i, &vertex, &found, error);
        if (!found) {
            break;
        }
        status = which == NP_OPTION_VIA ? nearpath_query_via(query, vertex, error)
                 : which == NP_OPTION_AVOID
                     ? nearpath_query_avoid(query, vertex, error)
                     : nearpath_query_end(query, (nearpath_role)which, vertex, error);
    }
    return status;
}

/* A failure here is the record's for good. */
static void build(nearpath_record *record) {
    const nearpath_reader *reader = record->reader;
    record->built = true;
    if (record->hooks && record->hooks->build) {
        np_run run;
        np_run_start(&run, &reader->budget, 0, &record->failure_message);
        record->failure = record->hooks->build(record, &reader->settings, &run);
    }
    record->efficient |= np_setting(&reader->settings, "efficient") != NULL;
    if (!record->failure && record->efficient &&
        !np_facts_add(&record->facts, "subset",
                      "efficient paths only: each edge leads closer to the target, or weighs 0")) {
        record->failure = NP_OUT_OF_MEMORY(&record->failure_message);
    }
}

static nearpath_status ask(nearpath_record *record, nearpath_query *query, nearpath_error *error) {
    nearpath_status status =
        record->hooks && record->hooks->ask
            ? record->hooks->ask(record, &record->reader->settings, query, error)
            : add_criteria(record, query, error);
    for (np_vertex_option which = 0; !status && which < NP_VERTEX_OPTIONS; which++) {
        status = add_vertices(record, which, query, error);
    }
    if (!status) {
        status = nearpath_query_of(query, record->structure, error);
    }
    status =
        status ? status : nearpath_query_set(query, NEARPATH_EFFICIENT, record->efficient, error);
    return status ? status : nearpath_query_set(query, NEARPATH_PRUNED, record->pruned, error);
}

nearpath_status nearpath_record_query(nearpath_record *record, nearpath_query **query,
                                      nearpath_error *error) {
    *query = NULL;
    if (!record->failure && !record->built) {
        build(record);
    }
    if (record->failure) {
        return NP_FAIL(error, record->failure, "%s", record->failure_message.message);
    }
    nearpath_status status = nearpath_query_new(record->graph, query, error);
    status = status ? status : ask(record, *query, error);
    if (status) {
        nearpath_query_free(*query);
        *query = NULL;
    }
    return status;
}
