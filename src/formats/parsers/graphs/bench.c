/* ISCAS netlists: a vertex for each signal, and an edge for each input of a gate, which weighs the
 * gate's delay. A flip-flop ends the paths into it and starts those out of it. */
#include "formats/parsers/format.h"

typedef struct signal {
    size_t first_line; /* that mentions it */
    bool driven;
} signal;

typedef struct circuit {
    np_draft *draft;
    const char *delays;
    signal *signals;
    size_t capacity, flip_flops;
    bool has_output, has_input;
} circuit;

/* Splits "head(arguments)". */
static bool split_call(np_span text, np_span *head, np_span *arguments) {
    bool found = np_span_has(text, '(') && text.at[text.length - 1] == ')';
    *head = np_span_trim(np_span_cut(&text, '('));
    *arguments = np_span_trim((np_span){text.at, text.length - found});
    return found;
}

static np_span without_comment(np_span line) { return np_span_trim(np_span_cut(&line, '#')); }

static bool fits(np_sample sample) {
    np_span line;
    np_span head;
    np_span arguments;
    return np_next_content(&sample.text, "#", &line) &&
           split_call(without_comment(line), &head, &arguments) &&
           np_span_rank(head, "input output") && !np_span_has(arguments, '(');
}

static nearpath_status find_signal(circuit *net, np_span name, bool drive, nearpath_id *vertex) {
    np_draft *draft = net->draft;
    name = np_span_trim(name);
    if (np_split_words(name, NULL, 0) != 1 || np_span_has(name, '(') || np_span_has(name, ',')) {
        return NP_TEXT_FAIL(draft->text, "'%.*s' is not the name of one signal", NP_SHOW(name));
    }
    size_t known = draft->vertex_count;
    if (!np_run_reserve(draft->run, (void *)&net->signals, &net->capacity, known + 1,
                        sizeof(signal))) {
        return np_run_refused(draft->run);
    }
    net->signals[known] = (signal){.first_line = np_text_line_number(draft->text)};
    nearpath_status status = np_draft_vertex(draft, name, vertex);
    if (status) {
        return status;
    }
    if (drive && net->signals[*vertex].driven) {
        return NP_TEXT_FAIL(draft->text, "the signal '%.*s' is defined twice", NP_SHOW(name));
    }
    net->signals[*vertex].driven |= drive;
    return NEARPATH_OK;
}

static nearpath_status add_end(circuit *net, np_span name, nearpath_role role) {
    nearpath_id vertex = 0;
    nearpath_status status = find_signal(net, name, role == NEARPATH_SOURCE, &vertex);
    net->has_input |= role == NEARPATH_SOURCE;
    net->has_output |= role == NEARPATH_TARGET;
    return status ? status : np_draft_mark(net->draft, vertex, role, false);
}

static nearpath_status find_delay(const circuit *net, np_span type, nearpath_number *delay) {
    np_span rest = np_span_of(net->delays ? net->delays : "");
    np_span found = np_span_of("1");
    char wanted[32];
    size_t length = 0;
    np_append(wanted, sizeof wanted, &length, "%.*s", NP_SHOW(type));
    for (bool named = false; rest.length > 0;) {
        np_span value = np_span_cut(&rest, ',');
        np_span name = np_span_trim(np_span_cut(&value, '='));
        bool same = np_span_is(name, wanted) ||
                    (np_span_rank(name, "buf buff") && np_span_rank(type, "buf buff"));
        found = same || (!named && np_span_rank(name, "other *")) ? np_span_trim(value) : found;
        named |= same;
    }
    return np_text_number(net->draft->text, found.at, found.length, "--delays", delay);
}

static nearpath_status add_gate(circuit *net, np_span output, np_span type, np_span inputs) {
    np_draft *draft = net->draft;
    nearpath_id head = 0;
    nearpath_status status = find_signal(net, output, true, &head);
    status = status ? status : find_delay(net, type, &draft->attributes[0].value);
    for (bool more = true; !status && more;) {
        nearpath_id tail = 0;
        more = np_span_has(inputs, ',');
        status = find_signal(net, np_span_cut(&inputs, ','), false, &tail);
        status = status ? status : np_draft_edge(draft, tail, head, type);
    }
    return status;
}

