/* Sweeps the staircases under several limits. docs/several-limits.md has the proof. */
#include "engines/staircase/row_passes.h"

#include <math.h>
#include <string.h>

/* The part of a pass's coarseness that goes to dropping steps. */
static const double dropped_share = 0.25;

static const double most_tree_nodes = 0x1p24;

/* What becomes of one length at one vertex. */
typedef struct length_rule {
    np_range useful; /* outside it, no suffix can meet the limit */
    np_range safe;   /* inside it every suffix surely does, and the length becomes the highest */
} length_rule;

/* A length is never raised above that of the longest path to the vertex, so that the other sweep's
 * safe range allows for it. */
static length_rule rule_at(const np_row_sweep *self, size_t criterion, uint32_t vertex) {
    const np_budget *budget = &self->passes->budgets[criterion];
    size_t offset = criterion * self->view.problem.vertex_count;
    np_length least = self->view.least[offset + vertex];
    np_length most = self->view.most[offset + vertex];
    np_length own = self->other->view.most[offset + np_mirror(&self->view.problem, vertex)];
    return (length_rule){{budget->possible.low - most, budget->possible.high - least},
                         {budget->sure.low - least, np_length_min(budget->sure.high - most, own)}};
}

static inline __attribute__((always_inline)) bool gather_edge(np_row_sweep *self, uint32_t edge,
                                                              const length_rule *rules,
                                                              size_t lengths, np_meter *meter) {
    const np_problem *problem = &self->view.problem;
    const np_steps *tail = &self->tables[problem->tail[edge]].steps;
    np_length weights[NP_MAX_CRITERIA];
    for (size_t i = 0; i < lengths; i++) {
        weights[i] = np_problem_weight(problem, i, edge);
    }
    np_wide mass = np_wide_normal((np_wide){problem->mass ? problem->mass[edge] : 1, 0});
    size_t width = lengths + 2;
    size_t count = self->steps.count;
    bool going = true;
    for (size_t step = 0; going && step < tail->count; step++) {
        const np_word *from = tail->words + step * width;
        np_word *to = self->steps.words + count * width;
        bool useful = true;
        for (size_t i = 0; i < lengths; i++) {
            np_length sum = from[i].length + weights[i];
            useful &= np_range_holds(rules[i].useful, sum);
            to[i].length = np_range_holds(rules[i].safe, sum) ? rules[i].safe.high : sum;
        }
        for (size_t i = lengths; i < width; i++) {
            to[i].mass =
                problem->mass ? np_wide_normal(np_wide_multiply(from[i].mass, mass)) : from[i].mass;
        }
        count += useful;
        going = np_steps_poll(meter, step, tail->count, NP_COST_ROW_WORD * (double)width);
    }
    self->steps.count = count;
    return going;
}

static void drop_table(np_row_table *table, np_run *run) {
    np_run_free(run, table->steps.words);
    np_run_free(run, table->budgets);
    *table = (np_row_table){0};
}

static bool gather(np_row_sweep *self, uint32_t vertex, np_meter *meter) {
    const np_problem *problem = &self->view.problem;
    size_t lengths = problem->criterion_count;
    length_rule rules[NP_MAX_CRITERIA];
    for (size_t i = 0; i < lengths; i++) {
        rules[i] = rule_at(self, i, vertex);
    }
    np_row_table *head = &self->tables[vertex];
    self->steps.count = 0;
    bool going = true;
    for (uint32_t edge = problem->first[vertex]; going && edge < problem->first[vertex + 1];
         edge++) {
        np_row_table *tail = &self->tables[problem->tail[edge]];
        going = np_meter_spend(meter, NP_COST_STAIR_EDGE) &&
                np_steps_reserve(&self->steps, self->steps.count + tail->steps.count, meter) &&
                (lengths == 2 ? gather_edge(self, edge, rules, 2, meter)
                              : gather_edge(self, edge, rules, lengths, meter));
        head->roundings = fmax(head->roundings, tail->roundings);
        if (--self->view.uses[problem->tail[edge]] == 0) {
            np_meter_free(meter, tail->steps.words);
            *tail = (np_row_table){0};
        }
    }
    return going;
}

