/* robust: the path on which two measurements agree. */
#include <math.h>
#include <stdlib.h>

#include "verbs/path_printer.h"
#include "verbs/report.h"

static const char *scale_name(const job *work) { return work->command->additive ? "gap" : "ratio"; }

static const char *best_ratio(const nearpath_robust_answer *answer) {
    return answer->best < answer->point_count ? answer->ratios[answer->best] : NULL;
}

static void draw_similarity(job *work, const nearpath_robust_answer *answer) {
    curve_point *points = calloc(answer->point_count + 1, sizeof *points);
    for (size_t i = 0; points && i < answer->point_count; i++) {
        points[i] = (curve_point){strtold(answer->ratios[i], NULL), answer->ratios[i],
                                  log10(answer->similarity[i]), log10(answer->lower[i]),
                                  log10(answer->upper[i])};
    }
    buffer subtitle = {0};
    put_format(&subtitle, "%.30s and %.30s: %s %s", criterion_name(work, 0),
               criterion_name(work, 1), guarantee_name(answer->guarantee),
               answer->guarantee == NEARPATH_EXACT ? "values" : "bounds");
    curve line = {
        .points = points,
        .count = points ? answer->point_count : 0,
        .title = "Agreement of two measurements",
        .subtitle = buffer_string(&subtitle),
        .x_title = work->command->additive ? "gap to each optimum" : "ratio to each optimum",
        .y_title = "similarity",
        .marks = {{"best", best_ratio(answer)}, {"the sets meet by", answer->meet_upper}}};
    report_curve(work, &line);
    work->text.failed = work->text.failed || !points || subtitle.failed;
    buffer_free(&subtitle);
    free(points);
}

static void json_point(buffer *text, const nearpath_robust_answer *answer, size_t index) {
    bool known = index < answer->point_count;
    json_string(text, "ratio", known ? answer->ratios[index] : NULL);
    json_number(text, "similarity", known ? answer->similarity[index] : NAN);
    json_number(text, "lower", known ? answer->lower[index] : NAN);
    json_number(text, "upper", known ? answer->upper[index] : NAN);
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
        const double values[] = {answer->similarity[i], answer->lower[i], answer->upper[i]};
        csv_start_row(work);
        put(&work->text, answer->ratios[i]);
        for (size_t j = 0; j < 3; j++) {
            put(&work->text, ",");
            put_double(&work->text, values[j]);
        }
        put(&work->text, "\n");
    }
    note_subset(work);
}

static void print_similarity(job *work, const nearpath_robust_answer *answer) {
    size_t best = answer->best;
    report_row(work, "similarity");
    put_format(&work->text, "%.4g", answer->similarity[best]);
    if (answer->upper[best] > answer->lower[best] * (1 + 1e-9)) {
        /* Rounding to four digits moves a number by less than these margins. */
        put_format(&work->text, " (%.4g to %.4g)", answer->lower[best] * (1 - 6e-4),
                   answer->upper[best] * (1 + 6e-4));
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
        job_judge(work, answer->converged, answer->stopped);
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
