/* A square table as an adjacency or distance matrix: the entry in row i and column j is an edge
 * from i to j. The diagonal is dropped. */
#include "formats/graph/tabular.h"
#include "formats/parsers/format.h"
#include "formats/table/excerpt.h"
#include "formats/table/square.h"
#include "number/decimal.h"

typedef enum entry_kind { NONZERO, ZERO, EMPTY, INFINITE, ENTRY_KINDS } entry_kind;
enum { ABOVE, BELOW };

typedef struct matrix {
    np_draft *draft;
    np_square square;
    np_table *table;
    nearpath_number *values;
    uint8_t *kinds;                 /* an entry_kind */
    size_t tallies[2][ENTRY_KINDS]; /* of each triangle */
    int infinity;                   /* the sign of those seen */
    size_t loops;                   /* numbers on the diagonal other than 0 */
    bool has_no_edge;
    nearpath_number no_edge; /* the number that stands for no edge */
    size_t edge_counts[2];   /* in each triangle */
    bool symmetric;
} matrix;

static size_t pair_count(const matrix *grid) {
    return grid->square.size * (grid->square.size - 1) / 2;
}

static bool is_all(const matrix *grid, size_t triangle, entry_kind kind) {
    return grid->tallies[triangle][kind] == pair_count(grid);
}

static size_t opposite(const matrix *grid, size_t index) {
    return index % grid->square.size * grid->square.size + index / grid->square.size;
}

static nearpath_status read_entry(matrix *grid, size_t index) {
    np_span cell = grid->square.entries[index];
    int sign = np_infinity_sign(cell);
    entry_kind kind = sign ? INFINITE : np_is_nothing(cell) ? EMPTY : NONZERO;
    nearpath_status status = NEARPATH_OK;
    if (kind == NONZERO) {
        status = np_table_number(grid->table, cell, "an entry", &grid->values[index]);
        kind = np_number_digits(grid->values[index]) == 0 ? ZERO : NONZERO;
    }
    grid->kinds[index] = (uint8_t)kind;
    if (status || index == opposite(grid, index)) {
        grid->loops += kind == NONZERO;
        return status;
    }
    grid->tallies[index > opposite(grid, index)][kind]++;
    if (sign * grid->infinity < 0) {
        return NP_TEXT_FAIL(grid->draft->text, "there are both inf and -inf, and only one of them "
                                               "can stand for no edge");
    }
    grid->infinity = sign ? sign : grid->infinity;
    return np_run_spend(grid->draft->run, 50);
}

static nearpath_status read_entries(matrix *grid) {
    np_draft *draft = grid->draft;
    size_t size = grid->square.size;
    np_table_form form = {.header = NP_HEADER_NO, .delimiter = grid->square.delimiter};
    nearpath_status status = np_draft_open_table(draft, form, &grid->table);
    status = status ? status : np_table_find_mark(grid->table, NULL);
    grid->values = status ? NULL : np_run_zeroed(draft->run, size * size, sizeof *grid->values);
    grid->kinds = grid->values ? np_run_array(draft->run, size * size, 1) : NULL;
    if (!grid->kinds) {
        return status ? status : np_run_refused(draft->run);
    }
    for (size_t i = 0; !status && i < size * size; i++) {
        np_text_point_at(draft->text, grid->square.lines[i / size]);
        status = read_entry(grid, i);
    }
    return status;
}

/* ---- What stands for no edge ---- */

/* An entry, or its mirror image if its own triangle is left empty. */
static size_t filled(const matrix *grid, size_t index) {
    return is_all(grid, index > opposite(grid, index), EMPTY) ? opposite(grid, index) : index;
}

static bool are_alike(const matrix *grid, size_t first, size_t second) {
    return grid->kinds[first] == grid->kinds[second] &&
           np_number_compare(grid->values[first], grid->values[second]) == 0;
}

/* Two points of a distance matrix that coincide are 0 apart and equally far from all others. */
static bool zeros_join_equal_rows(const matrix *grid) {
    size_t size = grid->square.size;
    size_t zeros = grid->tallies[ABOVE][ZERO] + grid->tallies[BELOW][ZERO];
    bool equal = zeros > 0 && zeros <= size && size > 3;
    for (size_t i = 0; equal && i < size * size; i++) {
        size_t row = i / size;
        size_t column = i % size;
        for (size_t k = 0; equal && row != column && grid->kinds[i] == ZERO && k < size; k++) {
            equal = k == row || k == column ||
                    are_alike(grid, filled(grid, row * size + k), filled(grid, column * size + k));
        }
    }
    return equal;
}

