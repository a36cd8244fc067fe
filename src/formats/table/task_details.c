/* The columns of a task table beside its key and links: the outline and the durations. */
#include "formats/table/columns.h"

bool np_is_yes(np_span cell) { return np_span_rank(cell, "yes true 1 ja oui sí wahr") > 0; }

static bool is_yes_or_no(np_span cell) {
    return np_is_yes(cell) || cell.length == 0 || np_span_rank(cell, "no false 0 nein non falsch");
}

static bool is_level(np_span cell) { return np_span_whole(np_without_zero_fraction(cell), NULL); }
static bool is_dotted(np_span cell) { return np_span_has(np_without_zero_fraction(cell), '.'); }

static bool is_time(np_span cell) {
    np_span number;
    return np_split_time(cell, &number) && np_is_numeric(number);
}

static void offer_outline(np_task_columns *columns, size_t column, np_outline_kind kind,
                          bool certain) {
    if (columns->outline_kind == NP_NO_OUTLINE ||
        (certain == columns->outline_certain ? kind < columns->outline_kind : certain)) {
        columns->outline = column;
        columns->outline_kind = kind;
        columns->outline_certain = certain;
    }
}

static void find_outline(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    columns->outline = columns->summary = NP_NO_COLUMN;
    for (size_t i = 0; i < table->width; i++) {
        np_span name = table->names[i];
        bool outline = np_heading_has(name, "outline wbs indent indentation psp gliederungsebene "
                                            "gliederungsnummer");
        bool level = np_heading_has(name, "level depth indent indentation gliederungsebene");
        if (i == columns->links[0] || i == columns->links[1] || np_rank_as_predecessors(name) ||
            np_rank_as_successors(name)) {
            continue;
        }
        if (level && np_excerpt_mostly(excerpt, i, is_level) &&
            (outline || np_heading_rank(name, "level depth tasklevel"))) {
            offer_outline(columns, i, NP_OUTLINE_LEVELS, outline);
        } else if ((outline || i == columns->key) && np_excerpt_count(excerpt, i, is_dotted) > 0) {
            offer_outline(columns, i, NP_OUTLINE_CODES, outline);
        } else if (np_heading_has(name, "parent")) {
            offer_outline(columns, i, NP_OUTLINE_PARENTS, false);
        } else if (np_heading_has(name, "summary sammelvorgang") &&
                   np_excerpt_count(excerpt, i, is_yes_or_no) == excerpt->rows) {
            columns->summary = i;
        }
    }
    if (table->dialect.delimiter != ' ') {
        offer_outline(columns, columns->title == NP_NO_COLUMN ? columns->key : columns->title,
                      NP_OUTLINE_INDENTS, false);
    }
}

/* A column of times with their unit is a duration under any heading that does not deny it. */
static void rank_durations(const np_excerpt *excerpt, np_task_columns *columns) {
    const np_table *table = excerpt->table;
    for (size_t i = 0; i < table->width; i++) {
        np_span name = table->names[i];
        size_t rank = np_rank_as_duration(name);
        bool times = np_excerpt_mostly(excerpt, i, is_time);
        if (rank == 0 && times && !np_heading_has(name, "slack float lag lead delay variance")) {
            rank = UINT8_MAX;
        }
        bool measured = times || table->numeric[i] || rank < NP_RANK_OF_WORDS;
        bool taken = i == columns->key || i == columns->title || i == columns->links[0] ||
                     i == columns->links[1];
        columns->duration_ranks[i] = (uint8_t)(measured && !taken ? rank : 0);
    }
}

void np_find_task_details(const np_excerpt *excerpt, np_task_columns *columns) {
    find_outline(excerpt, columns);
    rank_durations(excerpt, columns);
}
