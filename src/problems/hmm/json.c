/* Models in JSON, with the arrays of hmmlearn's CategoricalHMM. */
#include <stdio.h>
#include <string.h>

#include "base/nearest.h"
#include "formats/parsers/graphs/json_tree.h"
#include "problems/common/assembly.h"
#include "problems/hmm/model.h"

enum { VALUE_WORK = 200 };

/* As np_nearest measures it. */
enum { ONE_EDIT = 2 };

typedef enum member { START, TRANSITION, EMISSION, END, STATES, SYMBOLS, MEMBER_COUNT } member;

static const char *const NAMES[MEMBER_COUNT][5] = {
    [START] = {"startprob", "startprob_", "start"},
    [TRANSITION] = {"transmat", "transmat_", "transition", "transitions"},
    [EMISSION] = {"emissionprob", "emissionprob_", "emission", "emissions"},
    [END] = {"endprob", "endprob_", "end"},
    [STATES] = {"states"},
    [SYMBOLS] = {"symbols", "alphabet"}};

typedef struct document {
    const np_excerpt *source;
    json_object *members[MEMBER_COUNT];
    const char *keys[MEMBER_COUNT]; /* as typed */
    np_run *run;
    np_model *model;
} document;

/* json-c keeps no positions, so messages name the line of the member's key. */
static np_excerpt where(const document *file, member which) {
    char quoted[32];
    snprintf(quoted, sizeof quoted, "\"%s\"", file->keys[which]);
    np_excerpt place = *file->source;
    place.line = np_excerpt_line(&place, (np_span){strstr(place.text.at, quoted), 0});
    place.text.length = 0;
    return place;
}

#define MEMBER_FAIL(file, which, ...)                                                              \
    NP_EXCERPT_FAIL((np_excerpt[]){where(file, which)}, __VA_ARGS__)

/* Other members are the user's own, unless one looks like a slip for a member that matters. */
static nearpath_status take_member(document *file, const char *key, json_object *value) {
    np_nearest nearest = {.wanted = key};
    for (member each = START; each < MEMBER_COUNT; each++) {
        for (const char *const *name = NAMES[each]; *name; name++) {
            if (strcmp(*name, key) != 0) {
                np_nearest_offer(&nearest, *name);
            } else if (file->members[each]) {
                return MEMBER_FAIL(file, each, "\"%s\" and \"%s\" are the same", key,
                                   file->keys[each]);
            } else {
                file->members[each] = value;
                file->keys[each] = *name;
                return NEARPATH_OK;
            }
        }
    }
    if (nearest.distance <= ONE_EDIT && json_object_is_type(value, json_type_array)) {
        return NP_EXCERPT_FAIL(file->source, "unknown member \"%.60s\"; did you mean \"%s\"?", key,
                               nearest.best);
    }
    return NEARPATH_OK;
}

