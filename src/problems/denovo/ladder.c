#include "problems/denovo/ladder.h"

#include <math.h>

#include "problems/common/assembly.h"
#include "problems/common/cutoff.h"

enum { MOST_CELLS = 1 << 27, TRYPTIC_REWARD = 12, UNREACHED = INT32_MIN / 2 };

/* Roundings are whole numbers of such parts of a step. A residue is off by half a step at most and
 * a peptide has some 300 residues at most, so their sums stay far below NO_RUN. */
enum { STEP_PARTS = 1 << 16, NO_RUN = 1 << 29 };

enum { SOURCE, TARGET };

static nearpath_status spend_on_cell(const np_ladder *ladder, np_run *run) {
    return np_run_spend(run, 2 * (double)ladder->search->residues.count);
}

/* ---- Which peptides there are ---- */

static nearpath_status find_totals(np_ladder *ladder, np_run *run) {
    const np_residues *residues = &ladder->search->residues;
    np_tolerance tolerance = ladder->search->precursor;
    /* A tolerance in ppm is a share of the peptide's mass, as the errors that are printed are. */
    double share = tolerance.relative ? np_tolerance_at(tolerance, 1) : 0;
    double daltons = tolerance.relative ? 0 : tolerance.amount;
    ladder->least_mass = ladder->mass / (1 + share) - daltons - NP_WATER;
    ladder->most_mass = ladder->mass / (1 - share) + daltons - NP_WATER;
    /* A peptide's steps to a dalton are a mean of those of its residues. */
    double fewest = INFINITY;
    double most = 0;
    for (size_t i = 0; i < residues->count; i++) {
        fewest = fmin(fewest, residues->items[i].steps / residues->items[i].mass);
        most = fmax(most, residues->items[i].steps / residues->items[i].mass);
    }
    if (ladder->most_mass * most > (double)MOST_CELLS) {
        return NP_FAIL(run->error, NEARPATH_BAD_ARGUMENT,
                       "the grid of masses is too fine for this peptide");
    }
    ladder->lightest = (uint32_t)fmax(1, floor(ladder->least_mass * fewest));
    ladder->heaviest = (uint32_t)fmax(1, ceil(ladder->most_mass * most));
    return NEARPATH_OK;
}

/* Each residue's own rounding is widened by a part, which covers the errors of doubles. */
static nearpath_status find_roundings(np_ladder *ladder, np_run *run) {
    const np_residues *residues = &ladder->search->residues;
    np_rounding own[NP_MOST_RESIDUES];
    for (size_t i = 0; i < residues->count; i++) {
        double excess = residues->items[i].mass / residues->step - residues->items[i].steps;
        int32_t parts = (int32_t)lround(excess * (double)STEP_PARTS);
        own[i] = (np_rounding){parts - 1, parts + 1};
    }
    for (uint32_t cell = 1; cell <= ladder->heaviest; cell++) {
        ladder->roundings[cell] = (np_rounding){NO_RUN, -NO_RUN};
    }
    nearpath_status status = NEARPATH_OK;
    for (uint32_t cell = 0; cell <= ladder->heaviest && !status; cell++) {
        np_rounding here = ladder->roundings[cell];
        if (here.least > here.most) {
            continue;
        }
        ladder->cells[ladder->cell_count++] = cell;
        for (size_t i = 0; i < residues->count; i++) {
            if (cell + residues->items[i].steps <= ladder->heaviest) {
                np_rounding *next = &ladder->roundings[cell + residues->items[i].steps];
                np_rounding sum = {here.least + own[i].least, here.most + own[i].most};
                next->least = sum.least < next->least ? sum.least : next->least;
                next->most = sum.most > next->most ? sum.most : next->most;
            }
        }
        status = spend_on_cell(ladder, run);
    }
    return status;
}

/* Whether the exact masses of the peptides with this prefix and suffix reach the tolerance. If not,
 * the vertex is left out, and no peptide within the tolerance goes with it. */
static bool is_vertex(const np_ladder *ladder, uint32_t prefix, uint32_t suffix) {
    np_rounding first = ladder->roundings[prefix];
    np_rounding second = ladder->roundings[suffix];
    double step = ladder->search->residues.step;
    double part = step / (double)STEP_PARTS;
    double mass = (prefix + suffix) * step;
    return second.least <= second.most &&
           mass + (first.least + second.least) * part <= ladder->most_mass &&
           mass + (first.most + second.most) * part >= ladder->least_mass;
}

