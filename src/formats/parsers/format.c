#include "formats/parsers/format.h"

#include "formats/parsers/foreign.h"
#include "formats/table/columns.h"
#include "formats/table/square.h"

/* Those with the plainest signs come first. An edge list is whatever is nothing else. */
static const np_format *const formats[] = {
    &np_matrix_market_format, &np_tntp_format,      &np_graphml_format, &np_json_format,
    &np_gml_format,           &np_dot_format,       &np_dimacs_format,  &np_bench_format,
    &np_slf_format,           &np_psplib_format,    &np_kaldi_format,   &np_tasks_format,
    &np_rcsp_format,          &np_patterson_format, &np_fst_format,     &np_adjacency_format,
    &np_edges_format,
};

/* So many of them are known by how a file opens. The signs of the others lie further down. */
enum { KNOWN_BY_OPENING = 9 };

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

static bool is_table(const np_format *format) { return !format->fits; }

/* The first of the first `count` formats that has the ending and fits the sample, where given. */
static const np_format *first_format(size_t count, const np_span *ending, const np_sample *sample) {
    for (size_t i = 0; i < count; i++) {
        const np_format *format = formats[i];
        if ((!ending || np_span_rank(*ending, format->help.argument)) &&
            (!sample || (!is_table(format) && format->fits(*sample)))) {
            return format;
        }
    }
    return NULL;
}

/* A vertex may have any name, so the rows of a table can show any sign. The one rule between
 * formats is therefore that a file which opens with a table's header is not searched for signs
 * further down. Gives NULL for a table, and for what fits nothing. */
static const np_format *find_by_content(np_span ending, np_sample sample) {
    size_t count = np_opens_with_header(sample) ? KNOWN_BY_OPENING : FORMAT_COUNT;
    const np_format *format = first_format(count, &ending, &sample);
    return format ? format : first_format(count, NULL, &sample);
}

/* Gives NULL for an edge list. The numbers of a matrix may also fit a format that is `suspected`.
 */
static nearpath_status find_table(np_text *text, const np_settings *settings, np_run *run,
                                  const np_format *suspected, const np_format **format) {
    np_square square;
    nearpath_status status = np_square_find(text, settings, run, &square);
    np_square_release(&square, run);
    bool matrix = square.kind == NP_MATRIX || square.kind == NP_FAULTY_MATRIX ||
                  (square.kind == NP_LIKELY_MATRIX && !suspected);
    *format = matrix ? &np_adjacency_format : suspected;
    if (status || *format) {
        return status;
    }
    if (square.kind == NP_EDGES_OR_MATRIX) {
        return NP_TEXT_FAIL(text, "the table is square, and may be a matrix or an edge list; say "
                                  "which with --format matrix or --format edges");
    }
    bool tasks = false;
    status = np_holds_tasks(text, settings, run, &tasks);
    *format = tasks ? &np_tasks_format : NULL;
    return status;
}

nearpath_status np_format_detect(np_text *text, const np_settings *settings, np_run *run,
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
    const np_format *named =
        given ? np_format_named(given) : first_format(FORMAT_COUNT, &ending, NULL);
    if (np_format_is_given(settings)) {
        *format = named;
        return NEARPATH_OK;
    }
    const char *foreign = given ? NULL : np_foreign_format(ending, sample);
    if (foreign) {
        return NP_TEXT_FAIL(text, "this is %s", foreign);
    }
    bool by_content = named != &np_edges_format;
    bool headed = by_content && named && !is_table(named) && np_opens_with_header(sample);
    *format = by_content ? find_by_content(ending, sample) : NULL;
    bool known = *format && (*format == named || first_format(KNOWN_BY_OPENING, NULL, &sample));
    if (!known && !np_setting(settings, "ends")) {
        status = find_table(text, settings, run, *format, format);
    }
    if (!*format) {
        *format = named && !headed ? named : &np_edges_format;
    }
    return status;
}
