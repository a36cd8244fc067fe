#include "formats/graph/labels.h"

#include <stdlib.h>

typedef struct word_index {
    size_t *start; /* in the text, plus 1; 0 for none */
    size_t count, capacity;
} word_index;

struct np_labels {
    char *text;
    size_t size, capacity;
    word_index parts[NP_LABELS_PARTS];
    bool spoken, listed;
};

static void release(void *data) {
    np_labels *labels = data;
    for (size_t i = 0; i < NP_LABELS_PARTS; i++) {
        free(labels->parts[i].start);
    }
    free(labels->text);
    free(labels);
}

/* The escapes of HTK can spell any bytes. Those that are not UTF-8 are taken for Latin-1. */
static void append_as_utf8(np_labels *labels, np_span text) {
    while (text.length > 0) {
        const unsigned char *at = (const unsigned char *)text.at;
        size_t length = *at < 0x80 ? 1 : np_utf8_length(at, text.length);
        bool valid = length > 0 && length <= text.length;
        const char latin[] = {(char)(0xc0 | *at >> 6), (char)(0x80 | (*at & 0x3f))};
        memcpy(labels->text + labels->size, valid ? text.at : latin, valid ? length : 2);
        labels->size += valid ? length : 2;
        text = np_span_from(text, valid ? length : 1);
    }
}

bool np_labels_set(np_labels *labels, np_labels_part part, size_t index, np_span text) {
    word_index *words = &labels->parts[part];
    if (!np_reserve((void *)&words->start, &words->capacity, index + 1, sizeof(size_t)) ||
        !np_reserve((void *)&labels->text, &labels->capacity, labels->size + 2 * text.length + 1,
                    1)) {
        return false;
    }
    while (words->count <= index) {
        words->start[words->count++] = 0;
    }
    words->start[index] = labels->size + 1;
    append_as_utf8(labels, text);
    labels->text[labels->size++] = '\0';
    return true;
}

static const char *word_at(const np_labels *labels, np_labels_part part, size_t index) {
    const word_index *words = &labels->parts[part];
    return index < words->count && words->start[index] ? labels->text + words->start[index] - 1
                                                       : NULL;
}

/* Adds the fact `key`: `first`, if any, and then the words of the `count` edges or vertices. */
static bool join(const np_labels *labels, np_labels_part part, const char *first,
                 const nearpath_id *items, size_t count, const char *key, np_facts *facts) {
    const char *separator = !labels->spoken ? ", " : " ";
    char *text = NULL;
    size_t used = 0;
    size_t capacity = 0;
    bool enough = true;
    for (size_t i = 0; enough && i <= count; i++) {
        const char *word = i == 0 ? first : word_at(labels, part, items[i - 1]);
        enough = !word || np_reserve((void *)&text, &capacity, used + strlen(word) + 3, 1);
        if (word && enough) {
            used = (size_t)(stpcpy(stpcpy(text + used, used ? separator : ""), word) - text);
        }
    }
    enough = enough && np_facts_add(facts, key, "%s", text ? text : "");
    free(text);
    return enough;
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const np_labels *labels = record->data;
    size_t count = path->edge_count;
    if (labels->listed) {
        return join(labels, NP_EDGE_WORDS, NULL, path->edges, count, "labels", facts);
    }
    if (!path->vertices) {
        return true;
    }
    if (labels->parts[NP_TASK_TITLES].count > 0) {
        return join(labels, NP_TASK_TITLES, NULL, path->vertices, count + 1, "tasks", facts);
    }
    const char *first = word_at(labels, NP_START_WORDS, path->vertices[0]);
    return !labels->spoken ||
           (join(labels, NP_EDGE_WORDS, first, path->edges, count, "words", facts) &&
            (labels->parts[NP_INPUT_WORDS].count == 0 ||
             join(labels, NP_INPUT_WORDS, NULL, path->edges, count, "input", facts)));
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    (void)buffer;
    (void)size;
    return word_at(record->data, NP_EDGE_WORDS, edge);
}

np_labels *np_labels_attach(nearpath_record *record) {
    static const np_record_hooks hooks = {.describe = describe, .label = label, .release = release};
    record->data = np_allocate_zeroed(1, sizeof(np_labels));
    record->hooks = record->data ? &hooks : NULL;
    return record->data;
}

void np_labels_list(np_labels *labels) { labels->listed = true; }

bool np_labels_speak(nearpath_record *record, np_labels **labels) {
    *labels = np_labels_attach(record);
    if (*labels) {
        (*labels)->spoken = true;
    }
    return *labels != NULL;
}
