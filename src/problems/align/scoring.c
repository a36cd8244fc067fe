#include "problems/align/scoring.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"

enum { MOST_SCORE_DIGITS = 17, LETTER_WORK = 5 };

typedef struct typed_scores {
    np_substitutions matrix;
    nearpath_number open, extend;
    char name[2 * NP_NUMBER_TEXT + 32];
} typed_scores;

bool np_scheme_given(const np_settings *settings) {
    return np_setting(settings, "matrix") || np_setting(settings, "match") ||
           np_setting(settings, "mismatch");
}

static nearpath_status load_matrix(const char *name, const np_settings *settings, np_run *run,
                                   typed_scores *scores) {
    snprintf(scores->name, sizeof scores->name, "%s", name);
    scores->open = nearpath_integer(-10);
    scores->extend = np_number_make(-5, -1, false);
    if (np_scan_is(np_scan_value("", name, NULL), "BLOSUM62")) {
        np_substitutions_blosum62(&scores->matrix);
        return NEARPATH_OK;
    }
    np_text *text = NULL;
    nearpath_status status = np_text_open(name, settings, run, &text);
    if (status != NEARPATH_OK) {
        np_prefix(run->error, "%s",
                  status == NEARPATH_IO ? "--matrix takes BLOSUM62 or a file: " : "");
        return status;
    }
    np_pool pool = {0};
    np_scan block;
    status = np_blocks_whole(text, "matrix", run, &pool, &block);
    if (status == NEARPATH_OK) {
        status = np_substitutions_read(block, &scores->matrix);
    }
    np_pool_release(&pool);
    np_text_close(text);
    return status;
}

static nearpath_status load_matches(const np_settings *settings, nearpath_error *error,
                                    typed_scores *scores) {
    /* With nothing given, the scores of blastn. */
    bool plain = np_scheme_given(settings);
    nearpath_number match = nearpath_integer(plain ? 1 : 2);
    nearpath_number mismatch = nearpath_integer(plain ? -1 : -3);
    scores->open = nearpath_integer(plain ? -1 : -7);
    scores->extend = nearpath_integer(plain ? -1 : -2);
    nearpath_status status = np_scan_option_number(settings, "match", error, &match);
    if (status == NEARPATH_OK) {
        status = np_scan_option_number(settings, "mismatch", error, &mismatch);
    }
    for (size_t a = 0; a < NP_RESIDUE_CODES; a++) {
        scores->matrix.known[a] = true;
        for (size_t b = 0; b < NP_RESIDUE_CODES; b++) {
            scores->matrix.scores[a][b] = a == b ? match : mismatch;
        }
    }
    snprintf(scores->name, sizeof scores->name, "match %s, mismatch %s", np_spell(match).text,
             np_spell(mismatch).text);
    return status;
}

/* One gap score alone makes gaps linear. */
static nearpath_status load_gaps(const np_settings *settings, nearpath_error *error,
                                 typed_scores *scores) {
    static const char *const names[] = {"gap-open", "gap-extend"};
    for (size_t i = 0; i < 2; i++) {
        np_scan value;
        if (!np_scan_option(settings, names[i], error, &value) &&
            !np_scan_option(settings, names[1 - i], error, &value)) {
            continue;
        }
        nearpath_number *score = i == 0 ? &scores->open : &scores->extend;
        nearpath_status status = np_scan_number(value, "a score", score);
        if (status != NEARPATH_OK) {
            return status;
        }
        if (np_real_sign(*score) > 0) {
            return NP_SCAN_FAIL(value,
                                "this is a score, so it cannot be above 0; did you mean -%s?",
                                np_spell(*score).text);
        }
    }
    return NEARPATH_OK;
}

/* Letters that a matrix lacks score as its unknown residue, and U as T among bases. */
static void add_stand_ins(np_substitutions *matrix) {
    uint8_t unknown = np_residue_code('X');
    for (const char *pair = matrix->known[unknown] ? "JXOXUXBXZX" : "UTTU"; *pair; pair += 2) {
        uint8_t missing = np_residue_code(pair[0]);
        uint8_t stand_in = np_residue_code(pair[1]);
        if (matrix->known[missing] || !matrix->known[stand_in]) {
            continue;
        }
        matrix->known[missing] = true;
        memcpy(matrix->scores[missing], matrix->scores[stand_in], sizeof matrix->scores[missing]);
        for (size_t a = 0; a < NP_RESIDUE_CODES; a++) {
            matrix->scores[a][missing] = matrix->scores[a][stand_in];
        }
    }
}

