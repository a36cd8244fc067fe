/* The words of a position weight matrix. Each position is a stage of a chain, and each letter an
 * edge whose weight is its log odds and whose mass is its background frequency. */
#include <stdio.h>
#include <stdlib.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"
#include "problems/kinds.h"
#include "problems/motif/matrix.h"

enum { LOGARITHM_WORK = 3000 };

typedef struct motif_file {
    np_blocks blocks;
    np_alphabet alphabet;
    nearpath_number pseudocount;
    nearpath_number sites; /* 0 unless the option is given */
} motif_file;

typedef struct motif {
    const motif_file *file;
    np_excerpt text;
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
    for (size_t i = 0; i < work->letter_count && mpq_sgn(work->sum) > 0; i++) {
        mpq_div(values[i], values[i], work->sum);
    }
}

static void odds_start(odds *work, const motif *problem) {
    const np_alphabet *alphabet = &problem->matrix.alphabet;
    work->letter_count = problem->matrix.letter_count;
    mpq_inits(work->sites, work->pseudocount, work->sum, NULL);
    nearpath_number sites = problem->matrix.sites;
    np_number_to_mpq(work->sites, np_real_sign(sites) > 0 ? sites : nearpath_integer(1));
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

static void add_position(np_assembly *assembly, odds *work, const motif *problem,
                         nearpath_id position) {
    for (size_t i = 0; i < work->letter_count; i++) {
        np_number_to_mpq(work->count[i], problem->matrix.cells[position * work->letter_count + i]);
    }
    if (np_real_sign(problem->file->sites) > 0) {
        normalise(work, work->count);
    }
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_mul(work->count[i], work->count[i], work->sites);
        mpq_add(work->count[i], work->count[i], work->pseudocount);
        if (mpq_sgn(work->count[i]) == 0) {
            assembly->status =
                NP_EXCERPT_FAIL(&problem->text,
                                "%c has a count of 0 at position %u, so its "
                                "log odds are infinite; give a --pseudocount above 0",
                                problem->matrix.alphabet.letters[i], position + 1);
            return;
        }
    }
    normalise(work, work->count);
    assembly->status = np_run_spend(assembly->run, (double)(LOGARITHM_WORK * work->letter_count));
    for (size_t i = 0; i < work->letter_count; i++) {
        mpq_div(work->count[i], work->count[i], work->background[i]);
        nearpath_number score = np_real_log(work->count[i], NP_LOG_BINARY);
        np_assembly_edge(assembly, position, position + 1, &score, &work->mass[i]);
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
           (np_real_sign(problem->matrix.sites) == 0 ||
            np_facts_add(&record->facts, "sites", "%s", np_spell(problem->matrix.sites).text)) &&
           np_facts_add(&record->facts, "mass", "probability under the background");
}

/* Frequencies on some small scale pass for counts, and the usual pseudocount would drown them. */
static bool check_pseudocount(nearpath_record *record, const np_settings *settings) {
    const motif *problem = record->data;
    const np_matrix *matrix = &problem->matrix;
    double mean = 0;
    for (size_t i = 0; i < matrix->width * matrix->letter_count; i++) {
        mean +=
            np_number_to_double(matrix->cells[i]) / (double)(matrix->width * matrix->letter_count);
    }
    mean *= np_real_sign(matrix->sites) > 0 ? np_number_to_double(matrix->sites) : 1;
    return np_setting(settings, "pseudocount") || np_setting(settings, "sites") ||
           mean >= 3 * np_number_to_double(problem->file->pseudocount) ||
           np_record_warn(record, "the counts are so small that the pseudocount is over a quarter "
                                  "of each position; if they are frequencies, give --sites, and "
                                  "otherwise --pseudocount");
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    motif *problem = record->data;
    np_matrix *matrix = &problem->matrix;
    problem->text.error = run->error;
    matrix->alphabet = problem->file->alphabet;
    nearpath_status status = np_meme_starts(problem->text.text)
                                 ? np_meme_read(&problem->text, run, &record->pool, matrix)
                                 : np_grid_read(&problem->text, settings, run, record, matrix);
    matrix->sites = np_real_sign(problem->file->sites) > 0 ? problem->file->sites : matrix->sites;
    np_excerpt background = np_option(settings, "background", run->error);
    if (!status && background.text.at) {
        status = np_alphabet_read_background(&background, background.text, &matrix->alphabet);
    }
    if (status != NEARPATH_OK) {
        return status;
    }
    if (!add_facts(record) || !check_pseudocount(record, settings)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    if (!np_run_claim(run, NP_REAL_BYTES)) {
        return np_run_refused(run);
    }
    odds work;
    odds_start(&work, problem);
    np_assembly assembly = np_assembly_start(1, run);
    np_assembly_chain(&assembly, matrix->width);
    for (nearpath_id position = 0; position < matrix->width && assembly.status == NEARPATH_OK;
         position++) {
        add_position(&assembly, &work, problem, position);
    }
    odds_release(&work);
    return np_assembly_finish(&assembly, &record->graph);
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

static bool starts_motif(np_span line) { return np_blocks_header(line) || np_meme_starts(line); }

static nearpath_status open_file(np_reading *reading) {
    nearpath_error *error = reading->run->error;
    motif_file *file = reading->state = np_allocate_zeroed(1, sizeof *file);
    if (!file) {
        return NP_OUT_OF_MEMORY(error);
    }
    file->blocks = (np_blocks){.text = reading->texts[0], .starts = starts_motif, .comments = "#"};
    file->pseudocount = np_number_make(25, -2, false);
    nearpath_status status =
        np_option_number(reading->settings, "pseudocount", error, &file->pseudocount);
    if (status == NEARPATH_OK && !np_real_is_mass(file->pseudocount)) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "--pseudocount must be 0 or lie between 1e-300 and 1e300");
    }
    status = status ? status : np_option_number(reading->settings, "sites", error, &file->sites);
    if (!status && np_setting(reading->settings, "sites") &&
        (np_real_sign(file->sites) == 0 || !np_real_is_mass(file->sites))) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--sites must lie between 1e-300 and 1e300");
    }
    return status;
}

