#include <math.h>
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/motif/matrix.h"

static const char DNA[] = "ACGT";
static const char PROTEIN[] = "ACDEFGHIKLMNPQRSTVWY";
static const char PAIR_SEPARATORS[] = ",;:=";
static const char ROW_SEPARATORS[] = "[]|:";

/* What MEME itself assumes of a motif that does not say. */
enum { DEFAULT_SITES = 20 };

static nearpath_status read_cell(np_scan word, const char *what, nearpath_number *cell) {
    nearpath_status status = np_scan_number(word, what, cell);
    if (status == NEARPATH_OK && !np_real_is_mass(*cell)) {
        return NP_SCAN_FAIL(word,
                            np_real_sign(*cell) < 0
                                ? "%s cannot be negative, as '%.*s' is; are these scores?"
                                : "%s must be 0 or lie between 1e-300 and 1e300, not '%.*s'",
                            what, NP_QUOTED(word));
    }
    return status;
}

/* ---- Backgrounds ---- */

static nearpath_status find_letter(np_scan word, const char *letters, size_t *index) {
    char letter = np_ascii_upper(*word.at);
    const char *found = strchr(letters, letter);
    if (!found && (letter == 'U' || letter == 'T')) {
        found = strchr(letters, letter == 'U' ? 'T' : 'U');
    }
    if (!found || !*found || np_scan_length(word) != 1) {
        return NP_SCAN_FAIL(word, "'%.*s' is not one of the letters %s", NP_QUOTED(word), letters);
    }
    *index = (size_t)(found - letters);
    return NEARPATH_OK;
}

nearpath_status np_alphabet_read_background(np_scan text, np_alphabet *alphabet) {
    size_t count = strlen(alphabet->letters);
    alphabet->has_background = !np_scan_is(text, "uniform");
    if (!alphabet->has_background) {
        return NEARPATH_OK;
    }
    size_t word_count = np_scan_word_count(text, PAIR_SEPARATORS);
    if (word_count != count && word_count != 2 * count) {
        return NP_SCAN_FAIL(text, "expected a frequency for each of the letters %s",
                            alphabet->letters);
    }
    memset(alphabet->background, 0, sizeof alphabet->background);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < count && status == NEARPATH_OK; i++) {
        np_scan word;
        size_t letter = i;
        if (word_count > count && np_scan_word(&text, PAIR_SEPARATORS, &word)) {
            status = find_letter(word, alphabet->letters, &letter);
        }
        np_scan_word(&text, PAIR_SEPARATORS, &word);
        if (status == NEARPATH_OK) {
            status = read_cell(word, "a frequency", &alphabet->background[letter]);
        }
    }
    for (size_t i = 0; i < count && status == NEARPATH_OK; i++) {
        if (np_real_sign(alphabet->background[i]) == 0) {
            return NP_SCAN_FAIL(text, "%c needs a background frequency above 0",
                                alphabet->letters[i]);
        }
    }
    return status;
}

/* ---- MEME ---- */

bool np_meme_starts(np_scan line) {
    np_scan word;
    return np_scan_word(&line, "", &word) && np_scan_length(word) == 5 &&
           !memcmp(word.at, "MOTIF", 5);
}

bool np_meme_is_preamble(np_scan block) {
    for (np_scan line;
         np_scan_line(&block, &line) && !np_blocks_header(line) && !np_meme_starts(line);) {
        if (np_scan_skip(&line, "MEME version") || np_scan_skip(&line, "ALPHABET")) {
            return true;
        }
    }
    return false;
}

static nearpath_status add_letter(np_scan where, np_alphabet *alphabet) {
    size_t count = strlen(alphabet->letters);
    char letter = np_ascii_upper(*where.at);
    if (count == NP_MOST_LETTERS || letter <= ' ' || letter > '~' ||
        strchr(alphabet->letters, letter)) {
        return NP_SCAN_FAIL(where,
                            "an alphabet has up to %d different ASCII letters, whatever their case",
                            NP_MOST_LETTERS);
    }
    alphabet->letters[count] = letter;
    return NEARPATH_OK;
}

/* The lines from here on that are pairs of a letter and a number. */
static np_scan background_lines(np_scan rest) {
    np_scan lines = np_scan_trimmed(rest);
    lines.end = lines.at;
    np_scan word;
    for (np_scan line; np_scan_line(&rest, &line) && np_scan_word(&line, "", &word) &&
                       np_scan_length(word) == 1;) {
        lines.end = line.end;
    }
    return lines;
}

