/* The table of verbs. */
#include "verbs/report.h"

static const verb verbs[] = {
    {"count", "how many paths meet the limits", "[limits] [options]",
     "Counts the paths that meet every limit, or all paths if there is none. The answer is exact, "
     "or an interval that holds the count. Ctrl-C prints the best interval so far.",
     "  nearpath count graph.csv --within 10%\n"
     "  nearpath count circuit.bench --min 120 --method exact\n"
     "  nearpath count roads.csv --from A --to B --weight time,toll --max 60,5 --json\n"
     "  nearpath count city.gr --of simple-paths --from 1 --to 3353 --within 10%\n"
     "  nearpath count --as align a.fasta b.fasta --gap-open -10 --within 5\n",
     TAKES_LIMITS | TAKES_JSON | COUNTS, answer_count, answer_count_unread},
    {"info", "size, depth, ends, extreme lengths and number of paths", "[options]",
     "Describes the graph and all its paths, and says how the input was taken.",
     "  nearpath info graph.csv\n"
     "  nearpath info lattice.slf.gz --json\n",
     TAKES_JSON, answer_info, NULL},
    {"profile", "the count as a function of the limit", "[limit] [options]",
     "Counts at evenly spaced limits, from the optimum to the limit given or to the worst path. "
     "Prints a chart on a terminal, and CSV anywhere else.",
     "  nearpath profile graph.csv --within 50%\n"
     "  nearpath profile graph.csv --points 200 --plot profile.svg > profile.csv\n",
     TAKES_LIMITS | TAKES_JSON | TAKES_CSV | TAKES_CURVE | COUNTS, answer_profile, NULL},
    {"threshold", "the tightest limit that admits so many paths", "--count A | --fraction P",
     "Finds the tightest limit that admits A paths, or the part P of the total mass: the length "
     "of the A-th best path, or the score that has the p-value P.",
     "  nearpath threshold graph.csv --count 1e9\n"
     "  nearpath threshold --as motif motifs.meme --fraction 1e-4\n",
     TAKES_JSON | TAKES_AMOUNT | COUNTS, answer_threshold, NULL},
    {"list", "the paths, best first", "[limits] [-n N] [options]",
     "Prints the qualifying paths, best first, as they are found: the length, a tab, and the "
     "vertices. The number in brackets tells parallel edges apart. A list cut short by -n says on "
     "standard error how many paths there are in all.",
     "  nearpath list graph.csv -n 10\n"
     "  nearpath list circuit.bench --within 2 --json -o critical.jsonl\n",
     TAKES_LIMITS | TAKES_JSON | TAKES_NUMBER, answer_list, NULL},
    {"sample", "qualifying paths, drawn uniformly", "[limits] [-n N] [--seed S]",
     "Draws N qualifying paths (one by default), independently and uniformly, or in proportion to "
     "their masses. The same seed gives the same paths, whatever the number of threads.",
     "  nearpath sample graph.csv --within 10% -n 100 --seed 7\n",
     TAKES_LIMITS | TAKES_JSON | TAKES_NUMBER, answer_sample, NULL},
    {"edges", "the share of the qualifying paths that use each edge", "[limits] [options]",
     "Gives for each edge the share of the qualifying paths that use it, most used first.",
     "  nearpath edges circuit.bench --within 5% -n 20\n"
     "  nearpath edges distances.csv --of trees --within 0\n"
     "  nearpath edges graph.csv --within 10% --dot | dot -Tsvg > shares.svg\n",
     TAKES_LIMITS | TAKES_JSON | TAKES_CSV | TAKES_DOT | TAKES_NUMBER | COUNTS, answer_edges, NULL},
    {"robust", "the robust path of two measurements", "[options]",
     "Takes two measurements of one graph, as two weights or two files. Finds the ratio to their "
     "optima at which the two sets of near-optimal paths agree most beyond chance, and draws a "
     "path that lies in both.",
     "  nearpath robust monday.csv tuesday.csv\n"
     "  nearpath robust graph.csv --weight before,after --plot similarity.svg\n",
     TAKES_JSON | TAKES_CSV | TAKES_CURVE | TAKES_ADDITIVE | COUNTS | TWO_WEIGHTS, answer_robust,
     NULL},
    {"export", "the graph as a CSV edge list", "[options]",
     "Writes the graph as a CSV edge list that gives the same answers when it is read back.",
     "  nearpath export lattice.slf -o lattice.csv\n"
     "  nearpath export --as knapsack items.csv\n",
     TAKES_LIMITS | ONE_RECORD, answer_export, NULL},
};

const verb *verb_at(size_t index) {
    return index < sizeof verbs / sizeof *verbs ? &verbs[index] : NULL;
}
