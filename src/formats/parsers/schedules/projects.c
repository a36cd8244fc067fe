/* The two formats of project-scheduling benchmarks. Activities are numbered from 1 and weigh their
 * durations; resources are read past. */
#include "formats/common/limits.h"
#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"

static nearpath_status begin(np_draft *draft) {
    draft->record->longest = true;
    np_attribute duration = {
        .standing = NP_LIKELY, .on_vertices = true, .origin = "duration of each activity"};
    nearpath_status status = np_draft_declare(draft, np_span_of("duration"), duration);
    return status ? status : np_draft_choose(draft);
}

/* ---- Patterson: one stream of numbers ---- */

static bool fits_patterson(np_sample sample) {
    np_stream stream = np_stream_of(sample, 2);
    uint64_t activities = np_stream_whole(&stream, 3, NP_MAX_CLAIMED);
    uint64_t resources = np_stream_whole(&stream, 0, NP_MAX_COLUMNS);
    np_stream_skip(&stream, resources);
    for (uint64_t i = 0; i < activities && np_stream_goes_on(&stream); i++) {
        np_stream_skip(&stream, 1 + resources);
        uint64_t successors = np_stream_whole(&stream, 0, activities - 1);
        for (uint64_t j = 0; j < successors && np_stream_goes_on(&stream); j++) {
            (void)np_stream_whole(&stream, 2, activities);
        }
    }
    return np_stream_added_up(&stream);
}

static nearpath_status skip_resources(np_words *words, uint64_t count) {
    nearpath_status status = NEARPATH_OK;
    for (uint64_t i = 0; !status && i < count; i++) {
        nearpath_number ignored;
        status = np_words_number(words, "an amount of a resource", &ignored);
    }
    return status;
}

static nearpath_status read_activity(np_words *words, uint64_t number, uint64_t activities,
                                     uint64_t resources) {
    np_draft *draft = words->draft;
    nearpath_id vertex = 0;
    uint64_t successors = 0;
    nearpath_status status = np_words_number(words, "a duration", &draft->attributes[0].value);
    status = status ? status : np_draft_numbered(draft, number, &vertex);
    status = status ? status : np_draft_weigh(draft, vertex);
    status = status ? status : skip_resources(words, resources);
    status = status ? status
                    : np_words_whole(words, "the number of successors", activities, &successors);
    for (uint64_t i = 0; !status && i < successors; i++) {
        nearpath_id next = 0;
        status = np_words_vertex(words, activities, &next);
        status = status ? status : np_draft_edge(draft, vertex, next, np_span_of(""));
    }
    return status;
}

static nearpath_status read_patterson(np_draft *draft) {
    np_words words = {draft, np_span_of(""), np_span_of("")};
    uint64_t activities = 0;
    uint64_t resources = 0;
    nearpath_status status = begin(draft);
    status = status
                 ? status
                 : np_words_whole(&words, "the number of activities", NP_MAX_CLAIMED, &activities);
    status = status ? status
                    : np_words_whole(&words, "the number of resources", NP_MAX_COLUMNS, &resources);
    status = status ? status : skip_resources(&words, resources);
    for (uint64_t number = 1; !status && number <= activities; number++) {
        status = read_activity(&words, number, activities, resources);
    }
    return status ? status : np_words_end(&words);
}

const np_format np_patterson_format = {
    .help = {"patterson", ".rcp", "Patterson project network"},
    .title = "Patterson schedule",
    .options = "",
    .fits = fits_patterson,
    .read = read_patterson,
};

/* ---- PSPLIB: sections between lines of stars ---- */

typedef enum section { PRECEDENCE, DURATIONS, ELSEWHERE } section;

typedef struct project {
    np_draft *draft;
    section section;
    uint64_t job_count, rows[ELSEWHERE];
} project;

static bool fits_psplib(np_sample sample) {
    np_span line;
    np_span rest = sample.text;
    for (int i = 0; i < 40 && np_next_content(&rest, "*", &line); i++) {
        if (np_span_starts(line, "PRECEDENCE RELATIONS:")) {
            return true;
        }
    }
    return false;
}

static nearpath_status read_successors(project *plan, nearpath_id job, np_span count,
                                       np_span rest) {
    np_draft *draft = plan->draft;
    uint64_t announced = 0;
    uint64_t found = 0;
    nearpath_status status = np_read_count(draft, count, "the number of successors", &announced);
    for (np_span word; !status && np_next_word(&rest, &word); found++) {
        nearpath_id next = 0;
        status = np_read_vertex(draft, word, plan->job_count, &next);
        status = status ? status : np_draft_edge(draft, job, next, np_span_of(""));
    }
    if (!status && found != announced) {
        return NP_TEXT_FAIL(draft->text, "the row announces %zu successors, and lists %zu",
                            (size_t)announced, (size_t)found);
    }
    return status;
}

/* In both sections a row starts with the job, its mode or modes, and one more number. */
static nearpath_status read_job(project *plan, np_span line) {
    np_draft *draft = plan->draft;
    np_span words[3];
    for (size_t i = 0; i < 3; i++) {
        (void)np_next_word(&line, &words[i]);
    }
    uint64_t number = 0;
    if (!np_span_whole(words[0], &number) || number != ++plan->rows[plan->section] ||
        !words[2].length) {
        return NP_TEXT_FAIL(draft->text, "expected the row of job %zu",
                            (size_t)plan->rows[plan->section]);
    }
    if (!np_span_is(words[1], "1")) {
        return NP_TEXT_FAIL(draft->text, "job %zu has several modes, and so no one duration",
                            (size_t)number);
    }
    nearpath_id job = 0;
    nearpath_status status = np_read_vertex(draft, words[0], plan->job_count, &job);
    if (status || plan->section == PRECEDENCE) {
        return status ? status : read_successors(plan, job, words[2], line);
    }
    status = np_draft_value(draft, &draft->attributes[0], words[2]);
    return status ? status : np_draft_weigh(draft, job);
}

static nearpath_status read_project_line(project *plan, np_span line) {
    if (np_span_starts(line, "PRECEDENCE RELATIONS")) {
        plan->section = PRECEDENCE;
    } else if (np_span_starts(line, "REQUESTS/DURATIONS")) {
        plan->section = DURATIONS;
    } else if (line.at[0] == '*' || np_span_starts(line, "RESOURCE")) {
        plan->section = ELSEWHERE;
    } else if (np_span_starts(line, "jobs") && plan->job_count == 0) {
        (void)np_span_cut(&line, ':');
        return np_read_count(plan->draft, np_span_trim(line), "the number of jobs",
                             &plan->job_count);
    } else if (plan->section != ELSEWHERE && np_is_digit(line.at[0])) {
        return read_job(plan, line);
    }
    return NEARPATH_OK;
}

static nearpath_status read_psplib(np_draft *draft) {
    project plan = {.draft = draft, .section = ELSEWHERE};
    nearpath_status status = begin(draft);
    for (np_span line = {"", 0}; !status && line.at;) {
        status = np_text_content(draft->text, "", &line);
        status = status || !line.at ? status : read_project_line(&plan, line);
    }
    status = status ? status
                    : np_check_count(draft, "jobs with successors", plan.job_count,
                                     plan.rows[PRECEDENCE]);
    return status
               ? status
               : np_check_count(draft, "jobs with durations", plan.job_count, plan.rows[DURATIONS]);
}

const np_format np_psplib_format = {
    .help = {"psplib", ".sm", "PSPLIB single-mode project"},
    .title = "PSPLIB schedule",
    .options = "",
    .fits = fits_psplib,
    .read = read_psplib,
};
