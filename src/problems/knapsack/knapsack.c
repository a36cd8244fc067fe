/* Packings. Each item is a stage of a chain, with one edge for each number of copies taken. */
#include <stdio.h>
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"
#include "problems/kinds.h"
#include "problems/knapsack/instance.h"

enum { WEIGHT, PROFIT, WEIGHT_COUNT };

typedef struct knapsack {
    np_excerpt file;
    np_instance instance;
    nearpath_id *first_edge; /* of each item: the one that leaves it out */
    bool has_least_profit;
    nearpath_number least_profit;
} knapsack;

static bool is_unlimited(np_excerpt limit) {
    return np_parse_infinity(limit.text.at, limit.text.length) > 0;
}

static nearpath_status read_instance(nearpath_record *record, const np_settings *settings,
                                     np_run *run) {
    knapsack *problem = record->data;
    np_instance *instance = &problem->instance;
    int64_t copies = 1;
    np_excerpt value = np_option(settings, "copies", run->error);
    nearpath_status status = NEARPATH_OK;
    if (value.text.at) {
        status = np_excerpt_whole(&value, value.text, "the number of copies", 0, NP_MOST_COPIES,
                                  &copies);
    }
    problem->file.error = run->error;
    status =
        status ? status : np_instance_read(&problem->file, settings, copies, run, record, instance);
    value = np_option(settings, np_setting(settings, "max") ? "max" : "capacity", run->error);
    if (!status && value.text.at && is_unlimited(value)) {
        instance->has_capacity = false;
    } else if (!status && value.text.at) {
        instance->has_capacity = true;
        status = np_excerpt_number(&value, value.text, "one capacity", &instance->capacity);
    }
    return status;
}

