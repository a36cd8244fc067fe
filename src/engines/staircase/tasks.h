/* One or two independent sweeps, on threads of their own where that pays. Only the calling thread
 * may book work or explain a failure, so each sweep has a meter that is settled afterwards. */
#ifndef NP_ENGINES_STAIRCASE_TASKS_H
#define NP_ENGINES_STAIRCASE_TASKS_H

#include "base/buffer_pool.h"
#include "base/costs.h"

typedef struct np_meter {
    np_run *run;
    double work, allowance, next_poll;
    double wanted;      /* the work at which the allowance said no, or 0 */
    double from, share; /* the part of the progress bar that is this task's; share may be 0 */
    bool refused;       /* memory */
    np_buffer_pool pool;
} np_meter;

/* Each says whether to go on. */
bool np_meter_spend(np_meter *meter, double work);
/* Reports that so much of the task is done, and looks ahead. */
bool np_meter_reach(np_meter *meter, double fraction);

/* As np_run_array and np_run_free. */
void *np_meter_array(np_meter *meter, size_t count, size_t size);
void np_meter_free(np_meter *meter, void *array);

/* Returns false only after its meter has. */
typedef bool np_task(void *context, np_meter *meter);

/* Runs the task on each of one or two contexts. `work` is a guess at the total. */
nearpath_status np_run_tasks(np_run *run, np_task *task, void *const *contexts, int count,
                             double work);

#endif
