/* Edge lists: a row for each edge, between blanks or as CSV, with or without a header. */
#include "base/nearest.h"
#include "formats/graph/tabular.h"
#include "formats/parsers/edges/dictionary.h"
#include "formats/parsers/edges/fast_path.h"
#include "formats/parsers/format.h"
#include "formats/table/marks.h"
#include "formats/table/spelling.h"

/* The names of the two ends, the most telling first. */
static const char *const end_names[2] = {
    "source from tail src origin parent predecessor pred u start begin init von quelle de origen "
    "node1 vertex1 v1 id1 nodea",
    "target to head dst dest destination tgt sink child successor succ v end finish term nach ziel "
    "vers destino node2 vertex2 v2 id2 nodeb"};

typedef struct used_column {
    size_t column;
    np_attribute *attribute;
    bool rounded;
} used_column;

typedef struct edge_list {
    np_draft *draft;
    np_table *table;
    size_t ends[2], label, direction, roles; /* columns */
    bool escaped, has_total;
    size_t column_of[NP_MAX_COLUMNS]; /* by attribute */
    bool rounded[NP_MAX_COLUMNS];
    used_column used[NP_RECORD_CRITERIA + 1];
    size_t used_count;
    size_t least_width;
} edge_list;

static bool is_header(const np_row *row) {
    return np_find_column(row->cells, row->count, end_names[0], true) != NP_NO_COLUMN &&
           np_find_column(row->cells, row->count, end_names[1], true) != NP_NO_COLUMN;
}

/* Whether the first row is a header of edges. The formats whose signs lie further down yield to it,
 * since a vertex may have any name. Between blanks a title may say "from" and "to" as well. */
static bool fits(np_sample sample) {
    np_row row;
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        np_span rest = sample.text;
        if (np_row_next(&rest, (np_dialect){*delimiter, NULL}, &row)) {
            row.count = *delimiter == ' ' && row.count > 2 ? 2 : row.count;
            bool numeric = false;
            for (size_t i = 0; i < row.count; i++) {
                numeric |= np_is_numeric(row.cells[i]);
            }
            if (!numeric && is_header(&row)) {
                return true;
            }
        }
    }
    return false;
}

static nearpath_status find_given_end(const np_table *table, np_span item, size_t *column) {
    char wanted[128];
    size_t length = 0;
    np_append(wanted, sizeof wanted, &length, "%.*s", NP_SHOW(item));
    np_nearest nearest = {.wanted = wanted};
    for (*column = 0; table->has_header && *column < table->width; ++*column) {
        if (np_span_is(item, table->names[*column].at)) {
            return NEARPATH_OK;
        }
        np_nearest_offer(&nearest, table->names[*column].at);
    }
    uint64_t position = 0;
    if (np_span_whole(item, &position) && position >= 1 && position <= table->width) {
        *column = position - 1;
        return NEARPATH_OK;
    }
    return NP_TEXT_FAIL(table->text, "--ends: there is no column '%s'%s%.100s%s", wanted,
                        nearest.best ? "; the nearest is '" : "", nearest.best ? nearest.best : "",
                        nearest.best ? "'" : "");
}

/* An end whose name is unknown is the first column that is nothing else. */
static size_t first_free_column(const edge_list *list) {
    const np_table *table = list->table;
    for (size_t i = 0; i < table->width; i++) {
        np_span name = table->names[i];
        bool other = table->has_header && table->width > 2 &&
                     (name.length == 0 || np_standing_of(name, false) == NP_LIKELY ||
                      np_find_column(&name, 1, "id edge edgeid index no nr unnamed0", false) == 0);
        if (!other && i != list->ends[0] && i != list->ends[1]) {
            return i;
        }
    }
    return NP_NO_COLUMN;
}

