/* Edge lists: a row for each edge, between blanks or as CSV, with or without a header. */
#include "formats/graph/tabular.h"
#include "formats/parsers/edges/dictionary.h"
#include "formats/parsers/edges/fast_path.h"
#include "formats/parsers/format.h"
#include "formats/table/columns.h"
#include "formats/table/marks.h"
#include "formats/table/square.h"

typedef struct used_column {
    size_t column;
    np_attribute *attribute;
    bool rounded;
} used_column;

typedef struct edge_list {
    np_draft *draft;
    np_table *table;
    np_edge_columns columns;
    size_t label, direction, roles; /* columns */
    bool escaped, has_total;
    size_t column_of[NP_MAX_COLUMNS]; /* by attribute */
    bool rounded[NP_MAX_COLUMNS];
    used_column used[NP_RECORD_CRITERIA + 1];
    size_t used_count;
    size_t least_width;
} edge_list;

static bool is_structural(const edge_list *list, size_t column) {
    const np_edge_columns *columns = &list->columns;
    return column == columns->ends[0] || column == columns->ends[1] || column == columns->arrow ||
           (column == 0 && columns->indexed);
}

static np_span unescaped(const edge_list *list, np_span name) {
    return np_span_from(name, list->escaped && name.length > 0 && name.at[0] == '\'');
}

/* A column such as "time" that holds no numbers yields to a weight that does. */
static np_standing standing_of(const np_table *table, size_t column, np_span name) {
    np_standing standing = np_standing_of(name, table->numeric[column]);
    for (size_t i = 0; standing == NP_LIKELY && !table->numeric[column] && i < table->width; i++) {
        if (table->numeric[i] && np_suggests_weight(table->names[i])) {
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
        numeric += list->table->numeric[i] && !is_structural(list, i);
    }
    bool candidate = numeric ? list->table->numeric[column]
                             : draft->attribute_count == 0 && column > list->columns.ends[0] &&
                                   column > list->columns.ends[1];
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
        np_span name = table->names[list->columns.ends[0]];
        np_marks marks = np_take_marks(&name);
        list->escaped = list->table->verbatim = marks.has[NP_MARK_ESCAPED];
        draft->record->efficient = marks.has[NP_MARK_EFFICIENT];
        if (marks.structure != NEARPATH_PATHS && !np_setting(draft->settings, "of")) {
            draft->structure = draft->record->structure = marks.structure;
        }
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t column = 0; !status && column < table->width; column++) {
        if (!is_structural(list, column)) {
            list->column_of[draft->attribute_count] = column;
            status = (table->has_header ? declare_named : declare_unnamed)(list, column);
        }
    }
    return status;
}

