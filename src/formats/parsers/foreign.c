#include "formats/parsers/foreign.h"

enum { SEARCHED_BYTES = 4096, SEARCHED_LINES = 200 };

static bool is_pajek(np_span text) {
    np_span line;
    np_span words[2];
    if (!np_next_content(&text, "%", &line)) {
        return false;
    }
    (void)np_split_words(line, words, 2);
    return np_span_is(words[0], "*network") ||
           (np_span_is(words[0], "*vertices") && np_span_whole(words[1], NULL));
}

static bool is_gexf(np_span text) {
    text = np_span_trim(
        (np_span){text.at, text.length < SEARCHED_BYTES ? text.length : SEARCHED_BYTES});
    return np_span_starts(text, "<") && np_span_contains(text, "<gexf") &&
           !np_span_contains(text, "<graphml");
}

/* LGL has a line "# name" for each vertex, and below it a line "neighbour [weight]" for each edge.
 * An edge list with comments of one word looks the same. It is LGL if a heading is also a neighbour
 * and no neighbour is a weight, or if the lines are no edges in any case. */
typedef struct lgl_signs {
    np_span headings[SEARCHED_LINES], neighbours[SEARCHED_LINES], weights[SEARCHED_LINES];
    size_t heading_count, row_count;
} lgl_signs;

static bool gather_lgl(np_span text, lgl_signs *signs) {
    np_span line;
    for (size_t i = 0; i < SEARCHED_LINES && np_next_content(&text, "", &line); i++) {
        np_span words[2];
        size_t count = np_split_words(line, words, 2);
        if (np_span_is(words[0], "#") && count == 2) {
            signs->headings[signs->heading_count++] = words[1];
        } else if (i == 0 || count > 2 || (count == 2 && !np_span_is_number(words[1])) ||
                   np_span_has(line, ',') || np_span_has(line, ';') || np_span_has(line, '|') ||
                   np_span_has(line, '(') || np_span_has(line, '=') || np_span_has(line, '>')) {
            return false;
        } else {
            signs->neighbours[signs->row_count] = words[0];
            signs->weights[signs->row_count++] = words[1];
        }
    }
    return signs->row_count > 0;
}

static bool is_among(np_span word, const np_span *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (np_span_equal(word, words[i])) {
            return true;
        }
    }
    return false;
}

static bool is_lgl(np_span text) {
    lgl_signs signs = {.row_count = 0};
    if (!gather_lgl(text, &signs)) {
        return false;
    }
    bool headed = false;
    bool named = true;
    for (size_t i = 0; i < signs.row_count; i++) {
        headed |= is_among(signs.neighbours[i], signs.headings, signs.heading_count);
        named &= !np_span_is_number(signs.neighbours[i]) &&
                 (np_span_has(signs.weights[i], '.') || signs.weights[i].length == 0);
    }
    return named || (headed && signs.heading_count > 1);
}

static bool is_verilog(np_span text) {
    np_span line;
    bool remark = false;
    while (np_next_content(&text, "`", &line)) {
        remark |= np_span_starts(line, "/*");
        if (!remark && !np_span_starts(line, "//") && !np_span_starts(line, "(*")) {
            return np_span_starts(line, "module ") &&
                   (np_span_has(line, '(') || line.at[line.length - 1] == ';' ||
                    np_span_contains(text, "endmodule"));
        }
        remark &= !np_span_contains(line, "*/");
    }
    return false;
}

static bool is_leda(np_span text) {
    np_span line;
    return np_next_content(&text, "#", &line) && np_span_is(line, "LEDA.GRAPH");
}

const char *np_foreign_format(np_span ending, np_sample sample) {
    static const struct {
        bool (*fits)(np_span text);
        const char *endings, *advice;
    } formats[] = {
        {is_pajek, "",
         "a Pajek network, which is not read; convert it with NetworkX's read_pajek and "
         "write_graphml"},
        {is_gexf, "",
         "GEXF, which is not read; export GraphML from Gephi, or convert it with NetworkX's "
         "read_gexf and write_graphml"},
        {is_lgl, ".lgl",
         "LGL, which is not read; convert it with igraph's Read_Lgl and write_ncol, or say "
         "--format edges if it is an edge list"},
        {is_verilog, "",
         "Verilog, which is not read; convert it to a .bench netlist with ABC's read_verilog, "
         "strash and write_bench -l"},
        {is_leda, "",
         "a LEDA graph, which is not read; convert it with NetworkX's read_leda and "
         "write_edgelist"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (np_span_rank(ending, formats[i].endings) || formats[i].fits(sample.text)) {
            return formats[i].advice;
        }
    }
    return NULL;
}
