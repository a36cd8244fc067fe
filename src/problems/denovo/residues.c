#include "problems/denovo/residues.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_MODIFICATIONS = 32, MODIFICATION_NAME = 32, MODIFICATION_COST = 8, TERMINUS = '^' };

/* A modification written with two decimals is still recognised. */
static const double SAME_SHIFT = 0.011;
static const double LIGHTEST = 30;

/* Monoisotopic masses. A cost is the residue's rarity in half bits. L stands for I too. */
static const struct {
    double mass;
    int32_t cost;
    char letter;
} AMINO_ACIDS[] = {{57.02146372, 8, 'G'},   {71.03711379, 8, 'A'},   {87.03202841, 7, 'S'},
                   {97.05276385, 8, 'P'},   {99.06841391, 8, 'V'},   {101.04767847, 9, 'T'},
                   {103.00918496, 13, 'C'}, {113.08406398, 6, 'L'},  {114.04292744, 9, 'N'},
                   {115.02694303, 8, 'D'},  {128.05857751, 9, 'Q'},  {128.09496302, 10, 'K'},
                   {129.04259309, 7, 'E'},  {131.04048509, 12, 'M'}, {137.05891186, 11, 'H'},
                   {147.06841391, 10, 'F'}, {156.10111102, 11, 'R'}, {163.06332853, 11, 'Y'},
                   {186.07931295, 13, 'W'}};
enum { AMINO_ACID_COUNT = sizeof AMINO_ACIDS / sizeof *AMINO_ACIDS };

/* Names and monoisotopic shifts as in Unimod. */
static const struct {
    const char *name;
    double shift;
} NAMED[] = {{"Acetyl", 42.010565},   {"Ammonia-loss", -17.026549}, {"Carbamidomethyl", 57.021464},
             {"Carbamyl", 43.005814}, {"Deamidated", 0.984016},     {"Dimethyl", 28.031300},
             {"Methyl", 14.015650},   {"Oxidation", 15.994915},     {"Phospho", 79.966331},
             {"TMT6plex", 229.162932}};

typedef struct modification {
    char site; /* a letter, or TERMINUS */
    char name[MODIFICATION_NAME];
    double shift;
} modification;

typedef struct modifications {
    modification items[MOST_MODIFICATIONS];
    size_t count;
} modifications;

static char plain_letter(char letter) {
    letter = np_upper(letter);
    return (char)(letter == 'I' || letter == 'J' ? 'L' : letter);
}

static bool is_amino_acid(char letter) {
    for (size_t i = 0; i < AMINO_ACID_COUNT; i++) {
        if (AMINO_ACIDS[i].letter == letter) {
            return true;
        }
    }
    return false;
}

/* Cuts off [Oxidation], (+15.995) or +15.995, if that is next. */
static bool take_modification(np_span *rest, modification *found) {
    np_span ahead = *rest;
    np_span name = ahead;
    if (np_span_skip(&ahead, "[")) {
        name = np_span_trim(np_span_cut(&ahead, ']'));
    } else if (np_span_skip(&ahead, "(")) {
        name = np_span_trim(np_span_cut(&ahead, ')'));
    } else if (np_span_skip(&ahead, "+") || np_span_skip(&ahead, "-")) {
        while (ahead.length > 0 && (np_is_digit(*ahead.at) || *ahead.at == '.')) {
            ahead = np_span_from(ahead, 1);
        }
        name.length -= ahead.length;
    } else {
        return false;
    }
    nearpath_number number = {0};
    bool known = nearpath_number_parse(name.at, name.length, &number, NULL) == NEARPATH_OK;
    found->shift = np_number_to_double(number);
    snprintf(found->name, sizeof found->name, "%.*s", NP_SHOW(name));
    for (size_t i = 0; !known && i < sizeof NAMED / sizeof *NAMED; i++) {
        known = np_span_is(name, NAMED[i].name);
        found->shift = NAMED[i].shift;
    }
    known = known && fabs(found->shift) <= 10000;
    *rest = known ? ahead : *rest;
    return known;
}

