#include "problems/common/blocks.h"

#include <stdio.h>
#include <stdlib.h>

#include "problems/common/string_buffer.h"

/* Text copied from a web page has no-break spaces, which would hide a heading or join two words. */
static np_span with_plain_spaces(char *line, size_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        bool no_break = line[i] == '\xc2' && line[i + 1] == '\xa0';
        i += no_break;
        line[kept++] = (char)(no_break ? ' ' : line[i]);
    }
    return (np_span){line, kept};
}

static nearpath_status hold_next(np_blocks *blocks) {
    char *line = NULL;
    size_t length = 0;
    nearpath_status status = np_text_line(blocks->text, &line, &length);
    blocks->ended = status || !line;
    blocks->held = blocks->ended ? (np_span){0} : with_plain_spaces(line, length);
    np_span rest = blocks->held;
    np_span content;
    blocks->has_content = !blocks->ended && np_next_content(&rest, blocks->comments, &content);
    blocks->held.length = blocks->has_content || blocks->keeps_comments ? blocks->held.length : 0;
    return status;
}

static nearpath_status gather(np_blocks *blocks, np_run *run, np_string_buffer *buffer) {
    nearpath_status status = NEARPATH_OK;
    do {
        size_t size = buffer->length + blocks->held.length;
        if (size > NP_MOST_BLOCK_BYTES) {
            return NP_TEXT_FAIL(blocks->text, "a record may have %d MiB at most",
                                NP_MOST_BLOCK_BYTES >> 20);
        }
        if (size >= buffer->capacity) {
            if (!np_run_claim(run, 2 * size)) {
                return np_run_refused(run);
            }
            np_run_unclaim(run, 2 * size);
        }
        np_string_buffer_add(buffer, blocks->held.at, blocks->held.length);
        np_string_buffer_add(buffer, "\n", 1);
        if (buffer->failed) {
            return NP_OUT_OF_MEMORY(run->error);
        }
        status = hold_next(blocks);
    } while (!blocks->ended && !(blocks->starts && blocks->starts(blocks->held)));
    return status;
}

static nearpath_status refuse_empty(const np_text *text, const char *what, np_run *run) {
    return NP_FAIL(run->error, NEARPATH_BAD_INPUT, "%s: there is no %s in it", np_text_name(text),
                   what);
}

nearpath_status np_blocks_next(np_blocks *blocks, const char *what, np_run *run, np_pool *pool,
                               np_excerpt *block, bool *found) {
    *found = false;
    nearpath_status status = NEARPATH_OK;
    /* An input that is one block keeps its first lines, so that --skip counts them. */
    while (!blocks->ended && (blocks->starts ? !blocks->has_content : !blocks->held.at)) {
        status = hold_next(blocks);
    }
    if (blocks->ended) {
        return status || blocks->count > 0 ? status : refuse_empty(blocks->text, what, run);
    }
    size_t line = np_text_line_number(blocks->text);
    np_string_buffer buffer = {0};
    status = gather(blocks, run, &buffer);
    if (status) {
        free(buffer.bytes);
        return status;
    }
    np_span text = {np_pool_adopt(pool, buffer.bytes), buffer.length - 1};
    if (!text.at) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    *block = (np_excerpt){text, np_text_name(blocks->text), line, run->error};
    blocks->count++;
    *found = true;
    return NEARPATH_OK;
}

nearpath_status np_blocks_whole(np_text *text, const char *comments, const char *what, np_run *run,
                                np_pool *pool, np_excerpt *block) {
    np_blocks blocks = {.text = text, .comments = comments};
    bool found = false;
    nearpath_status status = np_blocks_next(&blocks, what, run, pool, block, &found);
    np_span rest = found ? block->text : np_span_of("");
    np_span line;
    return status || np_next_content(&rest, "#", &line) ? status : refuse_empty(text, what, run);
}

bool np_blocks_header(np_span line) { return np_span_skip(&line, ">"); }

np_span np_blocks_identifier(np_span block) {
    np_span line = np_span_cut(&block, '\n');
    return np_span_skip(&line, ">") ? np_take_word(&line, "") : np_span_of("");
}

nearpath_status np_blocks_name(const np_blocks *blocks, np_span title, np_run *run,
                               nearpath_record *record) {
    if (!np_blocks_many(blocks)) {
        return NEARPATH_OK;
    }
    char number[32];
    snprintf(number, sizeof number, "%zu", blocks->count);
    title = title.length > 0 ? title : np_span_of(number);
    record->name = np_pool_adopt(&record->pool, np_copy_text(title.at, title.length));
    return record->name ? NEARPATH_OK : NP_OUT_OF_MEMORY(run->error);
}

void *np_blocks_attach(nearpath_record *record, const np_record_hooks *hooks, size_t size) {
    record->data = np_pool_array(&record->pool, 1, size);
    record->hooks = record->data ? hooks : NULL;
    return record->data;
}

nearpath_status np_blocks_only_record(np_reading *reading, const char *what,
                                      const np_record_hooks *hooks, size_t size,
                                      nearpath_record *record, bool *found) {
    *found = !reading->state;
    if (!*found) {
        return NEARPATH_OK;
    }
    reading->state = reading;
    np_excerpt *block = np_blocks_attach(record, hooks, size);
    if (!block) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    /* Comments are kept, since a cell of a table may start with #. */
    return np_blocks_whole(reading->texts[0], "", what, reading->run, &record->pool, block);
}
