/* Which of a file's attributes are the weights and the mass. */
#include "base/nearest.h"
#include "formats/graph/draft.h"
#include "formats/table/headings.h"

enum { LIST_TEXT = 600, MOST_WARNINGS = 3 };

static const nearpath_number zero = {0};
static const nearpath_number one = {.low = 1};

/* What makes up one criterion; it is hops if it is neither attribute. */
typedef struct pick {
    np_attribute *edge, *vertex;
    bool hops;
    np_sense asked;
} pick;

typedef struct picks {
    pick items[NP_RECORD_CRITERIA];
    size_t count;
    np_attribute *mass;
} picks;

np_standing np_standing_of(np_span name, bool numbers) {
    static const char others[] =
        "id edge edgeid eid key index row no nr unnamed0 label name type kind group color colour x "
        "y z pos width height penwidth fontsize labelfontsize arrowsize minlen labeldistance "
        "labelangle peripheries sides margin xlabel headlabel taillabel tooltip note notes comment";
    if (np_names_weight(name)) {
        return NP_LIKELY;
    }
    if (!numbers || name.length == 0 || np_span_is(name, "#") || np_heading_rank(name, others)) {
        return NP_BY_NAME;
    }
    return np_names_key(name) ? NP_SPARE : NP_NUMBERS;
}

static bool is_numbered(const np_attribute *attribute) { return attribute->standing >= NP_SPARE; }

static void list_names(const np_draft *draft, np_standing least, char text[LIST_TEXT]) {
    size_t used = 0;
    text[0] = '\0';
    for (size_t i = 0; i < draft->attribute_count; i++) {
        if (draft->attributes[i].standing >= least) {
            np_append(text, LIST_TEXT, &used, "%s'%.60s'", used ? ", " : "",
                      draft->attributes[i].name);
        }
    }
}

/* By its exact name, else by its name in any case, else by its number. */
static np_attribute *find_among(const np_draft *draft, np_span item, bool on_vertices) {
    uint64_t number = 0;
    number = np_span_whole(item, &number) ? number : 0;
    np_attribute *alike = NULL;
    np_attribute *numbered = NULL;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        if (attribute->on_vertices != on_vertices) {
            continue;
        }
        if (np_span_equal(item, np_span_of(attribute->name))) {
            return attribute;
        }
        alike = !alike && np_span_is(item, attribute->name) ? attribute : alike;
        numbered = is_numbered(attribute) && number-- == 1 ? attribute : numbered;
    }
    return alike ? alike : numbered;
}

static nearpath_status refuse_unknown(np_draft *draft, const char *option, np_span item,
                                      bool on_vertices) {
    char wanted[128];
    size_t length = 0;
    np_append(wanted, sizeof wanted, &length, "%.*s", NP_SHOW(item));
    np_nearest nearest = {.wanted = wanted};
    for (size_t i = 0; i < draft->attribute_count; i++) {
        if (draft->attributes[i].on_vertices || !on_vertices) {
            np_nearest_offer(&nearest, draft->attributes[i].name);
        }
    }
    const char *noun = draft->noun ? draft->noun : "weight";
    np_text_point_at(draft->text, 0);
    if (!nearest.best) {
        return NP_TEXT_FAIL(draft->text, "--%s: there is no %s '%s', nor any other%s", option, noun,
                            wanted, on_vertices ? " on the vertices" : "");
    }
    char names[LIST_TEXT];
    list_names(draft, NP_SPARE, names);
    return NP_TEXT_FAIL(draft->text, "--%s: there is no %s '%s'%s; the nearest is '%.100s'%s%s",
                        option, noun, wanted, on_vertices ? " on the vertices" : "", nearest.best,
                        names[0] ? ", and those with numbers are " : "", names);
}

static nearpath_status refuse_namesakes(np_draft *draft, np_span item, const np_attribute *found) {
    for (size_t i = 0; np_span_is(item, found->name) && i < draft->attribute_count; i++) {
        const np_attribute *other = &draft->attributes[i];
        if (other != found && other->on_vertices == found->on_vertices &&
            strcmp(other->name, found->name) == 0) {
            np_text_point_at(draft->text, 0);
            return NP_TEXT_FAIL(draft->text,
                                "two columns are named '%.100s'; choose by number, as "
                                "in --weight 1",
                                found->name);
        }
    }
    return NEARPATH_OK;
}

