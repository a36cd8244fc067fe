/* Task tables, and how they are told from edge lists. The ends of edges are found in
 * edge_columns.c. */
#include "formats/table/columns.h"

/* A table may be very wide, and pairs of columns are compared. */
enum { MOST_NAMED_ENDS = 32 };

/* ---- The header ---- */

/* The best pairing of a source with a target. If `plainly`, it leaves out the pairs that task
 * tables have too: start and finish, predecessor and successor. */
static np_pairing best_pairing(const np_span *names, size_t count, bool plainly) {
    np_end_heading ends[MOST_NAMED_ENDS];
    size_t found = 0;
    for (size_t i = 0; i < count && found < MOST_NAMED_ENDS; i++) {
        np_end_heading end = ends[found] = np_end_heading_of(names[i]);
        found += end.end >= 0 && !(plainly && (end.temporal || end.linking));
    }
    np_pairing best = NP_UNPAIRED;
    for (size_t i = 0; i < found * found; i++) {
        np_pairing pairing = np_pairing_of(ends[i / found], ends[i % found]);
        best = pairing > best ? pairing : best;
    }
    return best;
}

static bool has_column(const np_span *names, size_t count, size_t (*rank_of)(np_span)) {
    return np_best_column(names, count, rank_of) != NP_NO_COLUMN;
}

static bool has_whole_heading(const np_span *names, size_t count, size_t (*rank_of)(np_span)) {
    size_t column = np_best_column(names, count, rank_of);
    return column != NP_NO_COLUMN && rank_of(names[column]) < NP_RANK_OF_WORDS;
}

/* Such as "step,after,3", "step,after,x,3" or "0 1 no after", in a graph of words. */
static bool is_edge(const np_row *row) {
    return np_is_numeric(np_row_cell(row, 2)) ||
           (row->count == 4 && np_is_numeric(row->cells[3])) ||
           (np_is_numeric(row->cells[0]) && np_is_numeric(np_row_cell(row, 1)));
}

bool np_heads_tasks(const np_row *row) {
    const np_span *names = row->cells;
    size_t count = row->count;
    return count > 1 &&
           (has_column(names, count, np_rank_as_predecessors) ||
            has_column(names, count, np_rank_as_successors)) &&
           (has_column(names, count, np_rank_as_id) || has_column(names, count, np_rank_as_title) ||
            (count > 2 && has_column(names, count, np_rank_as_duration))) &&
           !is_edge(row);
}

static bool has_letters(const np_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        for (size_t at = 0; at < row->cells[i].length; at++) {
            if ((unsigned char)row->cells[i].at[at] >= 'A') {
                return true;
            }
        }
    }
    return false;
}

bool np_heads_graph(const np_row *row) {
    /* In "start -> end" the words are vertices. */
    return row->count > 1 && has_letters(row) && np_arrow_of(row->cells[1]) == NP_NO_ARROW &&
           (best_pairing(row->cells, row->count, false) >= NP_PAIRED_ACROSS || np_heads_tasks(row));
}

bool np_opens_with_header(np_sample sample) {
    np_row row;
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        np_span rest = sample.text;
        if (np_row_next(&rest, (np_dialect){*delimiter, NULL}, &row)) {
            /* Between blanks a title may say "from" and "to" as well. */
            row.count = *delimiter == ' ' && row.count > 2 ? 2 : row.count;
            bool numeric = false;
            for (size_t i = 0; i < row.count; i++) {
                numeric |= np_is_numeric(row.cells[i]);
            }
            if (!numeric && np_heads_graph(&row)) {
                return true;
            }
        }
    }
    return false;
}

/* ---- Links ---- */

typedef struct link_tally {
    size_t named, unknown; /* links that name a row, and those that do not */
    size_t empty;          /* cells */
    size_t own;            /* cells that name their own row */
} link_tally;

/* Also by its first word, as in "A B", or by what precedes the kind of link, as in "3FS+2d". */
static bool names_row(const np_excerpt *excerpt, size_t key, np_span link) {
    if (np_excerpt_holds(excerpt, key, link)) {
        return true;
    }
    for (size_t at = 1; at < link.length && at < 200; at++) {
        np_span type = {link.at + at, link.length - at < 2 ? 1 : 2};
        if ((link.at[at] == ' ' || np_span_rank(type, "fs ss ff sf")) &&
            np_excerpt_holds(excerpt, key, (np_span){link.at, at})) {
            return true;
        }
    }
    return false;
}

