/* Splits of whole numbers into two sides of equal sum. Number i is the edges 2i (left, plus) and
 * 2i + 1 (right, minus) of a chain, so a path's length is the difference of the two sums. */
#include <stdio.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"
#include "problems/kinds.h"

enum { NUMBER_WORK = 100 };

static const char SEPARATORS[] = ",;";

typedef struct partition {
    np_excerpt file;
    nearpath_number *numbers;
    size_t count;
} partition;

/* Whether a word such as 12,345 could be one number as well as two. */
static bool has_digit_groups(np_span word) {
    for (size_t i = 0; i < word.length; i++) {
        if ((word.at[i] == ',') != ((word.length - i) % 4 == 0)) {
            return false;
        }
    }
    return word.length > 4 && word.length % 4 != 0;
}

static nearpath_status read_word(partition *problem, const np_excerpt *file, np_span list,
                                 bool alone, np_run *run) {
    if ((!alone && has_digit_groups(list)) || (np_span_has(list, ';') && np_span_has(list, ','))) {
        return NP_FAIL_AT(file, list,
                          "'%.*s' may be one number or several; leave out the commas, or "
                          "put a space after each",
                          NP_SHOW(list));
    }
    for (size_t left = np_count_words(list, SEPARATORS); left > 0; left--) {
        np_span word = np_take_word(&list, SEPARATORS);
        nearpath_number *number = &problem->numbers[problem->count++];
        nearpath_status status = np_run_spend(run, NUMBER_WORK);
        status = status ? status : np_excerpt_number(file, word, "a whole number", number);
        if (status) {
            return status;
        }
        np_length whole = 0;
        if (!np_real_in_units(*number, 0, &whole)) {
            return NP_FAIL_AT(file, word, "'%.*s' is not a whole number of at most 30 digits",
                              NP_SHOW(word));
        }
    }
    return NEARPATH_OK;
}

/* Whether there are three lines or more, and each is its own number and one more. */
static bool has_numbered_lines(np_span rest) {
    uint64_t first = 0;
    uint64_t count = 0;
    for (np_span line; np_next_content(&rest, "#", &line); count++) {
        uint64_t number = 0;
        bool whole = np_span_whole(np_take_word(&line, SEPARATORS), &number);
        first = count == 0 ? number : first;
        if (!whole || first > 1 || number != first + count ||
            np_count_words(line, SEPARATORS) != 1) {
            return false;
        }
    }
    return count > 2;
}

static nearpath_status read_numbers(const np_excerpt *file, np_run *run, nearpath_record *record) {
    partition *problem = record->data;
    np_span rest = file->text;
    problem->count = 0;
    problem->numbers = np_assembly_array(run, &record->pool, np_count_words(rest, SEPARATORS),
                                         sizeof *problem->numbers);
    nearpath_status status = problem->numbers ? NEARPATH_OK : np_run_refused(run);
    bool alone = np_count_words(rest, "") == 1;
    for (np_span line; !status && np_next_line(&rest, &line);) {
        line = np_span_cut(&line, '#');
        for (np_span word; !status && np_next_word(&line, &word);) {
            status = read_word(problem, file, word, alone, run);
        }
    }
    if (!status && problem->count == 0) {
        return NP_EXCERPT_FAIL(file, "there is no number in it");
    }
    if (!status && has_numbered_lines(file->text) &&
        !np_record_warn(record, "the first column counts the lines, and is among the numbers to "
                                "split; --column 2 leaves it out")) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    return status;
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    static const np_list_form form = {
        read_numbers, NULL, "number numbers value values weight weights size sizes amount"};
    partition *problem = record->data;
    problem->file.error = run->error;
    nearpath_status status = np_tabular_list(&problem->file, &form, settings, run, record);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (!np_facts_add(&record->facts, "numbers", "%zu", problem->count)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    np_assembly assembly = np_assembly_start(1, run);
    np_assembly_chain(&assembly, problem->count);
    for (nearpath_id i = 0; i < problem->count && assembly.status == NEARPATH_OK; i++) {
        nearpath_number right = np_number_make(-np_number_digits(problem->numbers[i]),
                                               problem->numbers[i].exponent, false);
        np_assembly_edge(&assembly, i, i + 1, &problem->numbers[i], NULL);
        np_assembly_edge(&assembly, i, i + 1, &right, NULL);
    }
    return np_assembly_finish(&assembly, &record->graph);
}

static nearpath_status ask(nearpath_record *record, const np_settings *settings,
                           nearpath_query *query, nearpath_error *error) {
    record->criteria[0] = record->weights[0];
    nearpath_status status = nearpath_query_criterion(query, 0, false, error);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (np_setting(settings, "max") || np_setting(settings, "min")) {
        if (np_setting(settings, "within")) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "with --as partition, give either --within or --min and --max");
        }
        return np_record_apply_limits(settings, 1, query, error);
    }
    const char *gap = np_setting(settings, "within");
    if (gap && np_parse_infinity(gap, strlen(gap)) > 0) {
        return NEARPATH_OK;
    }
    nearpath_number most = nearpath_integer(0);
    status = np_option_number(settings, "within", error, &most);
    if (status == NEARPATH_OK && np_real_sign(most) < 0) {
        status = NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--within cannot be negative");
    }
    if (status == NEARPATH_OK) {
        status = nearpath_query_limit(query, 0, NEARPATH_MAX, np_spell(most).text, error);
    }
    nearpath_number least = np_number_make(-np_number_digits(most), most.exponent, false);
    return status == NEARPATH_OK
               ? nearpath_query_limit(query, 0, NEARPATH_MIN, np_spell(least).text, error)
               : status;
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const partition *problem = record->data;
    np_string_buffer sides[2] = {{0}};
    for (size_t i = 0; i < path->edge_count; i++) {
        np_string_buffer_join(&sides[path->edges[i] % 2], " ", np_spell(problem->numbers[i]).text);
    }
    bool added = np_string_buffer_to_fact(&sides[0], facts, "left");
    return np_string_buffer_to_fact(&sides[1], facts, "right") && added;
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const partition *problem = record->data;
    snprintf(buffer, size, "number %u (%s) %s", edge / 2 + 1,
             np_spell(problem->numbers[edge / 2]).text, edge % 2 ? "right" : "left");
    return buffer;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {
        .build = build, .ask = ask, .describe = describe, .label = label};
    static const char *const refused[] = {"weight", "longest", NULL};
    record->weights[0] = "difference";
    nearpath_status status = np_problem_refuse(reading->settings, refused, reading->run->error);
    return status == NEARPATH_OK
               ? np_blocks_only_record(reading, "number", &hooks, sizeof(partition), record, found)
               : status;
}

static const nearpath_reader_help options[] = {NP_LIST_OPTION_HELP, {NULL, NULL, NULL}};

const np_problem_kind np_partition_kind = {
    .help = {"partition", "NUMBERS", "splits of whole numbers into two sides of equal sum"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
};
