/* Observed sequences: plain text, FASTA, or UMDHMM's layout. */
#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/hmm/model.h"

enum { SYMBOL_WORK = 40 };

typedef struct sequence_reader {
    const np_model *model;
    const np_excerpt *block;
    char separators[4];
    bool run_together; /* a word is a run of symbols of one character each */
    np_observations *observations;
    np_run *run;
} sequence_reader;

static bool skip_length_key(np_span *line) {
    return np_span_skip(line, "T") && np_span_skip(line, "=");
}

bool np_observations_start(np_span line) {
    return np_blocks_header(line) || skip_length_key(&line);
}

static bool is_symbol(const np_model *model, const char *name) {
    return np_model_symbol(model, np_span_of(name)) != NULL;
}

bool np_observations_have_headers(const np_model *model) {
    return !is_symbol(model, ">") && !is_symbol(model, "=");
}

const char *np_observations_comments(const np_model *model) {
    return is_symbol(model, "#") ? "" : "#";
}

/* Digits run together only where nothing is set apart within a line, lest 12 pass for 1 and 2. */
static bool may_run_together(const sequence_reader *reader, np_span rest) {
    bool digits = true;
    for (size_t i = 0; i < reader->model->symbol_count; i++) {
        np_span name = np_span_of(reader->model->symbols[i].name);
        np_span first = np_take_character(&name);
        if (name.length > 0) {
            return false;
        }
        digits = digits && np_is_digit(*first.at);
    }
    size_t lone_count = 0;
    for (np_span line;
         digits && np_next_content(&rest, np_observations_comments(reader->model), &line);) {
        if (np_count_words(line, reader->separators) > 1) {
            return false;
        }
        lone_count += line.length == 1;
    }
    /* Nor in a column of single digits: wrapped text has one short line at most. */
    return lone_count <= 1;
}

static nearpath_status read_word(const sequence_reader *reader, np_span word) {
    np_observations *observations = reader->observations;
    nearpath_status status = NEARPATH_OK;
    while (word.length > 0 && !status) {
        np_span name = reader->run_together ? np_take_character(&word) : np_take_word(&word, "");
        const np_symbol *symbol = np_model_symbol(reader->model, name);
        if (!symbol) {
            return NP_FAIL_AT(reader->block, name,
                              "the model has no symbol '%.*s', which is at position %zu",
                              NP_SHOW(name), observations->count + 1);
        }
        observations->symbols[observations->count++] = symbol->index;
        status = np_run_spend(reader->run, SYMBOL_WORK);
    }
    return status;
}

nearpath_status np_observations_read(const np_excerpt *block, const np_model *model, np_run *run,
                                     np_pool *pool, np_observations *observations) {
    np_span rest = block->text;
    int64_t announced = 0;
    nearpath_status status = NEARPATH_OK;
    bool headed = np_observations_have_headers(model) && np_observations_start(rest);
    if (headed && np_blocks_header(rest)) {
        np_span_cut(&rest, '\n');
    } else if (headed && skip_length_key(&rest)) {
        status = np_excerpt_whole(block, np_take_word(&rest, ""), "the length T", 1,
                                  NP_MOST_BLOCK_BYTES, &announced);
    }
    observations->count = 0;
    observations->symbols = np_assembly_array(run, pool, rest.length, sizeof(uint32_t));
    if (!observations->symbols) {
        return np_run_refused(run);
    }
    sequence_reader reader = {
        .model = model, .block = block, .observations = observations, .run = run};
    for (const char *mark = ",;\""; *mark; mark++) {
        if (!np_model_symbol(model, (np_span){mark, 1})) {
            reader.separators[strlen(reader.separators)] = *mark;
        }
    }
    reader.run_together = may_run_together(&reader, rest);
    for (np_span line; !status && np_next_content(&rest, np_observations_comments(model), &line);) {
        while (!status && line.length > 0) {
            status = read_word(&reader, np_take_word(&line, reader.separators));
        }
    }
    if (status == NEARPATH_OK && announced > 0 && (size_t)announced != observations->count) {
        return NP_EXCERPT_FAIL(block, "T is given as %zu, but %zu symbols follow",
                               (size_t)announced, observations->count);
    }
    if (status == NEARPATH_OK && observations->count == 0) {
        return NP_EXCERPT_FAIL(block, "this sequence is empty");
    }
    return status;
}
