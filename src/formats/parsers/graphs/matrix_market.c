/* Matrix Market: the entry in row i and column j is an edge from i to j. The diagonal is dropped,
 * and so are the zeros of a dense array, or its infinities if those stand in for zeros. */
#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"

typedef struct matrix {
    np_draft *draft;
    bool dense, pattern, symmetric;
    bool has_zeros; /* off the diagonal of a dense array */
    uint64_t size, announced, found, diagonal;
    uint64_t row, column; /* of the next entry of a dense array, from 0 */
} matrix;

static bool fits(np_sample sample) {
    np_span start = np_span_trim(sample.text);
    return np_span_starts(start, "%%MatrixMarket") || np_span_starts(start, "%MatrixMarket");
}

static nearpath_status read_banner(matrix *entries) {
    np_text *text = entries->draft->text;
    np_span line;
    nearpath_status status = np_text_content(text, "", &line);
    if (status) {
        return status;
    }
    np_span words[5];
    if (!line.at || np_split_words(line, words, 5) < 5 || !fits((np_sample){line, true}) ||
        !np_span_is(words[1], "matrix") || !np_span_rank(words[2], "coordinate array")) {
        return NP_TEXT_FAIL(text, "expected a banner such as "
                                  "'%%%%MatrixMarket matrix coordinate real general'");
    }
    entries->dense = np_span_is(words[2], "array");
    entries->pattern = !entries->dense && np_span_is(words[3], "pattern");
    entries->symmetric = np_span_is(words[4], "symmetric");
    if (!entries->pattern && !np_span_rank(words[3], "real double integer unsigned-integer")) {
        return NP_TEXT_FAIL(text, "%.*s entries cannot be weights", NP_SHOW(words[3]));
    }
    if (!entries->symmetric && !np_span_is(words[4], "general")) {
        return NP_TEXT_FAIL(text, "the matrix is %.*s; save it as general", NP_SHOW(words[4]));
    }
    return NEARPATH_OK;
}

static nearpath_status read_size(matrix *entries) {
    np_draft *draft = entries->draft;
    np_span line;
    np_span words[3];
    nearpath_status status = np_text_content(draft->text, "%", &line);
    if (!status && (!line.at || np_split_words(line, words, 3) != (entries->dense ? 2U : 3U))) {
        return NP_TEXT_FAIL(draft->text, "expected the numbers of rows%s",
                            entries->dense ? " and columns" : ", columns and entries");
    }
    uint64_t columns = 0;
    status = status ? status : np_read_count(draft, words[0], "the number of rows", &entries->size);
    status = status ? status : np_read_count(draft, words[1], "the number of columns", &columns);
    if (!status && columns != entries->size) {
        return NP_TEXT_FAIL(draft->text, "the matrix is not square, so it is not that of a graph");
    }
    entries->announced = entries->symmetric ? columns * (columns + 1) / 2 : columns * columns;
    return status || entries->dense
               ? status
               : np_read_count(draft, words[2], "the number of entries", &entries->announced);
}

static nearpath_status find_place(matrix *entries, const np_span *words, uint64_t place[2]) {
    if (!entries->dense) {
        np_text *text = entries->draft->text;
        nearpath_status status =
            np_text_whole(text, words[0], "a row", 1, entries->size, &place[0]);
        return status ? status
                      : np_text_whole(text, words[1], "a column", 1, entries->size, &place[1]);
    }
    place[0] = ++entries->row;
    place[1] = entries->column + 1;
    if (entries->row == entries->size) {
        entries->column++;
        entries->row = entries->symmetric ? entries->column : 0;
    }
    return NEARPATH_OK;
}

static nearpath_status read_entry(matrix *entries, np_span line) {
    np_draft *draft = entries->draft;
    np_span words[3];
    size_t expected = entries->dense ? 1 : entries->pattern ? 2 : 3;
    if (np_split_words(line, words, 3) != expected) {
        return NP_TEXT_FAIL(draft->text, "expected %zu number%s, not '%.*s'", expected,
                            expected > 1 ? "s" : "", NP_SHOW(line));
    }
    if (entries->found++ == entries->announced) {
        return NP_TEXT_FAIL(draft->text, "there are more entries than the header announces");
    }
    uint64_t place[2] = {0};
    nearpath_status status = find_place(entries, words, place);
    if (!status && !entries->pattern) {
        status = np_draft_value(draft, &draft->attributes[0], words[expected - 1]);
    }
    const nearpath_number *value = entries->dense ? &draft->attributes[0].value : NULL;
    bool infinite = draft->impassable;
    bool absent = value && !value->low && !value->high; /* an infinity leaves 0 as well */
    draft->impassable = infinite && !absent && place[0] != place[1];
    entries->has_zeros |= absent && !infinite && place[0] != place[1];
    if (status || (absent && (!infinite || place[0] == place[1]))) {
        return status;
    }
    nearpath_id ends[2] = {0};
    status = np_draft_numbered(draft, place[0], &ends[0]);
    status = status ? status : np_draft_numbered(draft, place[1], &ends[1]);
    entries->diagonal += place[0] == place[1];
    if (status || place[0] == place[1]) {
        return status;
    }
    return absent ? np_draft_skip(draft, ends[0], ends[1])
                  : np_draft_edge(draft, ends[0], ends[1], np_span_of(""));
}

/* A dense array needs some entry that means "no edge". If it has no zeros, that is infinity. */
static nearpath_status settle_infinities(const matrix *entries) {
    np_draft *draft = entries->draft;
    draft->skipped_count = entries->has_zeros ? draft->skipped_count : 0;
    return draft->skipped_count == 0
               ? NEARPATH_OK
               : np_draft_warn(
                     draft,
                     "the array has both zeros and infinities; a zero is taken as no edge, and an "
                     "infinity as a closed edge. The coordinate layout can give edges of weight 0");
}

static nearpath_status read_matrix(np_draft *draft) {
    matrix entries = {.draft = draft};
    nearpath_status status = read_banner(&entries);
    status = status ? status : read_size(&entries);
    if (!status && !entries.pattern) {
        np_attribute value = {.standing = NP_LIKELY,
                              .origin = "the entry in row source, column target"};
        status = np_draft_declare(draft, np_span_of("value"), value);
    }
    status = status ? status : np_draft_choose(draft);
    draft->undirected = entries.symmetric;
    for (np_span line = {"", 0}; !status && line.at;) {
        status = np_text_content(draft->text, "%", &line);
        status = status || !line.at ? status : read_entry(&entries, line);
    }
    status = status ? status : np_check_count(draft, "entries", entries.announced, entries.found);
    status = status ? status : settle_infinities(&entries);
    status = status ? status : np_draft_fill(draft, 1, entries.size);
    if (!status && entries.diagonal > 0) {
        status = np_draft_fact(draft, "diagonal", "%zu dropped", (size_t)entries.diagonal);
    }
    return status;
}

const np_format np_matrix_market_format = {
    .help = {"mtx", ".mtx", "Matrix Market adjacency matrix"},
    .title = "Matrix Market",
    .options = "mass undirected",
    .fits = fits,
    .read = read_matrix,
};
