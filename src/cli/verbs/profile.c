/* profile: the count as a function of the limit. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "verbs/report.h"

enum { DEFAULT_POINTS = 50 };

/* What holds of every point. */
typedef struct summary {
    nearpath_guarantee guarantee;
    bool converged;
    double width;
} summary;

static summary summarise(const nearpath_profile_answer *answer) {
    summary all = {NEARPATH_EXACT, answer->point_count || !answer->stopped, 0};
    for (size_t i = 0; i < answer->point_count; i++) {
        const nearpath_interval *count = answer->counts[i];
        all.guarantee = count->guarantee > all.guarantee ? count->guarantee : all.guarantee;
        all.converged = all.converged && count->converged;
        all.width = fmax(all.width, relative_width(count));
    }
    return all;
}

static void put_subtitle(buffer *text, const job *work, const summary *all) {
    if (work->name) {
        put_format(text, "%.60s: ", work->name);
    }
    if (all->guarantee == NEARPATH_EXACT) {
        put(text, "every point is exact");
        return;
    }
    put_format(text, "the band lies between %s bounds", guarantee_name(all->guarantee));
    if (all->converged) {
        put(text, ", at most ");
        put_error_percentage(text, all->width);
        put(text, " apart");
    }
}

static void draw_profile(job *work, const nearpath_profile_answer *answer, const summary *all) {
    nearpath_point *points = calloc(answer->point_count + 1, sizeof *points);
    buffer title = {0}, subtitle = {0}, x_title = {0};
    for (size_t i = 0; points && i < answer->point_count; i++) {
        const nearpath_interval *count = answer->counts[i];
        /* The middle of a wide interval is no estimate, and the band says all that is known. */
        points[i] =
            (nearpath_point){answer->limits[i], count->converged ? log10_estimate(count) : NAN,
                             count->log10_lower, count->log10_upper};
    }
    put_subtitle(&subtitle, work, all);
    put_format(&x_title, "limit on %.60s", criterion_name(work, 0));
    bool mass = job_fact(work, "mass") != NULL;
    const char *many = words_of(work)->many;
    put_format(&title, "%s%c%s within a limit", mass ? "Mass of the " : "",
               mass ? many[0] : toupper((unsigned char)many[0]), many + 1);
    curve line = {.points = points,
                  .count = points ? answer->point_count : 0,
                  .title = buffer_string(&title),
                  .subtitle = buffer_string(&subtitle),
                  .x_title = buffer_string(&x_title),
                  .y_title = mass ? "mass" : many,
                  .marks = {{"optimum", answer->optimum}}};
    report_curve(work, &line);
    work->text.failed =
        work->text.failed || !points || title.failed || subtitle.failed || x_title.failed;
    buffer_free(&title);
    buffer_free(&subtitle);
    buffer_free(&x_title);
    free(points);
}

static void json_profile(job *work, const nearpath_profile_answer *answer, const summary *all) {
    buffer *text = &work->text;
    report_open(work);
    json_start(text, "points", "[");
    for (size_t i = 0; i < answer->point_count; i++) {
        json_start(text, NULL, "{");
        json_string(text, "limit", answer->limits[i]);
        json_string(text, "lower", answer->counts[i]->lower);
        json_string(text, "upper", answer->counts[i]->upper);
        json_string(text, "estimate", answer->counts[i]->estimate);
        put(text, "}");
    }
    put(text, "]");
    report_guarantee(work, all->guarantee, all->converged, answer->stopped);
    json_string(text, "optimum", answer->optimum);
    report_close(work);
}

static void csv_profile(job *work, const nearpath_profile_answer *answer) {
    CSV_HEADING(work, "limit,lower,upper");
    for (size_t i = 0; i < answer->point_count; i++) {
        csv_start_row(work);
        put_format(&work->text, "%s,%s,%s\n", answer->limits[i], answer->counts[i]->lower,
                   answer->counts[i]->upper);
    }
    note_facts(work);
}

static void print_profile(job *work, const nearpath_profile_answer *answer, const summary *all) {
    report_open(work);
    report_lengths(work, "optimum", &answer->optimum, 1);
    if (answer->point_count) {
        size_t last = answer->point_count - 1;
        report_lengths(work, "last limit", &answer->limits[last], 1);
        report_row(work, "its count");
        put_count(&work->text, answer->counts[last]);
        put(&work->text, "\n");
    }
    report_guarantee(work, all->guarantee, all->converged, answer->stopped);
    put(&work->text, "\n");
    report_row(work, "points");
    put_format(&work->text, "%zu (--csv prints them)\n", answer->point_count);
    report_close(work);
}

nearpath_status answer_profile(job *work) {
    const command *asked = work->command;
    nearpath_profile_answer *answer = NULL;
    nearpath_status status = nearpath_profile(
        job_query(work), asked->points ? asked->points : DEFAULT_POINTS, &answer, &work->error);
    if (status) {
        return status;
    }
    summary all = summarise(answer);
    draw_profile(work, answer, &all);
    if (asked->style == STYLE_JSON) {
        json_profile(work, answer, &all);
    } else if (asked->style == STYLE_CSV || !work->session->answers.terminal) {
        csv_profile(work, answer);
    } else {
        print_profile(work, answer, &all);
    }
    job_note_shortfall(work, all.converged, answer->stopped);
    nearpath_profile_free(answer);
    return NEARPATH_OK;
}
