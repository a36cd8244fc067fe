/* Matrices of counts or probabilities, and the files that hold them. */
#ifndef NP_PROBLEMS_MOTIF_MATRIX_H
#define NP_PROBLEMS_MOTIF_MATRIX_H

#include "formats/text/excerpt.h"

enum { NP_MOST_LETTERS = 64, NP_MOST_COLUMNS = 100000 };

/* The sites behind probabilities where nothing says, as MEME has it. */
enum { NP_USUAL_SITES = 20 };

typedef struct np_alphabet {
    char letters[NP_MOST_LETTERS + 1]; /* empty if the file does not say */
    bool has_background;
    nearpath_number background[NP_MOST_LETTERS]; /* positive, and to be divided by their sum */
} np_alphabet;

typedef struct np_matrix {
    np_alphabet alphabet;
    size_t letter_count, width;
    nearpath_number *cells; /* by position, then letter; not negative */
    nearpath_number sites;  /* what turns the cells into counts; 0 if they are counts */
} np_matrix;

/* Parses a count or a frequency; a failure says `what` it should be. */
nearpath_status np_matrix_read_cell(const np_excerpt *file, np_span word, const char *what,
                                    nearpath_number *cell);

/* The place of a word of one letter among `letters`, where U is T; SIZE_MAX if it has none. */
size_t np_matrix_letter(np_span word, const char *letters);

bool np_starts_with_number(np_span line);

/* Whether the cells of a position are probabilities, by their sum. */
static inline bool np_is_near_one(double sum) { return sum >= 0.9 && sum <= 1.1; }

/* Whether a line opens a motif of a MEME file. */
bool np_meme_starts(np_span line);

/* Whether this is the part of a MEME file before its first motif. */
bool np_meme_is_preamble(np_span block);
nearpath_status np_meme_read_preamble(const np_excerpt *file, np_alphabet *alphabet);

/* Reads one motif's block into `pool`. `matrix` comes with the file's alphabet. */
nearpath_status np_meme_read(const np_excerpt *file, np_run *run, np_pool *pool, np_matrix *matrix);

/* Reads any other motif: a grid with a row for each base, or for each position. */
nearpath_status np_grid_read(const np_excerpt *block, const np_settings *settings, np_run *run,
                             nearpath_record *record, np_matrix *matrix);

/* Reads "uniform", a frequency for each letter in order, or pairs of a letter and its frequency. */
nearpath_status np_alphabet_read_background(const np_excerpt *file, np_span text,
                                            np_alphabet *alphabet);

#endif
