/* HTK's Standard Lattice Format: a header, then nodes (I=) and links (J=) in any order. A link says
 * its own word, or else that of the node at its end. Higher scores are better. */
#include <stdlib.h>

#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"
#include "formats/parsers/lattices/fields.h"
#include "formats/parsers/lattices/scores.h"

/* A node or a link. Links wait for the end of the lattice, since their nodes may follow them. */
typedef struct term {
    uint64_t ends[2]; /* a node has its number in the first */
    nearpath_number parts[NP_SCORE_PARTS];
    bool has[NP_SCORE_PARTS], has_end[2], has_word;
    bool impossible; /* a score is the logarithm of 0 */
    size_t word, word_length, line;
} term;

typedef struct terms {
    term *items;
    size_t count, capacity;
    uint64_t announced;
    bool counted;
} terms;

typedef struct lattice {
    np_draft *draft;
    np_scoring scoring;
    bool seen[NP_SCORE_PARTS], has_posteriors;
    uint64_t ends[2];
    bool has_end[2], begun, more;
    const char *utterance;
    terms nodes, links;
    char *words;
    size_t words_size, words_capacity;
} lattice;

static const char *const part_fields[NP_SCORE_PARTS][3] = {{"a", "acoustic", "acscale"},
                                                           {"l", "language", "lmscale"},
                                                           {"n", "ngram", "ngscale"},
                                                           {"r", "pronunciation", "prscale"}};

static bool fits(np_sample sample) {
    np_span line;
    return np_next_content(&sample.text, "#", &line) && np_span_has(line, '=') &&
           np_span_rank(np_span_cut(&line, '='),
                        "version v utterance u sublat n l nodes links base lmname lmscale start "
                        "wdpenalty acscale");
}

static nearpath_status read_number(const lattice *file, np_field field, nearpath_number *number) {
    return np_text_number(file->draft->text, field.value.at, field.value.length, "a score or scale",
                          number);
}

static nearpath_status read_node_number(const lattice *file, np_field field, uint64_t *number) {
    if (file->nodes.announced == 0) {
        return NP_TEXT_FAIL(file->draft->text,
                            "a node or link comes before N= announces any nodes");
    }
    return np_text_whole(file->draft->text, field.value, "a node", 0, file->nodes.announced - 1,
                         number);
}

static nearpath_status read_header_field(lattice *file, np_field field) {
    np_draft *draft = file->draft;
    np_scoring *scoring = &file->scoring;
    for (size_t i = 0; i < NP_SCORE_PARTS; i++) {
        if (np_field_is(field, part_fields[i][2], NULL)) {
            return read_number(file, field, &scoring->scales[i]);
        }
    }
    if (np_field_is(field, "N", "NODES") || np_field_is(field, "L", "LINKS")) {
        terms *list = field.name.at[0] == 'N' ? &file->nodes : &file->links;
        list->counted = true;
        return np_read_count(draft, field.value, "the number of nodes or links", &list->announced);
    }
    if (np_field_is(field, "start", "end")) {
        file->has_end[field.name.at[0] == 'e'] = true;
        return np_read_count(draft, field.value, "a node", &file->ends[field.name.at[0] == 'e']);
    }
    if (np_field_is(field, "base", "wdpenalty")) {
        bool base = field.name.at[0] == 'b';
        scoring->has_base |= base;
        return read_number(file, field, base ? &scoring->base : &scoring->word_penalty);
    }
    if (np_field_is(field, "U", "UTTERANCE") && !file->utterance) {
        file->utterance = np_draft_keep(draft, field.value);
        return file->utterance ? NEARPATH_OK : NP_OUT_OF_MEMORY(draft->run->error);
    }
    if (np_field_is(field, "S", "SUBLAT")) {
        return NP_TEXT_FAIL(draft->text, "sub-lattices are not read; expand them first");
    }
    if (field.name.length == 0 && !file->begun) {
        return NP_TEXT_FAIL(draft->text, "expected name=value, not '%.*s'", NP_SHOW(field.value));
    }
    return NEARPATH_OK;
}

