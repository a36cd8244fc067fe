/* The graph of the alignments. A cell has a vertex for each last column, so that an alignment is
 * one path, and a fourth that joins them, so that a pair of residues is one edge. Linear gaps need
 * only one vertex a cell.
 *
 * A vertex is kept if the best score up to it plus the best on from it reaches the cutoff; every
 * alignment within the limit passes through such vertices only. The scores on from the cells are
 * kept for every k-th row, k the root of their number, and worked out again block by block. */
#include <math.h>

#include "problems/align/table.h"
#include "problems/common/assembly.h"

enum { CELL_WORK = 2 };
static const nearpath_id ABSENT = UINT32_MAX;

typedef struct cell_vertices {
    nearpath_id of[NP_JOINED + 1];
} cell_vertices;

static const cell_vertices NO_VERTICES = {{UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX}};

typedef struct sweep {
    const np_gotoh *table;
    np_alignments *lattice;
    np_assembly assembly;
    bool linear;
    int64_t cutoff;
    size_t width, block_rows;
    np_cell *checkpoints;    /* the scores on from rows block_rows, 2 block_rows, ... */
    np_cell *block;          /* the same for the rows of one block */
    np_cell *forward;        /* two rows, by the parity of their number */
    cell_vertices *vertices; /* likewise */
    size_t begin;            /* no vertex in the rows to come lies to the left of this column */
} sweep;

static nearpath_id add_vertex(sweep *work, np_place place) {
    np_alignments *lattice = work->lattice;
    np_assembly *assembly = &work->assembly;
    size_t capacity = lattice->place_capacity;
    nearpath_id vertex = np_assembly_vertex(assembly);
    if (assembly->status != NEARPATH_OK) {
        return vertex;
    }
    if (vertex >= capacity && !np_run_claim(assembly->run, capacity * sizeof place)) {
        assembly->status = np_run_refused(assembly->run);
    } else if (!np_reserve(&lattice->places, &lattice->place_capacity, (size_t)vertex + 1,
                           sizeof place)) {
        assembly->status = NP_OUT_OF_MEMORY(assembly->run->error);
    } else {
        lattice->places[vertex] = place;
    }
    return vertex;
}

static void add_edge(sweep *work, nearpath_id from, nearpath_id to, int64_t score) {
    if (from != ABSENT && to != ABSENT) {
        nearpath_number weight = np_number_make(score, work->table->scoring->exponent, false);
        np_assembly_edge(&work->assembly, from, to, &weight, NULL);
    }
}

static void add_gaps(sweep *work, const cell_vertices *from, nearpath_id to, np_move move,
                     np_gap gap) {
    for (np_move last = NP_PAIR; last < NP_JOINED; last++) {
        add_edge(work, from->of[last], to, last == move ? gap.extend : gap.open);
    }
}

/* Makes the vertex that a pair leaves from: the cell's only one, if it has no more. */
static void join(sweep *work, np_place place, cell_vertices *cell) {
    size_t count = 0;
    for (np_move last = NP_PAIR; last < NP_JOINED; last++) {
        count += cell->of[last] != ABSENT;
        cell->of[NP_JOINED] = cell->of[last] != ABSENT ? cell->of[last] : cell->of[NP_JOINED];
    }
    if (count > 1) {
        place.move = NP_JOINED;
        cell->of[NP_JOINED] = add_vertex(work, place);
        for (np_move last = NP_PAIR; last < NP_JOINED; last++) {
            add_edge(work, cell->of[last], cell->of[NP_JOINED], 0);
        }
    }
}

static int64_t pair_score(const np_gotoh *table, np_place place) {
    return table->scoring
        ->pair[table->first.codes[place.row - 1]][table->second.codes[place.column - 1]];
}

/* Only where both scores are positive may a local alignment go on. The best ones are then those
 * that cannot be shortened at either end without loss. */
static bool may_go_on(const sweep *work, int64_t before, int64_t after) {
    return before + after >= work->cutoff &&
           (work->table->mode != NP_LOCAL || (before > 0 && after > 0));
}

/* A local alignment starts and ends with a pair that scores above 0. */
static bool may_end(const sweep *work, np_place place, int64_t before) {
    return work->table->mode == NP_LOCAL && before >= work->cutoff && before > 0 &&
           pair_score(work->table, place) > 0;
}

static cell_vertices *vertices_of(const sweep *work, size_t row) {
    return work->vertices + row % 2 * work->width;
}