static pick pick_of(const np_draft *draft, np_attribute *attribute) {
    if (!attribute->on_vertices) {
        bool brought = attribute != draft->attributes && attribute[-1].brings_next;
        return (pick){.edge = attribute, .vertex = brought ? attribute - 1 : NULL};
    }
    return (pick){.edge = attribute->brings_next ? attribute + 1 : NULL, .vertex = attribute};
}

static nearpath_status pick_wanted(np_draft *draft, picks *chosen) {
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < draft->wanted.count; i++) {
        np_span item = draft->wanted.items[i];
        np_sense asked = np_take_sense(&item);
        np_attribute *found = find_among(draft, item, false);
        found = found ? found : find_among(draft, item, true);
        if (!found && !np_span_is(item, "hops")) {
            return refuse_unknown(draft, "weight", item, false);
        }
        status = found ? refuse_namesakes(draft, item, found) : NEARPATH_OK;
        chosen->items[i] = found ? pick_of(draft, found) : (pick){.hops = true};
        chosen->items[chosen->count++].asked = asked;
    }
    return status;
}

/* Picks all of the standings from `least` to `most`, and returns how many those are. */
static size_t pick_all(np_draft *draft, np_standing least, np_standing most, bool on_vertices,
                       picks *chosen) {
    size_t count = 0;
    for (size_t i = 0; i < draft->attribute_count; i++) {
        np_attribute *attribute = &draft->attributes[i];
        if (attribute->standing >= least && attribute->standing <= most &&
            attribute->on_vertices == on_vertices && attribute != chosen->mass &&
            count++ < NP_RECORD_CRITERIA) {
            chosen->items[count - 1] = pick_of(draft, attribute);
        }
    }
    chosen->count = count < NP_RECORD_CRITERIA ? count : NP_RECORD_CRITERIA;
    return count;
}

static nearpath_status refuse_rivals(np_draft *draft, const picks *chosen, size_t count) {
    char names[LIST_TEXT];
    size_t used = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        const np_attribute *rival =
            chosen->items[i].vertex ? chosen->items[i].vertex : chosen->items[i].edge;
        np_append(names, sizeof names, &used, "%s'%.60s'", i ? ", " : "", rival->name);
    }
    np_text_point_at(draft->text, 0);
    return NP_TEXT_FAIL(draft->text,
                        "%zu %ss could be the weight (%s); choose with --weight, by name or as 1 "
                        "or 1,2",
                        count, draft->noun ? draft->noun : "value", names);
}

/* Among several columns of numbers, keeps those whose names suggest a weight, if there are any. */
static size_t keep_suggestive(picks *chosen, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; count == chosen->count && i < count; i++) {
        if (np_suggests_weight(np_span_of(chosen->items[i].edge->name))) {
            chosen->items[kept++] = chosen->items[i];
        }
    }
    chosen->count = kept ? kept : chosen->count;
    return kept ? kept : count;
}

static nearpath_status pick_unasked(np_draft *draft, size_t vertex_weights, picks *chosen) {
    size_t count = pick_all(draft, NP_DECLARED, NP_DECLARED, false, chosen);
    if (count > 0) {
        return count == chosen->count ? NEARPATH_OK : refuse_rivals(draft, chosen, count);
    }
    /* Lists of limits say how many weights are meant. */
    size_t limits = np_settings_limit_count(draft->settings);
    if (limits > 1 && draft->alone &&
        (pick_all(draft, NP_LIKELY, NP_LIKELY, false, chosen) == limits ||
         pick_all(draft, NP_NUMBERS, NP_LIKELY, false, chosen) == limits)) {
        return NEARPATH_OK;
    }
    count = pick_all(draft, NP_LIKELY, NP_LIKELY, false, chosen);
    if (count == 0 && vertex_weights == 0) {
        count = pick_all(draft, NP_NUMBERS, NP_NUMBERS, false, chosen);
        count = draft->noun ? keep_suggestive(chosen, count) : count;
        count = count ? count : pick_all(draft, NP_LIKELY, NP_LIKELY, true, chosen);
    }
    if (count > 1) {
        return refuse_rivals(draft, chosen, count);
    }
    while (chosen->count < vertex_weights || chosen->count == 0) {
        chosen->items[chosen->count++] = (pick){.hops = vertex_weights == 0};
    }
    return NEARPATH_OK;
}

