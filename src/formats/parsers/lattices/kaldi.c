/* Kaldi's text archives of lattices: a key, the lattice, an empty line. A compact lattice has arcs
 * "from to word graph,acoustic,ids", a plain one "from to id word graph,acoustic". */
#include "formats/parsers/format.h"
#include "formats/parsers/lattices/automaton.h"
#include "number/decimal.h"

enum { COST, GRAPH, ACOUSTIC, MOST_FIELDS = 5 };

typedef struct lattice {
    np_automaton automaton;
    nearpath_number lm_scale, acoustic_scale, word_penalty;
} lattice;

static bool is_cost(np_span cost) { return np_span_is_number(cost) || np_infinity_sign(cost); }

static bool fits(np_sample sample) {
    np_span line;
    if (!np_next_content(&sample.text, "", &line) || np_split_words(line, NULL, 0) > 2) {
        return false;
    }
    for (int i = 0; i < 100 && np_next_content(&sample.text, "", &line); i++) {
        np_span fields[MOST_FIELDS];
        size_t count = np_split_words(line, fields, MOST_FIELDS);
        np_span weight = fields[count == 5 ? 4 : 3];
        if (count > 2 && (!np_span_whole(fields[0], NULL) || !np_span_whole(fields[1], NULL))) {
            return false;
        }
        if (np_span_has(weight, ',')) {
            np_span graph = np_span_cut(&weight, ',');
            return is_cost(graph) && is_cost(np_span_cut(&weight, ','));
        }
    }
    return false;
}

static nearpath_status read_costs(lattice *costs, np_span weight, bool has_word) {
    np_draft *draft = costs->automaton.draft;
    np_attribute *parts = draft->attributes;
    np_span rest = weight;
    nearpath_status status = NEARPATH_OK;
    for (int part = GRAPH; !status && part <= ACOUSTIC; part++) {
        np_span cost = np_span_cut(&rest, ',');
        if (cost.length == 0) {
            return NP_TEXT_FAIL(draft->text,
                                "expected graph and acoustic costs with a comma "
                                "between them, not '%.*s'",
                                NP_SHOW(weight));
        }
        status = np_automaton_cost(draft, &parts[part], cost);
    }
    if (status) {
        return status;
    }
    nearpath_number total =
        np_number_add(np_number_multiply(costs->lm_scale, parts[GRAPH].value),
                      np_number_multiply(costs->acoustic_scale, parts[ACOUSTIC].value));
    parts[COST].value = has_word ? np_number_add(total, costs->word_penalty) : total;
    return NEARPATH_OK;
}

static nearpath_status read_line(lattice *costs, np_span line) {
    np_automaton *automaton = &costs->automaton;
    np_span fields[MOST_FIELDS];
    size_t count = np_split_words(line, fields, MOST_FIELDS);
    bool weighted = count == 2 || count == 5 || (count == 4 && np_span_has(fields[3], ','));
    size_t labelled = count - weighted;
    if (count > MOST_FIELDS || (count > 2 && np_span_has(fields[labelled - 1], ',') &&
                                np_is_digit(fields[labelled - 1].at[0]))) {
        return NP_TEXT_FAIL(automaton->draft->text, "expected an arc or a final state, not '%.*s'",
                            NP_SHOW(line));
    }
    np_span word = fields[labelled - 1];
    automaton->numbered_labels = np_span_whole(word, NULL);
    nearpath_status status = read_costs(costs, weighted ? fields[count - 1] : np_span_of("0,0"),
                                        count > 2 && !np_is_empty_label(automaton, word));
    if (status || count <= 2) {
        return status ? status : np_automaton_final(automaton, fields[0]);
    }
    return np_automaton_arc(automaton, fields, NULL, word);
}

static nearpath_status declare_costs(lattice *costs) {
    np_draft *draft = costs->automaton.draft;
    np_setting_number(draft->settings, "lm-scale", &costs->lm_scale);
    np_setting_number(draft->settings, "acoustic-scale", &costs->acoustic_scale);
    np_setting_number(draft->settings, "word-penalty", &costs->word_penalty);
    char sum[400] = "0";
    size_t used = 0;
    np_append_term(sum, sizeof sum, &used, costs->lm_scale, "graph cost");
    np_append_term(sum, sizeof sum, &used, costs->acoustic_scale, "acoustic cost");
    np_append_term(sum, sizeof sum, &used, costs->word_penalty, "words");
    np_attribute total = {.standing = NP_LIKELY, .origin = np_draft_keep(draft, np_span_of(sum))};
    np_attribute part = {.standing = NP_SPARE};
    nearpath_status status = total.origin ? np_draft_declare(draft, np_span_of("cost"), total)
                                          : NP_OUT_OF_MEMORY(draft->run->error);
    status = status ? status : np_draft_declare(draft, np_span_of("graph"), part);
    status = status ? status : np_draft_declare(draft, np_span_of("acoustic"), part);
    return status ? status : np_lattice_begin(draft);
}

/* A bad line fails its own lattice only, and the reading goes on at the next. */
static nearpath_status read_lines(lattice *costs) {
    np_draft *draft = costs->automaton.draft;
    nearpath_record *record = draft->record;
    for (;;) {
        char *text = NULL;
        size_t length = 0;
        nearpath_status status = np_text_line(draft->text, &text, &length);
        np_span line = np_span_trim((np_span){text, length});
        if (status || line.length == 0) {
            return status;
        }
        status = record->failure ? NEARPATH_OK : read_line(costs, line);
        if (status == NEARPATH_BAD_INPUT) {
            record->failure = status;
            record->failure_message = *draft->run->error;
        } else if (status) {
            return status;
        }
    }
}

static nearpath_status read_lattice(np_draft *draft) {
    np_span key;
    nearpath_status status = np_text_content(draft->text, "", &key);
    draft->absent = !key.at;
    if (status || draft->absent) {
        return status;
    }
    if (np_split_words(key, NULL, 0) > 2) {
        return NP_TEXT_FAIL(draft->text, "expected the key of an utterance, not '%.*s'",
                            NP_SHOW(key));
    }
    draft->record->name = np_draft_keep(draft, key);
    lattice costs = {
        {.draft = draft}, nearpath_integer(1), nearpath_integer(1), nearpath_integer(0)};
    status = draft->record->name ? declare_costs(&costs) : NP_OUT_OF_MEMORY(draft->run->error);
    status = status ? status : read_lines(&costs);
    return np_automaton_close(&costs.automaton, status);
}

const np_format np_kaldi_format = {
    .help = {"kaldi", ".ark .lat .lats", "Kaldi text archive of lattices"},
    .title = "Kaldi lattice",
    .options = "symbols acoustic-scale lm-scale word-penalty",
    .fits = fits,
    .read = read_lattice,
    .many = true,
};
