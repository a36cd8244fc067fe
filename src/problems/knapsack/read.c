/* The layouts of the published collections, and tables with a header. */
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/real.h"
#include "problems/knapsack/instance.h"

enum { MOST_ITEMS = 100000000, LINE_WORK = 300 };

typedef enum column { WEIGHT, PROFIT, COPIES, NAME, COLUMN_COUNT } column;

static nearpath_status read_item(const np_scan fields[COLUMN_COUNT], np_run *run, np_item *item) {
    nearpath_status status = np_scan_number(fields[WEIGHT], "a weight", &item->weight);
    if (status == NEARPATH_OK && np_real_sign(item->weight) < 0) {
        return NP_SCAN_FAIL(fields[WEIGHT], "a weight cannot be negative: '%.*s'",
                            NP_QUOTED(fields[WEIGHT]));
    }
    if (status == NEARPATH_OK && fields[PROFIT].at) {
        status = np_scan_number(fields[PROFIT], "a profit", &item->profit);
    }
    if (status == NEARPATH_OK && fields[COPIES].at) {
        status =
            np_scan_whole(fields[COPIES], "the number of copies", 0, NP_MOST_COPIES, &item->copies);
    }
    item->name = fields[NAME].at;
    item->name_end = fields[NAME].end;
    return status == NEARPATH_OK ? np_run_spend(run, LINE_WORK) : status;
}

/* ---- The published layouts ---- */

static nearpath_status read_capacity(np_scan word, np_instance *instance) {
    instance->has_capacity = true;
    return np_scan_number(np_scan_trimmed(word), "the capacity", &instance->capacity);
}

static nearpath_status read_rows(np_scan *rest, size_t count, bool named, np_run *run,
                                 np_instance *instance) {
    nearpath_status status = NEARPATH_OK;
    for (; status == NEARPATH_OK && instance->item_count < count; instance->item_count++) {
        np_scan line;
        if (!np_scan_line(rest, &line)) {
            return NP_SCAN_FAIL(*rest, "the file ends after %zu of its %zu items",
                                instance->item_count, count);
        }
        if (np_scan_word_count(line, "") != (named ? 3U : 2U)) {
            return NP_SCAN_FAIL(line, "expected item %zu of %zu as \"%sprofit weight\", not '%.*s'",
                                instance->item_count + 1, count, named ? "id " : "",
                                NP_QUOTED(line));
        }
        np_scan fields[COLUMN_COUNT] = {{0}};
        if (named) {
            np_scan_word(&line, "", &fields[NAME]);
        }
        np_scan_word(&line, "", &fields[PROFIT]);
        np_scan_word(&line, "", &fields[WEIGHT]);
        status = read_item(fields, run, &instance->items[instance->item_count]);
    }
    return status;
}

static bool is_solution(np_scan line, size_t count) {
    for (np_scan word; np_scan_word(&line, "", &word); count--) {
        if (!np_scan_is(word, "0") && !np_scan_is(word, "1")) {
            return false;
        }
    }
    return count == 0;
}

static nearpath_status read_ending(np_scan rest, np_instance *instance) {
    np_scan line;
    nearpath_status status = NEARPATH_OK;
    bool more = np_scan_line(&rest, &line);
    if (!instance->has_capacity) {
        if (!more) {
            return NP_SCAN_FAIL(rest, "the last line, with the capacity, is missing");
        }
        status = read_capacity(line, instance);
        more = np_scan_line(&rest, &line);
    } else if (more && is_solution(line, instance->item_count)) {
        more = np_scan_line(&rest, &line);
    }
    if (status == NEARPATH_OK && more) {
        return NP_SCAN_FAIL(line,
                            "more follows the %zu items that the first line announces: '%.*s'",
                            instance->item_count, NP_QUOTED(line));
    }
    return status;
}

static nearpath_status read_published(np_scan first, np_scan rest, np_run *run,
                                      np_instance *instance) {
    np_scan word;
    np_scan_word(&first, "", &word);
    int64_t count = 0;
    nearpath_status status = np_scan_whole(word, "the number of items", 0, MOST_ITEMS, &count);
    np_scan ahead = rest;
    np_scan second;
    instance->has_profits = true;
    instance->layout = "Jooken";
    if (status == NEARPATH_OK && first.at < first.end) {
        instance->layout = "Pisinger";
        status = read_capacity(first, instance);
    } else if (status == NEARPATH_OK && np_scan_line(&ahead, &second) &&
               np_scan_word_count(second, "") == 1) {
        instance->layout = "kplib";
        status = read_capacity(second, instance);
        rest = ahead;
    }
    if (status == NEARPATH_OK) {
        status = read_rows(&rest, (size_t)count, !instance->has_capacity, run, instance);
    }
    return status == NEARPATH_OK ? read_ending(rest, instance) : status;
}

/* ---- Tables ---- */

typedef struct table {
    char delimiter; /* a space stands for any run of blanks */
    size_t width;
    size_t place[COLUMN_COUNT]; /* from 1; 0 if the column is absent */
} table;

/* Cuts the next field off a line, without its quotes. After the last, `line->at` is NULL. */
static np_scan take_field(np_scan *line, char delimiter) {
    np_scan field = *line;
    bool quoted = false;
    bool blanks = delimiter == ' ';
    const char *at = field.at = blanks ? np_scan_trimmed(field).at : field.at;
    for (; at < line->end && (quoted || !(blanks ? np_ascii_blank(*at) : *at == delimiter)); at++) {
        quoted ^= *at == '"' && (quoted || np_scan_trimmed(field).at == at || at[-1] == '"');
    }
    field.end = at;
    line->at = at < line->end ? at + 1 : NULL;
    field = np_scan_trimmed(field);
    if (np_scan_length(field) >= 2 && *field.at == '"' && field.end[-1] == '"') {
        field.at++;
        field.end--;
    }
    return np_scan_trimmed(field);
}