/* Adds the edges from the neighbouring cells into `into`. */
static void add_arrivals(sweep *work, np_place place, cell_vertices into) {
    const np_gotoh *table = work->table;
    const cell_vertices *above = vertices_of(work, place.row + 1) + place.column;
    bool has_left = place.column > work->begin;
    if (place.row > 0 && has_left && into.of[NP_PAIR] != ABSENT) {
        np_place corner = {place.row - 1, place.column - 1, NP_JOINED};
        cell_vertices from = above[-1];
        int64_t score = pair_score(table, place);
        if (table->mode == NP_LOCAL && score > 0) {
            nearpath_id start = add_vertex(work, corner);
            np_assembly_mark(&work->assembly, start, NEARPATH_SOURCE, NULL);
            for (np_move last = NP_PAIR; last < NP_JOINED; last++) {
                add_edge(work, from.of[last], start, 0);
            }
            from.of[NP_JOINED] = start;
        } else {
            join(work, corner, &from);
        }
        add_edge(work, from.of[NP_JOINED], into.of[NP_PAIR], score);
    }
    if (place.row > 0) {
        add_gaps(work, above, into.of[NP_DOWN_GAP], NP_DOWN_GAP,
                 np_gotoh_gap(table, place.column, table->second.length));
    }
    if (has_left) {
        add_gaps(work, vertices_of(work, place.row) + place.column - 1, into.of[NP_RIGHT_GAP],
                 NP_RIGHT_GAP, np_gotoh_gap(table, place.row, table->first.length));
    }
}

static void mark_ends(sweep *work, np_place place, cell_vertices cell, bool ends) {
    const np_gotoh *table = work->table;
    if (ends) {
        np_assembly_mark(&work->assembly, cell.of[NP_PAIR], NEARPATH_TARGET, NULL);
    }
    bool first = place.row == 0 && place.column == 0;
    bool last = place.row == table->first.length && place.column == table->second.length;
    for (np_move move = NP_PAIR; table->mode != NP_LOCAL && (first || last) && move < NP_JOINED;
         move++) {
        if (cell.of[move] != ABSENT) {
            np_assembly_mark(&work->assembly, cell.of[move],
                             first ? NEARPATH_SOURCE : NEARPATH_TARGET, NULL);
        }
    }
}

/* Returns the vertices that later cells may go on from. */
static cell_vertices add_cell(sweep *work, np_place place, const bool goes_on[NP_JOINED],
                              bool ends) {
    cell_vertices into = NO_VERTICES;
    cell_vertices onward = NO_VERTICES;
    nearpath_id vertex = ABSENT;
    for (place.move = NP_PAIR; place.move < NP_JOINED; place.move++) {
        if (!goes_on[place.move] && !(ends && place.move == NP_PAIR)) {
            continue;
        }
        bool shared = work->linear && vertex != ABSENT;
        into.of[place.move] = vertex = shared ? vertex : add_vertex(work, place);
        onward.of[place.move] = goes_on[place.move] && !shared ? vertex : ABSENT;
    }
    add_arrivals(work, place, into);
    mark_ends(work, place, into, ends);
    return onward;
}

static void add_row(sweep *work, size_t row, const np_cell *backward) {
    np_cell *forward = work->forward + row % 2 * work->width;
    np_gotoh_forward(work->table, row, (np_band){work->begin, work->width},
                     work->forward + (row + 1) % 2 * work->width, forward);
    cell_vertices *vertices = vertices_of(work, row);
    size_t first_kept = work->width;
    for (size_t column = work->begin; column < work->width && work->assembly.status == NEARPATH_OK;
         column++) {
        np_place place = {(uint32_t)row, (uint32_t)column, NP_PAIR};
        bool goes_on[NP_JOINED];
        bool ends = may_end(work, place, forward[column].after[NP_PAIR]);
        bool kept = ends;
        for (np_move move = NP_PAIR; move < NP_JOINED; move++) {
            goes_on[move] =
                may_go_on(work, forward[column].after[move], backward[column].after[move]);
            kept |= goes_on[move];
        }
        vertices[column] = kept ? add_cell(work, place, goes_on, ends) : NO_VERTICES;
        first_kept = kept && column < first_kept ? column : first_kept;
    }
    /* The best way to a kept vertex passes through kept ones, unless it may start anywhere. */
    if (work->table->mode != NP_LOCAL && first_kept < work->width) {
        work->begin = first_kept;
    }
}

