/* Count matrices, and the JASPAR and MEME files that hold them. */
#ifndef NP_PROBLEMS_MOTIF_MATRIX_H
#define NP_PROBLEMS_MOTIF_MATRIX_H

#include "problems/common/scan.h"

enum { NP_MOST_LETTERS = 64, NP_MOST_COLUMNS = 100000 };

typedef struct np_alphabet {
    char letters[NP_MOST_LETTERS + 1]; /* empty if the file does not say */
    bool has_background;
    nearpath_number background[NP_MOST_LETTERS]; /* positive, and to be divided by their sum */
} np_alphabet;

typedef struct np_matrix {
    np_alphabet alphabet;
    size_t letter_count, width;
    /* By column, then letter; not negative. Times `sites` they are the counts. */
    nearpath_number *cells;
    nearpath_number sites;
} np_matrix;

/* Whether a line opens a motif of a MEME file. */
bool np_meme_starts(np_scan line);

/* Whether this is the part of a MEME file before its first motif. */
bool np_meme_is_preamble(np_scan block);
nearpath_status np_meme_read_preamble(np_scan block, np_alphabet *alphabet);

/* These read one motif's block into `pool`. For MEME, `matrix` comes with the file's alphabet. */
nearpath_status np_meme_read(np_scan block, np_run *run, np_pool *pool, np_matrix *matrix);
nearpath_status np_jaspar_read(np_scan block, np_run *run, np_pool *pool, np_matrix *matrix);

/* Reads "uniform", a frequency for each letter in order, or pairs of a letter and its frequency. */
nearpath_status np_alphabet_read_background(np_scan text, np_alphabet *alphabet);

#endif