static column column_named(np_scan name) {
    static const char *const names[COLUMN_COUNT][6] = {
        [WEIGHT] = {"weight", "weights", "size"},
        [PROFIT] = {"profit", "profits", "value", "values"},
        [COPIES] = {"copies", "count", "quantity", "qty", "bound"},
        [NAME] = {"name", "item", "id"}};
    for (column each = WEIGHT; each < COLUMN_COUNT; each++) {
        for (const char *const *known = names[each]; *known; known++) {
            if (np_scan_is(name, *known)) {
                return each;
            }
        }
    }
    return COLUMN_COUNT;
}

static nearpath_status read_header(np_scan line, table *header) {
    const char *delimiter = "\t;,|";
    while (*delimiter && !memchr(line.at, *delimiter, np_scan_length(line))) {
        delimiter++;
    }
    *header = (table){.delimiter = (char)(*delimiter ? *delimiter : ' ')};
    while (line.at) {
        np_scan name = take_field(&line, header->delimiter);
        column found = column_named(name);
        header->width++;
        if (found < NAME && header->place[found]) {
            return NP_SCAN_FAIL(name, "column '%.*s' means the same as column %zu; rename one",
                                NP_QUOTED(name), header->place[found]);
        }
        if (found < COLUMN_COUNT && (!header->place[found] || np_scan_is(name, "name"))) {
            header->place[found] = header->width;
        }
    }
    return NEARPATH_OK;
}

static bool names_a_total(np_scan name) {
    name = np_scan_until(&name, ':');
    return np_scan_is(name, "total") || np_scan_is(name, "totals") || np_scan_is(name, "sum") ||
           np_scan_is(name, "grand total");
}

static nearpath_status read_row(np_scan line, const table *header, np_run *run,
                                np_instance *instance) {
    np_scan fields[COLUMN_COUNT] = {{0}};
    size_t width = 0;
    size_t last_filled = 0;
    while (line.at) {
        np_scan field = take_field(&line, header->delimiter);
        width++;
        last_filled = field.at < field.end ? width : last_filled;
        for (column each = WEIGHT; each < COLUMN_COUNT; each++) {
            fields[each] = header->place[each] == width ? field : fields[each];
        }
    }
    if (last_filled == 0) {
        return NEARPATH_OK;
    }
    if (width < header->width || last_filled > header->width) {
        return NP_SCAN_FAIL(
            line, "this row has %zu fields, and the header %zu; a row must stay on one line", width,
            header->width);
    }
    if (fields[NAME].at && names_a_total(fields[NAME])) {
        return NP_SCAN_FAIL(line,
                            "'%.*s' looks like the sum of the other rows; remove or rename it",
                            NP_QUOTED(fields[NAME]));
    }
    return read_item(fields, run, &instance->items[instance->item_count++]);
}

/* The next line as it stands: a tab at either end marks an empty field, and a name may start with
 * #. */
static bool take_row(np_scan *rest, np_scan *line) {
    if (rest->at == rest->end) {
        return false;
    }
    *line = *rest;
    const char *end = memchr(rest->at, '\n', np_scan_length(*rest));
    line->end = end ? end : rest->end;
    np_scan_until(rest, '\n');
    return true;
}

static nearpath_status read_table(np_scan text, np_run *run, np_instance *instance) {
    table header = {0};
    np_scan rest = text;
    np_scan line;
    nearpath_status status = NEARPATH_OK;
    while (status == NEARPATH_OK && !header.place[WEIGHT]) {
        if (!take_row(&rest, &line)) {
            return NP_SCAN_FAIL(text, "expected the number of items, or a header with a column "
                                      "named weight");
        }
        np_scan content = np_scan_trimmed(line);
        if (content.at < content.end && *content.at != '#') {
            line.end = memchr(line.at, '\t', np_scan_length(line)) ? line.end : content.end;
            status = read_header(line, &header);
        }
    }
    instance->layout = "table";
    instance->has_profits = header.place[PROFIT] > 0;
    while (status == NEARPATH_OK && take_row(&rest, &line)) {
        np_scan content = np_scan_trimmed(line);
        bool comment = content.at < content.end && *content.at == '#' && header.place[NAME] != 1;
        status = comment
                     ? NEARPATH_OK
                     : read_row(header.delimiter == ' ' ? content : line, &header, run, instance);
    }
    if (status == NEARPATH_OK && instance->item_count == 0) {
        return NP_SCAN_FAIL(text, "the table has no items");
    }
    return status;
}

nearpath_status np_instance_read(np_scan text, int64_t copies, np_run *run, np_pool *pool,
                                 np_instance *instance) {
    /* Room goes by the lines that are there, never by the number that the file claims. */
    size_t line_count = np_scan_line_count(text);
    instance->items = np_assembly_array(run, pool, line_count, sizeof(np_item));
    if (!instance->items) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < line_count; i++) {
        instance->items[i].copies = copies;
    }
    np_scan rest = text;
    np_scan first;
    return np_scan_line(&rest, &first) && np_ascii_digit(*first.at)
               ? read_published(first, rest, run, instance)
               : read_table(text, run, instance);
}
