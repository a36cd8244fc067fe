/* What the layouts of a model share, and the layout of UMDHMM. */
#include "problems/hmm/model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems/common/assembly.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"

enum { NUMBER_NAME = 12, LOGARITHM_WORK = 3000 };

nearpath_status np_model_allocate(np_model *model, size_t first_number, np_run *run) {
    size_t states = model->state_count;
    size_t room = model->symbol_count + NP_MOST_AMBIGUOUS;
    size_t name_count = states > room ? states : room;
    char *names = np_assembly_array(run, &model->pool, name_count, NUMBER_NAME);
    model->states = np_assembly_array(run, &model->pool, states, sizeof *model->states);
    model->symbols = np_assembly_array(run, &model->pool, room, sizeof(np_symbol));
    model->start = np_assembly_array(run, &model->pool, states, sizeof(np_chance));
    model->transition = np_assembly_array(run, &model->pool, states * states, sizeof(np_chance));
    model->emission = np_assembly_array(run, &model->pool, room * states, sizeof(np_chance));
    if (!names || !model->states || !model->symbols || !model->start || !model->transition ||
        !model->emission || !np_run_claim(run, NP_REAL_BYTES)) {
        return np_run_refused(run);
    }
    for (uint32_t i = 0; i < name_count; i++, names += NUMBER_NAME) {
        snprintf(names, NUMBER_NAME, "%u", (unsigned)(first_number + i));
        if (i < states) {
            model->states[i] = names;
        }
        if (i < room) {
            model->symbols[i] = (np_symbol){names, i};
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_model_read_chance(np_scan word, np_chance *chance) {
    nearpath_status status = np_scan_number(word, "a probability", &chance->value);
    /* Training leaves values a rounding above 1. */
    nearpath_number most = np_number_make(1000001, -6, false);
    if (status == NEARPATH_OK &&
        (np_real_sign(chance->value) < 0 || np_number_compare(chance->value, most) > 0)) {
        return NP_SCAN_FAIL(word, "a probability lies between 0 and 1, unlike '%.*s'",
                            NP_QUOTED(word));
    }
    return status;
}

/* ---- UMDHMM ---- */

static nearpath_status expect(np_scan *rest, const char *name, const char *mark) {
    if (!np_scan_skip(rest, name) || !np_scan_skip(rest, mark)) {
        np_scan word;
        np_scan_word(rest, "", &word);
        return NP_SCAN_FAIL(word, "expected '%s%s' of a UMDHMM model, not '%.*s'", name, mark,
                            NP_QUOTED(word));
    }
    return NEARPATH_OK;
}

static nearpath_status read_size(np_scan *rest, const char *name, int64_t most, size_t *size) {
    nearpath_status status = expect(rest, name, "=");
    int64_t value = 0;
    if (status == NEARPATH_OK) {
        np_scan word;
        np_scan_word(rest, "", &word);
        status = np_scan_whole(word, name, 1, most, &value);
    }
    *size = (size_t)value;
    return status;
}

/* The entry of a row and a column goes to chances[row * row_step + column * column_step]. */
typedef struct section {
    const char *name;
    np_chance *chances;
    size_t rows, columns, row_step, column_step;
} section;

static nearpath_status read_section(np_scan *rest, section part) {
    nearpath_status status = expect(rest, part.name, ":");
    for (size_t i = 0; i < part.rows * part.columns && status == NEARPATH_OK; i++) {
        np_scan word;
        np_scan_word(rest, "", &word);
        status = np_model_read_chance(
            word,
            &part.chances[i / part.columns * part.row_step + i % part.columns * part.column_step]);
    }
    return status;
}

static nearpath_status read_umdhmm(np_scan rest, np_run *run, np_model *model) {
    nearpath_status status = read_size(&rest, "M", NP_MOST_SYMBOLS, &model->symbol_count);
    if (status == NEARPATH_OK) {
        status = read_size(&rest, "N", NP_MOST_STATES, &model->state_count);
    }
    if (status != NEARPATH_OK) {
        return status;
    }
    size_t states = model->state_count;
    size_t symbols = model->symbol_count;
    if (np_scan_word_count(rest, "") < states * (states + symbols + 1)) {
        return NP_SCAN_FAIL(rest,
                            "%zu states and %zu symbols take %zu probabilities, more than follow",
                            states, symbols, states * (states + symbols + 1));
    }
    status = np_model_allocate(model, 1, run);
    section parts[] = {{"A", model->transition, states, states, states, 1},
                       {"B", model->emission, states, symbols, 1, states},
                       {"pi", model->start, 1, states, 0, 1}};
    for (size_t i = 0; i < 3 && status == NEARPATH_OK; i++) {
        status = read_section(&rest, parts[i]);
    }
    np_scan line;
    if (status == NEARPATH_OK && np_scan_line(&rest, &line)) {
        return NP_SCAN_FAIL(line, "more follows the model: '%.*s'", NP_QUOTED(line));
    }
    return status;
}

/* ---- Finishing ---- */

/* Models are taken as they stand; but a matrix that is the wrong way round should not pass unseen.
 */
static void check_sum(np_model *model, const char *what, const char *state, const np_chance *row,
                      size_t count, size_t step) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += np_number_to_double(row[i * step].value);
    }
    if (!*model->warning && sum > 0 && fabs(sum - 1) > 0.02) {
        snprintf(model->warning, sizeof model->warning, "the %s%.60s sum to about %s, not 1", what,
                 state, np_spell(np_number_make(llround(100 * sum), -2, false)).text);
    }
}

static nearpath_status take_logarithms(np_chance *chances, size_t count, np_run *run) {
    nearpath_status status = NEARPATH_OK;
    mpq_t value;
    mpq_init(value);
    for (size_t i = 0; chances && i < count && status == NEARPATH_OK; i++) {
        if (np_real_sign(chances[i].value) > 0) {
            np_number_to_mpq(value, chances[i].value);
            chances[i].log = np_real_log(value, NP_LOG_NATURAL);
            status = np_run_spend(run, LOGARITHM_WORK);
        }
    }
    mpq_clear(value);
    return status;
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const np_symbol *)a)->name, ((const np_symbol *)b)->name);
}

