/* DIMACS graphs: "p sp n m", then "a tail head weight". Also the plain layout of the bi-objective
 * road networks: "sp min n m", "source 1", "target -1", then "tail head cost cost". */
#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"

enum { MOST_WORDS = 3 + NP_RECORD_CRITERIA };

typedef struct network {
    np_draft *draft;
    uint64_t vertex_count, announced, found;
    bool tagged;      /* each line starts with a letter */
    uint64_t ends[2]; /* by role; 0 if the file names none */
} network;

static bool is_comment(np_span first_word) { return np_span_starts(first_word, "c"); }

static bool is_header(const np_span *words, size_t count) {
    bool tagged = np_span_is(words[0], "p") && np_span_rank(words[1], "sp edge edges col max min");
    bool plain = np_span_is(words[0], "sp") && np_span_is(words[1], "min");
    return (tagged || plain) && count == 4 && np_span_is_number(words[2]);
}

static bool fits(np_sample sample) {
    np_span line;
    np_span words[4];
    return np_next_content(&sample.text, "cC#", &line) &&
           is_header(words, np_split_words(line, words, 4));
}

static nearpath_status read_header(network *net, const np_span *words, size_t count) {
    np_draft *draft = net->draft;
    net->tagged = np_span_is(words[0], "p");
    if (!is_header(words, count) || (net->tagged && np_span_rank(words[1], "max min"))) {
        return NP_TEXT_FAIL(draft->text, "expected the header 'p sp VERTICES ARCS'");
    }
    nearpath_status status =
        np_read_count(draft, words[2], "the number of vertices", &net->vertex_count);
    return status ? status : np_read_count(draft, words[3], "the number of arcs", &net->announced);
}

static nearpath_status declare_weights(np_draft *draft, size_t count) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < count; i++) {
        char name[32];
        size_t length = 0;
        np_append(name, sizeof name, &length, count > 1 ? "weight%zu" : "weight", i + 1);
        status = np_draft_declare(draft, np_span_of(name), (np_attribute){.standing = NP_NUMBERS});
    }
    return status ? status : np_draft_choose(draft);
}

static nearpath_status read_arc(network *net, const np_span *words, size_t count, bool undirected) {
    np_draft *draft = net->draft;
    if (count < 2 || count >= MOST_WORDS ||
        (net->found > 0 && count != 2 + draft->attribute_count) || (count == 2 && !undirected)) {
        return NP_TEXT_FAIL(draft->text, "an arc needs two vertices and %zu weight%s",
                            net->found > 0 ? draft->attribute_count : 1,
                            net->found > 0 && draft->attribute_count != 1 ? "s" : "");
    }
    nearpath_status status = net->found++ > 0 ? NEARPATH_OK : declare_weights(draft, count - 2);
    nearpath_id ends[2] = {0};
    for (size_t i = 0; !status && i < count; i++) {
        if (i < 2) {
            status = np_read_vertex(draft, words[i], net->vertex_count, &ends[i]);
        } else if (draft->attributes[i - 2].used || !np_infinity_sign(words[i])) {
            status = np_draft_value(draft, &draft->attributes[i - 2], words[i]);
        }
    }
    draft->undirected = undirected;
    return status ? status : np_draft_edge(draft, ends[0], ends[1], np_span_of(""));
}

static nearpath_status read_line(network *net, const np_span *words, size_t count) {
    if (net->tagged && np_span_rank(words[0], "a e")) {
        return read_arc(net, words + 1, count - 1, np_span_is(words[0], "e"));
    }
    if (net->tagged) {
        return NP_TEXT_FAIL(net->draft->text, "expected an arc, 'a TAIL HEAD WEIGHT', not '%.*s'",
                            NP_SHOW(words[0]));
    }
    size_t role = count == 2 ? np_span_rank(words[1], "1 -1") : 0;
    if (role > 0 && !net->ends[role - 1]) {
        return np_text_whole(net->draft->text, words[0], "an end", 1, net->vertex_count,
                             &net->ends[role - 1]);
    }
    return read_arc(net, words, count, false);
}

static nearpath_status finish(network *net) {
    np_draft *draft = net->draft;
    nearpath_status status = np_check_count(draft, "arcs", net->announced, net->found);
    status = status || net->found > 0 ? status : declare_weights(draft, 1);
    for (nearpath_role role = NEARPATH_SOURCE; !status && role <= NEARPATH_TARGET; role++) {
        nearpath_id vertex = 0;
        if (net->ends[role]) {
            status = np_draft_numbered(draft, net->ends[role], &vertex);
            status = status ? status : np_draft_mark(draft, vertex, role, false);
        }
    }
    return status ? status : np_draft_fill(draft, 1, net->vertex_count);
}

static nearpath_status read_network(np_draft *draft) {
    network net = {.draft = draft};
    for (bool begun = false;;) {
        np_span line;
        nearpath_status status = np_text_content(draft->text, "#", &line);
        if (status || !line.at) {
            return status ? status : finish(&net);
        }
        np_span words[MOST_WORDS];
        size_t count = np_split_words(line, words, MOST_WORDS);
        if (!is_comment(words[0])) {
            status = (begun ? read_line : read_header)(&net, words, count);
            begun = true;
        }
        if (status) {
            return status;
        }
    }
}

const np_format np_dimacs_format = {
    .help = {"dimacs", ".gr .dimacs", "DIMACS shortest-path graph"},
    .title = "DIMACS graph",
    .options = "mass undirected",
    .fits = fits,
    .read = read_network,
};
