/* OpenFst's text form: an arc is "from to label [weight]" in an acceptor and "from to input output
 * [weight]" in a transducer, and a final state is "state [weight]". Weights are costs, except in
 * k2's dialect, which labels the arcs into its one final state with -1 and has scores. */
#include "formats/parsers/format.h"
#include "formats/parsers/lattices/automaton.h"

enum { MOST_FIELDS = 5, EDGE_LIST_ROWS = 100, SHORT_SAMPLE_BYTES = 1 << 10 };

/* What the lines show of an automaton. */
typedef struct tally {
    size_t lines[MOST_FIELDS + 2]; /* by their number of fields */
    bool stray;                    /* some line is neither an arc nor a state */
    size_t worded;                 /* arcs whose first label is no number */
    bool worded_fourth, decimal_fourth, decimal_final;
    bool labels_differ;
    bool spaced, odd_label, unreached_final; /* none of which fstprint writes, without symbols */
    uint64_t last_state;                     /* the greatest that an arc leads to */
} tally;

static void tally_line(tally *seen, np_span line) {
    if (np_span_is(line, "--")) {
        return;
    }
    np_span fields[MOST_FIELDS];
    size_t count = np_split_words(line, fields, MOST_FIELDS);
    seen->lines[count <= MOST_FIELDS ? count : MOST_FIELDS + 1]++;
    seen->stray |= count > MOST_FIELDS || !np_span_whole(fields[0], NULL) ||
                   (count > 2 && !np_span_whole(fields[1], NULL));
    np_span last = fields[count == 2 ? 1 : 3];
    bool weight = np_span_is_number(last) || np_infinity_sign(last);
    bool last_arc = count > 2 && np_span_is(fields[2], "-1");
    /* Such an arc of a transducer has -1 twice. */
    bool decimal = weight && (last_arc ? !np_span_is(last, "-1") : !np_span_whole(last, NULL));
    uint64_t state = 0;
    if (np_span_whole(fields[count > 2], &state)) {
        seen->unreached_final |= count == 2 && state > seen->last_state;
        seen->last_state = count > 2 && state > seen->last_state ? state : seen->last_state;
    }
    seen->spaced |= np_span_has(line, ' ');
    seen->odd_label |= (count > 2 && !np_span_whole(fields[2], NULL)) ||
                       (count == 5 && !np_span_whole(last, NULL));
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

static bool is_ragged(const tally *seen) {
    return seen->lines[4] > 0 && (seen->lines[3] > 0) != (seen->lines[5] > 0);
}

/* A final state with a whole weight looks like an edge without its weights. */
static bool has_only_doubtful_finals(const tally *seen) {
    return seen->lines[2] > 0 && seen->lines[1] == 0 && !seen->decimal_final && !seen->worded;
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
    bool as_printed =
        !seen.odd_label && !seen.unreached_final && (!seen.spaced || is_ragged(&seen));
    return seen.lines[4] + seen.lines[5] > 0 && (seen.lines[1] > 0 || seen.decimal_final ||
                                                 (has_only_doubtful_finals(&seen) && as_printed));
}

/* Only a file whose arcs all have four fields, the last a whole number, leaves it open. */
static bool shows_kind(const tally *seen, bool *acceptor) {
    bool transducer = seen->lines[5] > 0 || seen->worded_fourth;
    *acceptor = !transducer;
    return transducer || seen->lines[3] > 0 || seen->decimal_fourth || seen->lines[4] == 0;
}

/* Cuts a sample to the lines that start within `wanted` bytes. */
static void shorten(np_sample *sample, size_t wanted) {
    np_span rest = sample->text;
    for (np_span line;
         (size_t)(rest.at - sample->text.at) < wanted && np_next_line(&rest, &line);) {
    }
    sample->text.length -= rest.length;
    sample->whole &= rest.length == 0;
}

static nearpath_status find_kind(np_draft *draft, tally *seen, bool *acceptor) {
    bool given =
        np_setting(draft->settings, "acceptor") || np_setting(draft->settings, "transducer");
    np_sample sample = {0};
    /* A file of many automata must not be tallied again for each. */
    for (size_t wanted = draft->is_first ? NP_SAMPLE_BYTES : SHORT_SAMPLE_BYTES; !sample.whole;
         wanted *= 4) {
        nearpath_status status = np_text_peek(draft->text, wanted, &sample);
        if (status) {
            return status;
        }
        shorten(&sample, wanted);
        *seen = tally_of(sample.text, false);
        draft->absent =
            !draft->is_first && sample.whole && !np_next_content(&sample.text, "#", &(np_span){0});
        bool has_arcs = seen->lines[3] + seen->lines[4] + seen->lines[5] > 0;
        if ((has_arcs || sample.whole) && (given || shows_kind(seen, acceptor))) {
            *acceptor = given ? np_setting(draft->settings, "acceptor") != NULL : *acceptor;
            return NEARPATH_OK;
        }
    }
    return NP_TEXT_FAIL(draft->text, "the fourth field may be a weight or an output label; say "
                                     "which with --acceptor or --transducer");
}

typedef struct reading {
    np_automaton automaton;
    bool acceptor, keep_input;
    size_t arc_count;
    uint64_t first_arc[2], last_state;
    size_t restart_line;  /* of the last arc that leaves the start after a state was made final */
    size_t last_arcs;     /* those labelled -1 */
    size_t infinities[2]; /* the first lines with Infinity and with -Infinity */
    bool has_sign[2];     /* some weight is positive; negative */
} reading;

/* What -Infinity means is known only at the end, where k2 has its sign. */
static nearpath_status read_weight(reading *file, np_span weight) {
    np_draft *draft = file->automaton.draft;
    nearpath_number *value = &draft->attributes[0].value;
    int sign = np_infinity_sign(weight);
    if (sign && !file->infinities[sign < 0]) {
        file->infinities[sign < 0] = np_text_line_number(draft->text);
    }
    nearpath_status status =
        np_automaton_cost(draft, &draft->attributes[0], sign ? np_span_of("inf") : weight);
    file->has_sign[value->negative] |= value->low || value->high;
    return status;
}

static void note_arc(reading *file, const np_span *fields) {
    uint64_t states[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        (void)np_span_whole(fields[i], &states[i]);
        file->first_arc[i] = file->arc_count ? file->first_arc[i] : states[i];
        file->last_state = states[i] > file->last_state ? states[i] : file->last_state;
    }
    if (file->arc_count++ > 0 && file->automaton.final_count > 0 &&
        states[0] == file->first_arc[0]) {
        file->restart_line = np_text_line_number(file->automaton.draft->text);
    }
    file->last_arcs += np_span_is(fields[2], "-1");
}

static nearpath_status read_line(reading *file, np_span line) {
    np_automaton *automaton = &file->automaton;
    np_draft *draft = automaton->draft;
    np_span fields[MOST_FIELDS];
    size_t count = np_split_words(line, fields, MOST_FIELDS);
    size_t unweighted = count <= 2 ? 1 : file->acceptor ? 3 : 4;
    if (count != unweighted && count != unweighted + 1) {
        return NP_TEXT_FAIL(draft->text, "an arc of %s has %zu or %zu fields, not %zu",
                            file->acceptor ? "an acceptor" : "a transducer", unweighted,
                            unweighted + 1, count);
    }
    nearpath_status status =
        read_weight(file, count > unweighted ? fields[unweighted] : np_span_of("0"));
    if (status || count <= 2) {
        return status ? status : np_automaton_final(automaton, fields[0]);
    }
    note_arc(file, fields);
    return np_automaton_arc(automaton, fields, file->keep_input ? &fields[2] : NULL,
                            fields[unweighted - 1]);
}

/* OpenFst ignores an empty line, but people also put one between automata. The sign of that is that
 * the numbering starts again: the first arc comes again, or the start follows a final state and
 * leads to a state that is taken. */
static nearpath_status look_past_gap(const reading *file, bool *another) {
    np_draft *draft = file->automaton.draft;
    np_sample sample;
    nearpath_status status = np_text_peek(draft->text, SHORT_SAMPLE_BYTES, &sample);
    np_span line;
    np_span fields[2];
    uint64_t states[2] = {0};
    *another = !status && file->arc_count > 0 && np_next_line(&sample.text, &line) &&
               np_split_words(line, fields, 2) > 2 && np_span_whole(fields[0], &states[0]) &&
               np_span_whole(fields[1], &states[1]) && states[0] == file->first_arc[0] &&
               (states[1] == file->first_arc[1] ||
                (file->automaton.final_count > 0 && states[1] <= file->last_state));
    if (!*another || !draft->is_first) {
        return status;
    }
    return np_draft_warn(draft,
                         "another automaton is taken to start after line %zu; remove the empty "
                         "line if there is only one",
                         np_text_line_number(draft->text));
}

/* An automaton ends with the file, with HFST's line "--", or where another seems to start. */
static nearpath_status read_lines(reading *file, bool *another) {
    np_draft *draft = file->automaton.draft;
    nearpath_status status = NEARPATH_OK;
    for (bool gap = false; !status && !*another;) {
        char *text = NULL;
        size_t length = 0;
        status = np_text_line(draft->text, &text, &length);
        if (status || !text) {
            break;
        }
        np_span line = np_span_trim((np_span){text, length});
        gap = line.length == 0 || (gap && line.at[0] == '#');
        if (gap) {
            status = look_past_gap(file, another);
        } else if (np_span_is(line, "--")) {
            *another = true;
        } else if (line.at[0] != '#') {
            status = read_line(file, line);
        }
    }
    if (!status && file->automaton.repeats_final && file->restart_line) {
        np_text_point_at(draft->text, file->restart_line);
        return NP_TEXT_FAIL(draft->text, "another automaton seems to start here, as a state is "
                                         "made final twice; put a line '--' between automata");
    }
    return status;
}

static nearpath_status settle_sense(const reading *file) {
    np_draft *draft = file->automaton.draft;
    nearpath_record *record = draft->record;
    bool scores = file->last_arcs > 0 && file->automaton.final_count == 1;
    record->longest |= scores;
    bool longest = np_choice_is_longest(record, &record->choices[0], draft->settings);
    /* The format's own infinity closes an arc whichever sense is asked for. */
    size_t wrong = scores == longest ? file->infinities[!longest] : 0;
    if (wrong) {
        np_text_point_at(draft->text, wrong);
        return NP_TEXT_FAIL(draft->text,
                            "this weight would make the %s path infinite; %s closes an arc here",
                            longest ? "longest" : "shortest", longest ? "-Infinity" : "Infinity");
    }
    if (!scores) {
        return NEARPATH_OK;
    }
    nearpath_status status = np_draft_fact(draft, "dialect", "k2, whose weights are scores");
    if (!status && file->has_sign[0] && !file->has_sign[1] && longest &&
        !np_setting(draft->settings, "longest")) {
        status = np_draft_warn(draft, "the labels -1 are k2's, so higher weights are taken to be "
                                      "better; give --shortest if they are costs");
    }
    return status;
}

static nearpath_status warn_of_short_rows(np_draft *draft, const tally *seen) {
    bool told = np_setting(draft->settings, "format") || np_setting(draft->settings, "acceptor") ||
                np_setting(draft->settings, "transducer") ||
                np_span_contains(np_span_of(np_text_name(draft->text)), ".fs");
    return told || !draft->is_first || !has_only_doubtful_finals(seen) || is_ragged(seen)
               ? NEARPATH_OK
               : np_draft_warn(draft, "a line of two numbers is taken for a final state of an "
                                      "automaton; --format fst or --format edges settles it");
}

static nearpath_status name_by_line(np_draft *draft, size_t line) {
    char name[48];
    size_t length = 0;
    np_append(name, sizeof name, &length, "line %zu", line);
    draft->record->name = np_draft_keep(draft, np_span_of(name));
    return draft->record->name ? NEARPATH_OK : NP_OUT_OF_MEMORY(draft->run->error);
}

static nearpath_status read_automaton(np_draft *draft) {
    tally seen = {0};
    reading file = {.automaton = {.draft = draft}};
    size_t first_line = np_text_line_number(draft->text) + 1;
    nearpath_status status = find_kind(draft, &seen, &file.acceptor);
    if (status || draft->absent) {
        return status;
    }
    file.automaton.numbered_labels = !seen.worded && !seen.worded_fourth;
    file.keep_input = !file.acceptor && seen.labels_differ;
    np_attribute weight = {.standing = NP_LIKELY,
                           .origin = file.acceptor ? "arc and final weights of an acceptor"
                                                   : "arc and final weights of a transducer"};
    bool another = false;
    status = np_draft_declare(draft, np_span_of("weight"), weight);
    status = status ? status : np_lattice_begin(draft);
    status = status ? status : warn_of_short_rows(draft, &seen);
    status = status ? status : read_lines(&file, &another);
    status = status ? status : settle_sense(&file);
    status = status || (draft->is_first && !another) ? status : name_by_line(draft, first_line);
    return np_automaton_close(&file.automaton, status);
}

const np_format np_fst_format = {
    .help = {"fst", ".fst .fsa .fsm .att .openfst", "OpenFst text: acceptor or transducer"},
    .title = "OpenFst text",
    .options = "acceptor transducer symbols",
    .fits = fits,
    .read = read_automaton,
    .many = true,
};
