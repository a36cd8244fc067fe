/* What an exported table says in brackets after the name of a column, as in "delay (longest)", so
 * that it stays plain CSV and still gives the same answers. */
#ifndef NP_FORMATS_TABLE_MARKS_H
#define NP_FORMATS_TABLE_MARKS_H

#include "formats/common/settings.h"

typedef enum np_mark {
    NP_MARK_SHORTEST,  /* the column is a criterion; "max", "min" or "within" may follow */
    NP_MARK_LONGEST,   /* likewise */
    NP_MARK_MASS,      /* the column is the mass */
    NP_MARK_ROUNDED,   /* numbers with a capital E are right to a unit in their last place */
    NP_MARK_ESCAPED,   /* an apostrophe at the start of any name or label is no part of it */
    NP_MARK_EFFICIENT, /* as the option */
    NP_MARK_ROLES,     /* the column says which rows are about a vertex rather than an edge */
    NP_MARK_COUNT
} np_mark;

typedef struct np_marks {
    bool has[NP_MARK_COUNT];
    np_span limits[NP_RECORD_LIMITS];
    nearpath_structure structure; /* as in "source (of trees)" */
} np_marks;

extern const char *const np_mark_words[NP_MARK_COUNT];

/* The values of the column of roles, by nearpath_role and then these. */
enum { NP_ROW_VIA = NEARPATH_ZONE + 1, NP_ROW_AVOID, NP_ROW_ROLES };
extern const char *const np_role_words[NP_ROW_ROLES];

/* Takes the marks off a name, if all the words in its last brackets are marks. */
np_marks np_take_marks(np_span *name);

#endif
