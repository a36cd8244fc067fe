/* The recurrences. A path has fewer columns than would take a sum past 2^58, which the caller sees
 * to, so what starts from NP_NO_SCORE stays below half of it and never overflows. */
#include "problems/align/table.h"

static const np_cell UNREACHED = {{NP_NO_SCORE, NP_NO_SCORE, NP_NO_SCORE}};

static inline int64_t larger(int64_t a, int64_t b) { return a > b ? a : b; }

static inline int64_t best_of(np_cell cell) {
    return larger(cell.after[NP_PAIR], larger(cell.after[NP_DOWN_GAP], cell.after[NP_RIGHT_GAP]));
}

static inline int64_t gap_after(np_cell cell, np_move move, np_gap gap) {
    int64_t other = cell.after[move == NP_DOWN_GAP ? NP_RIGHT_GAP : NP_DOWN_GAP];
    return larger(larger(cell.after[NP_PAIR], other) + gap.open, cell.after[move] + gap.extend);
}

void np_gotoh_forward(const np_gotoh *table, size_t row, np_band band, const np_cell *above,
                      np_cell *cells) {
    size_t last = table->second.length;
    np_gap across = np_gotoh_gap(table, row, table->first.length);
    const int64_t *pairs = table->scoring->pair[row > 0 ? table->first.codes[row - 1] : 0];
    int64_t fresh = table->mode == NP_LOCAL ? 0 : NP_NO_SCORE;
    np_cell left = UNREACHED;
    for (size_t column = band.begin; column < band.end; column++) {
        np_cell cell = UNREACHED;
        if (row > 0 && column > band.begin) {
            cell.after[NP_PAIR] =
                larger(best_of(above[column - 1]), fresh) + pairs[table->second.codes[column - 1]];
        }
        if (row > 0) {
            cell.after[NP_DOWN_GAP] =
                gap_after(above[column], NP_DOWN_GAP, np_gotoh_gap(table, column, last));
        } else if (column == 0 && table->mode != NP_LOCAL) {
            cell.after[NP_PAIR] = 0;
        }
        cell.after[NP_RIGHT_GAP] = gap_after(left, NP_RIGHT_GAP, across);
        cells[column] = left = cell;
    }
}

static inline np_cell choose(int64_t paired, int64_t down, np_gap along, int64_t right,
                             np_gap across) {
    int64_t opened_down = larger(paired, down + along.open);
    return (np_cell){
        {[NP_PAIR] = larger(opened_down, right + across.open),
         [NP_DOWN_GAP] = larger(larger(paired, down + along.extend), right + across.open),
         [NP_RIGHT_GAP] = larger(opened_down, right + across.extend)}};
}

int64_t np_gotoh_backward(const np_gotoh *table, size_t row, size_t begin, const np_cell *below,
                          np_cell *cells) {
    size_t last = table->second.length;
    bool bottom = row == table->first.length;
    bool local = table->mode == NP_LOCAL;
    np_gap across = np_gotoh_gap(table, row, table->first.length);
    np_gap inner = {table->scoring->open, table->scoring->extend};
    const int64_t *pairs = table->scoring->pair[bottom ? 0 : table->first.codes[row]];
    int64_t stop = local ? 0 : NP_NO_SCORE;
    int64_t best_start = NP_NO_SCORE;
    cells[last] = bottom && !local
                      ? (np_cell){{0, 0, 0}}
                      : choose(NP_NO_SCORE, bottom ? NP_NO_SCORE : below[last].after[NP_DOWN_GAP],
                               np_gotoh_gap(table, last, last), NP_NO_SCORE, across);
    int64_t right = cells[last].after[NP_RIGHT_GAP];
    for (size_t column = last; column-- > begin;) {
        int64_t paired = NP_NO_SCORE;
        int64_t down = NP_NO_SCORE;
        if (!bottom) {
            paired =
                larger(below[column + 1].after[NP_PAIR], stop) + pairs[table->second.codes[column]];
            down = below[column].after[NP_DOWN_GAP];
        }
        cells[column] =
            choose(paired, down, column > 0 ? inner : np_gotoh_gap(table, 0, last), right, across);
        right = cells[column].after[NP_RIGHT_GAP];
        best_start = larger(best_start, paired);
    }
    return local ? best_start : cells[begin].after[NP_PAIR];
}
