/* The rank and the spectral probability of a score: counts over the peptides that reach it. */
#include <stdio.h>
#include <stdlib.h>

#include "problems/common/string_buffer.h"
#include "problems/denovo/ladder.h"

/* A count that is not exact has its bounds beside it, under its key and "_bounds". */
static bool add_count(np_facts *facts, const char *key, const nearpath_interval *count) {
    char bounds_key[64];
    snprintf(bounds_key, sizeof bounds_key, "%s_bounds", key);
    return count->guarantee == NEARPATH_EXACT
               ? np_facts_add(facts, key, "%s", count->lower)
               : np_facts_add(facts, key, "%s", count->estimate) &&
                     np_facts_add(facts, bounds_key, "%s to %s", count->lower, count->upper);
}

static nearpath_status count_from(const nearpath_graph *graph, int64_t score,
                                  const nearpath_query *model, const char *key, np_facts *facts,
                                  nearpath_error *error) {
    nearpath_query *query = NULL;
    nearpath_count_answer *answer = NULL;
    nearpath_status status = nearpath_query_new(graph, &query, error);
    if (status == NEARPATH_OK) {
        nearpath_query_copy_options(query, model);
        status = nearpath_query_criterion(query, 0, true, error);
    }
    if (status == NEARPATH_OK) {
        status = nearpath_query_limit(query, 0, NEARPATH_MIN,
                                      np_spell(nearpath_integer(score)).text, error);
    }
    if (status == NEARPATH_OK) {
        status = nearpath_count(query, &answer, error);
    }
    if (status == NEARPATH_OK && !add_count(facts, key, answer->count)) {
        status = NP_OUT_OF_MEMORY(error);
    }
    nearpath_count_free(answer);
    nearpath_query_free(query);
    return status;
}

static nearpath_status assess_with(const np_ladder *ladder, int64_t score, bool chances,
                                   const nearpath_query *model, const np_options *budget,
                                   np_facts *facts, nearpath_error *error) {
    np_run run;
    np_run_start(&run, budget, 0, error);
    np_peptides peptides = {0};
    nearpath_status status = np_ladder_graph(ladder, score, chances, &run, &peptides);
    free(peptides.edges);
    if (status == NEARPATH_OK) {
        status = count_from(peptides.graph, score, model, chances ? "spectral_probability" : "rank",
                            facts, error);
    }
    if (status == NEARPATH_OK && !chances) {
        status = count_from(peptides.graph, score + 1, model, "better", facts, error);
    }
    nearpath_graph_free(peptides.graph);
    return status;
}

nearpath_status np_ladder_assess(const np_ladder *ladder, int64_t score,
                                 const nearpath_query *model, const np_options *budget,
                                 np_facts *facts, nearpath_error *error) {
    nearpath_status status = assess_with(ladder, score, false, model, budget, facts, error);
    return status == NEARPATH_OK ? assess_with(ladder, score, true, model, budget, facts, error)
                                 : status;
}
