/* Opens the inputs and hands out their records. */
#include "formats/query/reader.h"

#include <stdlib.h>

#include "base/error.h"
#include "formats/parsers/lattices/symbols.h"

nearpath_status nearpath_reader_new(nearpath_reader **reader, nearpath_error *error) {
    *reader = np_allocate_zeroed(1, sizeof **reader);
    if (!*reader) {
        return NP_OUT_OF_MEMORY(error);
    }
    (*reader)->budget = np_default_options();
    return NEARPATH_OK;
}

void nearpath_reader_free(nearpath_reader *reader) {
    if (!reader) {
        return;
    }
    if (reader->reading.state && reader->problem->release) {
        reader->problem->release(reader->reading.state);
    }
    np_symbols_free(reader->symbols);
    for (size_t i = 0; i < reader->input_count; i++) {
        np_text_close(reader->texts ? reader->texts[i] : NULL);
        free(reader->inputs[i].name);
        free(reader->inputs[i].bytes);
    }
    free((void *)reader->texts);
    free((void *)reader->formats);
    free(reader->inputs);
    np_settings_release(&reader->settings);
    free(reader);
}

static nearpath_status too_late(nearpath_error *error) {
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "options and inputs come before the first record");
}

nearpath_status nearpath_reader_option(nearpath_reader *reader, const char *name, const char *value,
                                       nearpath_error *error) {
    return reader->started ? too_late(error) : np_reader_set(reader, name, value, error);
}

static nearpath_status add_input(nearpath_reader *reader, const char *name, const char *bytes,
                                 size_t size, nearpath_error *error) {
    if (reader->started) {
        return too_late(error);
    }
    np_input input = {np_copy_text(name, strlen(name)), bytes ? np_copy_text(bytes, size) : NULL,
                      size};
    if (!input.name || (bytes && !input.bytes) ||
        !np_reserve((void *)&reader->inputs, &reader->input_capacity, reader->input_count + 1,
                    sizeof input)) {
        free(input.name);
        free(input.bytes);
        return NP_OUT_OF_MEMORY(error);
    }
    reader->inputs[reader->input_count++] = input;
    return NEARPATH_OK;
}

nearpath_status nearpath_reader_file(nearpath_reader *reader, const char *path,
                                     nearpath_error *error) {
    for (size_t i = 0; strcmp(path, "-") == 0 && i < reader->input_count; i++) {
        if (!reader->inputs[i].bytes && strcmp(reader->inputs[i].name, "-") == 0) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "standard input can be read only once");
        }
    }
    return add_input(reader, path, NULL, 0, error);
}

nearpath_status nearpath_reader_bytes(nearpath_reader *reader, const char *name, const void *bytes,
                                      size_t size, nearpath_error *error) {
    return add_input(reader, name ? name : "input", size ? bytes : "", size, error);
}

void nearpath_reader_budget(nearpath_reader *reader, size_t threads, double seconds, size_t bytes,
                            nearpath_progress *progress, void *context) {
    reader->budget.threads = threads < 1024 ? (int)threads : 1024;
    reader->budget.seconds = seconds;
    reader->budget.bytes = bytes;
    reader->budget.progress = progress;
    reader->budget.progress_context = context;
}

static nearpath_status check_inputs(const nearpath_reader *reader, nearpath_error *error) {
    const np_problem_kind *problem = reader->problem;
    size_t count = reader->input_count;
    if (problem && (count < problem->least_files || count > problem->most_files)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--as %s takes %s, not %zu file%s",
                       problem->help.name, problem->help.argument, count, count == 1 ? "" : "s");
    }
    if (problem) {
        return np_settings_check(&reader->settings, problem, NULL, NULL, error);
    }
    if (count == 0 || count > NP_RECORD_CRITERIA) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "name from 1 to %d files to read",
                       NP_RECORD_CRITERIA);
    }
    return NEARPATH_OK;
}

