/* A planner's table: a row for each task, with its duration and its predecessors. */
#include "formats/parsers/format.h"
#include "formats/parsers/schedules/plan.h"
#include "number/decimal.h"

/* ---- The weights ---- */

static bool is_structural(const np_task_columns *columns, size_t column) {
    return column == columns->key || column == columns->title || column == columns->links[0] ||
           column == columns->links[1];
}

static uint8_t best_duration_rank(const np_plan *plan) {
    uint8_t best = 0;
    for (size_t i = 0; i < plan->table->width; i++) {
        uint8_t rank = plan->columns.duration_ranks[i];
        best = rank && (!best || rank < best) ? rank : best;
    }
    return best;
}

/* Without a column that is plainly the duration, any column of numbers may be. A duration brings
 * the lags of the links with it. */
static nearpath_status declare_column(np_plan *plan, size_t column, uint8_t best_rank) {
    np_draft *draft = plan->draft;
    np_span name = plan->table->names[column];
    uint8_t rank = plan->columns.duration_ranks[column];
    np_standing standing = np_standing_of(name, plan->table->numeric[column]);
    bool outlines = column == plan->columns.outline || column == plan->columns.summary;
    np_attribute attribute = {.on_vertices = true, .brings_next = rank > 0, .standing = standing};
    if (rank) {
        attribute.standing = rank == best_rank ? NP_LIKELY : NP_NUMBERS;
    } else if (standing >= NP_NUMBERS) {
        attribute.standing = outlines ? NP_SPARE : best_rank ? NP_NUMBERS : NP_LIKELY;
        attribute.brings_next = !best_rank && !np_heading_has(name, "cost costs price budget");
    }
    plan->column_of[draft->attribute_count] = column;
    nearpath_status status = np_draft_declare(draft, name, attribute);
    return status || !attribute.brings_next
               ? status
               : np_draft_declare(draft, np_span_of("(lag)"), (np_attribute){0});
}

static nearpath_status warn_of_durations(np_plan *plan, uint8_t best_rank) {
    const np_table *table = plan->table;
    bool guessed = !plan->draft->wanted.count && !np_setting(table->settings, "vertex-weight");
    const char *taken = plan->weight_count ? plan->weights[0]->name : NULL;
    nearpath_status status = NEARPATH_OK;
    if (guessed && taken && !best_rank && !np_span_is(np_span_of(taken), "weight")) {
        status = NP_TABLE_WARN(
            table, "no column is named as a duration, so '%.60s' is taken for it; --weight chooses",
            taken);
    }
    for (size_t i = 0; !status && i < table->width; i++) {
        np_span name = table->names[i];
        if (guessed && taken && best_rank > 1 && plan->columns.duration_ranks[i] > best_rank) {
            status = NP_TABLE_WARN(
                table, "'%.60s' is taken for the duration, and not '%.60s'; --weight chooses",
                taken, name.at);
        } else if (guessed && !taken && np_suggests_weight(name) &&
                   !is_structural(&plan->columns, i)) {
            status = NP_TABLE_WARN(
                table, "only links are counted, as '%.60s' does not hold plain numbers", name.at);
        } else if (np_heading_rank(name, "lag lags lagdays lead relationship relationshiptype "
                                         "linktype dependencytype") &&
                   (table->numeric[i] || !np_heading_has(name, "lead"))) {
            status = NP_TABLE_WARN(table,
                                   "the column '%.60s' is not used; write the kind and lag of a "
                                   "link with it, as in 3FS+2",
                                   name.at);
        }
    }
    return status;
}

static nearpath_status choose_columns(np_plan *plan) {
    np_draft *draft = plan->draft;
    nearpath_status status = np_find_task_columns(plan->table, &plan->columns);
    uint8_t best_rank = best_duration_rank(plan);
    for (size_t i = 0;
         !status && i < plan->table->width && draft->attribute_count + 2 < NP_MAX_COLUMNS; i++) {
        status =
            is_structural(&plan->columns, i) ? NEARPATH_OK : declare_column(plan, i, best_rank);
    }
    status = status ? status : np_draft_choose(draft);
    bool chosen[NP_MAX_COLUMNS] = {0};
    for (size_t i = 0; !status && i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        if (attribute->on_vertices && attribute->used) {
            chosen[plan->column_of[i]] = true;
            if (attribute->brings_next && plan->duration_count++ == 0) {
                plan->duration = plan->weight_count;
            }
            plan->weights[plan->weight_count++] = attribute;
        }
    }
    status = status ? status : warn_of_durations(plan, best_rank);
    return status ? status : np_table_find_mark(plan->table, chosen);
}

/* ---- The rows ---- */