static bool starts_with_number(np_scan line) {
    return np_ascii_digit(*line.at) || (np_scan_length(line) > 1 && strchr(".-+", *line.at) &&
                                        (np_ascii_digit(line.at[1]) || line.at[1] == '.'));
}

/* As "A 0.3 C 0.2 ...". */
static bool lists_frequencies(np_scan line) {
    for (int pair = 0; pair < 2; pair++) {
        np_scan letter, number;
        if (!np_scan_word(&line, "", &letter) || np_scan_length(letter) != 1 ||
            !np_scan_word(&line, "", &number) || !starts_with_number(number)) {
            return false;
        }
    }
    return true;
}

nearpath_status np_meme_read_preamble(np_scan block, np_alphabet *alphabet) {
    nearpath_status status = NEARPATH_OK;
    np_scan frequencies = {0};
    bool headed = false;
    for (np_scan line; status == NEARPATH_OK && np_scan_line(&block, &line);) {
        if (lists_frequencies(line)) {
            frequencies = line;
        } else if (np_scan_skip(&line, "ALPHABET") && np_scan_skip(&line, "=")) {
            for (line = np_scan_trimmed(line); status == NEARPATH_OK && line.at < line.end;
                 line.at++) {
                status = add_letter(line, alphabet);
            }
        } else if (np_scan_skip(&line, "Background letter frequencies")) {
            headed = true;
            np_scan pairs = background_lines(block);
            /* A custom alphabet's background lists its letters in the order of the matrices. */
            np_scan rest = pairs;
            bool unnamed = !*alphabet->letters;
            for (np_scan word;
                 unnamed && status == NEARPATH_OK && np_scan_word(&rest, "", &word);) {
                status = add_letter(word, alphabet);
                np_scan_word(&rest, "", &word);
            }
            if (status == NEARPATH_OK && *alphabet->letters) {
                status = np_alphabet_read_background(pairs, alphabet);
            }
        }
    }
    if (status == NEARPATH_OK && frequencies.at && !headed) {
        return NP_SCAN_FAIL(frequencies,
                            "these frequencies need the heading 'Background letter frequencies'");
    }
    return status;
}

static bool find_value(np_scan line, const char *key, np_scan *value) {
    for (np_scan word; np_scan_word(&line, "=", &word);) {
        if (np_scan_is(word, key)) {
            np_scan_word(&line, "=", value);
            return true;
        }
    }
    return false;
}

static nearpath_status read_probabilities(np_scan line, size_t count, nearpath_number *cells) {
    if (np_scan_word_count(line, "") != count) {
        return NP_SCAN_FAIL(line, "expected %zu probabilities, one for each letter, not '%.*s'",
                            count, NP_QUOTED(line));
    }
    double sum = 0;
    for (np_scan word; np_scan_word(&line, "", &word); cells++) {
        nearpath_status status = read_cell(word, "a probability", cells);
        if (status != NEARPATH_OK) {
            return status;
        }
        sum += np_number_to_double(*cells);
    }
    if (fabs(sum - 1) > 0.1) {
        return NP_SCAN_FAIL(line, "the probabilities of this position are far from summing to 1");
    }
    return NEARPATH_OK;
}

/* Finds the size of the matrix from its rows, and holds the heading to it. */
static nearpath_status measure_rows(np_scan heading, np_scan rows, np_matrix *matrix) {
    char *letters = matrix->alphabet.letters;
    for (np_scan line; np_scan_line(&rows, &line) && starts_with_number(line); matrix->width++) {
        if (!*letters) {
            bool protein = np_scan_word_count(line, "") == strlen(PROTEIN);
            memcpy(letters, protein ? PROTEIN : DNA, protein ? sizeof PROTEIN : sizeof DNA);
        }
    }
    matrix->letter_count = strlen(letters);
    if (matrix->width == 0 || matrix->width > NP_MOST_COLUMNS) {
        return NP_SCAN_FAIL(heading, "a motif has 1 to %d positions", NP_MOST_COLUMNS);
    }
    np_scan value;
    int64_t width = (int64_t)matrix->width;
    nearpath_status status = find_value(heading, "w", &value)
                                 ? np_scan_whole(value, "the width", 1, NP_MOST_COLUMNS, &width)
                                 : NEARPATH_OK;
    if (status == NEARPATH_OK && (size_t)width != matrix->width) {
        return NP_SCAN_FAIL(heading, "the width is given as %zu, but %zu rows follow",
                            (size_t)width, matrix->width);
    }
    if (status == NEARPATH_OK && find_value(heading, "nsites", &value)) {
        status = read_cell(value, "the number of sites", &matrix->sites);
    }
    if (np_real_sign(matrix->sites) == 0) {
        matrix->sites = nearpath_integer(DEFAULT_SITES);
    }
    return status;
}