static nearpath_status take_block(motif_file *file, np_run *run, np_pool *pool, np_excerpt *block,
                                  bool *found) {
    nearpath_status status = np_blocks_next(&file->blocks, "motif", run, pool, block, found);
    if (status != NEARPATH_OK || !*found || file->blocks.count > 1 ||
        !np_meme_is_preamble(block->text)) {
        return status;
    }
    file->blocks.starts = np_meme_starts;
    file->blocks.count = 0;
    status = np_meme_read_preamble(block, &file->alphabet);
    return status == NEARPATH_OK ? np_blocks_next(&file->blocks, "motif", run, pool, block, found)
                                 : status;
}

/* The identifier and the name, without the statistics that MEME and HOMER put after them. */
static np_span title_of(np_span block) {
    np_span line = np_span_cut(&block, '\n');
    if (np_span_skip(&line, ">")) {
        np_span rest = line;
        np_span_cut(&rest, '\t');
        np_span_cut(&rest, '\t');
        return np_span_trim((np_span){line.at, line.length - rest.length});
    }
    line.length = np_span_skip(&line, "MOTIF") ? line.length : 0;
    np_span title = {np_span_trim(line).at, 0};
    np_span word;
    for (int i = 0; i < 2 && np_next_word(&line, &word) && !np_span_is(word, "width"); i++) {
        title.length = (size_t)(line.at - title.at);
    }
    return title;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {.build = build, .describe = describe, .label = label};
    nearpath_status status = reading->state ? NEARPATH_OK : open_file(reading);
    np_excerpt block = {0};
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
    return np_blocks_name(&file->blocks, title_of(block.text), reading->run, record);
}

static const nearpath_reader_help options[] = {
    {"background", "LIST",
     "letter frequencies such as 0.3,0.2,0.2,0.3; default the file's, or uniform"},
    {"pseudocount", "X", "added to each count; default 0.25"},
    {"sites", "N", "scale each position to N counts; default 20 for probabilities"},
    {"rows", "WHAT", "letters or positions: what the rows of a bare 4 by 4 matrix are"},
    NP_DECIMAL_OPTION_HELP,
    {NULL, NULL, NULL}};

const np_problem_kind np_motif_kind = {
    .help = {"motif", "MOTIFS", "p-values and score thresholds of JASPAR, MEME or HOMER matrices"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
    .release = free,
};