static nearpath_status pick_on_vertices(np_draft *draft, np_list list, picks *chosen) {
    if (list.count > 0 && list.count != chosen->count) {
        return NP_FAIL(draft->run->error, NEARPATH_BAD_ARGUMENT,
                       "--vertex-weight needs an item for each of the %zu weights; leave one empty "
                       "for none, as in 'cost,'",
                       chosen->count);
    }
    for (size_t i = 0; i < list.count; i++) {
        pick *item = &chosen->items[i];
        np_attribute *found = list.items[i].length ? find_among(draft, list.items[i], true) : NULL;
        if (list.items[i].length && !found) {
            return refuse_unknown(draft, "vertex-weight", list.items[i], true);
        }
        if (found && item->vertex && item->vertex != found) {
            return NP_FAIL(draft->run->error, NEARPATH_BAD_ARGUMENT,
                           "--weight and --vertex-weight name two attributes of the vertices");
        }
        item->vertex = found ? found : item->vertex;
        item->edge = found && !item->edge ? pick_of(draft, found).edge : item->edge;
    }
    return NEARPATH_OK;
}

static nearpath_status pick_mass(np_draft *draft, picks *chosen) {
    const char *name = np_setting(draft->settings, "mass");
    for (size_t i = 0; !name && i < draft->attribute_count; i++) {
        chosen->mass =
            draft->attributes[i].standing == NP_MASS ? &draft->attributes[i] : chosen->mass;
    }
    if (name) {
        chosen->mass = find_among(draft, np_span_of(name), false);
        return chosen->mass ? refuse_namesakes(draft, np_span_of(name), chosen->mass)
                            : refuse_unknown(draft, "mass", np_span_of(name), false);
    }
    return NEARPATH_OK;
}

static const nearpath_number *use(np_attribute *attribute, const nearpath_number *otherwise) {
    if (!attribute) {
        return otherwise;
    }
    attribute->used = true;
    return &attribute->value;
}

static void adopt(np_draft *draft, const pick *item) {
    nearpath_record *record = draft->record;
    np_choice *choice = &record->choices[record->choice_count++];
    *choice = (np_choice){.weight = NEARPATH_HOPS, .asked = item->asked};
    const np_attribute *chief =
        item->vertex && (!item->edge || item->vertex->brings_next) ? item->vertex : item->edge;
    if (!chief) {
        return;
    }
    choice->weight = draft->weight_count++;
    choice->stated = chief->sense;
    memcpy((void *)choice->limits, (const void *)chief->limits, sizeof choice->limits);
    record->weights[choice->weight] = chief->name;
    draft->on_edges[choice->weight] = use(item->edge, item->hops ? &one : &zero);
    draft->on_vertices[choice->weight] = use(item->vertex, &zero);
    draft->weighs_vertices |= item->vertex != NULL;
}

static void mention(const np_draft *draft, const np_attribute *attribute, char *text,
                    size_t *used) {
    if (attribute->origin || !draft->noun) {
        np_append(text, LIST_TEXT, used, "%s",
                  attribute->origin ? attribute->origin : attribute->name);
    } else {
        np_append(text, LIST_TEXT, used, "%s '%.60s'", draft->noun, attribute->name);
    }
    bool ambiguous = attribute->on_vertices && draft->noun && !attribute->origin;
    np_append(text, LIST_TEXT, used, "%s", ambiguous ? " of the vertices" : "");
}

static nearpath_status state_weights(np_draft *draft, const picks *chosen) {
    char text[LIST_TEXT];
    size_t used = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        const pick *item = &chosen->items[i];
        bool on_edges = item->edge && !(item->vertex && item->vertex->brings_next);
        bool hops = item->hops || (!item->edge && !item->vertex);
        np_append(text, sizeof text, &used, "%s%s", i ? "; " : "", hops ? "hops (1 an edge)" : "");
        if (on_edges) {
            mention(draft, item->edge, text, &used);
        }
        if (item->vertex) {
            np_append(text, sizeof text, &used, "%s", on_edges || hops ? " plus " : "");
            mention(draft, item->vertex, text, &used);
        }
    }
    nearpath_status status = np_draft_fact(draft, "weight", "%s", text);
    if (!status && chosen->mass) {
        used = 0;
        mention(draft, chosen->mass, text, &used);
        status = np_draft_fact(draft, "mass", "%s", text);
    }
    return status;
}

