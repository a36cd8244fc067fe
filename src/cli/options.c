/* The options that the command handles itself, and their values. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "command.h"
#include "text/figures.h"

enum { MOST_POINTS = 100000 };

typedef struct unit {
    const char *suffix;
    double factor;
} unit;

static const unit no_units[] = {{"", 1}, {0}};
static const unit parts[] = {{"", 1}, {"%", 0.01}, {0}};
static const unit durations[] = {{"", 1},     {"ms", 0.001}, {"s", 1}, {"m", 60},
                                 {"min", 60}, {"h", 3600},   {0}};
static const unit sizes[] = {
    {"", 1},         {"B", 1},       {"K", 0x1p10},   {"KB", 0x1p10},  {"KiB", 0x1p10},
    {"M", 0x1p20},   {"MB", 0x1p20}, {"MiB", 0x1p20}, {"G", 0x1p30},   {"GB", 0x1p30},
    {"GiB", 0x1p30}, {"T", 0x1p40},  {"TB", 0x1p40},  {"TiB", 0x1p40}, {0}};

/* A long double holds every 64-bit integer, so a whole number is never rounded into range. */
static bool read_quantity(const char *text, const unit *units, long double *value) {
    char *end;
    *value = strtold(text, &end);
    if (end == text || !isfinite(*value) || strpbrk(text, "xX")) {
        return false;
    }
    for (; units->suffix; units++) {
        if (strcasecmp(end, units->suffix) == 0) {
            *value *= units->factor;
            return true;
        }
    }
    return false;
}

static nearpath_status read_whole(const option *self, const char *text, uint64_t least,
                                  uint64_t most, uint64_t *whole, nearpath_error *error) {
    long double value;
    if (!read_quantity(text, no_units, &value) || value != floorl(value) ||
        value < (long double)least || value > (long double)most) {
        return MISUSE(error, "%s%s takes a whole number from %llu to %llu, not '%s'",
                      self->help.name[1] ? "--" : "-", self->help.name, (unsigned long long)least,
                      (unsigned long long)most, text);
    }
    *whole = (uint64_t)value;
    return NEARPATH_OK;
}

static nearpath_status set_query_option(command *asked, const option *self, double value) {
    asked->given[self->which] = true;
    asked->value[self->which] = value;
    return NEARPATH_OK;
}

static nearpath_status take_quantity(command *asked, const option *self, const char *text,
                                     nearpath_error *error) {
    const unit *units = parts;
    const char *expected = "a number such as 0.05 or 5%";
    if (self->which == NEARPATH_SECONDS) {
        units = durations;
        expected = "seconds, or a time such as 5m or 2h";
    } else if (self->which == NEARPATH_BYTES) {
        units = sizes;
        expected = "a size such as 500M or 2G";
    }
    long double value;
    if (!read_quantity(text, units, &value) || fabsl(value) > 1e300) {
        return MISUSE(error, "--%s takes %s, not '%s'", self->help.name, expected, text);
    }
    return set_query_option(asked, self, (double)value);
}

static nearpath_status take_whole(command *asked, const option *self, const char *text,
                                  nearpath_error *error) {
    uint64_t whole;
    uint64_t most = self->which == NEARPATH_THREADS ? 1024 : UINT64_C(1) << 53;
    nearpath_status status = read_whole(self, text, 0, most, &whole, error);
    return status ? status : set_query_option(asked, self, (double)whole);
}

static nearpath_status take_method(command *asked, const option *self, const char *text,
                                   nearpath_error *error) {
    guess nearest = {.wanted = text};
    for (size_t method = 0; method_name(method); method++) {
        if (strcmp(text, method_name(method)) == 0) {
            return set_query_option(asked, self, (double)method);
        }
        guess_offer(&nearest, method_name(method));
    }
    return MISUSE(error, "there is no method '%s'; did you mean '%s'?", text, nearest.best);
}

static nearpath_status take_number(command *asked, const option *self, const char *text,
                                   nearpath_error *error) {
    asked->numbered = true;
    return read_whole(self, text, 0, INT64_MAX, &asked->number, error);
}

static nearpath_status take_points(command *asked, const option *self, const char *text,
                                   nearpath_error *error) {
    uint64_t points = 0;
    nearpath_status status = read_whole(self, text, 1, MOST_POINTS, &points, error);
    asked->points = points;
    return status;
}

static nearpath_status take_amount(command *asked, const option *self, const char *text,
                                   nearpath_error *error) {
    if (asked->amount && asked->fraction != (bool)self->which) {
        return MISUSE(error, "give --count or --fraction, not both");
    }
    asked->amount = text;
    asked->fraction = self->which;
    size_t length = strlen(text);
    length -= asked->fraction && length && text[length - 1] == '%';
    nearpath_number number;
    /* A count may have more digits than a weight, so the library has the last word on those. */
    if (!isdigit((unsigned char)*text) && nearpath_number_parse(text, length, &number, error)) {
        return MISUSE(error, "--%s: %s", self->help.name, error->message);
    }
    return NEARPATH_OK;
}

static nearpath_status take_style(command *asked, const option *self, const char *text,
                                  nearpath_error *error) {
    (void)text;
    if (asked->style != STYLE_PLAIN && asked->style != (style)self->which) {
        return MISUSE(error, "give only one of --json, --csv and --dot");
    }
    asked->style = (style)self->which;
    return NEARPATH_OK;
}

