#include "problems/kinds.h"

#include "base/error.h"

const np_problem_kind *np_problem_kind_at(size_t index) {
    static const np_problem_kind *const kinds[] = {
        &np_align_kind,     &np_hmm_kind,        &np_denovo_kind, &np_knapsack_kind,
        &np_partition_kind, &np_polynomial_kind, &np_motif_kind,
    };
    return index < sizeof kinds / sizeof *kinds ? kinds[index] : NULL;
}

nearpath_status np_problem_refuse(const np_settings *settings, const char *const *names,
                                  nearpath_error *error) {
    for (; *names; names++) {
        if (np_setting(settings, *names)) {
            return NP_FAIL(error, NEARPATH_BAD_ARGUMENT, "--%s does not go with --as %s", *names,
                           np_setting(settings, "as"));
        }
    }
    return NEARPATH_OK;
}
