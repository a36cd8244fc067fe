/* A curve with its uncertainty, drawn as SVG or in characters. */
#ifndef CLI_CURVE_H
#define CLI_CURVE_H

#include "text/buffer.h"

typedef struct curve_point {
    long double x;
    const char *label;          /* x as the library wrote it */
    double value, lower, upper; /* as log10; -INFINITY for 0, INFINITY for no bound */
} curve_point;

/* A vertical line with a word beside it. */
typedef struct curve_mark {
    const char *word, *at; /* `at` is a decimal, or NULL for no mark */
} curve_mark;

enum { CURVE_MARKS = 2 };

typedef struct curve {
    curve_point *points; /* in order of x, either way */
    size_t count;
    const char *title, *subtitle, *x_title, *y_title;
    curve_mark marks[CURVE_MARKS];
    bool isolated;      /* nothing is known between the points, so nothing is drawn there */
    bool whole_decades; /* keep the log axis even where the curve spans less than one */
} curve;

void put_svg(buffer *text, const curve *line);

/* Columns of blocks over a log axis, at most `columns` wide. */
void put_chart(buffer *text, const curve *line, size_t columns);

/* The least and the greatest finite logarithm; false if there is none. */
bool curve_extent(const curve *line, double *least, double *most);

#endif