static link_tally tally_links(const np_excerpt *excerpt, size_t column, size_t key) {
    link_tally tally = {0};
    for (size_t row = 0; row < excerpt->rows; row++) {
        np_span rest = np_excerpt_cell(excerpt, row, column);
        bool known = np_excerpt_holds(excerpt, key, rest);
        tally.named += known;
        tally.own += known && np_span_equal(rest, np_excerpt_cell(excerpt, row, key));
        tally.empty += !known && np_is_nothing(rest);
        char separator = np_list_separator(rest);
        for (bool listed = !known && !np_is_nothing(rest); listed && rest.length > 0;) {
            np_span link = np_bare_item(np_span_cut(&rest, separator));
            bool named = names_row(excerpt, key, link);
            tally.named += named;
            tally.unknown += !named && !np_span_rank(link, "0 start end finish");
        }
    }
    return tally;
}

static bool names_rows(link_tally tally) {
    return tally.named > tally.unknown && 2 * tally.own < tally.named;
}

bool np_looks_like_links(const np_excerpt *excerpt, size_t column, size_t key) {
    link_tally tally = tally_links(excerpt, column, key);
    return names_rows(tally) && tally.empty > 0;
}

static size_t first_links(const np_task_columns *columns) {
    return columns->links[columns->links[0] == NP_NO_COLUMN];
}

/* How many links name another row by this column. */
static size_t count_uses(const np_excerpt *excerpt, const np_task_columns *columns, size_t key) {
    size_t uses = 0;
    for (size_t i = 0; key != NP_NO_COLUMN && i < 2; i++) {
        if (columns->links[i] != NP_NO_COLUMN) {
            link_tally tally = tally_links(excerpt, columns->links[i], key);
            uses += tally.named - tally.own;
        }
    }
    return uses;
}

static bool may_be_key(const np_excerpt *excerpt, size_t column) {
    np_span name = excerpt->table->names[column];
    return !np_rank_as_predecessors(name) && !np_rank_as_successors(name) &&
           !np_rank_as_duration(name) && !np_suggests_weight(name) &&
           !np_names_other_numbers(name) && np_excerpt_is_key(excerpt, column);
}

/* The key by the headings. Returns how many links it and the title account for. */
static size_t propose_key(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    size_t id = np_best_column(table->names, table->width, np_rank_as_id);
    size_t title = columns->title = np_best_column(table->names, table->width, np_rank_as_title);
    size_t by_id = count_uses(excerpt, columns, id);
    size_t by_title = count_uses(excerpt, columns, title);
    bool by_heading = id != NP_NO_COLUMN && np_rank_as_id(table->names[id]) < NP_RANK_OF_WORDS &&
                      (by_id == by_title || np_excerpt_is_key(excerpt, id));
    bool id_is_key = id != NP_NO_COLUMN &&
                     (title == NP_NO_COLUMN || by_id > by_title || by_heading ||
                      (!np_excerpt_is_key(excerpt, title) && np_excerpt_is_key(excerpt, id)));
    columns->key = id_is_key ? id : title;
    return by_title + (id_is_key ? by_id : 0);
}

/* The key is the column whose names the links use most, and the headings decide a tie. Returns a
 * rival that they cannot decide against, or NP_NO_COLUMN. */
static size_t find_key(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    size_t most = propose_key(excerpt, columns);
    size_t proposed = columns->key;
    bool telling =
        proposed != NP_NO_COLUMN && np_rank_as_id(table->names[proposed]) <= NP_RANK_OF_WORDS;
    size_t rival = NP_NO_COLUMN;
    for (size_t i = 0; i < table->width; i++) {
        if (i == proposed || i == columns->title || !may_be_key(excerpt, i)) {
            continue;
        }
        size_t uses = count_uses(excerpt, columns, i);
        /* "Unique ID Predecessors" says which of two ids it means. */
        bool meant = table->names[i].length > 2 &&
                     np_span_starts(table->names[first_links(columns)], table->names[i].at);
        if (columns->key == NP_NO_COLUMN || uses > most || (meant && uses == most)) {
            columns->key = i;
            most = uses;
            telling = meant;
            rival = NP_NO_COLUMN;
        } else if (uses == most && uses > 0 && !telling &&
                   np_excerpt_count_equal(excerpt, i, columns->key) < excerpt->rows) {
            rival = i;
        }
    }
    columns->title = columns->key == columns->title ? NP_NO_COLUMN : columns->title;
    return rival;
}

