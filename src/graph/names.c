/* Large graphs mostly number their vertices, so a name that is a plain number is its own key, and
 * needs no comparison of text. Numbers not far above the count of vertices index an array; all else
 * goes into an open-addressing table, where runs of numbers share cache lines. */
#include "graph/names.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum { RUN_BITS = 6, RUN = 1 << RUN_BITS, FREE_NUMBERS = 1 << 12 };

static const uint32_t hashed = 1U << 31;

/* Two last digits are added rather than mixed in, so that names such as "stop17" form runs too. */
static uint32_t hash_of(const char *name, size_t length) {
    uint64_t hash = length;
    uint32_t place = 0;
    if (length >= 2) {
        uint32_t tens = (uint32_t)(name[length - 2] - '0');
        uint32_t ones = (uint32_t)(name[length - 1] - '0');
        bool digits = tens <= 9 && ones <= 9;
        place = digits ? 10 * tens + ones : 0;
        length -= digits ? 2 : 0;
    }
    for (; length >= 8; name += 8, length -= 8) {
        uint64_t word;
        memcpy(&word, name, 8);
        hash = np_mix(hash ^ word);
    }
    uint64_t rest = 0;
    for (size_t i = 0; i < length; i++) {
        rest = rest << 8 | (unsigned char)name[i];
    }
    return ((uint32_t)np_mix(hash + np_mix(rest)) + place) | hashed;
}

static inline uint32_t key_of(const char *name, size_t length) {
    if (length == 0 || length > 9 || (name[0] == '0' && length > 1)) {
        return hash_of(name, length);
    }
    uint32_t value = 0;
    for (size_t i = 0; i < length; i++) {
        uint32_t digit = (uint32_t)(name[i] - '0');
        if (digit > 9) {
            return hash_of(name, length);
        }
        value = value * 10 + digit;
    }
    return value;
}

/* Consecutive runs land far apart and rarely collide. The step is odd, so it visits every slot. */
static size_t first_slot(const np_names *names, uint32_t key) {
    uint64_t scattered = (uint64_t)(key >> RUN_BITS) * 0x9e3779b97f4a7c15U;
    return (scattered >> (__builtin_clzll(names->slot_count) + 1)) / RUN * RUN +
           (key + (key >> RUN_BITS)) % RUN;
}

static size_t next_slot(const np_names *names, size_t slot) {
    return (slot + RUN + 1) & (names->slot_count - 1);
}

uint32_t np_names_find(const np_names *names, const char *name, size_t length) {
    uint32_t key = key_of(name, length);
    if (key < names->by_number_count && key < hashed && names->by_number[key]) {
        return names->by_number[key] - 1;
    }
    if (names->slot_count == 0) {
        return NP_NO_VERTEX;
    }
    for (size_t at = first_slot(names, key); names->slots[at].vertex; at = next_slot(names, at)) {
        uint32_t vertex = names->slots[at].vertex - 1;
        if (names->slots[at].key != key) {
            continue;
        }
        if (key < hashed) {
            return vertex;
        }
        const char *known = np_names_get(names, vertex);
        if (strnlen(known, length + 1) == length && memcmp(known, name, length) == 0) {
            return vertex;
        }
    }
    return NP_NO_VERTEX;
}

static void insert(np_names *names, np_name_slot slot) {
    size_t at = first_slot(names, slot.key);
    while (names->slots[at].vertex) {
        at = next_slot(names, at);
    }
    names->slots[at] = slot;
}

static bool grow_table(np_names *names) {
    np_name_slot *old = names->slots;
    size_t old_count = names->slot_count;
    size_t count = old_count ? 2 * old_count : 2 * RUN;
    np_name_slot *slots = np_allocate_zeroed(count, sizeof *slots);
    if (!slots) {
        return false;
    }
    names->slots = slots;
    names->slot_count = count;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].vertex) {
            insert(names, old[i]);
        }
    }
    free(old);
    return true;
}

static bool make_room(np_names *names, uint32_t key, bool direct) {
    if (!direct) {
        return 2 * names->used < names->slot_count || grow_table(names);
    }
    size_t known = names->by_number_count;
    if (key < known) {
        return true;
    }
    if (!np_reserve((void *)&names->by_number, &names->by_number_count, (size_t)key + 1,
                    sizeof key)) {
        return false;
    }
    memset(names->by_number + known, 0, (names->by_number_count - known) * sizeof key);
    return true;
}

bool np_names_add(np_names *names, uint32_t vertex, const char *name, size_t length) {
    uint32_t key = key_of(name, length);
    bool direct = key < hashed && key < 2 * (size_t)vertex + FREE_NUMBERS;
    if (!make_room(names, key, direct) ||
        !np_reserve((void *)&names->text, &names->text_capacity, names->text_size + length + 1,
                    1) ||
        !np_reserve((void *)&names->start, &names->start_capacity, (size_t)vertex + 1,
                    sizeof(size_t))) {
        return false;
    }
    while (names->start_count < vertex) {
        names->start[names->start_count++] = 0;
    }
    names->start[names->start_count++] = names->text_size + 1;
    memcpy(names->text + names->text_size, name, length);
    names->text_size += length;
    names->text[names->text_size++] = '\0';
    if (direct) {
        names->by_number[key] = vertex + 1;
    } else {
        insert(names, (np_name_slot){key, vertex + 1});
        names->used++;
    }
    return true;
}

const char *np_names_get(const np_names *names, uint32_t vertex) {
    return vertex < names->start_count && names->start[vertex]
               ? names->text + names->start[vertex] - 1
               : NULL;
}

size_t np_names_bytes(const np_names *names) {
    return names->text_size + names->start_count * sizeof(size_t) +
           names->slot_count * sizeof(np_name_slot) + names->by_number_count * sizeof(uint32_t);
}

void np_names_release(np_names *names) {
    free(names->text);
    free(names->start);
    free(names->slots);
    free(names->by_number);
    *names = (np_names){0};
}
