#include "engines/staircase/tasks.h"

#include <math.h>
#include <omp.h>
#include <time.h>

bool np_meter_spend(np_meter *meter, double work) {
    meter->work += work;
    if (meter->work > meter->allowance) {
        meter->wanted = meter->work;
        return false;
    }
    if (meter->work < meter->next_poll) {
        return true;
    }
    meter->next_poll = meter->work + NP_WORK_POLL;
    return !np_run_halted(meter->run);
}

bool np_meter_reach(np_meter *meter, double fraction) {
    if (meter->share > 0) {
        np_run_report(meter->run, "building staircases", meter->from + meter->share * fraction);
    }
    /* What is to come will hardly be cheaper than half of the average so far. */
    double total = meter->work * (1 + 1 / fraction) / 2;
    if (fraction > 0.02 && total > meter->allowance) {
        meter->wanted = total;
        return false;
    }
    return true;
}

void *np_meter_array(np_meter *meter, size_t count, size_t size) {
    void *array = np_buffer_pool_take(&meter->pool, meter->run, count, size);
    meter->refused |= !array;
    return array;
}

void np_meter_free(np_meter *meter, void *array) {
    np_buffer_pool_return(&meter->pool, meter->run, array);
}

/* The caller's thread goes on reporting, and hearing of cancellation, until both are done. */
static void run_together(np_task *task, void *const *contexts, np_meter *meters, bool *done) {
    atomic_int running = 2;
    meters[0].share = 1;
    meters[1].share = 0;
#pragma omp parallel num_threads(2)
    {
        for (int i = omp_get_thread_num(); i < 2; i += omp_get_num_threads()) {
            np_meter meter = meters[i];
            done[i] = task(contexts[i], &meter);
            meters[i] = meter;
            running--;
        }
        while (omp_get_thread_num() == 0 && running > 0 && !np_run_halted(meters[0].run)) {
            (void)nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
        }
    }
}

nearpath_status np_run_tasks(np_run *run, np_task *task, void *const *contexts, int count,
                             double work) {
    np_meter meters[2];
    bool done[2] = {true, true};
    for (int i = 0; i < 2; i++) {
        meters[i] = (np_meter){.run = run,
                               .allowance = (run->work_limit - run->work) / count,
                               .from = (double)i / count,
                               .share = 1.0 / count};
    }
    if (count == 2 && run->options.threads > 1 && work > NP_WORK_THREAD_SWEEP) {
        run_together(task, contexts, meters, done);
    } else {
        /* The second runs even if the first gave up, so that the work is that of two threads. */
        for (int i = 0; i < count; i++) {
            done[i] = task(contexts[i], &meters[i]);
        }
    }
    np_buffer_pool_clear(&meters[0].pool, run);
    np_buffer_pool_clear(&meters[1].pool, run);
    double spent = meters[0].work + meters[1].work;
    double wanted = count * fmax(meters[0].wanted, meters[1].wanted);
    nearpath_status status = np_run_spend(run, spent);
    if (done[0] && done[1]) {
        return status;
    }
    if (run->halted) {
        return np_run_spend(run, 0);
    }
    if (meters[0].refused || meters[1].refused) {
        return np_run_refused(run);
    }
    return np_run_afford(run, fmax(wanted - spent, run->work_limit - run->work) * 1.01 + 1);
}
