#include "structures/diagram/pruning.h"

#include <string.h>

#include "structures/diagram/parts.h"

#define MOST_SUM ((np_length)1 << 51)

static size_t remainder_words(uint32_t width) { return 1 + (size_t)width * width; }

static np_remainder *remainder_at(const np_pruning_limit *limit, uint32_t width, uint32_t step) {
    return (np_remainder *)(limit->remainders + step * remainder_words(width));
}

static void scale_down(np_pruning_limit *limit, const np_steps *steps, const np_length *weights,
                       np_length ceiling) {
    np_length sum = 0;
    for (uint32_t step = 0; step < steps->count; step++) {
        np_length weight = weights[steps->steps[step].edge];
        sum += weight < 0 ? -weight : weight;
    }
    int shift = 0;
    while (sum >> shift >= MOST_SUM) {
        shift++;
    }
    for (uint32_t step = 0; step < steps->count; step++) {
        limit->weights[step] = (int64_t)(weights[steps->steps[step].edge] >> shift);
    }
    limit->ceiling =
        (int64_t)np_length_max(np_length_min(ceiling >> shift, 2 * MOST_SUM), -2 * MOST_SUM);
}

static void look_back(const np_pruning *pruning, np_pruning_limit *limit, const np_steps *steps) {
    uint32_t width = pruning->width;
    np_remainder *after = remainder_at(limit, width, steps->count);
    after->fixed = 0;
    for (uint32_t i = 0; i < width * width; i++) {
        after->between[i] = NP_UNREACHABLE;
    }
    for (uint32_t step = steps->count; step-- > 0;) {
        np_remainder *before = remainder_at(limit, width, step);
        memcpy(before, after, remainder_words(width) * sizeof(int64_t));
        pruning->rule->retreat(&steps->steps[step], width, limit->weights[step], before);
        after = before;
    }
}

static nearpath_status add_limit(np_pruning *pruning, const np_problem *view, size_t criterion,
                                 const np_arc_pairs *pairs, const np_steps *steps, np_run *run) {
    size_t words = remainder_words(steps->width);
    nearpath_status status = np_run_spend(run, 4.0 * (double)words * steps->count);
    if (status) {
        return status;
    }
    np_pruning_limit *limit = &pruning->limits[pruning->count++];
    limit->weights = np_run_array(run, steps->count, sizeof(int64_t));
    limit->remainders = np_run_array(run, (size_t)steps->count + 1, words * sizeof(int64_t));
    np_length *weights = np_run_array(run, view->edge_count, sizeof *weights);
    if (limit->weights && limit->remainders && weights) {
        int factor = np_arc_pairs_weigh(pairs, view, criterion, weights);
        np_length lead = view->structure == NEARPATH_SIMPLE_PATHS ? 0 : weights[0];
        const np_criterion *own = &view->criteria[criterion];
        scale_down(limit, steps, weights, factor * (own->slack + own->base) - lead);
        look_back(pruning, limit, steps);
    } else {
        status = np_run_refused(run);
    }
    np_run_free(run, weights);
    return status;
}

nearpath_status np_pruning_start(np_pruning *pruning, const np_problem *view,
                                 const np_arc_pairs *pairs, const np_rule *rule,
                                 const np_steps *steps, np_run *run) {
    *pruning = (np_pruning){.rule = rule, .width = steps->width};
    nearpath_status status = NEARPATH_OK;
    for (size_t c = 0; !status && c < view->criterion_count; c++) {
        if (np_slack_binds(&view->criteria[c])) {
            status = add_limit(pruning, view, c, pairs, steps, run);
        }
    }
    return status;
}

void np_pruning_release(np_pruning *pruning, np_run *run) {
    for (size_t i = 0; i < pruning->count; i++) {
        np_run_free(run, pruning->limits[i].weights);
        np_run_free(run, pruning->limits[i].remainders);
    }
    pruning->count = 0;
}

bool np_pruning_admits(const np_pruning *pruning, uint32_t step, const uint8_t *state,
                       const int64_t *weights) {
    for (size_t i = 0; i < pruning->count; i++) {
        const np_pruning_limit *limit = &pruning->limits[i];
        const np_remainder *remainder = remainder_at(limit, pruning->width, step);
        if (weights[i] + pruning->rule->least_rest(remainder, pruning->width, state) >
            limit->ceiling) {
            return false;
        }
    }
    return true;
}
