#include "problems/common/blocks.h"

#include <stdio.h>
#include <stdlib.h>

#include "problems/common/string_buffer.h"

static np_scan held_line(const np_blocks *blocks, np_run *run) {
    return (np_scan){.at = blocks->held,
                     .end = blocks->held + blocks->held_length,
                     .origin = np_text_name(blocks->text),
                     .line = np_text_line_number(blocks->text),
                     .comments = blocks->comments,
                     .error = run->error};
}

/* Text copied from a web page has no-break spaces, which would hide a heading or join two words. */
static size_t plain_spaces(char *line, size_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        bool no_break = line[i] == '\xc2' && line[i + 1] == '\xa0';
        i += no_break;
        line[kept++] = (char)(no_break ? ' ' : line[i]);
    }
    return kept;
}

static nearpath_status hold_next(np_blocks *blocks) {
    nearpath_status status = np_text_line(blocks->text, &blocks->held, &blocks->held_length);
    blocks->ended = status != NEARPATH_OK || !blocks->held;
    blocks->held_length = blocks->ended ? 0 : plain_spaces(blocks->held, blocks->held_length);
    return status;
}

static nearpath_status skip_to_content(np_blocks *blocks, np_run *run) {
    nearpath_status status = blocks->held || blocks->ended ? NEARPATH_OK : hold_next(blocks);
    while (!blocks->ended) {
        np_scan line = held_line(blocks, run);
        np_scan content;
        if (np_scan_line(&line, &content)) {
            break;
        }
        status = hold_next(blocks);
    }
    return status;
}

static nearpath_status gather(np_blocks *blocks, np_run *run, np_string_buffer *phrase) {
    nearpath_status status = NEARPATH_OK;
    do {
        size_t size = phrase->length + blocks->held_length;
        if (size > NP_MOST_BLOCK_BYTES) {
            return NP_TEXT_FAIL(blocks->text, "a record may have %d MiB at most",
                                NP_MOST_BLOCK_BYTES >> 20);
        }
        if (size >= phrase->capacity) {
            if (!np_run_claim(run, 2 * size)) {
                return np_run_refused(run);
            }
            np_run_unclaim(run, 2 * size);
        }
        np_string_buffer_add(phrase, blocks->held, blocks->held_length);
        np_string_buffer_add(phrase, "\n", 1);
        if (phrase->failed) {
            return NP_OUT_OF_MEMORY(run->error);
        }
        status = hold_next(blocks);
    } while (status == NEARPATH_OK && !blocks->ended &&
             !(blocks->starts && blocks->starts(held_line(blocks, run))));
    return status;
}

nearpath_status np_blocks_next(np_blocks *blocks, const char *what, np_run *run, np_pool *pool,
                               np_scan *block, bool *found) {
    *found = false;
    nearpath_status status = skip_to_content(blocks, run);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (blocks->ended) {
        return blocks->count > 0
                   ? NEARPATH_OK
                   : NP_FAIL(run->error, NEARPATH_BAD_INPUT, "%s: there is no %s in it",
                             np_text_name(blocks->text), what);
    }
    *block = held_line(blocks, run);
    np_string_buffer phrase = {0};
    status = gather(blocks, run, &phrase);
    if (status != NEARPATH_OK) {
        free(phrase.bytes);
        return status;
    }
    block->at = np_pool_adopt(pool, phrase.bytes);
    if (!block->at) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    block->end = block->at + phrase.length - 1;
    blocks->count++;
    *found = true;
    return NEARPATH_OK;
}

nearpath_status np_blocks_whole(np_text *text, const char *what, np_run *run, np_pool *pool,
                                np_scan *block) {
    np_blocks blocks = {.text = text, .comments = "#"};
    bool found = false;
    return np_blocks_next(&blocks, what, run, pool, block, &found);
}

bool np_blocks_header(np_scan line) { return np_scan_skip(&line, ">"); }

np_scan np_blocks_identifier(np_scan block) {
    np_scan line = np_scan_until(&block, '\n');
    line.end = np_scan_skip(&line, ">") ? line.end : line.at;
    np_scan word;
    np_scan_word(&line, "", &word);
    return word;
}

nearpath_status np_blocks_name(const np_blocks *blocks, np_scan title, nearpath_record *record) {
    if (!np_blocks_many(blocks)) {
        return NEARPATH_OK;
    }
    char number[32];
    snprintf(number, sizeof number, "%zu", blocks->count);
    record->name =
        np_scan_keep(title.at < title.end ? title : np_scan_value("", number, NULL), &record->pool);
    return record->name ? NEARPATH_OK : NP_OUT_OF_MEMORY(title.error);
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
    np_scan *block = np_blocks_attach(record, hooks, size);
    if (!block) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    return np_blocks_whole(reading->texts[0], what, reading->run, &record->pool, block);
}
