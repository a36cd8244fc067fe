#include "problems/denovo/ladder.h"

#include <math.h>

#include "problems/common/assembly.h"

enum { MOST_CELLS = 1 << 27, TRYPTIC_REWARD = 12, UNREACHED = INT32_MIN / 2, CELLS_A_CHECK = 4096 };

/* Whether a residue may follow the prefix of a cell; if so, where it leads and what it scores. */
static inline bool extend(const np_ladder *ladder, uint32_t cell, const np_residue *residue,
                          uint32_t *next, int32_t *score) {
    *next = cell + residue->steps;
    if (*next > ladder->heaviest || cell >= ladder->lightest ||
        !(cell == 0 ? residue->first : residue->later)) {
        return false;
    }
    bool cut_site = ladder->search->tryptic && (residue->letter == 'K' || residue->letter == 'R');
    *score = (*next < ladder->lightest ? ladder->cleavage[*next]
              : cut_site               ? TRYPTIC_REWARD
                                       : 0) -
             residue->cost;
    return true;
}

static nearpath_status spend(const np_ladder *ladder, uint32_t cell, np_run *run) {
    return cell % CELLS_A_CHECK
               ? NEARPATH_OK
               : np_run_spend(run, (double)(CELLS_A_CHECK * ladder->search->residues.count));
}

static nearpath_status sweep_forward(np_ladder *ladder, np_run *run) {
    const np_residues *residues = &ladder->search->residues;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t cell = 0; cell < ladder->lightest && status == NEARPATH_OK; cell++) {
        for (size_t i = 0; ladder->before[cell] != UNREACHED && i < residues->count; i++) {
            uint32_t next = 0;
            int32_t score = 0;
            if (extend(ladder, cell, &residues->items[i], &next, &score)) {
                score += ladder->before[cell];
                ladder->before[next] = score > ladder->before[next] ? score : ladder->before[next];
            }
        }
        status = spend(ladder, cell, run);
    }
    return status;
}

static nearpath_status sweep_back(np_ladder *ladder, np_run *run) {
    const np_residues *residues = &ladder->search->residues;
    nearpath_status status = NEARPATH_OK;
    for (uint32_t cell = ladder->lightest; cell-- > 0 && status == NEARPATH_OK;) {
        for (size_t i = 0; ladder->before[cell] != UNREACHED && i < residues->count; i++) {
            uint32_t next = 0;
            int32_t score = 0;
            if (extend(ladder, cell, &residues->items[i], &next, &score) &&
                ladder->after[next] != UNREACHED) {
                score += ladder->after[next];
                ladder->after[cell] = score > ladder->after[cell] ? score : ladder->after[cell];
            }
        }
        status = spend(ladder, cell, run);
    }
    return status;
}

nearpath_status np_ladder_make(np_ladder *ladder, const np_spectrum *spectrum, np_run *run,
                               np_pool *pool) {
    double step = ladder->search->residues.step;
    double tolerance = np_tolerance_at(ladder->search->precursor, ladder->mass);
    double heaviest = round((ladder->mass - NP_WATER + tolerance) / step);
    if (heaviest > (double)MOST_CELLS) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the grid of masses is too fine for this peptide");
    }
    ladder->lightest = (uint32_t)fmax(1, round((ladder->mass - NP_WATER - tolerance) / step));
    ladder->heaviest = (uint32_t)fmax(1, heaviest);
    ladder->cleavage = np_assembly_array(run, pool, ladder->lightest, sizeof(int16_t));
    ladder->before =
        np_assembly_array(run, pool, 2 * ((size_t)ladder->heaviest + 1), sizeof(int32_t));
    if (!ladder->cleavage || !ladder->before) {
        return np_run_refused(run);
    }
    ladder->after = ladder->before + ladder->heaviest + 1;
    for (uint32_t cell = 0; cell <= ladder->heaviest; cell++) {
        ladder->before[cell] = cell == 0 ? 0 : UNREACHED;
        ladder->after[cell] = cell >= ladder->lightest ? 0 : UNREACHED;
    }
    nearpath_status status = np_ladder_score_cleavages(ladder, spectrum, run);
    status = status == NEARPATH_OK ? sweep_forward(ladder, run) : status;
    return status == NEARPATH_OK ? sweep_back(ladder, run) : status;
}

