/* Cuts an input into the texts of its records. That is all that has to be done in order: a record
 * is parsed when its graph is built, so that a fault in it spares the others. */
#ifndef NP_PROBLEMS_COMMON_BLOCKS_H
#define NP_PROBLEMS_COMMON_BLOCKS_H

#include "formats/text/excerpt.h"
#include "formats/text/text.h"

enum { NP_MOST_BLOCK_BYTES = 1 << 28 };

/* Set the first four fields and zero the rest. */
typedef struct np_blocks {
    np_text *text;
    bool (*starts)(np_span line); /* whether a line opens a record; NULL if the input is one */
    const char *comments;         /* a line that starts with one of these is left empty */
    bool keeps_comments;          /* except inside a block, where they may be rows of a table */
    np_span held;                 /* the line that opens the next block, in the text's own buffer */
    size_t count;                 /* of the blocks handed out */
    bool has_content;             /* the held line is neither blank nor a comment */
    bool ended;
} np_blocks;

/* The next block, kept in `pool`. Only the first may lack an opening line; blank lines and
 * comments alone make none. An input without any block is a failure that says it holds no `what`.
 */
nearpath_status np_blocks_next(np_blocks *blocks, const char *what, np_run *run, np_pool *pool,
                               np_excerpt *block, bool *found);

/* Whether the input has more than one block, once the first was handed out. */
static inline bool np_blocks_many(const np_blocks *blocks) {
    return blocks->count > 1 || !blocks->ended;
}

/* All of an input as one block. */
nearpath_status np_blocks_whole(np_text *text, const char *comments, const char *what, np_run *run,
                                np_pool *pool, np_excerpt *block);

/* Whether the line starts with >, as a header of FASTA does. */
bool np_blocks_header(np_span line);

/* The first word of such a header; empty if the block has none. */
np_span np_blocks_identifier(np_span block);

/* Names a record of many by its title, or by its number if that is empty. */
nearpath_status np_blocks_name(const np_blocks *blocks, np_span title, np_run *run,
                               nearpath_record *record);

/* Gives a record its hooks, and `size` zeroed bytes of data; NULL if memory is short. */
void *np_blocks_attach(nearpath_record *record, const np_record_hooks *hooks, size_t size);

/* The `next` of a problem whose one file is one record, and whose data start with the np_excerpt of
 * that file. Such a problem has no state to release. */
nearpath_status np_blocks_only_record(np_reading *reading, const char *what,
                                      const np_record_hooks *hooks, size_t size,
                                      nearpath_record *record, bool *found);

#endif
