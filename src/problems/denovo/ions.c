/* What a cleavage earns: the evidence of its b and y ions. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problems/denovo/ladder.h"

enum { RANK_CLASSES = 8, MOST_PEAKS = (1 << RANK_CLASSES) - 1, EDGE_PENALTY = 6 };

typedef struct ion_kind {
    bool suffix; /* y, not b */
    int charge;
    /* For precursors of charge up to 2 and above it; by intensity ranks 1, 2 to 3, 4 to 7, ... */
    int8_t reward[2][RANK_CLASSES];
} ion_kind;

/* Log odds in half bits, of true cleavages against shuffled ones in HCD spectra of MassIVE-KB. */
static const ion_kind IONS[] = {
    {true, 1, {{18, 18, 18, 18, 15, 11, 7, 4}, {15, 13, 13, 13, 12, 10, 8, 5}}},
    {false, 1, {{10, 10, 10, 8, 7, 5, 4, 2}, {8, 8, 8, 8, 7, 6, 5, 3}}},
    {true, 2, {{7, 6, 6, 6, 6, 5, 3, 2}, {11, 11, 10, 10, 8, 8, 6, 4}}},
    {false, 2, {{0}, {4, 4, 4, 4, 4, 4, 3, 2}}}};
static const int8_t CLEAVAGE_COST[2] = {5, 3};

static size_t used_peaks(const np_spectrum *spectrum) {
    return spectrum->peak_count < MOST_PEAKS ? spectrum->peak_count : MOST_PEAKS;
}

/* The cell, not rounded, of the prefix or suffix that would put this ion on the peak; and how many
 * cells to either side are within the tolerance. */
typedef struct window {
    double centre, radius;
} window;

static window window_of(const np_ladder *ladder, const ion_kind *ion, np_peak peak) {
    double step = ladder->search->residues.step;
    double fragment = (peak.position - NP_PROTON) * ion->charge;
    return (window){(ion->suffix ? fragment - NP_WATER : fragment) / step,
                    np_tolerance_at(ladder->search->fragment, peak.position) * ion->charge / step};
}

/* What the peak of this index earns for a cell; nothing below 0. */
static int earned(const np_ladder *ladder, const ion_kind *ion, size_t peak, window near,
                  uint32_t cell) {
    double off = (cell - near.centre) / near.radius;
    int rank_class = 31 - __builtin_clz((unsigned)peak + 1);
    int reward = fabs(off) <= 1 ? ion->reward[ladder->charge > 2][rank_class] -
                                      (int)((double)EDGE_PENALTY * fabs(off))
                                : 0;
    return reward > 0 && ion->charge <= ladder->charge ? reward : 0;
}

static void find_ion(const np_ladder *ladder, const np_spectrum *spectrum, const ion_kind *ion,
                     int8_t *best) {
    for (size_t peak = 0; peak < used_peaks(spectrum); peak++) {
        window near = window_of(ladder, ion, spectrum->peaks[peak]);
        double first = fmax(ceil(near.centre - near.radius), 0);
        double last = fmin(floor(near.centre + near.radius), ladder->heaviest);
        if (!(first <= last && near.radius > 0 && isfinite(near.centre))) {
            continue;
        }
        for (uint32_t cell = (uint32_t)first; cell <= (uint32_t)last; cell++) {
            int reward = earned(ladder, ion, peak, near, cell);
            best[cell] = (int8_t)(reward > best[cell] ? reward : best[cell]);
        }
    }
}

nearpath_status np_ladder_score_ions(np_ladder *ladder, const np_spectrum *spectrum, np_run *run) {
    size_t size = (size_t)ladder->heaviest + 1;
    int8_t *best = np_run_array(run, size, 1);
    if (!best) {
        return np_run_refused(run);
    }
    memset(ladder->prefix_score, -CLEAVAGE_COST[ladder->charge > 2], size);
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < sizeof IONS / sizeof *IONS && !status; i++) {
        memset(best, 0, size);
        find_ion(ladder, spectrum, &IONS[i], best);
        int8_t *scores = IONS[i].suffix ? ladder->suffix_score : ladder->prefix_score;
        for (size_t cell = 0; cell < size; cell++) {
            scores[cell] = (int8_t)(scores[cell] + best[cell]);
        }
        status = np_run_spend(run, (double)size);
    }
    np_run_free(run, best);
    return status;
}
