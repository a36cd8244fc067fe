/* Pairwise alignments: the records of two FASTA files, and paths as rows and CIGAR strings. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems/align/table.h"
#include "problems/common/blocks.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"
#include "problems/kinds.h"

static const char *const MODES[] = {
    [NP_GLOBAL] = "global", [NP_LOCAL] = "local", [NP_SEMIGLOBAL] = "semiglobal"};

/* The values of --alphabet, as np_option_choice ranks them. */
enum { NO_ALPHABET, PROTEIN_ALPHABET };

typedef struct fasta_files {
    np_blocks files[2];
    np_excerpt first_blocks[2]; /* a file of one sequence pairs it with each of the other's */
    np_pool pool;
    np_align_mode mode;
    np_scheme scoring[2]; /* for proteins and for bases */
    size_t alphabet;
    size_t pair_count;
} fasta_files;

typedef struct alignment {
    const fasta_files *files;
    np_excerpt texts[2];
    np_gotoh table;
    np_alignments lattice;
} alignment;

/* Says whether to score the pair as nucleotides; false if memory is short. */
static bool choose_alphabet(nearpath_record *record, const np_settings *settings, bool *bases) {
    const alignment *problem = record->data;
    *bases = problem->files->alphabet > PROTEIN_ALPHABET;
    if (problem->files->alphabet != NO_ALPHABET || np_setting(settings, "matrix")) {
        return true;
    }
    np_evidence first = np_sequence_evidence(problem->texts[0].text);
    np_evidence second = np_sequence_evidence(problem->texts[1].text);
    np_evidence weaker = first < second ? first : second;
    *bases = weaker >= NP_PERHAPS_BASES;
    return weaker == NP_AMINO_ACIDS || (*bases && (first == NP_BASES || second == NP_BASES)) ||
           np_record_warn(record,
                          "the sequences are scored as %s, but may be %s; settle it with "
                          "--alphabet protein or --alphabet dna",
                          *bases ? "nucleotides" : "proteins", *bases ? "proteins" : "nucleotides");
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    alignment *problem = record->data;
    np_gotoh *table = &problem->table;
    bool bases = false;
    if (!choose_alphabet(record, settings, &bases)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    *table = (np_gotoh){.scoring = &problem->files->scoring[bases], .mode = problem->files->mode};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < 2 && !status; i++) {
        problem->texts[i].error = run->error;
        status = np_sequence_read(&problem->texts[i], table->scoring, run, &record->pool,
                                  i == 0 ? &table->first : &table->second);
    }
    if (status == NEARPATH_OK) {
        status = np_alignments_build(table, settings, run, &problem->lattice);
        record->graph = problem->lattice.graph;
        record->pruned = problem->lattice.partial;
    }
    np_facts *facts = &record->facts;
    if (status == NEARPATH_OK &&
        !(np_facts_add(facts, "scoring", "%s, %s", MODES[table->mode], table->scoring->summary) &&
          (!record->pruned ||
           np_facts_add(facts, "subset", "the cells that can lie within the limit")))) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    return status;
}

/* The column of the edge between two places: residues, or - for a gap; both if it only joins. */
static void column_between(const np_gotoh *table, np_place from, np_place to, char letters[2]) {
    letters[0] = (char)(to.row > from.row ? np_residue_letter(table->first.codes[from.row]) : '-');
    letters[1] =
        (char)(to.column > from.column ? np_residue_letter(table->second.codes[from.column]) : '-');
}

/* The first sequence is the reference: D is a residue of it alone, and I one of the second. */
static char operation_of(char first, char second) {
    return (char)(first == '-' ? 'I' : second == '-' ? 'D' : 'M');
}

static void write_cigar(const np_string_buffer *first, const np_string_buffer *second,
                        np_string_buffer *cigar) {
    for (size_t start = 0, end = 0; start < first->length; start = end) {
        char operation = operation_of(first->bytes[start], second->bytes[start]);
        while (end < first->length &&
               operation_of(first->bytes[end], second->bytes[end]) == operation) {
            end++;
        }
        np_string_buffer_print(cigar, "%zu%c", end - start, operation);
    }
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const alignment *problem = record->data;
    const np_place *places = problem->lattice.places;
    np_string_buffer rows[2] = {{0}};
    np_string_buffer cigar = {0};
    for (size_t i = 0; i < path->edge_count; i++) {
        char letters[2];
        column_between(&problem->table, places[path->vertices[i]], places[path->vertices[i + 1]],
                       letters);
        if (letters[0] != '-' || letters[1] != '-') {
            np_string_buffer_add(&rows[0], &letters[0], 1);
            np_string_buffer_add(&rows[1], &letters[1], 1);
        }
    }
    if (!rows[0].failed && !rows[1].failed) {
        write_cigar(&rows[0], &rows[1], &cigar);
    }
    bool added = np_string_buffer_to_fact(&rows[0], facts, "first");
    added = np_string_buffer_to_fact(&rows[1], facts, "second") && added;
    added = np_string_buffer_to_fact(&cigar, facts, "cigar") && added;
    np_place start = places[path->vertices[0]];
    np_place end = places[path->vertices[path->edge_count]];
    return added && (problem->table.mode != NP_LOCAL ||
                     np_facts_add(facts, "range", "%u-%u, %u-%u", start.row + 1, end.row,
                                  start.column + 1, end.column));
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const alignment *problem = record->data;
    nearpath_id tail = 0;
    nearpath_id head = 0;
    nearpath_graph_edge(record->graph, edge, &tail, &head);
    np_place from = problem->lattice.places[tail];
    np_place to = problem->lattice.places[head];
    char letters[2];
    column_between(&problem->table, from, to, letters);
    if (letters[0] == '-' && letters[1] == '-') {
        return NULL;
    }
    bool linear = problem->table.scoring->open == problem->table.scoring->extend &&
                  problem->table.mode != NP_LOCAL;
    const char *role = linear                 ? ""
                       : from.move == to.move ? ", extending"
                       : from.move == NP_PAIR ? ", opening"
                                              : ", adjoining";
    if (letters[1] == '-') {
        snprintf(buffer, size, "%c%u with a gap after %u%s", letters[0], to.row, to.column, role);
    } else if (letters[0] == '-') {
        snprintf(buffer, size, "a gap after %u with %c%u%s", to.row, letters[1], to.column, role);
    } else {
        snprintf(buffer, size, "%c%u with %c%u", letters[0], to.row, letters[1], to.column);
    }
    return buffer;
}