/* ---- Scores ---- */

static inline bool may_follow(const np_residue *residue, uint32_t prefix, uint32_t total) {
    return prefix + residue->steps <= total && (prefix == 0 ? residue->first : residue->later);
}

/* What a residue that ends in cell `end` scores, with the cleavage after it. */
static inline int32_t edge_score(const np_ladder *ladder, const np_residue *residue, uint32_t end,
                                 uint32_t total) {
    if (end < total) {
        return ladder->prefix_score[end] + ladder->suffix_score[total - end] - residue->cost;
    }
    bool cut_site = ladder->search->tryptic && (residue->letter == 'K' || residue->letter == 'R');
    return (cut_site ? TRYPTIC_REWARD : 0) - residue->cost;
}

int64_t np_ladder_score(const np_ladder *ladder, const uint8_t *residues, size_t count) {
    const np_residue *items = ladder->search->residues.items;
    uint32_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += items[residues[i]].steps;
    }
    int64_t score = 0;
    uint32_t end = 0;
    for (size_t i = 0; i < count; i++) {
        end += items[residues[i]].steps;
        score += edge_score(ladder, &items[residues[i]], end, total);
    }
    return score;
}

/* Sets `after`, for each cell up to the total, to the best score of a suffix that follows it. */
static nearpath_status sweep_back(const np_ladder *ladder, uint32_t total, np_run *run,
                                  int32_t *after, double *edge_count) {
    const np_residues *residues = &ladder->search->residues;
    nearpath_status status = NEARPATH_OK;
    after[0] = UNREACHED;
    for (size_t index = is_vertex(ladder, 0, total) ? ladder->cell_count : 0;
         index-- > 0 && !status;) {
        uint32_t cell = ladder->cells[index];
        after[cell] = cell == total ? 0 : UNREACHED;
        if (cell >= total || !is_vertex(ladder, cell, total - cell)) {
            continue;
        }
        int32_t best = UNREACHED;
        uint32_t degree = 0;
        for (size_t i = 0; i < residues->count; i++) {
            const np_residue *residue = &residues->items[i];
            uint32_t end = cell + residue->steps;
            if (may_follow(residue, cell, total) && after[end] != UNREACHED) {
                int32_t score = edge_score(ladder, residue, end, total) + after[end];
                best = score > best ? score : best;
                degree++;
            }
        }
        after[cell] = best;
        *edge_count += degree;
        status = spend_on_cell(ladder, run);
    }
    return status;
}

static nearpath_status find_bests(np_ladder *ladder, np_run *run) {
    int32_t *after = np_run_array(run, (size_t)ladder->heaviest + 1, sizeof *after);
    if (!after) {
        return np_run_refused(run);
    }
    nearpath_status status = NEARPATH_OK;
    ladder->best = NP_NO_SCORE;
    for (uint32_t total = ladder->lightest; total <= ladder->heaviest && !status; total++) {
        status = sweep_back(ladder, total, run, after, &ladder->edge_count);
        ladder->bests[total - ladder->lightest] = after[0];
        ladder->best = after[0] != UNREACHED && after[0] > ladder->best ? after[0] : ladder->best;
    }
    np_run_free(run, after);
    return status;
}

nearpath_status np_ladder_make(np_ladder *ladder, const np_spectrum *spectrum, np_run *run,
                               np_pool *pool) {
    nearpath_status status = find_totals(ladder, run);
    if (status) {
        return status;
    }
    size_t size = (size_t)ladder->heaviest + 1;
    ladder->roundings = np_assembly_array(run, pool, size, sizeof(np_rounding));
    ladder->cells = np_assembly_array(run, pool, size, sizeof(uint32_t));
    ladder->prefix_score = np_assembly_array(run, pool, size, 2);
    ladder->bests = np_assembly_array(run, pool, size - ladder->lightest, sizeof(int32_t));
    if (!ladder->roundings || !ladder->cells || !ladder->prefix_score || !ladder->bests) {
        return np_run_refused(run);
    }
    ladder->suffix_score = ladder->prefix_score + size;
    status = find_roundings(ladder, run);
    status = status ? status : np_ladder_score_ions(ladder, spectrum, run);
    return status ? status : find_bests(ladder, run);
}