bool np_ladder_best(const np_ladder *ladder, int64_t *best) {
    *best = ladder->after[0];
    return *best != UNREACHED;
}

bool np_ladder_score(const np_ladder *ladder, const uint8_t *residues, size_t count,
                     int64_t *score) {
    uint32_t cell = 0;
    *score = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t gain = 0;
        if (!extend(ladder, cell, &ladder->search->residues.items[residues[i]], &cell, &gain)) {
            return false;
        }
        *score += gain;
    }
    return cell >= ladder->lightest;
}

static bool reaches(int32_t before, int32_t score, int32_t after, int64_t cutoff) {
    return before != UNREACHED && after != UNREACHED && before + score + after >= cutoff;
}

/* Each of the 20 amino acids has the same chance, and L stands for two. */
static nearpath_number chance_of(const np_residue *residue) {
    return np_number_make(residue->letter == 'L' ? 10 : 5, -2, false);
}

static void add_edges(np_assembly *sketch, const np_ladder *ladder, const nearpath_id *vertices,
                      uint32_t cell, int64_t cutoff, bool chances, uint8_t *kinds) {
    const np_residues *residues = &ladder->search->residues;
    for (size_t i = 0; i < residues->count; i++) {
        uint32_t next = 0;
        int32_t score = 0;
        if (extend(ladder, cell, &residues->items[i], &next, &score) &&
            reaches(ladder->before[cell], score, ladder->after[next], cutoff)) {
            nearpath_number weight = np_number_make(score, 0, false);
            nearpath_number mass = chance_of(&residues->items[i]);
            kinds[sketch->edge_count] = (uint8_t)i;
            np_assembly_edge(sketch, vertices[cell], vertices[next], &weight,
                             chances ? &mass : NULL);
        }
    }
}

/* The two outermost cells are always kept, so that a graph without a peptide still has ends. */
static bool is_kept(const np_ladder *ladder, uint32_t cell, int64_t cutoff) {
    return cell == 0 || cell == ladder->heaviest ||
           reaches(ladder->before[cell], 0, ladder->after[cell], cutoff);
}

nearpath_status np_ladder_graph(const np_ladder *ladder, int64_t cutoff, bool chances, np_run *run,
                                np_pool *pool, np_peptides *peptides) {
    size_t count = 0;
    for (uint32_t cell = 0; cell <= ladder->heaviest; cell++) {
        count += is_kept(ladder, cell, cutoff);
    }
    peptides->cells = np_assembly_array(run, pool, count, sizeof(uint32_t));
    peptides->residues = np_assembly_array(run, pool, count, ladder->search->residues.count);
    nearpath_id *vertices = np_run_array(run, (size_t)ladder->heaviest + 1, sizeof(nearpath_id));
    if (!peptides->cells || !peptides->residues || !vertices) {
        np_run_free(run, vertices);
        return np_run_refused(run);
    }
    np_assembly sketch = np_assembly_start(1, run);
    for (uint32_t cell = 0; cell <= ladder->heaviest && sketch.status == NEARPATH_OK; cell++) {
        if (is_kept(ladder, cell, cutoff)) {
            vertices[cell] = np_assembly_vertex(&sketch);
            peptides->cells[vertices[cell]] = cell;
            if (cell == 0 || cell >= ladder->lightest) {
                np_assembly_mark(&sketch, vertices[cell],
                                 cell == 0 ? NEARPATH_SOURCE : NEARPATH_TARGET, NULL);
            }
        }
    }
    for (size_t vertex = 0; vertex < count && sketch.status == NEARPATH_OK; vertex++) {
        add_edges(&sketch, ladder, vertices, peptides->cells[vertex], cutoff, chances,
                  peptides->residues);
    }
    np_run_free(run, vertices);
    return np_assembly_finish(&sketch, &peptides->graph);
}
