/* A curve as an SVG picture: the band between its bounds, its estimate and its marks. */
#include "formats/query/plot/svg.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

enum { WIDTH = 760, HEIGHT = 460, LEFT = 84, RIGHT = 724, TOP = 88, BOTTOM = 396, MOST_DOTS = 60 };

#define INK "#1f5fa8"
#define FAINT "#555"

typedef struct axes {
    long double left, right; /* the values of x at the two edges */
    double bottom, top;      /* of y: logarithms, or if `linear`, the values themselves */
    double step;             /* between the lines of the grid */
    bool linear;
} axes;

/* A decimal of more characters is abridged. */
enum { LONGEST_NUMBER = 45 };

static void put(FILE *text, const char *string) { (void)fputs(string, text); }

/* Control characters and bytes that are not UTF-8, which XML forbids, are spelled as in \x1b. */
static void put_xml(FILE *text, const char *string, size_t left) {
    const unsigned char *at = (const unsigned char *)string;
    while (left > 0) {
        size_t size = *at < 0x80 ? 1 : np_utf8_length(at, left);
        bool forbidden = size == 0 || size > left || *at < 0x20 || *at == 0x7f ||
                         (size == 3 && at[0] == 0xef && at[1] == 0xbf && at[2] >= 0xbe);
        if (forbidden) {
            size = 1;
            (void)fprintf(text, "\\x%02x", *at);
        } else if (*at == '&' || *at == '<' || *at == '>') {
            put(text, *at == '&' ? "&amp;" : *at == '<' ? "&lt;" : "&gt;");
        } else {
            (void)fwrite(at, 1, size, text);
        }
        at += size;
        left -= size;
    }
}

static long double position(const nearpath_point *point) { return strtold(point->x, NULL); }

/* The least and the greatest finite logarithm, or zeros. An axis that started high up would pass
 * for a lower bound where there is none, so a bound of 0 takes it down to 1. */
static void find_extent(const np_plot *line, double *least, double *most) {
    *least = INFINITY;
    *most = -INFINITY;
    for (size_t i = 0; i < 2 * line->count; i++) {
        const nearpath_point *point = &line->points[i / 2];
        double bound = i % 2 ? point->upper : point->lower;
        if (isfinite(bound)) {
            *least = fmin(*least, bound);
            *most = fmax(*most, bound);
        } else if (bound < 0 && point->upper > -INFINITY) {
            *least = fmin(*least, 0);
        }
    }
    if (*least > *most) {
        *least = *most = 0;
    }
}

