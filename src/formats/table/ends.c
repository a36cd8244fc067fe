/* Ends that the headings name. */
#include "formats/table/ends.h"

enum { MOST_NAMED = 32 };

static size_t count_vertices(const np_excerpt *excerpt, np_pair both) {
    return np_excerpt_distinct(excerpt, both.ends[0]) + np_excerpt_distinct(excerpt, both.ends[1]) -
           np_pair_shared(excerpt, both);
}

typedef struct named_ends {
    size_t columns[MOST_NAMED], count;
    np_end_heading headings[MOST_NAMED];
} named_ends;

typedef struct named_pair {
    np_pair both;
    np_pairing pairing;
    np_end_heading source;
    bool moments; /* its cells are dates or times of day */
    size_t merit;
} named_pair;

static bool is_moment(np_span cell) {
    size_t marks = 0;
    for (size_t i = 1; i + 1 < cell.length; i++) {
        if (np_is_digit(cell.at[i - 1]) && np_is_digit(cell.at[i + 1])) {
            marks += cell.at[i] == ':' ? 2 : strchr("-/.", cell.at[i]) != NULL;
        }
    }
    return marks >= 2 && np_is_digit(cell.at[0]);
}

static named_pair pair_up(const np_excerpt *excerpt, const named_ends *named, size_t index) {
    size_t from = index / named->count;
    size_t to = index % named->count;
    named_pair made = {.both = {{named->columns[from], named->columns[to]}},
                       .pairing = np_pairing_of(named->headings[from], named->headings[to]),
                       .source = named->headings[from]};
    if (!made.pairing ||
        (made.pairing == NP_PAIRED_LOOSELY && np_pair_shared(excerpt, made.both) == 0)) {
        return (named_pair){.both = NP_NO_PAIR};
    }
    made.moments =
        made.source.family > 0 && np_excerpt_mostly(excerpt, made.both.ends[0], is_moment);
    if (made.source.temporal && !made.source.stem && excerpt->table->numeric[made.both.ends[0]] &&
        made.pairing > NP_PAIRED_ACROSS) {
        made.pairing = NP_PAIRED_ACROSS;
    }
    bool related = made.source.family == named->headings[to].family;
    made.merit = 4 * (made.moments ? 1 : 1 + (size_t)made.pairing) + 2 * (size_t)related;
    made.merit += made.source.exact && made.pairing >= NP_PAIRED_ACROSS;
    return made;
}

/* Two pairs, such as the ids and the names of stops, may well make the same graph. If they do not,
 * only a plainer heading decides between them. */
static nearpath_status check_other_pairs(const np_excerpt *excerpt, const named_ends *named,
                                         named_pair best) {
    bool bare = best.pairing == NP_PAIRED_EXACTLY && !best.source.stem;
    for (size_t i = 0; i < named->count * named->count; i++) {
        named_pair other = pair_up(excerpt, named, i);
        if (other.pairing < NP_PAIRED_BY_STEM || other.moments ||
            np_pair_overlap(best.both, other.both) > 0) {
            continue;
        }
        if (bare) {
            if (other.pairing == NP_PAIRED_EXACTLY && !other.source.stem) {
                return np_warn_of_rival_ends(excerpt->table, best.both, other.both);
            }
            continue;
        }
        size_t own = count_vertices(excerpt, best.both);
        size_t others = count_vertices(excerpt, other.both);
        if (others > own || (others < own && other.pairing == best.pairing && !best.source.exact)) {
            return np_refuse_rival_ends(excerpt->table, best.both, other.both);
        }
    }
    return NEARPATH_OK;
}

/* A pair such as "from_zone" and "to_zone" may only describe two other columns, which are the ends.
 * Leaves no pair if those are to be taken. */
static nearpath_status check_named(const np_excerpt *excerpt, named_pair best, np_pair *both) {
    const np_table *table = excerpt->table;
    np_pair first = np_fill_by_position(table, NP_NO_PAIR, NP_NO_PAIR);
    np_pair other = np_fill_by_position(table, NP_NO_PAIR, best.both);
    *both = best.both;
    if ((best.source.exact && !best.moments) || !np_pair_is_found(other) ||
        np_pair_shared(excerpt, other) == 0 || np_pair_is_alike(excerpt, other)) {
        return best.moments && best.source.temporal && np_pair_is_found(other)
                   ? np_warn_of_rival_ends(table, best.both, other)
                   : NEARPATH_OK;
    }
    if (best.moments || (best.pairing < NP_PAIRED_ACROSS && !np_pair_overlap(first, best.both))) {
        *both = NP_NO_PAIR;
        return NEARPATH_OK;
    }
    return np_pair_is_text(table, other) && !np_pair_overlap(first, best.both)
               ? np_refuse_rival_ends(table, best.both, other)
               : NEARPATH_OK;
}

