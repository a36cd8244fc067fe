#include "text/json.h"

#include <math.h>

#include "text/escape.h"
#include "text/figures.h"

void json_start(buffer *text, const char *key, const char *opening) {
    char last = buffer_last(text);
    if (last && last != '\n' && last != '{' && last != '[') {
        put(text, ", ");
    }
    if (key) {
        put_json_string(text, key);
        put(text, ": ");
    }
    put(text, opening);
}

void json_string(buffer *text, const char *key, const char *value) {
    json_start(text, key, value ? "" : "null");
    if (value) {
        put_json_string(text, value);
    }
}

void json_number(buffer *text, const char *key, double value) {
    json_start(text, key, isfinite(value) ? "" : "null");
    if (isfinite(value)) {
        put_double(text, value);
    }
}

void json_integer(buffer *text, const char *key, uint64_t value) {
    json_start(text, key, "");
    put_integer(text, value);
}

void json_boolean(buffer *text, const char *key, bool value) {
    json_start(text, key, value ? "true" : "false");
}

void json_criteria(buffer *text, const char *key, const char *const *values, size_t count) {
    if (count == 1) {
        json_string(text, key, values[0]);
        return;
    }
    json_start(text, key, "[");
    for (size_t i = 0; i < count; i++) {
        json_string(text, NULL, values[i]);
    }
    put(text, "]");
}
