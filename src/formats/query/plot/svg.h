/* A curve with its uncertainty, drawn as SVG. */
#ifndef NP_FORMATS_SVG_H
#define NP_FORMATS_SVG_H

#include <nearpath_formats.h>
#include <stdio.h>

enum { NP_PLOT_MARKS = 2 };

typedef struct np_plot {
    const nearpath_point *points; /* in order of x, either way */
    size_t count;
    const char *title, *subtitle, *x_title, *y_title;
    const char *marks[NP_PLOT_MARKS]; /* words, a space and a decimal; or NULL */
    bool isolated; /* nothing is known between the points, so nothing is drawn there */
} np_plot;

/* The thread's locale must be "C". Failures stay in the stream. */
void np_plot_svg(FILE *text, const np_plot *line);

#endif