/* ---- The graph ---- */

/* The arrays go by cell, and serve one total after another. */
typedef struct construction {
    const np_ladder *ladder;
    int64_t cutoff;
    bool chances;
    np_assembly assembly;
    np_peptides *peptides;
    size_t edge_capacity;
    int32_t *before, *after; /* the best score of a prefix, and of a suffix */
    nearpath_id *vertices;   /* where `before` is reached */
} construction;

static void add_edge(construction *work, uint32_t cell, uint8_t kind, uint32_t total) {
    const np_residue *residue = &work->ladder->search->residues.items[kind];
    uint32_t end = cell + residue->steps;
    int32_t score = edge_score(work->ladder, residue, end, total);
    int32_t so_far = work->before[cell] + score;
    if (work->after[end] == UNREACHED || so_far + work->after[end] < work->cutoff) {
        return;
    }
    np_assembly *assembly = &work->assembly;
    if (!np_reserve((void *)&work->peptides->edges, &work->edge_capacity, assembly->edge_count + 1,
                    sizeof(np_peptide_edge))) {
        assembly->status = NP_OUT_OF_MEMORY(assembly->run->error);
        return;
    }
    work->peptides->edges[assembly->edge_count] = (np_peptide_edge){cell, total - end, kind};
    if (work->before[end] == UNREACHED) {
        work->vertices[end] = end == total ? TARGET : np_assembly_vertex(assembly);
    }
    work->before[end] = so_far > work->before[end] ? so_far : work->before[end];
    nearpath_number weight = np_number_make(score, 0, false);
    /* Each of the 20 amino acids has the same chance, and L stands for two. */
    nearpath_number chance = np_number_make(residue->letter == 'L' ? 10 : 5, -2, false);
    np_assembly_edge(assembly, work->vertices[cell], work->vertices[end], &weight,
                     work->chances ? &chance : NULL);
}

/* The best prefix of a vertex that is kept has only edges that are kept, so one pass will do. */
static void add_total(construction *work, uint32_t total) {
    const np_ladder *ladder = work->ladder;
    const np_residues *residues = &ladder->search->residues;
    np_assembly *assembly = &work->assembly;
    assembly->status = sweep_back(ladder, total, assembly->run, work->after, &(double){0});
    for (size_t index = 1; index < ladder->cell_count; index++) {
        work->before[ladder->cells[index]] = UNREACHED;
    }
    work->before[0] = 0;
    work->vertices[0] = SOURCE;
    for (size_t index = 0; ladder->cells[index] < total; index++) {
        uint32_t cell = ladder->cells[index];
        for (size_t i = 0;
             work->before[cell] != UNREACHED && i < residues->count && !assembly->status; i++) {
            if (may_follow(&residues->items[i], cell, total)) {
                add_edge(work, cell, (uint8_t)i, total);
            }
        }
    }
}

nearpath_status np_ladder_graph(const np_ladder *ladder, int64_t cutoff, bool chances, np_run *run,
                                np_peptides *peptides) {
    size_t size = (size_t)ladder->heaviest + 1;
    int32_t *arrays = np_run_array(run, 3 * size, sizeof *arrays);
    if (!arrays) {
        return np_run_refused(run);
    }
    construction work = {.ladder = ladder,
                         .cutoff = cutoff,
                         .chances = chances,
                         .assembly = np_assembly_start(1, run),
                         .peptides = peptides,
                         .before = arrays,
                         .after = arrays + size,
                         .vertices = (nearpath_id *)(arrays + 2 * size)};
    if (cutoff == NP_NO_SCORE) {
        np_assembly_expect(&work.assembly, ladder->edge_count,
                           "; with --within or --min, only the best peptides are built");
    }
    np_assembly_chain(&work.assembly, TARGET);
    for (uint32_t total = ladder->lightest; total <= ladder->heaviest && !work.assembly.status;
         total++) {
        int32_t best = ladder->bests[total - ladder->lightest];
        if (best != UNREACHED && best >= cutoff) {
            add_total(&work, total);
        }
    }
    np_run_free(run, arrays);
    return np_assembly_finish(&work.assembly, &peptides->graph);
}
