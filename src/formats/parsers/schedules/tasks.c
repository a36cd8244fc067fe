/* A planner's table: a row for each task, with its duration and its predecessors. */
#include "formats/graph/lexicon.h"
#include "formats/graph/tabular.h"
#include "formats/parsers/format.h"
#include "formats/table/spelling.h"
#include "number/decimal.h"

static const char id_names[] = "id taskid activityid jobid code taskno no nr number key";
static const char title_names[] =
    "task activity taskname activityname job jobname name step title description vorgang";
static const char duration_names[] =
    "duration durations days weeks hours time estimate effort length dauer durée";
static const char before_names[] =
    "predecessors predecessor immediatepredecessors immediatepredecessor preds pred dependson "
    "dependencies dependency depends prerequisites prerequisite precededby blockedby after "
    "requires "
    "vorgänger prédécesseurs";
static const char after_names[] = "successors successor immediatesuccessors blocks nachfolger";

/* Rows may refer to later ones, so links wait until all tasks are known. */
typedef struct task {
    size_t links, links_length, line;
    size_t linked_from; /* the last task that named this one, plus 1 */
} task;

typedef struct plan {
    np_draft *draft;
    np_table *table;
    size_t key, title, duration, links; /* columns */
    bool forward;                       /* the links are successors */
    size_t column_of[NP_MAX_COLUMNS];   /* by attribute */
    np_lexicon keys, titles;
    bool titles_repeat;
    nearpath_number sums[NP_RECORD_CRITERIA]; /* of the columns in use */
    task *tasks;
    size_t task_capacity;
    char *text;
    size_t text_size, text_capacity;
    const char *unit; /* of the durations, once one has it */
} plan;

static size_t find_in(const np_row *row, const char *names) {
    return np_find_column(row->cells, row->count, names, false);
}

static bool is_header(const np_row *row) {
    bool before = find_in(row, before_names) != NP_NO_COLUMN;
    bool after = find_in(row, after_names) != NP_NO_COLUMN;
    bool edges = find_in(row, "predecessor pred") != NP_NO_COLUMN &&
                 find_in(row, "successor succ") != NP_NO_COLUMN;
    return (before || after) && !edges &&
           (find_in(row, id_names) != NP_NO_COLUMN || find_in(row, title_names) != NP_NO_COLUMN);
}

/* Such as "step,after,3", "step,after,x,3" or "0 1 no after", in a graph of words. */
static bool is_edge(const np_row *row) {
    return np_is_numeric(np_row_cell(row, 2)) ||
           (row->count == 4 && np_is_numeric(row->cells[3])) ||
           (np_is_numeric(row->cells[0]) && np_is_numeric(np_row_cell(row, 1)));
}

static bool fits(np_sample sample) {
    np_row row;
    int rows = np_edges_format.fits(sample) ? 1 : 30;
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        np_span rest = sample.text;
        for (int i = 0; i < rows && np_row_next(&rest, (np_dialect){*delimiter, NULL}, &row); i++) {
            if ((row.count > 2 || (i == 0 && *delimiter != ' ')) && is_header(&row) &&
                !is_edge(&row)) {
                return true;
            }
        }
    }
    return false;
}

static size_t find_named(const plan *project, const char *names) {
    return np_find_column(project->table->names, project->table->width, names, false);
}

static nearpath_status find_columns(plan *project) {
    project->key = find_named(project, id_names);
    project->title = find_named(project, title_names);
    if (project->key == NP_NO_COLUMN) {
        project->key = project->title;
        project->title = NP_NO_COLUMN;
    }
    project->duration = find_named(project, duration_names);
    project->links = find_named(project, before_names);
    project->forward = project->links == NP_NO_COLUMN;
    project->links = project->forward ? find_named(project, after_names) : project->links;
    if (project->key == NP_NO_COLUMN || project->links == NP_NO_COLUMN) {
        return NP_TEXT_FAIL(project->draft->text,
                            "expected a header with the columns task, duration and predecessors");
    }
    return NEARPATH_OK;
}

