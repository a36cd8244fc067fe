/* Ends that no heading names. The first two columns are the guess, and the rows are its test. */
#include "formats/table/ends.h"

/* Pairs of columns are compared, so only the first few that may be ends are. */
enum { MOST_CANDIDATES = 16, PAIR_TEXT = 160 };

/* As the option takes it. */
static const char *spell_pair(const np_table *table, np_pair both, char text[PAIR_TEXT]) {
    size_t used = 0;
    for (size_t i = 0; i < 2; i++) {
        np_span name = table->names[both.ends[i]];
        if (name.length > 0 && name.length <= 60 && !np_span_has(name, ',')) {
            np_append(text, PAIR_TEXT, &used, "%s%s", i ? "," : "'", name.at);
        } else {
            np_append(text, PAIR_TEXT, &used, "%s%zu", i ? "," : "'", both.ends[i] + 1);
        }
    }
    np_append(text, PAIR_TEXT, &used, "'");
    return text;
}

nearpath_status np_refuse_rival_ends(const np_table *table, np_pair first, np_pair second) {
    char texts[2][PAIR_TEXT];
    bool spaced = table->dialect.delimiter == ' ' && !table->has_header;
    np_text_point_at(table->text, 0);
    return NP_TEXT_FAIL(table->text,
                        "it is unclear which columns are the ends of the edges; say which, as with "
                        "--ends %s or --ends %s%s",
                        spell_pair(table, first, texts[0]), spell_pair(table, second, texts[1]),
                        spaced ? "; names with blanks need quotes, or another delimiter" : "");
}

nearpath_status np_warn_of_rival_ends(const np_table *table, np_pair taken, np_pair rival) {
    char texts[2][PAIR_TEXT];
    return NP_TABLE_WARN(table,
                         "the columns %s are taken for the ends of the edges, but %s may be; "
                         "--ends says which",
                         spell_pair(table, taken, texts[0]), spell_pair(table, rival, texts[1]));
}

/* Whether the heading, if any, leaves it open that the column holds vertices. */
static bool may_be_end(const np_table *table, size_t column) {
    np_span name = table->names[column];
    return !table->has_header || table->width <= 2 ||
           (name.length > 0 && !np_names_weight(name) && !np_span_is(name, "#") &&
            !(table->numeric[column] && np_suggests_weight(name)) &&
            !np_heading_rank(name, "id edge edgeid index no nr unnamed0 level0 rownames"));
}

np_pair np_fill_by_position(const np_table *table, np_pair both, np_pair others) {
    for (size_t i = 0; i < table->width && !np_pair_is_found(both); i++) {
        if (may_be_end(table, i) && !np_pair_has(both, i) && !np_pair_has(others, i)) {
            both.ends[both.ends[0] != NP_NO_COLUMN] = i;
        }
    }
    return both;
}

static bool is_fraction(np_span cell) {
    return np_is_numeric(cell) && !np_span_whole(np_without_zero_fraction(cell), NULL);
}

/* Whether the first column of a pair only counts the rows. In a chain the second does so too. */
static bool starts_with_index(const np_excerpt *excerpt, np_pair both) {
    uint64_t firsts[2] = {0};
    return np_excerpt_is_serial(excerpt, both.ends[0], &firsts[0]) &&
           !(np_excerpt_is_serial(excerpt, both.ends[1], &firsts[1]) && firsts[1] == firsts[0] + 1);
}

/* What speaks against a pair that was guessed. */
typedef struct rivalry {
    size_t candidates[MOST_CANDIDATES], candidate_count;
    size_t worded_count; /* of other pairs of text that share names */
    np_pair worded;      /* the first of those */
    np_pair numbered;    /* the other pair of numbers that shares most */
    size_t numbered_shared;
} rivalry;

/* Without a header, numbers after the first two columns are weights by custom. */
static bool is_candidate(const np_excerpt *excerpt, size_t column) {
    const np_table *table = excerpt->table;
    return may_be_end(table, column) && np_excerpt_count(excerpt, column, np_is_nothing) == 0 &&
           (!table->numeric[column] ||
            (table->has_header && !np_names_other_numbers(table->names[column]) &&
             np_excerpt_count(excerpt, column, is_fraction) == 0));
}