static const np_symbol *find_exactly(const np_model *model, const char *name, size_t length) {
    for (size_t low = 0, high = model->symbol_count; low < high;) {
        size_t middle = (low + high) / 2;
        const np_symbol *symbol = &model->symbols[middle];
        int order = strncmp(symbol->name, name, length);
        if (order == 0 && strlen(symbol->name) == length) {
            return symbol;
        }
        if (order < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

const np_symbol *np_model_symbol(const np_model *model, np_scan name) {
    const np_symbol *symbol = find_exactly(model, name.at, np_scan_length(name));
    if (!symbol && np_scan_length(name) == 1 && np_ascii_letter(*name.at)) {
        char other = (char)(*name.at ^ ('a' ^ 'A'));
        symbol = find_exactly(model, &other, 1);
    }
    return symbol;
}

static const np_symbol *find_letter(const np_model *model, const char *letter) {
    return np_model_symbol(model, (np_scan){.at = letter, .end = letter + 1});
}

static bool has_alphabet(const np_model *model, const char *letters) {
    bool same = model->symbol_count == strlen(letters);
    for (; same && *letters; letters++) {
        same = find_letter(model, letters) != NULL;
    }
    return same;
}

/* A state emits a code with the probability that it emits any of the code's letters. */
static void add_code(np_model *model, const char *code, const char *letters, uint32_t index) {
    mpq_t sum;
    mpq_t part;
    mpq_inits(sum, part, NULL);
    for (size_t state = 0; state < model->state_count; state++) {
        mpq_set_ui(sum, 0, 1);
        for (const char *letter = letters; *letter; letter++) {
            const np_symbol *symbol = find_letter(model, letter);
            if (symbol) {
                np_number_to_mpq(part,
                                 model->emission[symbol->index * model->state_count + state].value);
                mpq_add(sum, sum, part);
            }
        }
        if (mpq_sgn(sum) > 0) {
            model->emission[index * model->state_count + state] =
                (np_chance){np_real_decimal(sum), np_real_log(sum, NP_LOG_NATURAL)};
        }
    }
    mpq_clears(sum, part, NULL);
    model->symbols[index] = (np_symbol){code, index};
}

static void add_ambiguity_codes(np_model *model) {
    static const char amino_acids[] = "ACDEFGHIKLMNPQRSTVWY";
    static const char *const of_bases[] = {"R", "AG",   "Y", "CTU", "S", "CG",    "W", "ATU",
                                           "K", "GTU",  "M", "AC",  "B", "CGTU",  "D", "AGTU",
                                           "H", "ACTU", "V", "ACG", "N", "ACGTU", NULL};
    static const char *const of_amino_acids[] = {"B",  "DN", "Z",         "EQ", "J",
                                                 "IL", "X",  amino_acids, NULL};
    bool bases = has_alphabet(model, "ACGT") || has_alphabet(model, "ACGU");
    if (!bases && !has_alphabet(model, amino_acids)) {
        return;
    }
    uint32_t count = (uint32_t)model->symbol_count;
    for (const char *const *pair = bases ? of_bases : of_amino_acids; *pair; pair += 2) {
        add_code(model, pair[0], pair[1], count++);
    }
    model->symbol_count = count;
    qsort(model->symbols, count, sizeof(np_symbol), by_name);
}

static nearpath_status finish(np_scan text, np_run *run, np_model *model) {
    size_t states = model->state_count;
    check_sum(model, "start probabilities", "", model->start, states, 1);
    for (size_t i = 0; i < states; i++) {
        if (!model->end) {
            check_sum(model, "transitions from state ", model->states[i],
                      model->transition + i * states, states, 1);
        }
        check_sum(model, "emissions of state ", model->states[i], model->emission + i,
                  model->symbol_count, states);
    }
    qsort(model->symbols, model->symbol_count, sizeof(np_symbol), by_name);
    for (size_t i = 1; i < model->symbol_count; i++) {
        if (by_name(&model->symbols[i - 1], &model->symbols[i]) == 0) {
            return NP_SCAN_FAIL(text, "two symbols are named '%.60s'", model->symbols[i].name);
        }
    }
    np_chance *arrays[] = {model->start, model->end, model->transition, model->emission};
    size_t rows[] = {1, 1, states, model->symbol_count};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < 4 && status == NEARPATH_OK; i++) {
        status = take_logarithms(arrays[i], rows[i] * states, run);
    }
    if (status == NEARPATH_OK) {
        add_ambiguity_codes(model);
    }
    np_real_rest();
    return status;
}

nearpath_status np_model_read(np_scan text, np_run *run, np_model *model) {
    np_scan ahead = text;
    bool json = np_scan_skip(&ahead, "{") || np_scan_skip(&ahead, "/");
    if (!json && !(np_scan_skip(&ahead, "M") && np_scan_skip(&ahead, "="))) {
        return NP_SCAN_FAIL(text, "a model is a JSON object, or starts with 'M=' as UMDHMM's do; "
                                  "it comes before the observations");
    }
    nearpath_status status =
        json ? np_model_read_json(text, run, model) : read_umdhmm(text, run, model);
    return status == NEARPATH_OK ? finish(text, run, model) : status;
}
