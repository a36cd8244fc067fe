/* Models in JSON, with the arrays of hmmlearn's CategoricalHMM. */
#include <json.h>
#include <stdio.h>
#include <string.h>

#include "base/nearest.h"
#include "problems/common/assembly.h"
#include "problems/hmm/model.h"

/* What json-c takes for one value, generously; an empty object is the costliest. */
enum { VALUE_BYTES = 200, OBJECT_BYTES = 1000, MOST_NESTING = 16, VALUE_WORK = 200 };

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
    np_scan text;
    json_object *members[MEMBER_COUNT];
    const char *keys[MEMBER_COUNT]; /* as typed */
    np_run *run;
    np_model *model;
} document;

static size_t line_at(np_scan text, const char *place) {
    text.end = place;
    return text.line + np_scan_line_count(text) - 1;
}

/* json-c keeps no positions, so messages name the line of the member's key. */
static np_scan where(const document *file, member which) {
    char quoted[32];
    snprintf(quoted, sizeof quoted, "\"%s\"", file->keys[which]);
    const char *found = strstr(file->text.at, quoted);
    np_scan place = file->text;
    place.line = line_at(place, found ? found : place.at);
    return place;
}

static nearpath_status parse(np_scan text, json_object **root) {
    json_tokener *tokener = json_tokener_new_ex(MOST_NESTING);
    if (!tokener) {
        return NP_OUT_OF_MEMORY(text.error);
    }
    *root = json_tokener_parse_ex(tokener, text.at, (int)np_scan_length(text));
    enum json_tokener_error cause = json_tokener_get_error(tokener);
    np_scan rest = text;
    rest.at += json_tokener_get_parse_end(tokener);
    rest.line = line_at(text, rest.at);
    json_tokener_free(tokener);
    if (cause != json_tokener_success) {
        return NP_SCAN_FAIL(rest, "this is not JSON: %s",
                            cause == json_tokener_continue ? "it ends too early"
                                                           : json_tokener_error_desc(cause));
    }

    if (!json_object_is_type(*root, json_type_object)) {
        return NP_SCAN_FAIL(text, "a model in JSON is an object");
    }
    if (np_scan_word_count(rest, "") > 0) {
        return NP_SCAN_FAIL(rest, "more follows the model");
    }
    return NEARPATH_OK;
}

/* Other members are the user's own, unless one looks like a slip for a member that matters. */
static nearpath_status take_member(document *file, const char *key, json_object *value) {
    np_nearest nearest = {.wanted = key};
    for (member each = START; each < MEMBER_COUNT; each++) {
        for (const char *const *name = NAMES[each]; *name; name++) {
            if (strcmp(*name, key) != 0) {
                np_nearest_offer(&nearest, *name);
            } else if (file->members[each]) {
                return NP_SCAN_FAIL(where(file, each), "\"%s\" and \"%s\" are the same", key,
                                    file->keys[each]);
            } else {
                file->members[each] = value;
                file->keys[each] = *name;
                return NEARPATH_OK;
            }
        }
    }
    if (nearest.distance <= ONE_EDIT && json_object_is_type(value, json_type_array)) {
        return NP_SCAN_FAIL(file->text, "unknown member \"%.60s\"; did you mean \"%s\"?", key,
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
        return NP_SCAN_FAIL(where(file, which), "\"%s\" must be an array of %zu items",
                            file->keys[which], columns);
    }
    bool good = length_of(array) == rows;
    for (size_t i = 0; i < rows && good; i++) {
        good = length_of(json_object_array_get_idx(array, i)) == columns;
    }
    if (rows > 0 && !good) {
        return NP_SCAN_FAIL(where(file, which),
                            "\"%s\" must have a row for each of the %zu states, "
                            "and %zu numbers in each",
                            file->keys[which], rows, columns);
    }
    return NEARPATH_OK;
}

static nearpath_status measure(const document *file) {
    for (member each = START; each <= EMISSION; each++) {
        if (length_of(file->members[each]) == 0) {
            return NP_SCAN_FAIL(file->text, "the model needs an array \"%s\"", NAMES[each][0]);
        }
    }
    size_t states = file->model->state_count = length_of(file->members[START]);
    size_t symbols = file->model->symbol_count =
        length_of(json_object_array_get_idx(file->members[EMISSION], 0));
    if (states > NP_MOST_STATES || symbols > NP_MOST_SYMBOLS || symbols == 0) {
        return NP_SCAN_FAIL(file->text,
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

/* json-c keeps the text of a number, so no digit is lost to a double. */
static nearpath_status item_text(json_object *array, size_t index, np_scan *word) {
    json_object *item = json_object_array_get_idx(array, index);
    word->at = item ? json_object_get_string(item) : "null";
    if (!word->at) {
        return NP_OUT_OF_MEMORY(word->error);
    }
    word->end = word->at + strlen(word->at);
    return NEARPATH_OK;
}

static nearpath_status read_row(const document *file, np_scan place, json_object *row,
                                np_chance *chances, size_t step) {
    nearpath_status status = np_run_spend(file->run, (double)(VALUE_WORK * length_of(row)));
    for (size_t i = 0; i < length_of(row) && status == NEARPATH_OK; i++) {
        status = item_text(row, i, &place);
        status = status == NEARPATH_OK ? np_model_read_chance(place, &chances[i * step]) : status;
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
    np_scan place = where(file, TRANSITION);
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
        np_scan word = file->text;
        nearpath_status status = item_text(file->members[which], i, &word);
        if (status != NEARPATH_OK) {
            return status;
        }
        if (word.at == word.end || (which == SYMBOLS && strpbrk(word.at, " \t\r\n"))) {
            return NP_SCAN_FAIL(where(file, which), "item %zu of \"%s\" is empty or holds a blank",
                                i + 1, file->keys[which]);
        }
        const char *name = np_scan_keep(word, &model->pool);
        if (!name) {
            return NP_OUT_OF_MEMORY(word.error);
        }
        *(which == STATES ? &model->states[i] : &model->symbols[i].name) = name;
    }
    return NEARPATH_OK;
}

static nearpath_status read_document(document *file, json_object *root) {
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

nearpath_status np_model_read_json(np_scan text, np_run *run, np_model *model) {
    size_t bytes = 2 * np_scan_length(text);
    for (const char *at = text.at; at < text.end; at++) {
        bytes += *at == ',' ? VALUE_BYTES : *at == '{' || *at == '[' ? OBJECT_BYTES : 0U;
    }
    if (!np_run_claim(run, bytes)) {
        return np_run_refused(run);
    }
    json_object *root = NULL;
    nearpath_status status = parse(text, &root);
    if (status == NEARPATH_OK) {
        document file = {.text = text, .run = run, .model = model};
        status = read_document(&file, root);
    }
    json_object_put(root);
    np_run_unclaim(run, bytes);
    return status;
}
