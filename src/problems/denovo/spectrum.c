#include "problems/denovo/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problems/common/assembly.h"

enum { LINE_WORK = 300 };

bool np_spectrum_starts(np_scan line) {
    return np_scan_skip(&line, "BEGIN") && np_scan_skip(&line, "IONS");
}

static bool ends_spectrum(np_scan line) {
    return np_scan_skip(&line, "END") && np_scan_skip(&line, "IONS");
}

np_scan np_spectrum_value(np_scan block, const char *key) {
    np_scan none = block;
    none.end = none.at;
    for (np_scan line; np_scan_line(&block, &line) && !ends_spectrum(line);) {
        if (np_scan_skip(&line, key) && np_scan_skip(&line, "=")) {
            return np_scan_trimmed(line);
        }
    }
    return none;
}

nearpath_status np_spectrum_read_charge(np_scan text, int *charge) {
    if (np_scan_word_count(text, ",") > 1) {
        return NP_SCAN_FAIL(text, "'%.*s' is more than one charge; choose with --charge",
                            NP_QUOTED(text));
    }
    text.end -= text.at < text.end && text.end[-1] == '+';
    int64_t value = 0;
    nearpath_status status = np_scan_whole(text, "a positive charge", 1, NP_MOST_CHARGE, &value);
    *charge = (int)value;
    return status;
}

static nearpath_status take_amount(np_scan *line, const char *what, double *amount) {
    np_scan word;
    np_scan_word(line, "", &word);
    nearpath_number number;
    nearpath_status status = np_scan_number(word, what, &number);
    if (status != NEARPATH_OK) {
        return status;
    }
    *amount = np_number_to_double(number);
    if (*amount < 0 || !isfinite(*amount)) {
        return NP_SCAN_FAIL(word, "%s cannot be '%.*s'", what, NP_QUOTED(word));
    }
    return NEARPATH_OK;
}

static nearpath_status read_peak(np_scan line, np_spectrum *spectrum) {
    np_peak peak = {.intensity = 1};
    nearpath_status status = take_amount(&line, "the m/z of a peak", &peak.position);
    if (status == NEARPATH_OK && line.at < line.end) {
        status = take_amount(&line, "an intensity", &peak.intensity);
    }
    if (status == NEARPATH_OK && peak.intensity > 0) {
        spectrum->peaks[spectrum->peak_count++] = peak;
    }
    return status;
}

static int more_intense_first(const void *a, const void *b) {
    const np_peak *first = a;
    const np_peak *second = b;
    int order = (first->intensity < second->intensity) - (first->intensity > second->intensity);
    return order ? order
                 : (first->position < second->position) - (first->position > second->position);
}

static nearpath_status read_peaks(np_scan rest, np_run *run, np_spectrum *spectrum) {
    nearpath_status status = NEARPATH_OK;
    np_scan line;
    np_scan_line(&rest, &line);
    while (status == NEARPATH_OK) {
        if (!np_scan_line(&rest, &line)) {
            return NP_SCAN_FAIL(rest, "END IONS is missing");
        }
        if (ends_spectrum(line)) {
            break;
        }
        status = np_run_spend(run, LINE_WORK);
        if (status == NEARPATH_OK &&
            (np_ascii_digit(*line.at) || !memchr(line.at, '=', np_scan_length(line)))) {
            status = read_peak(line, spectrum);
        }
    }
    if (status == NEARPATH_OK && np_scan_line(&rest, &line)) {
        return NP_SCAN_FAIL(line, "expected BEGIN IONS, not '%.*s'", NP_QUOTED(line));
    }
    return status;
}

nearpath_status np_spectrum_read(np_scan block, np_run *run, np_pool *pool, np_spectrum *spectrum) {
    spectrum->peaks = np_assembly_array(run, pool, np_scan_line_count(block), sizeof(np_peak));
    if (!spectrum->peaks) {
        return np_run_refused(run);
    }
    nearpath_status status = read_peaks(block, run, spectrum);
    if (status != NEARPATH_OK) {
        return status;
    }
    qsort(spectrum->peaks, spectrum->peak_count, sizeof(np_peak), more_intense_first);
    spectrum->charge = np_spectrum_value(block, "CHARGE");
    spectrum->peptide = np_spectrum_value(block, "SEQ");
    if (np_scan_length(spectrum->peptide) == 0) {
        spectrum->peptide = np_spectrum_value(block, "SEQUENCE");
    }
    np_scan precursor = np_spectrum_value(block, "PEPMASS");
    return take_amount(&precursor, "PEPMASS", &spectrum->precursor);
}
