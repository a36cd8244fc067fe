#include "base/attempt.h"

void np_attempt_enter(np_attempt *attempt) {
    np_run *run = attempt->run;
    attempt->outer.options = run->options;
    attempt->outer.work = run->work;
    attempt->outer.work_limit = run->work_limit;
    attempt->outer.work_wanted = run->work_wanted;
    bool hurried = attempt->time_share < 1 && run->options.ranks == 1 && isfinite(run->deadline);
    attempt->outer.deadline = hurried ? np_run_hasten(run, attempt->time_share) : run->deadline;
    run->options = attempt->options;
    run->work_limit = fmin(run->work_limit, run->work + attempt->budget);
    run->work_wanted = 0;
}

nearpath_status np_attempt_leave(np_attempt *attempt, nearpath_status status) {
    np_run *run = attempt->run;
    bool refused = status == NEARPATH_GAVE_UP && run->work_wanted > 0;
    attempt->spent = run->work - attempt->outer.work;
    attempt->wanted = refused ? run->work_wanted - attempt->outer.work : 0;
    /* An enclosing attempt hears of a refusal only if it was its own budget that refused. */
    if (run->work_wanted == 0 || run->work_limit < attempt->outer.work_limit) {
        run->work_wanted = attempt->outer.work_wanted;
    }
    run->options = attempt->outer.options;
    run->work_limit = attempt->outer.work_limit;
    bool share_ended =
        run->halted == NEARPATH_TIME_LIMIT && run->deadline < attempt->outer.deadline;
    run->deadline = attempt->outer.deadline;
    if (share_ended) {
        run->halted = NEARPATH_OK;
        (void)np_run_halted(run);
    }
    return status;
}
