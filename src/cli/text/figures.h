/* Numbers and guarantees in words that a person takes in at once. */
#ifndef CLI_FIGURES_H
#define CLI_FIGURES_H

#include <nearpath.h>

#include "text/buffer.h"

const char *guarantee_name(nearpath_guarantee guarantee);
/* NULL past the last method. */
const char *method_name(size_t method);

/* With the fewest digits, from 15 on, that read back as the same double. */
void put_double(buffer *text, double value);

/* 10^logarithm to three digits, however large. */
void put_magnitude(buffer *text, double logarithm);
/* 10^logarithm to `digits` digits (at most 9), rounded down if `side` is -1 and up if it is 1. */
void put_power(buffer *text, double logarithm, int digits, int side);
/* A part of the whole, given by its log10: a percentage unless it is tiny. */
void put_share(buffer *text, double logarithm);
/* An error as a percentage of two digits, rounded up so that it is still a bound. */
void put_error_percentage(buffer *text, double error);

/* The log10 of an interval's middle, or of its only finite end. */
double log10_estimate(const nearpath_interval *count);
/* (upper - lower) / lower; not finite if an end is missing. */
double relative_width(const nearpath_interval *count);

/* A decimal as it stands, or, if it is too long to read, "about" and its leading digits. */
void put_readable(buffer *text, const char *decimal);
/* With every digit and both bounds. */
void put_count(buffer *text, const nearpath_interval *count);
/* Short enough for the middle of a sentence. */
void put_brief_count(buffer *text, const nearpath_interval *count);
/* One length, or the two that enclose it. */
void put_enclosure(buffer *text, const char *lower, const char *upper);

#endif