static nearpath_status keep_word(lattice *file, np_span word, term *item) {
    if (!np_run_reserve(file->draft->run, (void *)&file->words, &file->words_capacity,
                        file->words_size + word.length + 1, 1)) {
        return np_run_refused(file->draft->run);
    }
    item->has_word = true;
    item->word = file->words_size;
    item->word_length = np_span_is(word, "!NULL") ? 0 : word.length;
    memcpy(file->words + item->word, word.at, item->word_length);
    file->words_size += item->word_length;
    return NEARPATH_OK;
}

static nearpath_status read_term_field(lattice *file, np_field field, bool link, term *item) {
    for (size_t i = 0; link && i < NP_SCORE_PARTS; i++) {
        if (np_field_is(field, part_fields[i][0], part_fields[i][1])) {
            file->seen[i] = item->has[i] = true;
            item->impossible |= np_infinity_sign(field.value) < 0;
            return np_infinity_sign(field.value) < 0 ? NEARPATH_OK
                                                     : read_number(file, field, &item->parts[i]);
        }
    }
    file->has_posteriors |= link && np_field_is(field, "p", "posterior");
    bool last = link && np_field_is(field, "E", "END");
    if (last || (link ? np_field_is(field, "S", "START") : np_field_is(field, "I", NULL))) {
        item->has_end[last] = true;
        return read_node_number(file, field, &item->ends[last]);
    }
    if (np_field_is(field, "W", "WORD")) {
        return keep_word(file, field.value, item);
    }
    if (!link && (np_field_is(field, "L", NULL) || np_field_is(field, "a", "acoustic"))) {
        return NP_TEXT_FAIL(file->draft->text, "sub-lattices and scores on nodes are not read");
    }
    if (field.name.length == 0) {
        return NP_TEXT_FAIL(file->draft->text, "expected name=value, not '%.*s'",
                            NP_SHOW(field.value));
    }
    return NEARPATH_OK;
}

static nearpath_status read_term(lattice *file, np_span line, bool link) {
    np_draft *draft = file->draft;
    term item = {.line = np_text_line_number(draft->text)};
    nearpath_status status = NEARPATH_OK;
    for (np_field field; !status && np_next_field(&line, &field);) {
        status = read_term_field(file, field, link, &item);
    }
    if (!status && link && !(item.has_end[0] && item.has_end[1])) {
        return NP_TEXT_FAIL(draft->text, "a link needs S= and E=");
    }
    terms *list = link ? &file->links : &file->nodes;
    if (!status && !np_run_reserve(draft->run, (void *)&list->items, &list->capacity,
                                   list->count + 1, sizeof item)) {
        return np_run_refused(draft->run);
    }
    if (!status) {
        list->items[list->count++] = item;
    }
    return status;
}

/* A lattice ends with the file, or where a header follows its nodes and links. */
static nearpath_status read_lines(lattice *file) {
    np_text *text = file->draft->text;
    for (;;) {
        np_span line;
        nearpath_status status = np_text_content(text, "#.", &line);
        if (status || !line.at) {
            return status;
        }
        bool link = np_span_starts(line, "J=");
        if (link || np_span_starts(line, "I=")) {
            status = read_term(file, line, link);
        } else if (file->nodes.count + file->links.count > 0) {
            np_text_unread(text);
            file->more = fits((np_sample){line, true});
            np_text_point_at(text, np_text_line_number(text) + !file->more);
            return file->more ? NEARPATH_OK
                              : NP_TEXT_FAIL(text, "expected I= or J=, not '%.*s'", NP_SHOW(line));
        } else {
            for (np_field field; !status && np_next_field(&line, &field); file->begun = true) {
                status = read_header_field(file, field);
            }
        }
        if (status) {
            return status;
        }
    }
}

static int by_number(const void *a, const void *b) {
    uint64_t left = ((const term *)a)->ends[0];
    uint64_t right = ((const term *)b)->ends[0];
    return (left > right) - (left < right);
}

static np_span word_of(const lattice *file, const term *item) {
    return item && item->has_word ? (np_span){file->words + item->word, item->word_length}
                                  : np_span_of("");
}

