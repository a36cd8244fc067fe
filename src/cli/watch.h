/* What belongs to the whole process: its clock, its signals and the terminal's last line. */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include <nearpath.h>

/* Starts the clock and catches signals. The first Ctrl-C asks the work to stop, and a later one
 * ends the process at once. */
void watch_start(void);
/* Seconds since the start. */
double watch_elapsed(void);

/* Limits the time since the start; 0 is no limit. */
void watch_limit(double seconds);
/* A value for NEARPATH_SECONDS that ends a call at that limit. */
double watch_seconds_left(void);

/* NEARPATH_OK, or why the work should stop: NEARPATH_CANCELLED or NEARPATH_TIME_LIMIT. */
nearpath_status watch_stop(void);

/* Whether the time for printing an answer after such a stop has run out too. */
bool watch_overdue(void);

/* Replaces one of the (at most two) files that a sudden end deletes. NULL is a free place. */
void watch_draft(const char *old, const char *draft);

/* Draws the progress bar, if standard error is a terminal that has been still for a second. A
 * negative fraction leaves out the bar itself. Any thread may call these. */
void watch_show(const char *stage, double fraction);
void watch_hide(void);
/* Writes all the bytes, or returns an errno. */
int write_fully(int descriptor, const char *bytes, size_t size);
/* Writes to what may be the same terminal, clear of the bar. Returns 0 or an errno. */
int watch_write(int descriptor, const char *bytes, size_t size);

/* The width of the terminal on `descriptor`. */
size_t terminal_columns(int descriptor);

#endif
