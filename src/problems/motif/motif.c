/* The words of a position weight matrix. Each position is a stage of a chain, and each letter an
 * edge whose weight is its log odds and whose mass is its background frequency. */
#include <stdio.h>
#include <stdlib.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/kinds.h"
#include "problems/motif/matrix.h"

enum { LOGARITHM_WORK = 3000 };

typedef struct motif_file {
    np_blocks blocks;
    np_alphabet alphabet;
    nearpath_number pseudocount;
} motif_file;

typedef struct motif {
    const motif_file *file;
    np_scan text;
    np_matrix matrix;
} motif;

/* Exact rationals for the letters of one position. */
typedef struct odds {
    size_t letter_count;
    mpq_t background[NP_MOST_LETTERS], count[NP_MOST_LETTERS];
    mpq_t sites, pseudocount, sum;
    nearpath_number mass[NP_MOST_LETTERS];
} odds;

static void normalise(odds *work, mpq_t *values) {
    mpq_set_ui(work->sum, 0, 1);
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_add(work->sum, work->sum, values[i]);
    }
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_div(values[i], values[i], work->sum);
    }
}

static void odds_start(odds *work, const motif *problem) {
    const np_alphabet *alphabet = &problem->matrix.alphabet;
    work->letter_count = problem->matrix.letter_count;
    mpq_inits(work->sites, work->pseudocount, work->sum, NULL);
    np_number_to_mpq(work->sites, problem->matrix.sites);
    np_number_to_mpq(work->pseudocount, problem->file->pseudocount);
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_inits(work->background[i], work->count[i], NULL);
        np_number_to_mpq(work->background[i],
                         alphabet->has_background ? alphabet->background[i] : nearpath_integer(1));
    }
    normalise(work, work->background);
    for (size_t i = 0; i < work->letter_count; i++) {
        work->mass[i] = np_real_decimal(work->background[i]);
    }
}

static void odds_release(odds *work) {
    mpq_clears(work->sites, work->pseudocount, work->sum, NULL);
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_clears(work->background[i], work->count[i], NULL);
    }
    np_real_rest();
}

static void add_position(np_assembly *sketch, odds *work, const motif *problem,
                         nearpath_id position) {
    for (size_t i = 0; i < work->letter_count; i++) {
        np_number_to_mpq(work->count[i], problem->matrix.cells[position * work->letter_count + i]);
        mpq_mul(work->count[i], work->count[i], work->sites);
        mpq_add(work->count[i], work->count[i], work->pseudocount);
        if (mpq_sgn(work->count[i]) == 0) {
            sketch->status = NP_SCAN_FAIL(problem->text,
                                          "%c has a count of 0 at position %u, so its "
                                          "log odds are infinite; give a --pseudocount above 0",
                                          problem->matrix.alphabet.letters[i], position + 1);
            return;
        }
    }
    normalise(work, work->count);
    sketch->status = np_run_spend(sketch->run, (double)(LOGARITHM_WORK * work->letter_count));
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_div(work->count[i], work->count[i], work->background[i]);
        nearpath_number score = np_real_log(work->count[i], NP_LOG_BINARY);
        np_assembly_edge(sketch, position, position + 1, &score, &work->mass[i]);
    }
}

