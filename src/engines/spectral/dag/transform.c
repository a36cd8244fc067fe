/* Spreads blocks of frequencies over kernels, threads and ranks. */
#include "engines/spectral/dag/transform.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/costs.h"
#include "engines/spectral/turn.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { BLOCK_GROUPS = NP_BLOCK / NP_GROUP };

/* A wide frontier gets fewer frequencies a pass, to keep a thread's slots within this. */
static const size_t slot_bytes_wanted = (size_t)32 << 20;

/* Less work than this, in edges times blocks, is not worth waking a thread. */
static const double least_shared_work = 3e4;

np_kernel np_kernel_at(size_t index) {
#ifdef __x86_64__
    if (np_lanes_at(index) > 2) {
        return np_lanes_at(index) == 8 ? np_kernel_avx512() : np_kernel_avx2();
    }
#endif
    (void)index;
    return np_kernel_portable();
}

double np_pass_error(const np_pass *pass, const np_cut *cut) {
    double frequency = fabs((double)pass->first) + NP_BLOCK + fabs((double)pass->second);
    /* The constant covers all underflow, that of the squares at a cut included. */
    return cut->rounding + 1.02 * NP_TURN_ERROR * frequency * cut->depth + 0x1p-400;
}

/* Faded frequencies reach the subnormal range, where x86 is a hundred times slower unless it may
 * flush to zero. The mode belongs to the thread, and is put back. */
static unsigned flush_subnormals(void) {
#ifdef __x86_64__
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    return mode;
#else
    return 0;
#endif
}

static void restore_mode(unsigned mode) {
#ifdef __x86_64__
    _mm_setcsr(mode);
#endif
    (void)mode;
}

/* Work is booked as the widest kernel would spend it, so that the planner's choices do not depend
 * on the processor. A pass costs a fixed amount an edge, and more for each group still going. */
static double block_work(const np_cut *const *ends, size_t groups, size_t groups_a_pass) {
    double work = 0;
    for (size_t first = 0; first < groups; first += groups_a_pass) {
        size_t left = groups - first;
        double furthest = 0;
        for (size_t i = left < groups_a_pass ? left : groups_a_pass; i-- > 0;) {
            const np_cut *end = ends[first + i];
            furthest = fmax(furthest, end ? end->turned_edges + 0.5 * end->steps : 0);
            work += NP_COST_KERNEL_GROUP * furthest;
        }
        work += NP_COST_KERNEL_EDGE * furthest;
    }
    return work;
}

/* The most groups whose slots fit. */
static size_t affordable_groups(const np_transform *transform) {
    size_t groups = BLOCK_GROUPS;
    while (groups > 1 &&
           transform->slot_count * groups * NP_GROUP * 2 * sizeof(double) > slot_bytes_wanted) {
        groups /= 2;
    }
    return groups;
}

static void evaluate_block(np_kernel kernel, np_pass pass, np_block block, np_phasors *result) {
    const np_cut *ends[BLOCK_GROUPS] = {0};
    size_t groups = (block.count + NP_GROUP - 1) / NP_GROUP;
    size_t most = pass.groups;
    unsigned mode = flush_subnormals();
    for (size_t done = 0; done < groups && !np_run_halted(pass.run); done += most) {
        pass.groups = groups - done < most ? groups - done : most;
        pass.first = block.first + (int64_t)(done * NP_GROUP);
        pass.second = block.second;
        pass.tolerance = block.tolerance;
        pass.real = result->real + done * NP_GROUP;
        pass.imaginary = result->imaginary + done * NP_GROUP;
        pass.radius = result->radius + done * NP_GROUP;
        pass.ends = ends + done;
        kernel.run(&pass);
    }
    restore_mode(mode);
    result->work = block_work(ends, groups, affordable_groups(pass.program));
}

static size_t team_size(const np_transform *transform, const np_run *run, size_t count,
                        size_t thread_bytes) {
    double edges = transform->cuts[transform->cut_count - 1].turned_edges;
    size_t threads = edges * (double)count < least_shared_work ? 1 : (size_t)run->options.threads;
    size_t room = np_run_bytes_left(run) / (thread_bytes + 1024);
    threads = threads < count ? threads : count;
    threads = threads < room ? threads : room;
    return threads ? threads : 1;
}

nearpath_status np_transform_evaluate(const np_transform *transform, np_run *run,
                                      const np_block *blocks, size_t count, np_phasors *phasors) {
    np_kernel kernel = np_kernel_at(transform->kernel);
    size_t pair_bytes = 2 * kernel.lanes * sizeof(double);
    size_t groups = affordable_groups(transform);
    size_t most_groups = NP_MOST_VECTORS * kernel.lanes / NP_GROUP;
    np_pass pass = {
        .program = transform, .run = run, .groups = groups < most_groups ? groups : most_groups};
    /* An odd stride spreads the slots over the cache's sets when few vectors are left. */
    pass.slot_stride = pass.groups * NP_GROUP / kernel.lanes | 1;
    size_t thread_bytes = (transform->slot_count * pass.slot_stride * pair_bytes + 255) / 128 * 128;
    size_t threads = team_size(transform, run, count, thread_bytes);
    char *slots = np_run_array(run, threads, thread_bytes);
    if (!slots) {
        return np_run_refused(run);
    }
    memset(phasors, 0, count * sizeof *phasors);
#pragma omp parallel for schedule(dynamic) num_threads((int)threads) firstprivate(pass)
    for (size_t i = 0; i < count; i++) {
        if (np_run_owns(run, i)) {
            pass.slots = slots + (size_t)omp_get_thread_num() * thread_bytes;
            evaluate_block(kernel, pass, blocks[i], &phasors[i]);
        }
    }
    np_run_free(run, slots);
    nearpath_status status = np_run_spend(run, 0);
    if (!status) {
        status = np_run_share(run, (double *)phasors, count * (sizeof *phasors / sizeof(double)));
    }
    /* Work that is done is worth using, so the next call finds out if it passed the limit. */
    for (size_t i = 0; i < count; i++) {
        run->work += phasors[i].work;
    }
    return status;
}

np_transform np_transform_up_to(const np_transform *transform, uint32_t steps) {
    np_transform view = *transform;
    view.unfinished = true;
    view.cut_count = 0;
    while (view.cut_count + 1 < transform->cut_count && view.cuts[view.cut_count].steps <= steps) {
        view.cut_count++;
    }
    return view;
}

void np_transform_run_edges(const np_transform *transform, const np_edge_pass *pass) {
    unsigned mode = flush_subnormals();
    np_kernel_at(transform->kernel).run_edges(pass);
    restore_mode(mode);
}