static bool store(const np_row_sweep *self, np_row_table *head, np_meter *meter) {
    size_t step_bytes = (self->steps.lengths + 2) * sizeof(np_word);
    size_t count = self->steps.count;
    np_word *words = count > 0 ? np_meter_array(meter, count, step_bytes) : NULL;
    if (words) {
        memcpy(words, self->steps.words, count * step_bytes);
        head->steps = (np_steps){self->steps.lengths, words, count, count};
    }
    return words || count == 0;
}

static double log2_of(np_wide number) { return log2(number.mantissa) + (double)number.exponent; }

/* The root of the probability that a tilted path visits the vertex; never 0. */
static double root_of_visits(const np_row_sweep *self, uint32_t vertex) {
    const np_problem *problem = &self->view.problem;
    double power = log2_of(self->sums[vertex]) +
                   log2_of(self->other->sums[np_mirror(problem, vertex)]) -
                   log2_of(self->sums[problem->vertex_count - 1]);
    return exp2(fmax(power / 2, -200));
}

/* Chernoff weights are in units of the guess's power of two. */
static np_row_rule thinning_at(const np_row_sweep *self, uint32_t vertex) {
    const np_row_passes *passes = self->passes;
    np_row_rule rule = {.growth = passes->thins ? passes->coarseness / passes->view.depth : 0};
    if (passes->guess.mantissa > 0) {
        double share = root_of_visits(self, vertex) / passes->roots;
        double allowed = passes->coarseness * passes->guess.mantissa * share;
        np_wide suffixes = self->other->sums[np_mirror(&passes->view, vertex)];
        rule.error = passes->thins ? allowed * passes->boost : 0;
        rule.loss = allowed * dropped_share;
        rule.power = log2(suffixes.mantissa) + passes->anchors +
                     (double)(suffixes.exponent - passes->guess.exponent);
        rule.slopes = passes->slopes;
    }
    return rule;
}

static bool make_table(np_row_sweep *self, uint32_t vertex, np_meter *meter) {
    if (!gather(self, vertex, meter)) {
        return false;
    }
    if (self->steps.count == 0) {
        return true;
    }
    np_row_rule rule = thinning_at(self, vertex);
    if (!np_steps_sort(&self->steps, &self->spare, meter) ||
        !np_steps_thin(&self->steps, &rule, &self->thinner, meter)) {
        return false;
    }
    self->tables[vertex].roundings += self->thinner.additions + 4;
    return store(self, &self->tables[vertex], meter);
}

static bool sweep(void *context, np_meter *meter) {
    np_row_sweep *self = context;
    const np_problem *problem = &self->view.problem;
    size_t lengths = problem->criterion_count;
    if (!np_steps_reserve(&self->steps, 1, meter)) {
        return false;
    }
    memset(self->steps.words, 0, lengths * sizeof(np_word));
    self->steps.words[lengths + NP_DOWN].mass = (np_wide){1, 0};
    self->steps.words[lengths + NP_UP].mass = (np_wide){1, 0};
    self->steps.count = 1;
    bool going = store(self, &self->tables[0], meter);
    for (uint32_t vertex = 1; going && vertex < self->end; vertex++) {
        going =
            make_table(self, vertex, meter) &&
            np_meter_reach(meter, (double)problem->first[vertex + 1] / problem->first[self->end]);
    }
    for (uint32_t vertex = 0; going && self->other->end > 0 && vertex < self->end; vertex++) {
        np_row_table *table = &self->tables[vertex];
        going = table->steps.count == 0 ||
                np_row_table_transpose(table, self->view.edge != NULL, &self->spare, meter);
    }
    return going;
}