static nearpath_status read_rule(const np_excerpt *option, np_span word, modifications *list) {
    np_span sites = {word.at, 0};
    while (sites.length < word.length && np_is_letter(word.at[sites.length])) {
        sites.length++;
    }
    np_span rest = np_span_from(word, sites.length);
    modification found = {0};
    bool terminal = sites.length == 0;
    if (!take_modification(&rest, &found) || (terminal && !np_span_skip(&rest, "-")) ||
        rest.length > 0) {
        return NP_EXCERPT_FAIL(
            option,
            "expected a modification such as M[Oxidation], ST[+79.966331] or, at "
            "the N-terminus, [Acetyl]-, not '%.*s'; any mass may stand for a name",
            NP_SHOW(word));
    }
    do {
        found.site = (char)(terminal ? TERMINUS : plain_letter(*np_take_character(&sites).at));
        if (!terminal && !is_amino_acid(found.site)) {
            return NP_EXCERPT_FAIL(option, "%c is not an amino acid", found.site);
        }
        if (list->count == MOST_MODIFICATIONS) {
            return NP_EXCERPT_FAIL(option, "there can be %d modifications at most",
                                   MOST_MODIFICATIONS);
        }
        /* Two rules alike would make two paths of one peptide. */
        bool is_new = found.shift != 0;
        for (size_t i = 0; i < list->count; i++) {
            is_new &= list->items[i].site != found.site || list->items[i].shift != found.shift;
        }
        list->items[list->count] = found;
        list->count += is_new;
    } while (sites.length > 0);
    return NEARPATH_OK;
}

static nearpath_status read_rules(const np_settings *settings, const char *option,
                                  const char *usual, nearpath_error *error, modifications *list) {
    nearpath_status status = NEARPATH_OK;
    const char *text = np_setting(settings, option) ? np_setting_at(settings, option, 0) : usual;
    for (size_t i = 1; text && status == NEARPATH_OK; text = np_setting_at(settings, option, i++)) {
        np_excerpt value = {np_span_of(text), option, 0, error};
        np_span rest = value.text;
        for (size_t left = np_count_words(rest, ","); !status && left > 0; left--) {
            np_span word = np_take_word(&rest, ",");
            status = np_span_is(word, "none") ? NEARPATH_OK : read_rule(&value, word, list);
        }
    }
    return status;
}

static nearpath_status modify(np_residue *residue, const modification *change,
                              nearpath_error *error) {
    char name[2 * NP_RESIDUE_NAME];
    if (change->site == TERMINUS) {
        snprintf(name, sizeof name, "[%s]%s%s", change->name, *residue->name == '[' ? "" : "-",
                 residue->name);
        residue->terminal_shift += change->shift;
        residue->later = false;
    } else {
        snprintf(name, sizeof name, "%s[%s]", residue->name, change->name);
        residue->shift += change->shift;
    }
    residue->mass += change->shift;
    if (residue->mass < LIGHTEST || strlen(name) >= NP_RESIDUE_NAME) {
        return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                       "the residue %s weighs less than %.0f Da, or has too "
                       "many modifications",
                       name, LIGHTEST);
    }
    memcpy(residue->name, name, NP_RESIDUE_NAME);
    return NEARPATH_OK;
}

/* Adds a modified copy of each of the first `count` residues that the change applies to. */
static nearpath_status add_variants(np_residues *residues, size_t count, const modification *change,
                                    int32_t cost, nearpath_error *error) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < count && status == NEARPATH_OK; i++) {
        if (change->site != TERMINUS && change->site != residues->items[i].letter) {
            continue;
        }
        if (residues->count == NP_MOST_RESIDUES) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                           "the modifications make more than %d kinds of residue",
                           NP_MOST_RESIDUES);
        }
        np_residue *variant = &residues->items[residues->count++];
        *variant = residues->items[i];
        variant->cost += cost;
        status = modify(variant, change, error);
    }
    return status;
}

static nearpath_status add_terminal(np_residues *residues, const modifications *fixed,
                                    const modifications *variable, nearpath_error *error) {
    size_t count = residues->count;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; i < fixed->count && status == NEARPATH_OK; i++) {
        if (fixed->items[i].site == TERMINUS) {
            if (residues->count > count) {
                return NP_FAIL(error, NEARPATH_BAD_ARGUMENT,
                               "the N-terminus can have one fixed modification");
            }
            status = add_variants(residues, count, &fixed->items[i], 0, error);
        }
    }
    for (size_t i = 0; i < count; i++) {
        residues->items[i].first = residues->count == count;
    }
    for (size_t i = 0; i < variable->count && status == NEARPATH_OK; i++) {
        if (variable->items[i].site == TERMINUS) {
            status = add_variants(residues, count, &variable->items[i], MODIFICATION_COST, error);
        }
    }
    for (size_t i = count; i < residues->count; i++) {
        residues->items[i].first = true;
    }
    return status;
}

