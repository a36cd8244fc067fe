/* A task table in memory. Rows may refer to later ones, so all are read before a graph is made:
 * tasks.c reads them, links.c their links, outline.c finds the summary rows, and precedence.c turns
 * the links into edges. */
#ifndef NP_FORMATS_PARSERS_SCHEDULES_PLAN_H
#define NP_FORMATS_PARSERS_SCHEDULES_PLAN_H

#include "formats/graph/lexicon.h"
#include "formats/graph/tabular.h"
#include "formats/table/columns.h"

#define NP_NO_TASK UINT32_MAX

/* The cells that are kept of a row. Those of the weights follow. */
typedef enum np_task_cell {
    NP_CELL_PREDECESSORS,
    NP_CELL_SUCCESSORS,
    NP_CELL_KEY,
    NP_CELL_TITLE,
    NP_CELL_OUTLINE,
    NP_CELL_SUMMARY,
    NP_CELL_WEIGHTS
} np_task_cell;

typedef struct np_task {
    size_t line;
    nearpath_id parent; /* the summary row that it is directly under, or NP_NO_TASK */
    nearpath_id vertex; /* NP_NO_TASK for a summary row or a row of sums */
    uint32_t depth;     /* the number of summary rows that it is under */
    uint32_t indent;    /* of its cell in the outline's column, in bytes */
    bool summary, linked;
    nearpath_number duration;
} np_task;

/* Which end of the earlier task holds up which end of the later one. */
typedef enum np_link_kind {
    NP_FINISH_TO_START,
    NP_START_TO_START,
    NP_FINISH_TO_FINISH,
    NP_START_TO_FINISH
} np_link_kind;

typedef struct np_link {
    nearpath_id ends[2]; /* rows: the earlier and the later */
    nearpath_id written; /* the row that has it */
    np_link_kind kind;
    np_span lag; /* empty for none */
} np_link;

typedef struct np_plan {
    np_draft *draft;
    np_table *table;
    np_task_columns columns;
    size_t column_of[NP_MAX_COLUMNS];          /* by attribute */
    np_attribute *weights[NP_RECORD_CRITERIA]; /* those of the tasks that are in use */
    size_t weight_count;
    size_t duration_count, duration; /* how many of them are durations, and the first such */
    const char *unit;                /* of the durations, once one has it */

    np_task *tasks; /* by row */
    size_t task_count, task_capacity;
    char *text; /* of all cells, one after another */
    size_t text_size, text_capacity;
    size_t *cell_ends;
    size_t cell_count, cell_capacity;

    np_lexicon keys, titles;
    bool titles_repeat;
    np_link *links;
    size_t link_count, link_capacity;
} np_plan;

static inline np_span np_plan_cell(const np_plan *plan, size_t row, size_t cell) {
    size_t index = row * (NP_CELL_WEIGHTS + plan->weight_count) + cell;
    size_t start = index ? plan->cell_ends[index - 1] : 0;
    return (np_span){plan->text + start, plan->cell_ends[index] - start};
}

/* Makes messages name the line of this row. */
static inline void np_plan_point_at(const np_plan *plan, size_t row) {
    np_text_point_at(plan->draft->text, plan->tasks[row].line);
}

/* Finds a row by its key, or by its title if no two are alike. */
bool np_plan_find(const np_plan *plan, np_span name, nearpath_id *row);

/* Takes the unit off a time, and refuses a unit that differs from those before. */
nearpath_status np_plan_take_unit(np_plan *plan, np_span *time);

nearpath_status np_plan_read_links(np_plan *plan);

/* What a row's first duration, or else its first weight, plainly is; 0 if it is not plain. */
nearpath_number np_plan_rough_duration(const np_plan *plan, size_t row);

/* Sets each task's parent and depth, and whether it is a summary. */
nearpath_status np_plan_find_outline(np_plan *plan);

/* The lowest row that both are under or are, or NP_NO_TASK. */
nearpath_id np_plan_common_summary(const np_plan *plan, nearpath_id first, nearpath_id second);

/* Adds the edges, and the ends that leads call for, once the tasks have their vertices. */
nearpath_status np_plan_add_edges(np_plan *plan);

#endif
