/* OpenFst's text form: an arc is "from to label [weight]" in an acceptor and "from to input output
 * [weight]" in a transducer, and a final state is "state [weight]". Weights are costs. */
#include "formats/graph/closed.h"
#include "formats/parsers/format.h"
#include "formats/parsers/lattices/automaton.h"

enum { MOST_FIELDS = 5, EDGE_LIST_ROWS = 100 };

/* What the lines show of an automaton. */
typedef struct tally {
    size_t lines[MOST_FIELDS + 2]; /* by their number of fields */
    bool stray;                    /* some line is neither an arc nor a state */
    size_t worded;                 /* arcs whose first label is no number */
    bool worded_fourth, decimal_fourth, decimal_final;
    bool labels_differ;
} tally;

static void tally_line(tally *seen, np_span line) {
    np_span fields[MOST_FIELDS];
    size_t count = np_split_words(line, fields, MOST_FIELDS);
    seen->lines[count <= MOST_FIELDS ? count : MOST_FIELDS + 1]++;
    seen->stray |= count > MOST_FIELDS || !np_span_whole(fields[0], NULL) ||
                   (count > 2 && !np_span_whole(fields[1], NULL));
    np_span last = fields[count == 2 ? 1 : 3];
    bool weight = np_span_is_number(last) || np_infinity_sign(last);
    bool decimal = weight && !np_span_whole(last, NULL);
    seen->worded += count > 2 && !np_span_is_number(fields[2]) && fields[2].at[0] != '{';
    seen->worded_fourth |= count > 3 && !weight;
    seen->decimal_fourth |= count == 4 && decimal;
    seen->decimal_final |= count == 2 && decimal;
    seen->labels_differ |= count > 3 && !np_span_equal(fields[2], fields[3]);
}

static tally tally_of(np_span text, bool only_if_likely) {
    tally seen = {0};
    for (np_span line; np_next_content(&text, "#", &line);) {
        tally_line(&seen, line);
        if (only_if_likely && (seen.stray || seen.lines[3] > seen.worded + EDGE_LIST_ROWS)) {
            break;
        }
    }
    return seen;
}

/* An edge list with a short row, or a word for a number, must not pass for an automaton. */
static bool fits(np_sample sample) {
    tally seen = tally_of(sample.text, true);
    size_t arcs = seen.lines[3] + seen.lines[4] + seen.lines[5];
    bool finals = seen.lines[1] + seen.lines[2] > 0;
    if (seen.stray || arcs == 0) {
        return false;
    }
    if (2 * seen.worded > arcs) {
        return finals;
    }
    return seen.lines[4] + seen.lines[5] > 0 && (seen.lines[1] > 0 || seen.decimal_final);
}

/* Only a file whose arcs all have four fields, the last a whole number, leaves it open. */
static bool shows_kind(const tally *seen, bool *acceptor) {
    bool transducer = seen->lines[5] > 0 || seen->worded_fourth;
    *acceptor = !transducer;
    return transducer || seen->lines[3] > 0 || seen->decimal_fourth || seen->lines[4] == 0;
}

static nearpath_status find_kind(np_draft *draft, tally *seen, bool *acceptor) {
    bool given =
        np_setting(draft->settings, "acceptor") || np_setting(draft->settings, "transducer");
    np_sample sample = {0};
    for (size_t wanted = NP_SAMPLE_BYTES; !sample.whole; wanted *= 4) {
        nearpath_status status = np_text_peek(draft->text, wanted, &sample);
        if (status) {
            return status;
        }
        *seen = tally_of(sample.text, false);
        bool has_arcs = seen->lines[3] + seen->lines[4] + seen->lines[5] > 0;
        if ((has_arcs || sample.whole) && (given || shows_kind(seen, acceptor))) {
            *acceptor = given ? np_setting(draft->settings, "acceptor") != NULL : *acceptor;
            return NEARPATH_OK;
        }
    }
    return NP_TEXT_FAIL(draft->text, "the fourth field may be a weight or an output label; say "
                                     "which with --acceptor or --transducer");
}

static nearpath_status read_line(np_automaton *automaton, np_span line, bool acceptor,
                                 bool keep_input) {
    np_draft *draft = automaton->draft;
    np_span fields[MOST_FIELDS];
    size_t count = np_split_words(line, fields, MOST_FIELDS);
    size_t unweighted = count <= 2 ? 1 : acceptor ? 3 : 4;
    if (count != unweighted && count != unweighted + 1) {
        return NP_TEXT_FAIL(draft->text, "an arc of %s has %zu or %zu fields, not %zu",
                            acceptor ? "an acceptor" : "a transducer", unweighted, unweighted + 1,
                            count);
    }
    np_span weight = count > unweighted ? fields[unweighted] : np_span_of("0");
    nearpath_status status = np_automaton_cost(draft, &draft->attributes[0], weight);
    if (status || count <= 2) {
        return status ? status : np_automaton_final(automaton, fields[0]);
    }
    return np_automaton_arc(automaton, fields, keep_input ? &fields[2] : NULL,
                            fields[unweighted - 1]);
}

static nearpath_status read_automaton(np_draft *draft) {
    tally seen = {0};
    bool acceptor = false;
    nearpath_status status = find_kind(draft, &seen, &acceptor);
    np_attribute weight = {.standing = NP_LIKELY,
                           .origin = acceptor ? "arc and final weights of an acceptor"
                                              : "arc and final weights of a transducer"};
    status = status ? status : np_draft_declare(draft, np_span_of("weight"), weight);
    status = status ? status : np_lattice_begin(draft);
    np_automaton automaton = {.draft = draft,
                              .numbered_labels = !seen.worded && !seen.worded_fourth};
    for (np_span line = {"", 0}; !status && line.at;) {
        status = np_text_content(draft->text, "#", &line);
        if (!status && line.at) {
            status = read_line(&automaton, line, acceptor, !acceptor && seen.labels_differ);
        }
    }
    return np_automaton_close(&automaton, status);
}

const np_format np_fst_format = {
    .help = {"fst", ".fst .fsa .fsm .att .openfst", "OpenFst text: acceptor or transducer"},
    .title = "OpenFst text",
    .options = "acceptor transducer symbols",
    .fits = fits,
    .read = read_automaton,
};
