#include "formats/graph/collected.h"

size_t np_collected_value(const np_attributed *collected, size_t item, size_t attribute) {
    size_t text = 0;
    for (size_t i = collected->items[item].first_entry;
         i < np_collected_entries_end(collected, item); i++) {
        text = collected->entries[i].attribute == attribute ? collected->entries[i].text : text;
    }
    return text;
}

nearpath_status np_collected_store(np_attributed *collected, np_span text, size_t *offset) {
    np_run *run = collected->draft->run;
    if (np_span_has(text, '\0')) {
        return NP_TEXT_FAIL(collected->draft->text, "a name or a value holds a zero byte");
    }
    if (!np_run_reserve(run, (void *)&collected->text, &collected->text_capacity,
                        collected->text_size + text.length + 1, 1)) {
        return np_run_refused(run);
    }
    *offset = collected->text_size;
    memcpy(collected->text + *offset, text.at, text.length);
    collected->text_size += text.length;
    collected->text[collected->text_size++] = '\0';
    return np_run_spend(run, 100);
}