static nearpath_status read_statement(circuit *net, np_span line) {
    np_span call = line;
    np_span output = np_span_has(line, '=') ? np_span_cut(&call, '=') : np_span_of("");
    np_span head;
    np_span arguments;
    bool is_call = split_call(np_span_trim(call), &head, &arguments);
    np_span type;
    np_split_words(head, &type, 1); /* ABC writes a truth table after "LUT" */
    if (output.length == 0 && is_call && np_span_rank(head, "input output")) {
        return add_end(net, arguments,
                       np_span_is(head, "input") ? NEARPATH_SOURCE : NEARPATH_TARGET);
    }
    if (output.length > 0 && np_span_rank(head, "vdd gnd") && arguments.length == 0) {
        nearpath_id constant = 0;
        return find_signal(net, output, true, &constant);
    }
    if (output.length == 0 || !is_call || type.length == 0) {
        return NP_TEXT_FAIL(net->draft->text,
                            "expected INPUT(x), OUTPUT(x) or y = GATE(a, b), not '%.*s'",
                            NP_SHOW(line));
    }
    if (!np_span_starts(type, "dff")) {
        return add_gate(net, output, type, arguments);
    }
    net->flip_flops++;
    nearpath_status status = add_end(net, output, NEARPATH_SOURCE);
    return status ? status : add_end(net, np_span_cut(&arguments, ','), NEARPATH_TARGET);
}

/* Only a frozen graph tells a vertex's name, and after this failure the draft is of no more use. */
static nearpath_status refuse_undriven(circuit *net, nearpath_id vertex) {
    np_draft *draft = net->draft;
    nearpath_status status = np_draft_finish(draft);
    np_text_point_at(draft->text, net->signals[vertex].first_line);
    if (status) {
        return status;
    }
    return NP_TEXT_FAIL(draft->text, "the signal '%.100s' is never defined",
                        nearpath_graph_name(draft->record->graph, vertex));
}

static nearpath_status check_circuit(circuit *net) {
    np_draft *draft = net->draft;
    for (nearpath_id vertex = 0; net->signals && vertex < draft->vertex_count; vertex++) {
        if (!net->signals[vertex].driven) {
            return refuse_undriven(net, vertex);
        }
    }
    if (!net->has_input || !net->has_output) {
        np_text_point_at(draft->text, 0);
        return NP_TEXT_FAIL(draft->text, "the circuit has no %s",
                            net->has_input ? "OUTPUT" : "INPUT");
    }
    return net->flip_flops ? np_draft_fact(draft, "flip-flops", "%zu cut", net->flip_flops)
                           : NEARPATH_OK;
}

static nearpath_status read_circuit(np_draft *draft) {
    circuit net = {.draft = draft, .delays = np_setting(draft->settings, "delays")};
    char origin[256];
    size_t used = 0;
    np_append(
        origin, sizeof origin, &used, "gate delay, %.200s%s", net.delays ? net.delays : "1 each",
        net.delays && !np_span_contains(np_span_of(net.delays), "other") && !strchr(net.delays, '*')
            ? ", others 1"
            : "");
    draft->record->longest = true;
    nearpath_status status = np_draft_declare(
        draft, np_span_of("delay"), (np_attribute){.standing = NP_LIKELY, .origin = origin});
    status = status ? status : np_draft_choose(draft);
    for (np_span line = {"", 0}; !status && line.at;) {
        status = np_text_content(draft->text, "#", &line);
        status = status || !line.at ? status : read_statement(&net, without_comment(line));
    }
    status = status ? status : check_circuit(&net);
    np_run_free(draft->run, net.signals);
    return status;
}

const np_format np_bench_format = {
    .help = {"bench", ".bench", "ISCAS netlist"},
    .title = "ISCAS netlist",
    .options = "delays",
    .fits = fits,
    .read = read_circuit,
};
