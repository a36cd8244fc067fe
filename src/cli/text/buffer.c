#include "text/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *buffer_room(buffer *text, size_t size) {
    if (text->failed || size > SIZE_MAX / 4 - text->size) {
        text->failed = true;
        return NULL;
    }
    if (text->size + size >= text->capacity) {
        size_t capacity = 2 * (text->size + size) + 256;
        char *bytes = realloc(text->bytes, capacity);
        if (!bytes) {
            text->failed = true;
            return NULL;
        }
        text->bytes = bytes;
        text->capacity = capacity;
    }
    return text->bytes + text->size;
}

void put_bytes(buffer *text, const char *bytes, size_t size) {
    char *room = size ? buffer_room(text, size) : NULL;
    if (room) {
        memcpy(room, bytes, size);
        text->size += size;
    }
}

void put(buffer *text, const char *string) { put_bytes(text, string, strlen(string)); }

void put_repeated(buffer *text, const char *string, size_t times) {
    for (size_t i = 0; i < times; i++) {
        put(text, string);
    }
}

void put_integer(buffer *text, uint64_t value) {
    char digits[20];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    put_bytes(text, digits + start, sizeof digits - start);
}

void put_format(buffer *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = buffer_room(text, size < 0 ? SIZE_MAX : (size_t)size + 1);
    if (room) {
        va_start(arguments, format);
        (void)vsnprintf(room, (size_t)size + 1, format, arguments);
        va_end(arguments);
        text->size += (size_t)size;
    }
}

char buffer_last(const buffer *text) {
    if (text->size) {
        return text->bytes[text->size - 1];
    }
    return text->drained;
}

const char *buffer_string(buffer *text) {
    char *room = buffer_room(text, 1);
    if (!room) {
        return "";
    }
    *room = '\0';
    return text->bytes;
}

void buffer_drain(buffer *text) {
    text->drained = buffer_last(text);
    text->size = 0;
}

void buffer_free(buffer *text) {
    free(text->bytes);
    *text = (buffer){0};
}
