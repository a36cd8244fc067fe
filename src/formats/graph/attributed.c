#include "formats/graph/attributed.h"

#include "formats/graph/collected.h"
#include "formats/graph/measure.h"
#include "number/decimal.h"

nearpath_status np_attributed_new(np_draft *draft, np_attributed **collected) {
    *collected = np_run_zeroed(draft->run, 1, sizeof **collected);
    if (!*collected) {
        return np_run_refused(draft->run);
    }
    (*collected)->draft = draft;
    (*collected)->label = SIZE_MAX;
    draft->noun = "attribute";
    size_t empty = 0;
    return np_collected_store(*collected, np_span_of(""), &empty);
}

void np_attributed_free(np_attributed *collected) {
    if (collected) {
        np_run *run = collected->draft->run;
        np_run_free(run, collected->text);
        np_run_free(run, collected->items);
        np_run_free(run, collected->entries);
        np_run_free(run, collected);
    }
}

static nearpath_status add_item(np_attributed *collected, const np_span *names, np_item added) {
    np_run *run = collected->draft->run;
    if (!np_run_reserve(run, (void *)&collected->items, &collected->item_capacity,
                        collected->item_count + 1, sizeof added)) {
        return np_run_refused(run);
    }
    added.first_entry = collected->entry_count;
    added.line = np_text_line_number(collected->draft->text);
    nearpath_status status = np_collected_store(collected, names[0], &added.names[0]);
    status = status || !added.is_edge ? status
                                      : np_collected_store(collected, names[1], &added.names[1]);
    collected->items[collected->item_count++] = added;
    collected->edge_count += added.is_edge;
    return status;
}

nearpath_status np_attributed_vertex(np_attributed *collected, np_span name) {
    return add_item(collected, (np_span[]){name, name}, (np_item){0});
}

nearpath_status np_attributed_edge(np_attributed *collected, np_span from, np_span to,
                                   bool undirected) {
    return add_item(collected, (np_span[]){from, to},
                    (np_item){.is_edge = true, .undirected = undirected});
}

static void tally_value(np_attributed *collected, np_entry noted) {
    np_tally *seen = &collected->tallies[noted.attribute];
    np_span value = np_collected_text(collected, noted.text);
    if (np_span_is_number(value) || np_infinity_sign(value)) {
        seen->numbers++;
        return;
    }
    seen->words++;
    np_measure measure;
    np_measure first;
    if (!np_measure_parse(value, &measure)) {
        seen->numerals += np_is_digit(value.at[0]);
    } else if (seen->measures++ == 0) {
        seen->first_measure = noted.text;
    } else if (np_measure_parse(np_collected_text(collected, seen->first_measure), &first)) {
        seen->mixed_units |= !np_measures_alike(first, measure);
    }
}

/* Counts and stores a value. Of a long text only enough is kept to refuse it as a number. */
static nearpath_status note_value(np_attributed *collected, np_span name, bool on_vertices,
                                  np_span value, np_entry *noted) {
    np_draft *draft = collected->draft;
    size_t index = 0;
    while (index < draft->attribute_count &&
           (draft->attributes[index].on_vertices != on_vertices ||
            !np_span_equal(name, np_span_of(draft->attributes[index].name)))) {
        index++;
    }
    nearpath_status status = np_run_spend(draft->run, 10 * (double)index + 10);
    if (!status && index == draft->attribute_count) {
        status = np_draft_declare(draft, name, (np_attribute){.on_vertices = on_vertices});
    }
    if (status) {
        return status;
    }
    size_t kept = NP_MAX_NUMBER_TEXT + 1;
    while (kept < value.length && (value.at[kept] & 0xc0) == 0x80) {
        kept++;
    }
    value.length = value.length < kept ? value.length : kept;
    noted->attribute = index;
    status = np_collected_store(collected, value, &noted->text);
    if (!status) {
        tally_value(collected, *noted);
    }
    return status;
}

nearpath_status np_attributed_value(np_attributed *collected, np_span name, np_span value) {
    np_run *run = collected->draft->run;
    value = np_span_trim(value);
    if (value.length == 0) {
        return NEARPATH_OK;
    }
    if (!np_run_reserve(run, (void *)&collected->entries, &collected->entry_capacity,
                        collected->entry_count + 1, sizeof(np_entry))) {
        return np_run_refused(run);
    }
    return note_value(collected, name, !collected->items[collected->item_count - 1].is_edge, value,
                      &collected->entries[collected->entry_count++]);
}

nearpath_status np_attributed_default(np_attributed *collected, np_span name, bool on_vertices,
                                      np_span value) {
    np_entry noted = {0};
    nearpath_status status = note_value(collected, name, on_vertices, np_span_trim(value), &noted);
    if (!status) {
        collected->tallies[noted.attribute].fallback = noted.text;
    }
    return status;
}