/* Finds the links and the key, and returns the key's rival. */
static size_t find_links(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    columns->links[0] = np_best_column(table->names, table->width, np_rank_as_predecessors);
    columns->links[1] = np_best_column(table->names, table->width, np_rank_as_successors);
    columns->key = columns->title = NP_NO_COLUMN;
    /* A table may have both columns and fill in only the successors. */
    if (columns->links[0] != NP_NO_COLUMN && columns->links[1] != NP_NO_COLUMN &&
        np_excerpt_count(excerpt, columns->links[0], np_is_nothing) == excerpt->rows) {
        columns->links[0] = NP_NO_COLUMN;
    }
    return first_links(columns) == NP_NO_COLUMN ? NP_NO_COLUMN : find_key(excerpt, columns);
}

/* Links may name a row by its key or by its title. */
static link_tally best_tally(const np_excerpt *excerpt, const np_task_columns *columns,
                             size_t column) {
    link_tally by_key = tally_links(excerpt, column, columns->key);
    link_tally by_title =
        columns->title == NP_NO_COLUMN ? by_key : tally_links(excerpt, column, columns->title);
    return by_title.named > by_key.named ? by_title : by_key;
}

/* ---- Tasks or edges ---- */

static bool is_zero(np_span cell) { return np_span_is(cell, "0"); }

/* "predecessor" and "successor" may also be the ends of edges, with a column that names each edge.
 * If edges and vertices are both numbered, only a row without a link tells the two apart: some task
 * comes first, but every edge has two ends. */
static bool are_tasks_linked_both_ways(const np_excerpt *excerpt, const np_task_columns *columns) {
    link_tally before = best_tally(excerpt, columns, columns->links[0]);
    link_tally after = best_tally(excerpt, columns, columns->links[1]);
    bool zeros = np_excerpt_count(excerpt, columns->links[0], is_zero) > 0 &&
                 np_excerpt_count(excerpt, columns->links[1], is_zero) > 0;
    bool closed = before.unknown + after.unknown == 0 && before.own + after.own == 0 &&
                  np_excerpt_count(excerpt, columns->links[0], np_is_numeric) < excerpt->rows;
    return (before.empty > 0 && after.empty > 0) ||
           (names_rows(before) && (zeros || closed || !excerpt->table->numeric[columns->key]));
}

static bool are_tasks(const np_excerpt *excerpt, const np_task_columns *columns) {
    const np_span *names = excerpt->table->names;
    size_t width = excerpt->table->width;
    if (columns->key == NP_NO_COLUMN) {
        return false;
    }
    link_tally tally = best_tally(excerpt, columns, first_links(columns));
    bool unique = np_excerpt_is_key(excerpt, columns->key);
    if (best_pairing(names, width, true) >= NP_PAIRED_BY_STEM) {
        return names_rows(tally) && tally.empty > 0 && unique;
    }
    if (columns->links[0] != NP_NO_COLUMN && columns->links[1] != NP_NO_COLUMN &&
        np_end_heading_of(names[columns->links[0]]).linking &&
        np_end_heading_of(names[columns->links[1]]).linking) {
        return are_tasks_linked_both_ways(excerpt, columns);
    }
    bool keyed =
        has_column(names, width, np_rank_as_id) || has_column(names, width, np_rank_as_title);
    bool plain = (has_whole_heading(names, width, np_rank_as_predecessors) ||
                  has_whole_heading(names, width, np_rank_as_successors)) &&
                 (has_whole_heading(names, width, np_rank_as_id) ||
                  has_whole_heading(names, width, np_rank_as_title));
    bool timed = has_column(names, width, np_rank_as_duration);
    /* Such headings make a task table even of bad rows, which are then refused as tasks. */
    return plain || (keyed && timed && (tally.empty > 0 || names_rows(tally))) ||
           (tally.empty > 0 && (names_rows(tally) || (timed && tally.unknown == 0)));
}

