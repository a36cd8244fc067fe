/* Hands a curve to the library's plot writer. */
#include "draw/curve.h"

static bool append(void *text, const char *bytes, size_t size) {
    put_bytes(text, bytes, size);
    return true;
}

static const char *spell_mark(buffer *words, const curve_mark *mark) {
    if (!mark->at) {
        return NULL;
    }
    put_format(words, "%s %s", mark->word, mark->at);
    return buffer_string(words);
}

void put_svg(buffer *text, const curve *line) {
    buffer first = {0}, second = {0};
    const nearpath_fact options[] = {{"title", line->title},
                                     {"subtitle", line->subtitle},
                                     {"x-title", line->x_title},
                                     {"y-title", line->y_title},
                                     {"style", line->isolated ? "bars" : "band"},
                                     {"mark", spell_mark(&first, &line->marks[0])},
                                     {"second-mark", spell_mark(&second, &line->marks[1])},
                                     {NULL, NULL}};
    /* The points and the options are well formed, so only memory can fail. */
    if (nearpath_plot(line->points, line->count, options, append, text, NULL)) {
        text->failed = true;
    }
    buffer_free(&first);
    buffer_free(&second);
}
