#include "cluster.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <time.h>

#include "failure.h"

/* A failure of MPI itself ends the job: that is its default error handler. */

enum { BUSY_POLLS = 2000 };

/* MPI's own waiting spins, which would take a core from a rank that is still at work. */
static void reduce(void *values, int count, MPI_Datatype type, MPI_Op operation) {
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, type, operation, MPI_COMM_WORLD, &request);
    int done = 0;
    for (long polls = 0; !done; polls++) {
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        if (!done && polls < BUSY_POLLS) {
            (void)sched_yield();
        } else if (!done) {
            (void)nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
        }
    }
}

/* Whether all ranks gave the same value, which becomes the least of them. */
static bool unanimous(int64_t *value) {
    int64_t extremes[] = {*value, ~*value};
    reduce(extremes, 2, MPI_INT64_T, MPI_MIN);
    *value = extremes[0];
    return extremes[0] == ~extremes[1];
}

/* A rank answers with the size of its sum, or if it is gone, with -1 - status. */
static void roll_call(cluster *ranks, int64_t answer) {
    if (!ranks->parted) {
        ranks->parted = !unanimous(&answer) || answer < 0;
        ranks->cause = answer < 0 ? (nearpath_status)(-1 - answer) : NEARPATH_OK;
    }
}

bool cluster_sum(void *context, double *values, size_t count) {
    cluster *ranks = context;
    roll_call(ranks, (int64_t)count);
    for (size_t done = 0; !ranks->parted && done < count; done += INT_MAX) {
        int part = count - done < INT_MAX ? (int)(count - done) : INT_MAX;
        MPI_Allreduce(MPI_IN_PLACE, values + done, part, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
    return !ranks->parted;
}

nearpath_status cluster_alarm(const cluster *ranks) {
    int alarmed = 0;
    MPI_Status alarm;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &alarmed, &alarm);
    return alarmed && !ranks->cause ? (nearpath_status)alarm.MPI_TAG : ranks->cause;
}

/* The next roll call may be minutes away, so the others are told at once, by an empty message
 * whose tag is the status. */
static void raise_alarm(const cluster *ranks, nearpath_status status) {
    for (int other = 0; other < ranks->size; other++) {
        if (other != ranks->rank) {
            MPI_Request request;
            MPI_Isend(NULL, 0, MPI_BYTE, other, (int)status, MPI_COMM_WORLD, &request);
            MPI_Request_free(&request);
        }
    }
}

static void clear_alarms(bool raised) {
    int alarms = raised;
    reduce(&alarms, 1, MPI_INT, MPI_SUM);
    for (int i = raised; i < alarms; i++) {
        MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

/* A cancellation is the least: it is how the other ranks experience any failure. */
static int gravity(nearpath_status status) {
    if (status == NEARPATH_OK || status == NEARPATH_CANCELLED) {
        return status != NEARPATH_OK;
    }
    return exit_code_of(status) == EXIT_STOPPED ? 2 : 3;
}

void cluster_meet(cluster *ranks, standing *own) {
    bool failed = own->status != NEARPATH_OK;
    if (failed) {
        raise_alarm(ranks, own->status);
    }
    roll_call(ranks, -1 - (int64_t)own->status);
    ranks->parted = false;
    ranks->cause = NEARPATH_OK;
    clear_alarms(failed);

    int gravest[] = {gravity(own->status), ranks->rank};
    reduce(gravest, 1, MPI_2INT, MPI_MAXLOC);
    int64_t mark = gravest[0] ? (int64_t)own->status : (int64_t)(own->fingerprint >> 1);
    bool alike = unanimous(&mark);
    if (gravest[0] == 0) {
        if (!alike) {
            own->status = FAIL(&own->error, NEARPATH_BAD_INPUT,
                               "the ranks were not given the same files and options");
        }
        return;
    }
    MPI_Bcast(own, sizeof *own, MPI_BYTE, gravest[1], MPI_COMM_WORLD);
    if (!alike) {
        explain(&own->error, "rank %d: %s", gravest[1], own->error.message);
    }
}
