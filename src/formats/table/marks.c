#include "formats/table/marks.h"

const char *const np_mark_words[NP_MARK_COUNT] = {
    "shortest", "longest", "multiplicity", "rounded", "escaped", "efficient", "nearpath"};

const char *const np_role_words[NP_ROW_ROLES] = {"start", "end", "vertex", "zone", "via", "avoid"};

static bool take_mark(np_span word, np_span *rest, np_marks *marks) {
    for (size_t i = 0; i < NP_MARK_COUNT; i++) {
        if (np_span_is(word, np_mark_words[i])) {
            marks->has[i] = true;
            return true;
        }
    }
    if (np_span_is(word, "of")) {
        return np_structure_named(np_take_word(rest, ""), &marks->structure);
    }
    bool criterion = marks->has[NP_MARK_SHORTEST] || marks->has[NP_MARK_LONGEST];
    for (size_t i = 0; criterion && i < NP_RECORD_LIMITS; i++) {
        if (np_span_is(word, np_limit_options[i])) {
            return np_next_word(rest, &marks->limits[i]);
        }
    }
    return false;
}

np_marks np_take_marks(np_span *name) {
    size_t after = name->length;
    while (after > 0 && name->at[after - 1] != '(') {
        after--;
    }
    if (after == 0 || name->at[name->length - 1] != ')' || after + 1 == name->length) {
        return (np_marks){0};
    }
    np_marks marks = {0};
    np_span rest = {name->at + after, name->length - 1 - after};
    for (np_span word; np_next_word(&rest, &word);) {
        if (!take_mark(word, &rest, &marks)) {
            return (np_marks){0};
        }
    }
    *name = np_span_trim((np_span){name->at, after - 1});
    return marks;
}
