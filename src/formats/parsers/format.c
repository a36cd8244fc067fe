#include "formats/parsers/format.h"

/* Those with the plainest signs come first. An edge list is whatever is nothing else. */
static const np_format *const formats[] = {
    &np_matrix_format, &np_graphml_format,   &np_json_format, &np_dot_format,   &np_psplib_format,
    &np_dimacs_format, &np_bench_format,     &np_slf_format,  &np_kaldi_format, &np_tasks_format,
    &np_rcsp_format,   &np_patterson_format, &np_fst_format,  &np_edges_format,
};

enum { FORMAT_COUNT = sizeof formats / sizeof(void *) };

const nearpath_reader_help *nearpath_reader_formats(size_t index) {
    return index < FORMAT_COUNT ? &formats[FORMAT_COUNT - 1 - index]->help : NULL;
}

const np_format *np_format_named(const char *name) {
    char ending[32];
    size_t length = 0;
    np_append(ending, sizeof ending, &length, ".%s", name);
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (np_span_is(np_span_of(name), formats[i]->help.name) ||
            np_span_rank(np_span_of(ending), formats[i]->help.argument)) {
            return formats[i];
        }
    }
    return NULL;
}

/* The last ending of a file's name that says more than that it is packed, or text. */
static np_span telling_ending(const char *name) {
    size_t end = strlen(name);
    for (size_t after = end; after > 0 && name[after - 1] != '/'; after--) {
        size_t at = after - 1;
        np_span ending = {name + at, end - at};
        if (name[at] == '.' && !np_span_rank(ending, ".gz .tar .tgz .txt")) {
            return ending;
        }
        end = name[at] == '.' ? at : end;
    }
    return np_span_of("");
}

static const np_format *first_format(const np_span *ending, const np_sample *sample) {
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        const np_format *format = formats[i];
        if ((!ending || np_span_rank(*ending, format->help.argument)) &&
            (!sample || format->fits(*sample))) {
            return format;
        }
    }
    return NULL;
}

nearpath_status np_format_detect(np_text *text, const np_settings *settings,
                                 const np_format **format) {
    np_sample sample;
    nearpath_status status = np_text_peek(text, NP_SAMPLE_BYTES, &sample);
    if (status) {
        return status;
    }
    if (sample.whole && np_span_trim(sample.text).length == 0) {
        return NP_TEXT_FAIL(text, "it is empty, so there are no edges in it");
    }
    const char *given = np_setting(settings, "format");
    np_span ending = telling_ending(np_text_name(text));
    const np_format *named = given ? np_format_named(given) : first_format(&ending, NULL);
    if (named == &np_edges_format && !(given && np_span_is(np_span_of(given), "edges"))) {
        *format = np_tasks_format.fits(sample) ? &np_tasks_format : named;
    } else if (given) {
        *format = named;
    } else {
        *format = first_format(&ending, &sample);
        *format = *format ? *format : first_format(NULL, &sample);
        *format = *format ? *format : named ? named : &np_edges_format;
    }
    return NEARPATH_OK;
}