static void clear_sweep(np_row_sweep *self, np_run *run) {
    for (uint32_t vertex = 0; vertex < self->end; vertex++) {
        drop_table(&self->tables[vertex], run);
    }
    np_run_free(run, self->steps.words);
    np_run_free(run, self->spare.words);
    np_run_free(run, self->thinner.notes);
    self->steps = self->spare = (np_steps){.lengths = self->view.problem.criterion_count};
    self->thinner = (np_row_thinner){0};
    np_sweep_view_rewind(&self->view);
}

static np_bound bound_of(np_wide mass, double factor, np_rounding rounding) {
    np_bound bound = np_bound_make(mass.mantissa, mass.mantissa > 0 ? mass.exponent : 0);
    return np_bound_scale(bound, factor, rounding);
}

/* The rates times the lengths are at most 10^10, so 2% covers every rounding in what was lost. */
static np_promise conclude(const np_row_passes *self, const np_row_sums *sums, double error) {
    double weight = self->sweeps[0].thinner.lost + self->sweeps[1].thinner.lost;
    np_bound lost = np_bound_make(1.02 * weight, self->guess.exponent);
    np_bound lower[2];
    np_bound upper[2];
    for (int kind = NP_SURE; kind <= NP_POSSIBLE; kind++) {
        lower[kind] = bound_of(sums->masses[kind][NP_DOWN], 1 - error, NP_DOWN);
        upper[kind] =
            np_bound_add(bound_of(sums->masses[kind][NP_UP], 1 + error, NP_UP), lost, NP_UP);
    }
    return (np_promise){lower[NP_SURE], upper[NP_POSSIBLE], upper[NP_SURE], lower[NP_POSSIBLE]};
}

nearpath_status np_row_passes_run(np_row_passes *passes, np_promise *found, double *rounding) {
    void *contexts[2] = {&passes->sweeps[0], &passes->sweeps[1]};
    np_row_sums sums = NP_NO_ROW_SUMS;
    nearpath_status status =
        np_run_tasks(passes->run, sweep, contexts, passes->sweeps[1].end ? 2 : 1, passes->work);
    status = status ? status : np_row_join(passes, &sums);
    if (!status) {
        *rounding = 1.01 * sums.roundings * NP_ROUNDOFF;
        *found = conclude(passes, &sums, *rounding);
    }
    clear_sweep(&passes->sweeps[0], passes->run);
    clear_sweep(&passes->sweeps[1], passes->run);
    return status;
}

/* The staircase runs along the last criterion that has no floor, since thinning is safe only under
 * an upper limit. If all have floors, all are budgets. */
static nearpath_status round_budgets(np_row_passes *self, const np_problem *problem,
                                     const double *rates) {
    size_t count = problem->criterion_count;
    size_t thinned = count;
    for (size_t i = 0; i < count; i++) {
        thinned = problem->criteria[i].floor == 0 ? i : thinned;
    }
    self->thins = thinned < count;
    for (size_t i = 0; i < count; i++) {
        size_t place = i == thinned ? count - 1 : i - (i > thinned);
        np_budget *budget = &self->budgets[place];
        double delta = i == thinned ? 0 : self->run->options.delta;
        nearpath_status status = np_budget_make(problem, i, delta, self->run, budget);
        if (status) {
            return status;
        }
        np_range possible = budget->possible;
        self->stretched |= budget->sure.low != possible.low || budget->sure.high != possible.high;
        self->view.criteria[place] =
            (np_criterion){.weight = {budget->cells, true},
                           .floor = possible.low,
                           .slack = possible.high,
                           .longest = np_length_max(budget->longest, possible.high)};
        self->slopes[place] = rates[i] * np_length_to_double(budget->cell) * M_LOG2E;
        self->anchors +=
            self->slopes[place] * np_length_to_double(rates[i] < 0 ? possible.low : possible.high);
    }
    return NEARPATH_OK;
}

