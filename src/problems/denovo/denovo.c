/* De novo sequencing: the options, the records of an MGF file, and paths as peptides. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/cutoff.h"
#include "problems/common/string_buffer.h"
#include "problems/denovo/ladder.h"
#include "problems/kinds.h"

enum { HEAVIEST_PEPTIDE = 8000 };

/* Where a tolerance in ppm is turned into daltons, to check it or to choose a grid. */
static const double SAMPLE_MASS = 1000;

typedef struct mgf_file {
    np_blocks blocks;
    np_pool pool;
    np_excerpt charge; /* from the last CHARGE outside the records */
    np_search search;
} mgf_file;

typedef struct sequencing {
    const mgf_file *file;
    np_excerpt block, default_charge;
    np_ladder ladder;
    np_peptides peptides;
    np_options budget;
    bool unassessed; /* there is an annotated peptide among the paths, with this score */
    int64_t score;
} sequencing;

/* The annotated peptide; it has no residues if there is none that can be spelt. */
typedef struct annotation {
    uint8_t *residues;
    size_t count;
    double mass; /* without the water */
} annotation;

static np_numeral rounded(double value, int decimals) {
    return np_spell(np_number_make(llround(value * pow(10, decimals)), -decimals, false));
}

/* By how much the precursor is heavier than a peptide whose residues have this mass. */
static np_numeral error_in_ppm(const np_ladder *ladder, double residue_mass) {
    return rounded(1e6 * (ladder->mass / (residue_mass + NP_WATER) - 1), 2);
}

static nearpath_status read_annotation(nearpath_record *record, np_span text, np_run *run,
                                       annotation *peptide) {
    const np_residues *residues = &((const sequencing *)record->data)->file->search.residues;
    peptide->residues = np_assembly_array(run, &record->pool, text.length, 1);
    if (!peptide->residues) {
        return np_run_refused(run);
    }
    if (!np_residues_spell(residues, text, peptide->residues, &peptide->count)) {
        peptide->count = 0;
    }
    for (size_t i = 0; i < peptide->count; i++) {
        peptide->mass += residues->items[peptide->residues[i]].mass;
    }
    return NEARPATH_OK;
}

static nearpath_status find_mass(nearpath_record *record, const np_settings *settings,
                                 const np_spectrum *spectrum, const annotation *peptide) {
    sequencing *problem = record->data;
    np_ladder *ladder = &problem->ladder;
    nearpath_error *error = problem->default_charge.error = problem->block.error;
    np_excerpt option = np_option(settings, "charge", error);
    const np_excerpt *source = option.text.at                ? &option
                               : spectrum->charge.length > 0 ? &problem->block
                                                             : &problem->default_charge;
    if (!source->text.at) {
        return NP_EXCERPT_FAIL(&problem->block, "this spectrum has no CHARGE; give --charge");
    }
    nearpath_status status = np_spectrum_read_charge(
        source, source == &problem->block ? spectrum->charge : source->text, &ladder->charge);
    if (status != NEARPATH_OK) {
        return status;
    }
    bool told_neutral = np_setting(settings, "neutral-mass") != NULL;
    bool seen_neutral = peptide->count > 0 && ladder->charge > 1 &&
                        fabs(peptide->mass + NP_WATER - spectrum->precursor) < 0.5;
    ladder->mass = told_neutral || seen_neutral
                       ? spectrum->precursor
                       : (spectrum->precursor - NP_PROTON) * ladder->charge;
    if (!(ladder->mass > NP_WATER && ladder->mass <= (double)HEAVIEST_PEPTIDE)) {
        return NP_EXCERPT_FAIL(&problem->block,
                               "a peptide has a mass of 19 to %d Da, not %.0f; if PEPMASS is "
                               "not m/z, give --neutral-mass",
                               HEAVIEST_PEPTIDE, ladder->mass);
    }
    if (!np_facts_add(&record->facts, "precursor", "%s Da, charge %d%s",
                      rounded(ladder->mass, 4).text, ladder->charge,
                      seen_neutral ? " (PEPMASS is the annotated peptide's neutral mass)" : "") ||
        !np_facts_add(&record->facts, "mass_step", "%s",
                      rounded(ladder->search->residues.step, 12).text)) {
        return NP_OUT_OF_MEMORY(error);
    }
    return NEARPATH_OK;
}

