/* The command line, taken apart. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <nearpath_formats.h>

#include "failure.h"
#include "text/buffer.h"

typedef struct job job;

/* What sets verbs apart. The first group says which options a verb takes. */
enum {
    TAKES_LIMITS = 1 << 0,
    TAKES_JSON = 1 << 1,
    TAKES_CSV = 1 << 2,
    TAKES_DOT = 1 << 3,
    TAKES_NUMBER = 1 << 4,
    TAKES_CURVE = 1 << 5,
    TAKES_AMOUNT = 1 << 6,
    TAKES_ADDITIVE = 1 << 7,
    OWN_OPTIONS =
        TAKES_CSV | TAKES_DOT | TAKES_NUMBER | TAKES_CURVE | TAKES_AMOUNT | TAKES_ADDITIVE,
    COUNTS = 1 << 8,      /* its work is counting, which a cluster can divide */
    ONE_RECORD = 1 << 9,  /* the answers to several records would run together */
    TWO_WEIGHTS = 1 << 10 /* of one file it takes the first two, unless told otherwise */
};

typedef struct verb {
    const char *name, *summary;
    const char *usage, *description, *examples;
    unsigned traits;
    nearpath_status (*answer)(job *work);
    /* What is still true when work stopped before there was a graph; may be NULL. */
    void (*answer_unread)(job *work, nearpath_status stopped);
} verb;

/* Walks the verbs; NULL past the last. */
const verb *verb_at(size_t index);

typedef enum style { STYLE_PLAIN, STYLE_JSON, STYLE_CSV, STYLE_DOT } style;

/* An option for the reader. `value` is NULL for a flag. */
typedef struct setting {
    const char *name, *value;
} setting;

enum { QUERY_OPTIONS = NEARPATH_SEED + 1 };

/* Its strings are those of argv. */
typedef struct command {
    const verb *verb; /* NULL only with `help` or `version` */
    bool help, version;
    const char *topic, *problem;
    const char **files;
    setting *settings;
    size_t file_count, setting_count;
    bool given[QUERY_OPTIONS];
    double value[QUERY_OPTIONS]; /* by nearpath_option */
    style style;
    const char *output, *plot, *record;
    const char *amount; /* of --count or --fraction */
    bool fraction, additive;
    uint64_t number; /* of -n, if `numbered` */
    bool numbered;
    size_t points;
} command;

/* Free the command whether or not this succeeds. */
nearpath_status command_parse(command *asked, int count, char **arguments, nearpath_error *error);
void command_free(command *asked);

/* An option that the command handles itself. */
typedef struct option option;
struct option {
    nearpath_reader_help help;
    unsigned needs; /* the trait of the verbs that take it; 0 is all */
    nearpath_status (*take)(command *asked, const option *self, const char *value,
                            nearpath_error *error);
    int which; /* tells apart the options that share `take` */
};

/* Walks them; NULL past the last. */
const option *option_at(size_t index);

/* Whether the reader's option of this name limits the lengths of paths. */
bool is_limit(const char *name);

/* Has the library check the command's values, so that a bad one shows before a long read. */
nearpath_status check_query_options(const command *asked, nearpath_error *error);

/* The text of --help or --version. */
nearpath_status put_help(buffer *text, const command *asked, nearpath_error *error);

/* The nearest match to a misspelt word: start as {.wanted = word} and offer each candidate. */
typedef struct guess {
    const char *wanted, *best;
    size_t distance;
} guess;

void guess_offer(guess *nearest, const char *candidate);

#endif