static nearpath_status find_ends(edge_list *list) {
    const np_table *table = list->table;
    np_list given = np_list_of(np_setting(list->draft->settings, "ends"));
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < 2; i++) {
        list->ends[i] = np_find_column(table->names, table->width, end_names[i], true);
        status = given.count ? find_given_end(table, given.items[i], &list->ends[i]) : NEARPATH_OK;
    }
    bool guessed = list->ends[0] == NP_NO_COLUMN || list->ends[1] == NP_NO_COLUMN;
    for (size_t i = 0; i < 2; i++) {
        list->ends[i] = list->ends[i] == NP_NO_COLUMN ? first_free_column(list) : list->ends[i];
    }
    if (status || (table->width < 2 && !table->has_header)) {
        return status;
    }
    if (list->ends[0] == NP_NO_COLUMN || list->ends[1] == NP_NO_COLUMN ||
        list->ends[0] == list->ends[1]) {
        return NP_TEXT_FAIL(list->draft->text, "the header does not show a source and a target "
                                               "column; name them with --ends A,B");
    }
    return guessed && table->has_header
               ? np_draft_fact(list->draft, "ends", "from column '%.60s' to column '%.60s'",
                               table->names[list->ends[0]].at, table->names[list->ends[1]].at)
               : NEARPATH_OK;
}

static np_span unescaped(const edge_list *list, np_span name) {
    return np_span_from(name, list->escaped && name.length > 0 && name.at[0] == '\'');
}

/* A column such as "time" that holds no numbers yields to a weight that does. */
static np_standing standing_of(const np_table *table, size_t column, np_span name) {
    np_standing standing = np_standing_of(name, table->numeric[column]);
    for (size_t i = 0; standing == NP_LIKELY && !table->numeric[column] && i < table->width; i++) {
        if (table->numeric[i] && np_standing_of(table->names[i], true) == NP_LIKELY) {
            standing = NP_BY_NAME;
        }
    }
    return standing;
}

static nearpath_status declare_named(edge_list *list, size_t column) {
    np_draft *draft = list->draft;
    np_span name = list->table->names[column];
    np_marks marks = np_take_marks(&name);
    np_attribute attribute = {.standing = standing_of(list->table, column, name)};
    if (marks.has[NP_MARK_SHORTEST] || marks.has[NP_MARK_LONGEST]) {
        attribute.standing = NP_DECLARED;
        attribute.sense = marks.has[NP_MARK_LONGEST] ? NP_LONGEST : NP_SHORTEST;
    } else if (marks.has[NP_MARK_MASS]) {
        attribute.standing = NP_MASS;
    } else if (marks.has[NP_MARK_ROLES]) {
        list->roles = column;
    } else if (np_span_is(name, "label")) {
        list->label = column;
    } else if (np_span_is(name, "type")) {
        list->direction = column;
    }
    for (size_t i = 0; i < NP_RECORD_LIMITS; i++) {
        attribute.limits[i] = marks.limits[i].length ? np_draft_keep(draft, marks.limits[i]) : NULL;
    }
    list->rounded[column] = marks.has[NP_MARK_ROUNDED];
    return draft->record->pool.failed ? NP_OUT_OF_MEMORY(draft->run->error)
                                      : np_draft_declare(draft, unescaped(list, name), attribute);
}

/* Where no column has numbers, the third is the weight all the same, and its words are refused. */
static nearpath_status declare_unnamed(edge_list *list, size_t column) {
    np_draft *draft = list->draft;
    size_t numeric = 0;
    for (size_t i = 0; i < list->table->width; i++) {
        numeric += list->table->numeric[i] && i != list->ends[0] && i != list->ends[1];
    }
    bool candidate = numeric ? list->table->numeric[column] : draft->attribute_count == 0;
    size_t number = 1;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        number += draft->attributes[i].standing == NP_NUMBERS;
    }
    char origin[32];
    char name[32];
    size_t lengths[2] = {0};
    np_append(origin, sizeof origin, &lengths[0], "column %zu", column + 1);
    np_append(name, sizeof name, &lengths[1], numeric > 1 ? "weight%zu" : "weight", number);
    np_attribute attribute = {.standing = candidate ? NP_NUMBERS : NP_BY_NAME,
                              .origin = np_draft_keep(draft, np_span_of(origin))};
    return attribute.origin
               ? np_draft_declare(draft, np_span_of(candidate ? name : origin), attribute)
               : NP_OUT_OF_MEMORY(draft->run->error);
}

