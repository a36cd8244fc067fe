/* Turns argv into a command. Options may stand anywhere, as "--name value" or "--name=value". */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "command.h"

enum { LONGEST_NAME = 64 };

typedef struct parser {
    command *asked;
    char **next, **end;
    unsigned long own_options; /* a bit for each index of option_at that was given */
    nearpath_error *error;
} parser;

bool is_limit(const char *name) {
    return strcmp(name, "max") == 0 || strcmp(name, "min") == 0 || strcmp(name, "within") == 0;
}

static const nearpath_reader_help *find_option_of(const char *problem, guess *nearest) {
    const nearpath_reader_help *known;
    for (size_t i = 0; (known = nearpath_reader_options(problem, i)); i++) {
        if (strcmp(known->name, nearest->wanted) == 0) {
            return known;
        }
        guess_offer(nearest, known->name);
    }
    return NULL;
}

/* "--as" may still be to come, so the options of every problem are known here; the reader refuses
 * those that do not fit. */
static const nearpath_reader_help *find_reader_option(guess *nearest) {
    const nearpath_reader_help *found = find_option_of(NULL, nearest);
    const nearpath_reader_help *problem;
    for (size_t i = 0; !found && (problem = nearpath_reader_problems(i)); i++) {
        found = find_option_of(problem->name, nearest);
    }
    return found;
}

static const option *find_own_option(parser *state, guess *nearest) {
    const option *known;
    for (size_t i = 0; (known = option_at(i)); i++) {
        if (strcmp(known->help.name, nearest->wanted) == 0) {
            state->own_options |= 1UL << i;
            return known;
        }
        guess_offer(nearest, known->help.name);
    }
    return NULL;
}

/* Copies out the option's name, and returns the value that is attached to it, if any. */
static const char *split_option(const char *word, char name[LONGEST_NAME]) {
    bool is_short = word[1] != '-' && (word[1] == 'n' || word[1] == 'o' || word[1] == 'h') &&
                    (!isalpha((unsigned char)word[2]) || word[1] == 'o');
    const char *start = word + (word[1] == '-' ? 2 : 1);
    size_t length = is_short ? 1 : strcspn(start, "=");
    const char *rest = start + length;
    if (is_short && *start != 'n') {
        start = *start == 'o' ? "output" : "help";
        length = strlen(start);
    }
    length = length < LONGEST_NAME ? length : LONGEST_NAME - 1;
    memcpy(name, start, length);
    name[length] = '\0';
    return *rest ? rest + (*rest == '=') : NULL;
}

/* A value may start with one dash, as negative numbers do, but two mean that it was forgotten. */
static nearpath_status complete_value(parser *state, const char *word,
                                      const nearpath_reader_help *help, const char **value) {
    if (!help->argument) {
        return *value ? MISUSE(state->error, "--%s takes no value", help->name) : NEARPATH_OK;
    }
    if (!*value) {
        if (state->next == state->end || strncmp(*state->next, "--", 2) == 0) {
            return MISUSE(state->error, "%s needs a value: %s %s", word, word, help->argument);
        }
        *value = *state->next++;
    }
    return NEARPATH_OK;
}

static nearpath_status take_option(parser *state, const char *word) {
    char name[LONGEST_NAME];
    const char *value = split_option(word, name);
    guess nearest = {.wanted = name, .best = "help", .distance = SIZE_MAX};
    const option *own = find_own_option(state, &nearest);
    const nearpath_reader_help *help = own ? &own->help : find_reader_option(&nearest);
    if (!help) {
        return MISUSE(state->error, "there is no option '%.*s'; did you mean '%s%s'?",
                      (int)strcspn(word, "="), word, nearest.best[1] ? "--" : "-", nearest.best);
    }
    nearpath_status status = complete_value(state, word, help, &value);
    if (status || own) {
        return status ? status : own->take(state->asked, own, value, state->error);
    }
    if (strcmp(name, "as") == 0) {
        state->asked->problem = value;
    } else {
        state->asked->settings[state->asked->setting_count++] = (setting){help->name, value};
    }
    return NEARPATH_OK;
}

