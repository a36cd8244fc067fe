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

/* Where a tolerance in ppm is turned into daltons, to judge it or to choose a grid. */
static const double SAMPLE_MASS = 1000;

typedef struct mgf_file {
    np_blocks blocks;
    np_pool pool;
    np_scan preamble;
    np_search search;
} mgf_file;

typedef struct sequencing {
    const mgf_file *file;
    np_scan text;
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
    double mass;
} annotation;

static np_numeral rounded(double value, int decimals) {
    return np_spell(np_number_make(llround(value * pow(10, decimals)), -decimals, false));
}

static nearpath_status read_annotation(nearpath_record *record, np_scan text, np_run *run,
                                       annotation *peptide) {
    const np_residues *residues = &((const sequencing *)record->data)->file->search.residues;
    peptide->residues = np_assembly_array(run, &record->pool, np_scan_length(text), 1);
    if (!peptide->residues) {
        return np_run_refused(run);
    }
    if (!np_residues_spell(residues, text, peptide->residues, &peptide->count)) {
        peptide->count = 0;
    }
    peptide->mass = NP_WATER;
    for (size_t i = 0; i < peptide->count; i++) {
        peptide->mass += residues->items[peptide->residues[i]].mass;
    }
    return NEARPATH_OK;
}

static nearpath_status find_mass(nearpath_record *record, const np_settings *settings,
                                 const np_spectrum *spectrum, const annotation *peptide) {
    sequencing *problem = record->data;
    np_ladder *ladder = &problem->ladder;
    nearpath_error *error = problem->text.error;
    np_scan charge;
    if (!np_scan_option(settings, "charge", error, &charge)) {
        charge = np_scan_length(spectrum->charge)
                     ? spectrum->charge
                     : np_spectrum_value(problem->file->preamble, "CHARGE");
        charge.error = error;
        if (np_scan_length(charge) == 0) {
            return NP_SCAN_FAIL(problem->text, "this spectrum has no CHARGE; give --charge");
        }
    }
    nearpath_status status = np_spectrum_read_charge(charge, &ladder->charge);
    if (status != NEARPATH_OK) {
        return status;
    }
    bool told_neutral = np_setting(settings, "neutral-mass") != NULL;
    bool seen_neutral =
        peptide->count > 0 && ladder->charge > 1 && fabs(peptide->mass - spectrum->precursor) < 0.5;
    ladder->mass = told_neutral || seen_neutral
                       ? spectrum->precursor
                       : (spectrum->precursor - NP_PROTON) * ladder->charge;
    if (!(ladder->mass > NP_WATER && ladder->mass <= (double)HEAVIEST_PEPTIDE)) {
        return NP_SCAN_FAIL(problem->text,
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

static bool score_annotation(nearpath_record *record, np_scan text, const annotation *peptide) {
    sequencing *problem = record->data;
    np_facts *facts = &record->facts;
    if (!np_facts_add(facts, "annotated", "%.*s", (int)np_scan_length(text), text.at)) {
        return false;
    }
    problem->unassessed =
        np_ladder_score(&problem->ladder, peptide->residues, peptide->count, &problem->score);
    if (problem->unassessed) {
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
    problem->text.error = run->error;
    problem->budget = run->options;
    problem->ladder.search = &problem->file->search;
    np_spectrum spectrum = {0};
    annotation peptide = {0};
    nearpath_status status = np_spectrum_read(problem->text, run, &record->pool, &spectrum);
    status =
        status == NEARPATH_OK ? read_annotation(record, spectrum.peptide, run, &peptide) : status;
    status = status == NEARPATH_OK ? find_mass(record, settings, &spectrum, &peptide) : status;
    status = status == NEARPATH_OK ? np_ladder_make(&problem->ladder, &spectrum, run, &record->pool)
                                   : status;
    if (status != NEARPATH_OK) {
        return status;
    }
    int64_t best = 0;
    int64_t cutoff =
        np_ladder_best(&problem->ladder, &best) ? np_cutoff(settings, best, 0) : NP_NO_SCORE;
    record->pruned = cutoff > NP_NO_SCORE;
    if ((np_scan_length(spectrum.peptide) > 0 &&
         !score_annotation(record, spectrum.peptide, &peptide)) ||
        (record->pruned &&
         !np_facts_add(&record->facts, "subset", "the prefixes that can lie within the limit"))) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    status =
        np_ladder_graph(&problem->ladder, cutoff, false, run, &record->pool, &problem->peptides);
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
    return &problem->file->search.residues.items[problem->peptides.residues[edge]];
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    np_string_buffer peptide = {0};
    for (size_t i = 0; i < path->edge_count; i++) {
        np_string_buffer_join(&peptide, "", residue_of(record->data, path->edges[i])->name);
    }
    return np_string_buffer_to_fact(&peptide, facts, "peptide");
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const sequencing *problem = record->data;
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_graph_edge(record->graph, edge, &from, &to);
    snprintf(buffer, size, "%s after %s Da", residue_of(problem, edge)->name,
             rounded(problem->peptides.cells[from] * problem->file->search.residues.step, 3).text);
    return buffer;
}

/* Reads an amount that comes to `least` to 3 daltons at SAMPLE_MASS, if the option is given. */
static nearpath_status read_tolerance(const np_settings *settings, const char *name, double least,
                                      nearpath_error *error, np_tolerance *tolerance) {
    np_scan value;
    if (!np_scan_option(settings, name, error, &value)) {
        return NEARPATH_OK;
    }
    np_scan unit = value;
    while (value.end > value.at && np_ascii_letter(value.end[-1])) {
        value.end--;
    }
    unit.at = value.end;
    nearpath_number number = {0};
    nearpath_status status =
        np_scan_number(np_scan_trimmed(value), "an amount such as 20ppm or 0.02Da", &number);
    *tolerance = (np_tolerance){np_number_to_double(number), np_scan_is(unit, "ppm")};
    double daltons = np_tolerance_at(*tolerance, SAMPLE_MASS);
    bool known_unit = tolerance->relative || np_scan_is(unit, "Da") || unit.at == unit.end;
    if (status == NEARPATH_OK && !(known_unit && daltons >= least && daltons <= 3)) {
        return NP_SCAN_FAIL(value, "it must be %s to 3 Da, or %s to 3000 ppm",
                            rounded(least, 6).text, rounded(least * 1000, 6).text);
    }
    return status;
}

static nearpath_status read_search(const np_settings *settings, nearpath_error *error,
                                   np_search *search) {
    np_scan enzyme;
    search->tryptic =
        !np_scan_option(settings, "enzyme", error, &enzyme) || np_scan_is(enzyme, "trypsin");
    if (!search->tryptic && !np_scan_is(enzyme, "none")) {
        return NP_SCAN_FAIL(enzyme, "it is trypsin or none, not '%.*s'", NP_QUOTED(enzyme));
    }
    search->precursor = (np_tolerance){20, true};
    search->fragment = (np_tolerance){0.02, false};
    np_tolerance step = {0};
    nearpath_status status = np_residues_make(settings, error, &search->residues);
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
    file->preamble = np_scan_value("", "", NULL);
    return read_search(reading->settings, reading->run->error, &file->search);
}

static nearpath_status take_block(mgf_file *file, np_run *run, np_pool *pool, np_scan *block,
                                  bool *found) {
    bool first = file->blocks.count == 0;
    nearpath_status status =
        np_blocks_next(&file->blocks, "spectrum", run, first ? &file->pool : pool, block, found);
    if (status != NEARPATH_OK || !*found || np_spectrum_starts(*block)) {
        return status;
    }
    file->preamble = *block;
    file->blocks.count = 0;
    return np_blocks_next(&file->blocks, "BEGIN IONS", run, pool, block, found);
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {
        .build = build, .assess = assess, .describe = describe, .label = label};
    nearpath_status status = reading->state ? NEARPATH_OK : open_file(reading);
    mgf_file *file = reading->state;
    np_scan block = {0};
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
    *problem = (sequencing){.file = file, .text = block};
    record->weights[0] = "score";
    record->longest = true;
    return np_blocks_name(&file->blocks, np_spectrum_value(block, "TITLE"), record);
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