/* Leaves no pair, or only one end, if the headings do not show both. `*moments` is a pair of
 * columns that are named like ends but hold times. */
static nearpath_status find_named(const np_excerpt *excerpt, np_pair *both, np_pair *moments) {
    const np_table *table = excerpt->table;
    named_ends named = {.count = 0};
    for (size_t i = 0; i < table->width && named.count < MOST_NAMED; i++) {
        named.columns[named.count] = i;
        named.headings[named.count] = np_end_heading_of(table->names[i]);
        named.count += named.headings[named.count].end >= 0;
    }
    named_pair best = {.both = NP_NO_PAIR};
    for (size_t i = 0; i < named.count * named.count; i++) {
        named_pair next = pair_up(excerpt, &named, i);
        if (next.merit > best.merit ||
            (next.merit == best.merit && next.source.family < best.source.family)) {
            best = next;
        }
    }
    if (best.merit > 0) {
        *moments = best.moments ? best.both : NP_NO_PAIR;
        nearpath_status status = check_other_pairs(excerpt, &named, best);
        return status ? status : check_named(excerpt, best, both);
    }
    for (size_t i = 0; i < named.count; i++) {
        if (named.headings[i].exact && !np_excerpt_mostly(excerpt, named.columns[i], is_moment)) {
            both->ends[named.headings[i].end] = named.columns[i];
            break;
        }
    }
    return NEARPATH_OK;
}

/* A guess such as "to_stop,stop" still has a word that says which way its edges go. */
static np_pair oriented(const np_table *table, np_pair both) {
    int balance = 0;
    for (int i = 0; table->has_header && i < 2; i++) {
        np_end_heading heading = np_end_heading_of(table->names[both.ends[i]]);
        balance += heading.end < 0 || heading.glued || heading.numbered ? 0
                   : heading.end == i                                   ? 1
                                                                        : -1;
    }
    return balance < 0 ? (np_pair){{both.ends[1], both.ends[0]}} : both;
}

/* With "to_stop" and no "from_stop", the other end may be missing from the table. */
static nearpath_status warn_of_lone_end(const np_excerpt *excerpt, np_pair both) {
    const np_table *table = excerpt->table;
    for (int i = 0; table->has_header && excerpt->rows > 1 && i < 2; i++) {
        np_end_heading heading = np_end_heading_of(table->names[both.ends[i]]);
        if (heading.end == i && !heading.glued && !heading.numbered &&
            np_pair_shared(excerpt, both) == 0) {
            return NP_TABLE_WARN(table,
                                 "the column '%.60s' is taken for the %s, though it shares no "
                                 "names with '%.60s'; --ends chooses",
                                 table->names[both.ends[!i]].at, i ? "sources" : "targets",
                                 table->names[both.ends[i]].at);
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_find_ends(const np_excerpt *excerpt, np_pair *both) {
    const np_table *table = excerpt->table;
    np_pair moments = NP_NO_PAIR;
    nearpath_status status = table->has_header ? find_named(excerpt, both, &moments) : NEARPATH_OK;
    bool guessed = !np_pair_is_found(*both);
    *both = np_fill_by_position(table, *both, moments);
    if (!status && !np_pair_is_found(*both)) {
        return NP_TEXT_FAIL(table->text, "the header does not show a source and a target column; "
                                         "name them with --ends A,B");
    }
    if (status || (!guessed && np_end_heading_of(table->names[both->ends[0]]).exact)) {
        return status;
    }
    status = guessed ? np_check_guessed_ends(excerpt, both) : NEARPATH_OK;
    *both = oriented(table, *both);
    status = status || !guessed ? status : warn_of_lone_end(excerpt, *both);
    if (status || !table->has_header) {
        return status || both->ends[0] == 0
                   ? status
                   : NP_TABLE_FACT(table, "ends", "from column %zu to column %zu",
                                   both->ends[0] + 1, both->ends[1] + 1);
    }
    return NP_TABLE_FACT(table, "ends", "from column '%.60s' to column '%.60s'",
                         table->names[both->ends[0]].at, table->names[both->ends[1]].at);
}
