#include "formats/common/settings.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "number/decimal.h"

typedef enum scope { ANY_INPUT, ANY_FORMAT, SOME_FORMATS } scope;
typedef bool value_check(const char *value);

typedef struct option {
    nearpath_reader_help help;
    scope scope;
    value_check *valid;
    const char *expected; /* without `valid`, the only values, separated by spaces */
} option;

const char *const np_limit_options[NP_RECORD_LIMITS] = {
    [NEARPATH_MAX] = "max", [NEARPATH_MIN] = "min", [NEARPATH_WITHIN] = "within"};

/* In the order of nearpath_structure. */
static const char structures[] =
    "paths simple-paths trees arborescences matchings perfect-matchings";

bool np_structure_named(np_span name, nearpath_structure *structure) {
    size_t rank = np_span_rank(name, structures);
    *structure = rank ? (nearpath_structure)(rank - 1) : *structure;
    return rank > 0;
}

np_span np_structure_name(nearpath_structure structure) {
    np_span rest = np_span_of(structures);
    for (nearpath_structure i = NEARPATH_PATHS; i < structure; i++) {
        (void)np_take_word(&rest, "");
    }
    return np_take_word(&rest, "");
}

np_list np_list_of(const char *value) {
    np_list list = {0};
    for (const char *at = value; at; list.count++) {
        size_t length = strcspn(at, ",");
        if (list.count < NP_RECORD_CRITERIA) {
            list.items[list.count] = np_span_trim((np_span){at, length});
        }
        at = at[length] ? at + length + 1 : NULL;
    }
    return list;
}

np_sense np_take_sense(np_span *item) {
    static const char *const endings[] = {[NP_SHORTEST] = ":shortest", [NP_LONGEST] = ":longest"};
    for (np_sense sense = NP_SHORTEST; sense <= NP_LONGEST; sense++) {
        size_t length = strlen(endings[sense]);
        if (item->length > length &&
            np_span_is(np_span_from(*item, item->length - length), endings[sense])) {
            item->length -= length;
            return sense;
        }
    }
    return NP_USUAL_SENSE;
}

/* Whether some item is not empty, and all such pass the test. */
static bool is_list_of(const char *value, bool (*test)(np_span), bool gaps) {
    np_list list = np_list_of(value);
    size_t filled = 0;
    for (size_t i = 0; i < list.count && i < NP_RECORD_CRITERIA; i++) {
        if (list.items[i].length > 0 ? test && !test(list.items[i]) : !gaps) {
            return false;
        }
        filled += list.items[i].length > 0;
    }
    return filled > 0 && list.count <= NP_RECORD_CRITERIA;
}

static bool is_limit(np_span item) {
    return np_span_is_number(item) || np_parse_infinity(item.at, item.length);
}

static bool is_gap(np_span item) {
    item.length -= item.at[item.length - 1] == '%';
    return is_limit(item) && item.at[0] != '-';
}

static bool are_limits(const char *value) { return is_list_of(value, is_limit, true); }
static bool are_gaps(const char *value) { return is_list_of(value, is_gap, true); }
static bool are_names(const char *value) { return is_list_of(value, NULL, false); }
static bool are_some_names(const char *value) { return is_list_of(value, NULL, true); }
static bool are_two_names(const char *value) {
    return are_names(value) && np_list_of(value).count == 2;
}
static bool is_number(const char *value) { return np_span_is_number(np_span_of(value)); }
static bool is_whole(const char *value) { return np_span_whole(np_span_of(value), NULL); }
static bool is_filler(const char *value) { return is_number(value) || strcmp(value, "skip") == 0; }
static bool is_entry(const char *value) { return is_number(value) || strcmp(value, "none") == 0; }
static bool is_mark(const char *value) { return value[0] && !np_is_blank(value[0]); }

static bool is_delimiter(const char *value) {
    return np_span_rank(np_span_of(value), "tab space comma semicolon \\t") ||
           (strlen(value) == 1 && !(value[0] & 0x80) && !strchr("\"\r\n", value[0]));
}

static bool are_delays(const char *value) {
    np_span rest = np_span_of(value);
    do {
        np_span delay = np_span_cut(&rest, ',');
        if (np_span_cut(&delay, '=').length == 0 || !np_span_is_number(np_span_trim(delay))) {
            return false;
        }
    } while (rest.length > 0);
    return true;
}