static nearpath_status declare_columns(edge_list *list) {
    np_draft *draft = list->draft;
    const np_table *table = list->table;
    if (table->has_header) {
        np_span name = table->names[list->ends[0]];
        np_marks marks = np_take_marks(&name);
        list->escaped = list->table->verbatim = marks.has[NP_MARK_ESCAPED];
        draft->record->efficient = marks.has[NP_MARK_EFFICIENT];
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t column = 0; !status && column < table->width; column++) {
        if (column != list->ends[0] && column != list->ends[1]) {
            list->column_of[draft->attribute_count] = column;
            status = (table->has_header ? declare_named : declare_unnamed)(list, column);
        }
    }
    return status;
}

static nearpath_status find_used(edge_list *list) {
    bool chosen[NP_MAX_COLUMNS] = {0};
    size_t last = list->ends[0] > list->ends[1] ? list->ends[0] : list->ends[1];
    for (size_t i = 0; i < list->draft->attribute_count; i++) {
        size_t column = list->column_of[i];
        chosen[column] = list->draft->attributes[i].used;
        if (chosen[column]) {
            list->used[list->used_count++] =
                (used_column){column, &list->draft->attributes[i], list->rounded[column]};
            last = column > last ? column : last;
        }
    }
    /* Between blanks, a cell that is left out moves those after it. */
    list->least_width = list->table->dialect.delimiter == ' ' ? list->table->width : last + 1;
    return np_table_find_mark(list->table, chosen);
}

/* Digits, a capital E and an exponent; the digits are right to a unit. */
static nearpath_status read_rounded(edge_list *list, np_attribute *attribute, np_span cell) {
    nearpath_status status = np_draft_value(list->draft, attribute, cell);
    nearpath_number *value = &attribute->value;
    nearpath_number power = {0};
    np_span digits = np_span_cut(&cell, 'E');
    if (!status && !np_span_has(digits, '.') &&
        !nearpath_number_parse(cell.at, cell.length, &power, NULL) && power.low < 10000 &&
        !nearpath_number_parse(digits.at, digits.length, value, NULL)) {
        value->exponent += power.negative ? -(int32_t)power.low : (int32_t)power.low;
        value->inexact = true;
    }
    return status;
}

static nearpath_status read_values(edge_list *list) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < list->used_count; i++) {
        const used_column *used = &list->used[i];
        np_span cell = np_row_cell(&list->table->row, used->column);
        status = used->rounded && np_span_has(cell, 'E')
                     ? read_rounded(list, used->attribute, cell)
                     : np_draft_cell(list->draft, list->table, used->attribute, cell);
    }
    return status;
}

static nearpath_status read_end(edge_list *list, size_t side, nearpath_id *vertex) {
    np_span name = np_row_cell(&list->table->row, list->ends[side]);
    name = list->escaped ? name : np_span_trim(name);
    if (name.length == 0) {
        return NP_TEXT_FAIL(list->draft->text, "the edge has no %s%s", side ? "target" : "source",
                            list->draft->edge_count || list->table->has_header
                                ? ""
                                : "; --skip N leaves out a title");
    }
    return np_draft_vertex(list->draft, unescaped(list, name), vertex);
}

static nearpath_status read_role(edge_list *list, np_span word) {
    for (nearpath_role role = 0; role <= NEARPATH_VISIT; role++) {
        if (np_span_is(word, np_role_words[role])) {
            nearpath_id vertex = 0;
            nearpath_status status = read_end(list, 0, &vertex);
            status = status ? status : read_values(list);
            return status ? status : np_draft_mark(list->draft, vertex, role, true);
        }
    }
    return NP_TEXT_FAIL(list->draft->text,
                        "a row is an edge, a start, an end or a vertex, not '%.*s'", NP_SHOW(word));
}

