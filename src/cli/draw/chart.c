/* A curve in characters, for a terminal. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "draw/curve.h"
#include "text/escape.h"
#include "text/figures.h"

enum { ROWS = 10, LEVELS = 8, AXIS_WIDTH = 11, WIDEST = 64, NARROWEST = 10 };

typedef struct glyphs {
    const char *blocks[LEVELS + 1];
    const char *doubt, *tick, *side, *corner, *floor;
} glyphs;

static const glyphs unicode = {
    {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"}, "░", "┤", "│", "└", "─"};
static const glyphs ascii = {
    {" ", "_", "_", ".", ".", "=", "=", "#", "#"}, "?", "+", "|", "+", "-"};

static const glyphs *glyphs_of_locale(void) {
    const char *variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *locale = getenv(variables[i]);
        if (locale && *locale) {
            const char *dot = strchr(locale, '.');
            return dot && strncasecmp(dot + 1, "utf", 3) == 0 ? &unicode : &ascii;
        }
    }
    return &ascii;
}

/* The least and the greatest finite logarithm; false if there is none. */
static bool curve_extent(const curve *line, double *least, double *most) {
    *least = INFINITY;
    *most = -INFINITY;
    for (size_t i = 0; i < line->count; i++) {
        const double values[] = {line->points[i].lower, line->points[i].upper};
        for (size_t j = 0; j < 2; j++) {
            if (isfinite(values[j])) {
                *least = fmin(*least, values[j]);
                *most = fmax(*most, values[j]);
            }
        }
        /* An axis that started high up would pass for a lower bound where there is none. */
        if (values[0] == -INFINITY && values[1] > -INFINITY) {
            *least = fmin(*least, 0);
        }
    }
    return *least <= *most;
}

typedef struct chart {
    const glyphs *set;
    double least, most;
    size_t width;
    /* For each column, in levels: what surely lies under the curve, and what may. */
    long sure[WIDEST], possible[WIDEST];
} chart;

/* The least value still gets one level, to tell it from zero. */
static long height(const chart *picture, double logarithm) {
    if (!isfinite(logarithm)) {
        return logarithm > 0 ? ROWS * LEVELS : 0;
    }
    double span = picture->most - picture->least;
    double part = span > 1e-9 ? (logarithm - picture->least) / span : 1;
    return 1 + lround(part * (ROWS * LEVELS - 1));
}

/* A column shows the highest of its points, so that no peak is lost, or else the one before it
 * unless the points are isolated. */
static void measure_columns(chart *picture, const curve *line) {
    long double first = strtold(line->points[0].x, NULL);
    long double span = strtold(line->points[line->count - 1].x, NULL) - first;
    size_t filled = 0;
    for (size_t i = 0; i < line->count; i++) {
        const nearpath_point *point = &line->points[i];
        long double part = span != 0 ? fminl(fabsl((strtold(point->x, NULL) - first) / span), 1)
                                     : (long double)i / (long double)line->count;
        size_t column = (size_t)lroundl(part * (long double)(picture->width - 1));
        long sure = height(picture, point->lower), possible = height(picture, point->upper);
        if (column + 1 == filled && picture->sure[column] > sure) {
            continue;
        }
        filled = column + 1;
        for (; column < (line->isolated ? filled : picture->width); column++) {
            picture->sure[column] = sure;
            picture->possible[column] = possible;
        }
    }
}

static void put_axis_label(buffer *text, const chart *picture, size_t row) {
    buffer label = {0};
    bool flat = picture->most - picture->least <= 1e-9;
    if (row == ROWS - 1 || (!flat && row % 3 == 0)) {
        put_magnitude(&label,
                      picture->least + (picture->most - picture->least) * (double)row / (ROWS - 1));
    }
    put_format(text, "%*s %s", AXIS_WIDTH - 1, buffer_string(&label),
               label.size ? picture->set->tick : picture->set->side);
    buffer_free(&label);
}

static void put_row(buffer *text, const chart *picture, size_t row) {
    put_axis_label(text, picture, row);
    long base = (long)row * LEVELS;
    size_t end = text->size;
    for (size_t column = 0; column < picture->width; column++) {
        long level = picture->sure[column] - base;
        bool doubtful = level <= 0 && picture->possible[column] - base > LEVELS / 2;
        put(text, doubtful ? picture->set->doubt
                           : picture->set->blocks[level < 0        ? 0
                                                  : level > LEVELS ? LEVELS
                                                                   : level]);
        end = doubtful || level > 0 ? text->size : end;
    }
    text->size = end;
    put(text, "\n");
}

static void put_floor(buffer *text, const chart *picture, const curve *line) {
    put_repeated(text, " ", AXIS_WIDTH);
    put(text, picture->set->corner);
    put_repeated(text, picture->set->floor, picture->width);
    put(text, "\n");
    buffer labels[2] = {{0}};
    put_readable(&labels[0], line->points[0].x);
    put_readable(&labels[1], line->count > 1 ? line->points[line->count - 1].x : "");
    const char *first = buffer_string(&labels[0]), *last = buffer_string(&labels[1]);
    size_t used = strlen(first) + strlen(last), title = visible_width(line->x_title);
    size_t room = used < picture->width ? picture->width - used : 1;
    put_repeated(text, " ", AXIS_WIDTH + 1);
    put(text, first);
    if (title + 4 <= room) {
        put_repeated(text, " ", (room - title) / 2);
        put_visible(text, line->x_title);
        room -= title + (room - title) / 2;
    }
    put_repeated(text, " ", *last ? room : 0);
    put_format(text, "%s\n", last);
    buffer_free(&labels[0]);
    buffer_free(&labels[1]);
}

void put_chart(buffer *text, const curve *line, size_t columns) {
    chart picture = {.set = glyphs_of_locale()};
    if (!curve_extent(line, &picture.least, &picture.most)) {
        return;
    }
    size_t room = columns > AXIS_WIDTH + 2 + NARROWEST ? columns - AXIS_WIDTH - 2 : NARROWEST;
    picture.width = room < WIDEST ? room : WIDEST;
    /* With the same number of columns for each point, a smooth curve looks smooth. */
    if (line->count <= picture.width && line->count > WIDEST / 2) {
        picture.width = line->count;
    }
    measure_columns(&picture, line);
    put_repeated(text, " ", AXIS_WIDTH + 1);
    put_visible(text, line->y_title);
    put(text, " (log scale)\n");
    for (size_t row = ROWS; row-- > 0;) {
        put_row(text, &picture, row);
    }
    put_floor(text, &picture, line);
    put(text, "\n");
}
