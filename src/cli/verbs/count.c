/* count: how many paths meet the limits. */
#include <math.h>
#include <string.h>

#include "verbs/report.h"

static bool is_limited(const nearpath_count_answer *answer) {
    for (size_t i = 0; i < answer->criterion_count; i++) {
        if (answer->min[i] || answer->max[i]) {
            return true;
        }
    }
    return false;
}

static void json_interval(job *work, const nearpath_interval *count, nearpath_status stopped) {
    json_string(&work->text, "lower", count->lower);
    json_string(&work->text, "upper", count->upper);
    json_string(&work->text, "estimate", count->estimate);
    report_guarantee(work, count->guarantee, count->converged, stopped);
    json_string(&work->text, "method", method_name(count->method));
}

static void json_question(job *work, const nearpath_count_answer *answer) {
    buffer *text = &work->text;
    size_t count = answer->criterion_count;
    /* Of a window's two limits, "limit" is the one further from the optimum. */
    const char *limits[MOST_CRITERIA] = {0}, *senses[MOST_CRITERIA] = {0};
    for (size_t i = 0; i < count; i++) {
        bool by_min = answer->longest[i] ? answer->min[i] != NULL : !answer->max[i];
        limits[i] = by_min ? answer->min[i] : answer->max[i];
        senses[i] = answer->longest[i] ? "longest" : "shortest";
    }
    json_criteria(text, "optimum", answer->optimum, count);
    json_criteria(text, "limit", limits, count);
    json_criteria(text, "min", answer->min, count);
    json_criteria(text, "max", answer->max, count);
    json_criteria(text, "sense", senses, count);
    if (answer->stretch != 0) {
        json_number(text, "stretch", answer->stretch);
    }
    if (!job_fact(work, "subset")) {
        json_start(text, "total", "{");
        json_string(text, "lower", answer->total->lower);
        json_string(text, "upper", answer->total->upper);
        put(text, "}");
    }
}

static void print_interval(job *work, const nearpath_interval *count) {
    buffer *text = &work->text;
    report_row(work, "count");
    put_count(text, count);
    put(text, "\n");
    report_guarantee(work, count->guarantee, count->converged, NEARPATH_OK);
    if (count->guarantee != NEARPATH_EXACT && count->converged) {
        put(text, " to ");
        put_error_percentage(text, relative_width(count));
    }
    if (count->guarantee != NEARPATH_EXACT && count->method > NEARPATH_METHOD_EXACT) {
        put_format(text, ", by the %s method", method_name(count->method));
    }
    put(text, "\n");
}

static void start_criterion(job *work, const nearpath_count_answer *answer, size_t criterion) {
    if (answer->criterion_count > 1) {
        put(&work->text, criterion ? ", " : "");
        put_visible(&work->text, criterion_name(work, criterion));
        put(&work->text, " ");
    }
}

static void put_limit(buffer *text, const char *min, const char *max) {
    if (min && max && strcmp(min, max) == 0) {
        put_format(text, "exactly %s", min);
    } else if (min || max) {
        put_enclosure(text, min, max);
    } else {
        put(text, "none");
    }
}

static void print_question(job *work, const nearpath_count_answer *answer) {
    buffer *text = &work->text;
    if (answer->optimum[0]) {
        report_row(work, "optimum");
        for (size_t i = 0; i < answer->criterion_count; i++) {
            start_criterion(work, answer, i);
            put_readable(text, answer->optimum[i] ? answer->optimum[i] : "unknown");
            put(text, answer->longest[i] ? " (longest)" : " (shortest)");
        }
        put(text, "\n");
    } else if (answer->count->converged) {
        report_row(work, "optimum");
        put_format(text, "none: %s%s\n",
                   job_fact(work, "subset") ? "the subset has no path" : words_of(work)->why_none,
                   is_restricted(work) ? ", given --via and --avoid" : "");
    }
    if (is_limited(answer)) {
        report_row(work, "limit");
        for (size_t i = 0; i < answer->criterion_count; i++) {
            start_criterion(work, answer, i);
            put_limit(text, answer->min[i], answer->max[i]);
        }
        put(text, "\n");
    }
    if (answer->stretch != 0) {
        report_row(work, "stretch");
        put_format(text, "%g (the bounds hold at the limits asked for)\n", answer->stretch);
    }
}

static void print_share(job *work, const nearpath_count_answer *answer) {
    const nearpath_interval *count = answer->count, *total = answer->total;
    if (!is_limited(answer) || job_fact(work, "subset") || !total->converged ||
        !isfinite(total->log10_lower)) {
        return;
    }
    buffer *text = &work->text;
    report_row(work, "share");
    double share = log10_estimate(count) - log10_estimate(total);
    if (!count->converged) {
        put(text, "at most ");
        put_share(text, count->log10_upper - total->log10_lower + log10(1.005));
    } else {
        bool all = strcmp(count->lower, total->lower) == 0;
        put(text, !all && share > log10(0.9995) ? "about " : "");
        put_share(text, share);
    }
    put(text, job_fact(work, "mass") ? " of a total mass of " : " of all ");
    put_brief_count(text, total);
    put_format(text, job_fact(work, "mass") ? "\n" : " %s\n", words_of(work)->many);
}

void answer_count_unread(job *work, nearpath_status stopped) {
    static const nearpath_interval unknown = {.lower = "0",
                                              .upper = "inf",
                                              .log10_lower = -INFINITY,
                                              .log10_upper = INFINITY,
                                              .guarantee = NEARPATH_CERTIFIED};
    report_open(work);
    if (work->command->style == STYLE_JSON) {
        json_interval(work, &unknown, stopped);
        json_string(&work->text, "optimum", NULL);
        json_string(&work->text, "limit", NULL);
    } else {
        print_interval(work, &unknown);
    }
    report_close(work);
}

/* The count stands even if the facts that take more counting cannot be had. */
static void assess(job *work) {
    nearpath_status status = nearpath_record_assess(work->record, job_query(work), &work->error);
    if (exit_code_of(status) == EXIT_STOPPED) {
        job_note_shortfall(work, false, status);
    } else if (status) {
        job_note(work, "%s", work->error.message);
        work->exit = exit_code_of(status);
    }
}

nearpath_status answer_count(job *work) {
    nearpath_count_answer *answer = NULL;
    nearpath_status status = nearpath_count(job_query(work), &answer, &work->error);
    if (status) {
        return status;
    }
    job_note_shortfall(work, answer->count->converged, answer->stopped);
    if (answer->count->converged && !answer->optimum[0] && work->command->style == STYLE_JSON &&
        nearpath_query_get_structure(work->query) > NEARPATH_SIMPLE_PATHS) {
        job_note(work, "%s", words_of(work)->why_none);
    }
    if (!answer->count->converged && !answer->stopped && work->error.message[0]) {
        job_note(work, "%s", work->error.message);
    }
    assess(work);
    report_open(work);
    if (work->command->style == STYLE_JSON) {
        json_interval(work, answer->count, answer->stopped);
        json_question(work, answer);
    } else {
        print_interval(work, answer->count);
        print_question(work, answer);
        print_share(work, answer);
    }
    report_close(work);
    nearpath_count_free(answer);
    return NEARPATH_OK;
}
