#include "formats/graph/numbered.h"

#include <inttypes.h>

#include "formats/common/limits.h"

nearpath_status np_read_count(np_draft *draft, np_span word, const char *what, uint64_t *count) {
    return np_text_whole(draft->text, word, what, 0, NP_MAX_CLAIMED, count);
}

nearpath_status np_read_vertex(np_draft *draft, np_span word, uint64_t count, nearpath_id *vertex) {
    uint64_t number = 0;
    nearpath_status status = np_text_whole(draft->text, word, "a vertex", 1, count, &number);
    return status ? status : np_draft_numbered(draft, number, vertex);
}

nearpath_status np_check_count(np_draft *draft, const char *what, uint64_t announced,
                               uint64_t found) {
    if (announced == found) {
        return NEARPATH_OK;
    }
    return NP_TEXT_FAIL(draft->text, "the header announces %" PRIu64 " %s, but there are %" PRIu64,
                        announced, what, found);
}

np_stream np_stream_of(np_sample sample, size_t first_words) {
    np_span rest = sample.text;
    np_span line;
    bool begins = np_next_content(&rest, "", &line) && np_split_words(line, NULL, 0) == first_words;
    bool ragged = false;
    for (int i = 0; begins && !ragged && i < 200 && np_next_content(&rest, "", &line); i++) {
        ragged = np_split_words(line, NULL, 0) != first_words;
    }
    return (np_stream){.rest = sample.text, .whole = sample.whole, .broken = !ragged};
}

static bool next_in_stream(np_stream *stream, np_span *word) {
    if (np_stream_goes_on(stream) && !np_next_word(&stream->rest, word)) {
        *(stream->whole ? &stream->broken : &stream->cut) = true;
    }
    return np_stream_goes_on(stream);
}

uint64_t np_stream_whole(np_stream *stream, uint64_t least, uint64_t most) {
    np_span word;
    uint64_t value = 0;
    if (next_in_stream(stream, &word)) {
        stream->broken = !np_span_whole(word, &value) || value < least || value > most;
    }
    return stream->broken ? 0 : value;
}

void np_stream_skip(np_stream *stream, uint64_t count) {
    np_span word;
    for (uint64_t i = 0; i < count && next_in_stream(stream, &word); i++) {
        stream->broken = !np_span_is_number(word) && !np_infinity_sign(word);
    }
}

bool np_stream_added_up(np_stream *stream) {
    np_span word;
    return !stream->broken && !np_next_word(&stream->rest, &word);
}

nearpath_status np_words_next(np_words *words, const char *what) {
    nearpath_status status = np_text_word(words->draft->text, &words->rest, &words->word);
    if (!status && words->word.length == 0) {
        return NP_TEXT_FAIL(words->draft->text, "the file ends where %s should be", what);
    }
    return status;
}

nearpath_status np_words_whole(np_words *words, const char *what, uint64_t most, uint64_t *value) {
    nearpath_status status = np_words_next(words, what);
    return status ? status : np_text_whole(words->draft->text, words->word, what, 0, most, value);
}

nearpath_status np_words_number(np_words *words, const char *what, nearpath_number *number) {
    nearpath_status status = np_words_next(words, what);
    return status ? status
                  : np_text_number(words->draft->text, words->word.at, words->word.length, what,
                                   number);
}

nearpath_status np_words_vertex(np_words *words, uint64_t count, nearpath_id *vertex) {
    nearpath_status status = np_words_next(words, "a vertex");
    return status ? status : np_read_vertex(words->draft, words->word, count, vertex);
}

nearpath_status np_words_end(np_words *words) {
    nearpath_status status = np_text_word(words->draft->text, &words->rest, &words->word);
    if (!status && words->word.length > 0) {
        return NP_TEXT_FAIL(words->draft->text, "'%.*s' follows all that the header announces",
                            NP_SHOW(words->word));
    }
    return status;
}