/* Any other name may be a device or a pipe, or have a dot in it by chance. */
static nearpath_status take_plot(command *asked, const option *self, const char *text,
                                 nearpath_error *error) {
    static const char *const pictures[] = {
        "png", "jpg", "jpeg", "gif",  "bmp",  "tif", "tiff", "webp", "avif", "heic",
        "ico", "ppm", "pgm",  "pbm",  "pnm",  "tga", "pdf",  "ps",   "eps",  "emf",
        "wmf", "pgf", "tex",  "tikz", "svgz", "raw", "rgba", "jxl",  "jp2",  "apng"};
    const char *ending = strrchr(text, '.');
    for (size_t i = 0; ending && i < sizeof pictures / sizeof *pictures; i++) {
        if (strcasecmp(ending + 1, pictures[i]) == 0) {
            return MISUSE(error,
                          "--%s draws SVG only, and '%s' names another format; end the name "
                          "in .svg, and convert that file if you need %s",
                          self->help.name, text, ending);
        }
    }
    asked->plot = text;
    return NEARPATH_OK;
}

enum { OUTPUT, RECORD, ADDITIVE, HELP, VERSION };

static nearpath_status take_as_given(command *asked, const option *self, const char *text,
                                     nearpath_error *error) {
    (void)error;
    if (text) {
        const char **strings[] = {&asked->output, &asked->record};
        *strings[self->which] = text;
    } else {
        bool *flags[] = {&asked->additive, &asked->help, &asked->version};
        *flags[self->which - ADDITIVE] = true;
    }
    return NEARPATH_OK;
}

/* clang-format off */
static const option options[] = {
    {{"n", "N", "print at most N"}, TAKES_NUMBER, take_number, 0},
    {{"count", "A", "the number of paths to admit"}, TAKES_AMOUNT, take_amount, false},
    {{"fraction", "P", "the part of the total mass to admit, as 1e-4 or 5%"},
     TAKES_AMOUNT, take_amount, true},
    {{"points", "N", "the number of points on the curve"}, TAKES_CURVE, take_points, 0},
    {{"plot", "FILE.svg", "draw the curve, as SVG"}, TAKES_CURVE, take_plot, 0},
    {{"additive", NULL, "scan gaps to the optima, not ratios; for optima that are not positive"},
     TAKES_ADDITIVE, take_as_given, ADDITIVE},
    {{"json", NULL, "print JSON, one object a line"}, TAKES_JSON, take_style, STYLE_JSON},
    {{"csv", NULL, "print a CSV table"}, TAKES_CSV, take_style, STYLE_CSV},
    {{"dot", NULL, "print a Graphviz drawing"}, TAKES_DOT, take_style, STYLE_DOT},
    {{"output", "FILE", "(or -o) write the answer to FILE, whole or not at all"},
     0, take_as_given, OUTPUT},
    {{"record", "NAME|N", "answer for one record of a file with many"}, 0, take_as_given, RECORD},
    {{"eps", "E", "aim for upper <= (1 + E) * lower; default 0.01"},
     0, take_quantity, NEARPATH_EPS},
    {{"method", "M", "auto, exact, staircase, spectral or sampling"},
     0, take_method, NEARPATH_METHOD},
    {{"delta", "D", "stretch of the staircase under several limits; default 0.01"},
     0, take_quantity, NEARPATH_DELTA},
    {{"confidence", "C", "the confidence of a probabilistic interval; default 0.999999"},
     0, take_quantity, NEARPATH_CONFIDENCE},
    {{"seed", "S", "the seed of the random numbers; default 1"}, 0, take_whole, NEARPATH_SEED},
    {{"threads", "N", "default: all; the answer does not depend on it"},
     0, take_whole, NEARPATH_THREADS},
    {{"time-limit", "SECONDS", "stop after this time, reading included, with the best answer so far"},
     0, take_quantity, NEARPATH_SECONDS},
    {{"max-memory", "SIZE", "such as 2G; default: what is available"},
     0, take_quantity, NEARPATH_BYTES},
    {{"help", NULL, "(or -h) print this help"}, 0, take_as_given, HELP},
    {{"version", NULL, "print the version"}, 0, take_as_given, VERSION},
};
/* clang-format on */

const option *option_at(size_t index) {
    return index < sizeof options / sizeof *options ? &options[index] : NULL;
}

static nearpath_status one_vertex_graph(nearpath_graph **graph, nearpath_error *error) {
    nearpath_builder *builder = NULL;
    nearpath_id vertex;
    nearpath_status status = nearpath_builder_new(0, &builder, error);
    status = status ? status : nearpath_builder_vertex(builder, NULL, 0, &vertex, error);
    if (status) {
        nearpath_builder_free(builder);
        return status;
    }
    return nearpath_builder_freeze(builder, graph, error);
}

nearpath_status check_query_options(const command *asked, nearpath_error *error) {
    nearpath_graph *graph = NULL;
    nearpath_query *query = NULL;
    nearpath_status status = one_vertex_graph(&graph, error);
    status = status ? status : nearpath_query_new(graph, &query, error);
    for (int which = 0; !status && which < QUERY_OPTIONS; which++) {
        if (asked->given[which]) {
            status = nearpath_query_set(query, (nearpath_option)which, asked->value[which], error);
        }
    }
    nearpath_query_free(query);
    nearpath_graph_free(graph);
    return status;
}