/* Says which vertex or edge a message is about, as some formats have no lines to go by. */
static nearpath_status name_item(const np_attributed *collected, const np_item *about,
                                 nearpath_status status) {
    nearpath_error *error = collected->draft->run->error;
    if (status == NEARPATH_BAD_INPUT && error) {
        size_t used = strlen(error->message);
        np_append(error->message, sizeof error->message, &used,
                  about->is_edge ? " (at the edge '%.60s' -> '%.60s')"
                                 : " (at the vertex '%.60s')%s",
                  collected->text + about->names[0], collected->text + about->names[1]);
    }
    return status;
}

static nearpath_status load_values(np_attributed *collected, bool on_vertices, size_t first,
                                   size_t end) {
    for (size_t i = 0; i < collected->used_count; i++) {
        collected->tallies[collected->used[i]].current =
            collected->tallies[collected->used[i]].fallback;
    }
    for (size_t i = first; i < end; i++) {
        collected->tallies[collected->entries[i].attribute].current = collected->entries[i].text;
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < collected->used_count; i++) {
        np_attribute *attribute = &collected->draft->attributes[collected->used[i]];
        if (attribute->used && attribute->on_vertices == on_vertices) {
            const np_tally *seen = &collected->tallies[collected->used[i]];
            np_span text = np_collected_text(collected, seen->current);
            np_measure measure;
            bool has_unit = np_has_one_unit(seen) && np_measure_parse(text, &measure);
            status = np_draft_value(collected->draft, attribute, has_unit ? measure.number : text);
        }
    }
    return status;
}

/* A vertex that only an edge mentions has the default values, if there are any. */
static nearpath_status find_end(np_attributed *collected, size_t name, nearpath_id *vertex) {
    np_draft *draft = collected->draft;
    size_t known = draft->vertex_count;
    nearpath_status status = np_draft_vertex(draft, np_collected_text(collected, name), vertex);
    if (!status && *vertex >= known && !collected->undeclared) {
        collected->undeclared = name;
    }
    if (status || *vertex < known || !draft->weighs_vertices) {
        return status;
    }
    status = load_values(collected, true, 0, 0);
    return status ? status : np_draft_weigh(draft, *vertex);
}

static nearpath_status pass_on(np_attributed *collected, size_t index, bool all_undirected) {
    np_draft *draft = collected->draft;
    const np_item *next = &collected->items[index];
    size_t end = np_collected_entries_end(collected, index);
    np_text_point_at(draft->text, next->line);
    nearpath_id ends[2] = {0};
    nearpath_status status = load_values(collected, !next->is_edge, next->first_entry, end);
    if (!next->is_edge) {
        status =
            status ? status
                   : np_draft_vertex(draft, np_collected_text(collected, next->names[0]), &ends[0]);
        return status ? status : np_draft_weigh(draft, ends[0]);
    }
    np_span label = np_collected_text(
        collected, collected->label == SIZE_MAX ? 0 : collected->tallies[collected->label].current);
    for (size_t i = 0; !status && i < 2; i++) {
        status = find_end(collected, next->names[i], &ends[i]);
    }
    draft->undirected = next->undirected || (all_undirected && draft->both_ways);
    return status ? status : np_draft_edge(draft, ends[0], ends[1], label);
}

void np_attributed_follow_gml(np_attributed *collected) { collected->follows_gml = true; }

nearpath_status np_attributed_finish(np_attributed *collected, bool all_undirected) {
    np_draft *draft = collected->draft;
    draft->free_names = true;
    nearpath_status status = np_rename_vertices(collected);
    status = status ? status : np_rank_attributes(collected);
    status = status ? status : np_draft_choose(draft);
    status = status ? status : np_warn_of_unused(collected);
    for (size_t i = 0; !status && i < draft->attribute_count; i++) {
        if (draft->attributes[i].used || i == collected->label) {
            collected->used[collected->used_count++] = i;
        }
    }
    for (int edges = 0; edges < 2; edges++) {
        for (size_t i = 0; !status && i < collected->item_count; i++) {
            if (collected->items[i].is_edge == edges) {
                status = name_item(collected, &collected->items[i],
                                   pass_on(collected, i, all_undirected));
            }
        }
    }
    if (!status && collected->undeclared && collected->edge_count < collected->item_count) {
        status = np_draft_warn(
            draft,
            "an edge mentions '%.*s', which is not among the nodes and is taken for one more",
            NP_SHOW(np_collected_text(collected, collected->undeclared)));
    }
    return status;
}
