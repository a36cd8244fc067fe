/* JSON, written as it goes, one value a line. `key` is NULL in a list and at the top. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include "text/buffer.h"

/* Starts a member whose value the caller puts; "{" and "[" open one that "}" and "]" close. */
void json_start(buffer *text, const char *key, const char *opening);

/* NULL, and a number that is not finite, become null. */
void json_string(buffer *text, const char *key, const char *value);
void json_number(buffer *text, const char *key, double value);
void json_integer(buffer *text, const char *key, uint64_t value);
void json_boolean(buffer *text, const char *key, bool value);

/* One string for each criterion: the string itself if there is one, else a list. */
void json_criteria(buffer *text, const char *key, const char *const *values, size_t count);

#endif