static bool add_facts(nearpath_record *record) {
    const motif *problem = record->data;
    const np_alphabet *alphabet = &problem->matrix.alphabet;
    np_string_buffer background = {0};
    for (size_t i = 0; alphabet->has_background && alphabet->letters[i]; i++) {
        np_string_buffer_print(&background, "%s%c %s", i ? ", " : "", alphabet->letters[i],
                               np_spell(alphabet->background[i]).text);
    }
    np_string_buffer_join(&background, "", alphabet->has_background ? "" : "uniform");
    return np_string_buffer_to_fact(&background, &record->facts, "background") &&
           np_facts_add(&record->facts, "pseudocount", "%s",
                        np_spell(problem->file->pseudocount).text) &&
           np_facts_add(&record->facts, "mass", "probability under the background");
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    motif *problem = record->data;
    np_matrix *matrix = &problem->matrix;
    problem->text.error = run->error;
    matrix->alphabet = problem->file->alphabet;
    nearpath_status status = np_meme_starts(problem->text)
                                 ? np_meme_read(problem->text, run, &record->pool, matrix)
                                 : np_jaspar_read(problem->text, run, &record->pool, matrix);
    np_scan background;
    if (status == NEARPATH_OK && np_scan_option(settings, "background", run->error, &background)) {
        status = np_alphabet_read_background(background, &matrix->alphabet);
    }
    if (status != NEARPATH_OK) {
        return status;
    }
    if (!add_facts(record)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    if (!np_run_claim(run, NP_REAL_BYTES)) {
        return np_run_refused(run);
    }
    odds work;
    odds_start(&work, problem);
    np_assembly sketch = np_assembly_start(1, run);
    np_assembly_chain(&sketch, matrix->width);
    for (nearpath_id position = 0; position < matrix->width && sketch.status == NEARPATH_OK;
         position++) {
        add_position(&sketch, &work, problem, position);
    }
    odds_release(&work);
    return np_assembly_finish(&sketch, &record->graph);
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const np_matrix *matrix = &((const motif *)record->data)->matrix;
    np_string_buffer word = {0};
    for (size_t i = 0; i < path->edge_count; i++) {
        np_string_buffer_add(&word,
                             &matrix->alphabet.letters[path->edges[i] % matrix->letter_count], 1);
    }
    return np_string_buffer_to_fact(&word, facts, "word");
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const np_matrix *matrix = &((const motif *)record->data)->matrix;
    snprintf(buffer, size, "%c at %zu", matrix->alphabet.letters[edge % matrix->letter_count],
             edge / matrix->letter_count + 1);
    return buffer;
}

static bool starts_motif(np_scan line) { return np_blocks_header(line) || np_meme_starts(line); }

static nearpath_status open_file(np_reading *reading) {
    nearpath_error *error = reading->run->error;
    motif_file *file = reading->state = np_allocate_zeroed(1, sizeof *file);
    if (!file) {
        return NP_OUT_OF_MEMORY(error);
    }
    file->blocks = (np_blocks){.text = reading->texts[0], .starts = starts_motif, .comments = "#"};
    file->pseudocount = np_number_make(25, -2, false);
    nearpath_status status =
        np_scan_option_number(reading->settings, "pseudocount", error, &file->pseudocount);
    if (status == NEARPATH_OK && !np_real_is_mass(file->pseudocount)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "--pseudocount must be 0 or lie between 1e-300 and 1e300");
    }
    return status;
}

static nearpath_status take_block(motif_file *file, np_run *run, np_pool *pool, np_scan *block,
                                  bool *found) {
    nearpath_status status = np_blocks_next(&file->blocks, "motif", run, pool, block, found);
    if (status != NEARPATH_OK || !*found || file->blocks.count > 1 ||
        !np_meme_is_preamble(*block)) {
        return status;
    }
    file->blocks.starts = np_meme_starts;
    file->blocks.count = 0;
    status = np_meme_read_preamble(*block, &file->alphabet);
    return status == NEARPATH_OK ? np_blocks_next(&file->blocks, "motif", run, pool, block, found)
                                 : status;
}

/* The identifier and the name, without the statistics that MEME puts after them. */
static np_scan title_of(np_scan block) {
    np_scan line = np_scan_until(&block, '\n');
    if (np_scan_skip(&line, ">")) {
        return np_scan_trimmed(line);
    }
    line.end = np_scan_skip(&line, "MOTIF") ? line.end : line.at;
    np_scan title = np_scan_trimmed(line);
    title.end = title.at;
    np_scan word;
    for (int i = 0; i < 2 && np_scan_word(&line, "", &word) && !np_scan_is(word, "width"); i++) {
        title.end = word.end;
    }
    return title;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {.build = build, .describe = describe, .label = label};
    nearpath_status status = reading->state ? NEARPATH_OK : open_file(reading);
    np_scan block = {0};
    motif_file *file = reading->state;
    if (status == NEARPATH_OK) {
        status = take_block(file, reading->run, &record->pool, &block, found);
    }
    if (status != NEARPATH_OK || !*found) {
        return status;
    }
    motif *problem = np_blocks_attach(record, &hooks, sizeof *problem);
    if (!problem) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    problem->file = file;
    problem->text = block;
    record->weights[0] = "score";
    record->longest = true;
    return np_blocks_name(&file->blocks, title_of(block), record);
}

static const nearpath_reader_help options[] = {
    {"background", "LIST",
     "letter frequencies such as 0.3,0.2,0.2,0.3; default the file's, or uniform"},
    {"pseudocount", "X", "added to each count; default 0.25"},
    {NULL, NULL, NULL}};

const np_problem_kind np_motif_kind = {
    .help = {"motif", "MOTIFS", "p-values and score thresholds of JASPAR or MEME matrices"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
    .release = free,
};