static bool score_annotation(nearpath_record *record, np_span text, const annotation *peptide) {
    sequencing *problem = record->data;
    np_facts *facts = &record->facts;
    if (!np_facts_add(facts, "annotated", "%.*s", (int)text.length, text.at) ||
        (peptide->count > 0 && !np_facts_add(facts, "annotated_error_ppm", "%s",
                                             error_in_ppm(&problem->ladder, peptide->mass).text))) {
        return false;
    }
    problem->unassessed =
        peptide->count > 0 && np_ladder_tolerates(&problem->ladder, peptide->mass);
    if (problem->unassessed) {
        problem->score = np_ladder_score(&problem->ladder, peptide->residues, peptide->count);
        return np_facts_add(facts, "annotated_score", "%s",
                            np_spell(nearpath_integer(problem->score)).text);
    }
    return np_facts_add(facts, "note", "the annotated peptide has no rank: %s",
                        peptide->count
                            ? "its mass is outside the precursor tolerance"
                            : "it has a residue or a modification that is not searched for");
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    sequencing *problem = record->data;
    problem->block.error = run->error;
    problem->budget = run->options;
    problem->ladder.search = &problem->file->search;
    np_spectrum spectrum = {0};
    annotation peptide = {0};
    nearpath_status status = np_spectrum_read(&problem->block, run, &record->pool, &spectrum);
    status =
        status == NEARPATH_OK ? read_annotation(record, spectrum.peptide, run, &peptide) : status;
    status = status == NEARPATH_OK ? find_mass(record, settings, &spectrum, &peptide) : status;
    status = status == NEARPATH_OK ? np_ladder_make(&problem->ladder, &spectrum, run, &record->pool)
                                   : status;
    if (status != NEARPATH_OK) {
        return status;
    }
    int64_t best = problem->ladder.best;
    int64_t cutoff = best > NP_NO_SCORE ? np_cutoff(settings, best, 0) : NP_NO_SCORE;
    record->pruned = cutoff > NP_NO_SCORE;
    if ((spectrum.peptide.length > 0 && !score_annotation(record, spectrum.peptide, &peptide)) ||
        (record->pruned &&
         !np_facts_add(&record->facts, "subset", "the prefixes that can lie within the limit"))) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    status = np_ladder_graph(&problem->ladder, cutoff, false, run, &problem->peptides);
    record->graph = problem->peptides.graph;
    return status;
}

static nearpath_status assess(nearpath_record *record, const nearpath_query *query,
                              nearpath_error *error) {
    sequencing *problem = record->data;
    if (!problem->unassessed) {
        return NEARPATH_OK;
    }
    problem->unassessed = false;
    return np_ladder_assess(&problem->ladder, problem->score, query, &problem->budget,
                            &record->facts, error);
}

static const np_residue *residue_of(const sequencing *problem, nearpath_id edge) {
    return &problem->file->search.residues.items[problem->peptides.edges[edge].residue];
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const sequencing *problem = record->data;
    np_string_buffer peptide = {0};
    double mass = 0;
    for (size_t i = 0; i < path->edge_count; i++) {
        const np_residue *residue = residue_of(problem, path->edges[i]);
        np_string_buffer_join(&peptide, "", residue->name);
        mass += residue->mass;
    }
    return np_string_buffer_to_fact(&peptide, facts, "peptide") &&
           np_facts_add(facts, "error_ppm", "%s", error_in_ppm(&problem->ladder, mass).text) &&
           (np_ladder_tolerates(&problem->ladder, mass) ||
            np_facts_add(facts, "note", "outside the precursor tolerance"));
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const sequencing *problem = record->data;
    double step = problem->file->search.residues.step;
    np_peptide_edge place = problem->peptides.edges[edge];
    snprintf(buffer, size, "%s after %s Da, before %s Da", residue_of(problem, edge)->name,
             rounded(place.prefix * step, 3).text, rounded(place.suffix * step, 3).text);
    return buffer;
}

static void release_record(void *data) { free(((sequencing *)data)->peptides.edges); }

/* Reads an amount that comes to `least` to 3 daltons at SAMPLE_MASS, if the option is given. */
static nearpath_status read_tolerance(const np_settings *settings, const char *name, double least,
                                      nearpath_error *error, np_tolerance *tolerance) {
    np_excerpt option = np_option(settings, name, error);
    np_span amount = option.text;
    if (!amount.at) {
        return NEARPATH_OK;
    }
    while (amount.length > 0 && np_is_letter(amount.at[amount.length - 1])) {
        amount.length--;
    }
    np_span unit = np_span_from(option.text, amount.length);
    nearpath_number number = {0};
    nearpath_status status = np_excerpt_number(&option, np_span_trim(amount),
                                               "an amount such as 20ppm or 0.02Da", &number);
    *tolerance = (np_tolerance){np_number_to_double(number), np_span_is(unit, "ppm")};
    double daltons = np_tolerance_at(*tolerance, SAMPLE_MASS);
    bool known_unit = tolerance->relative || np_span_is(unit, "Da") || unit.length == 0;
    if (!status && !(known_unit && daltons >= least && daltons <= 3)) {
        return NP_EXCERPT_FAIL(&option, "it must be %s to 3 Da, or %s to 3000 ppm",
                               rounded(least, 6).text, rounded(least * 1000, 6).text);
    }
    return status;
}

