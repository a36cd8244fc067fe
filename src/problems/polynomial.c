/* A product of polynomials. Each factor is a stage of a chain, and each of its terms an edge whose
 * weight is the exponent and whose mass is the coefficient. */
#include <stdio.h>

#include "problems/common/assembly.h"
#include "problems/common/blocks.h"
#include "problems/common/real.h"
#include "problems/common/string_buffer.h"
#include "problems/kinds.h"

enum { MOST_POWER = 10000000, TERM_WORK = 200 };

typedef struct term {
    nearpath_number coefficient, exponent;
    np_span typed;
} term;

typedef struct factor {
    size_t first_term, term_count;
    size_t power; /* how many stages it takes */
    size_t first_stage, first_edge;
} factor;

typedef struct product {
    np_excerpt file;
    term *terms;
    factor *factors;
    size_t term_count, factor_count, stage_count, edge_count;
    char variable; /* 0 until one is met */
} product;

static size_t past_digits(np_span text, size_t at) {
    while (at < text.length && (np_is_digit(text.at[at]) || text.at[at] == '.')) {
        at++;
    }
    return at;
}

static size_t past_sign(np_span text, size_t at) {
    return at + (at < text.length && (text.at[at] == '-' || text.at[at] == '+'));
}

/* Cuts off what looks like a number, which may be empty. 2e3 is a number, and 2e+3 too. */
static np_span take_number(np_span *rest) {
    np_span text = np_span_trim(*rest);
    size_t digits = past_sign(text, 0);
    size_t end = past_digits(text, digits);
    if (end > digits && np_span_starts(np_span_from(text, end), "e")) {
        digits = past_sign(text, end + 1);
        end = past_digits(text, digits) > digits ? past_digits(text, digits) : end;
    }
    *rest = np_span_from(text, end);
    return (np_span){text.at, end};
}

static nearpath_status unexpected(const np_excerpt *file, np_span rest, const char *wanted) {
    rest = np_span_trim(rest);
    return rest.length == 0
               ? NP_FAIL_AT(file, rest, "expected %s at the end of the line", wanted)
               : NP_FAIL_AT(file, rest, "expected %s at '%.*s'", wanted, NP_SHOW(rest));
}

static bool skip_power_sign(np_span *rest) {
    return np_span_skip(rest, "^") || np_span_skip(rest, "**");
}

static nearpath_status read_exponent(const np_excerpt *file, np_span *rest,
                                     nearpath_number *exponent) {
    const char *closing = np_span_skip(rest, "(") ? ")" : np_span_skip(rest, "{") ? "}" : "";
    nearpath_status status = np_excerpt_number(file, take_number(rest), "an exponent", exponent);
    return status || !*closing || np_span_skip(rest, closing)
               ? status
               : unexpected(file, *rest, "a closing bracket");
}

static nearpath_status divide(const np_excerpt *file, np_span *rest, nearpath_number *coefficient) {
    nearpath_number divisor;
    nearpath_status status = np_excerpt_number(file, take_number(rest), "a denominator", &divisor);
    if (status) {
        return status;
    }
    if (np_real_sign(divisor) <= 0) {
        return NP_FAIL_AT(file, *rest, "a denominator must be positive");
    }
    mpq_t above;
    mpq_t below;
    mpq_inits(above, below, NULL);
    np_number_to_mpq(above, *coefficient);
    np_number_to_mpq(below, divisor);
    mpq_div(above, above, below);
    *coefficient = np_real_decimal(above);
    mpq_clears(above, below, NULL);
    return NEARPATH_OK;
}

static nearpath_status read_coefficient(const np_excerpt *file, np_span *rest, np_span digits,
                                        nearpath_number *number) {
    nearpath_status status = np_excerpt_number(file, digits, "a coefficient", number);
    if (status == NEARPATH_OK && np_span_skip(rest, "/")) {
        status = divide(file, rest, number);
    }
    if (status == NEARPATH_OK && !np_real_is_mass(*number)) {
        return NP_FAIL_AT(file, digits, "a coefficient must be 0 or lie between 1e-300 and 1e300");
    }
    return status;
}

