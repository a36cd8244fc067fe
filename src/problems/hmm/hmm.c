/* State sequences. The graph is the trellis: vertex 0 is the start, 1 + time * states + state is
 * that state at that time, and the vertex after those is the end. */
#include <stdio.h>
#include <stdlib.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/cutoff.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/common/tabular.h"
#include "problems/hmm/model.h"
#include "problems/kinds.h"

typedef struct hmm_files {
    np_model model;
    np_blocks sequences;
} hmm_files;

typedef struct trellis {
    const np_model *model;
    np_excerpt text;
    np_observations observations;
    bool posterior;
    np_likelihood likelihood;
    nearpath_number tie_gap; /* if not 0, it stands in for a gap of 0 */
} trellis;

static nearpath_id vertex_at(const trellis *problem, size_t time, size_t state) {
    return (nearpath_id)(1 + time * problem->model->state_count + state);
}

/* Over a path the masses multiply to its probability times 1 / P(observations). The power of ten in
 * that is spread over the steps, which keeps each mass in range, and exact after the first step. */
static nearpath_number posterior_mass(const trellis *problem, size_t time, nearpath_number chance) {
    np_length power = problem->likelihood.power;
    np_length steps = (np_length)problem->observations.count;
    chance.exponent +=
        (int32_t)(power * ((np_length)time + 1) / steps - power * (np_length)time / steps);
    return time == 0 ? np_number_multiply(chance, problem->likelihood.factor) : chance;
}

static void add_weighed(np_assembly *assembly, const trellis *problem, nearpath_id from,
                        nearpath_id to, nearpath_number length, nearpath_number mass) {
    if (problem->posterior && assembly->status == NEARPATH_OK && !np_real_is_mass(mass)) {
        assembly->status =
            NP_EXCERPT_FAIL(&problem->text, "--posterior cannot weigh a step as unlikely as "
                                            "1e-300; set the model's vanishing probabilities to 0");
    }
    np_assembly_edge(assembly, from, to, &length, problem->posterior ? &mass : NULL);
}

/* Adds the edges into one time, and marks the states that they reach. */
static void add_step(np_assembly *assembly, const trellis *problem, size_t time,
                     const bool *reached, bool *reaching) {
    const np_model *model = problem->model;
    size_t states = model->state_count;
    const np_chance *emission = model->emission + problem->observations.symbols[time] * states;
    for (size_t to = 0; to < states; to++) {
        np_assembly_vertex(assembly);
        reaching[to] = false;
    }
    for (size_t from = 0; from < (time == 0 ? 1 : states) && assembly->status == NEARPATH_OK;
         from++) {
        if (time > 0 && !reached[from]) {
            continue;
        }
        assembly->status = np_run_spend(assembly->run, (double)states);
        const np_chance *move = time == 0 ? model->start : model->transition + from * states;
        for (size_t to = 0; to < states; to++) {
            if (np_real_sign(move[to].value) == 0 || np_real_sign(emission[to].value) == 0) {
                continue;
            }
            nearpath_number mass = {0};
            if (problem->posterior) {
                mass = posterior_mass(problem, time,
                                      np_number_multiply(move[to].value, emission[to].value));
            }
            add_weighed(assembly, problem, time == 0 ? 0 : vertex_at(problem, time - 1, from),
                        vertex_at(problem, time, to),
                        np_real_log_sum(move[to].log, emission[to].log), mass);
            reaching[to] = true;
        }
    }
}

static void add_ends(np_assembly *assembly, const trellis *problem) {
    const np_model *model = problem->model;
    nearpath_id end = model->end ? np_assembly_vertex(assembly) : 0;
    for (size_t state = 0; state < model->state_count; state++) {
        nearpath_id last = vertex_at(problem, problem->observations.count - 1, state);
        np_assembly_mark(assembly, model->end ? end : last, NEARPATH_TARGET, NULL);
        if (model->end && np_real_sign(model->end[state].value) > 0) {
            add_weighed(assembly, problem, last, end, model->end[state].log,
                        model->end[state].value);
        }
    }
}