/* Without a column that is plainly the duration, any column of numbers may be. */
static nearpath_status declare_column(plan *project, size_t column) {
    np_draft *draft = project->draft;
    np_span name = project->table->names[column];
    bool timed = column == project->duration;
    np_attribute attribute = {.on_vertices = true, .brings_next = timed, .standing = NP_LIKELY};
    if (!timed && np_standing_of(name, project->table->numeric[column]) == NP_BY_NAME) {
        attribute.standing = NP_BY_NAME;
    } else if (!timed && project->duration != NP_NO_COLUMN) {
        attribute.standing = NP_NUMBERS;
    }
    project->column_of[draft->attribute_count] = column;
    nearpath_status status = np_draft_declare(draft, name, attribute);
    if (!status && timed) {
        project->column_of[draft->attribute_count] = NP_NO_COLUMN;
        status = np_draft_declare(draft, np_span_of("(lag)"), (np_attribute){0});
    }
    return status;
}

static nearpath_status choose_columns(plan *project) {
    np_draft *draft = project->draft;
    nearpath_status status = find_columns(project);
    for (size_t i = 0;
         !status && i < project->table->width && draft->attribute_count + 2 < NP_MAX_COLUMNS; i++) {
        if (i != project->key && i != project->title && i != project->links) {
            status = declare_column(project, i);
        }
    }
    status = status ? status : np_draft_choose(draft);
    bool chosen[NP_MAX_COLUMNS] = {0};
    for (size_t i = 0; !status && i < draft->attribute_count; i++) {
        if (draft->attributes[i].on_vertices) {
            chosen[project->column_of[i]] = draft->attributes[i].used;
        }
    }
    return status ? status : np_table_find_mark(project->table, chosen);
}

static const char *unit_named(np_span word) {
    static const char *const units[] = {"days day d dy dys",        "weeks week w wk wks",
                                        "hours hour h hr hrs",      "minutes minute min mins",
                                        "months month mo mon mons", "seconds second s sec secs"};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (np_span_rank(word, units[i])) {
            return units[i];
        }
    }
    return NULL;
}

/* "5 days" and "5d?" are 5, as long as all have one unit: the length of a week is not ours to say.
 */
static nearpath_status read_time(plan *project, np_attribute *attribute, np_span cell) {
    size_t end = cell.length - (cell.length > 1 && cell.at[cell.length - 1] == '?');
    size_t start = end;
    while (start > 0 && np_is_letter(cell.at[start - 1])) {
        start--;
    }
    const char *unit = start > 0 ? unit_named((np_span){cell.at + start, end - start}) : NULL;
    np_span number = unit ? np_span_trim((np_span){cell.at, start}) : cell;
    if (unit && !np_span_is(number, "0")) {
        if (project->unit && project->unit != unit) {
            return NP_TEXT_FAIL(project->draft->text,
                                "'%.*s' is not in %.*s, as the times before it "
                                "are; write all in one unit",
                                NP_SHOW(cell), (int)strcspn(project->unit, " "), project->unit);
        }
        project->unit = unit;
    }
    return np_draft_cell(project->draft, project->table, attribute, number);
}

/* A list of predecessors in the last column may have lost its quotes. */
static nearpath_status keep_links(plan *project, task *row_task) {
    const np_table *table = project->table;
    const np_row *row = &table->row;
    bool last = project->links + 1 == table->width;
    if (row->count > table->width && !last) {
        return np_table_refuse_width(table);
    }
    row_task->links = project->text_size;
    for (size_t i = project->links; i == project->links || (last && i < row->count); i++) {
        np_span cell = np_row_cell(row, i);
        if (!np_run_reserve(project->draft->run, (void *)&project->text, &project->text_capacity,
                            project->text_size + cell.length + 1, 1)) {
            return np_run_refused(project->draft->run);
        }
        memcpy(project->text + project->text_size, cell.at, cell.length);
        project->text_size += cell.length;
        project->text[project->text_size++] = ',';
    }
    row_task->links_length = project->text_size - 1 - row_task->links;
    return NEARPATH_OK;
}

