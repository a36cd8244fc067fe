/* OR-Library's resource-constrained shortest paths: the numbers of vertices, arcs and resources,
 * the resources' lower and upper limits, each vertex's use of them, and then for each arc its ends,
 * its cost and its use. Paths run from the first vertex to the last. */
#include "formats/common/limits.h"
#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"

enum { MOST_RESOURCES = NP_MAX_COLUMNS / 2 - 1 };

typedef struct instance {
    np_draft *draft;
    np_words words;
    uint64_t vertex_count, arc_count, resource_count;
    bool limited;
} instance;

static bool fits(np_sample sample) {
    np_stream stream = np_stream_of(sample, 3);
    uint64_t vertices = np_stream_whole(&stream, 2, NP_MAX_CLAIMED);
    uint64_t arcs = np_stream_whole(&stream, 1, NP_MAX_CLAIMED);
    uint64_t resources = np_stream_whole(&stream, 1, MOST_RESOURCES);
    np_stream_skip(&stream, (2 + vertices) * resources);
    bool reaches_arcs = np_stream_goes_on(&stream);
    for (uint64_t arc = 0; arc < arcs && np_stream_goes_on(&stream); arc++) {
        (void)np_stream_whole(&stream, 1, vertices);
        (void)np_stream_whole(&stream, 1, vertices);
        np_stream_skip(&stream, 1 + resources);
    }
    return reaches_arcs && np_stream_added_up(&stream);
}

/* The cost comes first, and then each resource as it is used at vertices and on arcs. */
static np_attribute *resource(const instance *file, size_t index, bool on_arcs) {
    return &file->draft->attributes[1 + 2 * index + on_arcs];
}

static nearpath_status declare_weights(instance *file) {
    np_attribute cost = {.standing = file->limited ? NP_DECLARED : NP_LIKELY};
    nearpath_status status = np_draft_declare(file->draft, np_span_of("cost"), cost);
    for (size_t i = 0; !status && i < file->resource_count; i++) {
        char name[32];
        size_t length = 0;
        np_append(name, sizeof name, &length, file->resource_count > 1 ? "resource%zu" : "resource",
                  i + 1);
        np_attribute on_arcs = {.standing = file->limited ? NP_DECLARED : NP_NUMBERS};
        status = np_draft_declare(file->draft, np_span_of(name),
                                  (np_attribute){.on_vertices = true, .brings_next = true});
        status = status ? status : np_draft_declare(file->draft, np_span_of(name), on_arcs);
    }
    return status;
}

/* No use is negative, so a lower limit of 0 is none. */
static nearpath_status read_limits(instance *file, nearpath_limit limit) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < file->resource_count; i++) {
        nearpath_number value = {0};
        status = np_words_next(&file->words, "a resource's limit");
        np_span word = file->words.word;
        if (status || np_infinity_sign(word) == (limit == NEARPATH_MAX ? 1 : -1)) {
            continue;
        }
        status =
            np_text_number(file->draft->text, word.at, word.length, "a resource's limit", &value);
        if (!status && file->limited && (limit == NEARPATH_MAX || value.low || value.high)) {
            const char *text = np_draft_keep(file->draft, file->words.word);
            resource(file, i, false)->limits[limit] = text;
            status = text ? NEARPATH_OK : NP_OUT_OF_MEMORY(file->draft->run->error);
        }
    }
    return status;
}

static nearpath_status read_value(instance *file, const char *what, np_attribute *attribute) {
    nearpath_status status = np_words_next(&file->words, what);
    np_span word = file->words.word;
    if (!status && np_infinity_sign(word)) {
        attribute->value = nearpath_integer(0);
        return attribute->used ? np_draft_value(file->draft, attribute, word) : NEARPATH_OK;
    }
    return status
               ? status
               : np_text_number(file->draft->text, word.at, word.length, what, &attribute->value);
}

static nearpath_status read_uses(instance *file, bool on_arcs) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < file->resource_count; i++) {
        np_attribute *use = resource(file, i, on_arcs);
        status = read_value(file, "the use of a resource", use);
        if (!status && use->value.negative && file->limited) {
            return NP_TEXT_FAIL(file->draft->text, "the use of a resource is negative; give the "
                                                   "limits with --min and --max instead");
        }
    }
    return status;
}

static nearpath_status read_vertex(instance *file, uint64_t number) {
    np_draft *draft = file->draft;
    nearpath_id vertex = 0;
    nearpath_status status = read_uses(file, false);
    status = status ? status : np_draft_numbered(draft, number, &vertex);
    status = status ? status : np_draft_weigh(draft, vertex);
    if (!status && number == 1) {
        status = np_draft_mark(draft, vertex, NEARPATH_SOURCE, false);
    }
    if (!status && number == file->vertex_count) {
        status = np_draft_mark(draft, vertex, NEARPATH_TARGET, false);
    }
    return status;
}

static nearpath_status read_arc(instance *file) {
    np_words *words = &file->words;
    nearpath_id ends[2] = {0};
    nearpath_status status = np_words_vertex(words, file->vertex_count, &ends[0]);
    status = status ? status : np_words_vertex(words, file->vertex_count, &ends[1]);
    status = status ? status : read_value(file, "a cost", &file->draft->attributes[0]);
    status = status ? status : read_uses(file, true);
    return status ? status : np_draft_edge(file->draft, ends[0], ends[1], np_span_of(""));
}

static nearpath_status read_header(instance *file) {
    np_words *words = &file->words;
    nearpath_status status =
        np_words_whole(words, "the number of vertices", NP_MAX_CLAIMED, &file->vertex_count);
    status = status ? status
                    : np_words_whole(words, "the number of arcs", NP_MAX_CLAIMED, &file->arc_count);
    status = status ? status : np_words_next(words, "the number of resources");
    if (!status) {
        status = np_text_whole(file->draft->text, words->word, "the number of resources", 1,
                               file->limited ? NP_RECORD_CRITERIA - 1 : MOST_RESOURCES,
                               &file->resource_count);
    }
    status = status ? status : declare_weights(file);
    status = status ? status : read_limits(file, NEARPATH_MIN);
    return status ? status : read_limits(file, NEARPATH_MAX);
}

static nearpath_status read_instance(np_draft *draft) {
    instance file = {.draft = draft,
                     .words = {draft, np_span_of(""), np_span_of("")},
                     .limited = np_setting(draft->settings, "resource-limits") != NULL};
    if (file.limited && draft->wanted.count > 0) {
        return NP_FAIL(
            draft->run->error, NEARPATH_BAD_ARGUMENT,
            "--resource-limits takes the cost and every resource, so leave out --weight");
    }
    nearpath_status status = read_header(&file);
    status = status ? status : np_draft_choose(draft);
    for (uint64_t number = 1; !status && number <= file.vertex_count; number++) {
        status = read_vertex(&file, number);
    }
    for (uint64_t arc = 0; !status && arc < file.arc_count; arc++) {
        status = read_arc(&file);
    }
    return status ? status : np_words_end(&file.words);
}

const np_format np_rcsp_format = {
    .help = {"rcsp", ".rcsp", "OR-Library resource-constrained shortest path"},
    .title = "OR-Library rcsp",
    .options = "resource-limits",
    .fits = fits,
    .read = read_instance,
};
