/* How the ranks stay in step.
 *
 * A sum waits for every rank, so one that has left its query would leave the others waiting for
 * ever. Hence each sum starts with a roll call, and a rank that leaves answers one last roll call
 * with "gone". That call is the last for everybody: later sums fail without a word, and all ranks
 * come to the same meeting. */
#ifndef MPI_CLUSTER_H
#define MPI_CLUSTER_H

#include <nearpath.h>

typedef struct cluster {
    int rank, size;
    bool parted;           /* the last roll call before the next meeting is over */
    nearpath_status cause; /* why a rank was gone at that roll call */
} cluster;

/* A nearpath_sum. */
bool cluster_sum(void *context, double *values, size_t count);

/* Why another rank has stopped or failed, or NEARPATH_OK. Cheap, and waits for nobody. */
nearpath_status cluster_alarm(const cluster *ranks);

/* Where a rank stands when it comes to a meeting. */
typedef struct standing {
    nearpath_status status;
    uint64_t fingerprint; /* must be the same on all ranks that have not failed */
    nearpath_error error;
} standing;

/* Waits for all ranks, and gives each the gravest standing; its message names the rank unless all
 * fared alike. */
void cluster_meet(cluster *ranks, standing *own);

#endif