/* 1, 2 or 5 times a power of ten, which cuts `span` into at most `parts` pieces. */
static long double round_step(long double span, int parts) {
    long double least = span / parts, power = powl(10, floorl(log10l(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static axes fit_axes(const np_plot *line) {
    axes frame = {.right = 1};
    if (line->count) {
        long double first = position(line->points), last = position(&line->points[line->count - 1]);
        long double margin = first != last ? fabsl(last - first) / 50 : fmaxl(fabsl(first) / 10, 1);
        frame.left = fminl(first, last) - margin;
        frame.right = fmaxl(first, last) + margin;
    }
    double least = 0, most = 0;
    find_extent(line, &least, &most);
    frame.linear = line->isolated && most - least < 1.5 && fabs(most) < 5;
    /* Rounding outward must not add a decade below an exact power of ten. */
    frame.bottom = frame.linear ? 0 : floor(least + 1e-6);
    frame.top = frame.linear ? pow(10, most) * 1.02 : fmax(ceil(most - 1e-6), frame.bottom + 1);
    frame.step = fmax((double)round_step(frame.top - frame.bottom, 8), frame.linear ? 0 : 1);
    frame.top = ceil(frame.top / frame.step) * frame.step;
    return frame;
}

static double across(const axes *frame, long double x) {
    return (double)LEFT +
           (RIGHT - LEFT) * (double)((x - frame->left) / (frame->right - frame->left));
}

/* Zero lies on the floor of a log axis, and a missing bound on its ceiling. */
static double down_axis(const axes *frame, double y) {
    double part = (y - frame->bottom) / (frame->top - frame->bottom);
    return (double)BOTTOM - (BOTTOM - TOP) * fmin(fmax(part, 0), 1);
}

static double down(const axes *frame, double logarithm) {
    return down_axis(frame, frame->linear ? pow(10, logarithm) : logarithm);
}

static void put_line(FILE *text, double x1, double y1, double x2, double y2, const char *look) {
    (void)fprintf(text, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, look);
}

static void put_label(FILE *text, double x, double y, const char *look, const char *words) {
    (void)fprintf(text, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, look);
    put_xml(text, words, strlen(words));
    put(text, "</text>\n");
}

static void put_y_axis(FILE *text, const axes *frame) {
    double step = frame->step;
    for (long i = lround(ceil(frame->bottom / step)); (double)i <= frame->top / step + 1e-9; i++) {
        double value = (double)i * step, y = down_axis(frame, value);
        put_line(text, LEFT, y, RIGHT, y, "stroke=\"#e4e4e4\"");
        (void)fprintf(text, "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">", LEFT - 8, y + 4);
        if (frame->linear || value == 0 || (frame->bottom >= -3 && frame->top <= 4)) {
            (void)fprintf(text, "%g</text>\n", frame->linear ? value : pow(10, value));
        } else {
            (void)fprintf(text, "10<tspan dy=\"-6\" font-size=\"10\">%.0f</tspan></text>\n", value);
        }
    }
}

static void put_x_axis(FILE *text, const axes *frame) {
    long double span = frame->right - frame->left;
    long double size = fmaxl(fabsl(frame->left), fabsl(frame->right));
    /* Labels that differ only in their late digits are long, so there is room for fewer. */
    long double step = round_step(span, size / span > 1e6L ? 4 : 8);
    int digits = (int)fminl(floorl(log10l(size)) - floorl(log10l(step) + 1e-9L) + 1, 19);
    long double first = ceill(frame->left / step);
    for (int i = 0; i <= 8 && (first + i) * step <= frame->right; i++) {
        long double value = (first + i) * step + 0.0L;
        char label[40];
        (void)snprintf(label, sizeof label, "%.*Lg", digits < 7 ? 7 : digits, value);
        double x = across(frame, value);
        put_line(text, x, BOTTOM, x, BOTTOM + 5, "stroke=\"" FAINT "\"");
        put_label(text, x, BOTTOM + 20, "text-anchor=\"middle\"", label);
    }
    put_line(text, LEFT, BOTTOM, RIGHT, BOTTOM, "stroke=\"" FAINT "\"");
}

static void put_band(FILE *text, const axes *frame, const np_plot *line) {
    put(text, "<polygon class=\"band\" fill=\"" INK "\" opacity=\"0.22\" stroke=\"" INK
              "\" stroke-linejoin=\"round\" points=\"");
    for (size_t i = 0; i < 2 * line->count; i++) {
        bool above = i < line->count;
        size_t index = above ? i : 2 * line->count - 1 - i;
        const nearpath_point *point = &line->points[index];
        (void)fprintf(text, "%.1f,%.1f ", across(frame, position(point)),
                      down(frame, above ? point->upper : point->lower));
    }
    put(text, "\"/>\n");
}

static void put_bars(FILE *text, const axes *frame, const np_plot *line) {
    for (const nearpath_point *point = line->points; point < line->points + line->count; point++) {
        double x = across(frame, position(point));
        put_line(text, x, down(frame, point->lower), x, down(frame, point->upper),
                 "class=\"bar\" stroke=\"" INK "\" opacity=\"0.4\" stroke-width=\"2\"");
    }
}

static bool is_shown(const axes *frame, const nearpath_point *point) {
    return isfinite(point->value) || (frame->linear && point->value < 0);
}

static void put_estimate(FILE *text, const axes *frame, const np_plot *line) {
    put(text, "<path class=\"estimate\" fill=\"none\" stroke=\"" INK
              "\" stroke-width=\"1.6\" stroke-linejoin=\"round\" d=\"");
    bool drawing = false;
    for (size_t i = 0; i < line->count; i++) {
        const nearpath_point *point = &line->points[i];
        bool shown = is_shown(frame, point);
        if (shown) {
            (void)fprintf(text, drawing ? "L%.1f %.1f" : "M%.1f %.1f",
                          across(frame, position(point)), down(frame, point->value));
        }
        drawing = shown;
    }
    put(text, "\"/>\n");
}

static void put_dots(FILE *text, const axes *frame, const np_plot *line) {
    for (const nearpath_point *point = line->points; point < line->points + line->count; point++) {
        if (is_shown(frame, point)) {
            (void)fprintf(text, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2\" fill=\"" INK "\"/>\n",
                          across(frame, position(point)), down(frame, point->value));
        }
    }
}

/* Each mark's words stand on a line of their own above the picture, on the roomier side. */
static void put_mark(FILE *text, const axes *frame, const char *mark, size_t index) {
    static const char *const colours[NP_PLOT_MARKS] = {"#c2410c", FAINT};
    const char *decimal = strrchr(mark, ' ') + 1;
    long double at = strtold(decimal, NULL);
    double x = across(frame, at);
    if (!(x >= (double)LEFT && x <= (double)RIGHT)) {
        return;
    }
    double y = TOP - 20 + 14 * (double)index;
    bool leftward = 2 * x > LEFT + RIGHT;
    char look[96];
    (void)snprintf(look, sizeof look, "stroke=\"%s\" stroke-dasharray=\"4 3\"", colours[index]);
    put_line(text, x, y - 10, x, BOTTOM, look);
    (void)fprintf(text, "<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\" text-anchor=\"%s\">",
                  x + (leftward ? -6 : 6), y, colours[index], leftward ? "end" : "start");
    bool abridged = strlen(decimal) > LONGEST_NUMBER;
    put_xml(text, mark, abridged ? (size_t)(decimal - mark) : strlen(mark));
    if (abridged) {
        (void)fprintf(text, "about %.12Lg", at);
    }
    put(text, "</text>\n");
}

static void put_titles(FILE *text, const np_plot *line) {
    put_label(text, LEFT, 26, "font-size=\"16\" font-weight=\"bold\"", line->title);
    put_label(text, LEFT, 45, "fill=\"" FAINT "\"", line->subtitle);
    put_label(text, (LEFT + RIGHT) / 2.0, HEIGHT - 18, "text-anchor=\"middle\" font-size=\"13\"",
              line->x_title);
    put_label(text, -(TOP + BOTTOM) / 2.0, 24,
              "transform=\"rotate(-90)\" text-anchor=\"middle\" font-size=\"13\"", line->y_title);
}

void np_plot_svg(FILE *text, const np_plot *line) {
    axes frame = fit_axes(line);
    (void)fprintf(text,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                  "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" "
                  "font-size=\"12\" fill=\"#222\">\n<title>",
                  WIDTH, HEIGHT, WIDTH, HEIGHT);
    put_xml(text, line->title, strlen(line->title));
    put(text, "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
    put_titles(text, line);
    if (line->count && frame.right > frame.left && isfinite(frame.right - frame.left)) {
        put_y_axis(text, &frame);
        put_x_axis(text, &frame);
        if (line->isolated) {
            put_bars(text, &frame, line);
        } else {
            put_band(text, &frame, line);
            put_estimate(text, &frame, line);
        }
        if (line->isolated || line->count <= MOST_DOTS) {
            put_dots(text, &frame, line);
        }
        for (size_t i = 0; i < NP_PLOT_MARKS; i++) {
            if (line->marks[i]) {
                put_mark(text, &frame, line->marks[i], i);
            }
        }
    } else {
        put_label(text, (LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0, "text-anchor=\"middle\"",
                  "nothing to draw");
    }
    put(text, "</svg>\n");
}