static nearpath_status read_variable(product *problem, np_span *rest, nearpath_number *exponent) {
    if (np_upper(*rest->at) == 'E') {
        return NP_FAIL_AT(&problem->file, *rest,
                          "the variable cannot be e, since 2e+3 is a number");
    }
    if (problem->variable && problem->variable != *rest->at) {
        return NP_FAIL_AT(&problem->file, *rest,
                          "a second variable, %c beside %c; there can be only one", *rest->at,
                          problem->variable);
    }
    problem->variable = *np_take_character(rest).at;
    *exponent = nearpath_integer(1);
    return skip_power_sign(rest) ? read_exponent(&problem->file, rest, exponent) : NEARPATH_OK;
}

static nearpath_status refuse_negative(const np_excerpt *file, np_span rest) {
    rest = np_span_trim(rest);
    return NP_FAIL_AT(file, rest,
                      "a negative coefficient at '%.*s': terms that cancel can leave a sum "
                      "far smaller than its parts, so no relative error can be guaranteed",
                      NP_SHOW(rest));
}

static bool is_next(np_span rest, const char *text) { return np_span_skip(&rest, text); }

static nearpath_status read_term(product *problem, np_span *rest) {
    if (is_next(*rest, "-")) {
        return refuse_negative(&problem->file, *rest);
    }
    np_span digits = take_number(rest);
    term read = {.coefficient = nearpath_integer(1), .typed = digits};
    nearpath_status status = NEARPATH_OK;
    bool needs_variable = digits.length == 0;
    if (!needs_variable) {
        status = read_coefficient(&problem->file, rest, digits, &read.coefficient);
        needs_variable = np_span_skip(rest, "*");
    }
    np_span ahead = np_span_trim(*rest);
    if (status == NEARPATH_OK && ahead.length > 0 && np_is_letter(*ahead.at)) {
        *rest = ahead;
        status = read_variable(problem, rest, &read.exponent);
    } else if (status == NEARPATH_OK && needs_variable) {
        status = unexpected(&problem->file, *rest, "a term such as 3x^2");
    }
    if (status == NEARPATH_OK) {
        read.typed.length = (size_t)(rest->at - digits.at);
        problem->terms[problem->term_count++] = read;
    }
    return status;
}

static nearpath_status read_factor(product *problem, np_span *rest, bool bracketed, np_run *run) {
    factor read = {problem->term_count, 0, 1, problem->stage_count, problem->edge_count};
    nearpath_status status = NEARPATH_OK;
    np_span_skip(rest, "+");
    do {
        status = np_run_spend(run, TERM_WORK);
        status = status == NEARPATH_OK ? read_term(problem, rest) : status;
    } while (status == NEARPATH_OK && (np_span_skip(rest, "+") || is_next(*rest, "-")));
    if (status == NEARPATH_OK && (bracketed ? !np_span_skip(rest, ")") : rest->length > 0)) {
        status = unexpected(&problem->file, *rest, bracketed ? "+ or )" : "+");
    }
    int64_t power = 1;
    if (status == NEARPATH_OK && skip_power_sign(rest)) {
        status = np_excerpt_whole(&problem->file, take_number(rest), "the power of a factor", 0,
                                  MOST_POWER, &power);
    }
    if (status == NEARPATH_OK && power > 0) {
        read.power = (size_t)power;
        read.term_count = problem->term_count - read.first_term;
        problem->factors[problem->factor_count++] = read;
        problem->stage_count += read.power;
        problem->edge_count += read.power * read.term_count;
    }
    return status;
}

static nearpath_status read_line(product *problem, np_span line, np_run *run) {
    if (!is_next(line, "(")) {
        return read_factor(problem, &line, false, run);
    }
    nearpath_status status = NEARPATH_OK;
    while (status == NEARPATH_OK && line.length > 0) {
        status = np_span_skip(&line, "(")
                     ? read_factor(problem, &line, true, run)
                     : unexpected(&problem->file, line, "another factor in brackets");
        np_span_skip(&line, "*");
    }
    return status;
}