static bool any(const bool *flags, size_t count) {
    while (count > 0 && !flags[count - 1]) {
        count--;
    }
    return count > 0;
}

static nearpath_status make_graph(nearpath_record *record, np_run *run) {
    const trellis *problem = record->data;
    size_t states = problem->model->state_count;
    bool *reached = np_assembly_array(run, &record->pool, 2 * states, sizeof(bool));
    if (!reached) {
        return np_run_refused(run);
    }
    np_assembly assembly = np_assembly_start(1, run);
    np_assembly_mark(&assembly, np_assembly_vertex(&assembly), NEARPATH_SOURCE, NULL);
    size_t dead_at = 0;
    for (size_t time = 0; time < problem->observations.count && assembly.status == NEARPATH_OK;
         time++) {
        bool *reaching = reached + time % 2 * states;
        add_step(&assembly, problem, time, reached + (1 - time % 2) * states, reaching);
        dead_at = dead_at > 0 || any(reaching, states) ? dead_at : time + 1;
    }
    add_ends(&assembly, problem);
    if (dead_at > 0 && !np_facts_add(&record->facts, "note",
                                     "no state sequence can produce the "
                                     "observations up to position %zu",
                                     dead_at)) {
        assembly.status = NP_OUT_OF_MEMORY(run->error);
    }
    return np_assembly_finish(&assembly, &record->graph);
}

static bool add_facts(nearpath_record *record) {
    const trellis *problem = record->data;
    const np_model *model = problem->model;
    np_facts *facts = &record->facts;
    return np_facts_add(facts, "observations", "%zu", problem->observations.count) &&
           (!*model->warning || np_facts_add(facts, "warning", "%s", model->warning)) &&
           (!problem->posterior ||
            (np_facts_add(facts, "mass", "posterior probability") &&
             np_facts_add(facts, "log_likelihood", "%s", np_spell(problem->likelihood.log).text)));
}

static const char *state_of(const trellis *problem, nearpath_id vertex) {
    size_t states = problem->model->state_count;
    return vertex == 0 ? "start"
           : (vertex - 1) / states == problem->observations.count
               ? "end"
               : problem->model->states[(vertex - 1) % states];
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    const trellis *problem = record->data;
    np_string_buffer states = {0};
    for (size_t i = 1; i <= problem->observations.count && i <= path->edge_count; i++) {
        np_string_buffer_join(&states, " ", state_of(problem, path->vertices[i]));
    }
    return np_string_buffer_to_fact(&states, facts, "states");
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const trellis *problem = record->data;
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_graph_edge(record->graph, edge, &from, &to);
    snprintf(buffer, size, "%s to %s at %zu", state_of(problem, from), state_of(problem, to),
             (to - 1) / problem->model->state_count + 1);
    return buffer;
}

static nearpath_status ask_for_ties(nearpath_record *record, const np_settings *settings,
                                    nearpath_query *query, nearpath_error *error) {
    (void)settings;
    const trellis *problem = record->data;
    record->criteria[0] = record->weights[0];
    nearpath_status status = nearpath_query_criterion(query, 0, true, error);
    return status ? status
                  : nearpath_query_limit(query, 0, NEARPATH_WITHIN, np_spell(problem->tie_gap).text,
                                         error);
}

/* Takes over the query if it asks for the best sequences and nothing else, and several tie. */
static nearpath_status settle_ties(nearpath_record *record, const np_settings *settings,
                                   np_run *run) {
    static const np_record_hooks hooks = {
        .ask = ask_for_ties, .describe = describe, .label = label};
    trellis *problem = record->data;
    np_span within = np_option(settings, "within", NULL).text;
    within.length -= within.length > 0 && within.at[within.length - 1] == '%';
    nearpath_number gap;
    if (!within.at || nearpath_number_parse(within.at, within.length, &gap, NULL) ||
        np_real_sign(gap) != 0 || !np_cutoff_wanted(settings) || np_setting(settings, "min") ||
        np_setting(settings, "max")) {
        return NEARPATH_OK;
    }
    nearpath_status status =
        np_model_tie_gap(problem->model, &problem->observations, run, &problem->tie_gap);
    if (status || np_real_sign(problem->tie_gap) == 0) {
        return status;
    }
    record->hooks = &hooks;
    return np_facts_add(&record->facts, "ties",
                        "all sequences within the limit are exactly as probable")
               ? NEARPATH_OK
               : NP_OUT_OF_MEMORY(run->error);
}

