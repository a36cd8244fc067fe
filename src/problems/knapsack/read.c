/* The layouts of the published collections, and how they are told from a table. */
#include "problems/common/assembly.h"
#include "problems/common/real.h"
#include "problems/common/tabular.h"
#include "problems/knapsack/instance.h"

enum { MOST_ITEMS = 100000000, LINE_WORK = 300 };

nearpath_status np_item_read(const np_excerpt *file, np_span weight, np_span profit,
                             np_item *item) {
    nearpath_status status = np_excerpt_number(file, weight, "a weight", &item->weight);
    if (!status && np_real_sign(item->weight) < 0) {
        return NP_FAIL_AT(file, weight, "a weight cannot be negative: '%.*s'", NP_SHOW(weight));
    }
    return status || !profit.at ? status
                                : np_excerpt_number(file, profit, "a profit", &item->profit);
}

static nearpath_status read_capacity(const np_excerpt *file, np_span word, np_instance *instance) {
    instance->has_capacity = true;
    return np_excerpt_number(file, np_span_trim(word), "the capacity", &instance->capacity);
}

static nearpath_status read_rows(const np_excerpt *file, np_span *rest, size_t count, np_run *run,
                                 np_instance *instance) {
    bool named = !instance->has_capacity;
    nearpath_status status = NEARPATH_OK;
    for (; !status && instance->item_count < count; instance->item_count++) {
        np_span line;
        if (!np_next_content(rest, "#", &line)) {
            return NP_FAIL_AT(file, *rest, "the file ends after %zu of its %zu items",
                              instance->item_count, count);
        }
        np_span words[3];
        if (np_split_words(line, words, 3) != (named ? 3U : 2U)) {
            return NP_FAIL_AT(file, line,
                              "expected item %zu of %zu as \"%sprofit weight\", not '%.*s'",
                              instance->item_count + 1, count, named ? "id " : "", NP_SHOW(line));
        }
        np_item *item = &instance->items[instance->item_count];
        item->name = named ? words[0] : (np_span){0};
        status = np_item_read(file, words[named + 1], words[named], item);
        status = status ? status : np_run_spend(run, LINE_WORK);
    }
    return status;
}

static bool is_solution(np_span line, size_t count) {
    for (np_span word; np_next_word(&line, &word); count--) {
        if (!np_span_rank(word, "0 1")) {
            return false;
        }
    }
    return count == 0;
}

static nearpath_status read_ending(const np_excerpt *file, np_span rest, np_instance *instance) {
    np_span line;
    nearpath_status status = NEARPATH_OK;
    bool more = np_next_content(&rest, "#", &line);
    if (!instance->has_capacity) {
        if (!more) {
            return NP_FAIL_AT(file, rest, "the last line, with the capacity, is missing");
        }
        status = read_capacity(file, line, instance);
        more = np_next_content(&rest, "#", &line);
    } else if (more && is_solution(line, instance->item_count)) {
        more = np_next_content(&rest, "#", &line);
    }
    if (!status && more) {
        return NP_FAIL_AT(file, line,
                          "more follows the %zu items that the first line announces: '%.*s'",
                          instance->item_count, NP_SHOW(line));
    }
    return status;
}

static nearpath_status read_published(const np_excerpt *file, np_span first, np_span rest,
                                      np_run *run, np_instance *instance) {
    int64_t count = 0;
    nearpath_status status = np_excerpt_whole(file, np_take_word(&first, ""), "the number of items",
                                              0, MOST_ITEMS, &count);
    np_span ahead = rest;
    np_span second;
    instance->has_profits = true;
    instance->layout = "Jooken";
    if (!status && first.length > 0) {
        instance->layout = "Pisinger";
        status = read_capacity(file, first, instance);
    } else if (!status && np_next_content(&ahead, "#", &second) &&
               np_count_words(second, "") == 1) {
        instance->layout = "kplib";
        status = read_capacity(file, second, instance);
        rest = ahead;
    }
    status = status ? status : read_rows(file, &rest, (size_t)count, run, instance);
    return status ? status : read_ending(file, rest, instance);
}

/* The number of items, perhaps with a capacity; the title of a table may start with a number too.
 */
static bool announces_items(np_span line) {
    np_span words[2];
    size_t count = np_split_words(line, words, 2);
    return np_span_is_number(words[0]) && (count == 1 || (count == 2 && np_is_numeric(words[1])));
}

nearpath_status np_instance_read(const np_excerpt *file, const np_settings *settings,
                                 int64_t copies, np_run *run, nearpath_record *record,
                                 np_instance *instance) {
    /* Room goes by the lines that are there, never by the number that the file claims. */
    size_t line_count = np_span_count(file->text, '\n') + 1;
    instance->items = np_assembly_array(run, &record->pool, line_count, sizeof(np_item));
    if (!instance->items) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < line_count; i++) {
        instance->items[i].copies = copies;
    }
    np_span rest = file->text;
    np_span first;
    bool declared = np_tabular_declared(settings) || np_setting(settings, "columns");
    return !declared && np_next_content(&rest, "#", &first) && announces_items(first)
               ? read_published(file, first, rest, run, instance)
               : np_instance_read_table(file, settings, run, record, instance);
}
