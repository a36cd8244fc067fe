/* A curve with its uncertainty, drawn by the library as SVG, or here in characters. */
#ifndef CLI_CURVE_H
#define CLI_CURVE_H

#include <nearpath_formats.h>

#include "text/buffer.h"

/* A vertical line with a word beside it. */
typedef struct curve_mark {
    const char *word, *at; /* `at` is a decimal, or NULL for no mark */
} curve_mark;

enum { CURVE_MARKS = 2 };

typedef struct curve {
    const nearpath_point *points; /* in order of x, either way */
    size_t count;
    const char *title, *subtitle, *x_title, *y_title;
    curve_mark marks[CURVE_MARKS];
    bool isolated; /* nothing is known between the points, so nothing is drawn there */
} curve;

void put_svg(buffer *text, const curve *line);

/* Columns of blocks over a log axis, at most `columns` wide. */
void put_chart(buffer *text, const curve *line, size_t columns);

#endif