static void release_alignment(void *data) { free(((alignment *)data)->lattice.places); }

static nearpath_status open_files(np_reading *reading) {
    np_run *run = reading->run;
    fasta_files *files = reading->state = np_allocate_zeroed(1, sizeof *files);
    if (!files) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    const np_settings *settings = reading->settings;
    size_t mode = 0;
    nearpath_status status =
        np_option_choice(settings, "mode", "global local semiglobal", run->error, &mode);
    files->mode = mode == 3 ? NP_SEMIGLOBAL : mode == 2 ? NP_LOCAL : NP_GLOBAL;
    status = status ? status
                    : np_option_choice(settings, "alphabet", "protein dna rna", run->error,
                                       &files->alphabet);
    status = status ? status : np_schemes_make(settings, run, files->scoring);
    for (size_t i = 0; i < 2 && status == NEARPATH_OK; i++) {
        bool found = false;
        files->files[i] =
            (np_blocks){.text = reading->texts[i], .starts = np_blocks_header, .comments = ";#"};
        status = np_blocks_next(&files->files[i], "sequence", run, &files->pool,
                                &files->first_blocks[i], &found);
    }
    return status;
}

static nearpath_status take_pair(fasta_files *files, np_run *run, np_pool *pool,
                                 np_excerpt texts[2], bool *found) {
    memcpy(texts, files->first_blocks, sizeof files->first_blocks);
    *found = files->pair_count++ == 0;
    if (*found) {
        return NEARPATH_OK;
    }
    bool more[2] = {false, false};
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < 2 && status == NEARPATH_OK; i++) {
        status = np_blocks_next(&files->files[i], "sequence", run, pool, &texts[i], &more[i]);
    }
    *found = more[0] || more[1];
    const np_blocks *shorter = &files->files[more[0]];
    if (status == NEARPATH_OK && more[0] != more[1] && np_blocks_many(shorter)) {
        return NP_EXCERPT_FAIL(&texts[more[1]], "this sequence has no partner: %s has only %zu",
                               np_text_name(shorter->text), shorter->count);
    }
    return status;
}

static bool name_pair(const fasta_files *files, const np_excerpt texts[2],
                      nearpath_record *record) {
    if (!np_blocks_many(&files->files[0]) && !np_blocks_many(&files->files[1])) {
        return true;
    }
    np_string_buffer name = {0};
    for (size_t i = 0; i < 2; i++) {
        np_span identifier = np_blocks_identifier(texts[i].text);
        np_string_buffer_add(&name, " with ", i == 0 ? 0 : strlen(" with "));
        np_string_buffer_add(&name, identifier.at, identifier.length);
        if (identifier.length == 0) {
            np_string_buffer_print(&name, "%zu", files->files[i].count);
        }
    }
    record->name = np_pool_adopt(&record->pool, name.bytes);
    return record->name && !name.failed;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {
        .build = build, .describe = describe, .label = label, .release = release_alignment};
    nearpath_status status = reading->state ? NEARPATH_OK : open_files(reading);
    np_excerpt texts[2];
    if (status == NEARPATH_OK) {
        status = take_pair(reading->state, reading->run, &record->pool, texts, found);
    }
    if (status != NEARPATH_OK || !*found) {
        return status;
    }
    alignment *problem = np_blocks_attach(record, &hooks, sizeof *problem);
    if (!problem || !name_pair(reading->state, texts, record)) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    *problem = (alignment){.files = reading->state, .texts = {texts[0], texts[1]}};
    record->weights[0] = "score";
    record->longest = true;
    return NEARPATH_OK;
}

static void release_files(void *state) {
    fasta_files *files = state;
    if (files) {
        np_pool_release(&files->pool);
        free(files);
    }
}

static const nearpath_reader_help options[] = {
    {"mode", "MODE", "global (the default), local, or semiglobal, where end gaps are free"},
    {"alphabet", "NAME", "dna, rna or protein, where the letters do not show it"},
    {"matrix", "NAME|FILE", "BLOSUM62, or a substitution matrix in NCBI's layout"},
    {"match", "SCORE", "the score of two equal residues, in place of a matrix"},
    {"mismatch", "SCORE", "the score of two different residues"},
    {"gap-open", "SCORE", "the score of a gap's first position; 0 or negative"},
    {"gap-extend", "SCORE", "the score of each further position"},
    NP_DECIMAL_OPTION_HELP,
    {NULL, NULL, NULL}};

const np_problem_kind np_align_kind = {
    .help = {"align", "FASTA FASTA", "pairwise alignments near the best"},
    .options = options,
    .least_files = 2,
    .most_files = 2,
    .next = next,
    .release = release_files,
};
