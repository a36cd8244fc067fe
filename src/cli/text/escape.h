/* Text from the input, written so that it stays text: valid UTF-8, with no control character and
 * nothing that the reader of the output would take for syntax. */
#ifndef CLI_ESCAPE_H
#define CLI_ESCAPE_H

#include "text/buffer.h"

/* For a person: control characters and stray bytes are spelled out, as in \x1b. */
void put_visible(buffer *text, const char *string);
/* The same as one word of a line, in quotes if it would not read as one. */
void put_word(buffer *text, const char *string);

/* These three add the quotes that their formats need. */
void put_json_string(buffer *text, const char *string);
void put_dot_string(buffer *text, const char *string);
/* A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
void put_csv_cell(buffer *text, const char *string);

void put_xml(buffer *text, const char *string);

/* Whether all of it is printable ASCII, which needs no escape and may be cut anywhere. */
bool is_plain(const char *string);
/* The characters that put_visible writes. */
size_t visible_width(const char *string);

#endif
