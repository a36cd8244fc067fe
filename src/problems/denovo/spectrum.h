/* One record of an MGF file. */
#ifndef NP_PROBLEMS_DENOVO_SPECTRUM_H
#define NP_PROBLEMS_DENOVO_SPECTRUM_H

#include "problems/common/scan.h"

enum { NP_MOST_CHARGE = 100 };

typedef struct np_peak {
    double position, intensity; /* the position is m/z */
} np_peak;

/* Values of keys are empty where the key is absent. */
typedef struct np_spectrum {
    np_scan charge, peptide;
    double precursor;
    np_peak *peaks; /* the most intense first */
    size_t peak_count;
} np_spectrum;

bool np_spectrum_starts(np_scan line);

/* The value of a key such as TITLE in a record, or in the lines before the first. */
np_scan np_spectrum_value(np_scan block, const char *key);

nearpath_status np_spectrum_read(np_scan block, np_run *run, np_pool *pool, np_spectrum *spectrum);

/* Reads one positive charge, such as 2 or 2+. */
nearpath_status np_spectrum_read_charge(np_scan text, int *charge);

#endif