/* A number other than 0 that seems to be no length: -1 as the only negative one, or one that fills
 * the diagonal and is also the largest. SIZE_MAX if there is none; else where it stands. */
static size_t find_stand_in(const matrix *grid) {
    size_t size = grid->square.size;
    size_t found[2] = {SIZE_MAX, SIZE_MAX};
    bool holds[2] = {true, grid->loops == size &&
                               np_number_compare(grid->values[0], nearpath_integer(1)) > 0};
    for (size_t i = 0; i < size * size; i++) {
        bool diagonal = i == opposite(grid, i);
        int order = np_number_compare(grid->values[i], grid->values[0]);
        if (grid->values[i].negative && grid->kinds[i] == NONZERO && !diagonal) {
            holds[0] &= np_number_compare(grid->values[i], nearpath_integer(-1)) == 0;
            found[0] = i;
        }
        holds[1] &= diagonal ? order == 0 : order <= 0;
        found[1] = order == 0 && !diagonal ? i : found[1];
    }
    return holds[0] && found[0] != SIZE_MAX ? found[0] : holds[1] ? found[1] : SIZE_MAX;
}

static bool has_weights(const matrix *grid) {
    for (size_t i = 0; i < grid->square.size * grid->square.size; i++) {
        if (grid->kinds[i] == NONZERO && np_number_compare(grid->values[i], nearpath_integer(1))) {
            return true;
        }
    }
    return false;
}

/* Empty cells and infinities are never edges. A matrix that has those needs no zeros for it. */
static nearpath_status find_no_edge(matrix *grid) {
    np_draft *draft = grid->draft;
    const char *given = np_setting(draft->settings, "no-edge");
    grid->has_no_edge = !given || strcmp(given, "none") != 0;
    if (given) {
        np_setting_number(draft->settings, "no-edge", &grid->no_edge);
        return NEARPATH_OK;
    }
    size_t zeros = 0;
    size_t marks = 0;
    for (size_t triangle = ABOVE; triangle <= BELOW; triangle++) {
        const size_t *tally = grid->tallies[triangle];
        zeros += tally[ZERO];
        marks += is_all(grid, triangle, EMPTY) ? 0 : tally[EMPTY] + tally[INFINITE];
    }
    size_t stand_in = find_stand_in(grid);
    nearpath_status status =
        stand_in == SIZE_MAX
            ? NEARPATH_OK
            : np_draft_warn(draft,
                            "the entry %.*s is taken for a weight; if it stands for no edge, say "
                            "so with --no-edge",
                            NP_SHOW(grid->square.entries[stand_in]));
    if (status || zeros == 0) {
        return status;
    }
    if (marks > 0) {
        grid->has_no_edge = false;
        return np_draft_warn(draft,
                             "a zero is taken for an edge of weight 0, as other entries are empty "
                             "or infinite; say which with --no-edge 0 or --no-edge none");
    }
    if (has_weights(grid) && zeros_join_equal_rows(grid)) {
        status = np_draft_warn(draft, "a zero is taken for no edge, but may be the distance of two "
                                      "points that coincide; say which with --no-edge 0 or "
                                      "--no-edge none");
    }
    return status ? status : np_draft_fact(draft, "zeros", "stand for no edge");
}

static bool is_edge(const matrix *grid, size_t index) {
    return grid->kinds[index] <= ZERO && index != opposite(grid, index) &&
           !(grid->has_no_edge && np_number_compare(grid->values[index], grid->no_edge) == 0);
}

/* ---- Direction ---- */

/* One triangle is also how the matrix of a DAG looks, unless it is full and the other is empty.
 * Where the question is about the paths of a DAG, nothing else would have an answer. */
