/* Background frequencies, and the files of MEME. */
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/motif/matrix.h"

static const char DNA[] = "ACGT";
static const char PROTEIN[] = "ACDEFGHIKLMNPQRSTVWY";
static const char PAIR_SEPARATORS[] = ",;:=";

nearpath_status np_matrix_read_cell(const np_excerpt *file, np_span word, const char *what,
                                    nearpath_number *cell) {
    nearpath_status status = np_excerpt_number(file, word, what, cell);
    if (status == NEARPATH_OK && !np_real_is_mass(*cell)) {
        return NP_FAIL_AT(file, word,
                          np_real_sign(*cell) < 0
                              ? "%s cannot be negative, as '%.*s' is; are these scores?"
                              : "%s must be 0 or lie between 1e-300 and 1e300, not '%.*s'",
                          what, NP_SHOW(word));
    }
    return status;
}

/* ---- Backgrounds ---- */

size_t np_matrix_letter(np_span word, const char *letters) {
    if (word.length != 1) {
        return SIZE_MAX;
    }
    char letter = np_upper(*word.at);
    const char *found = strchr(letters, letter);
    if (!found && (letter == 'U' || letter == 'T')) {
        found = strchr(letters, letter == 'U' ? 'T' : 'U');
    }
    return found ? (size_t)(found - letters) : SIZE_MAX;
}

nearpath_status np_alphabet_read_background(const np_excerpt *file, np_span text,
                                            np_alphabet *alphabet) {
    size_t count = strlen(alphabet->letters);
    alphabet->has_background = !np_span_is(text, "uniform");
    if (!alphabet->has_background) {
        return NEARPATH_OK;
    }
    size_t word_count = np_count_words(text, PAIR_SEPARATORS);
    if (word_count != count && word_count != 2 * count) {
        return NP_FAIL_AT(file, text, "expected a frequency for each of the letters %s",
                          alphabet->letters);
    }
    memset(alphabet->background, 0, sizeof alphabet->background);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < count && !status; i++) {
        np_span name = word_count > count ? np_take_word(&text, PAIR_SEPARATORS)
                                          : (np_span){alphabet->letters + i, 1};
        size_t letter = np_matrix_letter(name, alphabet->letters);
        if (letter == SIZE_MAX) {
            return NP_FAIL_AT(file, name, "'%.*s' is not one of the letters %s", NP_SHOW(name),
                              alphabet->letters);
        }
        status = np_matrix_read_cell(file, np_take_word(&text, PAIR_SEPARATORS), "a frequency",
                                     &alphabet->background[letter]);
    }
    for (size_t i = 0; i < count && status == NEARPATH_OK; i++) {
        if (np_real_sign(alphabet->background[i]) == 0) {
            return NP_FAIL_AT(file, text, "%c needs a background frequency above 0",
                              alphabet->letters[i]);
        }
    }
    return status;
}

/* ---- MEME ---- */

bool np_meme_starts(np_span line) {
    return np_span_equal(np_take_word(&line, ""), np_span_of("MOTIF"));
}

bool np_meme_is_preamble(np_span block) {
    for (np_span line;
         np_next_content(&block, "", &line) && !np_blocks_header(line) && !np_meme_starts(line);) {
        if (np_span_skip(&line, "MEME version") || np_span_skip(&line, "ALPHABET")) {
            return true;
        }
    }
    return false;
}

static nearpath_status add_letter(const np_excerpt *file, np_span where, np_alphabet *alphabet) {
    size_t count = strlen(alphabet->letters);
    char letter = np_upper(*where.at);
    if (count == NP_MOST_LETTERS || letter <= ' ' || letter > '~' ||
        strchr(alphabet->letters, letter)) {
        return NP_FAIL_AT(file, where,
                          "an alphabet has up to %d different ASCII letters, whatever their case",
                          NP_MOST_LETTERS);
    }
    alphabet->letters[count] = letter;
    return NEARPATH_OK;
}

/* The lines from here on that are pairs of a letter and a number. */
static np_span background_lines(np_span rest) {
    np_span lines = {np_span_trim(rest).at, 0};
    for (np_span line; np_next_content(&rest, "", &line) && np_take_word(&line, "").length == 1;) {
        lines.length = (size_t)(line.at + line.length - lines.at);
    }
    return lines;
}

bool np_starts_with_number(np_span line) {
    return line.length > 0 &&
           (np_is_digit(*line.at) || (line.length > 1 && strchr(".-+", *line.at) &&
                                      (np_is_digit(line.at[1]) || line.at[1] == '.')));
}

/* As "A 0.3 C 0.2 ...". */
static bool lists_frequencies(np_span line) {
    np_span words[4];
    np_split_words(line, words, 4);
    return words[0].length == 1 && np_starts_with_number(words[1]) && words[2].length == 1 &&
           np_starts_with_number(words[3]);
}

static nearpath_status read_frequencies(const np_excerpt *file, np_span pairs,
                                        np_alphabet *alphabet) {
    /* A custom alphabet's background lists its letters in the order of the matrices. */
    nearpath_status status = NEARPATH_OK;
    np_span rest = *alphabet->letters ? np_span_of("") : pairs;
    for (np_span word; !status && np_next_word(&rest, &word); np_next_word(&rest, &word)) {
        status = add_letter(file, word, alphabet);
    }
    return status || !*alphabet->letters ? status
                                         : np_alphabet_read_background(file, pairs, alphabet);
}

