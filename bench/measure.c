/* measure REPORT SECONDS BYTES COMMAND...: runs a command under caps on time and address space,
 * and writes "status seconds peak_bytes" to the file REPORT. The status is -1 at the time cap.
 *
 * A child's peak memory starts at its parent's, so the parent has to be small: hence this program
 * rather than a fork from Python. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static pid_t start(char **command, rlim_t bytes, const sigset_t *blocked) {
    pid_t child = fork();
    if (child == 0) {
        struct rlimit space = {bytes, bytes}, core = {0, 0};
        setpgid(0, 0);
        sigprocmask(SIG_UNBLOCK, blocked, NULL);
        if (setrlimit(RLIMIT_AS, &space) == 0 && setrlimit(RLIMIT_CORE, &core) == 0) {
            execvp(command[0], command);
        }
        perror(command[0]);
        _exit(127);
    }
    if (child > 0) {
        setpgid(child, child); /* in both, so that the group exists whichever runs first */
    }
    return child;
}

int main(int count, char **arguments) {
    if (count < 5) {
        (void)fputs("usage: measure REPORT SECONDS BYTES COMMAND...\n", stderr);
        return 2;
    }
    double cap = strtod(arguments[2], NULL);
    struct timespec timeout = {(time_t)cap, (long)((cap - (double)(time_t)cap) * 1e9)};
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGINT);
    sigaddset(&awaited, SIGTERM);
    sigprocmask(SIG_BLOCK, &awaited, NULL);

    double started = now();
    pid_t child = start(arguments + 4, strtoull(arguments[3], NULL, 10), &awaited);
    if (child < 0) {
        perror("fork");
        return 1;
    }
    int capped = sigtimedwait(&awaited, NULL, &timeout) != SIGCHLD;
    double seconds = now() - started;
    kill(-child, SIGKILL); /* also whatever a command that has ended left behind */
    int status = 0;
    struct rusage usage;
    FILE *report = wait4(child, &status, 0, &usage) < 0 ? NULL : fopen(arguments[1], "w");
    if (!report) {
        perror(arguments[1]);
        return 1;
    }
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    (void)fprintf(report, "%d %.6f %ld\n", capped ? -1 : code, seconds, usage.ru_maxrss * 1024);
    return fclose(report) != 0;
}
