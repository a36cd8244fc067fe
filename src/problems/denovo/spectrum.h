/* One record of an MGF file. */
#ifndef NP_PROBLEMS_DENOVO_SPECTRUM_H
#define NP_PROBLEMS_DENOVO_SPECTRUM_H

#include "formats/text/excerpt.h"

enum { NP_MOST_CHARGE = 100 };

typedef struct np_peak {
    double position, intensity; /* the position is m/z */
} np_peak;

/* Values of keys are empty where the key is absent. */
typedef struct np_spectrum {
    np_span charge, peptide;
    double precursor;
    np_peak *peaks; /* the most intense first */
    size_t peak_count;
} np_spectrum;

bool np_spectrum_starts(np_span line);

/* The value of a key such as TITLE in a record, or in the lines between two records. */
np_span np_spectrum_value(np_span block, const char *key);

/* What follows the END IONS of a record. */
np_span np_spectrum_trailer(np_span block);

/* Lines outside the records are left out, unless they are the remains of a spectrum. */
nearpath_status np_spectrum_check_outside(const np_excerpt *block, np_span lines);

nearpath_status np_spectrum_read(const np_excerpt *block, np_run *run, np_pool *pool,
                                 np_spectrum *spectrum);

/* Reads one positive charge, such as 2 or 2+. */
nearpath_status np_spectrum_read_charge(const np_excerpt *source, np_span text, int *charge);

#endif