static void offer_rival(const np_excerpt *excerpt, np_pair guess, np_pair other, rivalry *rivals) {
    const np_table *table = excerpt->table;
    if (np_pair_overlap(guess, other) == 2 ||
        table->numeric[other.ends[0]] != table->numeric[other.ends[1]]) {
        return;
    }
    /* Two columns that are alike are copies, or else the same word of two names with blanks. */
    bool spaced = table->dialect.delimiter == ' ' && !table->has_header;
    size_t shared = np_pair_shared(excerpt, other);
    if (shared == 0 || (np_pair_is_alike(excerpt, other) && !(spaced && other.ends[0] < 2))) {
        return;
    }
    if (np_pair_is_text(table, other)) {
        rivals->worded = rivals->worded_count++ ? rivals->worded : other;
    } else if (shared > rivals->numbered_shared && !starts_with_index(excerpt, other)) {
        rivals->numbered = other;
        rivals->numbered_shared = shared;
    }
}

static rivalry find_rivals(const np_excerpt *excerpt, np_pair guess) {
    rivalry rivals = {.worded = NP_NO_PAIR, .numbered = NP_NO_PAIR};
    for (size_t i = 0; i < excerpt->table->width && rivals.candidate_count < MOST_CANDIDATES; i++) {
        if (is_candidate(excerpt, i)) {
            for (size_t j = 0; j < rivals.candidate_count; j++) {
                offer_rival(excerpt, guess, (np_pair){{rivals.candidates[j], i}}, &rivals);
            }
            rivals.candidates[rivals.candidate_count++] = i;
        }
    }
    return rivals;
}

/* The predecessors of tasks, under a heading that we do not know. */
static nearpath_status refuse_links(const np_excerpt *excerpt, np_pair guess, size_t shared) {
    const np_table *table = excerpt->table;
    /* An edge from each row to the one that it names is a tree, unless the rows are tasks. */
    bool timed = np_best_column(table->names, table->width, np_rank_as_title) != NP_NO_COLUMN &&
                 np_best_column(table->names, table->width, np_rank_as_duration) != NP_NO_COLUMN;
    size_t width = table->width < MOST_CANDIDATES ? table->width : MOST_CANDIDATES;
    for (size_t key = 0;
         (timed || shared == 0) && key < width && (key <= guess.ends[0] || key <= guess.ends[1]);
         key++) {
        for (size_t i = 0; i < width && np_excerpt_is_key(excerpt, key); i++) {
            if ((timed || !np_pair_has(guess, i)) && may_be_end(table, i) &&
                np_looks_like_links(excerpt, i, key)) {
                char texts[2][PAIR_TEXT];
                np_text_point_at(table->text, 0);
                return NP_TEXT_FAIL(table->text,
                                    "column %zu names other rows, as the predecessors of tasks do; "
                                    "say so with --format tasks --ends %s, or else read edges with "
                                    "--ends %s",
                                    i + 1, spell_pair(table, (np_pair){{i, key}}, texts[0]),
                                    spell_pair(table, guess, texts[1]));
            }
        }
    }
    return NEARPATH_OK;
}

/* Whether two words that are neighbours in one row are neighbours elsewhere in another, as the
 * words of a name with a blank in it are. Single letters would be so by chance. */
static bool repeats_phrase(const np_excerpt *excerpt, size_t first, size_t second) {
    size_t rows = excerpt->rows < 200 ? excerpt->rows : 200;
    for (size_t i = 0; i < rows * rows; i++) {
        np_span head = np_excerpt_cell(excerpt, i / rows, first);
        np_span tail = np_excerpt_cell(excerpt, i / rows, first + 1);
        if (head.length > 1 && !np_is_digit(head.at[0]) && !np_is_digit(head.at[head.length - 1]) &&
            np_span_equal(head, np_excerpt_cell(excerpt, i % rows, second)) &&
            np_span_equal(tail, np_excerpt_cell(excerpt, i % rows, second + 1))) {
            return true;
        }
    }
    return false;
}

