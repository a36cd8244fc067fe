/* info: the graph at a glance. */
#include "verbs/report.h"

enum { ENDS_SHOWN = 6 };

static void json_ends(job *work, const char *key, const nearpath_id *ends, size_t count) {
    const nearpath_graph *graph = nearpath_record_graph(work->record);
    json_start(&work->text, key, "[");
    for (size_t i = 0; i < count; i++) {
        char spare[24];
        json_string(&work->text, NULL, vertex_name(graph, ends[i], spare));
    }
    put(&work->text, "]");
}

static void json_info(job *work, const nearpath_info_answer *answer) {
    const nearpath_graph *graph = nearpath_record_graph(work->record);
    buffer *text = &work->text;
    json_integer(text, "vertices", nearpath_graph_vertex_count(graph));
    json_integer(text, "edges", nearpath_graph_edge_count(graph));
    json_integer(text, "vertices_on_paths", answer->vertex_count);
    json_integer(text, "edges_on_paths", answer->edge_count);
    json_integer(text, "depth", answer->depth);
    json_ends(work, "sources", answer->sources, answer->source_count);
    json_ends(work, "targets", answer->targets, answer->target_count);
    json_criteria(text, "shortest", answer->shortest, answer->criterion_count);
    json_criteria(text, "longest", answer->longest, answer->criterion_count);
    json_string(text, "paths", answer->total->estimate);
    json_string(text, "lower", answer->total->lower);
    json_string(text, "upper", answer->total->upper);
    report_guarantee(work, answer->total->guarantee, answer->total->converged, NEARPATH_OK);
}

static void print_size(job *work, const char *label, size_t all, size_t on_paths) {
    report_row(work, label);
    put_integer(&work->text, all);
    if (on_paths != all) {
        put_format(&work->text,
                   nearpath_query_get_structure(work->query) == NEARPATH_PATHS ? " (%zu on paths)"
                                                                               : " (%zu in play)",
                   on_paths);
    }
    put(&work->text, "\n");
}

static void print_ends(job *work, const char *label, const nearpath_id *ends, size_t count) {
    const nearpath_graph *graph = nearpath_record_graph(work->record);
    report_row(work, label);
    put_integer(&work->text, count);
    size_t shown = 0;
    for (; shown < count && shown < ENDS_SHOWN && nearpath_graph_name(graph, ends[shown]);
         shown++) {
        put(&work->text, shown ? " " : ": ");
        put_word(&work->text, nearpath_graph_name(graph, ends[shown]));
    }
    put(&work->text, shown && shown < count ? " ...\n" : "\n");
}

/* The longest simple path may be out of reach. */
static void print_extreme(job *work, const char *label, const char *const *lengths,
                          const nearpath_info_answer *answer) {
    const char *shown[MOST_CRITERIA];
    for (size_t i = 0; i < answer->criterion_count; i++) {
        shown[i] = lengths[i] || answer->vertex_count == 0 ? lengths[i] : "unknown";
    }
    report_lengths(work, label, shown, answer->criterion_count);
}

static void print_info(job *work, const nearpath_info_answer *answer) {
    const nearpath_graph *graph = nearpath_record_graph(work->record);
    nearpath_structure structure = nearpath_query_get_structure(work->query);
    print_size(work, "vertices", nearpath_graph_vertex_count(graph), answer->vertex_count);
    print_size(work, "edges", nearpath_graph_edge_count(graph), answer->edge_count);
    if (structure == NEARPATH_PATHS) {
        print_size(work, "depth", answer->depth, answer->depth);
    }
    if (structure <= NEARPATH_SIMPLE_PATHS) {
        print_ends(work, "sources", answer->sources, answer->source_count);
        print_ends(work, "targets", answer->targets, answer->target_count);
    } else if (structure == NEARPATH_ARBORESCENCES) {
        print_ends(work, "roots", answer->sources, answer->source_count);
    }
    print_extreme(work, "shortest", answer->shortest, answer);
    print_extreme(work, "longest", answer->longest, answer);
    report_row(work, job_fact(work, "mass") ? "total mass" : words_of(work)->many);
    put_count(&work->text, answer->total);
    put(&work->text, "\n");
}

nearpath_status answer_info(job *work) {
    nearpath_info_answer *answer = NULL;
    nearpath_status status = nearpath_info(job_query(work), &answer, &work->error);
    if (status) {
        return status;
    }
    report_open(work);
    if (work->command->style == STYLE_JSON) {
        json_info(work, answer);
    } else {
        print_info(work, answer);
    }
    report_close(work);
    job_note_shortfall(work, answer->total->converged, NEARPATH_OK);
    nearpath_info_free(answer);
    return NEARPATH_OK;
}
