/* Gotoh's table of two sequences: the best scores up to each cell and on from it, and the graph of
 * the cells that can lie on an alignment within the limit. */
#ifndef NP_PROBLEMS_ALIGN_TABLE_H
#define NP_PROBLEMS_ALIGN_TABLE_H

#include "problems/align/scoring.h"
#include "problems/common/cutoff.h"

typedef enum np_align_mode { NP_GLOBAL, NP_LOCAL, NP_SEMIGLOBAL } np_align_mode;

/* The last column of an alignment so far. Down takes a residue of the first sequence alone, and
 * right one of the second. NP_JOINED is the graph's own: any of the three, before a pair. */
typedef enum np_move { NP_PAIR, NP_DOWN_GAP, NP_RIGHT_GAP, NP_JOINED } np_move;

/* Cell (row, column) is where `row` residues of the first sequence and `column` of the second are
 * used up. */
typedef struct np_gotoh {
    np_sequence first, second;
    const np_scheme *scoring;
    np_align_mode mode;
} np_gotoh;

/* A score for each last column. Anything below NP_NO_SCORE / 2 means that there is no alignment. */
typedef struct np_cell {
    int64_t after[NP_JOINED];
} np_cell;

typedef struct np_gap {
    int64_t open, extend;
} np_gap;

/* The scores of gaps along row or column `line`, of those from 0 to `last`. */
static inline np_gap np_gotoh_gap(const np_gotoh *table, size_t line, size_t last) {
    bool free_end = table->mode == NP_SEMIGLOBAL && (line == 0 || line == last);
    return free_end ? (np_gap){0, 0} : (np_gap){table->scoring->open, table->scoring->extend};
}

/* The columns from `begin` up to `end`. */
typedef struct np_band {
    size_t begin, end;
} np_band;

/* The best scores from the start to the cells of a row, given those of the row above. Both are only
 * read and written within the band; what lies to its left counts as out of reach. */
void np_gotoh_forward(const np_gotoh *table, size_t row, np_band band, const np_cell *above,
                      np_cell *cells);

/* Likewise from the cells to the end, from the row below, for the columns from `begin` on. Local
 * alignments have to go on by one column at least. Returns the best that starts in this row. */
int64_t np_gotoh_backward(const np_gotoh *table, size_t row, size_t begin, const np_cell *below,
                          np_cell *cells);

typedef struct np_place {
    uint32_t row, column;
    np_move move;
} np_place;

typedef struct np_alignments {
    nearpath_graph *graph;
    np_place *places; /* of each vertex; from malloc, whatever the status */
    size_t place_capacity;
    bool partial; /* cells that cannot meet the limit may have been left out */
} np_alignments;

nearpath_status np_alignments_build(const np_gotoh *table, const np_settings *settings, np_run *run,
                                    np_alignments *lattice);

#endif
