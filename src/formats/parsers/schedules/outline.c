/* Summary rows. A scheduling program shows a phase as a row above its tasks, with their span as its
 * duration. Such a row is no task. */
#include "formats/parsers/schedules/plan.h"
#include "number/decimal.h"

static const char *outline_name(const np_plan *plan) {
    return plan->table->names[plan->columns.outline].at;
}

static np_span outline_cell(const np_plan *plan, size_t row) {
    return np_span_trim(np_plan_cell(plan, row, NP_CELL_OUTLINE));
}

static bool level_of(const np_plan *plan, size_t row, uint64_t *level) {
    if (plan->columns.outline_kind == NP_OUTLINE_INDENTS) {
        /* One blank is a slip of the hand. */
        *level = plan->tasks[row].indent / 2;
        return true;
    }
    return np_span_whole(np_without_zero_fraction(outline_cell(plan, row)), level);
}

/* A row is under the nearest above it that has a lower level. */
static nearpath_status follow_levels(np_plan *plan) {
    nearpath_id above = NP_NO_TASK;
    for (nearpath_id row = 0; row < plan->task_count; row++) {
        uint64_t level = 0;
        if (!level_of(plan, row, &level)) {
            if (plan->columns.outline_certain &&
                !np_is_total(np_plan_cell(plan, row, NP_CELL_KEY)) &&
                !np_is_total(np_plan_cell(plan, row, NP_CELL_TITLE))) {
                np_plan_point_at(plan, row);
                return NP_TEXT_FAIL(plan->draft->text,
                                    "'%.60s' should be a whole number, not '%.*s'",
                                    outline_name(plan), NP_SHOW(outline_cell(plan, row)));
            }
            continue;
        }
        for (uint64_t other = 0;
             above != NP_NO_TASK && level_of(plan, above, &other) && other >= level;) {
            above = plan->tasks[above].parent;
        }
        plan->tasks[row].parent = above;
        above = row;
    }
    return NEARPATH_OK;
}

/* "1.0" is often written for the phase above "1.1". */
static np_span code_of(const np_plan *plan, size_t row) {
    np_span code = outline_cell(plan, row);
    while (code.length > 2 && np_span_is(np_span_from(code, code.length - 2), ".0")) {
        code.length -= 2;
    }
    code.length -= code.length > 0 && code.at[code.length - 1] == '.';
    return code;
}

/* A row is under the one whose code is the longest start of its own. Where codes repeat they only
 * group the tasks, as in Primavera, and make no row a summary. */
static nearpath_status follow_codes(np_plan *plan) {
    np_lexicon codes = {.draft = plan->draft};
    nearpath_status status = NEARPATH_OK;
    bool unique = true;
    for (size_t row = 0; !status && row < plan->task_count; row++) {
        bool fresh = false;
        status = np_lexicon_add(&codes, code_of(plan, row), &fresh);
        unique &= fresh || code_of(plan, row).length == 0;
    }
    status = status ? status : np_lexicon_seal(&codes);
    plan->columns.outline_certain &= unique;
    for (size_t row = 0; !status && row < plan->task_count; row++) {
        np_span code = code_of(plan, row);
        nearpath_id parent = 0;
        for (size_t at = code.length < 200 ? code.length : 200; at-- > 1;) {
            if (code.at[at] == '.' &&
                np_lexicon_find(&codes, (np_span){code.at, at}, &parent, NULL)) {
                plan->tasks[row].parent = parent;
                break;
            }
        }
    }
    np_lexicon_release(&codes);
    return status;
}

static void follow_parents(np_plan *plan) {
    for (size_t row = 0; row < plan->task_count; row++) {
        nearpath_id parent = 0;
        if (np_plan_find(plan, outline_cell(plan, row), &parent)) {
            plan->tasks[row].parent = parent;
        }
    }
}

/* False if the rows nest too deeply, as they do in a circle. */
static bool measure_depths(np_plan *plan) {
    for (size_t row = 0; row < plan->task_count; row++) {
        np_task *task = &plan->tasks[row];
        for (nearpath_id at = task->parent; at != NP_NO_TASK; at = plan->tasks[at].parent) {
            plan->tasks[at].summary = true;
            if (++task->depth > NP_MAX_NESTING) {
                return false;
            }
        }
    }
    return true;
}

static void forget_outline(np_plan *plan) {
    for (size_t row = 0; row < plan->task_count; row++) {
        plan->tasks[row].parent = NP_NO_TASK;
        plan->tasks[row].depth = 0;
        plan->tasks[row].summary = false;
    }
}

nearpath_id np_plan_common_summary(const np_plan *plan, nearpath_id first, nearpath_id second) {
    while (first != second && first != NP_NO_TASK && second != NP_NO_TASK) {
        nearpath_id *deeper =
            plan->tasks[first].depth > plan->tasks[second].depth ? &first : &second;
        *deeper = plan->tasks[*deeper].parent;
    }
    return first == second ? first : NP_NO_TASK;
}

