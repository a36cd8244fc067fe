#include "formats/common/record.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool np_facts_add(np_facts *facts, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !np_reserve((void *)&facts->items, &facts->capacity, facts->count + 2,
                                  sizeof *facts->items)) {
        return false;
    }
    facts->items[facts->count] = (nearpath_fact){0};
    size_t key_size = strlen(key) + 1;
    char *text = np_pool_array(&facts->pool, key_size + (size_t)length + 1, 1);
    if (!text) {
        return false;
    }
    memcpy(text, key, key_size);
    va_start(arguments, format);
    (void)vsnprintf(text + key_size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    facts->items[facts->count++] = (nearpath_fact){text, text + key_size};
    facts->items[facts->count] = (nearpath_fact){0};
    return true;
}
