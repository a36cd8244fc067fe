/* Ranks that summed over different graphs would print bounds that hold for neither. */
#ifndef MPI_FINGERPRINT_H
#define MPI_FINGERPRINT_H

#include "command.h"

/* A hash of the question and of the contents of its files. Refuses input that is not a regular
 * file, since every rank has to read all of it. */
nearpath_status fingerprint_command(const command *asked, uint64_t *fingerprint,
                                    nearpath_error *error);

/* False if an input is a pipe, which only one process can read. */
bool all_ranks_can_read(const command *asked);

#endif
