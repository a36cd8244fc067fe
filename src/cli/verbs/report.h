/* What the answers of all verbs have in common. For a person an answer is rows of a label and a
 * value; in JSON it is one object a line. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "draw/curve.h"
#include "session.h"
#include "text/escape.h"
#include "text/figures.h"
#include "text/json.h"

enum { MOST_CRITERIA = 16, LABEL_WIDTH = 12 };

/* Opens the answer, with the record's name if it has one. */
void report_open(job *work);
/* Adds the criteria's names and the record's facts, and closes the answer. */
void report_close(job *work);

/* Starts a row; the caller puts its value and the end of the line. */
void report_row(job *work, const char *label);
/* The guarantee as a row without its end of line, or as the members that tell of it. */
void report_guarantee(job *work, nearpath_guarantee guarantee, bool converged,
                      nearpath_status stopped);
/* The row of a value for each criterion, each with its name if there are several. */
void report_lengths(job *work, const char *label, const char *const *lengths, size_t count);

/* Names the table's columns, and gives every row a column for the record if there are many. */
#define CSV_HEADING(work, columns)                                                                 \
    ((work)->heading = (work)->session->many ? "record," columns "\n" : columns "\n")
void csv_start_row(job *work);
/* For output that has no place for facts: puts on standard error those that change the meaning
 * of the answer, and for a person at a terminal, the choice of the weight. */
void note_facts(job *work);

/* Draws the curve where the command asks for it: in the --plot file, and on a terminal. */
void report_curve(job *work, const curve *line);

/* The record's name, or for one of many that has none, its position in `spare`; else NULL. */
const char *record_name(const job *work, char spare[static 24]);
/* A vertex's name, or if it has none, its number in `spare`. */
const char *vertex_name(const nearpath_graph *graph, nearpath_id vertex, char spare[static 24]);
const char *criterion_name(const job *work, size_t criterion);

nearpath_status answer_count(job *work);
void answer_count_unread(job *work, nearpath_status stopped);
nearpath_status answer_info(job *work);
nearpath_status answer_profile(job *work);
nearpath_status answer_threshold(job *work);
nearpath_status answer_list(job *work);
nearpath_status answer_sample(job *work);
nearpath_status answer_edges(job *work);
nearpath_status answer_robust(job *work);
nearpath_status answer_export(job *work);

/* What a solution of the job's structure is called, and why there may be none. */
typedef struct structure_words {
    const char *one, *many, *why_none;
} structure_words;

const structure_words *words_of(const job *work);

/* Whether --via or --avoid was given. */
bool is_restricted(const job *work);

#endif
