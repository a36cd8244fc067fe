/* The parts that answers share, built in the pool that the answer owns. */
#ifndef NP_QUERIES_ANSWER_H
#define NP_QUERIES_ANSWER_H

#include "base/memory.h"
#include "graph/question.h"

/* A zeroed answer of `size` bytes with a pool of its own, or NULL. */
void *np_answer_new(size_t size);
np_pool *np_answer_pool(void *answer);
void np_answer_free(void *answer);

/* The status of the call that built the answer, which it frees unless that is NEARPATH_OK. A stop
 * is no failure if there is a `stopped` to note it in; giving up is not even noted. */
nearpath_status np_answer_finish(void *answer, nearpath_status status, nearpath_status *stopped,
                                 nearpath_error *error);

/* NULL, with the failure noted in the pool, if memory is short. */
const nearpath_interval *np_answer_interval(np_pool *pool, const np_interval *interval, double eps);

/* A copy of the text, or NULL for "". */
const char *np_answer_text(np_pool *pool, const char *text);

/* The text of a criterion's extreme or limit on one side; NULL if it has none. */
const char *np_answer_extreme(np_pool *pool, const np_criterion_summary *summary,
                              nearpath_limit side);
const char *np_answer_limit(np_pool *pool, const np_criterion_summary *summary,
                            nearpath_limit side);

#endif
