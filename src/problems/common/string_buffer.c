#include "problems/common/string_buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(np_string_buffer *phrase, size_t length) {
    phrase->failed = phrase->failed ||
                     !np_reserve(&phrase->bytes, &phrase->capacity, phrase->length + length + 1, 1);
    return !phrase->failed;
}

void np_string_buffer_add(np_string_buffer *phrase, const char *bytes, size_t length) {
    if (make_room(phrase, length)) {
        memcpy(phrase->bytes + phrase->length, bytes, length);
        phrase->length += length;
        phrase->bytes[phrase->length] = '\0';
    }
}

void np_string_buffer_print(np_string_buffer *phrase, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !make_room(phrase, (size_t)length)) {
        phrase->failed = true;
        return;
    }
    va_start(arguments, format);
    vsnprintf(phrase->bytes + phrase->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    phrase->length += (size_t)length;
}

void np_string_buffer_join(np_string_buffer *phrase, const char *separator, const char *word) {
    if (phrase->length > 0) {
        np_string_buffer_add(phrase, separator, strlen(separator));
    }
    np_string_buffer_add(phrase, word, strlen(word));
}

bool np_string_buffer_to_fact(np_string_buffer *phrase, np_facts *facts, const char *key) {
    bool added =
        !phrase->failed && np_facts_add(facts, key, "%s", phrase->bytes ? phrase->bytes : "");
    free(phrase->bytes);
    *phrase = (np_string_buffer){0};
    return added;
}

np_numeral np_spell(nearpath_number number) {
    np_numeral spelling;
    np_number_format(np_number_trim(number), spelling.text);
    return spelling;
}
