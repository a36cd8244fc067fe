#include "problems/common/string_buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(np_string_buffer *buffer, size_t length) {
    buffer->failed = buffer->failed ||
                     !np_reserve(&buffer->bytes, &buffer->capacity, buffer->length + length + 1, 1);
    return !buffer->failed;
}

void np_string_buffer_add(np_string_buffer *buffer, const char *bytes, size_t length) {
    if (make_room(buffer, length)) {
        memcpy(buffer->bytes + buffer->length, bytes, length);
        buffer->length += length;
        buffer->bytes[buffer->length] = '\0';
    }
}

void np_string_buffer_print(np_string_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !make_room(buffer, (size_t)length)) {
        buffer->failed = true;
        return;
    }
    va_start(arguments, format);
    vsnprintf(buffer->bytes + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}

void np_string_buffer_join(np_string_buffer *buffer, const char *separator, const char *word) {
    if (buffer->length > 0) {
        np_string_buffer_add(buffer, separator, strlen(separator));
    }
    np_string_buffer_add(buffer, word, strlen(word));
}

bool np_string_buffer_to_fact(np_string_buffer *buffer, np_facts *facts, const char *key) {
    bool added =
        !buffer->failed && np_facts_add(facts, key, "%s", buffer->bytes ? buffer->bytes : "");
    free(buffer->bytes);
    *buffer = (np_string_buffer){0};
    return added;
}

np_numeral np_spell(nearpath_number number) {
    np_numeral spelling;
    np_number_format(np_number_trim(number), spelling.text);
    return spelling;
}
