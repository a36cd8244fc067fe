/* The table of costs. The unit is work: an estimate of nanoseconds on one core. The prefix of a
 * name gives its full unit and its source (docs/planning.md compares work with measured time).
 *
 *   NP_WORK_  work. A policy: how long something is worth waiting for. Chosen, not measured.
 *   NP_RATE_  work for each second of the user's time limit. Chosen, not measured.
 *   NP_COST_  work for each item named beside it. An estimate of a loop; not timed on its own.
 *
 * Plans depend on these numbers, so changing one can change an interval, but never its truth. */
#ifndef NP_BASE_COSTS_H
#define NP_BASE_COSTS_H

/* ---- What is cheap enough to spend on an exact answer that nobody asked for ---- */
#define NP_WORK_CHEAP_COUNT 2e6     /* a count under one limit */
#define NP_WORK_CHEAP_SAMPLER 2e6   /* a sampler, and the first round of trials */
#define NP_WORK_CHEAP_WINDOW 1e7    /* a window */
#define NP_WORK_CHEAP_SHARES 3e7    /* the shares of the edges */
#define NP_WORK_CHEAP_THRESHOLD 3e7 /* a threshold, and the total behind a fraction */
#define NP_WORK_CHEAP_ROUNDED 5e5   /* listing for a threshold that rounded weights will blur */
#define NP_WORK_CHEAP_SEVERAL 4e7   /* a count under several limits */
#define NP_WORK_TOTAL 1e9           /* the count of all paths */

/* ---- The most to spend on something that may never end ---- */
#define NP_WORK_SPECULATIVE 3e8       /* several limits: tables, before sampling has been tried */
#define NP_WORK_CERTIFICATE 1e10      /* several limits: a certified count that is in sight */
#define NP_WORK_SAMPLING 2e11         /* several limits: sampling */
#define NP_WORK_WINDOW_EMPTY 2e9      /* a window in which no path is known */
#define NP_WORK_WINDOW 1e11           /* a window that is known to hold a path */
#define NP_WORK_LISTING 2e9           /* listing paths for the lower bound of a count */
#define NP_WORK_SAMPLER 3e9           /* making or trying one sampler */
#define NP_WORK_SAMPLING_REACH 1e12   /* a sampled count that needs more is out of reach */
#define NP_WORK_SAMPLING_ROUGH 4e9    /* a rough interval for such a count */
#define NP_WORK_SAMPLING_PILOT 1e9    /* bounding the acceptance rate of the tilted sampler */
#define NP_WORK_SPECTRAL_STALLED 5e6  /* more frequencies after the gap has stopped shrinking */
#define NP_WORK_SPECTRAL_RESOLVE 2e9  /* the same, if they resolve every single length */
#define NP_WORK_PAIR_STALLED 1e8      /* as SPECTRAL_STALLED, under two limits */
#define NP_WORK_PAIR_RESOLVE 4e9      /* as SPECTRAL_RESOLVE, under two limits */
#define NP_WORK_PAIR_REACH 1e13       /* a pass under two limits that needs more is out of reach */
#define NP_WORK_ROBUST_LISTING 1e9    /* robust: listing the shared paths at one tolerance */
#define NP_WORK_ROBUST_LISTINGS 5e9   /* robust: all such listings */
#define NP_WORK_ROBUST_LISTED_SET 3e9 /* robust: counting one set at all listed tolerances */
#define NP_WORK_ROBUST_SCAN 6e9       /* robust: the scan, or the splits, over all their points */
#define NP_WORK_ROBUST_SPLITS 5e8     /* robust: splits beyond the number asked for */
#define NP_WORK_ROBUST_FINE 1e11      /* robust: one count at the user's eps */

/* A time limit raises those ceilings. Neither rate counts threads, which must not sway answers. */
#define NP_RATE_TIMED 4e9    /* somewhat more than one core does in the time */
#define NP_RATE_PATIENT 2e10 /* so much more that the clock ends the attempt */

