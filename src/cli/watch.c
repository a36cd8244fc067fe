#include "watch.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "text/buffer.h"

enum { DRAFTS = 2, BAR_CELLS = 24 };
static const double still_seconds = 1, redraw_seconds = 0.1;
static const double grace_share = 0.03, least_grace_seconds = 0.03;
/* timeout(1) and batch systems signal a process and then its group: that is one request. */
static const long echo_milliseconds = 500;

static double started, deadline = INFINITY;
static atomic_long interrupted; /* when, in milliseconds from 1; 0 if never */
static _Atomic(const char *) drafts[DRAFTS];

static struct {
    pthread_mutex_t lock;
    bool wanted, drawn;
    double next_drawing;
} bar = {.lock = PTHREAD_MUTEX_INITIALIZER};

double watch_elapsed(void) {
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec - started;
}

static void end_at_once(int number) {
    for (size_t i = 0; i < DRAFTS; i++) {
        const char *draft = drafts[i];
        if (draft) {
            (void)unlink(draft);
        }
    }
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void ask_to_stop(int number) {
    long now = 1 + (long)(1000 * watch_elapsed());
    long first = 0;
    if (!atomic_compare_exchange_strong(&interrupted, &first, now) &&
        now - first > echo_milliseconds) {
        end_at_once(number);
    }
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(number, &action, NULL);
}

int write_fully(int descriptor, const char *bytes, size_t size) {
    while (size) {
        ssize_t written = write(descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

void watch_start(void) {
    started = watch_elapsed();
    handle(SIGINT, ask_to_stop);
    handle(SIGTERM, ask_to_stop);
    /* These two come back as errors of write. */
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) {
        handle(SIGHUP, end_at_once);
    }
    const char *terminal = getenv("TERM");
    bar.wanted = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    bar.next_drawing = still_seconds;
}

void watch_limit(double seconds) { deadline = seconds > 0 ? seconds : INFINITY; }

double watch_seconds_left(void) {
    return deadline < INFINITY ? fmax(deadline - watch_elapsed(), 1e-9) : 0;
}

nearpath_status watch_stop(void) {
    if (interrupted) {
        return NEARPATH_CANCELLED;
    }
    return deadline < INFINITY && watch_elapsed() >= deadline ? NEARPATH_TIME_LIMIT : NEARPATH_OK;
}

bool watch_overdue(void) {
    double stop = interrupted ? fmin(deadline, 1e-3 * (double)interrupted) : deadline;
    return watch_elapsed() > stop + fmax(grace_share * stop, least_grace_seconds);
}

void watch_draft(const char *old, const char *draft) {
    for (size_t i = 0; i < DRAFTS; i++) {
        if (drafts[i] == old) {
            drafts[i] = draft;
            return;
        }
    }
}

size_t terminal_columns(int descriptor) {
    struct winsize size;
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

static void draw_bar(const char *stage, double fraction, double elapsed) {
    char cells[BAR_CELLS + 1] = {0};
    for (int i = 0; i < BAR_CELLS; i++) {
        cells[i] = i + 0.5 < fraction * (double)BAR_CELLS ? '#' : '.';
    }
    char words[160];
    if (fraction < 0) {
        (void)snprintf(words, sizeof words, "%.0f s  %.100s", elapsed, stage);
    } else {
        (void)snprintf(words, sizeof words, "[%s] %3.0f%%  %.0f s  %.80s", cells,
                       floor(100 * fraction), elapsed, stage);
    }
    /* A line that wrapped could not be taken back. */
    char line[sizeof words + 8];
    (void)snprintf(line, sizeof line, "\r%.*s\033[K", (int)terminal_columns(STDERR_FILENO) - 1,
                   words);
    (void)write_fully(STDERR_FILENO, line, strlen(line));
    bar.drawn = true;
}

void watch_show(const char *stage, double fraction) {
    if (!bar.wanted || pthread_mutex_trylock(&bar.lock) != 0) {
        return;
    }
    double elapsed = watch_elapsed();
    if (elapsed >= bar.next_drawing) {
        bar.next_drawing = elapsed + redraw_seconds;
        pid_t foreground = tcgetpgrp(STDERR_FILENO);
        if (foreground < 0 || foreground == getpgrp()) {
            draw_bar(stage, fraction, elapsed);
        }
    }
    (void)pthread_mutex_unlock(&bar.lock);
}

int watch_write(int descriptor, const char *bytes, size_t size) {
    if (!bar.wanted) {
        return write_fully(descriptor, bytes, size);
    }
    /* What goes into a pipe is likely to reach the terminal too; only a file surely does not. */
    if (lseek(descriptor, 0, SEEK_CUR) >= 0 && !isatty(descriptor)) {
        return write_fully(descriptor, bytes, size);
    }
    (void)pthread_mutex_lock(&bar.lock);
    if (bar.drawn) {
        (void)write_fully(STDERR_FILENO, "\r\033[K", 4);
        bar.drawn = false;
    }
    int failure = write_fully(descriptor, bytes, size);
    bar.next_drawing = watch_elapsed() + still_seconds;
    (void)pthread_mutex_unlock(&bar.lock);
    return failure;
}

void watch_hide(void) { (void)watch_write(STDERR_FILENO, "", 0); }