/* A link between a summary row and one of its own rows, which no scheduling program allows. */
static const np_link *find_inner_link(const np_plan *plan) {
    for (size_t i = 0; i < plan->link_count; i++) {
        const nearpath_id *ends = plan->links[i].ends;
        nearpath_id common = np_plan_common_summary(plan, ends[0], ends[1]);
        if ((common == ends[0] || common == ends[1]) && plan->tasks[common].summary) {
            return &plan->links[i];
        }
    }
    return NULL;
}

nearpath_number np_plan_rough_duration(const np_plan *plan, size_t row) {
    np_span time = np_span_of("");
    char text[NP_SPELLING_TEXT];
    nearpath_number number = {0};
    if (plan->weight_count > 0) {
        (void)np_split_time(np_plan_cell(plan, row, NP_CELL_WEIGHTS + plan->duration), &time);
    }
    bool plain = np_respell(time, plan->table->mark == ',' ? ',' : '.', text, &time) &&
                 !nearpath_number_parse(time.at, time.length, &number, NULL);
    return plain ? number : nearpath_integer(0);
}

/* Whether each summary row has no duration, or one that its rows could span: from the longest of
 * theirs to their sum. */
static bool spans_fit(np_plan *plan) {
    bool fit = true;
    for (size_t row = 0; row < plan->task_count; row++) {
        nearpath_id parent = plan->tasks[row].parent;
        if (parent != NP_NO_TASK) {
            nearpath_number own = np_plan_rough_duration(plan, row);
            nearpath_number span = np_plan_rough_duration(plan, parent);
            plan->tasks[parent].duration = np_number_add(plan->tasks[parent].duration, own);
            fit &= np_number_digits(span) == 0 || np_number_compare(own, span) <= 0;
        }
    }
    for (size_t row = 0; row < plan->task_count; row++) {
        const np_task *task = &plan->tasks[row];
        fit &= !task->summary ||
               np_number_compare(np_plan_rough_duration(plan, row), task->duration) <= 0;
    }
    return fit;
}

static size_t count_summaries(const np_plan *plan) {
    size_t count = 0;
    for (size_t row = 0; row < plan->task_count; row++) {
        count += plan->tasks[row].summary;
    }
    return count;
}

/* A heading such as "Level" or "Parent" may mean something else, and so may dots in an id and
 * blanks before a title. */
static nearpath_status check_outline(np_plan *plan) {
    bool certain = plan->columns.outline_certain;
    bool shallow = measure_depths(plan);
    const np_link *inner = shallow ? find_inner_link(plan) : NULL;
    if (certain && !shallow) {
        np_text_point_at(plan->draft->text, 0);
        return NP_TEXT_FAIL(plan->draft->text, "summary rows nest more than %d deep",
                            NP_MAX_NESTING);
    }
    if (inner && certain && plan->columns.outline_kind == NP_OUTLINE_LEVELS) {
        np_plan_point_at(plan, inner->written);
        return NP_TEXT_FAIL(
            plan->draft->text,
            "a summary row is linked with one of its own rows, by the column '%.60s'",
            outline_name(plan));
    }
    if (count_summaries(plan) == 0 || (certain && !inner)) {
        return NEARPATH_OK;
    }
    if (shallow && !inner && spans_fit(plan)) {
        return np_draft_warn(plan->draft,
                             "by the column '%.60s', %zu of the rows are taken for summaries of "
                             "others, and not for tasks",
                             outline_name(plan), count_summaries(plan));
    }
    forget_outline(plan);
    return !certain && (inner || !shallow)
               ? NEARPATH_OK
               : np_draft_warn(plan->draft,
                               "every row is taken for a task, though the column '%.60s' may make "
                               "some of them summaries; a column 'Outline Level' would settle it",
                               outline_name(plan));
}

/* Without an outline nothing shows where a summary row's tasks end, which matters if it has links.
 */
static nearpath_status follow_flags(np_plan *plan) {
    for (size_t row = 0; row < plan->task_count; row++) {
        np_task *task = &plan->tasks[row];
        task->summary = np_is_yes(np_span_trim(np_plan_cell(plan, row, NP_CELL_SUMMARY)));
        if (task->summary && task->linked) {
            np_plan_point_at(plan, row);
            return NP_TEXT_FAIL(plan->draft->text,
                                "this summary row has links, and nothing shows which tasks are "
                                "under it; export the column 'Outline Level' or 'WBS' too");
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_plan_find_outline(np_plan *plan) {
    np_outline_kind kind = plan->columns.outline_kind;
    if (kind == NP_OUTLINE_PARENTS) {
        follow_parents(plan);
    }
    nearpath_status status = kind == NP_OUTLINE_LEVELS || kind == NP_OUTLINE_INDENTS
                                 ? follow_levels(plan)
                             : kind == NP_OUTLINE_CODES ? follow_codes(plan)
                                                        : NEARPATH_OK;
    status = status ? status : check_outline(plan);
    if (!status && count_summaries(plan) == 0 && kind != NP_OUTLINE_LEVELS) {
        status = follow_flags(plan);
    }
    size_t count = count_summaries(plan);
    return status || count == 0 ? status
                                : np_draft_fact(plan->draft, "summaries", "%zu row%s left out",
                                                count, count == 1 ? "" : "s");
}
