/* Only the calling thread adds to the draft, in the order of the file, so ids and errors do not
 * depend on the number of threads. The others scan the text that follows meanwhile. */
#include "formats/parsers/edges/fast_path.h"

enum {
    /* One thread alternates between scanning and adding, within its fastest cache. */
    SMALL_VALUES = 256,
    SMALL_BYTES = 1 << 13,
    /* Several take a round of pieces at a time. A row that is not plain wastes up to two rounds, so
     * they start only after that much plain text. */
    PIECE_BYTES = 1 << 15,
    ROUND_PIECES = 16,
    ROUND_BYTES = ROUND_PIECES * PIECE_BYTES,
    /* Adding takes about as long as scanning, so further threads would only wait. */
    MOST_THREADS = 4,
    /* They leave off when their buffers are more than this part of the memory that is left. */
    MEMORY_PARTS = 8
};

void np_fast_path_use(np_fast_path *fast, size_t column, nearpath_number *value) {
    fast->form.uses[column] = (uint8_t)(NP_VALUE + fast->form.value_count);
    fast->values[fast->form.value_count++] = value;
}

/* ---- Adding a batch ---- */

/* Puts the ids of the vertices in place of their numbers. */
static nearpath_status find_vertices(np_draft *draft, const char *text, size_t line,
                                     np_batch *batch) {
    np_plain_end *ends = batch->ends[0];
    for (size_t i = 0, count = 2 * batch->count; i < count; i++) {
        uint32_t number = ends[i].number;
        if (number < draft->by_number_count && draft->by_number[number]) {
            ends[i].number = draft->by_number[number] - 1;
        } else if (number == NP_SAME_TAIL) {
            ends[i].number = ends[i - 2].number;
        } else {
            np_span name = {text + ends[i].offset, ends[i].length};
            np_text_point_at(draft->text, line + i / 2);
            nearpath_status status = number == NP_NAMED
                                         ? np_draft_vertex(draft, name, &ends[i].number)
                                         : np_draft_learn(draft, number, name, &ends[i].number);
            if (status) {
                return status;
            }
        }
    }
    return NEARPATH_OK;
}

/* Whether the values of a row are all that there is to its edge, and are its weights as they lie.
 */
static bool are_weights(const np_fast_path *fast) {
    const np_draft *draft = fast->draft;
    bool same = !draft->mass && !draft->undirected && draft->weight_count == fast->form.value_count;
    for (size_t i = 0; same && i < draft->weight_count; i++) {
        same = draft->on_edges[i] == fast->values[i];
    }
    return same;
}

static nearpath_status add_weighted_edges(np_draft *draft, size_t line, const np_batch *batch) {
    nearpath_builder *builder = draft->builder;
    nearpath_error *error = draft->run->error;
    const nearpath_number *weights = batch->values;
    for (size_t i = 0, step = draft->weight_count; i < batch->count; i++, weights += step) {
        nearpath_status status = nearpath_builder_edge(
            builder, batch->ends[i][0].number, batch->ends[i][1].number, weights, NULL, error);
        if (status) {
            np_text_point_at(draft->text, line + i);
            return np_text_locate(draft->text, status);
        }
    }
    return np_draft_count_edges(draft, batch->count, false);
}

static nearpath_status add_any_edges(const np_fast_path *fast, size_t line, const np_batch *batch) {
    const nearpath_number *values = batch->values;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < batch->count; i++) {
        for (size_t k = 0; k < fast->form.value_count; k++) {
            *fast->values[k] = *values++;
        }
        np_text_point_at(fast->draft->text, line + i);
        status = np_draft_edge(fast->draft, batch->ends[i][0].number, batch->ends[i][1].number,
                               (np_span){0});
    }
    return status;
}

/* The batch is of the text that comes next. */
static nearpath_status add_batch(const np_fast_path *fast, np_batch *batch) {
    np_draft *draft = fast->draft;
    size_t line = np_text_line_number(draft->text) + 1;
    nearpath_status status = find_vertices(draft, np_text_ahead(draft->text).at, line, batch);
    if (!status) {
        status = are_weights(fast) ? add_weighted_edges(draft, line, batch)
                                   : add_any_edges(fast, line, batch);
    }
    np_text_pass(draft->text, batch->bytes);
    np_text_point_at(draft->text, line - 1 + batch->count);
    return status;
}

/* ---- On several threads ---- */

typedef struct round {
    np_batch batches[ROUND_PIECES];
    size_t starts[ROUND_PIECES + 1]; /* of the pieces, from the next unread byte */
} round;

/* No plain row is shorter than a character and a delimiter for each column that is used. */
static size_t piece_rows(const np_fast_path *fast) {
    return PIECE_BYTES / (2 * (2 + fast->form.value_count)) + 1;
}