/* An option is in order if any of the inputs takes it. */
static nearpath_status find_formats(nearpath_reader *reader, nearpath_error *error) {
    char own[NP_RECORD_CRITERIA * 128] = "";
    size_t used = 0;
    for (size_t i = 0; i < reader->input_count; i++) {
        nearpath_status status = np_format_detect(reader->texts[i], &reader->settings, &reader->run,
                                                  &reader->formats[i]);
        if (status) {
            return status;
        }
        np_append(own, sizeof own, &used, "%s ", reader->formats[i]->options);
    }
    nearpath_status status =
        np_settings_check(&reader->settings, NULL, reader->formats[0]->help.name, own, error);
    const char *symbols = np_setting(&reader->settings, "symbols");
    return status || !symbols
               ? status
               : np_symbols_read(symbols, &reader->settings, &reader->run, &reader->symbols);
}

static nearpath_status start(nearpath_reader *reader, nearpath_error *error) {
    reader->started = true;
    reader->problem = np_problem_named(np_setting(&reader->settings, "as"));
    nearpath_status status = check_inputs(reader, error);
    if (status) {
        return status;
    }
    reader->texts = (np_text **)np_allocate_zeroed(reader->input_count, sizeof(void *));
    reader->formats = (const np_format **)np_allocate_zeroed(reader->input_count, sizeof(void *));
    if (!reader->texts || !reader->formats) {
        return NP_OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; !status && i < reader->input_count; i++) {
        status =
            np_text_start(&reader->inputs[i], &reader->settings, &reader->run, &reader->texts[i]);
    }
    reader->reading =
        (np_reading){&reader->settings, reader->texts, reader->input_count, &reader->run, NULL};
    return status || reader->problem ? status : find_formats(reader, error);
}

nearpath_status np_reader_read(nearpath_reader *reader, size_t input, np_list weights,
                               nearpath_record *record, bool *found) {
    const np_format *format = reader->formats[input];
    *found = format->many || reader->record_count == 0;
    if (!*found) {
        return NEARPATH_OK;
    }
    np_draft draft = {.settings = &reader->settings,
                      .text = reader->texts[input],
                      .run = &reader->run,
                      .record = record,
                      .symbols = reader->symbols,
                      .wanted = weights,
                      .structure = record->structure,
                      .is_first = reader->record_count == 0,
                      .alone = reader->input_count == 1};
    nearpath_status status = np_draft_fact(&draft, "format", "%s", format->title);
    status = status ? status : format->read(&draft);
    *found = !draft.absent;
    if (!status && *found && !record->failure) {
        status = np_draft_finish(&draft);
    }
    np_draft_release(&draft);
    return status;
}

static nearpath_status read_problem(nearpath_reader *reader, nearpath_record *record, bool *found) {
    nearpath_status status = reader->problem->next(&reader->reading, record, found);
    const char *encoding = NULL;
    for (size_t i = 0; !encoding && i < reader->input_count; i++) {
        encoding = np_text_encoding(reader->texts[i]);
    }
    return status || !encoding || np_facts_add(&record->facts, "encoding", "%s", encoding)
               ? status
               : NP_OUT_OF_MEMORY(reader->run.error);
}

static nearpath_status read_record(nearpath_reader *reader, nearpath_record *record, bool *found) {
    if (reader->problem) {
        return read_problem(reader, record, found);
    }
    if (reader->input_count > 1) {
        return np_reader_merge(reader, record, found);
    }
    np_list weights = np_list_of(np_setting(&reader->settings, "weight"));
    return np_reader_read(reader, 0, weights, record, found);
}

nearpath_status nearpath_reader_next(nearpath_reader *reader, nearpath_record **record,
                                     nearpath_error *error) {
    *record = NULL;
    if (reader->finished) {
        return NEARPATH_OK;
    }
    /* A bad record keeps its message even if the caller wants none now. */
    nearpath_error own = {""};
    np_options budget = reader->budget;
    budget.bytes = budget.bytes ? budget.bytes : reader->run.options.bytes;
    np_run_start(&reader->run, &budget, reader->run.bytes_used, &own);
    nearpath_status status = reader->started ? NEARPATH_OK : start(reader, &own);
    nearpath_record *made = status ? NULL : np_record_new(reader);
    bool found = true;
    if (!status) {
        status = made ? read_record(reader, made, &found) : NP_OUT_OF_MEMORY(&own);
    }
    reader->run.error = NULL;
    reader->finished = status || !found;
    if (reader->finished) {
        nearpath_record_free(made);
        return status ? NP_FAIL(error, status, "%s", own.message) : NEARPATH_OK;
    }
    reader->record_count++;
    *record = made;
    return NEARPATH_OK;
}