static nearpath_status find_used(edge_list *list) {
    bool chosen[NP_MAX_COLUMNS] = {0};
    const size_t *ends = list->columns.ends;
    size_t last = ends[0] > ends[1] ? ends[0] : ends[1];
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

/* Such as "5 km" or "$5". */
static bool is_quantity(np_span cell) {
    size_t sign = np_span_starts(cell, "$")        ? 1
                  : np_span_starts(cell, "\u00a3") ? 2
                  : np_span_starts(cell, "\u20ac") ? 3
                                                   : 0;
    size_t length = sign;
    while (length < cell.length &&
           (np_is_digit(cell.at[length]) || strchr(".,", cell.at[length]))) {
        length++;
    }
    np_span unit = np_span_trim(np_span_from(cell, length));
    np_span number;
    return length > sign && (sign > 0 || np_split_time(cell, &number) ||
                             np_span_rank(unit, "m km mi miles ft ms ns us kg $ \u20ac eur usd"));
}

/* Edges that are only counted, though they have numbers with a unit. The choice of weights has
 * already warned of headings that suggest a weight. */
static nearpath_status warn_of_quantities(edge_list *list) {
    np_table *table = list->table;
    np_sample body;
    if (list->used_count > 0 || list->draft->wanted.count > 0) {
        return NEARPATH_OK;
    }
    nearpath_status status = np_text_peek(table->text, NP_SAMPLE_BYTES, &body);
    bool found = !status && np_row_next(&body.text, table->dialect, &table->row);
    for (size_t i = 0; found && i < table->row.count; i++) {
        np_span cell = table->row.cells[i];
        if (!is_structural(list, i) && !np_suggests_weight(table->names[i]) && is_quantity(cell)) {
            return NP_TABLE_WARN(
                table,
                "every edge weighs 1, and column %zu is not used, as '%.*s' is not a plain number",
                i + 1, NP_SHOW(cell));
        }
    }
    return status;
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

static nearpath_status read_name(edge_list *list, np_span name, size_t end, nearpath_id *vertex) {
    name = list->escaped ? name : np_span_trim(name);
    if (name.length == 0) {
        return NP_TEXT_FAIL(list->draft->text, "the edge has no %s%s", end ? "target" : "source",
                            list->draft->edge_count || list->table->has_header
                                ? ""
                                : "; --skip N leaves out a title");
    }
    name = list->columns.whole_names ? np_whole_name(name) : unescaped(list, name);
    return np_draft_vertex(list->draft, name, vertex);
}

static nearpath_status read_end(edge_list *list, size_t end, nearpath_id *vertex) {
    return read_name(list, np_row_cell(&list->table->row, list->columns.ends[end]), end, vertex);
}

/* Each row's own arrow says which way it goes. A sign may follow the second name, as in "a -> b:
 * 5". */
static nearpath_status read_arrow(edge_list *list, nearpath_id ends[2]) {
    const np_row *row = &list->table->row;
    np_span cell = np_row_cell(row, list->columns.arrow);
    np_span names[2] = {np_row_cell(row, 0), np_row_cell(row, 2)};
    np_arrow arrow = list->columns.arrow ? np_arrow_of(cell) : np_split_at_arrow(cell, names);
    if (!arrow) {
        return NP_TEXT_FAIL(list->draft->text,
                            "expected one arrow, as in the other rows, not '%.*s'", NP_SHOW(cell));
    }
    names[1].length -= names[1].length > 1 && strchr(":;,", names[1].at[names[1].length - 1]);
    list->draft->undirected |= arrow == NP_EITHER_WAY;
    nearpath_status status = read_name(list, names[0], 0, &ends[arrow == NP_BACKWARD]);
    return status ? status : read_name(list, names[1], 1, &ends[arrow != NP_BACKWARD]);
}

static nearpath_status read_role(edge_list *list, np_span word) {
    np_draft *draft = list->draft;
    size_t role = 0;
    while (!np_span_is(word, np_role_words[role])) {
        if (++role == NP_ROW_ROLES) {
            return NP_TEXT_FAIL(draft->text,
                                "the role of a row is edge, undirected, start, end, vertex, zone, "
                                "via or avoid, not '%.*s'",
                                NP_SHOW(word));
        }
    }
    nearpath_id vertex = 0;
    bool weighted = role <= NEARPATH_VISIT;
    nearpath_status status = read_end(list, 0, &vertex);
    status = status || !weighted ? status : read_values(list);
    if (status || role <= NEARPATH_ZONE) {
        return status ? status : np_draft_mark(draft, vertex, (nearpath_role)role, weighted);
    }
    return np_draft_restrict(draft, vertex, role == NP_ROW_VIA ? NP_VIA : NP_AVOID);
}

static nearpath_status read_row(edge_list *list) {
    np_draft *draft = list->draft;
    const np_row *row = &list->table->row;
    if (list->columns.ends[0] == NP_NO_COLUMN) {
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
    if (role.length > 0 && !np_span_rank(role, "edge undirected")) {
        return read_role(list, role);
    }
    nearpath_id ends[2] = {0};
    if (np_row_cell(row, list->columns.ends[1]).length == 0) {
        bool total = draft->edge_count > 0 && !list->has_total && np_is_total(row->cells[0]);
        list->has_total |= total;
        return total ? np_table_note_total(list->table) : read_end(list, 1, &ends[1]);
    }
    nearpath_status status = read_values(list);
    np_span direction = np_row_cell(row, list->direction); /* as Gephi writes it */
    draft->undirected = direction.length > 0 && np_span_rank(direction, "directed undirected")
                            ? np_span_is(direction, "undirected")
                            : draft->both_ways || np_span_is(role, "undirected");
    if (list->columns.arrow != NP_NO_COLUMN) {
        status = status ? status : read_arrow(list, ends);
    } else {
        status = status ? status : read_end(list, 0, &ends[0]);
        status = status ? status : read_end(list, 1, &ends[1]);
    }
    return status ? status
                  : np_draft_edge(draft, ends[0], ends[1],
                                  unescaped(list, np_row_cell(row, list->label)));
}

/* False if the rows have more to them than the fast path knows of. */
static bool open_fast_path(const edge_list *list, np_fast_path *fast) {
    const np_table *table = list->table;
    bool plain = table->width >= 2 && list->columns.arrow == NP_NO_COLUMN &&
                 !table->dialect.comment && !list->escaped &&
                 !np_is_digit(table->dialect.delimiter) && list->label == NP_NO_COLUMN &&
                 list->direction == NP_NO_COLUMN && list->roles == NP_NO_COLUMN;
    *fast = (np_fast_path){.draft = list->draft,
                           .form = {.table = table, .whole_names = list->columns.whole_names}};
    memset(fast->form.uses, NP_UNUSED, sizeof fast->form.uses);
    for (size_t end = 0; plain && end < 2; end++) {
        fast->form.uses[list->columns.ends[end]] = end ? NP_HEAD : NP_TAIL;
    }
    for (size_t i = 0; i < list->used_count; i++) {
        plain &= !list->used[i].rounded;
        np_fast_path_use(fast, list->used[i].column, &list->used[i].attribute->value);
    }
    return plain;
}

static bool is_used(const edge_list *list, size_t column) {
    for (size_t i = 0; i < list->used_count; i++) {
        if (list->used[i].column == column) {
            return true;
        }
    }
    return false;
}

static nearpath_status read_rows(edge_list *list) {
    nearpath_status status = np_find_edge_columns(list->table, &list->columns);
    list->draft->free_names = list->columns.free_names;
    status = status ? status : declare_columns(list);
    status = status ? status : np_draft_choose(list->draft);
    status = status ? status : find_used(list);
    status = status ? status : warn_of_quantities(list);
    np_fast_path fast;
    bool plain = !status && open_fast_path(list, &fast);
    list->draft->undirected = list->draft->both_ways;
    while (!status) {
        status = plain ? np_fast_path_run(&fast) : NEARPATH_OK;
        status = status ? status : np_table_next(list->table);
        if (status || list->table->row.count == 0) {
            break;
        }
        status = read_row(list);
    }
    if (list->draft->labels && !is_used(list, list->label)) {
        np_labels_list(list->draft->labels);
    }
    if (!status && list->table->mark == ',') {
        status = np_draft_fact(list->draft, "decimal", "comma");
    }
    return status;
}

static nearpath_status warn_of_square(np_draft *draft) {
    if (np_format_is_given(draft->settings) || np_setting(draft->settings, "ends")) {
        return NEARPATH_OK;
    }
    np_square square;
    nearpath_status status = np_square_find(draft->text, draft->settings, draft->run, &square);
    np_square_release(&square, draft->run);
    return status || square.kind != NP_LIKELY_EDGES
               ? status
               : np_draft_warn(draft, "the square table is taken for an edge list but may be a "
                                      "matrix; say which with --format edges or --format matrix");
}

static nearpath_status read_edges(np_draft *draft) {
    edge_list list = {
        .draft = draft, .label = NP_NO_COLUMN, .direction = NP_NO_COLUMN, .roles = NP_NO_COLUMN};
    nearpath_status status = warn_of_square(draft);
    status = status ? status
                    : np_draft_open_table(draft, (np_table_form){.is_header = np_heads_graph},
                                          &list.table);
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
    .read = read_edges,
};
