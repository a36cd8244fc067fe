/* The throughput of each spectral kernel beside the multiply-add peak of one core, as lines of
 * JSON.
 *
 * The graphs have 5 edges into each vertex, in layers of several widths. The period is so long that
 * no frequency fades, and every pass runs to the end. Only the work of the inner loop is counted:
 * for each frequency, 6 multiply-adds an edge that turns and 2 multiplications a vertex. Starting
 * the turning factors and checking the cuts count as overhead. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "base/error.h"
#include "base/random.h"
#include "engines/spectral/dag/transform.h"
#include "graph/question.h"

enum { VERTICES = 400, DEGREE = 5, BLOCKS = 16, REPEATS = 500, CHAINS = 12, SPINS = 200000 };

/* Independent chains of multiply-adds, enough to fill every unit. Returns the operations done. */
#define DEFINE_SPIN(name, attribute, lanes, fused)                                                 \
    static attribute double name(double seed) {                                                    \
        typedef double vector __attribute__((vector_size(8 * (lanes))));                           \
        vector factor = seed - (vector){0};                                                        \
        vector chains[CHAINS];                                                                     \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            chains[i] = factor + (double)i;                                                        \
        }                                                                                          \
        for (int spin = 0; spin < SPINS; spin++) {                                                 \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) {                            \
                chains[i] = fused(chains[i], factor, factor);                                      \
            }                                                                                      \
        }                                                                                          \
        vector sum = {0};                                                                          \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            sum += chains[i];                                                                      \
        }                                                                                          \
        return sum[0] > 0 ? 2.0 * (lanes) * CHAINS * SPINS : 0;                                    \
    }

#ifdef __aarch64__
#include <arm_neon.h>
#define PORTABLE(a, b, c) ((vector)vfmaq_f64((float64x2_t)(c), (float64x2_t)(a), (float64x2_t)(b)))
#else
#define PORTABLE(a, b, c) ((a) * (b) + (c))
#endif

DEFINE_SPIN(spin_two, __attribute__((noinline)), 2, PORTABLE)
#ifdef __x86_64__
DEFINE_SPIN(spin_four, __attribute__((target("avx2,fma"))), 4, _mm256_fmadd_pd)
DEFINE_SPIN(spin_eight, __attribute__((target("avx512f"))), 8, _mm512_fmadd_pd)
#endif

static double spin(size_t lanes, double seed) {
#ifdef __x86_64__
    if (lanes > 2) {
        return lanes == 8 ? spin_eight(seed) : spin_four(seed);
    }
#endif
    (void)lanes;
    return spin_two(seed);
}

static nearpath_error error;

static void check(nearpath_status status) {
    if (status) {
        (void)fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

static nearpath_graph *layered_graph(nearpath_id width) {
    np_random random = np_random_stream(1, 0);
    nearpath_builder *builder;
    check(nearpath_builder_new(1, &builder, &error));
    for (nearpath_id i = 0; i < VERTICES; i++) {
        nearpath_id vertex;
        check(nearpath_builder_vertex(builder, NULL, 0, &vertex, &error));
        for (nearpath_id k = 0; i >= width && k < DEGREE; k++) {
            nearpath_id column = k ? (nearpath_id)np_random_below(&random, width) : i % width;
            nearpath_number weight =
                nearpath_integer((int64_t)np_random_below(&random, 1000000000));
            check(nearpath_builder_edge(builder, (i / width - 1) * width + column, vertex, &weight,
                                        NULL, &error));
        }
    }
    nearpath_graph *graph;
    check(nearpath_builder_freeze(builder, &graph, &error));
    return graph;
}

/* The best of many short turns at each, interleaved, so that both see the same clock speed. */
static double compare(const np_transform *transform, np_run *run, double *peak) {
    static np_block blocks[BLOCKS];
    static np_phasors phasors[BLOCKS];
    for (int64_t i = 0; i < BLOCKS; i++) {
        blocks[i] = (np_block){i * NP_BLOCK, 0, NP_BLOCK, 0};
    }
    const np_cut *end = &transform->cuts[transform->cut_count - 1];
    double operations = (12.0 * end->turned_edges + 2.0 * end->steps) * NP_BLOCK * BLOCKS;
    np_kernel kernel = np_kernel_at(run->options.kernel);
    double reached = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double start = omp_get_wtime();
        double spun = spin(kernel.lanes, 0.5 + 1e-4 * repeat);
        double middle = omp_get_wtime();
        check(np_transform_evaluate(transform, run, blocks, BLOCKS, phasors));
        reached = fmax(reached, operations / (omp_get_wtime() - middle));
        *peak = fmax(*peak, spun / (middle - start));
    }
    if (phasors[BLOCKS - 1].real[NP_BLOCK - 1] == 0) {
        check(NP_FAIL(&error, NEARPATH_GAVE_UP, "a pass stopped early, so its work is unknown"));
    }
    return reached;
}

static void measure(nearpath_id width, size_t kernel) {
    nearpath_graph *graph = layered_graph(width);
    nearpath_query *query;
    check(nearpath_query_new(graph, &query, &error));
    query->options.threads = 1;
    query->options.kernel = kernel;
    np_run run;
    np_query_start(query, &run, &error);
    np_problem problem;
    check(np_normalise(query, NP_FOR_COUNTING, &run, &problem, NULL));
    np_tilt tilt;
    check(np_tilt_make(&problem, &(double){1e-9}, &run, &tilt));
    np_transform *transform;
    check(np_transform_new(&problem, &tilt, &(np_length){(np_length)1 << 60}, &run, &transform));
    double peak = 0;
    double reached = compare(transform, &run, &peak);
    size_t lanes = np_kernel_at(kernel).lanes;
    size_t frontier = transform->slot_count * (NP_MOST_VECTORS * lanes * 2 * sizeof(double));
    (void)printf("{\"kernel\": \"%s\", \"width\": %u, \"frontier_kib\": %zu, "
                 "\"peak_gflops\": %.2f, \"gflops\": %.2f}\n",
                 np_kernel_at(kernel).name, width, frontier >> 10, peak / 1e9, reached / 1e9);
    np_transform_free(transform, &run);
    np_tilt_release(&tilt, &run);
    np_problem_release(&problem, &run);
    nearpath_query_free(query);
    nearpath_graph_free(graph);
}

int main(void) {
    static const nearpath_id widths[] = {5, 16, 64};
    for (size_t kernel = 0; kernel == 0 || np_kernel_at(kernel - 1).lanes > 2; kernel++) {
        for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
            measure(widths[i], kernel);
        }
    }
    return 0;
}
