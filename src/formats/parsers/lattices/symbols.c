#include "formats/parsers/lattices/symbols.h"

#include <stdlib.h>

#include "base/error.h"

typedef struct symbol {
    uint64_t number;
    np_span word;
} symbol;

struct np_symbols {
    np_run *run;
    np_text *text; /* holds the words */
    symbol *items;
    size_t count, capacity;
};

static int by_number(const void *a, const void *b) {
    uint64_t left = ((const symbol *)a)->number;
    uint64_t right = ((const symbol *)b)->number;
    return (left > right) - (left < right);
}

static nearpath_status add_symbol(np_symbols *symbols, np_span line) {
    np_span words[2];
    size_t count = np_split_words(line, words, 2);
    symbol entry = {.word = words[0]};
    if (count == 0) {
        return NEARPATH_OK;
    }
    if (count != 2 || !np_span_whole(words[1], &entry.number)) {
        return NP_TEXT_FAIL(symbols->text, "expected a word and its number, not '%.*s'",
                            NP_SHOW(line));
    }
    if (!np_run_reserve(symbols->run, (void *)&symbols->items, &symbols->capacity,
                        symbols->count + 1, sizeof entry)) {
        return np_run_refused(symbols->run);
    }
    symbols->items[symbols->count++] = entry;
    return NEARPATH_OK;
}

nearpath_status np_symbols_read(const char *path, const np_settings *settings, np_run *run,
                                np_symbols **symbols) {
    np_symbols *made = *symbols = np_allocate_zeroed(1, sizeof *made);
    if (!made) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    made->run = run;
    np_sample all = {0};
    nearpath_status status = np_text_open(path, settings, run, &made->text);
    status = status ? status : np_text_peek(made->text, SIZE_MAX, &all);
    np_span line;
    for (size_t number = 1; !status && np_next_line(&all.text, &line); number++) {
        np_text_point_at(made->text, number);
        status = add_symbol(made, line);
    }
    if (!status && made->count > 0) {
        qsort(made->items, made->count, sizeof *made->items, by_number);
    }
    return status;
}

void np_symbols_free(np_symbols *symbols) {
    if (symbols) {
        np_run_free(symbols->run, symbols->items);
        np_text_close(symbols->text);
        free(symbols);
    }
}

bool np_symbols_find(const np_symbols *symbols, uint64_t number, np_span *word) {
    symbol key = {.number = number};
    const symbol *found = symbols->count
                              ? bsearch(&key, symbols->items, symbols->count, sizeof key, by_number)
                              : NULL;
    if (found) {
        *word = found->word;
    }
    return found != NULL;
}
