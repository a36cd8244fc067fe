/* Items in a table, whose headings say which column is which. */
#include "problems/common/tabular.h"
#include "problems/knapsack/instance.h"

typedef enum role { WEIGHT, PROFIT, COPIES, NAME, ROLE_COUNT } role;

/* How a heading speaks for a role, from the least telling to the most. */
typedef enum evidence { SILENT, HINTED, IN_WORDS, WITH_UNIT, EXACT } evidence;

static const struct {
    const char *name, *headings, *words, *hints;
} ROLES[ROLE_COUNT] = {
    {"weight", "weight weights size", "weight weights size wt mass gewicht poids peso", ""},
    {"profit", "profit profits value values",
     "profit profits value values benefit utility wert valeur valor", ""},
    {"copies", "copies count quantity qty bound", "copies quantity qty",
     "count stock available units pieces anzahl menge"},
    {"name", "name item id", "name item id label description", ""}};

static evidence evidence_for(role wanted, np_span heading) {
    if (np_span_rank(heading, ROLES[wanted].headings)) {
        return EXACT;
    }
    if (np_heading_rank(heading, ROLES[wanted].headings)) {
        return WITH_UNIT;
    }
    /* "Value per weight" and "total weight" are computed from the columns that count. */
    size_t role_count = 0;
    for (role each = WEIGHT; each < NAME; each++) {
        role_count += np_heading_has(heading, ROLES[each].words);
    }
    bool derived = role_count > (wanted == NAME ? 0 : 1) ||
                   np_heading_has(heading, "total ratio density cumulative capacity limit");
    bool initial = wanted <= PROFIT && np_span_rank(heading, wanted == WEIGHT ? "w" : "p v");
    if (!derived && (initial || np_heading_has(heading, ROLES[wanted].words))) {
        return IN_WORDS;
    }
    return np_heading_has(heading, ROLES[wanted].hints) ? HINTED : SILENT;
}

/* A title, or a line cut at the wrong delimiter, may have the word "weight" in it too. */
static bool is_header(const np_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        np_span cell = row->cells[i];
        evidence found = evidence_for(WEIGHT, cell);
        size_t words = np_count_words(cell, ",;|");
        if (found >= IN_WORDS &&
            words <= (row->count > 1       ? 4
                      : found == WITH_UNIT ? 2
                                           : 1) &&
            !np_span_has(cell, ';') && np_span_count(cell, ',') <= (row->count > 1)) {
            return true;
        }
    }
    return false;
}

static nearpath_status refuse_rivals(const np_table *table, role wanted, size_t first,
                                     size_t second) {
    return NP_TEXT_FAIL(
        table->text,
        "the %s may be in '%s' or in '%s'; rename one, or choose with --columns %s=NAME",
        ROLES[wanted].name, table->names[first].at, table->names[second].at, ROLES[wanted].name);
}

/* Takes the column with the most telling heading, and warns of one that might be meant instead. */
static nearpath_status find_column(const np_table *table, role wanted, size_t *column) {
    evidence best = SILENT;
    evidence second = SILENT;
    size_t rival = NP_NO_COLUMN;
    *column = NP_NO_COLUMN;
    for (size_t i = 0; table->has_header && i < table->width; i++) {
        evidence found = evidence_for(wanted, table->names[i]);
        if (found > best || (wanted == NAME && np_span_is(table->names[i], "name"))) {
            second = best;
            rival = *column;
            best = found;
            *column = i;
        } else if (found > second) {
            second = found;
            rival = i;
        }
    }
    if (wanted == NAME || best == SILENT) {
        return NEARPATH_OK;
    }
    if (best == second && (wanted == WEIGHT || best == EXACT)) {
        return refuse_rivals(table, wanted, *column, rival);
    }
    /* A column of words, such as "Value class", is no evidence against a table that has no profits.
     */
    if (wanted != WEIGHT && best < EXACT &&
        (best == second || best == HINTED || !table->numeric[*column])) {
        rival = *column;
        *column = NP_NO_COLUMN;
    }
    return rival == NP_NO_COLUMN || !table->numeric[rival] ||
                   np_record_warn(table->record,
                                  "the column '%s' is not used; if it has the %s, say so with "
                                  "--columns %s=NAME",
                                  table->names[rival].at, ROLES[wanted].name, ROLES[wanted].name)
               ? NEARPATH_OK
               : NP_OUT_OF_MEMORY(table->run->error);
}

