/* The public calls. Each writes its data as the text that the problem reads, so that memory and
 * files go through the same checks. */
#include <inttypes.h>
#include <math.h>
#include <nearpath_problems.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/text/excerpt.h"
#include "problems/common/string_buffer.h"

typedef struct input {
    np_string_buffer text;
    const char *fault; /* what is wrong with the arguments, if anything */
} input;

static void put(input *data, const char *text) {
    np_string_buffer_add(&data->text, text, strlen(text));
}

static void put_number(input *data, nearpath_number number) {
    if (!np_number_valid(number) || number.inexact) {
        data->fault = "a number is inexact or out of range";
    } else {
        put(data, np_spell(number).text);
    }
}

/* The C library writes and reads the decimal point of the locale; only the digits are taken from
 * it. */
static void put_double(input *data, double value) {
    if (!isfinite(value)) {
        data->fault = "a number is not finite";
        return;
    }
    char text[64];
    int decimals = 14;
    do {
        snprintf(text, sizeof text, "%.*e", decimals, value);
    } while (strtod(text, NULL) != value && decimals++ < 16);
    int64_t digits = 0;
    int exponent = 1;
    const char *at = text;
    for (; *at != 'e'; at++) {
        digits = np_is_digit(*at) ? 10 * digits + (*at - '0') : digits;
        exponent -= np_is_digit(*at);
    }
    exponent += (int)strtol(at + 1, NULL, 10);
    put_number(data, np_number_make(value < 0 ? -digits : digits, exponent, false));
}

static void put_rows(input *data, const double *values, size_t rows, size_t columns,
                     const char *separator, const char *row_separator) {
    for (size_t row = 0; row < rows && !data->text.failed; row++) {
        put(data, row > 0 ? row_separator : "");
        for (size_t column = 0; column < columns; column++) {
            put(data, column > 0 ? separator : "");
            put_double(data, *values++);
        }
    }
}

/* Text that goes into a line of the input must not bring lines or comments of its own. */
static void put_word(input *data, const char *text) {
    if (strpbrk(text, "\r\n>;#")) {
        data->fault = "a sequence holds a line end or one of > ; #";
    }
    put(data, text);
}

/* Hands the input to the reader unless `status` is a failure, and frees it. */
static nearpath_status hand_over(nearpath_reader *reader, nearpath_status status, const char *name,
                                 input *data, nearpath_error *error) {
    if (status == NEARPATH_OK && data->fault) {
        status = NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "%s: %s", name, data->fault);
    } else if (status == NEARPATH_OK && data->text.failed) {
        status = NP_OUT_OF_MEMORY(error);
    } else if (status == NEARPATH_OK) {
        status = nearpath_reader_bytes(reader, name, data->text.bytes ? data->text.bytes : "",
                                       data->text.length, error);
    }
    free(data->text.bytes);
    return status;
}

static nearpath_status pose(nearpath_reader *reader, const char *problem, const char *name,
                            input *data, nearpath_error *error) {
    return hand_over(reader, nearpath_reader_option(reader, "as", problem, error), name, data,
                     error);
}

nearpath_status nearpath_reader_align(nearpath_reader *reader, const char *first,
                                      const char *second, nearpath_error *error) {
    input sequences[2] = {0};
    put_word(&sequences[0], first);
    put_word(&sequences[1], second);
    nearpath_status status = pose(reader, "align", "first", &sequences[0], error);
    return hand_over(reader, status, "second", &sequences[1], error);
}

nearpath_status nearpath_reader_hmm(nearpath_reader *reader, size_t state_count,
                                    size_t symbol_count, const double *start,
                                    const double *transition, const double *emission,
                                    size_t observation_count, const uint32_t *observations,
                                    nearpath_error *error) {
    input model = {0};
    put(&model, "{\"start\": [");
    put_rows(&model, start, 1, state_count, ",", "");
    put(&model, "],\n\"transition\": [[");
    put_rows(&model, transition, state_count, state_count, ",", "],[");
    put(&model, "]],\n\"emission\": [[");
    put_rows(&model, emission, state_count, symbol_count, ",", "],[");
    put(&model, "]]}");
    input sequence = {0};
    np_string_buffer_print(&sequence.text, "T= %zu\n", observation_count);
    for (size_t i = 0; i < observation_count; i++) {
        np_string_buffer_print(&sequence.text, "%" PRIu32 " ", observations[i]);
    }
    return hand_over(reader, pose(reader, "hmm", "model", &model, error), "observations", &sequence,
                     error);
}

