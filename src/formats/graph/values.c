/* The text of an attribute's value: a number, an infinity, or nothing. */
#include "formats/graph/draft.h"

static nearpath_status check_sense(const np_draft *draft, const np_choice *choice,
                                   const np_attribute *attribute, np_span text) {
    bool longest = np_choice_is_longest(draft->record, choice, draft->settings);
    if (longest == (np_infinity_sign(text) < 0)) {
        return NEARPATH_OK;
    }
    return NP_TEXT_FAIL(draft->text,
                        "'%.100s' is '%.*s', which would make the %s path infinite; %s closes %s "
                        "here, and '%.*s' does so under --%s",
                        attribute->name, NP_SHOW(text), longest ? "longest" : "shortest",
                        longest ? "-inf" : "inf", attribute->on_vertices ? "a vertex" : "an edge",
                        NP_SHOW(text), longest ? "shortest" : "longest");
}

/* An infinity closes the next edge or vertex, unless it would make its paths the best of all. */
static nearpath_status close_next(np_draft *draft, np_attribute *attribute, np_span text) {
    const nearpath_number *value = &attribute->value;
    if (draft->mass == value) {
        return NP_TEXT_FAIL(draft->text, "the mass '%.100s' cannot be infinite", attribute->name);
    }
    nearpath_status status = NEARPATH_OK;
    for (size_t i = 0; !status && i < draft->record->choice_count; i++) {
        const np_choice *choice = &draft->record->choices[i];
        /* An attribute that was read though it is no weight is a part of the first. */
        bool weighs = !attribute->used ? i == 0
                                       : choice->weight != NEARPATH_HOPS &&
                                             (draft->on_edges[choice->weight] == value ||
                                              draft->on_vertices[choice->weight] == value);
        status = weighs ? check_sense(draft, choice, attribute, text) : NEARPATH_OK;
    }
    attribute->value = nearpath_integer(0);
    *(attribute->on_vertices ? &draft->impassable_vertex : &draft->impassable) = true;
    return status;
}

static nearpath_status fill_missing(np_draft *draft, np_attribute *attribute) {
    const char *filler = np_setting(draft->settings, "missing");
    bool skip = filler && strcmp(filler, "skip") == 0;
    if (!filler || (skip && attribute->on_vertices)) {
        return NP_TEXT_FAIL(draft->text,
                            "'%.100s' is empty; say what that stands for with --missing NUMBER%s",
                            attribute->name,
                            attribute->on_vertices ? "" : ", or drop the edge with --missing skip");
    }
    draft->skipping |= skip;
    draft->filled += !skip;
    attribute->value = nearpath_integer(0);
    if (!skip) {
        np_setting_number(draft->settings, "missing", &attribute->value);
    }
    return NEARPATH_OK;
}

nearpath_status np_draft_value(np_draft *draft, np_attribute *attribute, np_span text) {
    if (!nearpath_number_parse(text.at, text.length, &attribute->value, NULL)) {
        return NEARPATH_OK;
    }
    text = np_span_trim(text);
    if (text.length == 0 || (np_setting(draft->settings, "missing") &&
                             np_span_rank(text, "na n/a #n/a nan null none -"))) {
        return fill_missing(draft, attribute);
    }
    return np_infinity_sign(text) ? close_next(draft, attribute, text)
                                  : np_text_number(draft->text, text.at, text.length,
                                                   attribute->name, &attribute->value);
}