static bool to_units(nearpath_number score, np_scheme *scoring, int64_t *units) {
    np_length wide = 0;
    np_length most = np_power_of_ten(MOST_SCORE_DIGITS);
    if (!np_real_in_units(score, scoring->exponent, &wide) || wide >= most || wide <= -most) {
        return false;
    }
    *units = (int64_t)wide;
    scoring->largest = llabs(*units) > scoring->largest ? llabs(*units) : scoring->largest;
    return true;
}

static bool scale(const typed_scores *scores, np_scheme *scoring) {
    scoring->exponent = np_real_rescaled(scores->open, np_real_rescaled(scores->extend, 0));
    for (size_t a = 0; a < NP_RESIDUE_CODES; a++) {
        scoring->known[a] = scores->matrix.known[a];
        for (size_t b = 0; b < NP_RESIDUE_CODES; b++) {
            scoring->exponent = np_real_rescaled(scores->matrix.scores[a][b], scoring->exponent);
        }
    }
    bool fits = to_units(scores->open, scoring, &scoring->open) &&
                to_units(scores->extend, scoring, &scoring->extend);
    for (size_t a = 0; a < NP_RESIDUE_CODES; a++) {
        for (size_t b = 0; b < NP_RESIDUE_CODES; b++) {
            fits = fits && to_units(scores->matrix.scores[a][b], scoring, &scoring->pair[a][b]);
        }
    }
    return fits;
}

nearpath_status np_scheme_make(const np_settings *settings, bool bases, np_run *run,
                               np_scheme *scoring) {
    const char *matrix = np_setting(settings, "matrix");
    bool matches = np_setting(settings, "match") || np_setting(settings, "mismatch");
    if (matrix && matches) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "give either --matrix, or --match and --mismatch");
    }
    typed_scores scores = {0};
    nearpath_status status =
        matches || (!matrix && bases)
            ? load_matches(settings, run->error, &scores)
            : load_matrix(matrix ? matrix : "BLOSUM62", settings, run, &scores);
    if (status == NEARPATH_OK) {
        status = load_gaps(settings, run->error, &scores);
    }
    if (status != NEARPATH_OK) {
        return status;
    }
    add_stand_ins(&scores.matrix);
    if (!scale(&scores, scoring)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the scores span more than %d digits; round them", MOST_SCORE_DIGITS);
    }
    snprintf(scoring->summary, sizeof scoring->summary, "%s, gap open %s, extend %s", scores.name,
             np_spell(scores.open).text, np_spell(scores.extend).text);
    return NEARPATH_OK;
}

/* ---- Sequences ---- */

static np_scan residues_of(np_scan block) {
    if (np_blocks_header(block)) {
        np_scan_until(&block, '\n');
    }
    return block;
}

bool np_sequence_has_bases(np_scan block) {
    size_t plain = 0;
    size_t ambiguous = 0;
    np_scan rest = residues_of(block);
    for (np_scan line; np_scan_line(&rest, &line);) {
        for (; line.at < line.end; line.at++) {
            char letter = np_ascii_upper(*line.at);
            if (!np_ascii_letter(letter)) {
                continue;
            }
            if (!strchr("ACGTUNRYSWKMBDHV", letter)) {
                return false;
            }
            *(strchr("ACGTUN", letter) ? &plain : &ambiguous) += 1;
        }
    }
    return 9 * ambiguous <= plain;
}

nearpath_status np_sequence_read(np_scan block, const np_scheme *scoring, np_run *run,
                                 np_pool *pool, np_sequence *sequence) {
    np_scan rest = residues_of(block);
    rest.error = run->error;
    sequence->codes = np_assembly_array(run, pool, np_scan_length(rest), 1);
    if (!sequence->codes) {
        return np_run_refused(run);
    }
    for (np_scan line; np_scan_line(&rest, &line);) {
        nearpath_status status = np_run_spend(run, (double)(LETTER_WORK * np_scan_length(line)));
        if (status != NEARPATH_OK) {
            return status;
        }
        for (np_scan letter; np_scan_character(&line, &letter);) {
            if (np_ascii_blank(*letter.at)) {
                continue;
            }
            uint8_t code = np_residue_code(*letter.at);
            if (code == NP_NO_RESIDUE || !scoring->known[code]) {
                return NP_SCAN_FAIL(
                    letter, "'%.*s' at position %zu %s", NP_QUOTED(letter), sequence->length + 1,
                    code == NP_NO_RESIDUE ? "is not a residue" : "is not in the matrix");
            }
            sequence->codes[sequence->length++] = code;
        }
    }
    if (sequence->length == 0) {
        block.error = run->error;
        return NP_SCAN_FAIL(block, "this sequence is empty");
    }
    return NEARPATH_OK;
}