static nearpath_status read_row(edge_list *list) {
    np_draft *draft = list->draft;
    const np_row *row = &list->table->row;
    if (list->table->width < 2) {
        return NP_TEXT_FAIL(draft->text,
                            "expected the two ends of an edge, not '%.*s'; see --format, "
                            "--delimiter and --skip",
                            NP_SHOW(row->cells[0]));
    }
    bool fillable = row->width + 1 == list->least_width && row->width >= 2 &&
                    np_setting(draft->settings, "missing");
    if (row->count > list->table->width || (row->width < list->least_width && !fillable)) {
        return np_table_refuse_width(list->table);
    }
    np_span role = np_row_cell(row, list->roles);
    if (role.length > 0 && !np_span_is(role, "edge")) {
        return read_role(list, role);
    }
    nearpath_id ends[2] = {0};
    if (np_row_cell(row, list->ends[1]).length == 0) {
        bool total = draft->edge_count > 0 && !list->has_total && np_is_total(row->cells[0]);
        list->has_total |= total;
        return total ? np_table_note_total(list->table) : read_end(list, 1, &ends[1]);
    }
    nearpath_status status = read_values(list);
    for (size_t side = 0; !status && !draft->lacking && side < 2; side++) {
        status = read_end(list, side, &ends[side]);
    }
    np_span direction = np_row_cell(row, list->direction); /* as Gephi writes it */
    draft->undirected = direction.length > 0 && np_span_rank(direction, "directed undirected")
                            ? np_span_is(direction, "undirected")
                            : draft->both_ways;
    return status ? status
                  : np_draft_edge(draft, ends[0], ends[1],
                                  unescaped(list, np_row_cell(row, list->label)));
}

/* False if the rows have more to them than the lane knows of. */
static bool open_lane(const edge_list *list, np_fast_path *lane) {
    const np_table *table = list->table;
    bool plain = table->width >= 2 && !table->dialect.comment && !list->escaped &&
                 !np_is_digit(table->dialect.delimiter) && list->label == NP_NO_COLUMN &&
                 list->direction == NP_NO_COLUMN && list->roles == NP_NO_COLUMN;
    *lane = (np_fast_path){.draft = list->draft, .table = list->table};
    for (size_t side = 0; plain && side < 2; side++) {
        lane->uses[list->ends[side]] = side ? NP_HEAD : NP_TAIL;
    }
    for (size_t i = 0; i < list->used_count; i++) {
        plain &= !list->used[i].rounded;
        lane->uses[list->used[i].column] = NP_VALUE;
        lane->values[list->used[i].column] = &list->used[i].attribute->value;
    }
    return plain;
}

static nearpath_status read_rows(edge_list *list) {
    nearpath_status status = find_ends(list);
    status = status ? status : declare_columns(list);
    status = status ? status : np_draft_choose(list->draft);
    status = status ? status : find_used(list);
    np_fast_path lane;
    bool fast = !status && open_lane(list, &lane);
    list->draft->undirected = list->draft->both_ways;
    while (!status) {
        status = fast ? np_fast_path_run(&lane) : NEARPATH_OK;
        status = status ? status : np_table_next(list->table);
        if (status || list->table->row.count == 0) {
            break;
        }
        status = read_row(list);
    }
    if (!status && list->table->mark == ',') {
        status = np_draft_fact(list->draft, "decimal", "comma");
    }
    return status;
}

static nearpath_status read_edges(np_draft *draft) {
    edge_list list = {
        .draft = draft, .label = NP_NO_COLUMN, .direction = NP_NO_COLUMN, .roles = NP_NO_COLUMN};
    nearpath_status status =
        np_draft_open_table(draft, (np_table_form){.is_header = is_header}, &list.table);
    if (!status) {
        status = list.table->has_dictionaries ? np_read_dictionaries(draft, list.table)
                                              : read_rows(&list);
    }
    np_table_close(list.table);
    return status;
}

const np_format np_edges_format = {
    .help = {"edges", ".csv .tsv .edges .edgelist", "edge list: between blanks, CSV or TSV"},
    .title = "edge list",
    .options = NP_TABLE_OPTIONS " ends mass undirected",
    .fits = fits,
    .read = read_edges,
};