static nearpath_status keep_text(np_plan *plan, np_span text) {
    if (!np_run_reserve(plan->draft->run, (void *)&plan->text, &plan->text_capacity,
                        plan->text_size + text.length + 1, 1)) {
        return np_run_refused(plan->draft->run);
    }
    memcpy(plan->text + plan->text_size, text.at, text.length);
    plan->text_size += text.length;
    return NEARPATH_OK;
}

/* A list in the last column may have lost its quotes, and so takes the cells after it too. */
static nearpath_status keep_cell(np_plan *plan, size_t column) {
    const np_row *row = &plan->table->row;
    nearpath_status status = keep_text(plan, np_span_trim(np_row_cell(row, column)));
    bool last = column != NP_NO_COLUMN && column + 1 == plan->table->width;
    for (size_t i = column + 1; !status && last && i < row->count; i++) {
        status = keep_text(plan, np_span_of(","));
        status = status ? status : keep_text(plan, row->cells[i]);
    }
    if (!status && !np_run_reserve(plan->draft->run, (void *)&plan->cell_ends, &plan->cell_capacity,
                                   plan->cell_count + 1, sizeof(size_t))) {
        return np_run_refused(plan->draft->run);
    }
    if (!status) {
        plan->cell_ends[plan->cell_count++] = plan->text_size;
    }
    return status;
}

static nearpath_status keep_row(np_plan *plan) {
    const np_table *table = plan->table;
    const np_task_columns *columns = &plan->columns;
    size_t last = table->width - 1;
    /* With two lists, it would be unclear which of them spilled. */
    bool may_spill = columns->links[0] == NP_NO_COLUMN
                         ? columns->links[1] == last
                         : columns->links[1] == NP_NO_COLUMN && columns->links[0] == last;
    if (table->row.count > table->width && !may_spill) {
        return np_table_refuse_width(table);
    }
    if (!np_run_reserve(table->run, (void *)&plan->tasks, &plan->task_capacity,
                        plan->task_count + 1, sizeof(np_task))) {
        return np_run_refused(table->run);
    }
    plan->tasks[plan->task_count++] = (np_task){
        .line = np_text_line_number(table->text), .parent = NP_NO_TASK, .vertex = NP_NO_TASK};
    if (columns->outline < table->row.count) {
        np_span cell = table->row.cells[columns->outline];
        plan->tasks[plan->task_count - 1].indent =
            table->row.indents[columns->outline] + (uint32_t)(np_span_trim(cell).at - cell.at);
    }
    const size_t kept[NP_CELL_WEIGHTS] = {columns->links[0], columns->links[1], columns->key,
                                          columns->title,    columns->outline,  columns->summary};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < NP_CELL_WEIGHTS; i++) {
        status = keep_cell(plan, kept[i]);
    }
    for (size_t i = 0; !status && i < plan->weight_count; i++) {
        status = keep_cell(plan, plan->column_of[plan->weights[i] - plan->draft->attributes]);
    }
    return status;
}

static bool is_named_total(const np_plan *plan, size_t row) {
    return np_is_total(np_plan_cell(plan, row, NP_CELL_KEY)) ||
           np_is_total(np_plan_cell(plan, row, NP_CELL_TITLE));
}

/* A row without a key is refused later, unless it turns out to be no task. */
static nearpath_status name_row(np_plan *plan, size_t row) {
    np_span key = np_plan_cell(plan, row, NP_CELL_KEY);
    np_span title = np_plan_cell(plan, row, NP_CELL_TITLE);
    bool fresh = false;
    nearpath_status status = np_lexicon_add(&plan->keys, key, &fresh);
    if (!status && !fresh && key.length > 0) {
        return NP_TEXT_FAIL(plan->draft->text,
                            "the task '%.*s' is listed twice; give it one row with all its links, "
                            "or if each row is an edge, name its columns with --ends A,B",
                            NP_SHOW(key));
    }
    status = status ? status : np_lexicon_add(&plan->titles, title, &fresh);
    plan->titles_repeat |= !fresh && title.length > 0;
    return status;
}

/* A spreadsheet adds up every row and every column, summary rows and predecessors too. Among
 * numbered tasks, such a row has a word for its id. */
static bool sums_everything(const np_plan *plan, size_t row) {
    if (row < 2 || plan->weight_count == 0 || !plan->table->numeric[plan->columns.key] ||
        !np_is_total(np_plan_cell(plan, row, NP_CELL_KEY))) {
        return false;
    }
    nearpath_number sum = {0};
    for (size_t i = 0; i < row; i++) {
        sum = np_number_add(sum, np_plan_rough_duration(plan, i));
    }
    return np_number_compare(sum, np_plan_rough_duration(plan, row)) == 0;
}

