#include "formats/table/headings.h"

enum { MOST_WORDS = 12, MOST_LETTERS = 64 };

typedef struct word_list {
    np_span items[MOST_WORDS];
    size_t count;
} word_list;

static bool is_in_word(char c) { return np_is_letter(c) || np_is_digit(c) || c & 0x80; }
static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
static bool is_small(char c) { return c >= 'a' && c <= 'z'; }

/* "WBSCode" is two words, and "IDs" is one. */
static bool starts_word(np_span text, size_t at) {
    char before = text.at[at - 1];
    char here = text.at[at];
    bool long_tail = at + 2 < text.length && is_small(text.at[at + 1]) && is_small(text.at[at + 2]);
    return np_is_digit(before) != np_is_digit(here) ||
           (is_capital(here) && (is_small(before) || (is_capital(before) && long_tail)));
}

static np_span without_unit(np_span heading) {
    bool begun = false;
    for (size_t i = 0; i < heading.length; i++) {
        if (begun && (heading.at[i] == '(' || heading.at[i] == '[')) {
            return (np_span){heading.at, i};
        }
        begun |= is_in_word(heading.at[i]);
    }
    return heading;
}

static word_list split_words(np_span text) {
    word_list words = {.count = 0};
    for (size_t at = 0; at < text.length && words.count < MOST_WORDS;) {
        size_t start = at++;
        if (is_in_word(text.at[start])) {
            while (at < text.length && is_in_word(text.at[at]) && !starts_word(text, at)) {
                at++;
            }
            words.items[words.count++] = (np_span){text.at + start, at - start};
        }
    }
    return words;
}

/* As np_span_rank, for choices in lower case. Every cell of the first rows is tried as a heading
 * and hardly any is one, so a search for its letters comes first. */
static size_t rank_among(np_span word, const char *choices) {
    char letters[MOST_LETTERS + 1];
    if (word.length > MOST_LETTERS) {
        return 0;
    }
    for (size_t i = 0; i < word.length; i++) {
        letters[i] = np_lower(word.at[i]);
    }
    letters[word.length] = '\0';
    return strstr(choices, letters) ? np_span_rank(word, choices) : 0;
}

static bool has_word(np_span text, const char *choices) {
    word_list words = split_words(text);
    for (size_t i = 0; i < words.count; i++) {
        if (rank_among(words.items[i], choices)) {
            return true;
        }
    }
    return false;
}

bool np_heading_has(np_span heading, const char *choices) {
    return has_word(without_unit(heading), choices);
}

static bool unit_has(np_span heading, const char *choices) {
    return has_word(np_span_from(heading, without_unit(heading).length), choices);
}

static np_span squeezed(np_span heading, char letters[MOST_LETTERS]) {
    heading = without_unit(heading);
    size_t length = 0;
    for (size_t i = 0; i < heading.length && length < MOST_LETTERS; i++) {
        if (is_in_word(heading.at[i])) {
            letters[length++] = np_lower(heading.at[i]);
        }
    }
    return (np_span){letters, length};
}

size_t np_heading_rank(np_span heading, const char *choices) {
    char letters[MOST_LETTERS];
    return rank_among(squeezed(heading, letters), choices);
}

/* Takes off a word that says only that the column holds vertices; false if there is none. */
static bool drop_vertex_word(np_span *letters) {
    static const char *const words[] = {"id", "name", "node", "vertex", "station", "city"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        size_t length = strlen(words[i]);
        if (letters->length > length + 1 &&
            np_span_is(np_span_from(*letters, letters->length - length), words[i])) {
            letters->length -= length;
            return true;
        }
        if (letters->length > length && i > 1 && np_span_starts(*letters, words[i])) {
            *letters = np_span_from(*letters, length);
            return true;
        }
    }
    return false;
}

static bool is_worded(np_span heading) { return heading.length > 0 && !np_is_digit(heading.at[0]); }