/* The core's "within" would go by the longest path, which takes every item and need not fit. */
static nearpath_status settle_within(nearpath_record *record, np_excerpt within, np_run *run) {
    knapsack *problem = record->data;
    bool percent = within.text.length > 0 && within.text.at[within.text.length - 1] == '%';
    within.text.length -= percent;
    nearpath_number gap;
    nearpath_status status =
        np_excerpt_number(&within, np_span_trim(within.text), "a number or a percentage", &gap);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (np_real_sign(gap) < 0) {
        return NP_EXCERPT_FAIL(&within, "it cannot be negative");
    }
    if (!problem->instance.has_capacity || np_real_sign(problem->instance.capacity) < 0) {
        return NP_EXCERPT_FAIL(&within, "the best packing needs a --capacity of 0 or more");
    }
    nearpath_number best;
    status = np_instance_optimum(&problem->instance, run, &best);
    if (status != NEARPATH_OK) {
        return status;
    }
    gap.exponent -= percent ? 2 : 0;
    gap = percent ? np_number_multiply(gap, best) : gap;
    problem->least_profit =
        np_number_add(best, np_number_make(-np_number_digits(gap), gap.exponent, gap.inexact));
    if (problem->least_profit.inexact) {
        return NP_EXCERPT_FAIL(&within, "the limit would have more than %d digits", NP_MAX_DIGITS);
    }
    if (!np_facts_add(&record->facts, "best_profit", "%s", np_spell(best).text)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    return NEARPATH_OK;
}

static nearpath_status settle_profit(nearpath_record *record, const np_settings *settings,
                                     np_run *run) {
    knapsack *problem = record->data;
    np_excerpt within = np_option(settings, "within", run->error);
    np_excerpt least = np_option(settings, "min-profit", run->error);
    bool has_within = within.text.at && !is_unlimited(within);
    bool has_least = least.text.at != NULL;
    problem->has_least_profit = has_within || has_least;
    if (has_within && has_least) {
        return NP_EXCERPT_FAIL(&least, "give either this or --within");
    }
    if ((problem->has_least_profit || np_setting(settings, "by-profit")) &&
        !problem->instance.has_profits) {
        return NP_EXCERPT_FAIL(
            &problem->file,
            "this needs a column named profit or value; name another with --columns profit=NAME");
    }
    return has_within  ? settle_within(record, within, run)
           : has_least ? np_excerpt_number(&least, least.text, "a profit", &problem->least_profit)
                       : NEARPATH_OK;
}

static nearpath_status make_graph(nearpath_record *record, np_run *run) {
    knapsack *problem = record->data;
    const np_instance *instance = &problem->instance;
    problem->first_edge =
        np_assembly_array(run, &record->pool, instance->item_count, sizeof(nearpath_id));
    if (!problem->first_edge) {
        return np_run_refused(run);
    }
    double edge_count = 0;
    for (size_t i = 0; i < instance->item_count; i++) {
        edge_count += (double)instance->items[i].copies + 1;
    }
    np_assembly assembly = np_assembly_start(WEIGHT_COUNT, run);
    np_assembly_expect(&assembly, edge_count, "; allow fewer copies");
    np_assembly_chain(&assembly, instance->item_count);
    for (nearpath_id i = 0; i < instance->item_count; i++) {
        const np_item *item = &instance->items[i];
        problem->first_edge[i] = (nearpath_id)assembly.edge_count;
        for (int64_t taken = 0; taken <= item->copies && assembly.status == NEARPATH_OK; taken++) {
            nearpath_number sums[WEIGHT_COUNT] = {
                np_number_multiply(item->weight, nearpath_integer(taken)),
                np_number_multiply(item->profit, nearpath_integer(taken))};
            np_assembly_edge(&assembly, i, i + 1, sums, NULL);
        }
    }
    return np_assembly_finish(&assembly, &record->graph);
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    knapsack *problem = record->data;
    nearpath_status status = read_instance(record, settings, run);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (!np_facts_add(&record->facts, "layout", "%s", problem->instance.layout) ||
        !np_facts_add(&record->facts, "items", "%zu", problem->instance.item_count)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    status = settle_profit(record, settings, run);
    return status == NEARPATH_OK ? make_graph(record, run) : status;
}

static nearpath_status ask(nearpath_record *record, const np_settings *settings,
                           nearpath_query *query, nearpath_error *error) {
    const knapsack *problem = record->data;
    bool by_profit = np_setting(settings, "by-profit") != NULL;
    size_t count = by_profit || problem->has_least_profit ? 2 : 1;
    size_t of_weight = by_profit ? 1 : 0;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < count && status == NEARPATH_OK; i++) {
        size_t weight = i == of_weight ? WEIGHT : PROFIT;
        record->criteria[i] = record->weights[weight];
        status = nearpath_query_criterion(query, weight, weight == PROFIT, error);
    }
    if (status == NEARPATH_OK && problem->instance.has_capacity) {
        status = nearpath_query_limit(query, of_weight, NEARPATH_MAX,
                                      np_spell(problem->instance.capacity).text, error);
    }
    const char *least_weight = np_setting(settings, "min");
    if (status == NEARPATH_OK && least_weight) {
        status = nearpath_query_limit(query, of_weight, NEARPATH_MIN, least_weight, error);
    }
    if (status == NEARPATH_OK && problem->has_least_profit) {
        status = nearpath_query_limit(query, 1 - of_weight, NEARPATH_MIN,
                                      np_spell(problem->least_profit).text, error);
    }
    return status;
}

/* Finds the item's name, or else spells its number from 1. Returns the copies that the edge takes.
 */
static nearpath_id name_item(const nearpath_record *record, nearpath_id edge, np_numeral *number,
                             np_span *name) {
    const knapsack *problem = record->data;
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_graph_edge(record->graph, edge, &from, &to);
    const np_item *item = &problem->instance.items[from];
    *name = item->name;
    if (name->length == 0) {
        *number = np_spell(nearpath_integer(to));
        *name = np_span_of(number->text);
    }
    return edge - problem->first_edge[from];
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const knapsack *problem = record->data;
    np_string_buffer items = {0};
    nearpath_number profit = nearpath_integer(0);
    for (size_t i = 0; i < path->edge_count; i++) {
        if (path->edges[i] == problem->first_edge[i]) {
            continue;
        }
        np_numeral number;
        np_span name;
        nearpath_id taken = name_item(record, path->edges[i], &number, &name);
        np_string_buffer_join(&items, ", ", "");
        np_string_buffer_add(&items, name.at, name.length);
        if (taken > 1) {
            np_string_buffer_print(&items, " x%u", taken);
        }
        profit = np_number_add(
            profit, np_number_multiply(problem->instance.items[i].profit, nearpath_integer(taken)));
    }
    return np_string_buffer_to_fact(&items, facts, "items") &&
           (!problem->instance.has_profits ||
            np_facts_add(facts, "profit", "%s", np_spell(profit).text));
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    np_numeral number;
    np_span name;
    nearpath_id taken = name_item(record, edge, &number, &name);
    snprintf(buffer, size, "item %.*s x%u", (int)name.length, name.at, taken);
    return buffer;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {
        .build = build, .ask = ask, .describe = describe, .label = label};
    static const char *const refused[] = {"weight", "longest", NULL};
    record->weights[WEIGHT] = "weight";
    record->weights[PROFIT] = "profit";
    nearpath_status status = np_problem_refuse(reading->settings, refused, reading->run->error);
    return status == NEARPATH_OK
               ? np_blocks_only_record(reading, "item", &hooks, sizeof(knapsack), record, found)
               : status;
}

static const nearpath_reader_help options[] = {
    {"capacity", "C", "the most weight, in place of the file's; the same as --max"},
    {"copies", "N", "how often an item may be taken, unless the file says; default 1"},
    {"min-profit", "P", "the least profit; unlike --within it needs no search for the best"},
    {"by-profit", NULL, "put profit before weight, so that list starts with the best packing"},
    {"columns", "LIST", "the columns of a table, such as weight=Mass,profit=3,copies=none"},
    NP_TABLE_OPTION_HELP,
    {NULL, NULL, NULL}};

const np_problem_kind np_knapsack_kind = {
    .help = {"knapsack", "INSTANCE", "the subsets of items that fit a capacity"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
};