static nearpath_status add_nodes(lattice *file) {
    np_draft *draft = file->draft;
    if (file->nodes.count > 0) {
        qsort(file->nodes.items, file->nodes.count, sizeof(term), by_number);
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < file->nodes.count; i++) {
        const term *node = &file->nodes.items[i];
        nearpath_id vertex = 0;
        np_text_point_at(draft->text, node->line);
        status = np_draft_numbered(draft, node->ends[0], &vertex);
        if (!status && vertex != i) {
            return NP_TEXT_FAIL(draft->text, "node %zu is defined twice", (size_t)node->ends[0]);
        }
        if (!status && node->word_length > 0) {
            status = np_draft_word(draft, NP_START_WORDS, vertex, word_of(file, node));
        }
    }
    return status;
}

static nearpath_status add_link(lattice *file, const term *link) {
    np_draft *draft = file->draft;
    np_text_point_at(draft->text, link->line);
    nearpath_id ends[2] = {0};
    nearpath_status status = np_draft_numbered(draft, link->ends[0], &ends[0]);
    status = status ? status : np_draft_numbered(draft, link->ends[1], &ends[1]);
    const term *node = ends[1] < file->nodes.count ? &file->nodes.items[ends[1]] : NULL;
    np_span word = word_of(file, link->has_word ? link : node);
    const nearpath_number *parts[NP_SCORE_PARTS];
    for (size_t i = 0; i < NP_SCORE_PARTS; i++) {
        parts[i] = link->has[i] ? &link->parts[i] : NULL;
    }
    draft->impassable = link->impossible;
    status = status ? status : np_scoring_apply(&file->scoring, parts, word.length > 0, draft);
    return status ? status : np_draft_edge(draft, ends[0], ends[1], word);
}

static nearpath_status mark_ends(lattice *file) {
    nearpath_status status = NEARPATH_OK;
    for (nearpath_role role = NEARPATH_SOURCE; !status && role <= NEARPATH_TARGET; role++) {
        nearpath_id vertex = 0;
        if (file->has_end[role] && file->ends[role] >= file->nodes.announced) {
            return NP_TEXT_FAIL(file->draft->text, "start= or end= names a node that is not there");
        }
        if (file->has_end[role]) {
            status = np_draft_numbered(file->draft, file->ends[role], &vertex);
            status = status ? status : np_draft_mark(file->draft, vertex, role, false);
        }
    }
    return status;
}

static nearpath_status build(lattice *file) {
    np_draft *draft = file->draft;
    size_t last_line = np_text_line_number(draft->text);
    if (!file->nodes.counted || !file->links.counted) {
        return NP_TEXT_FAIL(draft->text,
                            "the lattice lacks N= or L=, its numbers of nodes and links");
    }
    nearpath_status status =
        np_check_count(draft, "links", file->links.announced, file->links.count);
    if (!status && file->nodes.count > 0) {
        status = np_check_count(draft, "nodes", file->nodes.announced, file->nodes.count);
    }
    status = status ? status : np_scoring_declare(&file->scoring, file->seen, draft);
    if (!status && file->has_posteriors && !file->seen[NP_ACOUSTIC] && !file->seen[NP_LANGUAGE]) {
        status = np_draft_warn(
            draft, "the links have posteriors (p=), which are not used, and no scores a= or l=");
    }
    status = status ? status : add_nodes(file);
    for (size_t i = 0; !status && i < file->links.count; i++) {
        status = add_link(file, &file->links.items[i]);
    }
    np_text_point_at(draft->text, last_line);
    return status ? status : mark_ends(file);
}

static nearpath_status read_lattice(np_draft *draft) {
    lattice file = {.draft = draft, .scoring = np_scoring_default()};
    draft->record->longest = true;
    nearpath_status status = read_lines(&file);
    draft->absent = !file.begun && !draft->is_first;
    draft->record->name = file.more || !draft->is_first ? file.utterance : NULL;
    status = status || draft->absent ? status : build(&file);
    np_run_free(draft->run, file.nodes.items);
    np_run_free(draft->run, file.links.items);
    np_run_free(draft->run, file.words);
    return status;
}

const np_format np_slf_format = {
    .help = {"slf", ".slf .lat .htk", "HTK Standard Lattice Format"},
    .title = "HTK lattice",
    .options = "acoustic-scale lm-scale word-penalty",
    .fits = fits,
    .read = read_lattice,
    .many = true,
};
