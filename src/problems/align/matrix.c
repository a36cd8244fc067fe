/* Substitution matrices: the built-in one, and files in NCBI's layout. */
#include "problems/align/scoring.h"

/* The values of BLOSUM62 (Henikoff and Henikoff, 1992) as NCBI distributes them: the lower
 * triangle, in the order of the alphabet. */
static const char BLOSUM62_LETTERS[] = "ABCDEFGHIKLMNPQRSTVWXYZ*";
// clang-format off
static const signed char BLOSUM62[] = {
    /* A */  4,
    /* B */ -2, 4,
    /* C */  0,-3, 9,
    /* D */ -2, 4,-3, 6,
    /* E */ -1, 1,-4, 2, 5,
    /* F */ -2,-3,-2,-3,-3, 6,
    /* G */  0,-1,-3,-1,-2,-3, 6,
    /* H */ -2, 0,-3,-1, 0,-1,-2, 8,
    /* I */ -1,-3,-1,-3,-3, 0,-4,-3, 4,
    /* K */ -1, 0,-3,-1, 1,-3,-2,-1,-3, 5,
    /* L */ -1,-4,-1,-4,-3, 0,-4,-3, 2,-2, 4,
    /* M */ -1,-3,-1,-3,-2, 0,-3,-2, 1,-1, 2, 5,
    /* N */ -2, 3,-3, 1, 0,-3, 0, 1,-3, 0,-3,-2, 6,
    /* P */ -1,-2,-3,-1,-1,-4,-2,-2,-3,-1,-3,-2,-2, 7,
    /* Q */ -1, 0,-3, 0, 2,-3,-2, 0,-3, 1,-2, 0, 0,-1, 5,
    /* R */ -1,-1,-3,-2, 0,-3,-2, 0,-3, 2,-2,-1, 0,-2, 1, 5,
    /* S */  1, 0,-1, 0, 0,-2, 0,-1,-2, 0,-2,-1, 1,-1, 0,-1, 4,
    /* T */  0,-1,-1,-1,-1,-2,-2,-2,-1,-1,-1,-1, 0,-1,-1,-1, 1, 5,
    /* V */  0,-3,-1,-3,-2,-1,-3,-3, 3,-2, 1, 1,-3,-2,-2,-3,-2, 0, 4,
    /* W */ -3,-4,-2,-4,-3, 1,-2,-2,-3,-3,-2,-1,-4,-4,-2,-3,-3,-2,-3,11,
    /* X */  0,-1,-2,-1,-1,-1,-1,-1,-1,-1,-1,-1,-1,-2,-1,-1, 0, 0,-1,-2,-1,
    /* Y */ -2,-3,-2,-3,-2, 3,-3, 2,-1,-2,-1,-1,-2,-3,-1,-2,-2,-2,-1, 2,-1, 7,
    /* Z */ -1, 1,-3, 1, 4,-3,-2, 0,-3, 1,-3,-1, 0,-1, 3, 0, 0,-1,-2,-3,-1,-2, 4,
    /* * */ -4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4,-4, 1,
};
// clang-format on

uint8_t np_residue_code(char letter) {
    return (uint8_t)(np_is_letter(letter) ? np_upper(letter) - 'A'
                     : letter == '*'      ? 26
                                          : NP_NO_RESIDUE);
}

void np_substitutions_blosum62(np_substitutions *matrix) {
    const signed char *value = BLOSUM62;
    for (const char *row = BLOSUM62_LETTERS; *row; row++) {
        uint8_t a = np_residue_code(*row);
        matrix->known[a] = true;
        for (const char *column = BLOSUM62_LETTERS; column <= row; column++) {
            uint8_t b = np_residue_code(*column);
            matrix->scores[a][b] = matrix->scores[b][a] = nearpath_integer(*value++);
        }
    }
}

typedef struct matrix_columns {
    uint8_t codes[NP_RESIDUE_CODES];
    size_t count;
    bool present[NP_RESIDUE_CODES];
} matrix_columns;

static nearpath_status read_letter(const np_excerpt *file, np_span word,
                                   bool seen[NP_RESIDUE_CODES], uint8_t *code) {
    uint8_t found = np_residue_code(*word.at);
    if (word.length != 1 || found == NP_NO_RESIDUE) {
        return NP_FAIL_AT(file, word, "expected a letter or * that names a residue, not '%.*s'",
                          NP_SHOW(word));
    }
    if (seen[found]) {
        return NP_FAIL_AT(file, word, "%c is there twice", *word.at);
    }
    seen[found] = true;
    *code = found;
    return NEARPATH_OK;
}

static nearpath_status read_row(const np_excerpt *file, np_span line, const matrix_columns *columns,
                                size_t index, np_substitutions *matrix) {
    np_span word;
    uint8_t row = 0;
    nearpath_status status = NEARPATH_OK;
    size_t word_count = np_count_words(line, "");
    bool named = np_residue_code(*line.at) != NP_NO_RESIDUE;
    if (index >= columns->count || word_count != columns->count + named) {
        return NP_FAIL_AT(file, line,
                          "a matrix of %zu residues has as many rows, and as many scores in each",
                          columns->count);
    }
    if (named && np_next_word(&line, &word)) {
        status = read_letter(file, word, matrix->known, &row);
    } else {
        row = columns->codes[index];
        matrix->known[row] = true;
    }
    for (size_t i = 0; status == NEARPATH_OK && np_next_word(&line, &word); i++) {
        status = np_excerpt_number(file, word, "a score", &matrix->scores[row][columns->codes[i]]);
    }
    return status;
}

nearpath_status np_substitutions_read(const np_excerpt *file, np_substitutions *matrix) {
    matrix_columns columns = {0};
    np_span text = file->text;
    np_span line = text;
    np_next_content(&text, "", &line);
    nearpath_status status = NEARPATH_OK;
    for (np_span word; status == NEARPATH_OK && np_next_word(&line, &word); columns.count++) {
        status = read_letter(file, word, columns.present, &columns.codes[columns.count]);
    }
    for (size_t i = 0; status == NEARPATH_OK && np_next_content(&text, "", &line); i++) {
        status = read_row(file, line, &columns, i, matrix);
    }
    for (uint8_t code = 0; status == NEARPATH_OK && code < NP_RESIDUE_CODES; code++) {
        if (columns.present[code] && !matrix->known[code]) {
            return NP_FAIL_AT(file, text, "the matrix has no row for %c", np_residue_letter(code));
        }
    }
    return status;
}