size_t np_find_column(const np_span *names, size_t count, const char *choices, bool loosely) {
    size_t best = NP_NO_COLUMN;
    size_t best_rank = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        char text[MOST_LETTERS];
        np_span letters = squeezed(is_worded(names[i]) ? names[i] : np_span_of(""), text);
        size_t rank = rank_among(letters, choices);
        while (loosely && !rank && drop_vertex_word(&letters)) {
            rank = rank_among(letters, choices);
        }
        if (rank > 0 && rank < best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

/* ---- Weights ---- */

#define WEIGHT_WORDS                                                                               \
    "weight weights wt edgeweight cost costs length len value distance dist duration delay time "  \
    "traveltime latency score price gewicht kosten länge wert poids coût longueur peso"
#define TIME_UNITS                                                                                 \
    "days day weeks week wks hours hrs months minutes mins seconds secs tage wochen stunden jours"
#define MOMENT_WORDS                                                                               \
    "start end begin finish departure arrival date timestamp created updated deadline due"

bool np_names_weight(np_span heading) { return np_heading_rank(heading, "w " WEIGHT_WORDS) > 0; }

bool np_names_key(np_span heading) {
    return np_heading_has(heading, "id ids uid uuid guid osmid fid objectid rownames unnamed");
}

bool np_names_other_numbers(np_span heading) {
    return np_heading_has(heading, MOMENT_WORDS
                          " year capacity lanes speed maxspeed lat lon lng latitude longitude "
                          "priority percent complete sequence seq version zip oneway level");
}

bool np_suggests_weight(np_span heading) {
    static const char words[] = WEIGHT_WORDS " toll fare dauer km kilometers kilometres meters "
                                             "metres miles ms minutes mins seconds secs hours days";
    return np_names_weight(heading) ||
           ((np_heading_has(heading, words) || unit_has(heading, words)) &&
            !np_names_key(heading) && !np_names_other_numbers(heading) &&
            !np_heading_has(heading, "per type unit units name class"));
}

bool np_is_total(np_span cell) {
    return np_heading_rank(cell, "total totals grandtotal sum summe gesamt") > 0;
}

/* ---- The ends of edges ---- */

typedef struct end_family {
    const char *words[2];
    bool tells_alone, temporal, linking;
} end_family;

static const end_family families[] = {
    {{"source src origin", "target dst dest destination tgt sink"}, .tells_alone = true},
    {{"from", "to"}, .tells_alone = true},
    {{"tail", "head"}, .tells_alone = true},
    {{"parent", "child"}, .tells_alone = true},
    {{"predecessor pred", "successor succ"}, .tells_alone = true, .linking = true},
    {{"u", "v"}, .tells_alone = true},
    {{"start begin init", "end finish term"}, .tells_alone = true, .temporal = true},
    {{"von quelle", "nach ziel"}, .tells_alone = true},
    {{"de origen", "vers destino"}, .tells_alone = true},
    {{"node1 vertex1 v1 id1 nodea", "node2 vertex2 v2 id2 nodeb"}, .tells_alone = true},
    {{"departure dep", "arrival arr"}, .temporal = true},
    {{"previous prev", "next"}, .tells_alone = false},
    {{"upstream", "downstream"}, .tells_alone = false},
    {{"caller sender", "callee receiver recipient"}, .tells_alone = false},
};

enum { FAMILY_COUNT = sizeof families / sizeof *families };

static bool find_family(np_span word, np_end_heading *found) {
    for (size_t i = 0; word.length > 0 && i < (size_t)2 * FAMILY_COUNT; i++) {
        const end_family *family = &families[i / 2];
        if (rank_among(word, family->words[i % 2])) {
            *found = (np_end_heading){.end = (int)(i % 2),
                                      .family = i / 2,
                                      .temporal = family->temporal,
                                      .linking = family->linking};
            return true;
        }
    }
    return false;
}

static uint64_t extend_stem(uint64_t stem, np_span word) {
    for (size_t i = 0; i < word.length; i++) {
        stem = stem * 131 + (unsigned char)np_lower(word.at[i]);
    }
    return stem;
}

static uint64_t stem_without(const word_list *words, size_t left_out) {
    uint64_t stem = 0;
    for (size_t i = 0; i < words->count; i++) {
        stem = i == left_out ? stem : extend_stem(stem, words->items[i]);
    }
    return stem;
}

static bool find_whole_end(np_span heading, np_end_heading *found) {
    char text[MOST_LETTERS];
    np_span all = squeezed(heading, text);
    np_span core = all;
    while (!find_family(core, found)) {
        if (!drop_vertex_word(&core)) {
            return false;
        }
    }
    size_t before = (size_t)(core.at - all.at);
    found->stem = extend_stem(extend_stem(0, (np_span){all.at, before}),
                              np_span_from(all, before + core.length));
    found->exact = families[found->family].tells_alone;
    return true;
}

static bool find_glued_end(np_span word, np_end_heading *found) {
    static const char *const starts[] = {"from", "to",  "source", "target",
                                         "src",  "dst", "start",  "end"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        size_t length = strlen(starts[i]);
        if (word.length > length + 2 && np_span_starts(word, starts[i]) &&
            !rank_among(np_span_from(word, length), "time date lat lon") &&
            find_family(np_span_of(starts[i]), found)) {
            found->stem = extend_stem(0, np_span_from(word, length));
            found->glued = true;
            return true;
        }
    }
    return false;
}

np_end_heading np_end_heading_of(np_span heading) {
    static const char measures[] =
        WEIGHT_WORDS " date day year at timestamp lat lon lng latitude longitude x y z type count";
    np_end_heading found = {.end = -1};
    if (!is_worded(heading) || find_whole_end(heading, &found)) {
        return found;
    }
    word_list words = split_words(without_unit(heading));
    if (words.count == 1) {
        size_t rank = rank_among(words.items[0], "i j");
        found = (np_end_heading){.end = (int)rank - 1, .family = FAMILY_COUNT, .numbered = true};
        (void)find_glued_end(words.items[0], &found);
    }
    if (words.count < 2 || np_heading_has(heading, measures)) {
        return found;
    }
    for (size_t i = 0; i < words.count; i++) {
        if (find_family(words.items[i], &found)) {
            found.stem = stem_without(&words, i);
            return found;
        }
    }
    for (size_t i = 1; i < words.count; i++) {
        size_t rank = rank_among(words.items[i], "1 2 a b");
        if (rank > 0) {
            return (np_end_heading){.end = rank % 2 == 0,
                                    .family = FAMILY_COUNT,
                                    .stem = stem_without(&words, i),
                                    .numbered = true};
        }
    }
    return found;
}

np_pairing np_pairing_of(np_end_heading source, np_end_heading target) {
    if (source.end != 0 || target.end != 1) {
        return NP_UNPAIRED;
    }
    bool exact = source.exact && target.exact;
    if (source.family == target.family && source.stem == target.stem) {
        return source.numbered                              ? NP_PAIRED_BY_NUMBER
               : exact && (source.stem || !source.temporal) ? NP_PAIRED_EXACTLY
                                                            : NP_PAIRED_BY_STEM;
    }
    if (source.numbered || target.numbered || source.glued || target.glued) {
        return NP_UNPAIRED;
    }
    return exact || (source.stem && source.stem == target.stem) ? NP_PAIRED_ACROSS
                                                                : NP_PAIRED_LOOSELY;
}

/* ---- Tasks ---- */

static size_t whole_rank(np_span heading, const char *choices) {
    return is_worded(heading) ? np_heading_rank(heading, choices) : 0;
}

#define TASK_WORDS "task activity job step vorgang tâche tarea"

/* The words in `with_task` tell only beside a word for a task, as in "Next task". */
static size_t rank_as_links(np_span heading, const char *wholes, const char *words,
                            const char *with_task) {
    size_t rank = whole_rank(heading, wholes);
    if (rank || !is_worded(heading) ||
        !(np_heading_has(heading, words) ||
          (np_heading_has(heading, with_task) &&
           np_heading_has(heading, TASK_WORDS " tasks activities")))) {
        return rank;
    }
    /* "Prerequisite for" means the opposite of "Prerequisite". */
    word_list all = split_words(without_unit(heading));
    if (rank_among(all.items[all.count - 1], "of") ||
        (rank_among(all.items[all.count - 1], "for") && !np_heading_has(heading, "waits"))) {
        return 0;
    }
    static const char others[] = "count num type types lag lags date time days duration details";
    return np_heading_has(heading, others) ? 0 : NP_RANK_OF_WORDS;
}

size_t np_rank_as_predecessors(np_span heading) {
    return rank_as_links(
        heading,
        "predecessors predecessor immediatepredecessors immediatepredecessor preds pred dependson "
        "dependencies dependency depends prerequisites prerequisite precededby blockedby after "
        "requires vorgänger prédécesseurs",
        "predecessors predecessor preds pred dependencies dependency depends deps prerequisites "
        "prerequisite prereqs prereq preceded preceding precedence blocked after requires needs "
        "follows waits vorgänger prédécesseurs antécédents predecesoras predecesores predecessori "
        "predecessoras",
        "previous prev prior");
}

size_t np_rank_as_successors(np_span heading) {
    return rank_as_links(heading, "successors successor immediatesuccessors blocks nachfolger",
                         "successors successor succs succ blocks blocking followed precedes "
                         "dependents nachfolger successeurs sucesoras",
                         "next following subsequent");
}

static bool names_links(np_span heading) {
    return np_rank_as_predecessors(heading) || np_rank_as_successors(heading);
}

size_t np_rank_as_id(np_span heading) {
    size_t rank = whole_rank(heading, "id taskid activityid jobid code taskno no nr number key");
    if (rank || !is_worded(heading) ||
        !np_heading_has(heading, "id uid code no nr number key ref") || names_links(heading) ||
        np_heading_has(heading, "parent of")) {
        return rank;
    }
    return NP_RANK_OF_WORDS + !np_heading_has(heading, TASK_WORDS " issue item");
}

size_t np_rank_as_title(np_span heading) {
    size_t rank = whole_rank(heading, "task activity taskname activityname job jobname name step "
                                      "title description vorgang");
    bool worded = !rank && is_worded(heading) &&
                  np_heading_has(heading, TASK_WORDS " tasks activities vorgangsname") &&
                  !np_heading_has(heading, "mode type status owner calendar parent summary") &&
                  !names_links(heading) && !np_rank_as_id(heading) && !np_rank_as_duration(heading);
    return worded ? NP_RANK_OF_WORDS : rank;
}

/* Here the word "duration" in a heading tells more than a whole heading such as "hours", which may
 * be the work. Of several durations, a schedule is made from the planned one. */
size_t np_rank_as_duration(np_span heading) {
    static const char durations[] = "duration durations dur dauer durée duración durata duração";
    if (whole_rank(heading, durations)) {
        return 1;
    }
    if (np_heading_has(heading,
                       MOMENT_WORDS " variance float slack lag lead cost rate per percent "
                                    "complete type unit units early late earliest latest") ||
        np_span_has(heading, '%')) {
        return 0;
    }
    size_t demerit = np_heading_has(heading, "original planned expected normal estimated est") ? 0
                     : np_heading_has(heading, "actual remaining baseline crash spent")        ? 2
                                                                                               : 1;
    if (np_heading_has(heading, durations)) {
        return 2 + demerit;
    }
    size_t rank = whole_rank(heading, "days weeks hours time estimate effort length");
    if (rank) {
        return 4 + rank;
    }
    bool timed =
        np_heading_has(heading, TIME_UNITS " time estimate") || unit_has(heading, TIME_UNITS);
    return timed ? NP_RANK_OF_WORDS + demerit : 0;
}

size_t np_best_column(const np_span *names, size_t count, size_t (*rank_of)(np_span)) {
    size_t best = NP_NO_COLUMN;
    size_t best_rank = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        size_t rank = rank_of(names[i]);
        if (rank > 0 && rank < best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

const char *np_split_time(np_span cell, np_span *number) {
    static const char *const units[] = {"days day d dy dys",        "weeks week w wk wks",
                                        "hours hour h hr hrs",      "minutes minute min mins",
                                        "months month mo mon mons", "seconds second s sec secs"};
    size_t end = cell.length - (cell.length > 1 && cell.at[cell.length - 1] == '?');
    size_t start = end;
    while (start > 0 && np_is_letter(cell.at[start - 1])) {
        start--;
    }
    *number = cell;
    for (size_t i = 0; start > 0 && start < end && i < sizeof units / sizeof *units; i++) {
        if (rank_among((np_span){cell.at + start, end - start}, units[i])) {
            *number = np_span_trim((np_span){cell.at, start});
            return units[i];
        }
    }
    return NULL;
}
