#include "formats/parsers/edges/dictionary.h"

#include "formats/graph/attributed.h"

/* Takes a literal off `rest`, up to a `separator` outside strings and brackets. False if one of
 * those is left open. */
static bool take_literal(np_span *rest, char separator, np_span *literal) {
    char quote = 0;
    size_t depth = 0;
    size_t length = 0;
    for (; length < rest->length; length++) {
        char next = rest->at[length];
        if (quote) {
            length += next == '\\' && length + 1 < rest->length;
            quote = (char)(next == quote ? 0 : quote);
        } else if (next == '\'' || next == '"') {
            quote = next;
        } else if (next == separator && depth == 0) {
            break;
        } else if (strchr("([{", next)) {
            depth++;
        } else if (strchr(")]}", next) && depth-- == 0) {
            return false;
        }
    }
    *literal = np_span_trim((np_span){rest->at, length});
    *rest = np_span_from(*rest, length + (length < rest->length));
    return !quote && depth == 0 && literal->length > 0;
}

/* Without its quotes, or the call around it in np.float64(0.5) and Decimal('0.5'). */
static np_span bare(np_span literal) {
    if ((np_span_starts(literal, "np.") || np_span_starts(literal, "Decimal(")) &&
        np_span_has(literal, '(') && literal.at[literal.length - 1] == ')') {
        (void)np_span_cut(&literal, '(');
        literal.length--;
    }
    if (literal.length >= 2 && strchr("'\"", literal.at[0]) &&
        literal.at[literal.length - 1] == literal.at[0]) {
        return (np_span){literal.at + 1, literal.length - 2};
    }
    return np_span_is(literal, "None") ? np_span_of("") : literal;
}

static nearpath_status read_edge(np_table *table, np_attributed *graph) {
    const np_row *row = &table->row;
    np_span cell = row->count == 2 ? np_span_of("{}") : np_row_cell(row, 2);
    if (row->count > 3 || !np_is_dictionary(cell) || !row->cells[0].length ||
        !row->cells[1].length) {
        return NP_TEXT_FAIL(table->text,
                            "expected two vertices and a dictionary, as in: a b {'weight': 3}");
    }
    nearpath_status status = np_attributed_edge(graph, row->cells[0], row->cells[1], false);
    np_span rest = {cell.at + 1, cell.length - 2};
    while (!status && np_span_trim(rest).length > 0) {
        np_span key;
        np_span value;
        if (!take_literal(&rest, ':', &key) || !take_literal(&rest, ',', &value)) {
            return NP_TEXT_FAIL(table->text, "'%.*s' is not a dictionary", NP_SHOW(cell));
        }
        status = np_attributed_value(graph, bare(key), bare(value));
    }
    return status;
}

nearpath_status np_read_dictionaries(np_draft *draft, np_table *table) {
    np_attributed *graph = NULL;
    nearpath_status status = np_attributed_new(draft, &graph);
    while (!status) {
        status = np_table_next(table);
        if (status || table->row.count == 0) {
            break;
        }
        status = read_edge(table, graph);
    }
    status = status ? status : np_attributed_finish(graph, true);
    np_attributed_free(graph);
    return status;
}
