/* list and sample: streams of paths. */
#include <math.h>

#include "verbs/path_printer.h"
#include "verbs/report.h"
#include "watch.h"

enum { DEFAULT_SAMPLES = 1 };

/* How long the total of a list that was cut short may take. */
static const double total_seconds = 1, total_seconds_among_many = 0.1;

static nearpath_status print_path(path_printer *printer, const nearpath_path *path) {
    job *work = printer->work;
    size_t start = work->text.size;
    nearpath_status status;
    if (work->command->style == STYLE_JSON) {
        report_open(work);
        status = printer_json(printer, path);
        put(&work->text, "}\n");
    } else {
        status = printer_line(printer, path);
    }
    if (status) {
        work->text.size = start;
    }
    return status;
}

typedef struct stream {
    nearpath_paths *paths;
    uint64_t most, printed;
} stream;

static nearpath_status print_stream(job *work, stream *flow) {
    path_printer printer;
    nearpath_status status = printer_start(&printer, work);
    note_facts(work);
    work->streaming = true;
    while (!status && flow->printed < flow->most && job_flow(work)) {
        const nearpath_path *path = NULL;
        status = watch_stop();
        status = status ? status : nearpath_paths_next(flow->paths, &path, &work->error);
        if (!status && !path && !flow->printed) {
            job_note(work, "no %s qualifies", words_of(work)->one);
        }
        if (status || !path) {
            break;
        }
        status = print_path(&printer, path);
        flow->printed += !status;
        if (flow->printed % 256 == 0 && !work->session->many) {
            double done = (double)flow->printed / (double)flow->most;
            watch_show("printing paths", flow->most < UINT64_MAX ? done : -1);
        }
    }
    job_flush(work);
    printer_free(&printer);
    return status;
}

static void note_total(job *work, uint64_t printed) {
    nearpath_count_answer *answer = NULL;
    buffer total = {0};
    /* The method was chosen for the list, and one that is named might take long over the count. */
    (void)nearpath_query_set(work->query, NEARPATH_METHOD, NEARPATH_METHOD_AUTO, NULL);
    bool counted = !nearpath_count(job_query(work), &answer, NULL);
    const nearpath_interval *count = counted ? answer->count : NULL;
    if (count && count->guarantee == NEARPATH_EXACT) {
        put_readable(&total, count->lower);
    } else if (count && isfinite(count->log10_upper) && !isfinite(count->log10_lower)) {
        put_format(&total, "at most %s", count->upper);
    } else if (count && isfinite(count->log10_upper)) {
        put(&total, count->converged && relative_width(count) < 0.25 ? "about " : "");
        put_brief_count(&total, count);
    }
    unsigned long long shown = printed;
    if (!total.size) {
        job_note(work, "listed the first %llu; 'nearpath count' tells how many there are", shown);
    } else if (job_fact(work, "mass")) {
        job_note(work, "listed the first %llu; the mass of all that qualify is %s", shown,
                 buffer_string(&total));
    } else {
        job_note(work, "listed %llu of %s %s", shown, buffer_string(&total), words_of(work)->many);
    }
    buffer_free(&total);
    nearpath_count_free(answer);
}

/* Whether -n kept anything back. Where even that is slow to find out, it may have. */
static bool has_more(nearpath_paths *paths) {
    const nearpath_path *path = NULL;
    return nearpath_paths_next(paths, &path, NULL) != NEARPATH_OK || path;
}

static void be_brief(job *work) {
    work->patience =
        watch_elapsed() + (work->session->many ? total_seconds_among_many : total_seconds);
}

nearpath_status answer_list(job *work) {
    stream list = {.most = work->command->numbered ? work->command->number : UINT64_MAX};
    nearpath_status status = nearpath_list(job_query(work), &list.paths, &work->error);
    if (status) {
        return status;
    }
    status = print_stream(work, &list);
    be_brief(work);
    bool cut_short = status ? exit_code_of(status) == EXIT_STOPPED
                            : list.printed == list.most && has_more(list.paths);
    nearpath_paths_free(list.paths);
    if (cut_short && !work->session->abandoned) {
        be_brief(work);
        note_total(work, list.printed);
    }
    return status;
}

nearpath_status answer_sample(job *work) {
    stream draws = {.most = work->command->numbered ? work->command->number : DEFAULT_SAMPLES};
    nearpath_status status = nearpath_sample(job_query(work), &draws.paths, &work->error);
    status = status ? status : print_stream(work, &draws);
    nearpath_paths_free(draws.paths);
    return status;
}
