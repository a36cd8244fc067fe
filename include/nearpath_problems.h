/* Problems that hide a graph, from data in memory.
 *
 * Each call gives a new reader its problem and its input, which it copies. Set any further options
 * with nearpath_reader_option, under their names on the command line, then take the one record with
 * nearpath_reader_next; faults in the data are reported there or by nearpath_record_query. A double
 * stands for the shortest decimal that rounds to it, so 0.1 is a tenth. For files, set the option
 * "as" and call nearpath_reader_file instead. Link with -lnearpath-formats -lnearpath. */
#ifndef NEARPATH_PROBLEMS_H
#define NEARPATH_PROBLEMS_H

#include <nearpath_formats.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The alignments of two sequences of letters. */
NEARPATH_API nearpath_status nearpath_reader_align(nearpath_reader *reader, const char *first,
                                                   const char *second, nearpath_error *error);

/* The state sequences that explain `observations`. States and symbols are numbered from 0. The
 * arrays hold probabilities, a row for each state: `transition` has a column for each state, and
 * `emission` one for each symbol. */
NEARPATH_API nearpath_status nearpath_reader_hmm(nearpath_reader *reader, size_t state_count,
                                                 size_t symbol_count, const double *start,
                                                 const double *transition, const double *emission,
                                                 size_t observation_count,
                                                 const uint32_t *observations,
                                                 nearpath_error *error);

/* The peptides that explain a spectrum. `precursor` and `positions` are m/z. `peptide` is the
 * annotation that nearpath_record_assess ranks, or NULL. */
NEARPATH_API nearpath_status nearpath_reader_denovo(nearpath_reader *reader, double precursor,
                                                    unsigned charge, size_t peak_count,
                                                    const double *positions,
                                                    const double *intensities, const char *peptide,
                                                    nearpath_error *error);

/* The packings of items that weigh `capacity` at most. `profits` may be NULL, and `copies` too, for
 * one of each. No number may be inexact. */
NEARPATH_API nearpath_status nearpath_reader_knapsack(nearpath_reader *reader, size_t item_count,
                                                      const nearpath_number *weights,
                                                      const nearpath_number *profits,
                                                      const uint32_t *copies,
                                                      nearpath_number capacity,
                                                      nearpath_error *error);

/* The splits of the numbers into two sides of equal sum. */
NEARPATH_API nearpath_status nearpath_reader_partition(nearpath_reader *reader, size_t count,
                                                       const int64_t *numbers,
                                                       nearpath_error *error);

/* The terms of a product. Factor i has term_counts[i] terms, and the other two arrays hold the
 * terms of one factor after another. No coefficient may be inexact or negative. */
NEARPATH_API nearpath_status nearpath_reader_polynomial(
    nearpath_reader *reader, size_t factor_count, const size_t *term_counts,
    const nearpath_number *coefficients, const int64_t *exponents, nearpath_error *error);

/* The words of a motif. `counts` has four rows of `width`, for A, C, G and T. If every column sums
 * to about 1, they are taken for probabilities; see the option "sites". */
NEARPATH_API nearpath_status nearpath_reader_motif(nearpath_reader *reader, size_t width,
                                                   const double *counts, nearpath_error *error);

#ifdef __cplusplus
}
#endif
#endif