// clang-format off
static const option options[] = {
    {{"format", "FORMAT", "the format, where name and content do not show it"}, ANY_FORMAT, 0, 0},
    {{"as", "PROBLEM", "read the files as a problem that hides a graph"}, ANY_INPUT, 0, 0},
    {{"of", "STRUCTURE", "paths, simple-paths, trees, arborescences, matchings, perfect-matchings"},
     ANY_FORMAT, 0, structures},
    {{"from", "VERTEX", "start here; may be repeated"}, ANY_FORMAT, 0, 0},
    {{"to", "VERTEX", "end here; may be repeated"}, ANY_FORMAT, 0, 0},
    {{"source", "VERTEX", "the same as --from"}, ANY_FORMAT, 0, 0},
    {{"target", "VERTEX", "the same as --to"}, ANY_FORMAT, 0, 0},
    {{"via", "VERTEX", "pass through this vertex; may be repeated"}, ANY_FORMAT, 0, 0},
    {{"avoid", "VERTEX", "keep away from this vertex; may be repeated"}, ANY_FORMAT, 0, 0},
    {{"max", "L", "length at most L; a list for several weights"},
     ANY_INPUT, are_limits, "a number, or up to 16 between commas"},
    {{"min", "L", "length at least L; a list for several weights"},
     ANY_INPUT, are_limits, "a number, or up to 16 between commas"},
    {{"within", "GAP", "no worse than the optimum by GAP, such as 5 or 10%"},
     ANY_INPUT, are_gaps, "a number or percentage that is not negative, or up to 16 between commas"},
    {{"longest", NULL, "the optimum is the longest path"}, ANY_INPUT, 0, 0},
    {{"shortest", NULL, "the optimum is the shortest path"}, ANY_INPUT, 0, 0},
    {{"weight", "A,B", "weights by name or number, or hops; A:longest gives one its own sense"},
     ANY_INPUT, are_names, "up to 16 names or numbers between commas"},
    {{"vertex-weight", "A", "an attribute of the vertices to add to the weight"},
     SOME_FORMATS, are_some_names, "up to 16 names between commas"},
    {{"mass", "A", "the column that says how many times an edge counts"}, SOME_FORMATS, is_mark,
     "a name or a number"},
    {{"efficient", NULL, "keep only the edges that lead closer to the target"}, ANY_FORMAT, 0, 0},
    {{"undirected", "HOW", "take undirected edges both ways (both) or as written (forward)"},
     SOME_FORMATS, 0, "both forward"},
    {{"missing", "VALUE", "what an empty weight stands for, or skip to drop its edge"},
     SOME_FORMATS, is_filler, "a number, or skip"},
    {{"no-edge", "VALUE", "the number that stands for no edge in a matrix, or none"},
     SOME_FORMATS, is_entry, "a number, or none"},
    {{"encoding", "NAME", "the encoding of the text, such as cp1250"}, ANY_INPUT, 0, 0},
    {{"delimiter", "CHAR", "what separates the cells of a table: a character, tab or space"},
     SOME_FORMATS, is_delimiter, "one character, tab or space"},
    {{"decimal", "MARK", "the decimal mark of a table: point or comma"},
     SOME_FORMATS, 0, "point comma . ,"},
    {{"header", "yes|no", "whether the first row of a table names its columns"},
     SOME_FORMATS, 0, "yes no"},
    {{"skip", "N", "leave out the first N lines of a table"}, SOME_FORMATS, is_whole,
     "a whole number"},
    {{"comment", "MARK", "what starts a comment in a table, or none"}, SOME_FORMATS, is_mark,
     "some characters, or none"},
    {{"ends", "A,B", "the columns of an edge's source and target, by name or position"},
     SOME_FORMATS, are_two_names, "two columns with a comma between them"},
    {{"graph", "KEY", "which of several graphs in a JSON file, by the key above it"},
     SOME_FORMATS, 0, 0},
    {{"delays", "LIST", "gate delays of a circuit, such as NAND=2,NOT=0.5,other=1"},
     SOME_FORMATS, are_delays, "a list such as NAND=2,NOT=0.5"},
    {{"resource-limits", NULL, "apply the resource limits of an rcsp file"}, SOME_FORMATS, 0, 0},
    {{"acceptor", NULL, "an FST's arcs have one label"}, SOME_FORMATS, 0, 0},
    {{"transducer", NULL, "an FST's arcs have two labels"}, SOME_FORMATS, 0, 0},
    {{"symbols", "FILE", "the words behind a lattice's numbered labels"}, SOME_FORMATS, 0, 0},
    {{"acoustic-scale", "X", "multiplies a lattice's acoustic scores"}, SOME_FORMATS, is_number,
     "a number"},
    {{"lm-scale", "X", "multiplies a lattice's language-model scores"}, SOME_FORMATS, is_number,
     "a number"},
    {{"word-penalty", "X", "is added to a lattice's score or cost for each word"}, SOME_FORMATS,
     is_number, "a number"},
};
// clang-format on

enum { OPTION_COUNT = sizeof options / sizeof *options };

static const option *find_option(const char *name) {
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        if (strcmp(options[i].help.name, name) == 0) {
            return &options[i];
        }
    }
    return NULL;
}

const nearpath_reader_help *np_option_at(size_t index) {
    return index < OPTION_COUNT ? &options[index].help : NULL;
}

static nearpath_status check_value(const char *name, const char *value, nearpath_error *error) {
    const option *known = find_option(name);
    if (!known || !known->expected ||
        (known->valid ? known->valid(value) : np_span_rank(np_span_of(value), known->expected))) {
        return NEARPATH_OK;
    }
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s takes %s%s, not '%.100s'", name,
                   known->valid ? "" : "one of: ", known->expected, value);
}

static const char *usual_name(const char *name) {
    return strcmp(name, "source") == 0 ? "from" : strcmp(name, "target") == 0 ? "to" : name;
}

