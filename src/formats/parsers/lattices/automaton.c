#include "formats/parsers/lattices/automaton.h"

#include "formats/parsers/lattices/symbols.h"
#include "number/decimal.h"

nearpath_status np_automaton_cost(np_draft *draft, np_attribute *attribute, np_span cost) {
    bool infinite = np_infinity_sign(cost) > 0;
    draft->impassable |= infinite;
    return np_draft_value(draft, attribute, infinite ? np_span_of("0") : cost);
}

bool np_is_empty_label(const np_automaton *automaton, np_span label) {
    return automaton->numbered_labels ? np_span_rank(label, "0 -1") > 0
                                      : np_span_rank(label, "<eps> <epsilon> @0@") > 0;
}

static nearpath_status find_state(np_automaton *automaton, np_span word, nearpath_id *state) {
    np_draft *draft = automaton->draft;
    size_t known = draft->vertex_count;
    if (!np_run_reserve(draft->run, (void *)&automaton->is_final, &automaton->capacity, known + 1,
                        sizeof(bool))) {
        return np_run_refused(draft->run);
    }
    automaton->is_final[known] = false;
    uint64_t number = 0;
    nearpath_status status = np_text_whole(draft->text, word, "a state", 0, UINT32_MAX, &number);
    status = status ? status : np_draft_numbered(draft, number, state);
    return status || known > 0 ? status : np_draft_mark(draft, *state, NEARPATH_SOURCE, false);
}

static nearpath_status find_word(const np_automaton *automaton, np_span label, np_span *word) {
    const np_draft *draft = automaton->draft;
    uint64_t number = 0;
    *word = np_is_empty_label(automaton, label) ? np_span_of("") : label;
    if (draft->symbols && np_span_whole(*word, &number) &&
        !np_symbols_find(draft->symbols, number, word)) {
        return NP_TEXT_FAIL(draft->text, "--symbols has no word for the label %.*s",
                            NP_SHOW(label));
    }
    return NEARPATH_OK;
}

nearpath_status np_automaton_arc(np_automaton *automaton, const np_span states[2],
                                 const np_span *input, np_span output) {
    np_draft *draft = automaton->draft;
    nearpath_id ends[2] = {0};
    np_span word = output;
    nearpath_status status = find_state(automaton, states[0], &ends[0]);
    status = status ? status : find_state(automaton, states[1], &ends[1]);
    status = status ? status : find_word(automaton, output, &word);
    if (!status && input && !np_is_empty_label(automaton, *input)) {
        status = np_draft_word(draft, NP_INPUT_WORDS, draft->edge_count, *input);
    }
    return status ? status : np_draft_edge(draft, ends[0], ends[1], word);
}

nearpath_status np_automaton_final(np_automaton *automaton, np_span state) {
    np_draft *draft = automaton->draft;
    nearpath_id vertex = 0;
    nearpath_status status = find_state(automaton, state, &vertex);
    if (!status && draft->impassable && automaton->is_final[vertex]) {
        return NP_TEXT_FAIL(draft->text, "state %.*s is said to be final, and then not",
                            NP_SHOW(state));
    }
    if (status || draft->impassable) {
        draft->impassable = false;
        return status;
    }
    automaton->repeats_final |= automaton->is_final[vertex];
    automaton->final_count += !automaton->is_final[vertex];
    automaton->is_final[vertex] = true;
    return np_draft_mark(draft, vertex, NEARPATH_TARGET, true);
}

nearpath_status np_automaton_close(np_automaton *automaton, nearpath_status status) {
    np_draft *draft = automaton->draft;
    np_run_free(draft->run, automaton->is_final);
    if (!status && draft->vertex_count == 0) {
        status = np_draft_mark_none(draft, NEARPATH_SOURCE);
    }
    if (!status && automaton->final_count == 0) {
        status = np_draft_mark_none(draft, NEARPATH_TARGET);
        status = status ? status : np_draft_fact(draft, "ends", "no state is final");
    }
    return status;
}

nearpath_status np_lattice_begin(np_draft *draft) {
    return np_labels_speak(draft->record, &draft->labels) ? np_draft_choose(draft)
                                                          : NP_OUT_OF_MEMORY(draft->run->error);
}

void np_append_term(char *text, size_t size, size_t *used, nearpath_number scale,
                    const char *name) {
    char factor[NP_NUMBER_TEXT];
    (void)np_number_format(scale, factor);
    if (strcmp(factor, "0") != 0) {
        bool unit = strcmp(factor, "1") == 0;
        np_append(text, size, used, "%s%s%s%s", *used ? " + " : "", unit ? "" : factor,
                  unit ? "" : " * ", name);
    }
}