nearpath_status np_holds_tasks(np_text *text, const np_settings *settings, np_run *run,
                               bool *tasks) {
    *tasks = false;
    np_table *table = NULL;
    np_sample body;
    np_excerpt excerpt = {0};
    nearpath_status status = np_table_preview(text, settings, run, np_heads_graph, &table, &body);
    if (!status && (has_column(table->names, table->width, np_rank_as_predecessors) ||
                    has_column(table->names, table->width, np_rank_as_successors))) {
        status = np_excerpt_take(table, body, &excerpt);
    }
    if (!status && excerpt.table) {
        np_task_columns columns;
        (void)find_links(&excerpt, &columns);
        *tasks = are_tasks(&excerpt, &columns);
    }
    np_excerpt_release(&excerpt);
    np_table_close(table);
    return status;
}

/* ---- The columns of tasks ---- */

/* The option names the columns of an edge's ends: the predecessors and the key, or the key and the
 * successors. */
static void take_given_links(const np_excerpt *excerpt, const size_t ends[2],
                             np_task_columns *columns) {
    const np_table *table = excerpt->table;
    bool forward = np_rank_as_successors(table->names[ends[1]]) ||
                   (!np_rank_as_predecessors(table->names[ends[0]]) &&
                    np_excerpt_count(excerpt, ends[1], np_is_nothing) >
                        np_excerpt_count(excerpt, ends[0], np_is_nothing));
    columns->key = ends[!forward];
    columns->links[forward] = ends[forward];
    columns->links[!forward] = NP_NO_COLUMN;
    size_t title = np_best_column(table->names, table->width, np_rank_as_title);
    columns->title = title == ends[0] || title == ends[1] ? NP_NO_COLUMN : title;
}

static nearpath_status find_and_check_links(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    size_t rival = find_links(excerpt, columns);
    if (rival != NP_NO_COLUMN) {
        size_t links = first_links(columns) + 1;
        bool forward = columns->links[0] == NP_NO_COLUMN;
        return NP_TEXT_FAIL(table->text,
                            "the links may name tasks by column %zu or by column %zu; say which, "
                            "as with --format tasks --ends %zu,%zu",
                            columns->key + 1, rival + 1, forward ? rival + 1 : links,
                            forward ? links : rival + 1);
    }
    if (columns->key == NP_NO_COLUMN) {
        return NP_TEXT_FAIL(table->text,
                            "expected a header with the columns task, duration and predecessors; "
                            "name other columns with --ends PREDECESSORS,TASK");
    }
    /* Beside predecessors, "blocks" may speak of other projects, and then it is no use. */
    if (columns->links[0] != NP_NO_COLUMN && columns->links[1] != NP_NO_COLUMN && excerpt->whole &&
        best_tally(excerpt, columns, columns->links[1]).unknown > 0) {
        const char *name = table->names[columns->links[1]].at;
        columns->links[1] = NP_NO_COLUMN;
        return NP_TABLE_WARN(table, "the column '%.60s' is not used, as it names unknown tasks",
                             name);
    }
    return NEARPATH_OK;
}

nearpath_status np_find_task_columns(np_table *table, np_task_columns *columns) {
    *columns = (np_task_columns){0};
    np_sample body;
    np_excerpt excerpt = {0};
    size_t given[2];
    nearpath_status status = np_find_given_ends(table, given);
    status = status ? status : np_text_peek(table->text, NP_SAMPLE_BYTES, &body);
    status = status ? status : np_excerpt_take(table, body, &excerpt);
    if (!status && given[0] != NP_NO_COLUMN) {
        take_given_links(&excerpt, given, columns);
    } else if (!status) {
        status = find_and_check_links(&excerpt, columns);
    }
    if (!status) {
        np_find_task_details(&excerpt, columns);
    }
    np_excerpt_release(&excerpt);
    return status;
}