static void sum_tilted(np_row_sweep *self) {
    const np_problem *problem = &self->view.problem;
    self->sums[0] = (np_wide){1, 0};
    for (uint32_t vertex = 1; vertex < problem->vertex_count; vertex++) {
        np_wide sum = NP_WIDE_ZERO;
        for (uint32_t edge = problem->first[vertex]; edge < problem->first[vertex + 1]; edge++) {
            double power = 0;
            for (size_t i = 0; i < problem->criterion_count; i++) {
                power -= self->passes->slopes[i] *
                         np_length_to_double(np_problem_weight(problem, i, edge));
            }
            np_wide factor = {exp2(power - floor(power)), (int64_t)floor(power)};
            np_wide mass = np_wide_normal((np_wide){problem->mass ? problem->mass[edge] : 1, 0});
            np_wide term =
                np_wide_multiply(np_wide_multiply(factor, mass), self->sums[problem->tail[edge]]);
            sum = np_wide_add(sum, term);
        }
        self->sums[vertex] = np_wide_normal(sum);
    }
}

static nearpath_status open_sweep(np_row_passes *self, int index) {
    np_run *run = self->run;
    np_row_sweep *sweep = &self->sweeps[index];
    np_steps empty = {.lengths = self->view.criterion_count};
    *sweep = (np_row_sweep){
        .passes = self, .other = &self->sweeps[1 - index], .steps = empty, .spare = empty};
    sweep->sums = np_run_array(run, self->view.vertex_count, sizeof *sweep->sums);
    sweep->tables = np_run_zeroed(run, self->view.vertex_count, sizeof *sweep->tables);
    nearpath_status status = sweep->sums && sweep->tables
                                 ? np_sweep_view_open(&self->view, index, run, &sweep->view)
                                 : np_run_refused(run);
    if (!status) {
        sum_tilted(sweep);
    }
    return status ? status : np_run_spend(run, 3 * NP_COST_TILT * self->view.edge_count);
}

/* A join needs a length without a floor, and a tree over the budgets. That of a single budget is no
 * larger than a table, but that of several spans all their combinations. */
static bool meeting_pays(const np_row_passes *self, const np_forecast *forecast) {
    size_t count = self->view.criterion_count - 1;
    double nodes = 1;
    for (size_t i = 0; i < count; i++) {
        const np_budget *budget = &self->budgets[i];
        nodes *= np_length_to_double(budget->possible.high + 1) * (budget->sure.low > 0 ? 2 : 1);
    }
    return self->thins && (count == 1 || (nodes <= most_tree_nodes && nodes < forecast->whole));
}

static nearpath_status choose_cut(np_row_passes *self) {
    const np_problem *view = &self->view;
    double step = 8 * NP_COST_ROW_WORD * (double)(view->criterion_count + 2);
    np_forecast forecast = {0};
    nearpath_status status =
        np_forecast_sweeps(view, view->criteria[0].slack, (np_sweep_costs){step, step, INFINITY},
                           self->run, &forecast);
    bool meets = meeting_pays(self, &forecast);
    self->sweeps[0].end = meets ? forecast.cut : view->vertex_count;
    self->sweeps[1].end = view->vertex_count - self->sweeps[0].end;
    self->work = meets ? forecast.halves : forecast.whole;
    return status;
}

nearpath_status np_row_passes_open(const np_problem *problem, const double *rates, np_run *run,
                                   np_row_passes *passes) {
    *passes = (np_row_passes){.run = run, .view = *problem, .boost = 1};
    nearpath_status status = round_budgets(passes, problem, rates);
    status = status ? status : open_sweep(passes, 0);
    status = status ? status : open_sweep(passes, 1);
    for (uint32_t vertex = 0; !status && vertex < problem->vertex_count; vertex++) {
        passes->roots += root_of_visits(&passes->sweeps[0], vertex);
    }
    return status ? status : choose_cut(passes);
}

void np_row_passes_close(np_row_passes *passes) {
    for (int i = 0; i < 2; i++) {
        np_run_free(passes->run, passes->sweeps[i].sums);
        np_run_free(passes->run, passes->sweeps[i].tables);
        np_sweep_view_close(&passes->sweeps[i].view, passes->run);
    }
    for (size_t i = 0; i < passes->view.criterion_count; i++) {
        np_budget_release(&passes->budgets[i], passes->run);
    }
}
