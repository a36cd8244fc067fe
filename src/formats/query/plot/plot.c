/* nearpath_plot: checks the points and the options, and hands out the picture whole. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "formats/query/plot/svg.h"

static nearpath_status set_option(np_plot *line, const nearpath_fact *option,
                                  nearpath_error *error) {
    const nearpath_fact given = *option;
    const struct {
        const char *key, **text;
    } texts[] = {{"title", &line->title},     {"subtitle", &line->subtitle},
                 {"x-title", &line->x_title}, {"y-title", &line->y_title},
                 {"mark", &line->marks[0]},   {"second-mark", &line->marks[1]}};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        if (strcmp(given.key, texts[i].key) == 0) {
            *texts[i].text = given.value;
            return NEARPATH_OK;
        }
    }
    line->isolated = strcmp(given.value, "bars") == 0;
    if (strcmp(given.key, "style") == 0 && (line->isolated || strcmp(given.value, "band") == 0)) {
        return NEARPATH_OK;
    }
    return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                   "a plot has no option %.60s with the value '%.60s'", given.key, given.value);
}

static bool is_decimal(const char *text) {
    char *end = NULL;
    (void)strtold(text, &end);
    return end != text && *end == '\0';
}

static nearpath_status check_positions(const np_plot *line, nearpath_error *error) {
    for (size_t i = 0; i < line->count; i++) {
        if (!line->points[i].x || !is_decimal(line->points[i].x)) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "the x of point %zu is not a number", i);
        }
    }
    for (size_t i = 0; i < NP_PLOT_MARKS; i++) {
        const char *space = line->marks[i] ? strrchr(line->marks[i], ' ') : NULL;
        if (line->marks[i] && !(space && is_decimal(space + 1))) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "the mark '%.60s' does not end in a space and a number", line->marks[i]);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status draw(const np_plot *line, char **bytes, size_t *size,
                            nearpath_error *error) {
    FILE *text = open_memstream(bytes, size);
    if (!text) {
        return NP_OUT_OF_MEMORY(error);
    }
    np_plot_svg(text, line);
    bool failed = ferror(text);
    return fclose(text) != 0 || failed || !*bytes ? NP_OUT_OF_MEMORY(error) : NEARPATH_OK;
}

nearpath_status nearpath_plot(const nearpath_point *points, size_t count,
                              const nearpath_fact *options, nearpath_write *write, void *context,
                              nearpath_error *error) {
    np_plot line = {points, count, .title = "", .subtitle = "", .x_title = "", .y_title = ""};
    for (; options && options->key; options++) {
        if (options->value && set_option(&line, options, error)) {
            return NEARPATH_BAD_ARGUMENT;
        }
    }
    /* The caller's locale may have a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        return NP_OUT_OF_MEMORY(error);
    }
    locale_t before = uselocale(plain);
    char *bytes = NULL;
    size_t size = 0;
    nearpath_status status = check_positions(&line, error);
    status = status ? status : draw(&line, &bytes, &size, error);
    (void)uselocale(before);
    freelocale(plain);
    if (!status && !write(context, bytes, size)) {
        status = NP_FAIL(error, NEARPATH_IO, "the plot could not be written");
    }
    free(bytes);
    return status;
}