nearpath_status np_settings_add(np_settings *settings, const nearpath_reader_help *help,
                                const char *value, nearpath_error *error) {
    const char *name = help->name;
    if (!help->argument != !value) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s %s", name,
                       value ? "takes no value" : "needs a value");
    }
    nearpath_status status = value ? check_value(name, value, error) : NEARPATH_OK;
    if (status) {
        return status;
    }
    char *copy = value ? np_copy_text(value, strlen(value)) : np_copy_text("", 0);
    if (!copy || !np_reserve((void *)&settings->items, &settings->capacity, settings->count + 1,
                             sizeof *settings->items)) {
        free(copy);
        return NP_OUT_OF_MEMORY(error);
    }
    settings->items[settings->count++] = (np_given){usual_name(name), copy};
    return NEARPATH_OK;
}

void np_settings_release(np_settings *settings) {
    for (size_t i = 0; i < settings->count; i++) {
        free(settings->items[i].value);
    }
    free(settings->items);
}

const char *np_setting(const np_settings *settings, const char *name) {
    for (size_t i = settings->count; i-- > 0;) {
        if (strcmp(settings->items[i].name, name) == 0) {
            return settings->items[i].value;
        }
    }
    return NULL;
}

const char *np_setting_at(const np_settings *settings, const char *name, size_t index) {
    for (size_t i = 0; i < settings->count; i++) {
        if (strcmp(settings->items[i].name, name) == 0 && index-- == 0) {
            return settings->items[i].value;
        }
    }
    return NULL;
}

void np_setting_number(const np_settings *settings, const char *name, nearpath_number *number) {
    const char *value = np_setting(settings, name);
    if (value) {
        (void)nearpath_number_parse(value, strlen(value), number, NULL);
    }
}

size_t np_settings_limit_count(const np_settings *settings) {
    size_t most = 0;
    for (size_t limit = 0; limit < NP_RECORD_LIMITS; limit++) {
        size_t count = np_list_of(np_setting(settings, np_limit_options[limit])).count;
        most = count > most ? count : most;
    }
    return most;
}

bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings) {
    if (choice->asked) {
        return choice->asked == NP_LONGEST;
    }
    if (np_setting(settings, "longest") || np_setting(settings, "shortest")) {
        return np_setting(settings, "longest") != NULL;
    }
    return choice->stated ? choice->stated == NP_LONGEST : record->longest;
}

static nearpath_status apply_list(const char *value, nearpath_limit limit, size_t count,
                                  nearpath_query *query, nearpath_error *error) {
    np_list list = np_list_of(value);
    bool shared = limit == NEARPATH_WITHIN && list.count == 1;
    if (list.count > 0 && list.count != count && !shared) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s has %zu value%s for %zu weight%s; %s",
                       np_limit_options[limit], list.count, list.count == 1 ? "" : "s", count,
                       count == 1 ? "" : "s",
                       list.count < count ? "leave an item empty for no limit, as in '5,'"
                                          : "name the weights with --weight, and write decimals "
                                            "with a point");
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && list.count > 0 && i < count; i++) {
        np_span item = list.items[shared ? 0 : i];
        char text[NP_MAX_NUMBER_TEXT + 2];
        (void)snprintf(text, sizeof text, "%.*s", (int)item.length, item.at);
        status = item.length ? nearpath_query_limit(query, i, limit, text, error) : NEARPATH_OK;
    }
    return status;
}

nearpath_status np_record_apply_limits(const np_settings *settings, size_t count,
                                       nearpath_query *query, nearpath_error *error) {
    nearpath_status status = NEARPATH_OK;
    for (nearpath_limit limit = 0; !status && limit <= NEARPATH_WITHIN; limit++) {
        status =
            apply_list(np_setting(settings, np_limit_options[limit]), limit, count, query, error);
    }
    return status;
}

static bool takes(const np_problem_kind *problem, const char *own, const char *name) {
    const option *known = find_option(name);
    if (known && known->scope == ANY_INPUT) {
        return true;
    }
    for (size_t i = 0; problem && problem->options && problem->options[i].name; i++) {
        if (strcmp(problem->options[i].name, name) == 0) {
            return true;
        }
    }
    return !problem && known && (known->scope == ANY_FORMAT || np_span_rank(np_span_of(name), own));
}

nearpath_status np_settings_check(const np_settings *settings, const np_problem_kind *problem,
                                  const char *format, const char *own, nearpath_error *error) {
    static const char *const rivals[][2] = {{"longest", "shortest"}, {"acceptor", "transducer"}};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++) {
        if (np_setting(settings, rivals[i][0]) && np_setting(settings, rivals[i][1])) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s and --%s contradict each other",
                           rivals[i][0], rivals[i][1]);
        }
    }
    for (size_t i = 0; i < settings->count; i++) {
        const char *name = settings->items[i].name;
        if (!takes(problem, own, name)) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s has no effect %s %s%s", name,
                           problem ? "with --as" : "on the format",
                           problem ? problem->help.name : format,
                           problem || find_option(name) ? "" : "; it needs --as");
        }
    }
    return NEARPATH_OK;
}