nearpath_status np_meme_read(np_scan block, np_run *run, np_pool *pool, np_matrix *matrix) {
    np_scan rest = block;
    np_scan line;
    do {
        if (!np_scan_line(&rest, &line)) {
            return NP_SCAN_FAIL(block, "this motif has no letter-probability matrix");
        }
    } while (!np_scan_skip(&line, "letter-probability matrix"));
    np_scan_skip(&line, ":");
    nearpath_status status = measure_rows(line, rest, matrix);
    if (status != NEARPATH_OK) {
        return status;
    }
    size_t count = matrix->letter_count;
    matrix->cells = np_assembly_array(run, pool, matrix->width * count, sizeof(nearpath_number));
    if (!matrix->cells) {
        return np_run_refused(run);
    }
    for (size_t i = 0; i < matrix->width && status == NEARPATH_OK && np_scan_line(&rest, &line);
         i++) {
        status = read_probabilities(line, count, matrix->cells + i * count);
    }
    return status;
}

/* ---- JASPAR ---- */

/* Sorts the four rows into the order of the alphabet, and cuts off their letters. */
static nearpath_status find_rows(np_scan block, np_scan rows[4]) {
    np_scan rest = block;
    size_t count = 0;
    for (np_scan line; np_scan_line(&rest, &line);) {
        if (np_blocks_header(line)) {
            continue;
        }
        size_t letter = count++;
        if (count > 4) {
            return NP_SCAN_FAIL(line,
                                "a fifth row; a JASPAR matrix has one for each of A, C, G and T");
        }
        np_scan word;
        if (np_ascii_letter(*line.at) && np_scan_word(&line, ROW_SEPARATORS, &word)) {
            nearpath_status status = find_letter(word, DNA, &letter);
            if (status != NEARPATH_OK) {
                return status;
            }
        }
        if (rows[letter].at) {
            return NP_SCAN_FAIL(line, "a second row for %c", DNA[letter]);
        }
        rows[letter] = line;
    }
    if (count < 4) {
        return NP_SCAN_FAIL(block, "this matrix has %zu rows, not one for each of A, C, G and T",
                            count);
    }
    return NEARPATH_OK;
}

nearpath_status np_jaspar_read(np_scan block, np_run *run, np_pool *pool, np_matrix *matrix) {
    np_scan rows[4] = {{0}};
    nearpath_status status = find_rows(block, rows);
    if (status != NEARPATH_OK) {
        return status;
    }
    *matrix = (np_matrix){.letter_count = 4,
                          .width = np_scan_word_count(rows[0], ROW_SEPARATORS),
                          .sites = nearpath_integer(1)};
    memcpy(matrix->alphabet.letters, DNA, sizeof DNA);
    if (matrix->width == 0 || matrix->width > NP_MOST_COLUMNS) {
        return NP_SCAN_FAIL(rows[0], "a motif has 1 to %d positions", NP_MOST_COLUMNS);
    }
    matrix->cells = np_assembly_array(run, pool, 4 * matrix->width, sizeof(nearpath_number));
    if (!matrix->cells) {
        return np_run_refused(run);
    }
    for (size_t letter = 0; letter < 4 && status == NEARPATH_OK; letter++) {
        size_t width = np_scan_word_count(rows[letter], ROW_SEPARATORS);
        if (width != matrix->width) {
            return NP_SCAN_FAIL(rows[letter],
                                "the row for %c has %zu counts, and that for A has %zu",
                                DNA[letter], width, matrix->width);
        }
        np_scan word;
        for (size_t i = 0;
             status == NEARPATH_OK && np_scan_word(&rows[letter], ROW_SEPARATORS, &word); i++) {
            status = read_cell(word, "a count", &matrix->cells[4 * i + letter]);
        }
    }
    return status;
}
