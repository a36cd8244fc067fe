#include "graph/numbers.h"

#include <stdlib.h>

#include "base/memory.h"

static bool grow(np_numbers *numbers, size_t needed) {
    size_t capacity = np_grown(numbers->capacity, needed);
    if (!np_resize((void *)&numbers->digits.items, capacity,
                   np_column_item_size(numbers->digits.wide)) ||
        (numbers->scales && !np_resize((void *)&numbers->scales, capacity, sizeof(int16_t)))) {
        return false;
    }
    numbers->capacity = capacity;
    return true;
}

static bool widen(np_numbers *numbers) {
    np_column wide = {np_allocate(numbers->capacity, sizeof(np_length)), true};
    if (!wide.items) {
        return false;
    }
    for (size_t i = 0; i < numbers->count; i++) {
        np_column_set(wide, i, np_column_get(numbers->digits, i));
    }
    free(numbers->digits.items);
    numbers->digits = wide;
    return true;
}

static void store(np_numbers *numbers, size_t index, np_length digits, int scale) {
    np_column_set(numbers->digits, index, digits);
    if (numbers->scales) {
        numbers->scales[index] = (int16_t)scale;
    }
}

bool np_numbers_set(np_numbers *numbers, size_t index, const nearpath_number *number) {
    np_length digits = np_number_digits(*number);
    int scale = 2 * number->exponent + number->inexact;
    if ((index >= numbers->capacity && !grow(numbers, index + 1)) ||
        (digits != (int64_t)digits && !numbers->digits.wide && !widen(numbers))) {
        return false;
    }
    if (scale != 0 && !numbers->scales) {
        numbers->scales = np_allocate_zeroed(numbers->capacity, sizeof(int16_t));
        if (!numbers->scales) {
            return false;
        }
    }
    while (numbers->count < index) {
        store(numbers, numbers->count++, 0, 0);
    }
    numbers->count += numbers->count == index;
    store(numbers, index, digits, scale);
    return true;
}

size_t np_numbers_bytes(const np_numbers *numbers) {
    return numbers->count *
           (np_column_item_size(numbers->digits.wide) + (numbers->scales ? sizeof(int16_t) : 0));
}

void np_numbers_release(np_numbers *numbers) {
    free(numbers->digits.items);
    free(numbers->scales);
    *numbers = (np_numbers){0};
}