nearpath_status np_residues_make(const np_settings *settings, nearpath_error *error,
                                 np_residues *residues) {
    modifications fixed = {0};
    modifications variable = {0};
    nearpath_status status = read_rules(settings, "fixed-mod", "C[Carbamidomethyl]", error, &fixed);
    if (status == NEARPATH_OK) {
        status = read_rules(settings, "variable-mod", "M[Oxidation]", error, &variable);
    }
    for (; residues->count < AMINO_ACID_COUNT; residues->count++) {
        np_residue *residue = &residues->items[residues->count];
        residue->name[0] = residue->letter = AMINO_ACIDS[residues->count].letter;
        residue->mass = AMINO_ACIDS[residues->count].mass;
        residue->cost = AMINO_ACIDS[residues->count].cost;
        residue->later = true;
        for (size_t i = 0; i < fixed.count && status == NEARPATH_OK; i++) {
            if (fixed.items[i].site == residue->letter) {
                status = modify(residue, &fixed.items[i], error);
            }
        }
    }
    for (size_t i = 0; i < variable.count && status == NEARPATH_OK; i++) {
        if (variable.items[i].site != TERMINUS) {
            status = add_variants(residues, AMINO_ACID_COUNT, &variable.items[i], MODIFICATION_COST,
                                  error);
        }
    }
    return status == NEARPATH_OK ? add_terminal(residues, &fixed, &variable, error) : status;
}

double np_residues_best_step(const np_residues *residues, double tolerance) {
    /* Steps are tried so closely that the heaviest residue moves by a twentieth of one. A grid
     * finer than a thousandth of a dalton rounds too little to be worth the search. */
    double spacing = 0.00025;
    double best = 1 / tolerance;
    double least_error = INFINITY;
    for (size_t trial = 0; (double)trial * spacing <= fmin(1 / tolerance, 1000); trial++) {
        double scale = 1 / tolerance + (double)trial * spacing;
        double limit = least_error * scale * scale;
        double error = 0;
        for (size_t i = 0; i < residues->count && error < limit; i++) {
            double steps = residues->items[i].mass * scale;
            double off = steps - (double)(int64_t)(steps + 0.5);
            error += residues->items[i].later ? off * off : 0;
        }
        if (error < limit) {
            least_error = error / (scale * scale);
            best = scale;
        }
    }
    return round(1e12 / best) / 1e12;
}

void np_residues_round(np_residues *residues, double step) {
    residues->step = step;
    for (size_t i = 0; i < residues->count; i++) {
        residues->items[i].steps = (uint32_t)llround(residues->items[i].mass / step);
    }
}

/* The sum of the modifications that are next, or NAN if there is none. */
static double take_shifts(np_span *rest) {
    double sum = NAN;
    for (modification found; take_modification(rest, &found);) {
        sum = isnan(sum) ? found.shift : sum + found.shift;
    }
    return sum;
}

/* A fixed modification may be left unwritten: the residues that have only those come first. */
static bool find_residue(const np_residues *residues, char letter, double shift,
                         double terminal_shift, bool first, uint8_t *index) {
    for (size_t i = 0; i < residues->count; i++) {
        const np_residue *residue = &residues->items[i];
        if (residue->letter == letter && (first ? residue->first : residue->later) &&
            (isnan(shift) || fabs(residue->shift - shift) < SAME_SHIFT) &&
            (isnan(terminal_shift) ||
             fabs(residue->terminal_shift - terminal_shift) < SAME_SHIFT)) {
            *index = (uint8_t)i;
            return true;
        }
    }
    return false;
}

bool np_residues_spell(const np_residues *residues, np_span peptide, uint8_t *indices,
                       size_t *count) {
    double terminal_shift = take_shifts(&peptide);
    np_span_skip(&peptide, "-");
    for (*count = 0; peptide.length > 0; ++*count) {
        char letter = plain_letter(*np_take_character(&peptide).at);
        if (!find_residue(residues, letter, take_shifts(&peptide),
                          *count == 0 ? terminal_shift : NAN, *count == 0, &indices[*count])) {
            return false;
        }
    }
    return *count > 0;
}
