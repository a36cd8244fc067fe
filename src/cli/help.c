/* The help texts. Whatever concerns the input is listed by the library of readers. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "command.h"

enum { PAGE_WIDTH = 80, SUMMARY_COLUMN = 26 };

static void put_wrapped(buffer *text, const char *words, size_t indent) {
    size_t column = indent;
    while (*words) {
        size_t length = strcspn(words, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH) {
            put(text, "\n");
            put_repeated(text, " ", indent);
            column = indent;
        } else if (column > indent) {
            put(text, " ");
            column++;
        }
        put_bytes(text, words, length);
        column += length;
        words += length + (words[length] == ' ');
    }
    put(text, "\n");
}

static void put_entry(buffer *text, const char *dashes, const nearpath_reader_help *entry) {
    size_t start = text->size;
    put_format(text, "  %s%s%s%s", dashes, entry->name, entry->argument ? " " : "",
               entry->argument ? entry->argument : "");
    size_t column = text->size - start;
    if (column + 2 > SUMMARY_COLUMN) {
        put(text, "\n");
        column = 0;
    }
    put_repeated(text, " ", SUMMARY_COLUMN - column);
    put_wrapped(text, entry->summary, SUMMARY_COLUMN);
}

/* The reader's other options settle how a file is read, which few users have to. */
static bool shapes_question(const char *name) {
    static const char *const names[] = {"as",     "from",          "to",   "longest",  "shortest",
                                        "weight", "vertex-weight", "mass", "efficient"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return is_limit(name);
}

static void put_reader_options(buffer *text, bool of_question, unsigned traits) {
    const nearpath_reader_help *entry;
    for (size_t i = 0; (entry = nearpath_reader_options(NULL, i)); i++) {
        if (shapes_question(entry->name) == of_question &&
            ((traits & TAKES_LIMITS) || !is_limit(entry->name))) {
            put_entry(text, "--", entry);
        }
    }
}

/* Those that need one of `traits`, or with none, those of every verb. */
static void put_own_options(buffer *text, unsigned traits) {
    const option *own;
    for (size_t i = 0; (own = option_at(i)); i++) {
        if (traits ? own->needs & traits : !own->needs) {
            put_entry(text, own->help.name[1] ? "--" : "-", &own->help);
        }
    }
}

static void put_common_options(buffer *text, unsigned traits) {
    put(text, "\nThe question:\n");
    put_reader_options(text, true, traits);
    put(text, "\nThe answer and the work:\n");
    if (traits & TAKES_JSON) {
        put_own_options(text, TAKES_JSON);
    }
    put_own_options(text, 0);
}

static void put_formats(buffer *text) {
    put(text, "Formats, told from name and content unless --format is given:\n");
    const nearpath_reader_help *entry;
    for (size_t i = 0; (entry = nearpath_reader_formats(i)); i++) {
        char summary[256];
        (void)snprintf(summary, sizeof summary, entry->argument ? "%s (%s)" : "%s", entry->summary,
                       entry->argument);
        put_entry(text, "", &(nearpath_reader_help){entry->name, NULL, summary});
    }
    put(text, "\nHow a file is read:\n");
    put_reader_options(text, false, 0);
}

static void put_problems(buffer *text) {
    put(text, "Problems for --as, with their files ('nearpath help PROBLEM' has the options):\n");
    const nearpath_reader_help *entry;
    for (size_t i = 0; (entry = nearpath_reader_problems(i)); i++) {
        put_entry(text, "", entry);
    }
}

static void put_overview(buffer *text) {
    put(text,
        "nearpath counts, lists and samples the paths, trees or matchings that meet a limit.\n"
        "\nUsage: nearpath VERB [--as PROBLEM] FILE... [options]\n"
        "FILE may be gzipped, or - for standard input.\n"
        "\nExamples:\n"
        "  nearpath count graph.csv --within 10%\n"
        "  nearpath count circuit.bench --min 120 --method exact\n"
        "  nearpath list roads.csv --from A --to B --weight time,toll --max 60,5 -n 10\n"
        "  nearpath profile graph.csv --within 50% --plot profile.svg\n"
        "  nearpath sample --as align a.fasta b.fasta --within 5\n"
        "\nVerbs ('nearpath VERB --help' has examples and more options):\n");
    const verb *known;
    for (size_t i = 0; (known = verb_at(i)); i++) {
        put_entry(text, "", &(nearpath_reader_help){known->name, NULL, known->summary});
    }
    put_common_options(text, TAKES_LIMITS | TAKES_JSON);
    put(text, "\n");
    put_formats(text);
    put(text, "\n");
    put_problems(text);
    put(text, "\nExit status: 0 answered, 1 bad input, 2 bad usage, 3 not converged or stopped\n"
              "(the best answer so far is still printed).\n");
}

static void put_verb(buffer *text, const verb *asked) {
    put_format(text, "Usage: nearpath %s [--as PROBLEM] FILE... %s\n\n", asked->name, asked->usage);
    put_wrapped(text, asked->description, 0);
    put_format(text, "\nExamples:\n%s", asked->examples);
    unsigned own = asked->traits & OWN_OPTIONS;
    if (own) {
        put_format(text, "\nOptions of %s:\n", asked->name);
        put_own_options(text, own);
    }
    put_common_options(text, asked->traits);
    put(text,
        "\n'nearpath help formats' and 'nearpath help problems' have the options of inputs.\n");
}

static nearpath_status put_problem(buffer *text, const char *name, guess *nearest,
                                   nearpath_error *error) {
    const nearpath_reader_help *entry;
    for (size_t i = 0; (entry = nearpath_reader_problems(i)); i++) {
        if (strcmp(entry->name, name) == 0) {
            put_format(text, "Usage: nearpath VERB --as %s %s [options]\n\n", name,
                       entry->argument);
            size_t start = text->size;
            put_wrapped(text, entry->summary, 0);
            if (!text->failed) {
                text->bytes[start] = (char)toupper((unsigned char)text->bytes[start]);
            }
            for (size_t j = 0; (entry = nearpath_reader_options(name, j)); j++) {
                put_entry(text, "--", entry);
            }
            return NEARPATH_OK;
        }
        guess_offer(nearest, entry->name);
    }
    return MISUSE(error, "there is no help on '%s'; did you mean '%s'?", name, nearest->best);
}

static nearpath_status put_topic(buffer *text, const char *topic, nearpath_error *error) {
    if (strcmp(topic, "formats") == 0) {
        put_formats(text);
    } else if (strcmp(topic, "problems") == 0) {
        put_problems(text);
    } else {
        guess nearest = {.wanted = topic};
        guess_offer(&nearest, "formats");
        guess_offer(&nearest, "problems");
        for (size_t i = 0; verb_at(i); i++) {
            guess_offer(&nearest, verb_at(i)->name);
        }
        return put_problem(text, topic, &nearest, error);
    }
    return NEARPATH_OK;
}

nearpath_status put_help(buffer *text, const command *asked, nearpath_error *error) {
    const char *topic = asked->topic ? asked->topic : asked->problem;
    if (!asked->help) {
        put_format(text, "nearpath %s\n", nearpath_version());
        return NEARPATH_OK;
    }
    if (asked->verb) {
        put_verb(text, asked->verb);
        put(text, topic ? "\n" : "");
    } else if (!topic) {
        put_overview(text);
    }
    return topic ? put_topic(text, topic, error) : NEARPATH_OK;
}
