#include "problems/denovo/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problems/common/assembly.h"

enum { LINE_WORK = 300 };

bool np_spectrum_starts(np_span line) {
    return np_span_skip(&line, "BEGIN") && np_span_skip(&line, "IONS");
}

static bool ends_spectrum(np_span line) {
    return np_span_skip(&line, "END") && np_span_skip(&line, "IONS");
}

static bool is_parameter(np_span line) { return !np_is_digit(*line.at) && np_span_has(line, '='); }

np_span np_spectrum_value(np_span block, const char *key) {
    np_span none = {block.at, 0};
    for (np_span line; np_next_line(&block, &line) && !ends_spectrum(line);) {
        if (np_span_skip(&line, key) && np_span_skip(&line, "=")) {
            return np_span_trim(line);
        }
    }
    return none;
}

np_span np_spectrum_trailer(np_span block) {
    np_span line;
    while (np_next_line(&block, &line) && !ends_spectrum(line)) {
    }
    return block;
}

nearpath_status np_spectrum_check_outside(const np_excerpt *block, np_span lines) {
    for (np_span line; np_next_content(&lines, "", &line);) {
        np_span words[2];
        np_split_words(line, words, 2);
        if (ends_spectrum(line) || (np_span_is_number(words[0]) && np_span_is_number(words[1]))) {
            return NP_FAIL_AT(block, line, "there is no BEGIN IONS before '%.*s'", NP_SHOW(line));
        }
    }
    return NEARPATH_OK;
}

nearpath_status np_spectrum_read_charge(const np_excerpt *source, np_span text, int *charge) {
    if (np_count_words(text, ",") > 1) {
        return NP_FAIL_AT(source, text, "'%.*s' is more than one charge; choose with --charge",
                          NP_SHOW(text));
    }
    text.length -= text.length > 0 && text.at[text.length - 1] == '+';
    int64_t value = 0;
    nearpath_status status =
        np_excerpt_whole(source, text, "a positive charge", 1, NP_MOST_CHARGE, &value);
    *charge = (int)value;
    return status;
}

static nearpath_status take_amount(const np_excerpt *block, np_span *line, const char *what,
                                   double *amount) {
    np_span word = np_take_word(line, "");
    nearpath_number number;
    nearpath_status status = np_excerpt_number(block, word, what, &number);
    if (status) {
        return status;
    }
    *amount = np_number_to_double(number);
    if (*amount < 0 || !isfinite(*amount)) {
        return NP_FAIL_AT(block, word, "%s cannot be '%.*s'", what, NP_SHOW(word));
    }
    return NEARPATH_OK;
}

static nearpath_status read_peak(const np_excerpt *block, np_span line, np_spectrum *spectrum) {
    np_peak peak = {.intensity = 1};
    nearpath_status status = take_amount(block, &line, "the m/z of a peak", &peak.position);
    if (!status && line.length > 0) {
        status = take_amount(block, &line, "an intensity", &peak.intensity);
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

static nearpath_status read_peaks(const np_excerpt *block, np_run *run, np_spectrum *spectrum) {
    nearpath_status status = NEARPATH_OK;
    np_span rest = block->text;
    np_span_cut(&rest, '\n');
    for (np_span line; !status && np_next_content(&rest, "", &line);) {
        if (ends_spectrum(line)) {
            return np_spectrum_check_outside(block, rest);
        }
        status = np_run_spend(run, LINE_WORK);
        status = status || is_parameter(line) ? status : read_peak(block, line, spectrum);
    }
    return status ? status : NP_FAIL_AT(block, rest, "END IONS is missing");
}

nearpath_status np_spectrum_read(const np_excerpt *block, np_run *run, np_pool *pool,
                                 np_spectrum *spectrum) {
    np_span text = block->text;
    spectrum->peaks = np_assembly_array(run, pool, np_span_count(text, '\n'), sizeof(np_peak));
    if (!spectrum->peaks) {
        return np_run_refused(run);
    }
    nearpath_status status = read_peaks(block, run, spectrum);
    if (status) {
        return status;
    }
    qsort(spectrum->peaks, spectrum->peak_count, sizeof(np_peak), more_intense_first);
    spectrum->charge = np_spectrum_value(text, "CHARGE");
    spectrum->peptide = np_spectrum_value(text, "SEQ");
    if (spectrum->peptide.length == 0) {
        spectrum->peptide = np_spectrum_value(text, "SEQUENCE");
    }
    np_span precursor = np_spectrum_value(text, "PEPMASS");
    return take_amount(block, &precursor, "PEPMASS", &spectrum->precursor);
}