static nearpath_status read_sequence(const np_excerpt *block, np_run *run,
                                     nearpath_record *record) {
    trellis *problem = record->data;
    return np_observations_read(block, problem->model, run, &record->pool, &problem->observations);
}

static bool is_symbol(np_span word, const nearpath_record *record) {
    return np_model_symbol(((const trellis *)record->data)->model, word) != NULL;
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    trellis *problem = record->data;
    problem->text.error = run->error;
    problem->posterior = np_setting(settings, "posterior") != NULL;
    static const np_list_form form = {
        read_sequence, is_symbol,
        "observation observations observed obs symbol symbols emission emissions output x"};
    bool headed =
        np_observations_have_headers(problem->model) && np_observations_start(problem->text.text);
    nearpath_status status = headed ? read_sequence(&problem->text, run, record)
                                    : np_tabular_list(&problem->text, &form, settings, run, record);
    if (status == NEARPATH_OK && problem->posterior) {
        status =
            np_model_likelihood(problem->model, &problem->observations, run, &problem->likelihood);
        if (status == NEARPATH_BAD_INPUT) {
            np_prefix(run->error, "%s:%zu: ", problem->text.origin, problem->text.line);
        }
    }
    if (status == NEARPATH_OK && !add_facts(record)) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    status = status ? status : settle_ties(record, settings, run);
    return status ? status : make_graph(record, run);
}

static nearpath_status open_files(np_reading *reading) {
    hmm_files *files = reading->state = np_allocate_zeroed(1, sizeof *files);
    if (!files) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    np_pool text_pool = {0};
    np_excerpt text;
    nearpath_status status =
        np_blocks_whole(reading->texts[0], "#", "model", reading->run, &text_pool, &text);
    if (status == NEARPATH_OK) {
        status = np_model_read(&text, reading->run, &files->model);
    }
    np_pool_release(&text_pool);
    if (status != NEARPATH_OK) {
        return status;
    }
    bool headers =
        np_observations_have_headers(&files->model) && !np_tabular_declared(reading->settings);
    files->sequences = (np_blocks){.text = reading->texts[1],
                                   .starts = headers ? np_observations_start : NULL,
                                   .comments = np_observations_comments(&files->model),
                                   .keeps_comments = true};
    return NEARPATH_OK;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {.build = build, .describe = describe, .label = label};
    nearpath_status status = reading->state ? NEARPATH_OK : open_files(reading);
    hmm_files *files = reading->state;
    np_excerpt block = {0};
    if (status == NEARPATH_OK) {
        status = np_blocks_next(&files->sequences, "sequence", reading->run, &record->pool, &block,
                                found);
    }
    if (status != NEARPATH_OK || !*found) {
        return status;
    }
    trellis *problem = np_blocks_attach(record, &hooks, sizeof *problem);
    if (!problem) {
        return NP_OUT_OF_MEMORY(reading->run->error);
    }
    *problem = (trellis){.model = &files->model, .text = block};
    record->weights[0] = "log_probability";
    record->longest = true;
    return np_blocks_name(&files->sequences, np_blocks_identifier(block.text), reading->run,
                          record);
}

static void release(void *state) {
    hmm_files *files = state;
    if (files) {
        np_pool_release(&files->model.pool);
        free(files);
    }
}

static const nearpath_reader_help options[] = {
    {"posterior", NULL, "weigh each state sequence by its probability given the observations"},
    NP_LIST_OPTION_HELP,
    {NULL, NULL, NULL}};

const np_problem_kind np_hmm_kind = {
    .help = {"hmm", "MODEL OBSERVATIONS",
             "state sequences of a hidden Markov model near the Viterbi path"},
    .options = options,
    .least_files = 2,
    .most_files = 2,
    .next = next,
    .release = release,
};
