/* TNTP road networks: lines of metadata such as "<FIRST THRU NODE> 27", comments after "~", and a
 * row for each link that ends in ";". The last comment before the rows may head their columns. */
#include <inttypes.h>

#include "formats/graph/numbered.h"
#include "formats/parsers/format.h"
#include "formats/table/headings.h"
#include "number/decimal.h"

enum { MOST_COLUMNS = 64 };

/* The columns in their standard order. */
enum { INIT, TERM, CAPACITY, LENGTH, TIME, STANDARD_COLUMNS = 10 };
static const struct {
    const char *name, *headings;
} standard[STANDARD_COLUMNS] = {
    {"init_node", "initnode init tail tailnode from fromnode fromnodeid anode source"},
    {"term_node", "termnode term head headnode to tonode tonodeid bnode target"},
    {"capacity", "capacity totalcapacity"},
    {"length", "length distance"},
    {"free_flow_time", "freeflowtime freeflowtraveltime fftt fft ftime fftime"},
    {"b", "b alpha"},
    {"power", "power beta"},
    {"speed", "speed speedlimit ffspeed freeflowspeed"},
    {"toll", "toll"},
    {"link_type", "linktype type"},
};

typedef struct row {
    np_span cells[MOST_COLUMNS];
    size_t count; /* may be more than there is room for */
} row;

typedef struct network {
    np_draft *draft;
    np_span rest;
    uint64_t announced_nodes, announced_links, first_thru; /* 0 if not given */
    row headings;
    size_t width;
    size_t columns[STANDARD_COLUMNS]; /* NP_NO_COLUMN for those that it lacks */
    size_t link_count, zone_count;
    bool renumbered; /* some node's number is not among those announced */
} network;

static bool fits(np_sample sample) {
    np_span line;
    for (int i = 0; i < 20 && np_next_content(&sample.text, "~", &line) && *line.at == '<'; i++) {
        if (np_span_starts(line, "<NUMBER OF ") || np_span_starts(line, "<FIRST THRU NODE>") ||
            np_span_starts(line, "<END OF METADATA>")) {
            return true;
        }
    }
    return false;
}

/* ---- Headings ---- */

static void add_cell(row *cells, np_span cell) {
    if (cells->count++ < MOST_COLUMNS) {
        cells->cells[cells->count - 1] = np_span_trim(cell);
    }
}

/* At tabs, and at runs of `blanks` spaces. */
static row split_headings(np_span line, size_t blanks) {
    row headings = {.count = 0};
    line = np_span_trim(np_span_cut(&line, ';'));
    while (line.length > 0) {
        size_t length = 0;
        while (length < line.length && line.at[length] != '\t' &&
               !np_span_starts(np_span_from(line, length), &"  "[2 - blanks])) {
            length++;
        }
        add_cell(&headings, (np_span){line.at, length});
        line = np_span_trim(np_span_from(line, length));
    }
    return headings;
}

static size_t find_heading(const row *headings, const char *choices) {
    return headings->count > MOST_COLUMNS
               ? NP_NO_COLUMN
               : np_find_column(headings->cells, headings->count, choices, false);
}

/* Where single blanks part both the headings and their words, the standard order has to do. */
static void consider_comment(network *net, np_span comment) {
    for (size_t blanks = 2; blanks > 0; blanks--) {
        row headings = split_headings(comment, blanks);
        if (find_heading(&headings, standard[INIT].headings) != NP_NO_COLUMN &&
            find_heading(&headings, standard[TERM].headings) != NP_NO_COLUMN &&
            find_heading(&headings, "node flow") == NP_NO_COLUMN &&
            (blanks == 2 || find_heading(&headings, standard[INIT].headings) < 2)) {
            net->headings = headings;
            return;
        }
    }
}

/* ---- Metadata ---- */

static nearpath_status read_tag(network *net, np_span line) {
    np_text *text = net->draft->text;
    np_span tag = np_span_trim(np_span_from(np_span_cut(&line, '>'), 1));
    np_span value = np_span_trim(np_span_cut(&line, '~'));
    value = np_take_word(&value, ";");
    if (np_span_is(tag, "END OF METADATA")) {
        consider_comment(net, line);
    } else if (np_span_is(tag, "TOTAL OD FLOW")) {
        return NP_TEXT_FAIL(text, "this is a table of trips; the network is in the file that ends "
                                  "in _net.tntp");
    } else if (np_span_is(tag, "NUMBER OF NODES")) {
        return np_read_count(net->draft, value, "the number of nodes", &net->announced_nodes);
    } else if (np_span_is(tag, "NUMBER OF LINKS")) {
        return np_read_count(net->draft, value, "the number of links", &net->announced_links);
    } else if (np_span_is(tag, "FIRST THRU NODE") && !np_span_is(value, "-1")) {
        return np_text_whole(text, value, "the first thru node", 0, UINT32_MAX, &net->first_thru);
    }
    return NEARPATH_OK;
}