nearpath_status nearpath_reader_denovo(nearpath_reader *reader, double precursor, unsigned charge,
                                       size_t peak_count, const double *positions,
                                       const double *intensities, const char *peptide,
                                       nearpath_error *error) {
    input spectrum = {0};
    np_string_buffer_print(&spectrum.text, "BEGIN IONS\nCHARGE=%u\nSEQ=", charge);
    put_word(&spectrum, peptide ? peptide : "");
    put(&spectrum, "\nPEPMASS=");
    put_double(&spectrum, precursor);
    for (size_t i = 0; i < peak_count; i++) {
        put(&spectrum, "\n");
        put_rows(&spectrum, (const double[]){positions[i], intensities[i]}, 1, 2, " ", "");
    }
    put(&spectrum, "\nEND IONS\n");
    return pose(reader, "denovo", "spectrum", &spectrum, error);
}

nearpath_status nearpath_reader_knapsack(nearpath_reader *reader, size_t item_count,
                                         const nearpath_number *weights,
                                         const nearpath_number *profits, const uint32_t *copies,
                                         nearpath_number capacity, nearpath_error *error) {
    input items = {0};
    np_string_buffer_print(&items.text, "weight%s%s", profits ? ",profit" : "",
                           copies ? ",copies" : "");
    for (size_t i = 0; i < item_count; i++) {
        put(&items, "\n");
        put_number(&items, weights[i]);
        if (profits) {
            put(&items, ",");
            put_number(&items, profits[i]);
        }
        if (copies) {
            np_string_buffer_print(&items.text, ",%" PRIu32, copies[i]);
        }
    }
    if (!np_number_valid(capacity) || capacity.inexact) {
        items.fault = "the capacity is inexact or out of range";
    }
    nearpath_status status = pose(reader, "knapsack", "items", &items, error);
    return status == NEARPATH_OK
               ? nearpath_reader_option(reader, "capacity", np_spell(capacity).text, error)
               : status;
}

nearpath_status nearpath_reader_partition(nearpath_reader *reader, size_t count,
                                          const int64_t *numbers, nearpath_error *error) {
    input list = {0};
    for (size_t i = 0; i < count; i++) {
        np_string_buffer_print(&list.text, "%" PRId64 "\n", numbers[i]);
    }
    return pose(reader, "partition", "numbers", &list, error);
}

nearpath_status nearpath_reader_polynomial(nearpath_reader *reader, size_t factor_count,
                                           const size_t *term_counts,
                                           const nearpath_number *coefficients,
                                           const int64_t *exponents, nearpath_error *error) {
    input factors = {0};
    for (size_t i = 0; i < factor_count; i++) {
        for (size_t term = 0; term < term_counts[i]; term++) {
            put(&factors, term > 0 ? " + " : "");
            put_number(&factors, *coefficients++);
            np_string_buffer_print(&factors.text, "x^%" PRId64, *exponents++);
        }
        put(&factors, term_counts[i] > 0 ? "\n" : "0\n");
    }
    return pose(reader, "polynomial", "factors", &factors, error);
}

nearpath_status nearpath_reader_motif(nearpath_reader *reader, size_t width, const double *counts,
                                      nearpath_error *error) {
    input matrix = {0};
    for (size_t letter = 0; letter < 4 && width > 0; letter++) {
        np_string_buffer_print(&matrix.text, "%c ", "ACGT"[letter]);
        put_rows(&matrix, counts + letter * width, 1, width, " ", "");
        put(&matrix, "\n");
    }
    return pose(reader, "motif", "counts", &matrix, error);
}
