/* Observed sequences: plain text, FASTA, or UMDHMM's layout. */
#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/hmm/model.h"

enum { SYMBOL_WORK = 40 };

typedef struct sequence_reader {
    const np_model *model;
    const char *separators;
    bool run_together; /* a word is a run of symbols of one character each */
    np_observations *observations;
    np_run *run;
} sequence_reader;

static bool skip_length_key(np_scan *line) {
    return np_scan_skip(line, "T") && np_scan_skip(line, "=");
}

bool np_observations_start(np_scan line) {
    return np_blocks_header(line) || skip_length_key(&line);
}

static bool is_symbol(const np_model *model, const char *name) {
    return np_model_symbol(model, np_scan_value("", name, NULL)) != NULL;
}

bool np_observations_have_headers(const np_model *model) {
    return !is_symbol(model, ">") && !is_symbol(model, "=");
}

/* Digits run together only where nothing is set apart within a line, lest 12 pass for 1 and 2. */
static bool may_run_together(const sequence_reader *reader, np_scan rest) {
    bool digits = true;
    for (size_t i = 0; i < reader->model->symbol_count; i++) {
        np_scan name = np_scan_value("", reader->model->symbols[i].name, NULL);
        np_scan first;
        np_scan_character(&name, &first);
        if (name.at < name.end) {
            return false;
        }
        digits = digits && np_ascii_digit(*first.at);
    }
    size_t lone_count = 0;
    for (np_scan line; digits && np_scan_line(&rest, &line);) {
        if (np_scan_word_count(line, reader->separators) > 1) {
            return false;
        }
        lone_count += np_scan_length(line) == 1;
    }
    /* Nor in a column of single digits: wrapped text has one short line at most. */
    return lone_count <= 1;
}

static nearpath_status read_word(const sequence_reader *reader, np_scan word) {
    np_observations *observations = reader->observations;
    nearpath_status status = NEARPATH_OK;
    while (word.at < word.end && status == NEARPATH_OK) {
        np_scan name = word;
        if (reader->run_together) {
            np_scan_character(&word, &name);
        } else {
            word.at = word.end;
        }
        const np_symbol *symbol = np_model_symbol(reader->model, name);
        if (!symbol) {
            return NP_SCAN_FAIL(name, "the model has no symbol '%.*s', which is at position %zu",
                                NP_QUOTED(name), observations->count + 1);
        }
        observations->symbols[observations->count++] = symbol->index;
        status = np_run_spend(reader->run, SYMBOL_WORK);
    }
    return status;
}

nearpath_status np_observations_read(np_scan text, const np_model *model, np_run *run,
                                     np_pool *pool, np_observations *observations) {
    np_scan rest = text;
    int64_t announced = 0;
    nearpath_status status = NEARPATH_OK;
    bool headed = np_observations_have_headers(model) && np_observations_start(text);
    if (headed && np_blocks_header(text)) {
        np_scan_until(&rest, '\n');
    } else if (headed && skip_length_key(&rest)) {
        np_scan word;
        np_scan_word(&rest, "", &word);
        status = np_scan_whole(word, "the length T", 1, NP_MOST_BLOCK_BYTES, &announced);
    }
    observations->symbols = np_assembly_array(run, pool, np_scan_length(rest), sizeof(uint32_t));
    if (!observations->symbols) {
        return np_run_refused(run);
    }
    sequence_reader reader = {model, is_symbol(model, ",") ? "" : ",", false, observations, run};
    reader.run_together = may_run_together(&reader, rest);
    for (np_scan line; status == NEARPATH_OK && np_scan_line(&rest, &line);) {
        for (np_scan word;
             status == NEARPATH_OK && np_scan_word(&line, reader.separators, &word);) {
            status = read_word(&reader, word);
        }
    }
    if (status == NEARPATH_OK && announced > 0 && (size_t)announced != observations->count) {
        return NP_SCAN_FAIL(text, "T is given as %zu, but %zu symbols follow", (size_t)announced,
                            observations->count);
    }
    if (status == NEARPATH_OK && observations->count == 0) {
        return NP_SCAN_FAIL(text, "this sequence is empty");
    }
    return status;
}