static nearpath_status read_rows(np_plan *plan) {
    bool summed = false;
    nearpath_status status = np_table_next(plan->table);
    while (!status && plan->table->row.count > 0) {
        status = keep_row(plan);
        if (!status && !summed && sums_everything(plan, plan->task_count - 1)) {
            summed = true;
            plan->task_count--;
            plan->cell_count -= NP_CELL_WEIGHTS + plan->weight_count;
            plan->text_size = plan->cell_ends[plan->cell_count - 1];
            status = np_table_note_total(plan->table);
        } else if (!status) {
            status = name_row(plan, plan->task_count - 1);
        }
        status = status ? status : np_table_next(plan->table);
    }
    status = status ? status : np_lexicon_seal(&plan->keys);
    return status ? status : np_lexicon_seal(&plan->titles);
}

/* ---- The vertices ---- */

/* Reads the row's numbers, and says whether each is the sum of those above it. */
static nearpath_status read_values(np_plan *plan, size_t row, nearpath_number *sums,
                                   bool *are_sums) {
    nearpath_status status = NEARPATH_OK;
    *are_sums = plan->draft->vertex_count > 1;
    for (size_t i = 0; !status && i < plan->weight_count; i++) {
        np_attribute *attribute = plan->weights[i];
        np_span cell = np_plan_cell(plan, row, NP_CELL_WEIGHTS + i);
        status = attribute->brings_next ? np_plan_take_unit(plan, &cell) : NEARPATH_OK;
        status = status ? status : np_draft_cell(plan->draft, plan->table, attribute, cell);
        *are_sums = *are_sums && !status && np_number_compare(sums[i], attribute->value) == 0;
        sums[i] = status ? sums[i] : np_number_add(sums[i], attribute->value);
    }
    plan->tasks[row].duration =
        plan->duration_count ? plan->weights[plan->duration]->value : nearpath_integer(0);
    return status;
}

static nearpath_status add_task(np_plan *plan, size_t row, nearpath_number *sums) {
    np_draft *draft = plan->draft;
    np_task *task = &plan->tasks[row];
    np_span key = np_plan_cell(plan, row, NP_CELL_KEY);
    np_span title = np_plan_cell(plan, row, NP_CELL_TITLE);
    bool are_sums = false;
    np_plan_point_at(plan, row);
    nearpath_status status = read_values(plan, row, sums, &are_sums);
    if (are_sums && !task->linked && is_named_total(plan, row)) {
        return np_table_note_total(plan->table);
    }
    if (!status && !task->linked && row + 1 == plan->task_count && is_named_total(plan, row)) {
        status = np_draft_warn(
            draft, "line %zu is taken for a task, as it is not the sum of those above it",
            task->line);
    }
    if (!status && key.length == 0) {
        return NP_TEXT_FAIL(draft->text, "the row names no task");
    }
    status = status ? status : np_draft_vertex(draft, key, &task->vertex);
    if (!status && title.length > 0) {
        status = np_draft_word(draft, NP_TASK_TITLES, task->vertex, title);
    }
    return status ? status : np_draft_weigh(draft, task->vertex);
}

static nearpath_status read_plan(np_plan *plan) {
    nearpath_status status = choose_columns(plan);
    status = status ? status : read_rows(plan);
    status = status ? status : np_plan_read_links(plan);
    status = status ? status : np_plan_find_outline(plan);
    nearpath_number sums[NP_RECORD_CRITERIA] = {{0}};
    for (size_t row = 0; !status && row < plan->task_count; row++) {
        status = plan->tasks[row].summary ? NEARPATH_OK : add_task(plan, row, sums);
    }
    status = status ? status : np_plan_add_edges(plan);
    return status || !plan->unit ? status
                                 : np_draft_fact(plan->draft, "unit", "%.*s",
                                                 (int)strcspn(plan->unit, " "), plan->unit);
}

static nearpath_status read_tasks(np_draft *draft) {
    np_plan plan = {.draft = draft, .keys = {.draft = draft}, .titles = {.draft = draft}};
    draft->record->longest = true;
    np_table_form form = {.is_header = np_heads_tasks, .header = NP_HEADER_YES};
    nearpath_status status = np_draft_open_table(draft, form, &plan.table);
    status = status ? status : read_plan(&plan);
    np_lexicon_release(&plan.keys);
    np_lexicon_release(&plan.titles);
    np_run_free(draft->run, plan.tasks);
    np_run_free(draft->run, plan.text);
    np_run_free(draft->run, plan.cell_ends);
    np_run_free(draft->run, plan.links);
    np_table_close(plan.table);
    return status;
}

const np_format np_tasks_format = {
    .help = {"tasks", ".tasks", "task table: task, duration, predecessors"},
    .title = "task table",
    .options = NP_TABLE_OPTIONS " vertex-weight ends",
    .read = read_tasks,
};
