/* For the formats whose header counts the vertices, which are then known by number. */
#ifndef NP_FORMATS_GRAPH_NUMBERED_H
#define NP_FORMATS_GRAPH_NUMBERED_H

#include "formats/graph/draft.h"

/* Reads a count that a header announces, and refuses one that no graph can have. */
nearpath_status np_read_count(np_draft *draft, np_span word, const char *what, uint64_t *count);

/* The vertex of a number from 1 to `count`. */
nearpath_status np_read_vertex(np_draft *draft, np_span word, uint64_t count, nearpath_id *vertex);

/* Refuses a file that has not as many of `what` as it announced, as when it is cut short. */
nearpath_status np_check_count(np_draft *draft, const char *what, uint64_t announced,
                               uint64_t found);

/* Formats that are one stream of numbers are told from edge lists by adding up, while their lines
 * differ in length. */
typedef struct np_stream {
    np_span rest;
    bool whole, broken, cut;
} np_stream;

/* Starts on a sample whose first line has `first_words` words, or is `broken` from the start. */
np_stream np_stream_of(np_sample sample, size_t first_words);
static inline bool np_stream_goes_on(const np_stream *stream) {
    return !stream->broken && !stream->cut;
}
uint64_t np_stream_whole(np_stream *stream, uint64_t least, uint64_t most);
void np_stream_skip(np_stream *stream, uint64_t count);
bool np_stream_added_up(np_stream *stream);

/* Such a stream, as it is read. */
typedef struct np_words {
    np_draft *draft;
    np_span rest, word;
} np_words;

/* Moves to the next word, which must be there, or, for np_words_end, must not. */
nearpath_status np_words_next(np_words *words, const char *what);
nearpath_status np_words_whole(np_words *words, const char *what, uint64_t most, uint64_t *value);
nearpath_status np_words_number(np_words *words, const char *what, nearpath_number *number);
nearpath_status np_words_vertex(np_words *words, uint64_t count, nearpath_id *vertex);
nearpath_status np_words_end(np_words *words);

#endif