static nearpath_status find_direction(matrix *grid) {
    np_draft *draft = grid->draft;
    grid->symmetric = true;
    for (size_t i = 0; i < grid->square.size * grid->square.size; i++) {
        size_t mirror = opposite(grid, i);
        grid->edge_counts[i > mirror] += is_edge(grid, i);
        grid->symmetric &= !is_edge(grid, i) || are_alike(grid, i, mirror);
    }
    size_t used = grid->edge_counts[ABOVE] > 0 ? ABOVE : BELOW;
    bool triangular = !grid->symmetric && grid->edge_counts[!used] == 0;
    bool half =
        triangular && grid->edge_counts[used] == pair_count(grid) && is_all(grid, !used, EMPTY);
    draft->undirected = grid->symmetric || half || draft->both_ways ||
                        (triangular && draft->structure != NEARPATH_PATHS);
    nearpath_status status =
        np_draft_fact(draft, "edges", "%s",
                      !draft->undirected || draft->forward ? "from the row to the column"
                      : grid->symmetric ? "undirected, as the matrix is symmetric"
                      : triangular      ? "undirected, as the matrix is triangular"
                                        : "undirected, one for each entry");
    bool matters = np_follows_direction(draft->structure) && !draft->forward && !draft->both_ways;
    return status || !triangular || half || !draft->undirected || !matters
               ? status
               : np_draft_warn(draft, "the triangular matrix is taken for an undirected graph; say "
                                      "which with --undirected both or --undirected forward");
}

/* ---- The graph ---- */

static nearpath_status add_vertices(matrix *grid) {
    np_draft *draft = grid->draft;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < grid->square.size; i++) {
        nearpath_id vertex = 0;
        np_span name = grid->square.names ? grid->square.names[i] : np_span_of("");
        name = np_span_contains(name, "\"\"") ? np_undouble(name) : name;
        np_text_point_at(draft->text, grid->square.lines[i]);
        status = name.length ? np_draft_vertex(draft, name, &vertex)
                             : np_draft_numbered(draft, i + 1, &vertex);
        if (!status && vertex != i) {
            return NP_TEXT_FAIL(draft->text, "two rows are named '%.*s'", NP_SHOW(name));
        }
    }
    return status || grid->square.names
               ? status
               : np_draft_fact(draft, "names", "the rows are 1 to %zu", grid->square.size);
}

static nearpath_status add_edges(matrix *grid) {
    np_draft *draft = grid->draft;
    size_t size = grid->square.size;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < size * size; i++) {
        if (is_edge(grid, i) && !(grid->symmetric && i > opposite(grid, i))) {
            np_text_point_at(draft->text, grid->square.lines[i / size]);
            draft->attributes[0].value = grid->values[i];
            status = np_draft_edge(draft, (nearpath_id)(i / size), (nearpath_id)(i % size),
                                   np_span_of(""));
        }
    }
    return status || grid->loops == 0
               ? status
               : np_draft_fact(draft, "diagonal", "%zu dropped", grid->loops);
}

static nearpath_status read_square(matrix *grid) {
    np_draft *draft = grid->draft;
    if (grid->square.kind <= NP_FAULTY_MATRIX) {
        np_text_point_at(draft->text, grid->square.fault_line);
        return NP_TEXT_FAIL(draft->text, "this is no square matrix: %s%s", grid->square.fault,
                            np_format_is_given(draft->settings)
                                ? ""
                                : "; if it is an edge list, say --format edges");
    }
    nearpath_status status = read_entries(grid);
    if (!status && grid->square.kind == NP_LIKELY_MATRIX && !np_format_is_given(draft->settings)) {
        status = np_draft_warn(draft, "the square table is taken for a matrix but may be an edge "
                                      "list; say which with --format matrix or --format edges");
    }
    np_attribute value = {.standing = NP_LIKELY, .origin = "the entries of the matrix"};
    draft->noun = NULL;
    status = status ? status : np_draft_declare(draft, np_span_of("value"), value);
    status = status ? status : np_draft_choose(draft);
    status = status ? status : find_no_edge(grid);
    status = status ? status : find_direction(grid);
    status = status ? status : add_vertices(grid);
    return status ? status : add_edges(grid);
}

static nearpath_status read_matrix(np_draft *draft) {
    matrix grid = {.draft = draft};
    nearpath_status status = np_square_find(draft->text, draft->settings, draft->run, &grid.square);
    status = status ? status : read_square(&grid);
    np_table_close(grid.table);
    np_run_free(draft->run, grid.values);
    np_run_free(draft->run, grid.kinds);
    np_square_release(&grid.square, draft->run);
    return status;
}

const np_format np_adjacency_format = {
    .help = {"matrix", "", "square table: an adjacency or distance matrix"},
    .title = "square matrix",
    .options = "delimiter decimal header skip comment no-edge mass undirected",
    .read = read_matrix,
};
