/* Reads the lists of predecessors and successors. */
#include "formats/parsers/schedules/plan.h"

/* The list that is being read. */
typedef struct link_list {
    np_plan *plan;
    nearpath_id row;
    bool forward; /* it has successors */
} link_list;

bool np_plan_find(const np_plan *plan, np_span name, nearpath_id *row) {
    if (name.length == 0) {
        return false;
    }
    if (np_lexicon_find(&plan->keys, name, row, NULL) ||
        (!plan->titles_repeat && np_lexicon_find(&plan->titles, name, row, NULL))) {
        return true;
    }
    /* A data frame saves a column of numbers with gaps as decimals. */
    np_span whole = np_without_zero_fraction(name);
    char decimal[24];
    size_t length = 0;
    if (whole.length == name.length && np_span_whole(name, NULL)) {
        np_append(decimal, sizeof decimal, &length, "%.*s.0", NP_SHOW(name));
        whole = (np_span){decimal, length};
    }
    return whole.length != name.length && np_lexicon_find(&plan->keys, whole, row, NULL);
}

nearpath_status np_plan_take_unit(np_plan *plan, np_span *time) {
    np_span written = *time;
    const char *unit = np_split_time(written, time);
    if (!unit || np_span_is(*time, "0")) {
        return NEARPATH_OK;
    }
    /* The length of a working day or week is not ours to say. */
    if (plan->unit && plan->unit != unit) {
        return NP_TEXT_FAIL(
            plan->draft->text,
            "'%.*s' is not in %.*s, as the times before it are; write all in one unit",
            NP_SHOW(written), (int)strcspn(plan->unit, " "), plan->unit);
    }
    plan->unit = unit;
    return NEARPATH_OK;
}

static nearpath_status add_link(const link_list *list, nearpath_id other, np_link link) {
    np_plan *plan = list->plan;
    if (!np_run_reserve(plan->draft->run, (void *)&plan->links, &plan->link_capacity,
                        plan->link_count + 1, sizeof link)) {
        return np_run_refused(plan->draft->run);
    }
    link.ends[!list->forward] = link.written = list->row;
    link.ends[list->forward] = other;
    plan->tasks[list->row].linked = plan->tasks[other].linked = true;
    plan->links[plan->link_count++] = link;
    return np_run_spend(plan->draft->run, 100);
}

/* Splits a link as planning programs write it, such as "3FS+2 days" or "A10: SS 2". */
static bool split_typed_link(const np_plan *plan, np_span text, nearpath_id *other, np_link *link) {
    for (size_t at = 1; at + 2 <= text.length && at < 200; at++) {
        size_t rank = np_span_rank((np_span){text.at + at, 2}, "fs ss ff sf");
        np_span name = np_span_trim((np_span){text.at, at});
        np_span lag = np_span_trim(np_span_from(text, at + 2));
        bool colon = name.length > 0 && name.at[name.length - 1] == ':';
        name.length -= colon;
        if (rank &&
            (lag.length == 0 || strchr("+-", lag.at[0]) || (colon && np_is_digit(lag.at[0]))) &&
            np_plan_find(plan, name, other)) {
            *link = (np_link){.kind = (np_link_kind)(rank - 1), .lag = lag};
            return true;
        }
    }
    return false;
}

static nearpath_status refuse_link(const link_list *list, np_span text) {
    const np_plan *plan = list->plan;
    nearpath_error *error = plan->draft->run->error;
    nearpath_id other = 0;
    (void)np_lexicon_find(&plan->keys, text, &other, error);
    np_prefix(error, "%.60s: ", plan->table->names[plan->columns.links[list->forward]].at);
    return np_text_locate(plan->draft->text, NEARPATH_BAD_INPUT);
}

/* One task, a word for none, a typed link, or several tasks between blanks. */
static nearpath_status read_link(const link_list *list, np_span text) {
    const np_plan *plan = list->plan;
    nearpath_id other = 0;
    np_link link = {.lag = {"", 0}};
    if (np_plan_find(plan, text, &other) || np_plan_find(plan, np_bare_item(text), &other)) {
        return add_link(list, other, link);
    }
    if (np_is_nothing(text) ||
        np_span_rank(text, list->forward ? "0 0.0 end finish" : "0 0.0 start")) {
        return NEARPATH_OK;
    }
    if (split_typed_link(plan, text, &other, &link)) {
        return add_link(list, other, link);
    }
    nearpath_status status = NEARPATH_OK;
    for (np_span word, rest = text; !status && np_next_word(&rest, &word);) {
        status = np_plan_find(plan, word, &other) ? add_link(list, other, link)
                                                  : refuse_link(list, text);
    }
    return status;
}

static nearpath_status read_list(const link_list *list) {
    np_span rest = np_span_trim(np_plan_cell(list->plan, list->row, list->forward));
    nearpath_id other = 0;
    if (np_plan_find(list->plan, rest, &other)) {
        return read_link(list, rest);
    }
    char separator = np_list_separator(rest);
    nearpath_status status = NEARPATH_OK;
    while (!status && rest.length > 0) {
        status = read_link(list, np_span_trim(np_span_cut(&rest, separator)));
    }
    return status;
}

nearpath_status np_plan_read_links(np_plan *plan) {
    nearpath_status status = NEARPATH_OK;
    for (int forward = 0; forward < 2; forward++) {
        for (nearpath_id row = 0; !status && row < plan->task_count; row++) {
            np_plan_point_at(plan, row);
            status = read_list(&(link_list){plan, row, forward});
        }
    }
    return status;
}
