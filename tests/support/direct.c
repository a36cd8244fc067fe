#include "support/direct.h"

#include <math.h>

bool direct_open(direct *state, const test_case *test) {
    state->graph = case_graph(test);
    state->query = case_query(test, state->graph);
    np_options options = np_default_options();
    options.threads = 1;
    options.bytes = (size_t)1 << 30;
    options.seed = test->seed;
    np_run_start(&state->run, &options, 0, NULL);
    np_interval_init(&state->interval);
    assert_ok(np_normalise(state->query, NP_FOR_COUNTING, &state->run, &state->problem, NULL));
    bool open = state->problem.vertex_count > 0;
    for (size_t i = 0; open && i < state->problem.criterion_count; i++) {
        open = state->problem.criteria[i].floor <= state->problem.criteria[i].slack;
    }
    return open;
}

void direct_close(direct *state) {
    np_interval_clear(&state->interval);
    np_problem_release(&state->problem, &state->run);
    assert_int_equal(state->run.bytes_used, 0);
    nearpath_query_free(state->query);
    nearpath_graph_free(state->graph);
}

bool direct_count(direct *state, np_count_engine *engine) {
    np_interval_clear(&state->interval);
    np_interval_init(&state->interval);
    nearpath_status status = engine(&state->problem, &state->run, &state->interval);
    bool converged = np_interval_converged(&state->interval, state->run.options.eps);
    assert_int_equal(status, converged ? NEARPATH_OK : NEARPATH_GAVE_UP);
    return converged;
}

int compare_bound(np_bound bound, double factor, const mpq_t value) {
    if (isinf(bound.mantissa)) {
        return 1;
    }
    mpq_t scaled;
    mpq_init(scaled);
    mpq_set_d(scaled, bound.mantissa * factor);
    if (bound.exponent < 0) {
        mpq_div_2exp(scaled, scaled, (mp_bitcnt_t)-bound.exponent);
    } else {
        mpq_mul_2exp(scaled, scaled, (mp_bitcnt_t)bound.exponent);
    }
    int order = mpq_cmp(scaled, value);
    mpq_clear(scaled);
    return order;
}

bool direct_holds(const direct *state, const mpq_t count) {
    return compare_bound(state->interval.lower, 1, count) <= 0 &&
           compare_bound(state->interval.upper, 1, count) >= 0;
}