static nearpath_status read_search(const np_settings *settings, nearpath_error *error,
                                   np_search *search) {
    size_t enzyme = 0;
    nearpath_status status = np_option_choice(settings, "enzyme", "trypsin none", error, &enzyme);
    search->tryptic = enzyme < 2;
    search->precursor = (np_tolerance){20, true};
    search->fragment = (np_tolerance){0.02, false};
    np_tolerance step = {0};
    status = status ? status : np_residues_make(settings, error, &search->residues);
    status = status == NEARPATH_OK
                 ? read_tolerance(settings, "precursor-tolerance", 0, error, &search->precursor)
                 : status;
    status = status == NEARPATH_OK
                 ? read_tolerance(settings, "fragment-tolerance", 0.002, error, &search->fragment)
                 : status;
    status = status == NEARPATH_OK ? read_tolerance(settings, "mass-step", 0.0001, error, &step)
                                   : status;
    if (status == NEARPATH_OK) {
        double tolerance = np_tolerance_at(search->fragment, SAMPLE_MASS);
        np_residues_round(&search->residues,
                          step.amount > 0 ? np_tolerance_at(step, SAMPLE_MASS)
                                          : np_residues_best_step(&search->residues, tolerance));
    }
    return status;
}

static nearpath_status open_file(np_reading *reading) {
    mgf_file *file = reading->state = np_allocate_zeroed(1, sizeof *file);
    if (!file) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    file->blocks =
        (np_blocks){.text = reading->texts[0], .starts = np_spectrum_starts, .comments = "#;!/"};
    return read_search(reading->settings, reading->run->error, &file->search);
}

/* A CHARGE outside the records holds for those that follow, as it does where files were joined. */
static nearpath_status keep_charge(mgf_file *file, const np_excerpt *block, np_span outside) {
    np_span value = np_spectrum_value(outside, "CHARGE");
    if (value.length == 0) {
        return NEARPATH_OK;
    }
    np_span copy = {np_pool_adopt(&file->pool, np_copy_text(value.at, value.length)), value.length};
    file->charge = (np_excerpt){copy, block->origin, np_excerpt_line(block, value), NULL};
    return copy.at ? NEARPATH_OK : NP_OUT_OF_MEMORY(block->error);
}

static nearpath_status take_block(mgf_file *file, np_run *run, np_pool *pool, np_excerpt *block,
                                  bool *found) {
    nearpath_status status = np_blocks_next(&file->blocks, "spectrum", run, pool, block, found);
    if (status || !*found || np_spectrum_starts(block->text)) {
        return status;
    }
    file->blocks.count = 0;
    status = np_spectrum_check_outside(block, block->text);
    status = status ? status : keep_charge(file, block, block->text);
    return status ? status : np_blocks_next(&file->blocks, "BEGIN IONS", run, pool, block, found);
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {.build = build,
                                          .assess = assess,
                                          .describe = describe,
                                          .label = label,
                                          .release = release_record};
    nearpath_status status = reading->state ? NEARPATH_OK : open_file(reading);
    mgf_file *file = reading->state;
    np_excerpt block = {0};
    if (status == NEARPATH_OK) {
        status = take_block(file, reading->run, &record->pool, &block, found);
    }
    if (status != NEARPATH_OK || !*found) {
        return status;
    }
    sequencing *problem = np_blocks_attach(record, &hooks, sizeof *problem);
    if (!problem) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    *problem = (sequencing){.file = file, .block = block, .default_charge = file->charge};
    record->weights[0] = "score";
    record->longest = true;
    status = keep_charge(file, &block, np_spectrum_trailer(block.text));
    return status ? status
                  : np_blocks_name(&file->blocks, np_spectrum_value(block.text, "TITLE"),
                                   reading->run, record);
}

static void release(void *state) {
    mgf_file *file = state;
    if (file) {
        np_pool_release(&file->pool);
        free(file);
    }
}

static const nearpath_reader_help options[] = {
    {"precursor-tolerance", "T", "in ppm or Da, such as 20ppm (the default) or 0.05Da"},
    {"fragment-tolerance", "T", "likewise for the peaks; default 0.02Da"},
    {"fixed-mod", "LIST", "such as C[Carbamidomethyl] (the default), K[+229.162932], or none"},
    {"variable-mod", "LIST", "such as M[Oxidation] (the default), [Acetyl]-, or none"},
    {"enzyme", "NAME", "trypsin (the default), which favours a last K or R, or none"},
    {"charge", "Z", "the precursor's charge, in place of the file's"},
    {"neutral-mass", NULL, "PEPMASS is the peptide's mass, not m/z"},
    {"mass-step", "DA", "the grid that masses are rounded to; default from the fragment tolerance"},
    {NULL, NULL, NULL}};

const np_problem_kind np_denovo_kind = {
    .help = {"denovo", "MGF", "peptides that explain a mass spectrum nearly as well as the best"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
    .release = release,
};
