#include "problems/align/scoring.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"

enum { MOST_SCORE_DIGITS = 17, LETTER_WORK = 5 };

typedef struct typed_scores {
    np_substitutions matrix;
    nearpath_number open, extend;
    char name[2 * NP_NUMBER_TEXT + 32];
} typed_scores;

static bool is_plain_base(uint8_t code) { return strchr("ACGTU", np_residue_letter(code)) != NULL; }

/* Equal letters are no match if they leave the base open, as N does. */
static bool is_same_base(uint8_t a, uint8_t b) {
    bool thymine = strchr("TU", np_residue_letter(a)) && strchr("TU", np_residue_letter(b));
    return thymine || (a == b && is_plain_base(a));
}

static nearpath_status load_matrix(const char *name, const np_settings *settings, np_run *run,
                                   typed_scores *scores) {
    snprintf(scores->name, sizeof scores->name, "%s", name);
    scores->open = nearpath_integer(-10);
    scores->extend = np_number_make(-5, -1, false);
    if (np_span_is(np_span_of(name), "BLOSUM62")) {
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
    np_excerpt block;
    status = np_blocks_whole(text, "#", "matrix", run, &pool, &block);
    status = status ? status : np_tabular_matrix(&block, settings, run, &pool);
    status = status ? status : np_substitutions_read(&block, &scores->matrix);
    np_pool_release(&pool);
    np_text_close(text);
    return status;
}

static nearpath_status load_matches(const np_settings *settings, bool bases, nearpath_error *error,
                                    typed_scores *scores) {
    /* With nothing given, the scores of blastn. */
    bool plain = np_setting(settings, "match") || np_setting(settings, "mismatch");
    nearpath_number match = nearpath_integer(plain ? 1 : 2);
    nearpath_number mismatch = nearpath_integer(plain ? -1 : -3);
    scores->open = nearpath_integer(plain ? -1 : -7);
    scores->extend = nearpath_integer(plain ? -1 : -2);
    nearpath_status status = np_option_number(settings, "match", error, &match);
    if (status == NEARPATH_OK) {
        status = np_option_number(settings, "mismatch", error, &mismatch);
    }
    for (size_t a = 0; a < NP_RESIDUE_CODES; a++) {
        scores->matrix.known[a] = true;
        for (size_t b = 0; b < NP_RESIDUE_CODES; b++) {
            scores->matrix.scores[a][b] =
                (bases ? is_same_base((uint8_t)a, (uint8_t)b) : a == b) ? match : mismatch;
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
        np_excerpt value =
            np_option(settings, names[np_setting(settings, names[i]) ? i : 1 - i], error);
        if (!value.text.at) {
            continue;
        }
        nearpath_number *score = i == 0 ? &scores->open : &scores->extend;
        nearpath_status status = np_excerpt_number(&value, value.text, "a score", score);
        if (status != NEARPATH_OK) {
            return status;
        }
        if (np_real_sign(*score) > 0) {
            return NP_EXCERPT_FAIL(&value,
                                   "this is a score, so it cannot be above 0; did you mean -%s?",
                                   np_spell(*score).text);
        }
    }
    return NEARPATH_OK;
}

/* Letters that a matrix lacks score as its unknown residue. One without leucine is for bases, and
 * there U and T stand for each other. */
static void add_stand_ins(np_substitutions *matrix) {
    bool bases = !matrix->known[np_residue_code('L')];
    for (const char *pair = bases ? "UTTUNXXNJXOXUXBXZX" : "JXOXUXBXZX"; *pair; pair += 2) {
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

static nearpath_status finish_scheme(const np_settings *settings, np_run *run, typed_scores *scores,
                                     np_scheme *scoring) {
    nearpath_status status = load_gaps(settings, run->error, scores);
    if (status != NEARPATH_OK) {
        return status;
    }
    add_stand_ins(&scores->matrix);
    if (!scale(scores, scoring)) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the scores span more than %d digits; round them", MOST_SCORE_DIGITS);
    }
    snprintf(scoring->summary, sizeof scoring->summary, "%s, gap open %s, extend %s", scores->name,
             np_spell(scores->open).text, np_spell(scores->extend).text);
    return NEARPATH_OK;
}

nearpath_status np_schemes_make(const np_settings *settings, np_run *run, np_scheme schemes[2]) {
    const char *matrix = np_setting(settings, "matrix");
    bool matches = np_setting(settings, "match") || np_setting(settings, "mismatch");
    if (matrix && matches) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "give either --matrix, or --match and --mismatch");
    }
    typed_scores scores = {0};
    nearpath_status status =
        matches ? load_matches(settings, false, run->error, &scores)
                : load_matrix(matrix ? matrix : "BLOSUM62", settings, run, &scores);
    status = status ? status : finish_scheme(settings, run, &scores, &schemes[0]);
    status = status || matrix ? status : load_matches(settings, true, run->error, &scores);
    return status ? status : finish_scheme(settings, run, &scores, &schemes[1]);
}

/* ---- Sequences ---- */

static np_span residues_of(np_span block) {
    if (np_blocks_header(block)) {
        np_span_cut(&block, '\n');
    }
    return block;
}

np_evidence np_sequence_evidence(np_span block) {
    size_t plain = 0;
    size_t unknown = 0;
    size_t ambiguous = 0;
    np_span letters = residues_of(block);
    for (size_t i = 0; i < letters.length; i++) {
        char letter = np_upper(letters.at[i]);
        if (!np_is_letter(letter)) {
            continue;
        }
        if (!strchr("ACGTUNRYSWKMBDHVX", letter)) {
            return NP_AMINO_ACIDS;
        }
        *(letter == 'N' ? &unknown : strchr("ACGTU", letter) ? &plain : &ambiguous) += 1;
    }
    if (9 * ambiguous <= plain + unknown) {
        return unknown > plain ? NP_PERHAPS_BASES : NP_BASES;
    }
    return plain > ambiguous ? NP_PERHAPS_AMINO_ACIDS : NP_AMINO_ACIDS;
}

nearpath_status np_sequence_read(const np_excerpt *block, const np_scheme *scoring, np_run *run,
                                 np_pool *pool, np_sequence *sequence) {
    np_span rest = residues_of(block->text);
    sequence->codes = np_assembly_array(run, pool, rest.length, 1);
    if (!sequence->codes) {
        return np_run_refused(run);
    }
    nearpath_status status = NEARPATH_OK;
    while (!status && rest.length > 0) {
        np_span letter = np_take_character(&rest);
        if (np_is_blank(*letter.at)) {
            continue;
        }
        uint8_t code = np_residue_code(*letter.at);
        if (code == NP_NO_RESIDUE || !scoring->known[code]) {
            return NP_FAIL_AT(block, letter, "'%.*s' at position %zu %s", NP_SHOW(letter),
                              sequence->length + 1,
                              code == NP_NO_RESIDUE ? "is not a residue" : "is not in the matrix");
        }
        sequence->codes[sequence->length++] = code;
        status = np_run_spend(run, LETTER_WORK);
    }
    return status || sequence->length > 0 ? status
                                          : NP_EXCERPT_FAIL(block, "this sequence is empty");
}