static bool next_line(network *net, np_span *line) {
    np_text *text = net->draft->text;
    while (np_next_line(&net->rest, line)) {
        np_text_point_at(text, np_text_line_number(text) + 1);
        *line = np_span_trim(*line);
        if (line->length > 0 && !np_span_is(*line, ";")) {
            return true;
        }
    }
    return false;
}

/* Gives the first row of links, or an empty line. */
static nearpath_status read_metadata(network *net, np_span *line) {
    bool tagged = false;
    nearpath_status status = NEARPATH_OK;
    while (!status && next_line(net, line)) {
        if (*line->at == '~') {
            consider_comment(net, np_span_from(*line, 1));
        } else if (*line->at == '<') {
            tagged = true;
            status = read_tag(net, *line);
        } else if (tagged && !np_is_digit(*line->at) && net->headings.count == 0) {
            consider_comment(net, *line); /* headings without their "~" */
            if (net->headings.count == 0) {
                break;
            }
        } else {
            break;
        }
        status = status ? status : np_run_spend(net->draft->run, (double)line->length);
    }
    return status || tagged
               ? status
               : NP_TEXT_FAIL(net->draft->text, "expected a network's metadata, such as <NUMBER OF "
                                                "LINKS>; it is in the file that ends in _net.tntp");
}

/* ---- Links ---- */

/* Only tabs show where a cell is empty. A row that fits neither way has too many cells. */
static row split_row(np_span line, size_t width) {
    row cells;
    line = np_span_trim(np_span_cut(&line, ';'));
    cells.count = np_split_words(line, cells.cells, MOST_COLUMNS);
    if (cells.count >= width || !np_span_has(line, '\t')) {
        return cells;
    }
    row tabbed = {.count = 0};
    while (line.length > 0) {
        np_span cell = np_span_trim(np_span_cut(&line, '\t'));
        if (np_span_has(cell, ' ')) {
            return cells;
        }
        add_cell(&tabbed, cell);
    }
    while (tabbed.count < width) {
        add_cell(&tabbed, np_span_of(""));
    }
    return tabbed.count == width ? tabbed : cells;
}

static bool differ(np_span first, np_span second) {
    nearpath_number numbers[2];
    return nearpath_number_parse(first.at, first.length, &numbers[0], NULL) ||
           nearpath_number_parse(second.at, second.length, &numbers[1], NULL) ||
           np_number_compare(numbers[0], numbers[1]) != 0;
}

/* The weight is the length, unless there are only times. The other one stays a rival, of which the
 * choice of weights warns, unless it is the same or 0 throughout. */
static void rank_weights(const network *net, np_span first_row, np_standing standings[2]) {
    const size_t *columns = &net->columns[LENGTH];
    bool unlike = false;
    bool filled[2] = {false, false};
    np_span rest = net->rest;
    np_span line = first_row;
    do {
        row cells = split_row(line, net->width);
        np_span values[2];
        for (size_t i = 0; i < 2; i++) {
            values[i] = columns[i] < cells.count ? cells.cells[columns[i]] : np_span_of("0");
            filled[i] = filled[i] || differ(values[i], np_span_of("0"));
        }
        unlike = unlike || differ(values[0], values[1]);
    } while (!(unlike && filled[0] && filled[1]) && np_next_content(&rest, "~", &line));
    bool by_time = columns[0] == NP_NO_COLUMN || (filled[1] && !filled[0]);
    standings[by_time] = NP_LIKELY;
    standings[!by_time] = unlike && filled[!by_time] ? NP_NUMBERS : NP_SPARE;
}

static nearpath_status declare_column(network *net, size_t column, const np_standing standings[2]) {
    char unnamed[32];
    size_t length = 0;
    np_append(unnamed, sizeof unnamed, &length, "column %zu", column + 1);
    np_span name = column < net->headings.count ? net->headings.cells[column] : np_span_of(unnamed);
    np_attribute attribute = {.standing = np_names_weight(name) ? NP_NUMBERS : NP_SPARE};
    for (size_t i = 0; i < STANDARD_COLUMNS; i++) {
        if (net->columns[i] == column) {
            name = np_span_of(standard[i].name);
            attribute.standing = i <= TERM                  ? NP_BY_NAME
                                 : i == LENGTH || i == TIME ? standings[i - LENGTH]
                                                            : NP_SPARE;
        }
    }
    return np_draft_declare(net->draft, name, attribute);
}