static nearpath_status name_task(plan *project, nearpath_id *vertex) {
    np_draft *draft = project->draft;
    np_span key = np_span_trim(np_row_cell(&project->table->row, project->key));
    np_span title = np_span_trim(np_row_cell(&project->table->row, project->title));
    bool fresh = false;
    nearpath_status status = np_lexicon_add(&project->keys, key, &fresh);
    if (!status && (!fresh || key.length == 0)) {
        return NP_TEXT_FAIL(draft->text,
                            key.length ? "the task '%.*s' is listed twice"
                                       : "the row names no task%.*s",
                            NP_SHOW(key));
    }
    status = status ? status : np_draft_vertex(draft, key, vertex);
    status = status ? status : np_lexicon_add(&project->titles, title, &fresh);
    project->titles_repeat |= !fresh && title.length > 0;
    return status || title.length == 0 ? status
                                       : np_draft_word(draft, NP_TASK_TITLES, *vertex, title);
}

/* Reads the row's numbers, and says whether each is the sum of those above it. */
static nearpath_status read_values(plan *project, bool *are_sums) {
    np_draft *draft = project->draft;
    nearpath_status status = NEARPATH_OK;
    nearpath_number *sum = project->sums;
    *are_sums = draft->vertex_count > 1;
    for (size_t i = 0; !status && i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        if (attribute->used && attribute->on_vertices) {
            np_span cell = np_row_cell(&project->table->row, project->column_of[i]);
            status = attribute->brings_next
                         ? read_time(project, attribute, cell)
                         : np_draft_cell(project->draft, project->table, attribute, cell);
            *are_sums = *are_sums && !status && np_number_compare(*sum, attribute->value) == 0;
            *sum = status ? *sum : np_number_add(*sum, attribute->value);
            sum++;
        }
    }
    return status;
}

static nearpath_status read_task(plan *project) {
    np_draft *draft = project->draft;
    const np_row *row = &project->table->row;
    bool are_sums = false;
    nearpath_status status = read_values(project, &are_sums);
    if (are_sums && np_row_cell(row, project->links).length == 0 &&
        (np_is_total(np_row_cell(row, project->key)) ||
         np_is_total(np_row_cell(row, project->title)))) {
        return np_table_note_total(project->table);
    }
    nearpath_id vertex = 0;
    status = status ? status : name_task(project, &vertex);
    if (!status && !np_run_reserve(draft->run, (void *)&project->tasks, &project->task_capacity,
                                   (size_t)vertex + 1, sizeof(task))) {
        return np_run_refused(draft->run);
    }
    if (!status) {
        project->tasks[vertex] = (task){.line = np_text_line_number(draft->text)};
        status = keep_links(project, &project->tasks[vertex]);
    }
    return status ? status : np_draft_weigh(draft, vertex);
}

static bool find_task(const plan *project, np_span name, nearpath_id *vertex) {
    return name.length > 0 &&
           (np_lexicon_find(&project->keys, name, vertex, NULL) ||
            (!project->titles_repeat && np_lexicon_find(&project->titles, name, vertex, NULL)));
}

static nearpath_status add_link(plan *project, nearpath_id own, nearpath_id other, np_span lag) {
    np_draft *draft = project->draft;
    if (project->tasks[other].linked_from == (size_t)own + 1) {
        return lag.length ? NP_TEXT_FAIL(draft->text, "a task is linked twice, with a lag")
                          : NEARPATH_OK;
    }
    project->tasks[other].linked_from = (size_t)own + 1;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        if (!draft->attributes[i].on_vertices) {
            status = read_time(project, &draft->attributes[i], lag.length ? lag : np_span_of("0"));
        }
    }
    return status ? status
                  : np_draft_edge(draft, project->forward ? own : other,
                                  project->forward ? other : own, np_span_of(""));
}

/* Splits a link as planning programs write it, such as "3FS+2 days". */
static bool split_typed_link(const plan *project, np_span link, nearpath_id *other, np_span *type,
                             np_span *lag) {
    for (size_t at = 1; at + 2 <= link.length && at < 200; at++) {
        *type = (np_span){link.at + at, 2};
        *lag = np_span_trim(np_span_from(link, at + 2));
        if (np_span_rank(*type, "fs ss ff sf") && (lag->length == 0 || strchr("+-", lag->at[0])) &&
            find_task(project, np_span_trim((np_span){link.at, at}), other)) {
            return true;
        }
    }
    return false;
}

