/* The records of a file of many, divided among the ranks. */
#ifndef MPI_RECORDS_H
#define MPI_RECORDS_H

#include "cluster.h"
#include "session.h"

/* Gives record i to rank i modulo the number of ranks, and has rank 0 print the answers in order.
 * Every rank calls it, on the same input. */
void divide_records(record_queue *queue, cluster *ranks);

#endif