/* ---- The grain of work ---- */
#define NP_WORK_POLL 2e5           /* between two looks at the clock in a table's inner loop */
#define NP_WORK_THREAD_SWEEP 4e6   /* the least that is worth a second thread for a sweep */
#define NP_WORK_THREAD_DRAWS 1e5   /* the least that is worth threads for a batch of draws */
#define NP_WORK_DRAW 2e5           /* the tries of one random stream, for a draw or an estimate */
#define NP_WORK_DRAW_BATCH 2e7     /* a batch of draws */
#define NP_WORK_SAMPLING_ROUND 4e8 /* a round of walks, after which the ranks exchange sums */
#define NP_WORK_SPECTRAL_BATCH 2e8 /* a batch of frequencies, likewise */

/* ---- The tilt ---- */
#define NP_COST_TILT 14.0           /* an edge: the tilted partition function */
#define NP_COST_MOMENTS 12.0        /* an edge: the tilted mean and variance */
#define NP_COST_SCAN 4.0            /* an edge: the rough partition function at many rates */
#define NP_COST_COVARIANCE 4.0      /* an edge: the tilted covariance... */
#define NP_COST_COVARIANCE_EACH 5.0 /* ...and this much more for each criterion */
#define NP_COST_PRUNE 20.0          /* an edge: dropping those that tilted paths rarely use */

/* ---- The spectral engine ---- */
#define NP_COST_COMPILE 30.0           /* an edge: compiling the kernel's program */
#define NP_COST_KERNEL_EDGE 8.0        /* an edge: one pass over the program... */
#define NP_COST_KERNEL_GROUP 2.5       /* ...and more for each group of frequencies in it */
#define NP_COST_SHARE_EDGE 60.0        /* an edge: both passes for the shares... */
#define NP_COST_SHARE_GROUP 10.0       /* ...and more for each group of frequencies in them */
#define NP_COST_TERM 40.0              /* a term of the Fourier series */
#define NP_COST_PLANE_SUM 500.0        /* a block of frequencies, summed under two limits */
#define NP_COST_PLANE_COEFFICIENT 60.0 /* a coefficient under two limits */

/* ---- Sweeps and tables ---- */
#define NP_COST_FORECAST 15.0     /* an edge and criterion: foreseeing the sizes of tables */
#define NP_COST_TABLE_EDGE 60.0   /* an edge into a vertex's exact table, besides its entries */
#define NP_COST_LINK 6.0          /* a link between two states, for exact flows */
#define NP_COST_STEP 12.0         /* a step of a staircase, merged and thinned */
#define NP_COST_STAIR_EDGE 100.0  /* an edge into a vertex's staircase, besides its steps */
#define NP_COST_STAIR_LEAST 300.0 /* an edge: the passes that prepare any staircase */
#define NP_COST_ROW_WORD 3.0      /* a word of a step under several limits, in a pass over them */
#define NP_COST_DENSE_CELL 0.5    /* a cell of a dense staircase, carried along one edge */
#define NP_COST_DENSE_ROW 25.0    /* a row of such cells under two limits, besides the cells */
#define NP_COST_TREE_NODE 6.0     /* a node of the range tree that joins such steps */
#define NP_COST_PLAIN_EDGE 30.0   /* an edge into a plain table of counts, besides its cells */
#define NP_COST_DENSE_EDGE 100.0  /* an edge: setting up a dense staircase... */
#define NP_COST_ROUNDING 250.0    /* ...or one on rounded weights */

/* ---- Single paths and queries ---- */
#define NP_COST_RANKED_PATH 200.0   /* a path that is listed by sidetracks... */
#define NP_COST_RANKED_EDGE 6.0     /* ...and each of its edges */
#define NP_COST_SAMPLED_EDGE 40.0   /* an edge of a drawn path, with a usual share of rejections */
#define NP_COST_TYPED_EDGE 1000.0   /* an edge: a best path in rational arithmetic */
#define NP_COST_REJECTED_EDGE 500.0 /* an edge of a path that fails the limits as typed */
#define NP_COST_STREAMED_PATH 1e4   /* a path: whatever the caller does with it */
#define NP_COST_ROBUST_POINT 100.0  /* a point of the similarity curve, at each split */
#define NP_COST_ROBUST_COUNT 2000.0 /* an edge: the least budget of one count in the scan */

#endif