static nearpath_status refuse_link(plan *project, np_span link) {
    nearpath_id other = 0;
    (void)np_lexicon_find(&project->keys, link, &other, project->draft->run->error);
    np_prefix(project->draft->run->error, "%.60s: ", project->table->names[project->links].at);
    return np_text_locate(project->draft->text, NEARPATH_BAD_INPUT);
}

/* One task, a typed link, a word for none, or several tasks between blanks. */
static nearpath_status read_link(plan *project, nearpath_id own, np_span link) {
    nearpath_id other = 0;
    np_span type;
    np_span lag;
    if (find_task(project, link, &other)) {
        return add_link(project, own, other, np_span_of(""));
    }
    if (link.length == 0 || np_span_rank(link, "- -- --- \u2013 \u2014 none n/a na 0 nan")) {
        return NEARPATH_OK;
    }
    if (split_typed_link(project, link, &other, &type, &lag)) {
        return np_span_is(type, "fs")
                   ? add_link(project, own, other, lag)
                   : NP_TEXT_FAIL(
                         project->draft->text,
                         "'%.*s' is not a finish-to-start link, the only kind that is read",
                         NP_SHOW(link));
    }
    nearpath_status status = NEARPATH_OK;
    for (np_span word, rest = link; !status && np_next_word(&rest, &word);) {
        status = find_task(project, word, &other) ? add_link(project, own, other, np_span_of(""))
                                                  : refuse_link(project, link);
    }
    return status;
}

static nearpath_status read_links(plan *project, nearpath_id own) {
    const task *row = &project->tasks[own];
    np_span rest = np_span_trim((np_span){project->text + row->links, row->links_length});
    np_text_point_at(project->draft->text, row->line);
    nearpath_id other = 0;
    char separator = ',';
    for (const char *at = "\n|;"; *at; at++) {
        separator = (char)(np_span_has(rest, *at) ? *at : separator);
    }
    nearpath_status status = np_run_spend(project->draft->run, 100);
    if (find_task(project, rest, &other)) {
        return status ? status : read_link(project, own, rest);
    }
    while (!status && rest.length > 0) {
        status = read_link(project, own, np_span_trim(np_span_cut(&rest, separator)));
    }
    return status;
}

static nearpath_status read_plan(plan *project) {
    np_draft *draft = project->draft;
    nearpath_status status = choose_columns(project);
    while (!status) {
        status = np_table_next(project->table);
        if (status || project->table->row.count == 0) {
            break;
        }
        status = read_task(project);
    }
    status = status ? status : np_lexicon_seal(&project->keys);
    status = status ? status : np_lexicon_seal(&project->titles);
    for (nearpath_id vertex = 0; !status && project->tasks && vertex < draft->vertex_count;
         vertex++) {
        status = read_links(project, vertex);
    }
    if (!status && project->unit) {
        status =
            np_draft_fact(draft, "unit", "%.*s", (int)strcspn(project->unit, " "), project->unit);
    }
    return status;
}

static nearpath_status read_tasks(np_draft *draft) {
    plan project = {.draft = draft, .keys = {.draft = draft}, .titles = {.draft = draft}};
    draft->record->longest = true;
    nearpath_status status =
        np_draft_open_table(draft, (np_table_form){is_header, NP_HEADER_YES, 0}, &project.table);
    status = status ? status : read_plan(&project);
    np_lexicon_release(&project.keys);
    np_lexicon_release(&project.titles);
    np_run_free(draft->run, project.tasks);
    np_run_free(draft->run, project.text);
    np_table_close(project.table);
    return status;
}

const np_format np_tasks_format = {
    .help = {"tasks", ".tasks", "task table: task, duration, predecessors"},
    .title = "task table",
    .options = NP_TABLE_OPTIONS " vertex-weight",
    .fits = fits,
    .read = read_tasks,
};