/* Weights on vertices are easy to take for granted. */
static nearpath_status state_unused(np_draft *draft) {
    for (size_t i = 0;
         !draft->weighs_vertices && !draft->wanted.count && i < draft->attribute_count; i++) {
        const np_attribute *attribute = &draft->attributes[i];
        if (attribute->on_vertices && attribute->standing >= NP_NUMBERS) {
            return np_draft_fact(draft, "unused",
                                 "the vertices have numbers too, such as '%.60s'; --vertex-weight "
                                 "takes one",
                                 attribute->name);
        }
    }
    return NEARPATH_OK;
}

static nearpath_status warn_of_attribute(np_draft *draft, const np_attribute *attribute) {
    np_span name = np_span_of(attribute->name);
    if (attribute->used) {
        bool doubtful = attribute->standing == NP_NUMBERS && !attribute->on_vertices &&
                        &attribute->value != draft->mass && np_names_other_numbers(name) &&
                        !np_suggests_weight(name);
        return !doubtful ? NEARPATH_OK
                         : np_draft_warn(
                               draft,
                               "the %s '%.60s' is taken for the weight, as no other has numbers; "
                               "choose with --weight, or count edges with --weight hops",
                               draft->noun, attribute->name);
    }
    if (!np_suggests_weight(name) || (attribute->on_vertices && draft->weighs_vertices)) {
        return NEARPATH_OK;
    }
    if (attribute->standing >= NP_NUMBERS) {
        return np_draft_warn(
            draft, "the %s '%.60s'%s looks like a weight and is not used; %s chooses", draft->noun,
            attribute->name, attribute->on_vertices ? " of the vertices" : "",
            attribute->on_vertices ? "--vertex-weight" : "--weight");
    }
    return draft->weight_count > 0 || attribute->on_vertices
               ? NEARPATH_OK
               : np_draft_warn(draft,
                               "every edge weighs 1, and the %s '%.60s' is not used, as it does "
                               "not hold plain numbers",
                               draft->noun, attribute->name);
}

/* Only where the names are the file's own, and neither the options nor the file chose the weights.
 */
static nearpath_status warn_of_choice(np_draft *draft, const picks *chosen) {
    const np_attribute *first = chosen->items[0].edge;
    bool guessed = draft->noun && !draft->wanted.count &&
                   !(first && first->standing == NP_DECLARED) &&
                   !np_setting(draft->settings, "vertex-weight");
    size_t most = draft->record->warnings.count + MOST_WARNINGS;
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0;
         !status && guessed && i < draft->attribute_count && draft->record->warnings.count < most;
         i++) {
        status = warn_of_attribute(draft, &draft->attributes[i]);
    }
    return status;
}

nearpath_status np_draft_choose(np_draft *draft) {
    picks chosen = {0};
    np_list on_vertices = np_list_of(np_setting(draft->settings, "vertex-weight"));
    nearpath_status status = pick_mass(draft, &chosen);
    if (!status) {
        status = draft->wanted.count ? pick_wanted(draft, &chosen)
                                     : pick_unasked(draft, on_vertices.count, &chosen);
    }
    status = status ? status : pick_on_vertices(draft, on_vertices, &chosen);
    if (status) {
        return status;
    }
    for (size_t i = 0; i < chosen.count; i++) {
        adopt(draft, &chosen.items[i]);
    }
    draft->mass = use(chosen.mass, NULL);
    const char *how = np_setting(draft->settings, "undirected");
    draft->both_ways = how && np_span_is(np_span_of(how), "both");
    draft->forward = how && !draft->both_ways;
    status = state_weights(draft, &chosen);
    status = status ? status : state_unused(draft);
    status = status ? status : warn_of_choice(draft, &chosen);
    return status ? status
                  : nearpath_builder_new(draft->weight_count, &draft->builder, draft->run->error);
}
