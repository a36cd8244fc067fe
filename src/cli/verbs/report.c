#include "verbs/report.h"

#include <stdio.h>
#include <string.h>

#include "watch.h"

static const double default_confidence = 0.999999;

const char *record_name(const job *work, char spare[static 24]) {
    if (work->name || !work->session->many) {
        return work->name;
    }
    (void)snprintf(spare, 24, "%zu", work->index + 1);
    return spare;
}

const char *vertex_name(const nearpath_graph *graph, nearpath_id vertex, char spare[static 24]) {
    const char *name = nearpath_graph_name(graph, vertex);
    if (name) {
        return name;
    }
    (void)snprintf(spare, 24, "%lu", (unsigned long)vertex);
    return spare;
}

const char *criterion_name(const job *work, size_t criterion) {
    const char *name = nearpath_record_criterion(work->record, criterion);
    return name ? name : "length";
}

const structure_words *words_of(const job *work) {
    static const structure_words words[] = {
        [NEARPATH_PATHS] = {"path", "paths", "no path leads from a source to a target"},
        [NEARPATH_SIMPLE_PATHS] = {"path", "paths", "no path leads from a source to a target"},
        [NEARPATH_TREES] = {"tree", "trees", "the graph is in pieces, so no tree spans it"},
        [NEARPATH_ARBORESCENCES] = {"tree", "trees", "the root does not reach every vertex"},
        [NEARPATH_MATCHINGS] = {"matching", "matchings", "no matching covers the via vertices"},
        [NEARPATH_PERFECT_MATCHINGS] = {"matching", "matchings", "no matching covers every vertex"},
    };
    return &words[work->query ? nearpath_query_get_structure(work->query) : NEARPATH_PATHS];
}

bool is_restricted(const job *work) {
    for (size_t i = 0; i < work->command->setting_count; i++) {
        const char *name = work->command->settings[i].name;
        if (strcmp(name, "via") == 0 || strcmp(name, "avoid") == 0) {
            return true;
        }
    }
    return false;
}

void report_row(job *work, const char *label) {
    size_t width = visible_width(label);
    put_visible(&work->text, label);
    put_repeated(&work->text, " ", width + 2 < LABEL_WIDTH ? LABEL_WIDTH - width : 2);
}

static void report_text(job *work, const char *label, const char *value) {
    report_row(work, label);
    put_visible(&work->text, value);
    put(&work->text, "\n");
}

void report_open(job *work) {
    char spare[24];
    const char *name = record_name(work, spare);
    if (work->command->style == STYLE_JSON) {
        put(&work->text, "{");
        if (name) {
            json_string(&work->text, "record", name);
        }
        return;
    }
    work->separator = "\n";
    if (name) {
        report_text(work, "record", name);
    }
}

static size_t criterion_names(const job *work, const char *names[MOST_CRITERIA]) {
    size_t count = 0;
    while (work->query && count < MOST_CRITERIA &&
           (names[count] = nearpath_record_criterion(work->record, count))) {
        count++;
    }
    return count;
}

static const nearpath_fact *fact_at(const job *work, size_t index) {
    return work->query ? nearpath_record_fact(work->record, index) : NULL;
}

static void close_json(job *work, const char *const *names, size_t count) {
    if (count) {
        json_criteria(&work->text, "weight", names, count);
    }
    json_start(&work->text, "facts", "{");
    const nearpath_fact *fact;
    for (size_t i = 0; (fact = fact_at(work, i)); i++) {
        json_string(&work->text, fact->key, fact->value);
    }
    put(&work->text, "}}\n");
}

void report_close(job *work) {
    const char *names[MOST_CRITERIA];
    size_t count = criterion_names(work, names);
    if (work->command->style == STYLE_JSON) {
        close_json(work, names, count);
        return;
    }
    if (count && !job_fact(work, "weight")) {
        report_row(work, "weight");
        for (size_t i = 0; i < count; i++) {
            put_visible(&work->text, names[i]);
            put(&work->text, i + 1 < count ? ", " : "\n");
        }
    }
    const nearpath_fact *fact;
    for (size_t i = 0; (fact = fact_at(work, i)); i++) {
        report_text(work, fact->key, fact->value);
    }
}

void report_guarantee(job *work, nearpath_guarantee guarantee, bool converged,
                      nearpath_status stopped) {
    const command *asked = work->command;
    buffer *text = &work->text;
    double confidence =
        asked->given[NEARPATH_CONFIDENCE] ? asked->value[NEARPATH_CONFIDENCE] : default_confidence;
    if (asked->style == STYLE_JSON) {
        json_string(text, "guarantee", guarantee_name(guarantee));
        json_boolean(text, "converged", converged);
        if (guarantee == NEARPATH_PROBABILISTIC) {
            json_number(text, "confidence", confidence);
        }
        if (!converged && stopped) {
            json_string(text, "stopped", stop_name(work, stopped));
        }
        return;
    }
    report_row(work, "guarantee");
    put(text, guarantee_name(guarantee));
    if (guarantee == NEARPATH_PROBABILISTIC) {
        put_format(text, " (confidence %.15g)", confidence);
    }
    put(text, converged ? "" : ", not converged");
}

void report_lengths(job *work, const char *label, const char *const *lengths, size_t count) {
    report_row(work, label);
    for (size_t i = 0; i < count; i++) {
        if (count > 1) {
            put(&work->text, i ? ", " : "");
            put_visible(&work->text, criterion_name(work, i));
            put(&work->text, " ");
        }
        put_readable(&work->text, lengths[i] ? lengths[i] : "none");
    }
    put(&work->text, "\n");
}

void csv_start_row(job *work) {
    char spare[24];
    if (work->session->many) {
        put_csv_cell(&work->text, record_name(work, spare));
        put(&work->text, ",");
    }
}

void note_facts(job *work) {
    const command *asked = work->command;
    bool watched = work->session->answers.terminal && !work->session->many;
    const nearpath_fact *fact;
    for (size_t i = 0; (fact = fact_at(work, i)); i++) {
        /* A problem leaves out only what cannot meet the limits, which changes no answer. */
        bool subset = strcmp(fact->key, "subset") == 0 && !asked->problem;
        bool column = strcmp(fact->key, "weight") == 0 || strcmp(fact->key, "unused") == 0;
        if (subset || strcmp(fact->key, "warning") == 0 || (column && watched)) {
            job_note(work, "%s: %s", fact->key, fact->value);
        }
    }
}

void report_curve(job *work, const curve *line) {
    session *run = work->session;
    if (work->command->plot) {
        buffer picture = {0};
        put_svg(&picture, line);
        run->plotted = !picture.failed;
        output_write(&run->plot, picture.bytes, run->plotted ? picture.size : 0);
        work->text.failed = work->text.failed || picture.failed;
        buffer_free(&picture);
    }
    if (work->command->style == STYLE_PLAIN && run->answers.terminal) {
        put_chart(&work->text, line, terminal_columns(run->answers.descriptor));
    }
}