static size_t piece_memory(const np_fast_path *fast) {
    return piece_rows(fast) *
           (2 * sizeof(np_plain_end) + fast->form.value_count * sizeof(nearpath_number));
}

static bool can_spare_rounds(const np_fast_path *fast) {
    return np_run_bytes_left(fast->draft->run) / MEMORY_PARTS >
           2 * (ROUND_PIECES * piece_memory(fast) + 2 * (size_t)ROUND_BYTES);
}

/* A piece has the rows that start within its bytes. Should it start inside quotes, the piece before
 * it has stopped, and it is never added. */
static void cut_pieces(np_span text, size_t first, round *pieces) {
    pieces->starts[0] = first;
    for (size_t i = 1; i <= ROUND_PIECES; i++) {
        size_t last = pieces->starts[i - 1] + PIECE_BYTES - 1;
        const char *end =
            last < text.length ? memchr(text.at + last, '\n', text.length - last) : NULL;
        pieces->starts[i] = end ? (size_t)(end + 1 - text.at) : pieces->starts[i - 1];
    }
}

/* Sets `*going` to whether all its pieces were added whole. */
static nearpath_status add_round(const np_fast_path *fast, round *pieces, bool *going) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && *going && i < ROUND_PIECES; i++) {
        status = add_batch(fast, &pieces->batches[i]);
        *going = pieces->batches[i].bytes == pieces->starts[i + 1] - pieces->starts[i];
    }
    return status;
}

static int team_size(const np_run *run) {
    return run->options.threads < MOST_THREADS ? run->options.threads : MOST_THREADS;
}

/* Each step adds the round that was scanned in the step before, and scans the next. */
static nearpath_status run_rounds(const np_fast_path *fast, round rounds[2]) {
    np_text *text = fast->draft->text;
    nearpath_status status = NEARPATH_OK;
    size_t scanned = 0; /* bytes */
    bool going = true;
    for (size_t step = 0; !status && going; step++) {
        round *next = &rounds[step % 2];
        status = np_text_read_ahead(text, scanned + ROUND_BYTES + SMALL_BYTES);
        if (status) {
            break;
        }
        np_span ahead = np_text_ahead(text);
        cut_pieces(ahead, scanned, next);
#pragma omp parallel num_threads(team_size(fast->draft->run))
        {
#pragma omp master
            status = scanned ? add_round(fast, &rounds[(step + 1) % 2], &going) : NEARPATH_OK;
#pragma omp for schedule(dynamic) nowait
            for (size_t i = 0; i < ROUND_PIECES; i++) {
                np_scan_rows(&fast->form, ahead.at + next->starts[i],
                             next->starts[i + 1] - next->starts[i], &next->batches[i]);
            }
        }
        scanned = next->starts[ROUND_PIECES] - scanned;
        going = going && scanned > 0 && can_spare_rounds(fast);
    }
    return status;
}

static nearpath_status run_in_parallel(const np_fast_path *fast) {
    np_run *run = fast->draft->run;
    size_t rows = piece_rows(fast);
    size_t pieces = 2 * (size_t)ROUND_PIECES;
    np_plain_end(*ends)[2] = np_run_array(run, pieces * rows, sizeof *ends);
    nearpath_number *values =
        np_run_array(run, pieces * rows * fast->form.value_count, sizeof *values);
    round rounds[2];
    for (size_t i = 0; ends && values && i < pieces; i++) {
        rounds[i % 2].batches[i / 2] =
            (np_batch){.ends = ends + i * rows,
                       .values = values + i * rows * fast->form.value_count,
                       .capacity = rows};
    }
    nearpath_status status = ends && values ? run_rounds(fast, rounds) : np_run_refused(run);
    np_run_free(run, ends);
    np_run_free(run, values);
    return status;
}

nearpath_status np_fast_path_run(const np_fast_path *fast) {
    np_draft *draft = fast->draft;
    np_plain_end ends[SMALL_VALUES][2];
    nearpath_number values[SMALL_VALUES];
    np_batch batch = {.ends = ends,
                      .values = values,
                      .capacity =
                          SMALL_VALUES / (fast->form.value_count ? fast->form.value_count : 1)};
    for (size_t plain = 0;; plain += batch.bytes) {
        nearpath_status status = NEARPATH_OK;
        if (plain >= 2 * (size_t)ROUND_BYTES && draft->run->options.threads > 1) {
            plain = 0;
            status = can_spare_rounds(fast) ? run_in_parallel(fast) : NEARPATH_OK;
        }
        status = status ? status : np_text_read_ahead(draft->text, 2 * (size_t)SMALL_BYTES);
        if (status) {
            return status;
        }
        np_scan_rows(&fast->form, np_text_ahead(draft->text).at, SMALL_BYTES, &batch);
        status = batch.count > 0 ? add_batch(fast, &batch) : NEARPATH_OK;
        if (status || batch.stopped) {
            return status;
        }
    }
}