static nearpath_status declare_columns(network *net, np_span first_row) {
    net->width = split_row(first_row, net->headings.count).count;
    if (net->width < 2 || net->width > MOST_COLUMNS) {
        return NP_TEXT_FAIL(net->draft->text, "expected a link, not '%.*s'", NP_SHOW(first_row));
    }
    for (size_t i = 0; i < STANDARD_COLUMNS; i++) {
        size_t column =
            net->headings.count ? find_heading(&net->headings, standard[i].headings) : i;
        net->columns[i] = column < net->width ? column : NP_NO_COLUMN;
    }
    if (net->columns[INIT] == NP_NO_COLUMN || net->columns[TERM] == NP_NO_COLUMN) {
        return NP_TEXT_FAIL(net->draft->text, "the row is shorter than its headings");
    }
    np_standing standings[2];
    rank_weights(net, first_row, standings);
    nearpath_status status = NEARPATH_OK;
    for (size_t column = 0; !status && column < net->width; column++) {
        status = declare_column(net, column, standings);
    }
    net->draft->noun = "column";
    return status ? status : np_draft_choose(net->draft);
}

static nearpath_status read_node(network *net, np_span cell, nearpath_id *vertex) {
    np_draft *draft = net->draft;
    size_t known = draft->vertex_count;
    uint64_t number = 0;
    nearpath_status status = np_text_whole(draft->text, np_whole_spelling(cell), "a node", 0,
                                           UINT64_C(999999999999999999), &number);
    status = status ? status : np_draft_numbered(draft, number, vertex);
    net->renumbered |= number == 0 || number > net->announced_nodes;
    if (status || *vertex < known || number >= net->first_thru || net->first_thru == 1) {
        return status;
    }
    net->zone_count++;
    return np_draft_mark(draft, *vertex, NEARPATH_ZONE, false);
}

static nearpath_status read_link(network *net, np_span line) {
    np_draft *draft = net->draft;
    row cells = split_row(line, net->width);
    np_span after = line;
    (void)np_span_cut(&after, ';');
    after = np_span_trim(after);
    if (cells.count != net->width || (after.length > 0 && *after.at != '~')) {
        return NP_TEXT_FAIL(draft->text, "expected %zu cells and then ';', not '%.*s'", net->width,
                            NP_SHOW(line));
    }
    nearpath_id ends[2] = {0};
    nearpath_status status = read_node(net, cells.cells[net->columns[INIT]], &ends[0]);
    status = status ? status : read_node(net, cells.cells[net->columns[TERM]], &ends[1]);
    for (size_t i = 0; !status && i < net->width; i++) {
        np_attribute *attribute = &draft->attributes[i];
        status = attribute->used ? np_draft_value(draft, attribute, cells.cells[i]) : NEARPATH_OK;
    }
    net->link_count++;
    return status ? status : np_draft_edge(draft, ends[0], ends[1], np_span_of(""));
}

/* People take links out by hand and leave the count, so only a row that breaks off is refused. */
static nearpath_status finish(network *net, bool broken_off) {
    np_draft *draft = net->draft;
    if (broken_off && net->link_count < net->announced_links) {
        return np_check_count(draft, "links", net->announced_links, net->link_count);
    }
    nearpath_status status = NEARPATH_OK;
    if (net->announced_links > 0 && net->announced_links != net->link_count) {
        status = np_draft_warn(draft, "the metadata announce %" PRIu64 " links, but there are %zu",
                               net->announced_links, net->link_count);
    }
    if (!status && net->zone_count > 0) {
        status = np_draft_fact(draft, "zones", "%zu, where a path may only start or end",
                               net->zone_count);
    }
    return status || net->renumbered ? status : np_draft_fill(draft, 1, net->announced_nodes);
}

static nearpath_status read_network(np_draft *draft) {
    char *all = NULL;
    size_t length = 0;
    nearpath_status status = np_text_rest(draft->text, &all, &length);
    network net = {.draft = draft, .rest = {all, length}};
    np_span line = {"", 0};
    status = status ? status : read_metadata(&net, &line);
    status = status ? status : declare_columns(&net, line);
    bool terminated = np_span_has(line, ';');
    bool broken_off = false;
    for (bool more = true; !status && more; more = !status && next_line(&net, &line)) {
        if (*line.at != '~') {
            broken_off = terminated && !np_span_has(line, ';');
            status = read_link(&net, line);
        }
    }
    return status ? status : finish(&net, broken_off);
}

const np_format np_tntp_format = {
    .help = {"tntp", ".tntp", "TNTP road network"},
    .title = "TNTP network",
    .options = "mass missing",
    .fits = fits,
    .read = read_network,
};
