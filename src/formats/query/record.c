/* A record's facts and descriptions. */
#include <stdlib.h>

#include "base/error.h"
#include "formats/query/reader.h"

static void release_facts(np_facts *facts) {
    free(facts->items);
    np_pool_release(&facts->pool);
    *facts = (np_facts){0};
}

nearpath_record *np_record_new(const nearpath_reader *reader) {
    nearpath_record *record = np_allocate_zeroed(1, sizeof *record);
    if (record) {
        const char *structure = np_setting(&reader->settings, "of");
        record->reader = reader;
        (void)np_structure_named(np_span_of(structure ? structure : ""), &record->structure);
    }
    return record;
}

void nearpath_record_free(nearpath_record *record) {
    if (!record) {
        return;
    }
    if (record->data && record->hooks && record->hooks->release) {
        record->hooks->release(record->data);
    }
    nearpath_graph_free(record->graph);
    free(record->restrictions[NP_VIA].items);
    free(record->restrictions[NP_AVOID].items);
    release_facts(&record->facts);
    release_facts(&record->warnings);
    release_facts(&record->description);
    np_pool_release(&record->pool);
    free(record);
}

const char *nearpath_record_name(const nearpath_record *record) { return record->name; }
const nearpath_graph *nearpath_record_graph(const nearpath_record *record) { return record->graph; }

const char *nearpath_record_criterion(const nearpath_record *record, size_t criterion) {
    return criterion < NP_RECORD_CRITERIA ? record->criteria[criterion] : NULL;
}

const nearpath_fact *nearpath_record_fact(const nearpath_record *record, size_t index) {
    return index < record->facts.count ? &record->facts.items[index] : NULL;
}

const char *nearpath_record_warning(const nearpath_record *record, size_t index) {
    return index < record->warnings.count ? record->warnings.items[index].value : NULL;
}

static bool is_ready(const nearpath_record *record) { return record->built && !record->failure; }

static nearpath_status not_ready(nearpath_error *error) {
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "the record has not given a query yet");
}

nearpath_status nearpath_record_assess(nearpath_record *record, const nearpath_query *query,
                                       nearpath_error *error) {
    if (!is_ready(record)) {
        return not_ready(error);
    }
    return record->hooks && record->hooks->assess ? record->hooks->assess(record, query, error)
                                                  : NEARPATH_OK;
}

nearpath_status nearpath_record_describe(nearpath_record *record, const nearpath_path *path,
                                         const nearpath_fact **facts, nearpath_error *error) {
    static const nearpath_fact none = {0};
    *facts = NULL;
    if (!is_ready(record)) {
        return not_ready(error);
    }
    release_facts(&record->description);
    if (record->hooks && record->hooks->describe &&
        !record->hooks->describe(record, path, &record->description)) {
        return NP_OUT_OF_MEMORY(error);
    }
    *facts = record->description.count > 0 ? record->description.items : &none;
    return NEARPATH_OK;
}

/* A label that filled its buffer may have been cut, even inside a character. */
static void mark_cut(char label[NP_LABEL_TEXT]) {
    static const char dots[] = "...";
    np_span text = np_span_of(label);
    if (text.length == NP_LABEL_TEXT - 1) {
        memcpy(label + np_span_fit(text, NP_LABEL_TEXT - sizeof dots), dots, sizeof dots);
    }
}

const char *nearpath_record_label(nearpath_record *record, nearpath_id edge) {
    if (!is_ready(record) || !record->hooks || !record->hooks->label ||
        edge >= nearpath_graph_edge_count(record->graph)) {
        return NULL;
    }
    const char *label = record->hooks->label(record, edge, record->label, sizeof record->label);
    if (label == record->label) {
        mark_cut(record->label);
    }
    return label;
}