static nearpath_status read_product(product *problem, np_run *run, np_pool *pool) {
    np_span rest = problem->file.text;
    problem->file.error = run->error;
    /* A factor starts a line or follows a bracket, and any other term follows a plus sign. */
    size_t most_factors = 1 + np_span_count(rest, '\n') + np_span_count(rest, '(');
    size_t plus_count = np_span_count(rest, '+');
    problem->terms = np_assembly_array(run, pool, most_factors + plus_count, sizeof(term));
    problem->factors = np_assembly_array(run, pool, most_factors, sizeof(factor));
    if (!problem->terms || !problem->factors || !np_run_claim(run, NP_REAL_BYTES)) {
        return np_run_refused(run);
    }
    nearpath_status status = NEARPATH_OK;
    for (np_span line; status == NEARPATH_OK && np_next_content(&rest, "#", &line);) {
        status = read_line(problem, np_span_trim(np_span_cut(&line, '#')), run);
    }
    return status;
}

static nearpath_status build(nearpath_record *record, const np_settings *settings, np_run *run) {
    (void)settings;
    product *problem = record->data;
    nearpath_status status = read_product(problem, run, &record->pool);
    if (status != NEARPATH_OK) {
        return status;
    }
    if (!np_facts_add(&record->facts, "factors", "%zu", problem->stage_count) ||
        !np_facts_add(&record->facts, "mass", "sum of coefficients")) {
        return NP_OUT_OF_MEMORY(run->error);
    }
    np_assembly assembly = np_assembly_start(1, run);
    np_assembly_expect(&assembly, (double)problem->edge_count, "");
    np_assembly_chain(&assembly, problem->stage_count);
    for (const factor *each = problem->factors; each < problem->factors + problem->factor_count;
         each++) {
        for (size_t i = 0; i < each->power * each->term_count && assembly.status == NEARPATH_OK;
             i++) {
            const term *choice = &problem->terms[each->first_term + i % each->term_count];
            nearpath_id stage = (nearpath_id)(each->first_stage + i / each->term_count);
            np_assembly_edge(&assembly, stage, stage + 1, &choice->exponent, &choice->coefficient);
        }
    }
    return np_assembly_finish(&assembly, &record->graph);
}

static const term *term_of(const product *problem, nearpath_id edge) {
    size_t low = 0;
    for (size_t high = problem->factor_count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(problem->factors[middle].first_edge <= edge ? &low : &high) = middle;
    }
    const factor *found = &problem->factors[low];
    return &problem->terms[found->first_term + (edge - found->first_edge) % found->term_count];
}

static bool describe(const nearpath_record *record, const nearpath_path *path, np_facts *facts) {
    np_string_buffer terms = {0};
    for (size_t i = 0; i < path->edge_count; i++) {
        const term *choice = term_of(record->data, path->edges[i]);
        np_string_buffer_join(&terms, " * ", "");
        np_string_buffer_add(&terms, choice->typed.at, choice->typed.length);
    }
    return np_string_buffer_to_fact(&terms, facts, "term");
}

static const char *label(const nearpath_record *record, nearpath_id edge, char *buffer,
                         size_t size) {
    const term *choice = term_of(record->data, edge);
    nearpath_id from = 0;
    nearpath_id to = 0;
    nearpath_graph_edge(record->graph, edge, &from, &to);
    snprintf(buffer, size, "factor %u: %.*s", to, (int)choice->typed.length, choice->typed.at);
    return buffer;
}

static nearpath_status next(np_reading *reading, nearpath_record *record, bool *found) {
    static const np_record_hooks hooks = {.build = build, .describe = describe, .label = label};
    record->weights[0] = "exponent";
    return np_blocks_only_record(reading, "factor", &hooks, sizeof(product), record, found);
}

static const nearpath_reader_help options[] = {{NULL, NULL, NULL}};

const np_problem_kind np_polynomial_kind = {
    .help = {"polynomial", "FACTORS", "sums of the coefficients of a product of polynomials"},
    .options = options,
    .least_files = 1,
    .most_files = 1,
    .next = next,
};