static void spend_on_row(sweep *work, size_t columns, double fraction) {
    np_run_report(work->assembly.run, "aligning", fraction);
    if (work->assembly.status == NEARPATH_OK) {
        work->assembly.status = np_run_spend(work->assembly.run, (double)(CELL_WORK * columns));
    }
}

/* Fills the checkpoints and returns the best score. */
static int64_t sweep_back(sweep *work) {
    size_t last = work->table->first.length;
    int64_t best = NP_NO_SCORE;
    const np_cell *below = NULL;
    for (size_t row = last + 1; row-- > 0 && work->assembly.status == NEARPATH_OK;) {
        np_cell *cells = row > 0 && row % work->block_rows == 0
                             ? work->checkpoints + (row / work->block_rows - 1) * work->width
                             : work->forward + row % 2 * work->width;
        int64_t start = np_gotoh_backward(work->table, row, 0, below, cells);
        best = work->table->mode != NP_LOCAL || start > best ? start : best;
        below = cells;
        spend_on_row(work, work->width, 0.5 * (double)(last - row) / (double)last);
    }
    return best;
}

static void sweep_block(sweep *work, size_t top) {
    size_t last = work->table->first.length;
    size_t count = top + work->block_rows <= last ? work->block_rows : last + 1 - top;
    double fraction = 0.5 + 0.5 * (double)top / (double)last;
    const np_cell *below = work->checkpoints + top / work->block_rows * work->width;
    for (size_t i = count; i-- > 0 && work->assembly.status == NEARPATH_OK;) {
        np_gotoh_backward(work->table, top + i, work->begin, below, work->block + i * work->width);
        below = work->block + i * work->width;
        spend_on_row(work, work->width - work->begin, fraction);
    }
    for (size_t i = 0; i < count && work->assembly.status == NEARPATH_OK; i++) {
        add_row(work, top + i, work->block + i * work->width);
        spend_on_row(work, 2 * (work->width - work->begin), fraction);
    }
}

static void sweep_table(sweep *work, const np_settings *settings) {
    const np_gotoh *table = work->table;
    int64_t cutoff = np_cutoff(settings, sweep_back(work), table->scoring->exponent);
    work->lattice->partial = cutoff > NP_NO_SCORE;
    work->cutoff = cutoff > NP_NO_SCORE / 2 ? cutoff : NP_NO_SCORE / 2;
    for (size_t top = 0; top <= table->first.length; top += work->block_rows) {
        sweep_block(work, top);
    }
    /* With no alignment at all, the graph still needs ends, or it would take every vertex for one.
     */
    if (work->assembly.vertex_count == 0) {
        np_place corner = {0, 0, NP_JOINED};
        np_assembly_mark(&work->assembly, add_vertex(work, corner), NEARPATH_SOURCE, NULL);
        np_assembly_mark(&work->assembly, add_vertex(work, corner), NEARPATH_TARGET, NULL);
    }
}

nearpath_status np_alignments_build(const np_gotoh *table, const np_settings *settings, np_run *run,
                                    np_alignments *lattice) {
    size_t height = table->first.length + 1;
    size_t width = table->second.length + 1;
    if ((double)table->scoring->largest * (double)(height + width) > 0x1p58) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the scores have too many digits for sequences this long; round them");
    }
    sweep work = {.table = table,
                  .lattice = lattice,
                  .assembly = np_assembly_start(1, run),
                  .linear =
                      table->mode != NP_LOCAL && table->scoring->open == table->scoring->extend,
                  .width = width,
                  .block_rows = (size_t)sqrt((double)height) + 1};
    if (table->mode != NP_LOCAL && !np_cutoff_wanted(settings)) {
        np_assembly_expect(
            &work.assembly, (work.linear ? 3 : 10) * (double)height * (double)width,
            "; with --within or --min only the cells that can meet the limit are built");
    }
    if (work.assembly.status == NEARPATH_OK) {
        work.checkpoints = np_run_array(run, (2 * work.block_rows + 2) * width, sizeof(np_cell));
        work.vertices = np_run_array(run, 2 * width, sizeof(cell_vertices));
        if (work.checkpoints && work.vertices) {
            work.block = work.checkpoints + work.block_rows * width;
            work.forward = work.block + work.block_rows * width;
            sweep_table(&work, settings);
        } else {
            work.assembly.status = np_run_refused(run);
        }
    }
    np_run_free(run, work.checkpoints);
    np_run_free(run, work.vertices);
    return np_assembly_finish(&work.assembly, &lattice->graph);
}
