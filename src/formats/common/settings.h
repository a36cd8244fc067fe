/* The reader's options: which exist, what they accept, and which were given. */
#ifndef NP_FORMATS_COMMON_SETTINGS_H
#define NP_FORMATS_COMMON_SETTINGS_H

#include "base/words.h"
#include "formats/common/record.h"

typedef struct np_given {
    const char *name;
    char *value;
} np_given;

/* Starts as {0}. */
struct np_settings {
    np_given *items;
    size_t count, capacity;
};

/* Walks the options that belong to no problem; NULL past the last. */
const nearpath_reader_help *np_option_at(size_t index);

/* Adds the option that `help` describes, and checks what can be checked of it alone. */
nearpath_status np_settings_add(np_settings *settings, const nearpath_reader_help *help,
                                const char *value, nearpath_error *error);
void np_settings_release(np_settings *settings);

/* Refuses options that contradict each other, or that neither every input nor this one takes:
 * `problem` if it is not NULL, or else a format with the options named in `own`. */
nearpath_status np_settings_check(const np_settings *settings, const np_problem_kind *problem,
                                  const char *format, const char *own, nearpath_error *error);

/* Leaves `number` alone unless the option is set. */
void np_setting_number(const np_settings *settings, const char *name, nearpath_number *number);

/* The items between the commas of an option, one for each criterion. */
typedef struct np_list {
    np_span items[NP_RECORD_CRITERIA];
    size_t count; /* 0 if it is not set; may exceed the room only while the option is checked */
} np_list;

np_list np_list_of(const char *value);

/* The names of the options that set limits, by nearpath_limit. */
extern const char *const np_limit_options[NP_RECORD_LIMITS];

/* By the values of "of". An unknown name leaves the structure alone. */
bool np_structure_named(np_span name, nearpath_structure *structure);
np_span np_structure_name(nearpath_structure structure);

static inline bool np_follows_direction(nearpath_structure structure) {
    return structure == NEARPATH_PATHS || structure == NEARPATH_SIMPLE_PATHS ||
           structure == NEARPATH_ARBORESCENCES;
}

/* The length of the longest list of limits. */
size_t np_settings_limit_count(const np_settings *settings);

/* Takes ":longest" or ":shortest" off an item of "weight". */
np_sense np_take_sense(np_span *item);

/* Whether the optimum of one of the record's criteria is the longest path. */
bool np_choice_is_longest(const nearpath_record *record, const np_choice *choice,
                          const np_settings *settings);

#endif