static nearpath_status find_columns(const np_table *table, size_t columns[ROLE_COUNT]) {
    np_excerpt option = np_option(table->settings, "columns", table->run->error);
    bool given[ROLE_COUNT] = {0};
    nearpath_status status = NEARPATH_OK;
    for (np_span rest = option.text; !status && rest.length > 0;) {
        np_span name = np_span_cut(&rest, ',');
        size_t rank =
            np_span_rank(np_span_trim(np_span_cut(&name, '=')), "weight profit copies name");
        if (rank == 0) {
            return NP_EXCERPT_FAIL(&option,
                                   "expected a list such as weight=Mass,profit=3,copies=none");
        }
        given[rank - 1] = true;
        columns[rank - 1] = NP_NO_COLUMN;
        status =
            np_span_is(name, "none")
                ? status
                : np_tabular_named_column(table, &option, np_span_trim(name), &columns[rank - 1]);
    }
    for (role each = WEIGHT; !status && each < ROLE_COUNT; each++) {
        status = given[each] ? status : find_column(table, each, &columns[each]);
        for (role other = WEIGHT; !given[each] && other < ROLE_COUNT; other++) {
            columns[each] =
                given[other] && columns[other] == columns[each] ? NP_NO_COLUMN : columns[each];
        }
    }
    if (!status && columns[WEIGHT] == NP_NO_COLUMN) {
        return NP_TEXT_FAIL(table->text, "expected the number of items, or a header with a column "
                                         "named weight; name another with --columns weight=NAME");
    }
    return status;
}

static nearpath_status read_item(np_table *table, const size_t columns[ROLE_COUNT], np_item *item) {
    char texts[NAME][NP_SPELLING_TEXT];
    np_span cells[NAME] = {{0}};
    nearpath_status status = NEARPATH_OK;
    for (role each = WEIGHT; !status && each < NAME; each++) {
        if (columns[each] != NP_NO_COLUMN) {
            status = np_table_respell(table, np_row_cell(&table->row, columns[each]), texts[each],
                                      &cells[each]);
        }
    }
    np_excerpt row = {np_span_of(""), np_text_name(table->text), np_text_line_number(table->text),
                      table->run->error};
    status = status ? status : np_item_read(&row, cells[WEIGHT], cells[PROFIT], item);
    if (!status && cells[COPIES].at) {
        status = np_excerpt_whole(&row, cells[COPIES], "the number of copies", 0, NP_MOST_COPIES,
                                  &item->copies);
    }
    np_span name = np_row_cell(&table->row, columns[NAME]);
    if (status || name.length == 0) {
        return status;
    }
    item->name = (np_span){np_pool_adopt(&table->record->pool, np_copy_text(name.at, name.length)),
                           name.length};
    return item->name.at ? NEARPATH_OK : NP_OUT_OF_MEMORY(table->run->error);
}

static nearpath_status read_items(np_table *table, np_instance *instance) {
    size_t columns[ROLE_COUNT];
    nearpath_status status = find_columns(table, columns);
    if (status) {
        return status;
    }
    instance->layout = "table";
    instance->has_profits = columns[PROFIT] != NP_NO_COLUMN;
    /* An item may be named #3. */
    if (columns[NAME] == 0 && !table->dialect.comment) {
        table->dialect.comment = "# ";
    }
    bool numbers[NP_MAX_COLUMNS] = {0};
    for (role each = WEIGHT; each < NAME; each++) {
        if (columns[each] != NP_NO_COLUMN) {
            numbers[columns[each]] = true;
        }
    }
    status = np_table_find_mark(table, numbers);
    while (!status && !(status = np_tabular_next(table)) && table->row.count > 0) {
        status = read_item(table, columns, &instance->items[instance->item_count++]);
    }
    return status || instance->item_count > 0 ? status
                                              : NP_TEXT_FAIL(table->text, "the table has no items");
}

nearpath_status np_instance_read_table(const np_excerpt *file, const np_settings *settings,
                                       np_run *run, nearpath_record *record,
                                       np_instance *instance) {
    np_table *table = NULL;
    np_table_form form = {.is_header = is_header, .header = NP_HEADER_YES};
    nearpath_status status = np_tabular_open(file, settings, run, record, form, &table);
    status = status ? status : read_items(table, instance);
    np_tabular_close(table);
    return status;
}