static size_t length_of(const json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

/* A flat array is given 0 rows. */
static nearpath_status check_shape(const document *file, member which, size_t rows,
                                   size_t columns) {
    const json_object *array = file->members[which];
    if (array && rows == 0 && length_of(array) != columns) {
        return MEMBER_FAIL(file, which, "\"%s\" must be an array of %zu items", file->keys[which],
                           columns);
    }
    bool good = length_of(array) == rows;
    for (size_t i = 0; i < rows && good; i++) {
        good = length_of(json_object_array_get_idx(array, i)) == columns;
    }
    if (rows > 0 && !good) {
        return MEMBER_FAIL(file, which,
                           "\"%s\" must have a row for each of the %zu states, "
                           "and %zu numbers in each",
                           file->keys[which], rows, columns);
    }
    return NEARPATH_OK;
}

static nearpath_status measure(const document *file) {
    for (member each = START; each <= EMISSION; each++) {
        if (length_of(file->members[each]) == 0) {
            return NP_EXCERPT_FAIL(file->source, "the model needs an array \"%s\"", NAMES[each][0]);
        }
    }
    size_t states = file->model->state_count = length_of(file->members[START]);
    size_t symbols = file->model->symbol_count =
        length_of(json_object_array_get_idx(file->members[EMISSION], 0));
    if (states > NP_MOST_STATES || symbols > NP_MOST_SYMBOLS || symbols == 0) {
        return NP_EXCERPT_FAIL(file->source,
                               "a model has up to %d states, each with a row of 1 to %d emissions",
                               NP_MOST_STATES, NP_MOST_SYMBOLS);
    }
    nearpath_status status = NEARPATH_OK;
    for (member each = START; each < MEMBER_COUNT && status == NEARPATH_OK; each++) {
        status = check_shape(file, each, each == TRANSITION || each == EMISSION ? states : 0,
                             each == EMISSION || each == SYMBOLS ? symbols : states);
    }
    return status;
}

static nearpath_status read_row(const document *file, np_excerpt place, json_object *row,
                                np_chance *chances, size_t step) {
    nearpath_status status = np_run_spend(file->run, (double)(VALUE_WORK * length_of(row)));
    for (size_t i = 0; i < length_of(row) && !status; i++) {
        json_object *item = json_object_array_get_idx(row, i);
        np_span word = item ? np_json_spelling(item) : np_span_of("null");
        status = word.at ? np_model_read_chance(&place, word, &chances[i * step])
                         : NP_OUT_OF_MEMORY(place.error);
    }
    return status;
}

static nearpath_status read_chances(const document *file) {
    np_model *model = file->model;
    size_t states = model->state_count;
    nearpath_status status =
        read_row(file, where(file, START), file->members[START], model->start, 1);
    if (status == NEARPATH_OK && file->members[END]) {
        model->end = np_assembly_array(file->run, &model->pool, states, sizeof(np_chance));
        status = model->end ? read_row(file, where(file, END), file->members[END], model->end, 1)
                            : np_run_refused(file->run);
    }
    np_excerpt place = where(file, TRANSITION);
    for (size_t i = 0; i < states && status == NEARPATH_OK; i++) {
        status = read_row(file, place, json_object_array_get_idx(file->members[TRANSITION], i),
                          model->transition + i * states, 1);
    }
    place = where(file, EMISSION);
    for (size_t i = 0; i < states && status == NEARPATH_OK; i++) {
        status = read_row(file, place, json_object_array_get_idx(file->members[EMISSION], i),
                          model->emission + i, states);
    }
    return status;
}

static nearpath_status read_names(const document *file, member which) {
    np_model *model = file->model;
    for (size_t i = 0; i < length_of(file->members[which]); i++) {
        np_span word = np_json_spelling(json_object_array_get_idx(file->members[which], i));
        const char *name =
            word.at ? np_pool_adopt(&model->pool, np_copy_text(word.at, word.length)) : NULL;
        if (!name) {
            return NP_OUT_OF_MEMORY(file->run->error);
        }
        if (!*name || (which == SYMBOLS && strpbrk(name, " \t\r\n"))) {
            return MEMBER_FAIL(file, which, "item %zu of \"%s\" is empty or holds a blank", i + 1,
                               file->keys[which]);
        }
        *(which == STATES ? &model->states[i] : &model->symbols[i].name) = name;
    }
    return NEARPATH_OK;
}

static nearpath_status read_document(document *file, json_object *root) {
    if (!json_object_is_type(root, json_type_object)) {
        return NP_EXCERPT_FAIL(file->source, "a model in JSON is an object");
    }
    nearpath_status status = NEARPATH_OK;
    struct json_object_iterator end = json_object_iter_end(root);
    for (struct json_object_iterator each = json_object_iter_begin(root);
         status == NEARPATH_OK && !json_object_iter_equal(&each, &end);
         json_object_iter_next(&each)) {
        status = take_member(file, json_object_iter_peek_name(&each),
                             json_object_iter_peek_value(&each));
    }
    status = status == NEARPATH_OK ? measure(file) : status;
    status = status == NEARPATH_OK ? np_model_allocate(file->model, 0, file->run) : status;
    status = status == NEARPATH_OK ? read_chances(file) : status;
    status = status == NEARPATH_OK ? read_names(file, STATES) : status;
    return status == NEARPATH_OK ? read_names(file, SYMBOLS) : status;
}

nearpath_status np_model_read_json(const np_excerpt *source, np_run *run, np_model *model) {
    np_text *text = NULL;
    json_object *root = NULL;
    size_t claimed = 0;
    nearpath_status status = np_text_of_excerpt(source, run, &text);
    status = status ? status : np_json_read(text, run, false, &claimed, &root);
    np_text_close(text);
    document file = {.source = source, .run = run, .model = model};
    status = status ? status : read_document(&file, root);
    json_object_put(root);
    np_run_unclaim(run, claimed);
    return status;
}
