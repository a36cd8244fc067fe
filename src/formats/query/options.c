/* The options of the reader and of every problem, by name. The settings know no formats, problems
 * or encodings, so the names of those are checked here. */
#include "base/error.h"
#include "base/nearest.h"
#include "formats/bytes/decoder.h"
#include "formats/query/reader.h"
#include "problems/kinds.h"

const np_problem_kind *np_problem_named(const char *name) {
    for (size_t i = 0; name && np_problem_kind_at(i); i++) {
        if (strcmp(np_problem_kind_at(i)->help.name, name) == 0) {
            return np_problem_kind_at(i);
        }
    }
    return NULL;
}

const nearpath_reader_help *nearpath_reader_problems(size_t index) {
    const np_problem_kind *kind = np_problem_kind_at(index);
    return kind ? &kind->help : NULL;
}

const nearpath_reader_help *nearpath_reader_options(const char *problem, size_t index) {
    if (!problem) {
        return np_option_at(index);
    }
    const np_problem_kind *kind = np_problem_named(problem);
    for (size_t i = 0; kind && kind->options && kind->options[i].name; i++) {
        if (i == index) {
            return &kind->options[i];
        }
    }
    return NULL;
}

/* Among the options of one problem, or of none; offers those passed over to `nearest`. */
static const nearpath_reader_help *find_help(const char *problem, np_nearest *nearest) {
    for (size_t i = 0; nearpath_reader_options(problem, i); i++) {
        const nearpath_reader_help *help = nearpath_reader_options(problem, i);
        if (strcmp(help->name, nearest->wanted) == 0) {
            return help;
        }
        np_nearest_offer(nearest, help->name);
    }
    return NULL;
}

static nearpath_status unknown_choice(const char *what, const char *value,
                                      const nearpath_reader_help *(*walk)(size_t),
                                      nearpath_error *error) {
    np_nearest nearest = {.wanted = value};
    for (size_t i = 0; walk(i); i++) {
        np_nearest_offer(&nearest, walk(i)->name);
    }
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "there is no %s '%.100s'; the nearest is '%s'",
                   what, value, nearest.best ? nearest.best : "");
}

nearpath_status np_reader_set(nearpath_reader *reader, const char *name, const char *value,
                              nearpath_error *error) {
    np_nearest nearest = {.wanted = name};
    const nearpath_reader_help *help = find_help(NULL, &nearest);
    for (size_t i = 0; !help && np_problem_kind_at(i); i++) {
        help = find_help(np_problem_kind_at(i)->help.name, &nearest);
    }
    if (!help) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "there is no option --%.100s; the nearest is --%s", name, nearest.best);
    }
    if (value && strcmp(name, "as") == 0 && !np_problem_named(value)) {
        return unknown_choice("problem", value, nearpath_reader_problems, error);
    }
    if (value && strcmp(name, "format") == 0 && !np_format_named(value)) {
        return unknown_choice("format", value, nearpath_reader_formats, error);
    }
    if (value && strcmp(name, "encoding") == 0 && !np_encoding_known(value)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "--encoding takes an encoding that iconv knows, not '%.100s'", value);
    }
    return np_settings_add(&reader->settings, help, value, error);
}