/* Numbers share values by chance, so a rival of numbers is never taken unasked. */
static nearpath_status weigh_numbered_rival(const np_excerpt *excerpt, np_pair guess, size_t shared,
                                            const rivalry *rivals) {
    const np_table *table = excerpt->table;
    bool contradicted = starts_with_index(excerpt, guess) ||
                        (rivals->numbered_shared > shared && excerpt->rows > 1) ||
                        np_excerpt_count_equal(excerpt, guess.ends[0], guess.ends[1]) > 0;
    if (table->width > 3 && contradicted) {
        return np_refuse_rival_ends(table, rivals->numbered, guess);
    }
    return table->width > 3 || shared == 0 ? np_warn_of_rival_ends(table, guess, rivals->numbered)
                                           : NEARPATH_OK;
}

/* The guess shares no names, as the two layers of a graph may not; but other columns of text do. */
static nearpath_status weigh_worded_rival(const np_excerpt *excerpt, const rivalry *rivals,
                                          np_pair *guess) {
    const np_table *table = excerpt->table;
    np_pair rival = rivals->worded;
    bool spaced = table->dialect.delimiter == ' ' && !table->has_header;
    /* Other numbers before the ends may be ids or weights. */
    uint64_t start = 0;
    bool index = np_excerpt_is_serial(excerpt, 0, &start) && start <= 1;
    bool after_key = rival.ends[0] == 1 && rival.ends[1] == 2 &&
                     (table->numeric[0] ? index : !spaced && np_excerpt_is_key(excerpt, 0));
    if (rivals->worded_count > 1 ||
        !(after_key || (table->has_header && np_pair_overlap(*guess, rival) == 1))) {
        return np_refuse_rival_ends(table, rival, *guess);
    }
    np_pair first = *guess;
    *guess = rival;
    return after_key && index && table->width > 3 ? NEARPATH_OK
                                                  : np_warn_of_rival_ends(table, rival, first);
}

nearpath_status np_check_guessed_ends(const np_excerpt *excerpt, np_pair *guess) {
    const np_table *table = excerpt->table;
    bool plain = !table->has_header;
    for (size_t i = 2; plain && i < table->width; i++) {
        plain = table->numeric[i] && table->numeric[0] == table->numeric[1];
    }
    if (plain || table->width == 2) {
        return NEARPATH_OK;
    }
    np_pair next = {{guess->ends[1], guess->ends[1] + 1}};
    bool spaced = table->dialect.delimiter == ' ' && !table->has_header;
    if (spaced && !table->numeric[0] &&
        (repeats_phrase(excerpt, 0, 1) || (table->width > 3 && repeats_phrase(excerpt, 0, 2)))) {
        return np_refuse_rival_ends(table, *guess, next);
    }
    size_t shared = np_pair_shared(excerpt, *guess);
    nearpath_status status = refuse_links(excerpt, *guess, shared);
    rivalry rivals = find_rivals(excerpt, *guess);
    if (status || (shared == 0 && rivals.worded_count > 0)) {
        return status ? status : weigh_worded_rival(excerpt, &rivals, guess);
    }
    if (np_pair_is_found(rivals.numbered) && (shared == 0 || !np_pair_is_text(table, *guess))) {
        return weigh_numbered_rival(excerpt, *guess, shared, &rivals);
    }
    if (rivals.worded_count > 0 && table->has_header && !np_pair_is_text(table, *guess)) {
        return np_refuse_rival_ends(table, rivals.worded, *guess);
    }
    if (shared > 0 || next.ends[1] >= table->width || !is_candidate(excerpt, next.ends[1]) ||
        table->numeric[next.ends[0]] != table->numeric[next.ends[1]]) {
        return NEARPATH_OK;
    }
    /* Nothing shares names, and the next column is like the second. */
    bool unlike = table->numeric[guess->ends[0]] && np_pair_is_text(table, next);
    return unlike ? np_refuse_rival_ends(table, next, *guess)
           : np_pair_is_text(table, next) || table->width > 3
               ? np_warn_of_rival_ends(table, *guess, next)
               : NEARPATH_OK;
}
