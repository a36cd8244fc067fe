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

nearpath_status np_model_read_chance(const np_excerpt *file, np_span word, np_chance *chance) {
    nearpath_status status = np_excerpt_number(file, word, "a probability", &chance->value);
    /* Training leaves values a rounding above 1. */
    nearpath_number most = np_number_make(1000001, -6, false);
    if (status == NEARPATH_OK &&
        (np_real_sign(chance->value) < 0 || np_number_compare(chance->value, most) > 0)) {
        return NP_FAIL_AT(file, word, "a probability lies between 0 and 1, unlike '%.*s'",
                          NP_SHOW(word));
    }
    return status;
}

/* ---- UMDHMM ---- */

static nearpath_status expect(const np_excerpt *file, np_span *rest, const char *name,
                              const char *mark) {
    if (!np_span_skip(rest, name) || !np_span_skip(rest, mark)) {
        np_span word = np_take_word(rest, "");
        return NP_FAIL_AT(file, word, "expected '%s%s' of a UMDHMM model, not '%.*s'", name, mark,
                          NP_SHOW(word));
    }
    return NEARPATH_OK;
}

static nearpath_status read_size(const np_excerpt *file, np_span *rest, const char *name,
                                 int64_t most, size_t *size) {
    nearpath_status status = expect(file, rest, name, "=");
    int64_t value = 0;
    if (status == NEARPATH_OK) {
        np_span word = np_take_word(rest, "");
        status = np_excerpt_whole(file, word, name, 1, most, &value);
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

static nearpath_status read_section(const np_excerpt *file, np_span *rest, section part) {
    nearpath_status status = expect(file, rest, part.name, ":");
    for (size_t i = 0; i < part.rows * part.columns && status == NEARPATH_OK; i++) {
        np_span word = np_take_word(rest, "");
        status = np_model_read_chance(
            file, word,
            &part.chances[i / part.columns * part.row_step + i % part.columns * part.column_step]);
    }
    return status;
}

static nearpath_status read_umdhmm(const np_excerpt *file, np_run *run, np_model *model) {
    np_span rest = file->text;
    nearpath_status status = read_size(file, &rest, "M", NP_MOST_SYMBOLS, &model->symbol_count);
    if (status == NEARPATH_OK) {
        status = read_size(file, &rest, "N", NP_MOST_STATES, &model->state_count);
    }
    if (status != NEARPATH_OK) {
        return status;
    }
    size_t states = model->state_count;
    size_t symbols = model->symbol_count;
    if (np_count_words(rest, "") < states * (states + symbols + 1)) {
        return NP_FAIL_AT(file, rest,
                          "%zu states and %zu symbols take %zu probabilities, more than follow",
                          states, symbols, states * (states + symbols + 1));
    }
    status = np_model_allocate(model, 1, run);
    section parts[] = {{"A", model->transition, states, states, states, 1},
                       {"B", model->emission, states, symbols, 1, states},
                       {"pi", model->start, 1, states, 0, 1}};
    for (size_t i = 0; i < 3 && status == NEARPATH_OK; i++) {
        status = read_section(file, &rest, parts[i]);
    }
    np_span line;
    if (status == NEARPATH_OK && np_next_content(&rest, "", &line)) {
        return NP_FAIL_AT(file, line, "more follows the model: '%.*s'", NP_SHOW(line));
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

const np_symbol *np_model_symbol(const np_model *model, np_span name) {
    const np_symbol *symbol = find_exactly(model, name.at, name.length);
    if (!symbol && name.length == 1 && np_is_letter(*name.at)) {
        char other = (char)(*name.at ^ ('a' ^ 'A'));
        symbol = find_exactly(model, &other, 1);
    }
    return symbol;
}

static const np_symbol *find_letter(const np_model *model, const char *letter) {
    return np_model_symbol(model, (np_span){letter, 1});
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
    if (bases) {
        add_code(model, find_letter(model, "T") ? "U" : "T", "TU", count++);
    }
    model->symbol_count = count;
    qsort(model->symbols, count, sizeof(np_symbol), by_name);
}

static nearpath_status finish(const np_excerpt *file, np_run *run, np_model *model) {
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
            return NP_EXCERPT_FAIL(file, "two symbols are named '%.60s'", model->symbols[i].name);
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

nearpath_status np_model_read(const np_excerpt *file, np_run *run, np_model *model) {
    np_span ahead = file->text;
    bool json = np_span_skip(&ahead, "{") || np_span_skip(&ahead, "/");
    if (!json && !(np_span_skip(&ahead, "M") && np_span_skip(&ahead, "="))) {
        return NP_EXCERPT_FAIL(file,
                               "a model is a JSON object, or starts with 'M=' as UMDHMM's do; "
                               "it comes before the observations");
    }
    nearpath_status status =
        json ? np_model_read_json(file, run, model) : read_umdhmm(file, run, model);
    return status == NEARPATH_OK ? finish(file, run, model) : status;
}
