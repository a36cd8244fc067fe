/* robust: the path on which two measurements agree. */
#include <math.h>
#include <stdlib.h>

#include "verbs/path_printer.h"
#include "verbs/report.h"

static const char *scale_name(const job *work) { return work->command->additive ? "gap" : "ratio"; }

static const char *best_ratio(const nearpath_robust_answer *answer) {
    return answer->best < answer->point_count ? answer->ratios[answer->best] : NULL;
}

/* Ratios that admit "impossible" edges would squeeze all the others into one spot of the axis. */
static size_t drawn_count(const nearpath_robust_answer *answer) {
    static const long double jump = 1e6;
    size_t count = answer->best < 1 ? 2 : answer->best + 1;
    while (count < answer->point_count &&
           strtold(answer->ratios[count], NULL) < jump * strtold(answer->ratios[count - 1], NULL)) {
        count++;
    }
    return count < answer->point_count ? count : answer->point_count;
}

static void draw_similarity(job *work, const nearpath_robust_answer *answer) {
    nearpath_point *points = calloc(answer->point_count + 1, sizeof *points);
    for (size_t i = 0; points && i < answer->point_count; i++) {
        points[i] = (nearpath_point){answer->ratios[i], answer->log10_similarity[i],
                                     answer->log10_lower[i], answer->log10_upper[i]};
    }
    size_t count = drawn_count(answer);
    buffer subtitle = {0};
    put_format(&subtitle, "%.30s and %.30s: %s %s at %zu %ss", criterion_name(work, 0),
               criterion_name(work, 1), guarantee_name(answer->guarantee),
               answer->guarantee == NEARPATH_EXACT ? "values" : "bounds", count, scale_name(work));
    if (count < answer->point_count) {
        put_format(&subtitle, "; %zu more lie far to the right", answer->point_count - count);
    }
    curve line = {
        .points = points,
        .count = points ? count : 0,
        .title = "Agreement of two measurements",
        .subtitle = buffer_string(&subtitle),
        .x_title = work->command->additive ? "gap to each optimum" : "ratio to each optimum",
        .y_title = "similarity",
        .isolated = true,
        .marks = {{"best", best_ratio(answer)}, {"the sets meet by", answer->meet_upper}}};
    report_curve(work, &line);
    work->text.failed = work->text.failed || !points || subtitle.failed;
    buffer_free(&subtitle);
    free(points);
}

/* Part 0 is the similarity, and 1 and 2 its bounds. It may lie past the range of a double. */
static void put_similarity(buffer *text, const nearpath_robust_answer *answer, size_t index,
                           size_t part) {
    static const int sides[] = {0, -1, 1};
    const double *values[] = {answer->similarity, answer->lower, answer->upper};
    const double *logarithms[] = {answer->log10_similarity, answer->log10_lower,
                                  answer->log10_upper};
    if (logarithms[part][index] < 300) {
        put_double(text, values[part][index]);
    } else {
        put_power(text, logarithms[part][index], 9, sides[part]);
    }
}

static void json_point(buffer *text, const nearpath_robust_answer *answer, size_t index) {
    static const char *const keys[] = {"similarity", "lower", "upper"};
    bool known = index < answer->point_count;
    json_string(text, "ratio", known ? answer->ratios[index] : NULL);
    for (size_t part = 0; part < 3; part++) {
        const double *logarithms = part == 2 ? answer->log10_upper : answer->log10_similarity;
        bool shown = known && logarithms[index] < INFINITY;
        json_start(text, keys[part], shown ? "" : "null");
        if (shown) {
            put_similarity(text, answer, index, part);
        }
    }
}

static nearpath_status json_robust(path_printer *printer, const nearpath_robust_answer *answer) {
    job *work = printer->work;
    buffer *text = &work->text;
    report_open(work);
    json_point(text, answer, answer->best);
    json_start(text, "path", answer->path ? "{" : "null");
    nearpath_status status = answer->path ? printer_json(printer, answer->path) : NEARPATH_OK;
    put(text, answer->path ? "}" : "");
    json_start(text, "meet", "{");
    json_string(text, "lower", answer->meet_lower);
    json_string(text, "upper", answer->meet_upper);
    put(text, "}");
    json_boolean(text, "additive", work->command->additive);
    report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
    json_start(text, "points", "[");
    for (size_t i = 0; i < answer->point_count; i++) {
        json_start(text, NULL, "{");
        json_point(text, answer, i);
        put(text, "}");
    }
    put(text, "]");
    report_close(work);
    return status;
}

static void csv_robust(job *work, const nearpath_robust_answer *answer) {
    CSV_HEADING(work, "ratio,similarity,lower,upper");
    for (size_t i = 0; i < answer->point_count; i++) {
        csv_start_row(work);
        put(&work->text, answer->ratios[i]);
        for (size_t j = 0; j < 3; j++) {
            put(&work->text, ",");
            put_similarity(&work->text, answer, i, j);
        }
        put(&work->text, "\n");
    }
    note_facts(work);
}

static void print_similarity(job *work, const nearpath_robust_answer *answer) {
    size_t best = answer->best;
    report_row(work, "similarity");
    put_power(&work->text, answer->log10_similarity[best], 4, 0);
    if (answer->guarantee != NEARPATH_EXACT) {
        put(&work->text, " (");
        put_power(&work->text, answer->log10_lower[best], 4, -1);
        put(&work->text, " to ");
        put_power(&work->text, answer->log10_upper[best], 4, 1);
        put(&work->text, ")");
    }
    put(&work->text, "\n");
}

static nearpath_status print_robust(path_printer *printer, const nearpath_robust_answer *answer) {
    job *work = printer->work;
    const char *ratio = best_ratio(answer);
    report_open(work);
    report_lengths(work, scale_name(work), &ratio, 1);
    if (ratio) {
        print_similarity(work, answer);
    }
    if (answer->meet_lower || answer->meet_upper) {
        report_row(work, "sets meet");
        put_enclosure(&work->text, answer->meet_lower, answer->meet_upper);
        put(&work->text, "\n");
    }
    report_guarantee(work, answer->guarantee, answer->converged, answer->stopped);
    put(&work->text, "\n");
    nearpath_status status = answer->path ? printer_rows(printer, answer->path) : NEARPATH_OK;
    if (!answer->path) {
        report_lengths(work, "path", &(const char *){NULL}, 1);
    }
    report_close(work);
    return status;
}

nearpath_status answer_robust(job *work) {
    const command *asked = work->command;
    nearpath_robust_answer *answer = NULL;
    nearpath_status status =
        nearpath_robust(job_query(work), asked->points, asked->additive, &answer, &work->error);
    if (status) {
        return status;
    }
    path_printer printer;
    status = printer_start(&printer, work);
    if (!status) {
        draw_similarity(work, answer);
        job_note_shortfall(work, answer->converged, answer->stopped);
    }
    if (!status && asked->style == STYLE_CSV) {
        csv_robust(work, answer);
    } else if (!status) {
        status = (asked->style == STYLE_JSON ? json_robust : print_robust)(&printer, answer);
    }
    printer_free(&printer);
    nearpath_robust_free(answer);
    return status;
}