static nearpath_status take_verb(parser *state, const char *word) {
    guess nearest = {.wanted = word};
    const verb *known;
    for (size_t i = 0; (known = verb_at(i)); i++) {
        if (strcmp(known->name, word) == 0) {
            state->asked->verb = known;
            return NEARPATH_OK;
        }
        guess_offer(&nearest, known->name);
    }
    if (state->asked->help) {
        state->asked->topic = strpbrk(word, "./") ? state->asked->topic : word;
        return NEARPATH_OK;
    }
    if (strcmp(word, "help") == 0) {
        state->asked->help = true;
        return NEARPATH_OK;
    }
    if (strpbrk(word, "./") || strcmp(word, "-") == 0) {
        return MISUSE(state->error, "the verb comes first, as in 'nearpath count %s'", word);
    }
    guess_offer(&nearest, "help");
    return MISUSE(state->error, "there is no verb '%s'; did you mean '%s'?", word, nearest.best);
}

static nearpath_status take_words(parser *state) {
    nearpath_status status = NEARPATH_OK;
    bool options_ended = false;
    while (!status && state->next != state->end) {
        const char *word = *state->next++;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            status = take_option(state, word);
        } else if (!state->asked->verb) {
            status = take_verb(state, word);
        } else {
            state->asked->files[state->asked->file_count++] = word;
        }
    }
    return status;
}

static nearpath_status refuse_option(const option *given, const verb *asked,
                                     nearpath_error *error) {
    buffer takers = {0};
    const verb *other;
    for (size_t i = 0; (other = verb_at(i)); i++) {
        if (other->traits & given->needs) {
            put_format(&takers, "%s%s", takers.size ? ", " : "", other->name);
        }
    }
    explain(error, "%s takes no %s%s; that is for %s", asked->name,
            given->help.name[1] ? "--" : "-", given->help.name, buffer_string(&takers));
    buffer_free(&takers);
    return NEARPATH_BAD_ARGUMENT;
}

static nearpath_status check_fit(const parser *state) {
    const command *asked = state->asked;
    const option *own;
    for (size_t i = 0; (own = option_at(i)); i++) {
        if ((state->own_options >> i & 1) && (own->needs & ~asked->verb->traits)) {
            return refuse_option(own, asked->verb, state->error);
        }
    }
    if (!asked->file_count) {
        return MISUSE(state->error,
                      "%s needs a FILE, or - for standard input; see "
                      "'nearpath %s --help'",
                      asked->verb->name, asked->verb->name);
    }
    if ((asked->verb->traits & TAKES_AMOUNT) && !asked->amount) {
        return MISUSE(state->error, "%s needs --count A or --fraction P", asked->verb->name);
    }
    return check_query_options(asked, state->error);
}

static void choose_style_by_name(command *asked) {
    static const struct {
        const char *ending;
        unsigned trait;
        style style;
    } endings[] = {{".json", TAKES_JSON, STYLE_JSON},
                   {".jsonl", TAKES_JSON, STYLE_JSON},
                   {".csv", TAKES_CSV, STYLE_CSV},
                   {".dot", TAKES_DOT, STYLE_DOT},
                   {".gv", TAKES_DOT, STYLE_DOT}};
    const char *ending = asked->output ? strrchr(asked->output, '.') : NULL;
    for (size_t i = 0; ending && i < sizeof endings / sizeof *endings; i++) {
        if (asked->style == STYLE_PLAIN && (asked->verb->traits & endings[i].trait) &&
            strcasecmp(ending, endings[i].ending) == 0) {
            asked->style = endings[i].style;
        }
    }
}

/* There is room for one more setting, since the verb took a word of its own. */
static void choose_two_weights(command *asked) {
    bool open = (asked->verb->traits & TWO_WEIGHTS) && asked->file_count == 1 && !asked->problem;
    for (size_t i = 0; i < asked->setting_count; i++) {
        open = open && !strstr(asked->settings[i].name, "weight");
    }
    if (open) {
        asked->settings[asked->setting_count++] = (setting){"weight", "1,2"};
    }
}

nearpath_status command_parse(command *asked, int count, char **arguments, nearpath_error *error) {
    *asked = (command){.files = (const char **)calloc((size_t)count + 1, sizeof *asked->files),
                       .settings = calloc((size_t)count + 1, sizeof *asked->settings)};
    if (!asked->files || !asked->settings) {
        return OUT_OF_MEMORY(error);
    }
    parser state = {asked, arguments + (count > 0), arguments + count, 0, error};
    nearpath_status status = take_words(&state);
    if (status || asked->help || asked->version) {
        return status;
    }
    if (!asked->verb) {
        return MISUSE(error, "give a verb and a file, as in 'nearpath count graph.csv --within "
                             "10%%'; see 'nearpath --help'");
    }
    choose_style_by_name(asked);
    choose_two_weights(asked);
    return check_fit(&state);
}

void command_free(command *asked) {
    free((void *)asked->files);
    free(asked->settings);
}