nearpath_status np_meme_read_preamble(const np_excerpt *file, np_alphabet *alphabet) {
    nearpath_status status = NEARPATH_OK;
    np_span rest = file->text;
    np_span frequencies = {0};
    bool headed = false;
    for (np_span line; !status && np_next_content(&rest, "", &line);) {
        if (lists_frequencies(line)) {
            frequencies = line;
        } else if (np_span_skip(&line, "ALPHABET") && np_span_skip(&line, "=")) {
            for (line = np_span_trim(line); !status && line.length > 0;) {
                status = add_letter(file, np_take_character(&line), alphabet);
            }
        } else if (np_span_skip(&line, "Background letter frequencies")) {
            headed = true;
            status = read_frequencies(file, background_lines(rest), alphabet);
        }
    }
    if (status == NEARPATH_OK && frequencies.at && !headed) {
        return NP_FAIL_AT(file, frequencies,
                          "these frequencies need the heading 'Background letter frequencies'");
    }
    return status;
}

static bool find_value(np_span line, const char *key, np_span *value) {
    while (line.length > 0) {
        if (np_span_is(np_take_word(&line, "="), key)) {
            *value = np_take_word(&line, "=");
            return true;
        }
    }
    return false;
}

static nearpath_status read_probabilities(const np_excerpt *file, np_span line, size_t count,
                                          nearpath_number *cells) {
    if (np_count_words(line, "") != count) {
        return NP_FAIL_AT(file, line, "expected %zu probabilities, one for each letter, not '%.*s'",
                          count, NP_SHOW(line));
    }
    double sum = 0;
    for (np_span word; np_next_word(&line, &word); cells++) {
        nearpath_status status = np_matrix_read_cell(file, word, "a probability", cells);
        if (status != NEARPATH_OK) {
            return status;
        }
        sum += np_number_to_double(*cells);
    }
    if (!np_is_near_one(sum)) {
        return NP_FAIL_AT(file, line,
                          "the probabilities of this position are far from summing to 1");
    }
    return NEARPATH_OK;
}

/* Finds the size of the matrix from its rows, and holds the heading to it. */
static nearpath_status measure_rows(const np_excerpt *file, np_span heading, np_span rows,
                                    np_matrix *matrix) {
    char *letters = matrix->alphabet.letters;
    for (np_span line; np_next_content(&rows, "", &line) && np_starts_with_number(line);
         matrix->width++) {
        if (!*letters) {
            bool protein = np_count_words(line, "") == strlen(PROTEIN);
            memcpy(letters, protein ? PROTEIN : DNA, protein ? sizeof PROTEIN : sizeof DNA);
        }
    }
    matrix->letter_count = strlen(letters);
    if (matrix->width == 0 || matrix->width > NP_MOST_COLUMNS) {
        return NP_FAIL_AT(file, heading, "a motif has 1 to %d positions", NP_MOST_COLUMNS);
    }
    np_span value;
    int64_t width = (int64_t)matrix->width;
    nearpath_status status =
        find_value(heading, "w", &value)
            ? np_excerpt_whole(file, value, "the width", 1, NP_MOST_COLUMNS, &width)
            : NEARPATH_OK;
    if (status == NEARPATH_OK && (size_t)width != matrix->width) {
        return NP_FAIL_AT(file, heading, "the width is given as %zu, but %zu rows follow",
                          (size_t)width, matrix->width);
    }
    if (status == NEARPATH_OK && find_value(heading, "nsites", &value)) {
        status = np_matrix_read_cell(file, value, "the number of sites", &matrix->sites);
    }
    return status;
}

nearpath_status np_meme_read(const np_excerpt *file, np_run *run, np_pool *pool,
                             np_matrix *matrix) {
    np_span rest = file->text;
    np_span line;
    do {
        if (!np_next_content(&rest, "", &line)) {
            return NP_EXCERPT_FAIL(file, "this motif has no letter-probability matrix");
        }
    } while (!np_span_skip(&line, "letter-probability matrix"));
    np_span_skip(&line, ":");
    nearpath_status status = measure_rows(file, line, rest, matrix);
    if (status != NEARPATH_OK) {
        return status;
    }
    size_t count = matrix->letter_count;
    matrix->cells = np_assembly_array(run, pool, matrix->width * count, sizeof(nearpath_number));
    if (!matrix->cells) {
        return np_run_refused(run);
    }
    for (size_t i = 0;
         i < matrix->width && status == NEARPATH_OK && np_next_content(&rest, "", &line); i++) {
        status = read_probabilities(file, line, count, matrix->cells + i * count);
    }
    /* Converters write nsites= 1 where they know none; one site would give only 0 and 1. */
    bool unknown = np_real_sign(matrix->sites) == 0;
    for (size_t i = 0; i < matrix->width * count && np_number_to_double(matrix->sites) <= 1; i++) {
        double probability = np_number_to_double(matrix->cells[i]);
        unknown = unknown || (probability > 0 && probability < 1);
    }
    matrix->sites = unknown ? nearpath_integer(NP_USUAL_SITES) : matrix->sites;
    return status;
}
