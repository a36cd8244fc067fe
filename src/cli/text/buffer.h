/* Text that grows. A failed allocation is remembered, so that writers check once, at the end. */
#ifndef CLI_BUFFER_H
#define CLI_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. The bytes are not terminated. */
typedef struct buffer {
    char *bytes;
    size_t size, capacity;
    char drained; /* the last byte that was taken away, or 0 */
    bool failed;
} buffer;

/* Room for `size` more bytes, or NULL. The caller adds to text->size what it uses. */
char *buffer_room(buffer *text, size_t size);

void put_bytes(buffer *text, const char *bytes, size_t size);
void put(buffer *text, const char *string);
void put_repeated(buffer *text, const char *string, size_t times);
void put_integer(buffer *text, uint64_t value);
void put_format(buffer *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The last byte that was put, or 0. */
char buffer_last(const buffer *text);
/* The text as a string, valid until the next change; "" after a failure. */
const char *buffer_string(buffer *text);
void buffer_drain(buffer *text);
void buffer_free(buffer *text);

#endif
