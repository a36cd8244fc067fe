/* What the values of a file's attributes say of their claims to be the weight. */
#include "formats/graph/collected.h"
#include "formats/graph/measure.h"
#include "number/decimal.h"

static bool is_caption(const np_attribute *attribute) {
    return np_span_rank(np_span_of(attribute->name), "label xlabel headlabel taillabel title text");
}

static nearpath_status state_unit(np_draft *draft, np_attribute *attribute, np_span example) {
    np_measure measure;
    (void)np_measure_parse(example, &measure);
    char origin[200];
    size_t length = 0;
    np_append(origin, sizeof origin, &length, "attribute '%.60s'%s, as %.*s for '%.*s'",
              attribute->name, attribute->on_vertices ? " of the vertices" : "",
              NP_SHOW(measure.number), NP_SHOW(example));
    attribute->origin = np_draft_keep(draft, np_span_of(origin));
    return attribute->origin ? NEARPATH_OK : NP_OUT_OF_MEMORY(draft->run->error);
}

/* Numbers with a unit are the last resort, and only if there is one for every edge. */
static void admit_measures(np_attributed *collected) {
    np_draft *draft = collected->draft;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        if (draft->attributes[i].standing >=
            (draft->attributes[i].on_vertices ? NP_LIKELY : NP_NUMBERS)) {
            return;
        }
    }
    for (size_t i = 0; i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        const np_tally *seen = &collected->tallies[i];
        bool complete = seen->measures >= collected->edge_count || seen->fallback ||
                        np_setting(draft->settings, "missing");
        if (!attribute->on_vertices && np_has_one_unit(seen) && complete) {
            attribute->standing = i == collected->label
                                      ? NP_NUMBERS
                                      : np_standing_of(np_span_of(attribute->name), true);
        }
    }
}

nearpath_status np_rank_attributes(np_attributed *collected) {
    np_draft *draft = collected->draft;
    bool weighted = false;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        const np_tally *seen = &collected->tallies[i];
        attribute->standing =
            np_standing_of(np_span_of(attribute->name), seen->numbers >= seen->words);
        if (attribute->on_vertices && seen->numbers == 0 && !np_has_one_unit(seen)) {
            attribute->standing = NP_BY_NAME;
        }
        if (collected->follows_gml && attribute->on_vertices && attribute->standing == NP_LIKELY &&
            strcmp(attribute->name, "value") == 0) {
            attribute->standing = NP_NUMBERS;
        }
        weighted |= !attribute->on_vertices && attribute->standing != NP_BY_NAME;
        if (!attribute->on_vertices && strcmp(attribute->name, "label") == 0) {
            collected->label = i;
        }
        if (np_has_one_unit(seen)) {
            status =
                state_unit(draft, attribute, np_collected_text(collected, seen->first_measure));
        }
    }
    /* Drawings often have their weights as labels, and nowhere else. */
    if (!weighted && collected->label != SIZE_MAX &&
        collected->tallies[collected->label].words == 0) {
        draft->attributes[collected->label].standing = NP_NUMBERS;
    }
    admit_measures(collected);
    return status;
}

/* The number in a text, without its unit. */
static bool number_in(np_span text, nearpath_number *number) {
    np_measure measure;
    text = np_measure_parse(text, &measure) ? measure.number : text;
    return !nearpath_number_parse(text.at, text.length, number, NULL);
}

/* A value of the attribute with a digit in it, that does more than repeat the attribute `weight`,
 * which may be SIZE_MAX. 0 if there is none. */
static size_t find_example(const np_attributed *collected, size_t attribute, size_t weight) {
    for (size_t i = 0; i < collected->item_count; i++) {
        size_t text = np_collected_value(collected, i, attribute);
        size_t other = np_collected_value(collected, i, weight);
        nearpath_number numbers[2];
        bool repeats = number_in(np_collected_text(collected, text), &numbers[0]) &&
                       number_in(np_collected_text(collected, other), &numbers[1]) &&
                       np_number_compare(numbers[0], numbers[1]) == 0;
        if (!repeats && strpbrk(collected->text + text, "0123456789")) {
            return text;
        }
    }
    return 0;
}

/* Attributes that have a standing are the business of np_draft_choose. */
static bool looks_like_weight(const np_attribute *attribute, const np_tally *seen) {
    bool caption = is_caption(attribute);
    if (attribute->used || (attribute->standing != NP_BY_NAME && !caption)) {
        return false;
    }
    size_t like = seen->measures;
    if (!attribute->on_vertices && (caption || seen->numbers > 0)) {
        like += seen->numbers + seen->numerals;
    }
    return like > 0 && 2 * like >= seen->numbers + seen->words &&
           (caption || np_standing_of(np_span_of(attribute->name), true) != NP_BY_NAME);
}

nearpath_status np_warn_of_unused(const np_attributed *collected) {
    np_draft *draft = collected->draft;
    size_t weight = SIZE_MAX;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        weight = draft->attributes[i].used && !draft->attributes[i].on_vertices ? i : weight;
    }
    for (size_t i = 0; !draft->wanted.count && i < draft->attribute_count; i++) {
        const np_attribute *attribute = &draft->attributes[i];
        const np_tally *seen = &collected->tallies[i];
        bool relevant = !attribute->on_vertices || draft->weight_count == 0;
        size_t example =
            relevant && looks_like_weight(attribute, seen) ? find_example(collected, i, weight) : 0;
        if (example) {
            bool usable = seen->words == 0 || np_has_one_unit(seen);
            return np_draft_warn(
                draft, "the attribute '%.60s' of the %s, such as '%.*s', is not used%s; %s",
                attribute->name, attribute->on_vertices ? "vertices" : "edges",
                NP_SHOW(np_collected_text(collected, example)),
                draft->weight_count ? "" : ", and each edge weighs 1",
                usable ? "--weight takes it by its name"
                       : "to be the weight it needs plain numbers, or one unit throughout");
        }
    }
    return NEARPATH_OK;
}
